//! The text of a program, and where it came from.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use smm_diagnostics::{
    DecodeError, Decoded, Diagnostic, FileId, MAX_SOURCE_BYTES, Span, printable,
};
use smm_resolver::Workspace;

use crate::error::LIMIT_EXCEEDED;

/// The text of a program. A clone is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    path: Option<PathBuf>,
    contents: Arc<Contents>,
}

#[derive(Debug)]
enum Contents {
    Given(String),
    Decoded(Decoded),
    TooLarge,
}

/// A source that could not be read. It is displayed as one line that names the cause.
#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", printable(.name))]
pub struct ReadError {
    name: String,
    cause: DecodeError,
}

impl Source {
    /// Text that is in no file. Reports call it `name`, and its imports are relative to the
    /// working directory.
    pub fn text(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let fits = text.len() <= MAX_SOURCE_BYTES;
        Self::new(name.into(), if fits { Contents::Given(text) } else { Contents::TooLarge })
    }

    /// Reads and decodes a file. One that is too large fails only when it is used, with
    /// [`Error::Limit`](crate::Error::Limit).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let path = path.as_ref();
        let name = path.display().to_string();
        match File::open(path) {
            Ok(file) => Ok(Self::from_reader(name, file)?.at(path)),
            Err(error) => Err(ReadError { name, cause: error.into() }),
        }
    }

    /// Like [`Source::read`], from a stream.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Self, ReadError> {
        let name = name.into();
        match smm_diagnostics::read(reader) {
            Ok(decoded) => Ok(Self::new(name, Contents::Decoded(decoded))),
            Err(DecodeError::TooLarge) => Ok(Self::new(name, Contents::TooLarge)),
            Err(cause) => Err(ReadError { name, cause }),
        }
    }

    /// Marks the text as the contents of the file at `path`. Its imports are relative to that file.
    #[must_use]
    pub fn at(self, path: impl Into<PathBuf>) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    /// The name that reports use for it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its text; empty if it is too large.
    pub fn contents(&self) -> &str {
        match &*self.contents {
            Contents::Given(text) | Contents::Decoded(Decoded { text, .. }) => text,
            Contents::TooLarge => "",
        }
    }

    fn new(name: String, contents: Contents) -> Self {
        Self { name, path: None, contents: Arc::new(contents) }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn is_too_large(&self) -> bool {
        matches!(*self.contents, Contents::TooLarge)
    }

    /// Adds the text to a workspace, together with any problem found while reading it.
    pub(crate) fn add_to(&self, workspace: &mut Workspace) -> FileId {
        let file = workspace.sources.add(&self.name, self.contents());
        workspace.diagnostics.extend(match &*self.contents {
            Contents::Given(_) => None,
            Contents::Decoded(decoded) => decoded.warning(file),
            Contents::TooLarge => Some(
                Diagnostic::error(LIMIT_EXCEEDED, DecodeError::TooLarge.to_string())
                    .with_primary(Span::new(file, 0..0), "this file was not read"),
            ),
        });
        file
    }
}
