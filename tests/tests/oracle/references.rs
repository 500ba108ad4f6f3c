//! The reference interpreters pass the cases, so they can be trusted as judges.

use std::path::Path;
use std::time::Duration;

use smm_driver::{Options, Source};
use smm_harness::{Answer, CaseFile, Ending, Error, Interpreter, Job, Runner, case_files};
use smm_tests::reference::{self, OutOfFuel, Run};

/// A reference interpreter as the harness sees one. Running out of fuel stands for a timeout.
pub(crate) struct InProcess<F>(pub(crate) F);

impl<F: Fn(&Job<'_>) -> Result<Run, OutOfFuel> + Sync> Interpreter for InProcess<F> {
    fn run(&self, job: &Job<'_>) -> Result<Answer, Error> {
        let Ok(Run { output, error }) = self.0(job) else {
            return Ok(Answer::new("", Ending::TimedOut(Duration::ZERO)));
        };
        let ending = error.map_or(Ending::Returned, |failure| Ending::Raised {
            kind: failure.kind.into(),
            message: failure.message.unwrap_or_default(),
        });
        Ok(Answer::new(output, ending))
    }
}

/// The only flags that the reference interpreters have.
pub(crate) fn dialect_flags(flags: &[String], options: &mut Options) -> Result<(), String> {
    for flag in flags {
        match flag.as_str() {
            "--course" => options.course = true,
            "--strategy" => {}
            other => options.strategy = other.parse().map_err(|_| format!("no flag {other}"))?,
        }
    }
    Ok(())
}

#[track_caller]
fn check(path: &str, course: bool) {
    let mut defaults = Options::default();
    defaults.course = course;
    let files = case_files(&[Path::new(env!("CARGO_MANIFEST_DIR")).join(path)]).unwrap();
    let is_about_limits =
        |file: &Path| file.ends_with("limits.toml") || file.ends_with("space.toml");
    for file in files.iter().filter(|file| !is_about_limits(file)) {
        let file =
            CaseFile::parse(&Source::read(file).unwrap(), &defaults, &dialect_flags).unwrap();
        let interpreter =
            InProcess(|job: &Job<'_>| reference::run(job.program, job.options, job.stdin));
        let results = Runner::default().run(&file.cases, &interpreter, |_| {}).unwrap();
        let failures: String = results.iter().filter_map(|result| result.report(false)).collect();
        assert!(!results.is_empty() && failures.is_empty(), "{failures}");
    }
}

#[test]
fn they_pass_every_case_but_those_about_limits() {
    check("cases", false);
}

#[test]
fn the_course_cases_hold_under_course() {
    check("cases/scheme.toml", true);
    check("cases/scheme-corners.toml", true);
}
