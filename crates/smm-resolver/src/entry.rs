//! The index of what a language provides.

/// A name that a language provides, with its documentation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The name.
    pub name: String,
    /// What provides it.
    pub kind: EntryKind,
    /// How it is written: `(map f xs)`.
    pub usage: String,
    /// What it does, in Markdown.
    pub doc: String,
}

/// What provides an [`Entry`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// The grammar.
    Form,
    /// The machine.
    BuiltIn,
    /// The prelude.
    Prelude,
}

impl Entry {
    /// An entry with all its parts.
    pub fn new(kind: EntryKind, name: &str, usage: &str, doc: &str) -> Self {
        Self { name: name.to_owned(), kind, usage: usage.to_owned(), doc: doc.to_owned() }
    }
}
