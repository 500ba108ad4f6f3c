//! `smm eval TEXT`.

use std::env;

use clap::Args;
use smm_driver::{Input, Source};

use super::run::execute;
use crate::context::{Context, Job};
use crate::status::{Failure, Status};
use crate::streams;

#[derive(Args)]
#[command(override_usage = "smm eval [OPTIONS] <TEXT> [-- <ARG>...]")]
#[command(after_help = "\
Examples:
  smm eval '(take 5 (filter even? (from 1)))'
  smm eval --lang l1 'let x = 6; x * 7'
  seq 100 | smm eval '(sum (map parse-int input-lines))'")]
pub(crate) struct Arguments {
    /// The program, in quotes, or - for standard input
    #[arg(allow_hyphen_values = true)]
    text: String,

    /// After --, what the program gets as `args`
    #[arg(value_name = "ARG")]
    args: Vec<String>,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let Arguments { text, args } = arguments;
    if !env::args_os().any(|word| word == "--") {
        if looks_like_a_flag(&text) {
            return Err(Failure::usage(format!("there is no flag {text}; see `smm eval --help`")));
        }
        if !args.is_empty() {
            let text =
                "eval takes one text: put the program in quotes, and -- before its arguments";
            return Err(Failure::usage(text));
        }
    }
    let mut job = if text == "-" {
        context.open(text.as_ref())?
    } else {
        let (options, input) = (context.options(None), Input::reader(streams::stdin()));
        Job { source: Source::text("<eval>", text), options, input }
    };
    job.options.args = args;
    execute(job, context)
}

/// A text may start with a hyphen, so a mistyped flag arrives as the text.
fn looks_like_a_flag(text: &str) -> bool {
    text.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic))
        && !text.contains(char::is_whitespace)
}
