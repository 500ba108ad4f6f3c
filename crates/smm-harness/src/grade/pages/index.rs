//! The class at a glance.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{document, escape, figures};
use crate::Standing;
use crate::grade::folder::STUDENTS;
use crate::grade::gradebook::Column;
use crate::grade::{Gradebook, Mark, SubmissionStatus};
use crate::render::{counted, safe};

/// The rules beyond these are folded away.
const MOST_RULES_SHOWN: usize = 6;

const UNSAFE_IN_LINKS: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

pub(in crate::grade) fn index(book: &Gradebook) -> String {
    let heading = "<h1>Marks of the class</h1>\n".to_owned();
    let parts = [
        heading,
        pending(book),
        overview(book),
        histogram(book),
        most_broken(book),
        class(book),
        notes(book),
    ];
    document("Marks of the class", &parts.concat())
}

fn pending(book: &Gradebook) -> String {
    if book.pending.is_empty() {
        return String::new();
    }
    let (count, names) =
        (counted(book.pending.len(), "submission"), book.pending.iter().map(|it| safe(it)));
    let names = escape(&names.collect::<Vec<_>>().join(", "));
    format!("<p class=\"fault\"><b>Not finished.</b> {count} still to mark: {names}.</p>\n")
}

fn overview(book: &Gradebook) -> String {
    let full = book.marks.iter().filter(|mark| mark.is_full()).count();
    let noun = if book.marks.len() == 1 { "submission" } else { "submissions" };
    let mut shown = vec![(book.marks.len().to_string(), noun.into())];
    shown.extend(book.median().map(|median| (median.to_string(), "median score".into())));
    shown.push((full.to_string(), "with full marks".into()));
    for status in
        [SubmissionStatus::DidNotBuild, SubmissionStatus::DidNotRun, SubmissionStatus::NotMarked]
    {
        let count = book.with_status(status);
        shown.extend((count > 0).then(|| (count.to_string(), status.to_string())));
    }
    figures(&shown)
}

/// In tens, with full marks by themselves.
fn histogram(book: &Gradebook) -> String {
    let mut counts = [0; 11];
    for score in book.scores() {
        counts[(score as usize / 10).min(10)] += 1;
    }
    let tallest = counts.into_iter().fold(1, usize::max);
    let bar = |(tens, count): (usize, usize)| {
        let (label, height) = (
            if tens == 10 { "100".into() } else { format!("{}+", tens * 10) },
            96 * count / tallest,
        );
        let shown = if count > 0 { count.to_string() } else { String::new() };
        format!("<li>{shown}<i style=\"height:{height}px\"></i><span>{label}</span></li>\n")
    };
    let bars: String = counts.into_iter().enumerate().map(bar).collect();
    format!("<h2>Scores</h2>\n<ol class=\"histogram\">\n{bars}</ol>\n")
}

fn most_broken(book: &Gradebook) -> String {
    let judged = book.with_status(SubmissionStatus::Marked).max(1);
    let row = |(rule, count): (&Column, usize)| {
        format!(
            "<tr><th scope=\"row\">{}</th><td class=\"number\">{count} of {judged}</td>\
             <td><span class=\"share\"><i style=\"width:{}%\"></i></span></td><td class=\"statement\">{}</td></tr>\n",
            escape(&rule.name),
            100 * count / judged,
            escape(&rule.statement),
        )
    };
    let table = |rules: &[(&Column, usize)]| {
        format!("<table>\n{}</table>\n", rules.iter().copied().map(row).collect::<String>())
    };
    let broken = book.most_broken();
    let body = match broken.split_at(broken.len().min(MOST_RULES_SHOWN)) {
        ([], _) => "<p>No one broke a rule.</p>\n".into(),
        (first, []) => table(first),
        (first, rest) => {
            let more = counted(rest.len(), "more rule");
            format!(
                "{}<details>\n<summary>{more}</summary>\n{}</details>\n",
                table(first),
                table(rest)
            )
        }
    };
    format!("<h2>Rules that most got wrong</h2>\n{body}")
}

fn class(book: &Gradebook) -> String {
    let has_cases = book.cases > 0;
    let row = |mark: &Mark| {
        let cases = format!("<td class=\"number\">{} of {}</td>", mark.cases_passed, book.cases);
        format!(
            "<tr><th scope=\"row\" class=\"name\"><a href=\"{STUDENTS}/{}\">{}</a></th><td class=\"number\">{}</td>{}<td>{}</td></tr>\n",
            utf8_percent_encode(&mark.page, UNSAFE_IN_LINKS),
            escape(&safe(&mark.submission)),
            mark.score.map(|score| format!("{score:.1}")).unwrap_or_default(),
            if has_cases { &cases } else { "" },
            strip(mark, &book.rules),
        )
    };
    format!(
        "<h2>Submissions</h2>\n<p class=\"aside\">A square is a rule: <span class=\"strip\"><i class=\"kept\"></i></span> kept, \
         <span class=\"strip\"><i class=\"broken\"></i></span> broken, <span class=\"strip\"><i class=\"undecided\"></i></span> undecided. \
         Point at one for its name.</p>\n<table>\n<thead><tr><th>Submission</th><th class=\"number\">Score</th>{}<th>Rules</th></tr></thead>\n\
         <tbody>\n{}</tbody>\n</table>\n",
        if has_cases { "<th class=\"number\">Cases</th>" } else { "" },
        book.marks.iter().map(row).collect::<String>(),
    )
}

/// A square for each rule.
fn strip(mark: &Mark, rules: &[Column]) -> String {
    if mark.status != SubmissionStatus::Marked {
        return format!("<span class=\"standing broken\">{}</span>", mark.status);
    }
    let square = |(rule, standing): (&Column, &Standing)| {
        format!("<i class=\"{standing}\" title=\"{}: {standing}\"></i>", escape(&rule.name))
    };
    let squares: String = rules.iter().zip(&mark.rules).map(square).collect();
    let label = format!("{} of {} rules kept", mark.count(Standing::Kept), rules.len());
    format!("<span class=\"strip\" role=\"img\" aria-label=\"{label}\">{squares}</span>")
}

fn notes(book: &Gradebook) -> String {
    let items: String =
        book.notes.iter().map(|note| format!("<li>{}</li>\n", escape(note))).collect();
    if items.is_empty() { items } else { format!("<h2>Notes</h2>\n<ul>\n{items}</ul>\n") }
}
