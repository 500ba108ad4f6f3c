//! The folder that the marks and the pages go to.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::{Gradebook, Mark, csv, pages};
use crate::Error;

/// Holds the students' pages, so that none of them can be named like the index.
pub(super) const STUDENTS: &str = "students";
const GRADEBOOK: &str = "marks.json";

pub(super) struct OutputFolder(PathBuf);

impl OutputFolder {
    pub(super) fn create(path: &Path) -> Result<Self, Error> {
        let made = fs::create_dir_all(path.join(STUDENTS));
        made.map(|()| Self(path.into())).map_err(|cause| Error::Write { path: path.into(), cause })
    }

    pub(super) fn earlier_gradebook(&self) -> Result<Option<Gradebook>, Error> {
        let path = self.0.join(GRADEBOOK);
        match fs::read(&path).and_then(|bytes| Ok(serde_json::from_slice(&bytes)?)) {
            Ok(book) => Ok(Some(book)),
            Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(None),
            Err(cause) => Err(Error::Folder { path, cause }),
        }
    }

    pub(super) fn write_page(&self, mark: &Mark, page: &str) -> Result<(), Error> {
        replace(self.0.join(STUDENTS).join(&mark.page), page)
    }

    /// The gradebook goes first: from it, `resume` can write the others again.
    pub(super) fn save(&self, book: &Gradebook) -> Result<(), Error> {
        replace(
            self.0.join(GRADEBOOK),
            &(serde_json::to_string(book).map_err(io::Error::from)? + "\n"),
        )?;
        replace(self.0.join("marks.csv"), &csv::marks(book))?;
        replace(self.0.join("index.html"), &pages::index(book))
    }
}

/// Writes beside the file and renames, so that an interruption never leaves half of one.
fn replace(path: PathBuf, text: &str) -> Result<(), Error> {
    let draft = path.with_added_extension("part");
    let written = fs::write(&draft, text).and_then(|()| fs::rename(&draft, &path));
    written.map_err(|cause| Error::Write { path, cause })
}
