//! What the editor has open, and the files around it.

use std::collections::{BTreeMap, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use smm_driver::{Language, Options, file_identity};
use smm_parser::scheme::Dialect;

use crate::client::Client;
use crate::document::Document;
use crate::params::Opened;

/// How many directory entries are looked at in the search for files that import one.
const MAX_ENTRIES: usize = 50_000;

pub(crate) struct Workspace {
    options: Options,
    pub(crate) client: Client,
    pub(crate) folders: Vec<PathBuf>,
    /// The open documents, by the text of their URIs.
    pub(crate) open: BTreeMap<String, Document>,
}

impl Workspace {
    pub(crate) fn new(options: Options) -> Self {
        Self { options, client: Client::default(), folders: Vec::new(), open: BTreeMap::new() }
    }

    pub(crate) fn options(&self, language: Language) -> Options {
        let mut options = self.options.clone();
        options.language = language;
        let unsaved = |it: &Document| Some((it.identity.clone()?, it.shared_text()));
        options.unsaved.extend(self.open.values().filter_map(unsaved));
        options
    }

    pub(crate) fn dialect(&self) -> Dialect {
        if self.options.course { Dialect::Course } else { Dialect::Standard }
    }

    pub(crate) fn open(&mut self, item: Opened) {
        let language = Language::of_path(Path::new(item.uri.path().as_str()))
            .or_else(|| item.language_id.parse().ok())
            .unwrap_or(self.options.language);
        self.open.insert(item.uri.to_string(), Document::new(item.uri, language, item.text));
    }

    /// The open document at `uri`, if it is Scheme--.
    pub(crate) fn scheme_document(&self, uri: &Uri) -> Option<&Document> {
        self.open.get(uri.as_str()).filter(|document| document.language == Language::Scheme)
    }

    /// The open document that holds the file at `path`, under whatever name.
    pub(crate) fn open_file(&self, path: &Path) -> Option<&Document> {
        let identity = Some(file_identity(path));
        self.open.values().find(|document| document.identity == identity)
    }

    /// The editor's text of a file if it is open, else the saved one. Its imports are sought from `path`.
    pub(crate) fn load(&self, path: &Path) -> Option<Document> {
        let Some(open) = self.open_file(path) else { return Document::read(path) };
        let mut document = open.clone();
        document.path = Some(path.to_owned());
        Some(document)
    }

    /// The Scheme-- files that are open, beside `near`, or anywhere in the workspace's folders.
    pub(crate) fn scheme_files(&self, near: Option<&Path>) -> Vec<PathBuf> {
        let open = self.open.values().filter(|document| document.language == Language::Scheme);
        let mut files: Vec<_> = open.filter_map(|document| document.path.clone()).collect();
        let beside = near.and_then(Path::parent).map(|folder| (folder.to_owned(), false));
        let roots = self.folders.iter().map(|folder| (folder.clone(), true));
        let mut folders: VecDeque<_> = beside.into_iter().chain(roots).collect();
        let mut budget = MAX_ENTRIES;
        while let Some((folder, descend)) = folders.pop_front() {
            for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(budget) {
                budget -= 1;
                let path = entry.path();
                let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
                if Language::of_path(&path) == Some(Language::Scheme) {
                    files.push(path);
                } else if descend && !hidden && entry.file_type().is_ok_and(|it| it.is_dir()) {
                    folders.push_back((path, true));
                }
            }
        }
        files.sort_unstable();
        files.dedup();
        files
    }
}
