//! The declarations of one file, and each place where a name is written.

use std::collections::HashMap;

use smm_diagnostics::Span;

/// A position in [`Index::declarations`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DeclarationId(pub(super) usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DeclarationKind {
    /// A `val` or `def` of a lambda.
    Function,
    /// Any other `val` or `def`.
    Value,
    Parameter,
    PatternVariable,
    Class,
    Field,
}

#[derive(Debug)]
pub(crate) struct Declaration {
    pub(crate) kind: DeclarationKind,
    pub(crate) name: Span,
    /// The declaring form, without the code that it scopes over. A field has that of its class.
    pub(crate) extent: Span,
    /// The parameters of a function, or the fields of a class.
    pub(crate) parts: Vec<Span>,
}

/// What a name means, as far as its own file can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Declared(DeclarationId),
    /// Only the object decides whose field it is, so all fields of one name count as one.
    Field,
    /// Imported, from the library, or unknown.
    Free,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Occurrence {
    pub(crate) span: Span,
    pub(crate) target: Target,
    pub(crate) declares: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Index {
    pub(crate) declarations: Vec<Declaration>,
    /// In the order of the text.
    pub(crate) occurrences: Vec<Occurrence>,
    /// The last top-level declaration of each name, which is what an import brings in.
    pub(crate) exports: HashMap<String, DeclarationId>,
    /// What is in scope at the name that the indexer was asked to watch for, if it met that name.
    pub(crate) in_scope: Option<Vec<DeclarationId>>,
}

impl Index {
    pub(crate) fn declaration(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0]
    }

    /// The name that holds `offset` or ends there.
    pub(crate) fn occurrence_at(&self, offset: u32) -> Option<&Occurrence> {
        let next = self.occurrences.partition_point(|it| it.span.end < offset);
        self.occurrences.get(next).filter(|it| it.span.start <= offset)
    }
}
