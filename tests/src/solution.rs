//! The reference interpreters as students' solutions, right or wrong.

use std::time::Duration;

use clap::ValueEnum;
use smm_driver::Language;
use smm_harness::{Answer, Ending, Error, Interpreter, Job};

use crate::reference::{OutOfFuel, Reading, Run, l1, orange, scheme};

/// A solution to one course's assignment.
#[derive(Clone, Debug)]
pub struct Solution {
    mistakes: Mistakes,
    reading: Option<Reading>,
}

#[derive(Clone, Debug)]
enum Mistakes {
    Scheme(Vec<scheme::Mistake>),
    Orange(Vec<orange::Mistake>),
    L1(Vec<l1::Mistake>),
}

/// The names of the mistakes that can be planted in a solution of this language.
pub fn mistakes(language: Language) -> Vec<String> {
    fn names<M: ValueEnum>() -> Vec<String> {
        let values = M::value_variants().iter().filter_map(M::to_possible_value);
        values.map(|value| value.get_name().into()).collect()
    }
    match language {
        Language::Orange => names::<orange::Mistake>(),
        Language::L1 => names::<l1::Mistake>(),
        _ => names::<scheme::Mistake>(),
    }
}

impl Solution {
    /// Fails for a name that is not one of [`mistakes`].
    pub fn new(
        language: Language,
        mistakes: &[impl AsRef<str>],
        reading: Option<Reading>,
    ) -> Result<Self, String> {
        fn parse<M: ValueEnum>(names: &[impl AsRef<str>]) -> Result<Vec<M>, String> {
            names.iter().map(|name| M::from_str(name.as_ref(), false)).collect()
        }
        let mistakes = match language {
            Language::Orange => Mistakes::Orange(parse(mistakes)?),
            Language::L1 => Mistakes::L1(parse(mistakes)?),
            _ => Mistakes::Scheme(parse(mistakes)?),
        };
        Ok(Self { mistakes, reading })
    }

    /// What its process would write to standard output, and to standard error if it fails.
    pub fn answer(&self, program: &str) -> Result<(String, Option<String>), OutOfFuel> {
        let (reading, course) = (self.reading, self.reading != Some(Reading::Wide));
        let Run { output, error } = match &self.mistakes {
            Mistakes::Scheme(mistakes) => {
                let settings =
                    scheme::Settings { course: true, mistakes, reading, ..Default::default() };
                scheme::run(program, settings)?
            }
            Mistakes::Orange(_) if !suits_derived_read(program) => {
                return Ok((String::new(), Some("Prelude.read: no parse".into())));
            }
            Mistakes::Orange(mistakes) => {
                let run = orange::run(program, orange::Settings { course, mistakes, reading })?;
                return Ok((run.output, None));
            }
            Mistakes::L1(mistakes) => l1::run(program, l1::Settings { course, mistakes, reading })?,
        };
        let said = error.map(|it| format!("{}: {}", it.kind, it.message.unwrap_or_default()));
        Ok(match (&self.mistakes, reading) {
            (Mistakes::L1(_), Some(Reading::Narrow)) => (
                format!(
                    "L1++ interpreter 2025, group 42\n\n# {output}{}\n# ",
                    said.unwrap_or_default()
                ),
                None,
            ),
            (Mistakes::L1(_), Some(Reading::Wide)) => (
                output.lines().map(|line| format!("=> {line}\n")).collect(),
                said.or(Some("EOF".into())),
            ),
            _ => (output, said),
        })
    }
}

/// Whether it is one expression in plain constructor notation.
fn suits_derived_read(program: &str) -> bool {
    program.trim_start_matches('(').starts_with(char::is_uppercase)
        && !program.trim_end().contains(['$', '\n'])
        && !program.contains("--")
}

/// Running out of fuel stands for a timeout.
impl Interpreter for Solution {
    fn run(&self, job: &Job<'_>) -> Result<Answer, Error> {
        Ok(match self.answer(job.program) {
            Ok((output, said)) => {
                let status = said.is_some().into();
                Answer::new(output, Ending::Exited { status, stderr: said.unwrap_or_default() })
            }
            Err(OutOfFuel) => Answer::new("", Ending::TimedOut(Duration::ZERO)),
        })
    }
}
