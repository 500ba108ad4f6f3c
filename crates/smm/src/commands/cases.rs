//! Loads case files, for `smm test` and `smm grade`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use smm_diagnostics::{Format, Renderer};
use smm_driver::{Console, Options};
use smm_harness::{Case, CaseFile, Mishap};

use super::harness;
use crate::context::Context;
use crate::flags::RunFlags;
use crate::status::Failure;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// The cases, and a mishap for each file that gave none. One bad file does not stop the others.
pub(super) fn load(
    paths: &[PathBuf],
    context: &mut Context,
) -> Result<(Vec<Case>, Vec<Mishap>), Failure> {
    let (mut cases, mut mishaps) = (Vec::new(), Vec::new());
    for file in smm_harness::case_files(paths).map_err(|error| harness::failure(error, context))? {
        match load_file(&file, context) {
            Ok(file) => cases.extend(file.cases),
            Err(message) => mishaps.push(Mishap::new(file.to_string_lossy(), message)),
        }
    }
    Ok((cases, mishaps))
}

pub(super) fn none_found() -> Failure {
    Failure::usage("no cases were found: a case file is TOML with [[case]] tables")
}

/// Tells the user what is wrong, and gives the same as plain text.
fn load_file(file: &Path, context: &mut Context) -> Result<CaseFile, String> {
    let mut defaults = context.options(None);
    defaults.limits.time.get_or_insert(DEFAULT_TIMEOUT);
    let flag_parser = |words: &[String], options: &mut Options| {
        RunFlags::parse(words).map(|flags| flags.apply(options))
    };
    let job = context.open(file).map_err(|error| {
        let message = error.to_string();
        Failure::from(error).explain(&mut context.terminal);
        message
    })?;
    CaseFile::parse(&job.source, &defaults, &flag_parser).map_err(|malformed| {
        context.terminal.report(&malformed.diagnostic, &malformed.sources);
        Renderer::new(Format::Human)
            .with_color(false)
            .render(&malformed.sources, &malformed.diagnostic)
    })
}
