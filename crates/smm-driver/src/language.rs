//! The languages, and the one place that chooses between their modules.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use smm_diagnostics::FileId;
use smm_resolver::Workspace;

use crate::frontend::Frontend;
use crate::options::choose;
use crate::{Entry, Options, UnknownName, scheme};

/// What a source is written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Scheme--, in files that end in `.smm`.
    #[default]
    Scheme,
    /// L1++, in files that end in `.l0`.
    L1,
    /// Orange, in files that end in `.orange`.
    Orange,
}

impl Language {
    /// Every language.
    pub const ALL: [Self; 3] = [Self::Scheme, Self::L1, Self::Orange];

    /// The language that a file's ending names, in any letter case.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "smm" => Some(Self::Scheme),
            "l0" => Some(Self::L1),
            "orange" => Some(Self::Orange),
            _ => None,
        }
    }

    /// Whether `text` can be run or refused as it is. If not, a REPL should ask for more lines.
    pub fn is_complete(self, text: &str) -> bool {
        !smm_parser::scheme::is_incomplete(text)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Scheme => "scheme",
            Self::L1 => "l1",
            Self::Orange => "orange",
        })
    }
}

impl FromStr for Language {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        choose(&Self::ALL, name)
    }
}

/// The special forms, built-ins and prelude functions that programs have under these options.
pub fn library(options: &Options) -> Vec<Entry> {
    smm_resolver::scheme::entries(options.course)
}

pub(crate) fn frontend(options: &Options, observed: bool) -> Box<dyn Frontend> {
    Box::new(scheme::Scheme::new(options, observed))
}

pub(crate) fn dump_tokens(file: FileId, _options: &Options, workspace: &mut Workspace) -> String {
    scheme::dump_tokens(file, workspace)
}

pub(crate) fn dump_ast(file: FileId, options: &Options, workspace: &mut Workspace) -> String {
    scheme::dump_ast(file, options, workspace)
}
