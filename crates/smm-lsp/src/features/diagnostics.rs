//! Live diagnostics: what `smm check` would report.

use std::io;
use std::path::Path;

use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString, Position, Range,
};
use smm_diagnostics::{Diagnostic, Severity, SourceMap, Span, clip};
use smm_driver::{Console, Source};

use crate::document::Document;
use crate::uri;
use crate::workspace::Workspace;

/// Of each severity; more would only slow the editor down.
const MAX_DIAGNOSTICS: usize = 1000;
const MAX_MESSAGE_CHARS: usize = 600;

pub(crate) fn diagnostics(
    workspace: &Workspace,
    document: &Document,
) -> Vec<lsp_types::Diagnostic> {
    let mut source = Source::text(document.uri.as_str(), document.text());
    if let Some(path) = &document.path {
        source = source.at(path);
    }
    let mut collector = Collector { workspace, document, errors: Vec::new(), others: Vec::new() };
    // Whatever makes the check fail has been reported to the collector.
    let _ = smm_driver::check(&source, &workspace.options(document.language), &mut collector);
    [collector.errors, collector.others].concat()
}

struct Collector<'a> {
    workspace: &'a Workspace,
    document: &'a Document,
    errors: Vec<lsp_types::Diagnostic>,
    others: Vec<lsp_types::Diagnostic>,
}

impl Console for Collector<'_> {
    fn write(&mut self, _text: &str) -> io::Result<()> {
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        let list = if diagnostic.is_error() { &mut self.errors } else { &mut self.others };
        if list.len() < MAX_DIAGNOSTICS {
            list.extend(
                Converter { workspace: self.workspace, document: self.document, sources }
                    .convert(diagnostic),
            );
        }
    }
}

struct Converter<'a> {
    workspace: &'a Workspace,
    document: &'a Document,
    sources: &'a SourceMap,
}

impl Converter<'_> {
    /// An error in an imported file is shown here too, since it stops this one; a warning is not.
    fn convert(&self, diagnostic: &Diagnostic) -> Option<lsp_types::Diagnostic> {
        let own = diagnostic.labels().find(|label| self.is_own(label.span));
        let elsewhere = diagnostic.span().filter(|&span| !self.is_own(span));
        if elsewhere.is_some() && !diagnostic.is_error() {
            return None;
        }
        let related = diagnostic.labels().filter(|&label| Some(label) != own).filter_map(|label| {
            let (location, message) = (self.location(label.span)?, label.message.clone());
            Some(DiagnosticRelatedInformation { location, message })
        });
        Some(lsp_types::Diagnostic {
            range: self.document.range(own.map(|label| label.span).unwrap_or_default()),
            severity: Some(match diagnostic.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Note => DiagnosticSeverity::INFORMATION,
            }),
            code: Some(NumberOrString::String(diagnostic.kind.to_string())),
            source: Some("smm".to_owned()),
            message: self.message(diagnostic, elsewhere),
            related_information: Some(related.collect::<Vec<_>>()).filter(|it| !it.is_empty()),
            ..lsp_types::Diagnostic::default()
        })
    }

    fn message(&self, diagnostic: &Diagnostic, elsewhere: Option<Span>) -> String {
        let mut message = clip(&diagnostic.message, MAX_MESSAGE_CHARS).into_owned();
        if let Some(file) = elsewhere.and_then(|span| self.sources.get(span.file)) {
            message += &format!(" (in {})", file.name());
        }
        let label = diagnostic.primary.iter().map(|label| ("", &label.message));
        let help = diagnostic.help.iter().map(|help| ("help: ", help));
        let notes = diagnostic.notes.iter().map(|note| ("note: ", note));
        for (heading, text) in label.chain(help).chain(notes) {
            message.extend(["\n", heading, &clip(text, MAX_MESSAGE_CHARS)]);
        }
        message
    }

    fn is_own(&self, span: Span) -> bool {
        self.sources.get(span.file).is_some_and(|file| file.name() == self.document.uri.as_str())
    }

    /// The prelude is in no file, and so has no location.
    fn location(&self, span: Span) -> Option<Location> {
        if self.is_own(span) {
            return Some(self.document.location(span));
        }
        let file = self.sources.get(span.file)?;
        let path =
            Some(Path::new(file.name())).filter(|path| path.is_absolute() || path.exists())?;
        if let Some(open) = self.workspace.open_file(path) {
            return Some(open.location(span));
        }
        let uri = uri::from_path(&std::path::absolute(path).ok()?)?;
        let [start, end] = [span.start, span.end]
            .map(|offset| file.utf16_position(offset))
            .map(|position| Position::new(position.line, position.column));
        Some(Location { uri, range: Range { start, end } })
    }
}
