//! `smm grade SUBMISSIONS --against COMMAND --out DIR`.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use smm_diagnostics::Severity;
use smm_harness::{Case, Gradebook, Grading, Mark, Weight};

use super::cases;
use super::harness::{self, Judging, Programs};
use crate::context::Context;
use crate::status::{Failure, Status};

#[derive(Args)]
#[command(after_help = "\
Submissions and their builds run with your own rights: they can read, change and send whatever you
can. Mark untrusted code in a container or under an account made for it.

Of the flags under Running, --lang and --timeout apply. The exit status is 0 if every submission
has full marks, and 1 otherwise.

Examples:
  smm grade class/ --against 'python3 lisp.py' --out marks/
  smm grade class/ --build 'javac *.java' --against 'java Main' --batch --out marks/
  smm grade class/ --against ./lisp --cases hw.toml --weight 'lazy-*=3' --out marks/")]
pub(crate) struct Arguments {
    /// A folder with one subfolder for each student
    submissions: PathBuf,

    /// A shell command, run inside each subfolder; it gets the program on standard input, or as the file {}
    #[arg(long, value_name = "COMMAND")]
    against: String,

    /// The folder for marks.csv, index.html and the students' pages
    #[arg(long, value_name = "DIR")]
    out: PathBuf,

    /// A shell command that builds a submission, run once inside each subfolder
    #[arg(long, value_name = "COMMAND")]
    build: Option<String>,

    /// How long a build may take [default: 300]
    #[arg(long, value_name = "SECONDS", requires = "build", value_parser = crate::flags::seconds)]
    build_timeout: Option<Duration>,

    /// Also mark by these case files, or folders of them; may be repeated
    #[arg(long, value_name = "PATH")]
    cases: Vec<PathBuf>,

    /// What a rule is worth in place of 1 point, such as lazy-val=3 or 'shared-*=2'; may be repeated
    #[arg(long, value_name = "RULE=POINTS", value_delimiter = ',')]
    weight: Vec<Weight>,

    /// Keep the marks that an earlier run left in DIR, and mark only the rest
    #[arg(long)]
    resume: bool,

    /// How many submissions are marked at once [default: one for each processor]
    #[arg(short, long, value_name = "N", value_parser = harness::jobs)]
    jobs: Option<NonZeroUsize>,

    #[command(flatten)]
    programs: Programs,

    #[command(flatten)]
    judging: Judging,
}

pub(crate) fn run(arguments: Arguments, context: &mut Context) -> Result<Status, Failure> {
    let grading = grading(&arguments, context)?;
    let book = mark(&grading, &arguments, context)?;
    for note in &book.notes {
        context.terminal.say(Severity::Note, "Grade", note);
    }
    let [marks, index] = ["marks.csv", "index.html"].map(|name| arguments.out.join(name));
    let (marks, index) = (marks.display(), index.display());
    context.terminal.write_verdict(&format!("{}See {marks} and {index}.\n", book.report()))?;
    Ok(if book.marks.iter().all(Mark::is_full) { Status::Success } else { Status::Failed })
}

fn grading(arguments: &Arguments, context: &mut Context) -> Result<Grading, Failure> {
    let mut grading = Grading::new(arguments.judging.command(&arguments.against)?);
    grading.build = arguments.build.clone();
    grading.build_timeout = arguments.build_timeout.unwrap_or(grading.build_timeout);
    grading.comparison = arguments.programs.comparison(&arguments.judging, arguments.jobs, context);
    grading.cases = load_cases(&arguments.cases, context)?;
    grading.weights = arguments.weight.clone();
    grading.resume = arguments.resume;
    let mut languages = grading.cases.iter().map(|case| case.options.language);
    if let Some(first) = languages.next().filter(|_| context.flags.lang.is_none())
        && languages.all(|language| language == first)
    {
        grading.comparison.language = first;
    }
    Ok(grading)
}

/// A file that cannot be read would change every mark, so it stops the run.
fn load_cases(paths: &[PathBuf], context: &mut Context) -> Result<Vec<Case>, Failure> {
    match cases::load(paths, context)? {
        (_, mishaps) if !mishaps.is_empty() => Err(Failure::Reported(Status::Usage)),
        (cases, _) if cases.is_empty() && !paths.is_empty() => Err(cases::none_found()),
        (cases, _) => Ok(cases),
    }
}

fn mark(
    grading: &Grading,
    arguments: &Arguments,
    context: &mut Context,
) -> Result<Gradebook, Failure> {
    let (bar, mut finished) = (harness::progress_bar(context).with_message("marking"), 0);
    let marked = grading.run(&arguments.submissions, &arguments.out, |book| {
        finished = book.marks.len();
        bar.set_length((finished + book.pending.len()) as u64);
        bar.set_position(finished as u64);
    });
    drop(bar);
    marked.map_err(|error| {
        let failure = harness::failure(error, context);
        if finished > 0 && matches!(failure, Failure::Reported(Status::Interrupted)) {
            let out = arguments.out.display();
            let note =
                format!("{out} holds the marks so far ({finished}); --resume goes on from there");
            context.terminal.say(Severity::Note, "Grade", &note);
        }
        failure
    })
}
