//! The subcommands, one a file.

mod cases;
mod check;
mod compare;
mod completions;
mod convert;
mod dump;
mod eval;
mod fmt;
mod grade;
mod harness;
mod lsp;
mod repl;
mod run;
mod test;
mod trace;

use std::ffi::OsString;

use clap::Subcommand;

use crate::context::Context;
use crate::status::{Failure, Status};

// Only the chosen subcommand's flags are built, which shortens every start.
#[derive(Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    /// Run a file
    Run(run::Arguments),
    /// Run the text of a program
    Eval(eval::Arguments),
    /// Start an interactive session
    Repl(repl::Arguments),
    /// Report errors and warnings, and run nothing
    Check(check::Arguments),
    /// Run a file, and show what was suspended, evaluated, reused and never needed
    Trace(trace::Arguments),
    /// Run case files, on smm or on another interpreter
    Test(test::Arguments),
    /// Judge another interpreter by each rule of its course, against smm --course
    Compare(compare::Arguments),
    /// Mark a folder of students' interpreters
    Grade(grade::Arguments),
    /// Show what a phase of the compiler makes of a file
    Dump(dump::Arguments),
    /// Lay out Scheme-- source in the standard way
    Fmt(fmt::Arguments),
    /// Serve an editor over standard input and output, by the Language Server Protocol
    Lsp(lsp::Arguments),
    /// Print each expression of an Orange file in the other notation
    Convert(convert::Arguments),
    /// Print a script that teaches a shell to complete smm's commands and flags
    Completions(completions::Arguments),
    /// A file and its arguments, as a `#!` line passes them.
    #[command(external_subcommand)]
    Script(Vec<OsString>),
}

impl Default for Command {
    fn default() -> Self {
        Self::Repl(repl::Arguments::default())
    }
}

impl Command {
    pub(crate) fn run(self, context: &mut Context) -> Result<Status, Failure> {
        match self {
            Self::Run(arguments) => run::run(arguments, context),
            Self::Eval(arguments) => eval::run(arguments, context),
            Self::Repl(arguments) => repl::run(arguments, context),
            Self::Check(arguments) => check::run(arguments, context),
            Self::Trace(arguments) => trace::run(arguments, context),
            Self::Test(arguments) => test::run(arguments, context),
            Self::Compare(arguments) => compare::run(arguments, context),
            Self::Grade(arguments) => grade::run(arguments, context),
            Self::Dump(arguments) => dump::run(arguments, context),
            Self::Fmt(arguments) => fmt::run(arguments, context),
            Self::Lsp(arguments) => lsp::run(arguments, context),
            Self::Convert(arguments) => convert::run(arguments, context),
            Self::Completions(arguments) => completions::run(arguments, context),
            Self::Script(words) => run::script(words, context),
        }
    }

    /// Whether it goes on after Ctrl-C.
    pub(crate) fn survives_interrupts(&self) -> bool {
        matches!(self, Self::Repl(_))
    }
}
