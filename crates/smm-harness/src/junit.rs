//! Results as JUnit XML, which grading and CI systems read.

use std::collections::HashSet;
use std::time::Duration;

use crate::markup::escape;
use crate::{CaseResult, Tally, Verdict, render};

/// What kept cases from running.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mishap {
    /// What it is about, such as a case file.
    pub subject: String,
    /// What went wrong.
    pub message: String,
}

impl Mishap {
    /// A mishap of these two parts.
    pub fn new(subject: impl Into<String>, message: impl Into<String>) -> Self {
        Self { subject: subject.into(), message: message.into() }
    }
}

/// An XML document with a test suite for each case file.
pub fn junit(results: &[CaseResult<'_>]) -> String {
    junit_with_mishaps(results, &[])
}

/// As [`junit`], with a suite of one `<error>` for each mishap.
pub fn junit_with_mishaps(results: &[CaseResult<'_>], mishaps: &[Mishap]) -> String {
    let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    xml += &format!("<testsuites name=\"smm\" {}>\n", totals(results, mishaps.len()));
    for suite in results.chunk_by(|a, b| a.case.file == b.case.file) {
        let name = escape(&suite[0].case.file, true);
        xml += &format!("  <testsuite name=\"{name}\" {}>\n", totals(suite, 0));
        xml.extend(suite.iter().zip(distinct_names(suite)).map(|(it, name)| test_case(it, &name)));
        xml += "  </testsuite>\n";
    }
    xml.extend(mishaps.iter().map(error_suite));
    xml + "</testsuites>\n"
}

fn totals(results: &[CaseResult<'_>], errors: usize) -> String {
    let Tally { failed, skipped, .. } = Tally::of(results);
    let (tests, time) = (results.len() + errors, seconds(results.iter().map(|it| it.time).sum()));
    format!(
        r#"tests="{tests}" failures="{failed}" errors="{errors}" skipped="{skipped}" time="{time}""#
    )
}

/// Some readers keep only the first case of a name, so the later ones are numbered.
fn distinct_names(suite: &[CaseResult<'_>]) -> Vec<String> {
    let written: HashSet<&str> = suite.iter().map(|result| &*result.case.name).collect();
    let mut given = HashSet::new();
    let distinct = |name: &String| {
        let (mut candidate, mut number) = (name.clone(), 1);
        while (number > 1 && written.contains(&*candidate)) || !given.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{name} ({number})");
        }
        candidate
    };
    suite.iter().map(|result| &result.case.name).map(distinct).collect()
}

fn error_suite(Mishap { subject, message }: &Mishap) -> String {
    let (name, totals) = (escape(subject, true), totals(&[], 1));
    let headline = escape(message.lines().next().unwrap_or_default(), true);
    format!(
        "  <testsuite name=\"{name}\" {totals}>\n    <testcase name=\"{name}\" classname=\"{name}\">\n      \
         <error message=\"{headline}\">{}</error>\n    </testcase>\n  </testsuite>\n",
        escape(message, false)
    )
}

fn seconds(time: Duration) -> String {
    format!("{:.3}", time.as_secs_f64())
}

fn test_case(CaseResult { case, verdict, time }: &CaseResult<'_>, name: &str) -> String {
    let (name, file) = (escape(name, true), escape(&case.file, true));
    let start = format!(
        r#"    <testcase name="{name}" classname="{file}" file="{file}" line="{}" time="{}""#,
        case.line,
        seconds(*time)
    );
    let inside = match verdict {
        Verdict::Passed => return start + "/>\n",
        Verdict::Skipped(reason) => format!(r#"<skipped message="{}"/>"#, escape(reason, true)),
        Verdict::Failed(answer, differences) => format!(
            r#"<failure message="{}">{}</failure>"#,
            escape(render::headline(answer, differences), true),
            escape(&render::failure(case, answer, differences, false), false)
        ),
    };
    format!("{start}>\n      {inside}\n    </testcase>\n")
}
