//! `smm test PATH...`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use smm_harness::{
    Case, CaseResult, Error, Mishap, Runner, ShellCommand, Smm, Tally, junit_with_mishaps,
};

use super::cases;
use super::harness::{self, Destination, Judging};
use crate::context::Context;
use crate::status::{Failure, Status};

/// The subject of a mishap that is about no one file.
const WHOLE_RUN: &str = "smm test";

#[derive(Args)]
#[command(after_help = "\
The flags under Running hold for each case, unless its own flags say otherwise.
A case has 10 seconds by default.

Examples:
  smm test cases/
  smm test cases/lazy.toml --filter sharing --no-opt
  smm test cases/ --against 'java -jar lisp.jar' --junit results.xml")]
pub(crate) struct Arguments {
    /// Case files, folders of them, or - for standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Run only the cases whose name holds this text; may be repeated
    #[arg(short, long, value_name = "TEXT")]
    filter: Vec<String>,

    /// Test this shell command instead; it gets the program on standard input, or as the file {}
    #[arg(long, value_name = "COMMAND")]
    against: Option<String>,

    /// Send the command each case as it is written, and allow it nothing that a handout leaves open
    #[arg(long, requires = "against")]
    exact: bool,

    /// Write the results as JUnit XML to this file, or with - in place of the usual output
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// How many cases run at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = harness::jobs)]
    jobs: Option<NonZeroUsize>,

    #[command(flatten)]
    judging: Judging,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let mut mishaps = Vec::new();
    let selected = select(&arguments, &mut mishaps, context);
    let junit_file = arguments.junit.as_deref().filter(|path| path.as_os_str() != "-");
    let destination = junit_file.map(open_junit).transpose()?;
    let cases;
    let outcome = match selected {
        Ok(selected) => {
            cases = selected;
            run_cases(&cases, &arguments, context)
        }
        Err(failure) => Err(failure),
    };
    mishaps.extend(outcome.as_ref().err().and_then(mishap));
    let xml = || junit_with_mishaps(outcome.as_deref().unwrap_or_default(), &mishaps);
    let prints_xml = arguments.junit.is_some() && destination.is_none();
    if let Some(mut destination) = destination {
        destination.write(&xml())?;
    } else if prints_xml {
        context.terminal.write_verdict(&xml())?;
    }
    let results = outcome?;
    if !prints_xml {
        context.terminal.write_verdict(&summary(&results, context))?;
    }
    Ok(match Tally::of(&results).failed {
        _ if !mishaps.is_empty() => Status::Usage,
        0 => Status::Success,
        _ => Status::Failed,
    })
}

fn mishap(failure: &Failure) -> Option<Mishap> {
    match failure {
        Failure::Reported(Status::Interrupted) => Some(Mishap::new(WHOLE_RUN, "interrupted")),
        // The files that are to blame have theirs already.
        Failure::Reported(_) => None,
        _ => Some(Mishap::new(WHOLE_RUN, failure.to_string())),
    }
}

/// Taking `--junit` for a switch must not cost the user a case file.
fn open_junit(path: &Path) -> Result<Destination, Failure> {
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
        let path = path.display();
        return Err(Failure::usage(format!(
            "--junit needs a file for XML, not the case file {path}"
        )));
    }
    let mut destination = Destination::open(path)?;
    // Even a run that is killed must not leave an earlier report standing.
    if destination.is_plain() {
        destination
            .write(&junit_with_mishaps(&[], &[Mishap::new(WHOLE_RUN, "the run did not finish")]))?;
    }
    Ok(destination)
}

/// The cases to run. Adds a mishap for each file that cannot be read.
fn select(
    arguments: &Arguments,
    mishaps: &mut Vec<Mishap>,
    context: &mut Context,
) -> Result<Vec<Case>, Failure> {
    let mut cases;
    (cases, *mishaps) = cases::load(&arguments.paths, context)?;
    let found = cases.len();
    if !arguments.filter.is_empty() {
        cases.retain(|case| arguments.filter.iter().any(|text| case.name.contains(text)));
    }
    match (cases.len(), found) {
        (1.., _) => Ok(cases),
        _ if !mishaps.is_empty() => Err(Failure::Reported(Status::Usage)),
        (_, 0) => Err(cases::none_found()),
        _ => Err(Failure::usage(format!("--filter matches no case's name, of {found} in all"))),
    }
}

fn run_cases<'c>(
    cases: &'c [Case],
    arguments: &Arguments,
    context: &mut Context,
) -> Result<Vec<CaseResult<'c>>, Failure> {
    let command =
        arguments.against.as_deref().map(|line| arguments.judging.command(line)).transpose()?;
    run_on(command.as_ref(), cases, arguments, context)
        .map_err(|error| harness::failure(error, context))
}

/// Without a command, on smm itself.
fn run_on<'c>(
    command: Option<&ShellCommand>,
    cases: &'c [Case],
    arguments: &Arguments,
    context: &Context,
) -> Result<Vec<CaseResult<'c>>, Error> {
    let mut runner = Runner::default();
    runner.jobs = arguments.jobs.unwrap_or(runner.jobs);
    let bar = harness::progress_bar(context).with_message("testing");
    bar.set_length(cases.len() as u64);
    let Some(command) = command else { return runner.run(cases, &Smm, |_| bar.inc(1)) };
    runner.check_kinds = arguments.judging.kinds;
    runner.check_messages = arguments.judging.messages;
    runner.lazy_cons = arguments.judging.lazy_cons;
    runner.follow_handout = !arguments.exact;
    runner.try_simplest(cases, command)?;
    runner.run(cases, command, |_| bar.inc(1))
}

fn summary(results: &[CaseResult<'_>], context: &Context) -> String {
    let color = context.terminal.colors_output();
    let reports = results.iter().filter_map(|result| Some(result.report(color)? + "\n"));
    reports.chain([format!("{}\n", Tally::of(results))]).collect()
}
