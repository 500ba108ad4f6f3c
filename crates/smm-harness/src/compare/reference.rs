//! smm's own answers, and which programs are fair to ask of another interpreter.

use smm_driver::Options;

use super::{Comparison, Course};
use crate::{Answer, Error, Interpreter, Job, Smm};

/// Few enough that any correct interpreter is quick, and that recursion stays shallow.
const MOST_STEPS: u64 = 2_000;
const MOST_MEMORY: usize = 64 << 20;

pub(super) struct Reference {
    course: Options,
    standard: Options,
    is_fair_result: fn(&str) -> bool,
}

impl Reference {
    pub(super) fn new<C: Course>(comparison: &Comparison) -> Self {
        let mut standard = comparison.options();
        standard.optimize = false;
        standard.limits.steps = Some(MOST_STEPS);
        standard.limits.memory = MOST_MEMORY;
        let mut course = standard.clone();
        course.course = true;
        Self { course, standard, is_fair_result: C::is_fair_result }
    }

    pub(super) fn run(&self, program: &str) -> Result<Answer, Error> {
        Smm.run(&Job::new(program, &self.course))
    }

    /// `None` for a program that runs long, or whose result the course does not say how to print.
    pub(super) fn fair_answer(&self, program: &str) -> Result<Option<Answer>, Error> {
        let answer = self.run(program)?;
        let endless = answer.ran_out() || answer.kind() == Some("InfiniteLoop");
        Ok((!endless && (self.is_fair_result)(&answer.output)).then_some(answer))
    }

    /// Whether the answer holds without `--course` too. If not, it rests on a habit of the course's
    /// interpreter, such as the width of its integers, and is no ground for an accusation.
    pub(super) fn follows_from_the_rules(
        &self,
        program: &str,
        answer: &Answer,
    ) -> Result<bool, Error> {
        let standard = Smm.run(&Job::new(program, &self.standard))?;
        Ok(standard.output == answer.output && standard.kind() == answer.kind())
    }
}
