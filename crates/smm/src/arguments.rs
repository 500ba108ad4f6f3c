//! The command line as a whole.

use std::env;
use std::ffi::OsString;

use clap::{ColorChoice, CommandFactory, FromArgMatches, Parser, ValueEnum};
use smm_diagnostics::Severity;

use crate::commands::Command;
use crate::flags::{RunFlags, one_line};
use crate::status::Status;
use crate::terminal::{Color, MessageFormat, Style, Terminal};

const USAGE: &str = "\
smm [OPTIONS] <COMMAND>
       smm [OPTIONS] <FILE> [ARG]...    run a file; all that follows it is for the program
       smm [OPTIONS]                    start an interactive session";

const EXAMPLES: &str = "\
Examples:
  smm eval '(take 5 (from 1))'
  smm primes.smm
  smm trace --format html primes.smm > trace.html";

/// A very fast call-by-need Lisp that can also show you its laziness
#[derive(Parser)]
#[command(name = "smm", bin_name = "smm", version, args_override_self = true)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub(crate) struct CommandLine {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    #[command(flatten)]
    pub(crate) flags: RunFlags,
    #[command(flatten)]
    pub(crate) style: Style,
}

impl CommandLine {
    /// Reads the process's arguments. If they ask for help or are wrong, it says so and gives the
    /// status to exit with.
    pub(crate) fn read() -> Result<Self, Status> {
        let words: Vec<OsString> = env::args_os().collect();
        // Even a command line that does not parse is answered in the style that it asks for.
        let style = Style {
            message_format: choice(&words, "--message-format").unwrap_or_default(),
            color: choice(&words, "--color").unwrap_or_default(),
        };
        let color = match style.color {
            Color::Auto => ColorChoice::Auto,
            Color::Always => ColorChoice::Always,
            Color::Never => ColorChoice::Never,
        };
        let matches = Self::command().color(color).try_get_matches_from(words);
        let line = matches.and_then(|mut matches| Self::from_arg_matches_mut(&mut matches));
        line.map_err(|error| refuse(&error, style))
    }
}

fn refuse(error: &clap::Error, style: Style) -> Status {
    if error.use_stderr() && style.message_format == MessageFormat::Json {
        Terminal::new(style).say(Severity::Error, "UsageError", &one_line(error));
    } else {
        // If this cannot be written, there is nowhere left to say so.
        let _ = error.print();
    }
    if error.use_stderr() { Status::Usage } else { Status::Success }
}

/// The last value given to a flag, as `--flag value` or `--flag=value`.
fn choice<T: ValueEnum>(words: &[OsString], flag: &str) -> Option<T> {
    let words = words.iter().filter_map(|word| word.to_str()).take_while(|&word| word != "--");
    let pieces: Vec<&str> = words.flat_map(|word| word.splitn(2, '=')).collect();
    let given = pieces.windows(2).rfind(|pair| pair[0] == flag)?;
    T::from_str(given[1], false).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        CommandLine::command().debug_assert();
    }

    #[test]
    fn every_help_has_an_example() {
        for command in CommandLine::command().get_subcommands_mut() {
            let help = command.render_long_help().to_string();
            let examples = help.split_once("Example").map_or("", |(_, examples)| examples);
            assert!(examples.contains(&format!("smm {}", command.get_name())), "{help}");
        }
    }
}
