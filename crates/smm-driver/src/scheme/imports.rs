//! Finds, reads and lowers the files that a program imports, each once.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smm_core::with_stack;
use smm_diagnostics::{Diagnostic, FileId, Span};
use smm_parser::scheme::{self as syntax, Rebound};
use smm_resolver::scheme::Exports;
use smm_resolver::{Purpose, Scope, Unit, Workspace};

use super::Scheme;
use crate::{Options, Source, file_identity, import_path};

pub(super) struct Imports {
    allowed: bool,
    unsaved: BTreeMap<PathBuf, Arc<str>>,
    /// Where each file lies, as the user would write it.
    paths: FxHashMap<FileId, PathBuf>,
    files: FxHashMap<Identity, State>,
    /// The imports that are being carried out, outermost first.
    under_way: Vec<Span>,
}

/// What makes two imports one. A link counts as the real file, unless other files lie beside it for
/// its own imports. Otherwise what those mean would depend on which way the file was reached first.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Identity {
    file: PathBuf,
    imports_beside_link: Vec<PathBuf>,
}

enum State {
    Loading(FileId),
    Loaded(Exports),
    /// Its errors have been reported.
    Failed,
}

impl Imports {
    pub(super) fn new(options: &Options) -> Self {
        Self {
            allowed: options.imports,
            unsaved: options.unsaved.clone(),
            paths: FxHashMap::default(),
            files: FxHashMap::default(),
            under_way: Vec::new(),
        }
    }

    pub(super) fn locate(&mut self, file: FileId, path: &Path) {
        self.paths.insert(file, path.to_owned());
    }

    /// Prepares for a new top-level source. Files that failed are forgotten, so that they are read
    /// again; for `:load`, all files are.
    pub(super) fn start(&mut self, file: FileId, scope: Scope) {
        self.files.retain(|_, state| scope != Scope::Loaded && matches!(state, State::Loaded(_)));
        if let Some(identity) = self.paths.get(&file).map(|path| self.identity(path)) {
            self.files.insert(identity, State::Loading(file));
        }
    }

    pub(super) fn is_at(&self, file: FileId, path: &Path) -> bool {
        self.paths.get(&file).is_some_and(|known| known == path)
    }

    /// Whether any file has been imported.
    pub(super) fn is_used(&self) -> bool {
        self.files.values().any(|state| matches!(state, State::Loaded(_)))
    }

    fn resolve(&self, written: &str, importer: FileId) -> PathBuf {
        import_path(self.paths.get(&importer).map_or(Path::new(""), PathBuf::as_path), written)
    }

    fn identity(&self, path: &Path) -> Identity {
        let file = file_identity(path);
        let mut imports_beside_link = Vec::new();
        if let Some(Ok(source)) = path.is_symlink().then(|| self.read(path)) {
            let reading = syntax::read(FileId::default(), source.contents(), Default::default());
            for import in reading.imports(Rebound::default()) {
                let [near, far] =
                    [path, &file].map(|it| file_identity(&import_path(it, &import.value.value())));
                imports_beside_link.extend((near != far).then_some(near));
            }
        }
        Identity { file, imports_beside_link }
    }

    /// Reading a pipe or a device might never end.
    fn read(&self, path: &Path) -> Result<Source, String> {
        if let Some(text) = self.unsaved.get(&file_identity(path)) {
            return Ok(Source::text(path.display().to_string(), &**text));
        }
        match path.metadata() {
            Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => {
                Err(format!("cannot read {}: it is not a regular file", path.display()))
            }
            _ => Source::read(path).map_err(|error| error.to_string()),
        }
    }

    /// The error of an import at `span` of a file that is still being loaded.
    fn cycle(&self, target: FileId, span: Span, workspace: &Workspace) -> Diagnostic {
        let start = self.under_way.iter().position(|import| import.file == target);
        let earlier = &self.under_way[start.unwrap_or(self.under_way.len())..];
        let files = earlier.iter().map(|import| import.file).chain([span.file, target]);
        let names: Vec<_> = files.map(|file| workspace.sources[file].name()).collect();
        let error = import_error(format!("import cycle: {}", names.join(" → ")))
            .with_primary(span, "this file is still being loaded")
            .with_help("move what these files share into one that imports none of them");
        earlier
            .iter()
            .fold(error, |error, &import| error.with_secondary(import, "through this import"))
    }
}

fn import_error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("ImportError", message)
}

fn unreadable(message: String, written: &str, path: &Path, span: Span) -> Diagnostic {
    let error = import_error(message).with_primary(span, "imported here");
    if path.exists() {
        error
    } else if path.with_added_extension("smm").is_file() {
        error.with_help(format!("did you mean \"{written}.smm\"?"))
    } else {
        error.with_help("a path is relative to the file that imports it")
    }
}

impl Scheme {
    /// Imports the file named at `span`, and returns its declarations. On failure it reports the
    /// cause and returns `None`.
    pub(super) fn import(
        &mut self,
        written: &str,
        span: Span,
        unit: &mut Unit,
        workspace: &mut Workspace,
    ) -> Option<Exports> {
        self.try_import(written, span, unit, workspace).unwrap_or_else(|error| {
            workspace.diagnostics.push(*error);
            None
        })
    }

    fn try_import(
        &mut self,
        written: &str,
        span: Span,
        unit: &mut Unit,
        workspace: &mut Workspace,
    ) -> Result<Option<Exports>, Box<Diagnostic>> {
        if !self.imports.allowed {
            return Err(import_error("imports are turned off")
                .with_primary(span, "not read")
                .into());
        }
        let path = self.imports.resolve(written, span.file);
        let identity = self.imports.identity(&path);
        match self.imports.files.get(&identity) {
            Some(State::Loaded(exports)) => return Ok(Some(exports.clone())),
            Some(State::Failed) => return Ok(None),
            Some(&State::Loading(file)) => {
                return Err(self.imports.cycle(file, span, workspace).into());
            }
            None => {}
        }
        let source = self
            .imports
            .read(&path)
            .map_err(|message| unreadable(message, written, &path, span))?;
        let file = source.add_to(workspace);
        self.imports.locate(file, &path);
        self.imports.files.insert(identity.clone(), State::Loading(file));

        self.imports.under_way.push(span);
        let purpose = Purpose { scope: Scope::Imported, ..Purpose::default() };
        let exports = (!source.is_too_large())
            .then(|| with_stack(|| self.lower_file(file, purpose, unit, workspace)))
            .flatten();
        self.imports.under_way.pop();
        self.imports.files.insert(identity, exports.clone().map_or(State::Failed, State::Loaded));
        Ok(exports)
    }
}
