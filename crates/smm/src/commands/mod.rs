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

#[derive(Subcommand)]
pub(crate) enum Command {
    Run(run::Arguments),
    Eval(eval::Arguments),
    Repl(repl::Arguments),
    Check(check::Arguments),
    Trace(trace::Arguments),
    Test(test::Arguments),
    Compare(compare::Arguments),
    Grade(grade::Arguments),
    Dump(dump::Arguments),
    Fmt(fmt::Arguments),
    Lsp(lsp::Arguments),
    Convert(convert::Arguments),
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
