//! What a language remembers about the sites that it makes.

use smm_core::{Name, Note, Program, Site, SiteId};
use smm_diagnostics::Span;

/// One language's records behind [`Site::note`].
#[derive(Debug)]
pub struct Notes<T> {
    records: Vec<T>,
}

impl<T> Default for Notes<T> {
    fn default() -> Self {
        Self { records: Vec::new() }
    }
}

impl<T> Notes<T> {
    /// Makes a site that carries `note`.
    pub fn site(&mut self, program: &mut Program, span: Span, note: T) -> SiteId {
        let index = u32::try_from(self.records.len()).ok().map(Note);
        self.records.push(note);
        program.add_site(Site::new(span, index))
    }

    /// The note of a site, or of the site that it was copied from.
    pub fn of(&self, program: &Program, site: SiteId) -> Option<&T> {
        let Note(index) = program.site(site).note?;
        self.records.get(index as usize)
    }
}

/// Why the language suspends an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It is bound to this name by `val`.
    Val(Name),
    /// It is bound to this name by `def`.
    Def(Name),
    /// It is an argument: for this parameter, if the callee is known.
    Argument(Option<Name>),
    /// It is a field of an object.
    Field {
        /// The object's class.
        class: Name,
        /// The field's label.
        field: Name,
    },
    /// It is the head of a lazy cell.
    Head,
    /// It is the tail of a lazy cell.
    Tail,
}
