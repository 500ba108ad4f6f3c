//! The languages and their names.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::choice::{UnknownName, choose};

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

    /// Whether `text` is a whole entry, valid or not. If it is unfinished, a REPL should ask for
    /// more lines.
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
