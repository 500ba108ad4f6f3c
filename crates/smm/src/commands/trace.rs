//! `smm trace FILE`.

use clap::{Args, ValueEnum};
use smm_driver::Language;
use smm_trace::Settings;

use super::run;
use crate::context::{Context, Job};
use crate::flags::count;
use crate::status::{Failure, Status};
use crate::streams;

#[derive(Args)]
#[command(after_help = "\
Examples:
  echo '(val x (+ 1 2) (* x x))' | smm trace -
  smm trace --format html primes.smm > trace.html
  smm trace --strategies primes.smm")]
pub(crate) struct Arguments {
    #[command(flatten)]
    program: run::Program,

    /// A tree to read, one JSON event a line, or a page to step through
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Compare call by need, by name and by value, side by side
    #[arg(long)]
    strategies: bool,

    /// Show what happens inside the prelude too
    #[arg(long)]
    prelude: bool,

    /// Stop recording after N events; 0 for never [default: 10000 as text, else 100000]
    #[arg(long, value_name = "N", value_parser = count, allow_negative_numbers = true)]
    max_events: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    Json,
    Html,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let mut settings = Settings::new(match arguments.format {
        Format::Text => smm_trace::Format::Text,
        Format::Json => smm_trace::Format::Json,
        Format::Html => smm_trace::Format::Html,
    });
    settings.color = context.terminal.colors_output();
    settings.prelude = arguments.prelude;
    if let Some(limit) = arguments.max_events {
        settings.max_events = (limit > 0).then_some(limit);
    }
    let Job { source, options, input } = arguments.program.open(context)?;
    if !arguments.strategies {
        return run::measured(context, |context| {
            smm_trace::trace(&source, &options, input, &settings, &mut context.terminal)
        });
    }
    if options.language != Language::Scheme {
        return Err(Failure::usage(
            "--strategies is for Scheme--: the other languages have only one",
        ));
    }
    if arguments.format == Format::Html {
        return Err(Failure::usage("--strategies writes text or JSON, not HTML"));
    }
    context.watch_writes();
    let input = streams::stdin();
    smm_trace::compare_strategies(&source, &options, input, &settings, &mut context.terminal)?;
    Ok(Status::Success)
}
