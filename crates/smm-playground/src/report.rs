//! A diagnostic as the page takes it: drawn for the output, and as data for the editor.

use serde_json::{Value, json};
use smm_diagnostics::{Diagnostic, Format, Renderer, SourceMap, Span};

pub(crate) fn to_json(diagnostic: &Diagnostic, sources: &SourceMap) -> String {
    let report = json!({
        "severity": diagnostic.severity,
        "kind": diagnostic.kind,
        "message": diagnostic.message,
        "help": diagnostic.help,
        "range": diagnostic.span().and_then(|span| range(span, sources)),
        "drawing": Renderer::new(Format::Human).with_color(true).render(sources, diagnostic),
    });
    report.to_string()
}

/// Both ends as a line and a column from 0. JavaScript counts columns in UTF-16 code units.
fn range(span: Span, sources: &SourceMap) -> Option<Value> {
    let file = sources.get(span.file)?;
    let ends = [span.start, span.end].map(|offset| file.utf16_position(offset));
    Some(json!(ends.map(|end| json!({ "line": end.line, "column": end.column }))))
}
