//! Reports for programs: one JSON object a line.

use serde::Serialize;

use crate::{Diagnostic, Severity, SourceMap, Span};

#[derive(Serialize)]
struct Report<'a> {
    severity: Severity,
    kind: &'a str,
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
    labels: Vec<Label<'a>>,
    help: &'a [String],
    notes: &'a [String],
}

#[derive(Serialize)]
struct Label<'a> {
    message: &'a str,
    #[serde(flatten)]
    place: Place<'a>,
}

#[derive(Default, Serialize)]
struct Place<'a> {
    file: Option<&'a str>,
    line: Option<u32>,
    column: Option<u32>,
    end_line: Option<u32>,
    end_column: Option<u32>,
}

impl<'a> Place<'a> {
    fn of(sources: &'a SourceMap, span: Span) -> Self {
        let Some(file) = sources.get(span.file) else { return Self::default() };
        let (start, end) = (file.position(span.start), file.position(span.end));
        Self {
            file: Some(file.name()),
            line: Some(start.line),
            column: Some(start.column),
            end_line: Some(end.line),
            end_column: Some(end.column),
        }
    }
}

pub(super) fn render(sources: &SourceMap, diagnostic: &Diagnostic) -> String {
    let labels = diagnostic
        .labels()
        .map(|label| Label { message: &label.message, place: Place::of(sources, label.span) });
    let report = Report {
        severity: diagnostic.severity,
        kind: &diagnostic.kind,
        message: &diagnostic.message,
        place: diagnostic.span().map(|span| Place::of(sources, span)).unwrap_or_default(),
        labels: labels.collect(),
        help: &diagnostic.help,
        notes: &diagnostic.notes,
    };
    let json = serde_json::to_string(&report).expect("strings and numbers always serialise");
    escape_unprintable(json) + "\n"
}

/// JSON allows more characters raw than terminals and line splitters take well.
fn escape_unprintable(json: String) -> String {
    use crate::text::is_unprintable;
    if !json.contains(is_unprintable) {
        return json;
    }
    let escape = |c| if is_unprintable(c) { format!("\\u{:04x}", c as u32) } else { c.to_string() };
    json.chars().map(escape).collect()
}
