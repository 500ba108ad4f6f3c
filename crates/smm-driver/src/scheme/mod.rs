//! Scheme--: its imports, and how its values and errors are put into words.

mod describe;
mod errors;
mod imports;
mod misuse;
mod preview;

use std::path::Path;

use rustc_hash::FxHashMap;
use smm_core::{GlobalId, Program, SiteId, Timing};
use smm_diagnostics::{Diagnostic, FileId};
use smm_eval::ValueRef;
use smm_parser::scheme::{self as syntax, Dialect, Rebound};
use smm_resolver::Scope;
use smm_resolver::scheme::{Exports, Module, Note, Resolver, Settings};

use self::describe::Wording;
use self::imports::Imports;
use crate::frontend::{FailedOperation, Frontend, Purpose, Role, Unit, Workspace};
use crate::mode::Mode;
use crate::{Options, Strategy};

pub(crate) struct Scheme {
    resolver: Resolver,
    imports: Imports,
    dialect: Dialect,
    /// What each file that has been loaded into the session declares.
    loaded: FxHashMap<FileId, Exports>,
}

fn dialect(options: &Options) -> Dialect {
    if options.course { Dialect::Course } else { Dialect::Standard }
}

impl Scheme {
    pub(crate) fn new(options: &Options, mode: Mode) -> Self {
        let mut settings = Settings::default();
        settings.course = options.course;
        settings.strategy = match options.strategy {
            Strategy::Need => smm_resolver::scheme::Strategy::Need,
            Strategy::Name => smm_resolver::scheme::Strategy::Name,
            Strategy::Value => smm_resolver::scheme::Strategy::Value,
        };
        settings.observed = mode == Mode::Observed;
        settings.check_only = mode == Mode::Check;
        settings.print_limit = options.print_limit;
        settings.args.clone_from(&options.args);
        let imports = Imports::new(options);
        Self {
            resolver: Resolver::new(settings),
            imports,
            dialect: dialect(options),
            loaded: FxHashMap::default(),
        }
    }

    /// Lowers a file after the files that it imports, and adds them all to `unit`. If a file has
    /// syntax errors, only those are reported: names would seem to be missing just because their
    /// declarations could not be parsed.
    fn lower_file(
        &mut self,
        file: FileId,
        purpose: Purpose,
        unit: &mut Unit,
        workspace: &mut Workspace,
    ) -> Option<Exports> {
        let text = workspace.sources[file].shared_text();
        let reading = syntax::read(file, &text, self.dialect);
        let outer = Rebound::matching(|name| {
            purpose.scope.is_in_session()
                && self.resolver.session_has(workspace.program.intern(name))
        });
        let imports: Vec<_> = (reading.imports(outer).iter())
            .map(|path| self.import(&path.value.value(), path.span, unit, workspace))
            .collect();
        let imported = Rebound::matching(|name| {
            imports.iter().flatten().any(|exports| exports.declares(&workspace.program, name))
        });
        let outline = reading.outline(outer, imported);
        let mut items = reading.items(outer, imported);

        let known = workspace.diagnostics.len();
        let imports: Option<Vec<_>> = imports.into_iter().collect();
        let module = imports.filter(|_| !outline.has_errors()).map(|imports| {
            let sound = std::iter::from_fn(|| items.next().filter(|_| !items.has_errors()));
            self.resolver.lower_items(&outline.tree, sound, &imports, purpose, workspace)
        });
        let parsed = items.into_program();
        let is_sound = !parsed.has_errors();
        let resolver_problems = workspace.diagnostics.split_off(known);
        workspace.diagnostics.extend(parsed.diagnostics);
        let Module { unit: own, exports, .. } = module.filter(|_| is_sound)?;
        workspace.diagnostics.extend(resolver_problems);
        unit.roots.extend(own.roots);
        unit.declares |= own.declares;
        unit.declared.extend(own.declared);
        unit.redefined.extend(own.redefined);
        Some(exports)
    }
}

impl Frontend for Scheme {
    fn locate(&mut self, file: FileId, path: &Path) {
        self.imports.locate(file, path);
    }

    fn lower(&mut self, file: FileId, purpose: Purpose, workspace: &mut Workspace) -> Unit {
        let (mut unit, known) = (Unit::default(), workspace.diagnostics.len());
        self.imports.start(file, purpose.scope);
        let exports = self.lower_file(file, purpose, &mut unit, workspace);
        self.loaded.extend(exports.filter(|_| purpose.scope == Scope::Loaded).map(|it| (file, it)));
        // The parser's problems and the resolver's are merged, so that they read from top to
        // bottom.
        workspace.diagnostics[known..]
            .sort_by_key(|it| it.span().map(|span| (span.file, span.start)));
        unit
    }

    fn explain(&self, failure: &FailedOperation<'_>) -> Diagnostic {
        let course = self.dialect == Dialect::Course;
        Wording { failure, resolver: &self.resolver, course }.diagnostic()
    }

    fn role(&self, program: &Program, site: SiteId) -> Option<Role> {
        let &Note::Suspension(role, _) = self.resolver.note(program, site)? else { return None };
        Some(role)
    }

    fn about_chains(&self) -> &'static str {
        match self.dialect {
            Dialect::Course => {
                "each suspension waits for the one before it; have an if test each as it is made"
            }
            _ => {
                "each suspension waits for the one before it; evaluate each as it is made, \
                 as in (val next (step acc) (do next (loop next)))"
            }
        }
    }

    fn is_shared(&self, program: &Program, site: SiteId) -> bool {
        !matches!(self.resolver.note(program, site), Some(Note::Suspension(_, Timing::EachTime)))
    }

    fn is_library(&self, program: &Program, site: SiteId) -> bool {
        self.resolver.is_library(program, site)
    }

    fn preview(&self, program: &Program, value: ValueRef<'_>, max_chars: usize) -> String {
        preview::preview(program, value, max_chars, false)
    }

    fn reassert(&mut self, path: &Path) {
        let of_path = self.loaded.iter().filter(|&(&file, _)| self.imports.is_at(file, path));
        if let Some((_, exports)) = of_path.max_by_key(|&(&file, _)| file) {
            self.resolver.reassert(exports);
        }
    }

    fn has_imports(&self) -> bool {
        self.imports.is_used()
    }

    fn global(&mut self, name: &str, workspace: &mut Workspace) -> Option<GlobalId> {
        self.resolver.session_global(name, workspace)
    }

    fn names(&self, program: &Program) -> Vec<String> {
        self.resolver.session_names().map(|name| program.text(name).to_owned()).collect()
    }
}

pub(crate) fn dump_tokens(file: FileId, workspace: &Workspace) -> String {
    syntax::dump_tokens(&workspace.sources[file])
}

pub(crate) fn dump_ast(file: FileId, options: &Options, workspace: &mut Workspace) -> String {
    let source = &workspace.sources[file];
    let parsed = syntax::parse(file, source.text(), dialect(options));
    workspace.diagnostics.extend(parsed.diagnostics);
    syntax::dump_ast(source, &parsed.tree)
}
