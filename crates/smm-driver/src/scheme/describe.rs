//! The words for the values and classes that an error involves.

use smm_core::{ConstructorId, Family, Name, SiteId};
use smm_diagnostics::clip;
use smm_eval::{ValueRef, View};
use smm_resolver::scheme::{Note, Resolver};

use super::preview::preview;
use crate::frontend::FailedOperation;

/// How much of a value a label quotes.
pub(super) const LABEL_CHARS: usize = 40;

/// Puts one failure into words.
pub(super) struct Wording<'a> {
    pub(super) failure: &'a FailedOperation<'a>,
    pub(super) resolver: &'a Resolver,
    pub(super) course: bool,
}

impl<'a> Wording<'a> {
    /// What kind of value it is, in words that do not depend on what has been evaluated.
    pub(super) fn describe(&self, value: ValueRef<'_>) -> String {
        if let Some(class) = self.class_used_as(value) {
            return format!("the class {} itself", self.class_name(class));
        }
        let family = |id| self.failure.program.constructor(id).family;
        match (value.view(), self.constructor_of(value).map(|id| (id, family(id)))) {
            (View::Text(_), _) => format!("the string {}", self.show_quoted(value)),
            (View::Function(_), _) => "a function".to_owned(),
            (_, Some((ConstructorId::NIL, _))) => "the empty list".to_owned(),
            (_, Some((ConstructorId::ARRAY, _))) => "an array".to_owned(),
            (_, Some((ConstructorId::DICT, _))) => "a dictionary".to_owned(),
            (_, Some((_, Family::List))) => "a list".to_owned(),
            (_, Some((_, Family::Unit))) => "the result of print".to_owned(),
            (_, Some((id, Family::Symbol))) => format!("the symbol {}", self.class_name(id)),
            (_, Some((id, _))) => format!("an object of class {}", self.class_name(id)),
            _ => self.show(value, LABEL_CHARS),
        }
    }

    pub(super) fn show(&self, value: ValueRef<'_>, max_chars: usize) -> String {
        preview(self.failure.program, value, max_chars, self.course)
    }

    pub(super) fn show_quoted(&self, value: ValueRef<'_>) -> String {
        match value.view() {
            View::Text(text) => format!("{:?}", clip(text, LABEL_CHARS)),
            _ => self.show(value, LABEL_CHARS),
        }
    }

    /// A class's name and fields, as in `(Pair x y)`.
    pub(super) fn shape(&self, class: ConstructorId) -> String {
        let constructor = self.failure.program.constructor(class);
        let names = std::iter::once(&constructor.name).chain(&constructor.fields);
        let words: Vec<_> = names.map(|&name| self.text(name)).collect();
        format!("({})", clip(&words.join(" "), 2 * LABEL_CHARS))
    }

    /// The name by which the user called the prelude function that failed, if that call is known.
    pub(super) fn called_function(&self) -> Option<&'a str> {
        let caller = self.failure.program.site(self.failure.site).caller?;
        let &Note::Call { callee } = self.note(caller)? else { return None };
        Some(self.failure.sources.snippet(callee))
    }

    /// The prelude function that contains the failed operation.
    pub(super) fn prelude_function(&self) -> Option<&'a str> {
        self.resolver.prelude_function(self.failure.program, self.failure.site)
    }

    pub(super) fn constructor_of(&self, value: ValueRef<'_>) -> Option<ConstructorId> {
        match value.view() {
            View::Data(data) => Some(data.constructor()),
            _ => None,
        }
    }

    pub(super) fn class_of(&self, value: ValueRef<'_>) -> Option<ConstructorId> {
        let program = self.failure.program;
        self.constructor_of(value).filter(|&id| program.constructor(id).family == Family::Record)
    }

    /// The class whose constructor function `value` is, if it is one.
    pub(super) fn class_used_as(&self, value: ValueRef<'_>) -> Option<ConstructorId> {
        let View::Function(function) = value.view() else { return None };
        let &Note::ClassFunction(class) = self.note(function.site())? else { return None };
        Some(class)
    }

    pub(super) fn class_name(&self, class: ConstructorId) -> &'a str {
        self.text(self.failure.program.constructor(class).name)
    }

    pub(super) fn text(&self, name: Name) -> &'a str {
        self.failure.program.text(name)
    }

    pub(super) fn note(&self, site: SiteId) -> Option<&'a Note> {
        self.resolver.note(self.failure.program, site)
    }
}
