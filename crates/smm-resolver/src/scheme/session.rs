//! What an interactive session has declared, and what it has only mentioned so far.

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{GlobalId, Name};
use smm_diagnostics::Span;

use super::builtin::{self, ADDITIONS};
use super::library::{Volume, headings};
use super::meaning::Meaning;

/// Whether a name of the library gives way to a later input's declaration, also in earlier definitions.
///
/// A definition may mention a name that a later input declares. So that adding a name to the library
/// breaks no such session, all but the library's oldest names are provisional.
pub(super) fn is_provisional(name: &str) -> bool {
    builtin::find(ADDITIONS, name).is_some_and(|it| it.is_provisional)
        || headings()
            .iter()
            .any(|it| it.name == name && !it.is_helper && it.volume != Volume::Basics)
}

#[derive(Debug, Default)]
pub(super) struct Session {
    declared: FxHashMap<Name, Meaning>,
    imported: FxHashMap<Name, Meaning>,
    awaited: FxHashMap<Name, Vec<Forward>>,
    /// The built-ins and prelude functions that its declarations mention.
    borrowed: FxHashSet<Name>,
}

/// A mention of a name that a later input may declare. Until then its global raises an error, or gives
/// what the library has under that name.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forward {
    pub(super) global: GlobalId,
    pub(super) span: Span,
    pub(super) usage: Usage,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Usage {
    /// The global is to give the name's value.
    Value,
    /// The global is to give a test for objects of the class.
    Pattern { variables: usize },
}

impl Session {
    pub(super) fn get(&self, name: Name) -> Option<&Meaning> {
        self.declared.get(&name).or_else(|| self.imported.get(&name))
    }

    pub(super) fn declares(&self, name: Name) -> bool {
        self.declared.contains_key(&name)
    }

    pub(super) fn names(&self) -> impl Iterator<Item = Name> {
        self.declared.keys().chain(self.imported.keys()).copied()
    }

    pub(super) fn declare(&mut self, name: Name, meaning: Meaning) {
        self.declared.insert(name, meaning);
    }

    pub(super) fn import(&mut self, name: Name, meaning: Meaning) {
        self.imported.insert(name, meaning);
    }

    pub(super) fn wait_for(&mut self, name: Name, forward: Forward) {
        self.awaited.entry(name).or_default().push(forward);
    }

    pub(super) fn borrow(&mut self, name: Name) {
        self.borrowed.insert(name);
    }

    /// Whether a declaration mentions `name`, and it still means what the language provides.
    pub(super) fn borrows(&self, name: Name) -> bool {
        self.borrowed.contains(&name) && self.get(name).is_none()
    }

    pub(super) fn take_awaited(&mut self, name: Name) -> Vec<Forward> {
        self.awaited.remove(&name).unwrap_or_default()
    }
}
