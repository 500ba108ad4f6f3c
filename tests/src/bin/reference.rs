//! The course's Scheme-- on the reference interpreter, as a command to try `smm compare` on. It
//! reads a program on standard input.

use std::process::ExitCode;
use std::{io, thread};

use clap::Parser;
use smm_tests::reference::scheme::{self, Mistake, Settings};
use smm_tests::reference::{OutOfFuel, Run};

#[derive(Parser)]
struct Arguments {
    /// What to get wrong
    mistake: Option<Mistake>,
}

fn main() -> io::Result<ExitCode> {
    let settings =
        Settings { course: true, mistake: Arguments::parse().mistake, ..Settings::default() };
    match scheme::run(&io::read_to_string(io::stdin())?, settings) {
        Ok(Run { output, error: None }) => print!("{output}"),
        Ok(Run { error: Some(failure), .. }) => {
            eprintln!("{}: {}", failure.kind, failure.message.unwrap_or_default());
            return Ok(ExitCode::FAILURE);
        }
        // An interpreter without fuel would still be working.
        Err(OutOfFuel) => loop {
            thread::park();
        },
    }
    Ok(ExitCode::SUCCESS)
}
