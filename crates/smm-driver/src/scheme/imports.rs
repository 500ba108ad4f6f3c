//! Finds, reads and lowers the files that a program imports, each once.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use smm_core::with_stack;
use smm_diagnostics::{Diagnostic, FileId, Span};
use smm_resolver::scheme::Exports;
use smm_resolver::{Purpose, Scope, Unit, Workspace};

use super::Scheme;
use crate::Source;

pub(super) struct Imports {
    allowed: bool,
    /// Where each file lies, as the user would write it.
    paths: FxHashMap<FileId, PathBuf>,
    /// The state of each file, by its canonical path.
    files: FxHashMap<PathBuf, State>,
    /// The imports that are being carried out, outermost first.
    under_way: Vec<Span>,
}

enum State {
    Loading(FileId),
    Loaded(Exports),
    /// Its errors have been reported.
    Failed,
}

impl Imports {
    pub(super) fn new(allowed: bool) -> Self {
        Self {
            allowed,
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
        if let Some(identity) = self.paths.get(&file).and_then(|path| path.canonicalize().ok()) {
            self.files.insert(identity, State::Loading(file));
        }
    }

    fn resolve(&self, written: &str, importer: FileId) -> PathBuf {
        let folder = self.paths.get(&importer).and_then(|path| path.parent());
        folder.unwrap_or(Path::new("")).join(written).components().collect()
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

/// Reads a regular file. A pipe or a device is refused, because reading it might never end.
fn read(path: &Path) -> Result<Source, String> {
    match path.metadata() {
        Ok(metadata) if !metadata.is_file() && !metadata.is_dir() => {
            Err(format!("cannot read {}: it is not a regular file", path.display()))
        }
        _ => Source::read(path).map_err(|error| error.to_string()),
    }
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
        let identity = path.canonicalize().unwrap_or_else(|_| path.clone());
        match self.imports.files.get(&identity) {
            Some(State::Loaded(exports)) => return Ok(Some(exports.clone())),
            Some(State::Failed) => return Ok(None),
            Some(&State::Loading(file)) => {
                return Err(self.imports.cycle(file, span, workspace).into());
            }
            None => {}
        }
        let source = read(&path).map_err(|message| unreadable(message, written, &path, span))?;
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
