//! Runs cases on an interpreter.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use smm_driver::Language;

use crate::expectation::Standard;
use crate::handout::{Examiner, Question, Strictness};
use crate::interpreter::has_started;
use crate::posing::Posing;
use crate::{
    Answer, Case, Difference, Ending, Error, Interpreter, Job, LazyCons, parallel, render,
};

/// How to run cases. Their limits are their own, in [`Case::options`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Runner {
    /// How many run at once; by default, one for each processor.
    pub jobs: NonZeroUsize,
    /// Whether a process must write a case's `message` somewhere. smm is always held to it.
    pub check_messages: bool,
    /// Whether a process must name the kind of each error. Otherwise it must only name no other.
    pub check_kinds: bool,
    /// Whether to treat the interpreter as a student's: to send it programs in its course's
    /// notation, and to allow it what the handout leaves open. Off by default.
    pub follow_handout: bool,
    /// How programs of L1++ spell a lazy cell, where the handout is followed.
    pub lazy_cons: LazyCons,
}

impl Default for Runner {
    fn default() -> Self {
        Self {
            jobs: parallel::processors(),
            check_messages: false,
            check_kinds: false,
            follow_handout: false,
            lazy_cons: LazyCons::default(),
        }
    }
}

/// What became of a case.
#[non_exhaustive]
pub struct CaseResult<'c> {
    /// The case.
    pub case: &'c Case,
    /// Whether it passed.
    pub verdict: Verdict,
    /// How long it took.
    pub time: Duration,
}

/// Whether a case passed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// It did what was expected.
    Passed,
    /// The interpreter cannot run it, for this reason.
    Skipped(&'static str),
    /// It gave this answer, which is wrong in these ways.
    Failed(Answer, Vec<Difference>),
}

impl Runner {
    /// Runs the cases in parallel. `finished` sees each result as it comes, and all are returned
    /// in the order of the cases.
    pub fn run<'c>(
        &self,
        cases: &'c [Case],
        interpreter: &dyn Interpreter,
        mut finished: impl FnMut(&CaseResult<'c>),
    ) -> Result<Vec<CaseResult<'c>>, Error> {
        let work = |index: usize| {
            let (case, started) = (&cases[index], Instant::now());
            let verdict = self.judge(case, &self.pose(case)?, interpreter)?;
            Ok(CaseResult { case, verdict, time: started.elapsed() })
        };
        let mut results = Vec::with_capacity(cases.len());
        parallel::for_each(cases.len(), self.jobs, work, |index, result| {
            finished(&result);
            results.push((index, result));
            true
        })?;
        results.sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    /// Tries the simplest program of each language among the cases, since a command that cannot
    /// run any program would pass every case that expects an error.
    ///
    /// An interpreter that gets it right only in its plainest spelling, such as one of Orange that
    /// reads only Racket notation, is no student's solution. For one this stops following the handout.
    pub fn try_simplest(
        &mut self,
        cases: &[Case],
        interpreter: &dyn Interpreter,
    ) -> Result<(), Error> {
        for language in Language::ALL {
            let cases: Vec<_> = cases.iter().filter(|it| it.options.language == language).collect();
            let Some(case) = cases.iter().max_by_key(|it| it.options.limits.time) else { continue };
            let plainest = if language == Language::L1 { "42;;" } else { "42" };
            let (examiner, job) = (self.examiner(case)?, Job::new(plainest, &case.options));
            let simplest = examiner.handout.simplest();
            let answer = examiner.ask(simplest, interpreter, &job)?;
            // A result may be spelled in any way that the cases expect.
            let judge_output =
                cases.iter().all(|it| it.expected.output.is_some() && it.expected.error.is_none());
            let works = |answer: &Answer| {
                answer.succeeded() && (judge_output || answer.output.contains("42"))
            };
            if works(&answer) {
                continue;
            }
            if language != Language::Scheme
                && !answer.was_stopped()
                && works(&interpreter.run(&job)?)
            {
                self.follow_handout = false;
                continue;
            }
            return Err(Error::Broken {
                program: simplest,
                said: render::answer(&answer).join("\n"),
            });
        }
        Ok(())
    }

    fn examiner(&self, case: &Case) -> Result<Examiner, Error> {
        Examiner::new(&case.options, self.lazy_cons)
    }

    fn strictness(&self) -> Strictness {
        Strictness { kinds: self.check_kinds, messages: self.check_messages }
    }

    pub(crate) fn pose(&self, case: &Case) -> Result<Posing, Error> {
        if !self.follow_handout {
            return Ok(Posing::as_written(case));
        }
        Posing::new(case, &self.examiner(case)?, self.check_messages)
    }

    pub(crate) fn judge(
        &self,
        case: &Case,
        posing: &Posing,
        interpreter: &dyn Interpreter,
    ) -> Result<Verdict, Error> {
        if case.options.interrupt.load(Ordering::SeqCst) {
            return Err(Error::Interrupted);
        }
        if let Some(reason) = interpreter.obstacle(&case.job()) {
            return Ok(Verdict::Skipped(reason));
        }
        let attempt = |fresh| {
            let job = Job { fresh, ..case.job() };
            match posing {
                Posing::Literal(program) | Posing::Optional(program, _) => {
                    self.attempt_literally(case, &Job { program, ..job }, interpreter)
                }
                Posing::Questions(questions) => self.attempt(case, questions, &job, interpreter),
            }
        };
        let (mut answer, mut differences) = attempt(false)?;
        // An earlier program may have left something behind.
        if !differences.is_empty() && interpreter.keeps_running() && !answer.was_stopped() {
            (answer, differences) = attempt(true)?;
        }
        // Many failures that each wrote megabytes must not fill the memory.
        answer.shorten(case.expected.output.as_ref().map_or(0, String::len));
        Ok(match posing {
            _ if differences.is_empty() => Verdict::Passed,
            Posing::Optional(_, reason) => Verdict::Skipped(reason),
            _ => Verdict::Failed(answer, differences),
        })
    }

    fn attempt_literally(
        &self,
        case: &Case,
        job: &Job<'_>,
        interpreter: &dyn Interpreter,
    ) -> Result<(Answer, Vec<Difference>), Error> {
        let result = interpreter.run(job);
        let answer = if self.follow_handout { has_started(result)? } else { result? };
        let standard =
            Standard { kinds: self.strictness().kinds(), ..Standard::exact(case.options.language) };
        let mut differences = case.expected.differences(&answer, standard);
        if matches!(answer.ending, Ending::Exited { .. }) && !self.check_messages {
            differences.retain(|difference| *difference != Difference::Message);
        }
        Ok((answer, differences))
    }

    /// Asks the questions in turn, up to the first wrong answer, and joins the answers.
    fn attempt(
        &self,
        case: &Case,
        questions: &[Question],
        job: &Job<'_>,
        interpreter: &dyn Interpreter,
    ) -> Result<(Answer, Vec<Difference>), Error> {
        let (examiner, mut output) = (self.examiner(case)?, String::new());
        for question in questions {
            let answer = has_started(examiner.ask(&question.program, interpreter, job))?;
            let differences = examiner.differences(question, &answer, self.strictness());
            output += &answer.output;
            if !differences.is_empty() {
                return Ok((Answer::new(output, answer.ending), differences));
            }
        }
        Ok((Answer::new(output, Ending::Returned), Vec::new()))
    }
}

/// How many cases ended in each way. It is displayed as `3 passed, 1 failed`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Those that passed.
    pub passed: usize,
    /// Those that failed.
    pub failed: usize,
    /// Those that were skipped.
    pub skipped: usize,
}

impl Tally {
    /// Counts results.
    pub fn of(results: &[CaseResult<'_>]) -> Self {
        let mut tally = Self::default();
        for result in results {
            match result.verdict {
                Verdict::Passed => tally.passed += 1,
                Verdict::Failed(..) => tally.failed += 1,
                Verdict::Skipped(_) => tally.skipped += 1,
            }
        }
        tally
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed", self.passed, self.failed)?;
        if self.skipped > 0 {
            write!(f, ", {} skipped", self.skipped)?;
        }
        Ok(())
    }
}
