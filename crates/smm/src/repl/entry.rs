//! What can be typed at the prompt: program text, or a command that starts with a colon.

use smm_diagnostics::nearest;
use smm_driver::Language;

use crate::status::Failure;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum ReplEntry<'t> {
    Program(&'t str),
    /// A command and its argument, which may be empty.
    Command(Verb, &'t str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Help,
    Load,
    Reload,
    Peek,
    Trace,
    Time,
    Strategy,
    Quit,
}

pub(super) struct Command {
    pub(super) verb: Verb,
    pub(super) name: &'static str,
    /// As help shows it: in brackets if it may be left out.
    pub(super) argument: &'static str,
    pub(super) purpose: &'static str,
}

#[rustfmt::skip]
pub(super) const COMMANDS: [Command; 8] = [
    command(Verb::Help, "help", "[NAME]", "show this, or describe a form or a library function"),
    command(Verb::Load, "load", "FILE", "run a file and keep its definitions"),
    command(Verb::Reload, "reload", "", "read the loaded and imported files again"),
    command(Verb::Peek, "peek", "NAME", "show a value as it stands, with _ for what is not evaluated"),
    command(Verb::Trace, "trace", "EXPR", "show what is suspended, evaluated and reused"),
    command(Verb::Time, "time", "[EXPR]", "measure one evaluation, or turn measuring on or off"),
    command(Verb::Strategy, "strategy", "[HOW]", "show the strategy, or set it: need, name or value"),
    command(Verb::Quit, "quit", "", "leave, as Ctrl-D does"),
];

const fn command(
    verb: Verb,
    name: &'static str,
    argument: &'static str,
    purpose: &'static str,
) -> Command {
    Command { verb, name, argument, purpose }
}

/// The word after the colon and the rest, if the text is a command.
fn command_parts(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start().strip_prefix(':')?;
    let end = text.find(|c: char| !c.is_alphabetic()).unwrap_or(text.len());
    (end > 0).then(|| (&text[..end], text[end..].trim()))
}

/// The commands that a word is the name of, or the start of the name of.
pub(super) fn commands_starting(word: &str) -> impl Iterator<Item = &'static Command> {
    COMMANDS.iter().filter(move |command| command.name.starts_with(word))
}

fn parse(text: &str) -> Result<ReplEntry<'_>, Failure> {
    let Some((word, argument)) = command_parts(text) else { return Ok(ReplEntry::Program(text)) };
    let problem = match commands_starting(word).collect::<Vec<_>>()[..] {
        [Command { name, argument: "", .. }] if !argument.is_empty() => {
            format!(":{name} takes no argument")
        }
        [Command { name, argument: needed, .. }]
            if argument.is_empty() && needed.starts_with(char::is_alphabetic) =>
        {
            format!("write :{name} {needed}")
        }
        [command] => return Ok(ReplEntry::Command(command.verb, argument)),
        [first, second, ..] => format!(":{word} could be :{} or :{}", first.name, second.name),
        [] => match nearest(word, COMMANDS.iter().map(|command| command.name)) {
            Some(meant) => format!("there is no command :{word}; did you mean :{meant}?"),
            None => format!("there is no command :{word}; :help lists them"),
        },
    };
    Err(Failure::usage(problem))
}

/// Whether one entry is whole, or wants more lines.
fn is_whole(text: &str, language: Language) -> bool {
    match parse(text) {
        Ok(ReplEntry::Program(text) | ReplEntry::Command(Verb::Trace | Verb::Time, text)) => {
            text.trim().is_empty() || language.is_complete(text)
        }
        _ => true,
    }
}

/// Cuts a block of lines before and after each command. Program text between commands stays together.
fn pieces(text: &str, language: Language) -> Vec<&str> {
    let mut pieces = Vec::new();
    let (mut start, mut end) = (0, 0);
    for line in text.split_inclusive('\n') {
        let so_far = &text[start..end];
        let boundary = command_parts(line).is_some() || command_parts(so_far).is_some();
        if boundary && is_whole(so_far, language) {
            pieces.push(so_far);
            start = end;
        }
        end += line.len();
    }
    pieces.push(&text[start..]);
    pieces.retain(|piece| !piece.trim().is_empty());
    pieces
}

/// The entries of a block of lines.
pub(super) fn split(
    text: &str,
    language: Language,
) -> impl Iterator<Item = Result<ReplEntry<'_>, Failure>> {
    pieces(text, language).into_iter().map(parse)
}

/// Whether a block of lines ends with a whole entry.
pub(super) fn is_complete(text: &str, language: Language) -> bool {
    pieces(text, language).last().is_none_or(|last| is_whole(last, language))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check(text: &str, expected: &[Result<ReplEntry<'_>, &str>]) {
        let entries: Vec<_> = split(text, Language::Scheme)
            .map(|entry| entry.map_err(|failure| failure.to_string()))
            .collect();
        assert_eq!(format!("{entries:?}"), format!("{expected:?}"));
    }

    #[test]
    fn a_command_can_be_shortened() {
        check(":q", &[Ok(ReplEntry::Command(Verb::Quit, ""))]);
        check("  :l  a b.smm \n", &[Ok(ReplEntry::Command(Verb::Load, "a b.smm"))]);
        check(":t 1", &[Err(":t could be :trace or :time")]);
    }

    #[test]
    fn a_wrong_command_says_what_is_right() {
        check(":laod x", &[Err("there is no command :laod; did you mean :load?")]);
        check(":peek", &[Err("write :peek NAME")]);
        check(":reload x", &[Err(":reload takes no argument")]);
    }

    #[test]
    fn a_block_is_cut_at_its_commands() {
        let entries = [
            ReplEntry::Program("1\n2\n"),
            ReplEntry::Command(Verb::Trace, "(f\n x)"),
            ReplEntry::Program("\"a\n:quit\"\n"),
        ];
        check("1\n2\n:trace (f\n x)\n\"a\n:quit\"\n", &entries.map(Ok));
    }

    #[test]
    fn only_program_text_asks_for_more() {
        let texts = ["(f", ":time (f", ":load (f", "(f)\n:peek x", ""];
        let complete = texts.map(|text| is_complete(text, Language::Scheme));
        assert_eq!(complete, [false, false, true, true, true]);
    }
}
