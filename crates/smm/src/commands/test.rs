//! `smm test PATH...`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use smm_driver::{Console, Options};
use smm_harness::{Case, CaseFile, CaseResult, Interpreter, Runner, ShellCommand, Smm, Tally};

use super::harness::{self, Destination};
use crate::context::Context;
use crate::flags::RunFlags;
use crate::status::{Failure, Status};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// Run case files, on smm or on another interpreter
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

    /// Also require the command to write each case's error message
    #[arg(long, requires = "against")]
    messages: bool,

    /// Write the results as JUnit XML to this file, or with - in place of the usual output
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,

    /// How many cases run at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = harness::jobs)]
    jobs: Option<NonZeroUsize>,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let (cases, loading) = select(&arguments, context)?;
    let junit_file = arguments.junit.as_deref().filter(|path| path.as_os_str() != "-");
    let destination = junit_file.map(open_junit).transpose()?;
    let results = run_cases(&cases, &arguments, context)?;
    let text = match destination {
        None if arguments.junit.is_some() => smm_harness::junit(&results),
        None => summary(&results, context),
        Some(destination) => {
            destination.write(&smm_harness::junit(&results))?;
            summary(&results, context)
        }
    };
    context.terminal.write(&text)?;
    Ok(loading.max(if Tally::of(&results).failed > 0 { Status::Failed } else { Status::Success }))
}

/// Taking `--junit` for a switch must not cost the user a case file.
fn open_junit(path: &Path) -> Result<Destination, Failure> {
    if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
        let path = path.display();
        return Err(Failure::usage(format!(
            "--junit needs a file for XML, not the case file {path}"
        )));
    }
    Destination::open(path)
}

/// The cases to run, and whether every file could be read. One bad file does not stop the others.
fn select(arguments: &Arguments, context: &mut Context) -> Result<(Vec<Case>, Status), Failure> {
    let files = smm_harness::case_files(&arguments.paths);
    let (mut cases, mut status) = (Vec::new(), Status::Success);
    for file in files.map_err(|error| harness::failure(error, context))? {
        match load(&file, context) {
            Ok(file) => cases.extend(file.cases),
            Err(failure) => status = failure.explain(&mut context.terminal),
        }
    }
    let found = cases.len();
    if !arguments.filter.is_empty() {
        cases.retain(|case| arguments.filter.iter().any(|text| case.name.contains(text)));
    }
    match (cases.len(), found) {
        (1.., _) => Ok((cases, status)),
        _ if status != Status::Success => Err(Failure::Reported(status)),
        (_, 0) => {
            Err(Failure::usage("no cases were found: a case file is TOML with [[case]] tables"))
        }
        _ => Err(Failure::usage(format!("--filter matches no case's name, of {found} in all"))),
    }
}

fn load(file: &Path, context: &mut Context) -> Result<CaseFile, Failure> {
    let mut defaults = context.options(None);
    defaults.limits.time.get_or_insert(DEFAULT_TIMEOUT);
    let flag_parser = |words: &[String], options: &mut Options| {
        RunFlags::parse(words).map(|flags| flags.apply(options))
    };
    CaseFile::parse(&context.open(file)?.source, &defaults, &flag_parser).map_err(|malformed| {
        context.terminal.report(&malformed.diagnostic, &malformed.sources);
        Failure::Reported(Status::Usage)
    })
}

fn run_cases<'c>(
    cases: &'c [Case],
    arguments: &Arguments,
    context: &mut Context,
) -> Result<Vec<CaseResult<'c>>, Failure> {
    let mut runner = Runner::default();
    runner.jobs = arguments.jobs.unwrap_or(runner.jobs);
    runner.check_messages = arguments.messages;
    let command = arguments.against.as_deref().map(ShellCommand::new);
    let interpreter = command.as_ref().map_or(&Smm as &dyn Interpreter, |command| command);
    let bar = harness::progress_bar(context).with_message("testing");
    bar.set_length(cases.len() as u64);
    let results = runner.run(cases, interpreter, move |_| bar.inc(1));
    results.map_err(|error| harness::failure(error, context))
}

fn summary(results: &[CaseResult<'_>], context: &Context) -> String {
    let color = context.terminal.colors_output();
    let reports = results.iter().filter_map(|result| Some(result.report(color)? + "\n"));
    reports.chain([format!("{}\n", Tally::of(results))]).collect()
}
