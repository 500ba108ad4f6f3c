//! `smm fmt [PATH...]`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use smm_diagnostics::{DecodeError, Decoded, Diagnostic, SourceMap, printable};
use smm_driver::{Console, Language};
use smm_parser::scheme::Dialect;

use crate::context::Context;
use crate::rewrite::rewrite;
use crate::status::{Failure, Status};
use crate::streams;

#[derive(Args)]
#[command(after_help = "\
Examples:
  smm fmt main.smm lib/
  smm fmt --check .
  smm fmt < messy.smm")]
pub(crate) struct Arguments {
    /// Files to rewrite, folders to search for .smm files, or - for standard input to output
    #[arg(value_name = "PATH", default_value = "-")]
    paths: Vec<PathBuf>,

    /// Change nothing; name the files that are not formatted, and exit with status 1 if there is one
    #[arg(long)]
    check: bool,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let mut worst = Status::Success;
    let mut pending: Vec<_> = arguments.paths.into_iter().rev().collect();
    while let Some(path) = pending.pop() {
        if context.take_interrupt() {
            return Ok(Status::Interrupted);
        }
        let done = if path.is_dir() && !is_stdin(&path) {
            search(&path).map(|found| pending.extend(found.into_iter().rev()))
        } else {
            format_file(&path, arguments.check, context)
        };
        if let Err(failure) = done {
            worst = worst.max(failure.explain(&mut context.terminal));
        }
        context.terminal.count_omitted();
    }
    Ok(worst)
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The Scheme-- files and the folders in `folder`, sorted. Hidden ones and links are passed over.
fn search(folder: &Path) -> Result<Vec<PathBuf>, Failure> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let wanted = |entry: &fs::DirEntry| {
        let is_source = Language::of_path(&entry.path()) == Some(Language::Scheme);
        !entry.file_name().as_encoded_bytes().starts_with(b".")
            && entry.file_type().is_ok_and(|kind| kind.is_dir() || (kind.is_file() && is_source))
    };
    let entries = entries.map_err(|error| cannot("read", folder, error))?;
    let mut found: Vec<_> = entries.into_iter().filter(wanted).map(|entry| entry.path()).collect();
    found.sort();
    Ok(found)
}

fn format_file(path: &Path, check: bool, context: &mut Context) -> Result<(), Failure> {
    if context.options(Some(path)).language != Language::Scheme {
        return Err(cannot("format", path, "only Scheme-- has a formatter"));
    }
    let name = if is_stdin(path) { "<stdin>".into() } else { path.to_string_lossy() };
    let original = read(path, context)?;
    let formatted = format_text(&name, &original, context)?;
    let changed = formatted != original.text;
    let bytes = || original.format.encode(&formatted);
    match (check, is_stdin(path)) {
        (true, _) if changed => {
            context.terminal.write_verdict(&format!("{}\n", printable(&name)))?;
            Err(Failure::Reported(Status::Failed))
        }
        (false, true) => {
            Ok(streams::stdout().write_all(&bytes()).and_then(|()| streams::stdout().flush())?)
        }
        (false, false) if changed => {
            rewrite(path, &bytes()).map_err(|it| cannot("write", path, it))
        }
        _ => Ok(()),
    }
}

fn read(path: &Path, context: &mut Context) -> Result<Decoded, Failure> {
    let decoded = if is_stdin(path) {
        smm_diagnostics::read(streams::stdin())
    } else {
        File::open(path).map_err(DecodeError::from).and_then(smm_diagnostics::read)
    };
    if let Err(DecodeError::TooLarge) = decoded {
        context.terminal.report(&Diagnostic::too_large(), &SourceMap::new());
        return Err(Failure::Reported(Status::Limit));
    }
    decoded.map_err(|error| cannot("read", path, error))
}

fn format_text(name: &str, original: &Decoded, context: &mut Context) -> Result<String, Failure> {
    let mut sources = SourceMap::new();
    let file = sources.add(name, original.text.as_str());
    if let Some(warning) = original.warning(file) {
        context.terminal.report(&warning, &sources);
    }
    let dialect = if context.flags.course { Dialect::Course } else { Dialect::Standard };
    smm_fmt::format(file, sources[file].text(), dialect).map_err(|error| {
        error.diagnostics.iter().for_each(|it| context.terminal.report(it, &sources));
        let is_limit = error.diagnostics.iter().any(|it| it.kind == "LimitExceeded");
        Failure::Reported(if is_limit { Status::Limit } else { Status::Failed })
    })
}

fn cannot(action: &str, path: &Path, reason: impl std::fmt::Display) -> Failure {
    Failure::usage(format!("cannot {action} {}: {reason}", path.display()))
}
