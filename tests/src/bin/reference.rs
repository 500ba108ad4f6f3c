//! A reference interpreter as a student's solution, to try `smm compare` and `smm grade` on. It
//! reads a program on standard input, or many under `--batch`.

use std::process::ExitCode;
use std::{env, io, thread};

use clap::Parser;
use smm_driver::Language;
use smm_tests::reference::Reading;
use smm_tests::solution::{self, Solution};

#[derive(Parser)]
struct Arguments {
    /// What to get wrong; an unknown name lists those that there are
    mistakes: Vec<String>,

    /// The language
    #[arg(long, default_value = "scheme")]
    lang: Language,

    /// How to use the handout's freedoms
    #[arg(long)]
    reading: Option<Reading>,
}

fn main() -> io::Result<ExitCode> {
    let Arguments { mistakes, lang, reading } = Arguments::parse();
    let Ok(solution) = Solution::new(lang, &mistakes, reading) else {
        eprintln!("the mistakes are {}", solution::mistakes(lang).join(", "));
        return Ok(ExitCode::from(2));
    };
    if env::var_os("SMM_BATCH").is_none() {
        let said = print_answer(&solution, &io::read_to_string(io::stdin())?);
        return Ok(said
            .inspect(|it| eprintln!("{it}"))
            .map_or(ExitCode::SUCCESS, |_| ExitCode::FAILURE));
    }
    let mut program = String::new();
    for line in io::stdin().lines() {
        match line?.as_str() {
            "#run" => match print_answer(&solution, &std::mem::take(&mut program)) {
                None => println!("#ok"),
                Some(said) => println!("#error {said}"),
            },
            line => program.extend([line, "\n"]),
        }
    }
    Ok(ExitCode::SUCCESS)
}

/// Gives the error, if there is one.
fn print_answer(solution: &Solution, program: &str) -> Option<String> {
    loop {
        match solution.answer(program) {
            Ok((output, said)) => {
                output.lines().for_each(|line| println!("{line}"));
                return said;
            }
            // An interpreter without fuel would still be working.
            Err(_) => thread::park(),
        }
    }
}
