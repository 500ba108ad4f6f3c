//! The languages, and the one place that chooses between their modules.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use smm_diagnostics::FileId;
use smm_resolver::Workspace;

use crate::engine::Mode;
use crate::frontend::Frontend;
use crate::options::choose;
use crate::{Entry, Options, UnknownName, l1, orange, scheme};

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
        !match self {
            Self::Scheme => smm_parser::scheme::is_incomplete(text),
            Self::L1 => smm_parser::l1::is_incomplete(text),
            Self::Orange => smm_parser::orange::is_incomplete(text),
        }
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
    match options.language {
        Language::Scheme => smm_resolver::scheme::entries(options.course),
        Language::L1 => l1::entries(),
        Language::Orange => orange::entries(),
    }
}

pub(crate) fn frontend(options: &Options, mode: Mode) -> Box<dyn Frontend> {
    match options.language {
        Language::Scheme => Box::new(scheme::Scheme::new(options, mode)),
        Language::L1 => Box::new(l1::L1::new(options)),
        Language::Orange => Box::new(orange::Orange::new(options)),
    }
}

pub(crate) fn dump_tokens(file: FileId, options: &Options, workspace: &mut Workspace) -> String {
    match options.language {
        Language::Scheme => scheme::dump_tokens(file, workspace),
        Language::L1 => smm_parser::l1::dump_tokens(&workspace.sources[file]),
        Language::Orange => smm_parser::orange::dump_tokens(&workspace.sources[file]),
    }
}

pub(crate) fn dump_ast(file: FileId, options: &Options, workspace: &mut Workspace) -> String {
    match options.language {
        Language::Scheme => scheme::dump_ast(file, options, workspace),
        Language::L1 => l1::dump_ast(file, workspace),
        Language::Orange => orange::dump_ast(file, options, workspace),
    }
}
