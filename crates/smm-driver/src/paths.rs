//! Which file an import names.

use std::path::{Path, PathBuf};

/// The file that `(import "written")` names in the file at `importer`.
///
/// It is sought beside the importer. If it is not there and the importer is a symbolic link, it
/// is sought beside the real file.
pub fn import_path(importer: &Path, written: &str) -> PathBuf {
    let beside = |file: &Path| -> PathBuf {
        file.parent().unwrap_or(Path::new("")).join(written).components().collect()
    };
    let near = beside(importer);
    if !importer.is_symlink() {
        return near;
    }
    // A link may well have the name of a file that the real script imports.
    let real = file_identity(importer);
    if near.exists() && file_identity(&near) != real { near } else { beside(&real) }
}

/// One path for all the ways to a file, even to one that has not been saved yet.
pub fn file_identity(path: &Path) -> PathBuf {
    let unsaved = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(unsaved).unwrap_or_else(|| path.to_owned())
}
