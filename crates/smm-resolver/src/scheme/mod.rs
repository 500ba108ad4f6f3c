//! Scheme--: its scope rules, built-ins and prelude, and the meaning of each form in core.

mod advice;
mod builtin;
mod entries;
mod foreign;
mod library;
mod lower;
mod meaning;
mod note;
mod session;
#[cfg(test)]
mod tests;

use std::borrow::Borrow;

use rustc_hash::FxHashMap;
use smm_core::{ConstructorId, GlobalId, Name, Program, SiteId};
use smm_diagnostics::Span;
use smm_parser::scheme as ast;

pub use advice::{class_arity_mismatch, count, describe_fields, list_advice};
pub use builtin::Builtin;
pub use entries::entries;
pub use meaning::Exports;
pub use note::{Note, Signature};

use self::library::Library;
use self::lower::Lowering;
use self::meaning::{Extent, Meaning};
use self::session::Session;
use crate::scopes::Scopes;
use crate::{Notes, Purpose, Speller, Unit, Workspace};

/// How `val` bindings, arguments and fields are passed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Strategy {
    /// Suspended, and evaluated at most once.
    #[default]
    Need,
    /// Suspended, and evaluated at each use.
    Name,
    /// Evaluated at once.
    Value,
}

/// What holds for every file of a run.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Whether to behave as the course's interpreter does.
    pub course: bool,
    /// How values are passed.
    pub strategy: Strategy,
    /// Whether what is passed by value is suspended and forced at once, for a tracer to see.
    pub observed: bool,
    /// Whether only the warnings are wanted. That is much faster, but leaves nothing to run.
    pub check_only: bool,
    /// How many lazy parts of a top-level result are printed.
    pub print_limit: Option<u32>,
    /// The value of `args`.
    pub args: Vec<String>,
}

/// A lowered file.
#[derive(Debug)]
#[non_exhaustive]
pub struct Module {
    /// What it adds to the program.
    pub unit: Unit,
    /// What it declares.
    pub exports: Exports,
}

/// Lowers the files of one run or session, all into the same [`Workspace`].
#[derive(Debug, Default)]
pub struct Resolver {
    settings: Settings,
    notes: Notes<Note>,
    library: Library,
    session: Session,
    /// The file's imports and declarations, then the local names. Empty between files.
    scopes: Scopes<Meaning>,
    /// The built-ins and prelude functions that the user's code has mentioned.
    provided: Scopes<Meaning>,
    /// Each `val` around or below the current expression, to explain why it cannot be seen.
    unseen_vals: Scopes<Span>,
    /// The local declarations of the chains around the current expression, for the same purpose.
    later_locals: Scopes<Span>,
    /// The local names above the current expression, to show where their scopes ended.
    past_locals: Scopes<Extent>,
    /// The declarations of every imported file, to explain why they cannot be seen.
    imported_elsewhere: FxHashMap<Name, Span>,
    /// For each field label, the latest class that has it.
    field_owners: FxHashMap<Name, Name>,
    class_functions: FxHashMap<ConstructorId, GlobalId>,
    speller: Speller,
}

impl Resolver {
    /// A resolver that has lowered nothing yet.
    pub fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Lowers a file, given what the files that it imports declare, in the order of its imports.
    /// A file of a session joins it only if the workspace holds no error.
    pub fn lower(
        &mut self,
        file: &ast::Program<'_>,
        imports: &[Exports],
        purpose: Purpose,
        workspace: &mut Workspace,
    ) -> Module {
        self.lower_items(file, file.items.iter(), imports, purpose, workspace)
    }

    /// Like [`Resolver::lower`], for a file's [outline](ast::Reading::outline) and then its items.
    /// If they end early, the module is incomplete and joins no session.
    pub fn lower_items<'src>(
        &mut self,
        outline: &ast::Program<'_>,
        items: impl Iterator<Item = impl Borrow<ast::Item<'src>>>,
        imports: &[Exports],
        purpose: Purpose,
        workspace: &mut Workspace,
    ) -> Module {
        let mut lowering = Lowering::new(self, workspace, purpose.scope);
        let mut missing = outline.items.len();
        let items = items.inspect(|_| missing -= 1);
        let mut module = lowering.file(outline, items, imports, purpose.results);
        if purpose.scope.is_in_session() && missing == 0 && !lowering.has_errors() {
            module.unit.redefined = lowering.join_session(imports, &module.exports);
        }
        lowering.finish();
        module
    }

    /// What is recorded about a site that this resolver made.
    pub fn note(&self, program: &Program, site: SiteId) -> Option<&Note> {
        self.notes.of(program, site)
    }

    /// Whether a site lies in the prelude or in a built-in.
    pub fn is_library(&self, program: &Program, site: SiteId) -> bool {
        let span = program.site(site).span;
        span == Span::default() || self.library.volume_at(span).is_some()
    }

    /// The prelude function in whose text a site lies.
    pub fn prelude_function(&self, program: &Program, site: SiteId) -> Option<&'static str> {
        self.library.function_at(program.site(site).span)
    }

    /// The names that the session has declared or imported, in no order.
    pub fn session_names(&self) -> impl Iterator<Item = Name> {
        self.session.names()
    }

    /// Makes the names of a file that has joined the session mean its declarations again.
    pub fn reassert(&mut self, exports: &Exports) {
        exports.0.iter().for_each(|it| self.session.declare(it.name, it.meaning.clone()));
    }

    /// Whether the session has declared or imported this name.
    pub fn session_has(&self, name: Name) -> bool {
        self.session.get(name).is_some()
    }

    /// The global that holds what `name` means in the session. A class or a built-in is a function.
    pub fn session_global(&mut self, name: &str, workspace: &mut Workspace) -> Option<GlobalId> {
        let mut lowering = Lowering::new(self, workspace, crate::Scope::Typed);
        let global = lowering.global_named(name);
        lowering.finish();
        global
    }
}
