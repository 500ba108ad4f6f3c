//! The command line as a whole.

use std::ffi::OsString;
use std::io;

use clap::{CommandFactory, FromArgMatches, Parser, ValueEnum};
use smm_diagnostics::Severity;
use smm_driver::Console;

use crate::commands::Command;
use crate::flags::{RunFlags, one_line};
use crate::status::Status;
use crate::terminal::{MessageFormat, Style, Terminal};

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
        // The shells of Windows leave it to the program to expand `*.smm`.
        let words: Vec<OsString> = wild::args_os().collect();
        // Even a command line that does not parse is answered in the style that it asks for.
        let style = Style {
            message_format: choice(&words, "--message-format").unwrap_or_default(),
            color: choice(&words, "--color").unwrap_or_default(),
        };
        let matches = Self::command().try_get_matches_from(words);
        let line = matches.and_then(|mut matches| Self::from_arg_matches_mut(&mut matches));
        line.map_err(|error| refuse(&error, style))
    }
}

/// Help and usage errors are written like all else, so that one rule decides on their colour.
fn refuse(error: &clap::Error, style: Style) -> Status {
    let mut terminal = Terminal::new(style);
    let text = |is_colored| match is_colored {
        true => error.render().ansi().to_string(),
        false => error.render().to_string(),
    };
    if !error.use_stderr() {
        // If this cannot be written, nobody is there to read it.
        let _ = terminal.write(&text(terminal.colors_output())).and_then(|()| terminal.flush());
        return Status::Success;
    }
    match style.message_format {
        MessageFormat::Json => terminal.say(Severity::Error, "UsageError", &one_line(error)),
        MessageFormat::Human => {
            terminal.write_message(&text(style.color.applies_to(&io::stderr())))
        }
    }
    Status::Usage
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
        let mut line = CommandLine::command();
        line.build();
        for command in line.get_subcommands_mut().filter(|it| it.get_name() != "help") {
            let help = command.render_long_help().to_string();
            let examples = help.split_once("Example").map_or("", |(_, examples)| examples);
            assert!(examples.contains(&format!("smm {}", command.get_name())), "{help}");
        }
    }
}
