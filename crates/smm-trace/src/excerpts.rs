//! Turns the driver's spans into pieces of the program that stand on their own.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use smm_diagnostics::{FileId, SourceFile, SourceMap, Span, clip, printable};
use smm_driver::{Language, Origin};

use crate::event::{Demand, Excerpt};
use crate::outline::{Outline, declared, operator};
use crate::sentence::QUOTED_CHARS;

/// Without a bound, the events of deeply nested expressions would be quadratic in size.
const SOURCE_CHARS: usize = 2000;

pub(crate) struct Excerpts {
    language: Language,
    /// Whether the prelude is shown like any other file.
    unfolded: bool,
    made: HashMap<Span, Excerpt>,
    outlines: HashMap<FileId, Outline>,
    shown: BTreeMap<FileId, SourceFile>,
}

impl Excerpts {
    pub(crate) fn new(language: Language, unfolded: bool) -> Self {
        let (made, outlines, shown) = Default::default();
        Self { language, unfolded, made, outlines, shown }
    }

    /// Whether a trace leaves out what is suspended here.
    pub(crate) fn is_folded(&self, origin: Origin) -> bool {
        origin.library && !self.unfolded
    }

    /// The files of the expressions that [`Self::show`] has given.
    pub(crate) fn files(&self) -> Vec<&SourceFile> {
        self.shown.values().collect()
    }

    /// An expression that a reader of the trace will want to see in its file.
    pub(crate) fn show(&mut self, span: Span, sources: &SourceMap) -> Excerpt {
        self.shown.entry(span.file).or_insert_with(|| sources[span.file].clone());
        self.excerpt(span, sources)
    }

    fn excerpt(&mut self, span: Span, sources: &SourceMap) -> Excerpt {
        let make = || {
            let (file, source) = (&sources[span.file], clip(sources.snippet(span), SOURCE_CHARS));
            let position = file.position(span.start);
            let line = match self.language {
                Language::Scheme => smm_parser::scheme::one_line(&source),
                _ => source.lines().map(str::trim).collect::<Vec<_>>().join(" "),
            };
            Excerpt {
                brief: printable(&clip(&line, QUOTED_CHARS)).into(),
                source: source.into(),
                file: file.name().into(),
                line: position.line as usize,
                column: position.column as usize,
                span,
            }
        };
        self.made.entry(span).or_insert_with(make).clone()
    }

    pub(crate) fn demand(&mut self, by: Origin, sources: &SourceMap) -> Demand {
        if self.is_folded(by) {
            let definition = self.outline(by.span, sources).and_then(|file| file.top(by.span));
            let function = definition.and_then(|definition| declared(sources.snippet(definition)));
            let expression = self.excerpt(by.caller.unwrap_or(by.span), sources);
            return Demand { expression, within: None, prelude: function.map(Arc::from) };
        }
        let expression = self.show(by.span, sources);
        let is_variable = !expression.source.starts_with(['(', '[']);
        let within = self.parent(by.span, sources).filter(|_| is_variable);
        Demand { expression, within: within.map(|span| self.excerpt(span, sources)), prelude: None }
    }

    /// The name of the function that an argument is passed to.
    pub(crate) fn callee(&mut self, argument: Span, sources: &SourceMap) -> Option<Arc<str>> {
        operator(sources.snippet(self.parent(argument, sources)?)).map(Arc::from)
    }

    fn parent(&mut self, expression: Span, sources: &SourceMap) -> Option<Span> {
        self.outline(expression, sources)?.parent(expression)
    }

    fn outline(&mut self, Span { file, .. }: Span, sources: &SourceMap) -> Option<&Outline> {
        let read = || Outline::new(file, sources[file].text());
        (self.language == Language::Scheme)
            .then(|| &*self.outlines.entry(file).or_insert_with(read))
    }
}
