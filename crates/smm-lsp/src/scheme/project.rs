//! A document together with the files that imports tie it to.
//!
//! A project is built afresh for each request, so it is never out of date.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use smm_diagnostics::{FileId, Span};
use smm_driver::{Language, file_identity, import_path};
use smm_parser::scheme::{Dialect, Rebound, read};

use super::index::{Declaration, DeclarationId, DeclarationKind, Index, Occurrence, Target};
use super::indexer::index;
use crate::document::Document;
use crate::workspace::Workspace;

/// A position in [`Project::modules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModuleId(usize);

pub(crate) struct Module {
    id: ModuleId,
    pub(crate) document: Document,
    pub(crate) index: Index,
    /// The path of each import that could be read, and what it names.
    imports: Vec<(Span, ModuleId)>,
}

/// What a name means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning<'a> {
    Declared(ModuleId, DeclarationId),
    Field(&'a str),
    /// A name from the library, or an unknown one.
    Free(&'a str),
}

pub(crate) struct Project {
    /// The document itself comes first.
    modules: Vec<Module>,
    paths: HashMap<PathBuf, ModuleId>,
    /// The identity of each file that an import names, whether it could be read or not.
    sought: HashSet<PathBuf>,
    dialect: Dialect,
}

impl Project {
    /// `document` and all that it imports, directly or not.
    pub(crate) fn new(workspace: &Workspace, document: Document) -> Self {
        Self::load(workspace, [document]).indexed(None)
    }

    /// The same, and the main index says what is in scope at the name that holds `offset`.
    pub(crate) fn watching(workspace: &Workspace, document: Document, offset: u32) -> Self {
        Self::load(workspace, [document]).indexed(Some(offset))
    }

    /// `document` and every file that a chain of imports, in either direction, ties it to.
    pub(crate) fn with_importers(workspace: &Workspace, document: &Document) -> Self {
        let files = workspace.scheme_files(document.path.as_deref());
        let importers = files.iter().filter_map(|path| workspace.load(path));
        let importers = importers.filter(|other| other.text().contains("import"));
        let all = Self::load(workspace, [document.clone()].into_iter().chain(importers));
        let tied = all.tied_to_main();
        let modules = all.modules.into_iter().filter(|module| tied.contains(&module.id));
        Self::load(workspace, modules.map(|module| module.document)).indexed(None)
    }

    /// The identities of the files that `document` imports, directly or not, or tries to.
    pub(crate) fn files_needed(workspace: &Workspace, document: &Document) -> HashSet<PathBuf> {
        if document.language != Language::Scheme || !document.text().contains("import") {
            return HashSet::new();
        }
        Self::load(workspace, [document.clone()]).sought
    }

    /// The project as it would be with each module's text replaced.
    pub(crate) fn edited(&self, workspace: &Workspace, edit: impl Fn(&Module) -> String) -> Self {
        let documents = self.modules.iter().map(|module| module.document.with_text(edit(module)));
        Self::load(workspace, documents).indexed(None)
    }

    pub(crate) fn main(&self) -> &Module {
        &self.modules[0]
    }

    pub(crate) fn modules(&self) -> &[Module] {
        &self.modules
    }

    /// The modules that `module` imports, each with the place of its path. A later one wins.
    pub(crate) fn imports<'a>(
        &'a self,
        module: &'a Module,
    ) -> impl DoubleEndedIterator<Item = (Span, &'a Module)> {
        module.imports.iter().map(|&(path, id)| (path, &self.modules[id.0]))
    }

    pub(crate) fn meaning<'a>(&self, module: &'a Module, name: &Occurrence) -> Meaning<'a> {
        let text = module.document.slice(name.span);
        match name.target {
            Target::Declared(id) => Meaning::Declared(module.id, id),
            Target::Field => Meaning::Field(text),
            Target::Free => self.imported(module, text).unwrap_or(Meaning::Free(text)),
        }
    }

    /// The name at `offset` of the main document.
    pub(crate) fn name_at(&self, offset: u32) -> Option<(Span, Meaning<'_>)> {
        let name = self.main().index.occurrence_at(offset)?;
        Some((name.span, self.meaning(self.main(), name)))
    }

    /// The places in `module` where a name has this meaning.
    pub(crate) fn occurrences<'a>(
        &self,
        module: &'a Module,
        meaning: Meaning<'_>,
    ) -> impl Iterator<Item = &'a Occurrence> {
        module.index.occurrences.iter().filter(move |name| self.meaning(module, name) == meaning)
    }

    /// Where a meaning is declared: a field may be in several classes, and a free name is nowhere.
    pub(crate) fn declarations(&self, meaning: Meaning<'_>) -> Vec<(&Module, &Declaration)> {
        match meaning {
            Meaning::Declared(module, id) => {
                let module = &self.modules[module.0];
                vec![(module, module.index.declaration(id))]
            }
            Meaning::Field(name) => self
                .fields()
                .filter(|(module, it)| module.document.slice(it.name) == name)
                .collect(),
            Meaning::Free(_) => Vec::new(),
        }
    }

    /// The fields of all classes.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (&Module, &Declaration)> {
        let declarations = self.modules.iter().flat_map(|module| {
            module.index.declarations.iter().map(move |declaration| (module, declaration))
        });
        declarations.filter(|(_, declaration)| declaration.kind == DeclarationKind::Field)
    }

    fn imported(&self, module: &Module, name: &str) -> Option<Meaning<'static>> {
        let mut imports = self.imports(module).rev();
        imports.find_map(|(_, it)| Some(Meaning::Declared(it.id, *it.index.exports.get(name)?)))
    }

    /// Gathers `documents` and what they import, without indexing them.
    fn load(workspace: &Workspace, documents: impl IntoIterator<Item = Document>) -> Self {
        let mut project = Self {
            modules: Vec::new(),
            paths: HashMap::new(),
            sought: HashSet::new(),
            dialect: workspace.dialect(),
        };
        for document in documents {
            project.add(document);
        }
        let mut next = 0;
        while let Some(module) = project.modules.get(next) {
            for (span, path) in import_paths(&module.document, project.dialect) {
                let identity = file_identity(&path);
                let known = project.paths.get(&identity).copied();
                project.sought.insert(identity);
                let id = known.or_else(|| Some(project.add(workspace.load(&path)?)));
                project.modules[next].imports.extend(id.map(|id| (span, id)));
            }
            next += 1;
        }
        project
    }

    fn add(&mut self, document: Document) -> ModuleId {
        let new = ModuleId(self.modules.len());
        let id =
            document.identity.clone().map_or(new, |path| *self.paths.entry(path).or_insert(new));
        if id == new {
            self.modules.push(Module { id, document, index: Index::default(), imports: vec![] });
        }
        id
    }

    /// What a file declares does not depend on its imports, but which forms give way in it does.
    /// So a file whose imports turn out to rebind a keyword is indexed a second time.
    fn indexed(mut self, watched: Option<u32>) -> Self {
        let none = Rebound::default();
        for position in 0..self.modules.len() {
            self.index_module(position, none, watched);
        }
        for position in 0..self.modules.len() {
            let module = &self.modules[position];
            let imported = Rebound::matching(|name| self.imported(module, name).is_some());
            if imported != none {
                self.index_module(position, imported, watched);
            }
        }
        self
    }

    fn index_module(&mut self, position: usize, imported: Rebound, watched: Option<u32>) {
        let module = &mut self.modules[position];
        let reading = read(FileId::default(), module.document.text(), self.dialect);
        let program = reading.parse(Rebound::default(), imported).tree;
        module.index = index(&program, watched.filter(|_| position == 0));
    }

    fn tied_to_main(&self) -> HashSet<ModuleId> {
        let mut neighbours = vec![Vec::new(); self.modules.len()];
        for module in &self.modules {
            for &(_, imported) in &module.imports {
                neighbours[module.id.0].push(imported);
                neighbours[imported.0].push(module.id);
            }
        }
        let (mut tied, mut pending) = (HashSet::new(), vec![self.main().id]);
        while let Some(id) = pending.pop() {
            if tied.insert(id) {
                pending.extend(&neighbours[id.0]);
            }
        }
        tied
    }
}

fn import_paths(document: &Document, dialect: Dialect) -> Vec<(Span, PathBuf)> {
    let importer = document.path.as_deref().unwrap_or(Path::new(""));
    let imports = read(FileId::default(), document.text(), dialect).imports(Rebound::default());
    imports.iter().map(|it| (it.span, import_path(importer, &it.value.value()))).collect()
}
