//! Failures and answers, for people to read. Nothing that a program wrote is shown raw or whole.

use std::time::Duration;

use anstyle::{AnsiColor, Style};
use similar::{ChangeTag, TextDiff};
use smm_diagnostics::{clip, printable};

use crate::expectation::less_last_newline;
use crate::interpreter::OUTPUT_LIMIT;
use crate::{Answer, Case, CaseResult, Difference, Ending, Verdict};

const MOST_LINES: usize = 20;
const MOST_CHARACTERS: usize = 600;
const LABEL_WIDTH: usize = 10;

pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const NOTABLE: Style = AnsiColor::Yellow.on_default().bold();

pub(crate) fn paint(text: &str, style: Style, color: bool) -> String {
    if color { format!("{style}{text}{style:#}") } else { text.into() }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl CaseResult<'_> {
    /// Says why the case failed or was skipped. `None` if it passed.
    pub fn report(&self, color: bool) -> Option<String> {
        let Case { file, line, name, .. } = self.case;
        let (word, style, body) = match &self.verdict {
            Verdict::Passed => return None,
            Verdict::Skipped(reason) => ("SKIP", NOTABLE, row("because", lines(reason))),
            Verdict::Failed(answer, differences) => {
                ("FAIL", BAD, failure(self.case, answer, differences, color))
            }
        };
        let title = safe(&format!("{name} ({file}:{line})"));
        Some(format!("{} {title}\n{body}", paint(word, style, color)))
    }
}

pub(crate) fn headline(answer: &Answer, differences: &[Difference]) -> &'static str {
    match (&answer.ending, differences.first()) {
        (Ending::TimedOut(_), _) => "no answer in time",
        (Ending::Flooded, _) => "too much output",
        (_, Some(Difference::Output)) => "wrong output",
        (_, Some(Difference::Message)) => "wrong error message",
        _ => "wrong outcome",
    }
}

pub(crate) fn failure(case: &Case, answer: &Answer, wrong: &[Difference], color: bool) -> String {
    let mut text = row("program", lines(case.program.trim_end()));
    if !case.flags.is_empty() {
        text += &row("flags", lines(&case.flags.join(" ")));
    }
    let expected = &case.expected;
    let shows_output = wrong.contains(&Difference::Output);
    if wrong != [Difference::Output] {
        let outcome = match &expected.error {
            Some(kind) => error(kind, expected.message.as_deref().unwrap_or_default()),
            None => "success".into(),
        };
        text += &row("expected", lines(&outcome));
        text += &row("actual", ending(&answer.ending));
        if !shows_output && !answer.output.is_empty() {
            text += &row("output", lines(less_last_newline(&answer.output)));
        }
    }
    if let Some(output) = expected.output.as_ref().filter(|_| shows_output) {
        text += &row("output", difference(output, less_last_newline(&answer.output), color));
    }
    text
}

/// A label, and lines in a column beside it.
pub(crate) fn row(label: &str, lines: Vec<String>) -> String {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    let rows = labels.zip(lines).map(|(label, line)| format!("  {label:LABEL_WIDTH$}{line}"));
    rows.map(|row| format!("{}\n", row.trim_end_matches(' '))).collect()
}

/// The output, and the ending unless it was a success.
pub(crate) fn answer(answer: &Answer) -> Vec<String> {
    let output = less_last_newline(&answer.output);
    match (&answer.ending, output) {
        (Ending::Returned | Ending::Exited { status: 0, .. }, "") => lines("(no output)"),
        (Ending::Returned | Ending::Exited { status: 0, .. }, _) => lines(output),
        (other, "") => ending(other),
        (other, _) => [lines(output), ending(other)].concat(),
    }
}

/// As [`answer`], with room for a compiler's complaints.
pub(crate) fn log(answer: &Answer) -> String {
    let (stderr, ending) = match &answer.ending {
        Ending::Exited { status, stderr } => {
            (stderr.as_str(), vec![format!("(exit status {status})")])
        }
        other => ("", ending(other)),
    };
    let written = |text: &str| shortened(text.trim_end().lines().collect(), 4 * MOST_LINES, safe);
    [written(&answer.output), written(stderr), ending].concat().join("\n")
}

fn ending(ending: &Ending) -> Vec<String> {
    lines(&match ending {
        Ending::Returned | Ending::Exited { status: 0, .. } => "success".into(),
        Ending::Raised { kind, message } => error(kind, message),
        Ending::Exited { status, stderr } => {
            let said = shortened(stderr.trim().lines().collect(), 6, str::to_owned).join("\n");
            format!("error (exit status {status})\n{said}").trim_end().into()
        }
        Ending::TimedOut(time) => format!("no answer within {:.1} s", time.as_secs_f64()),
        Ending::Flooded => format!("stopped after {} MiB of output", OUTPUT_LIMIT >> 20),
    })
}

fn error(kind: &str, message: &str) -> String {
    if message.is_empty() { format!("error {kind}") } else { format!("error {kind}: {message}") }
}

pub(crate) fn safe(line: &str) -> String {
    printable(&clip(line, MOST_CHARACTERS)).to_string()
}

pub(crate) fn lines(text: &str) -> Vec<String> {
    shortened(text.split('\n').collect(), MOST_LINES, safe)
}

/// Keeps both ends, since a stack trace may name its error at either.
fn shortened(lines: Vec<&str>, most: usize, show: fn(&str) -> String) -> Vec<String> {
    let shown = |lines: &[&str]| lines.iter().map(|line| show(line)).collect::<Vec<_>>();
    if lines.len() <= most + 1 {
        return shown(&lines);
    }
    let gap = most / 2..lines.len() - most / 2;
    let remark = vec![format!("... {} more lines ...", gap.len())];
    [shown(&lines[..gap.start]), remark, shown(&lines[gap.end..])].concat()
}

/// The lines that differ, with two on either side.
fn difference(expected: &str, actual: &str, color: bool) -> Vec<String> {
    let [expected, actual]: [Vec<&str>; 2] =
        [expected, actual].map(|text| text.split('\n').filter(|_| !text.is_empty()).collect());
    let diff =
        TextDiff::configure().timeout(Duration::from_secs(1)).diff_slices(&expected, &actual);
    let mut shown = vec!["(- expected, + actual)".to_owned()];
    for group in diff.grouped_ops(2) {
        let first = group.first().map_or(0, |operation| operation.old_range().start);
        if first > 0 {
            shown.push(format!("from line {}:", first + 1));
        }
        for operation in &group {
            let hidden = shared_start(
                expected.get(operation.old_range().start),
                actual.get(operation.new_range().start),
            );
            let changes = diff.iter_changes(operation);
            shown.extend(changes.map(|it| changed_line(it.tag(), it.value(), hidden, color)));
        }
    }
    shortened(shown.iter().map(String::as_str).collect(), 2 * MOST_LINES, str::to_owned)
}

/// The long start that two lines share, which would hide their difference.
fn shared_start<'t>(a: Option<&&'t str>, b: Option<&&str>) -> &'t str {
    let (Some(a), Some(b)) = (a, b) else { return "" };
    let shared = a.bytes().zip(b.bytes()).take_while(|(a, b)| a == b).count();
    if shared < 100 || a == b { "" } else { &a[..a.floor_char_boundary(shared - 30)] }
}

fn changed_line(tag: ChangeTag, line: &str, hidden: &str, color: bool) -> String {
    let mut line = match line.strip_prefix(hidden).filter(|_| !hidden.is_empty()) {
        Some(rest) => format!("...{}", safe(rest)),
        None => safe(line),
    };
    if line.ends_with(char::is_whitespace) {
        line += "(end of line)";
    }
    match tag {
        ChangeTag::Equal => format!("  {line}"),
        ChangeTag::Delete => paint(&format!("- {line}"), AnsiColor::Green.on_default(), color),
        ChangeTag::Insert => paint(&format!("+ {line}"), AnsiColor::Red.on_default(), color),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check((expected, actual): (&str, &str), shown: &[&str]) {
        assert_eq!(difference(expected, actual, false)[1..], *shown);
    }

    #[test]
    fn a_difference_shows_where_it_is() {
        check(("1", ""), &["- 1"]);
        check(("1", "1 "), &["- 1", "+ 1 (end of line)"]);
        check(("a\nb\nc\nd", "a\nb\nc\nx"), &["from line 2:", "  b", "  c", "- d", "+ x"]);
        let (long, kept) = ("é".repeat(1000), "é".repeat(15));
        check(
            (&format!("{long}1"), &format!("{long}2")),
            &[&format!("- ...{kept}1"), &format!("+ ...{kept}2")],
        );
    }

    #[test]
    fn a_flood_of_control_characters_is_tamed() {
        let shown = difference("1", &"\u{1b}[2J\n".repeat(10_000), false);
        assert_eq!(shown.len(), 2 * MOST_LINES + 1);
        assert!(!shown.concat().contains('\u{1b}'));
    }
}
