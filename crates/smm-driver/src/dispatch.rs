//! The one place that chooses between the modules of the languages.

use smm_diagnostics::FileId;
use smm_resolver::{Entry, Workspace};

use crate::frontend::Frontend;
use crate::language::Language;
use crate::mode::Mode;
use crate::options::Options;
use crate::{l1, orange, scheme};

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
