//! The submissions in a folder.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::render::safe;

/// In bytes, which leaves room for an ending within every file system's limit.
const LONGEST_PAGE_NAME: usize = 200;

pub(super) struct Roster {
    /// By name.
    pub(super) submissions: Vec<Submission>,
    /// What lies beside them and is no folder, such as an archive that was never unpacked.
    pub(super) strays: Vec<String>,
}

pub(super) struct Submission {
    /// No two are the same.
    pub(super) name: String,
    pub(super) folder: PathBuf,
    /// The file name of its page. No two are the same, even in another letter case.
    pub(super) page: String,
}

impl Roster {
    /// Leaves out `out`, and what is hidden or was made by an archiver.
    pub(super) fn read(folder: &Path, out: &Path) -> Result<Self, Error> {
        let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(|cause| Error::Folder { path: folder.into(), cause })?;
        entries.sort_by_key(fs::DirEntry::file_name);
        let out = out.canonicalize().ok();
        if out.is_some() && out == folder.canonicalize().ok() {
            return Err(Error::Unmarkable("the marks need a folder of their own"));
        }
        let (mut roster, mut names, mut pages) =
            (Self { submissions: Vec::new(), strays: Vec::new() }, HashSet::new(), HashSet::new());
        for entry in entries {
            let (name, folder) = (entry.file_name().to_string_lossy().into_owned(), entry.path());
            let is_out = out.is_some() && folder.canonicalize().ok() == out;
            if is_out || name.starts_with('.') || name == "__MACOSX" {
                continue;
            }
            if !folder.is_dir() {
                roster.strays.push(safe(&name));
                continue;
            }
            let name = distinct(&name, |it| names.insert(it.to_owned()));
            let stem = &name[..name.floor_char_boundary(LONGEST_PAGE_NAME)];
            let page = distinct(stem, |it| pages.insert(it.to_lowercase())) + ".html";
            roster.submissions.push(Submission { name, folder, page });
        }
        if roster.submissions.is_empty() {
            return Err(Error::NoSubmissions(folder.into()));
        }
        Ok(roster)
    }
}

/// `name`, or else the first of `name (2)`, `name (3)` and so on that can be claimed.
fn distinct(name: &str, mut claim: impl FnMut(&str) -> bool) -> String {
    let numbered = (2..).map(|number| format!("{name} ({number})"));
    [name.to_owned()].into_iter().chain(numbered).find(|it| claim(it)).unwrap_or_default()
}
