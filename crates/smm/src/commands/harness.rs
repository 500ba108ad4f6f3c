//! What `smm test` and `smm compare` share.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};
use smm_diagnostics::Severity;

use crate::context::Context;
use crate::status::{Failure, Status};

pub(super) fn jobs(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number above 0, such as 4")
}

/// A bar on standard error, which shows only on a terminal and clears itself when dropped.
pub(super) fn progress_bar(context: &Context) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg:9} [{bar:40}] {pos}/{len}");
    match style {
        Ok(style) if !context.terminal.is_json() => {
            ProgressBar::no_length().with_style(style.progress_chars("=> "))
        }
        _ => ProgressBar::hidden(),
    }
}

pub(super) fn failure(error: smm_harness::Error, context: &mut Context) -> Failure {
    if context.take_interrupt() {
        context.terminal.say(Severity::Error, "Interrupted", "interrupted");
        return Failure::Reported(Status::Interrupted);
    }
    Failure::usage(error.to_string())
}

/// A file for results. It is opened before the work, so that a bad path costs no waiting, and
/// keeps what it held until there is something to put in its place.
pub(super) struct Destination {
    file: File,
    path: PathBuf,
}

impl Destination {
    pub(super) fn open(path: &Path) -> Result<Self, Failure> {
        let file = OpenOptions::new().write(true).create(true).truncate(false).open(path);
        Ok(Self { file: file.map_err(|error| unwritable(path, &error))?, path: path.into() })
    }

    pub(super) fn write(mut self, text: &str) -> Result<(), Failure> {
        let is_plain = self.file.metadata().is_ok_and(|metadata| metadata.is_file());
        let emptied = if is_plain { self.file.set_len(0) } else { Ok(()) };
        let written = emptied.and_then(|()| self.file.write_all(text.as_bytes()));
        written.map_err(|error| unwritable(&self.path, &error))
    }
}

fn unwritable(path: &Path, error: &io::Error) -> Failure {
    Failure::usage(format!("cannot write {}: {error}", path.display()))
}
