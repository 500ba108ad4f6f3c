//! Runs cases on an interpreter.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::{Answer, Case, Difference, Ending, Error, Interpreter, parallel};

/// How to run cases. Their limits are their own, in [`Case::options`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Runner {
    /// How many run at once; by default, one for each processor.
    pub jobs: NonZeroUsize,
    /// Whether a process must write a case's `message` somewhere. smm is always held to it.
    pub check_messages: bool,
}

impl Default for Runner {
    fn default() -> Self {
        Self { jobs: parallel::processors(), check_messages: false }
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
            let verdict = self.judge(case, interpreter)?;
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

    fn judge(&self, case: &Case, interpreter: &dyn Interpreter) -> Result<Verdict, Error> {
        if case.options.interrupt.load(Ordering::SeqCst) {
            return Err(Error::Interrupted);
        }
        if let Some(reason) = interpreter.obstacle(&case.job()) {
            return Ok(Verdict::Skipped(reason));
        }
        let mut answer = interpreter.run(&case.job())?;
        let mut differences = case.expected.differences(&answer, case.options.language);
        if matches!(answer.ending, Ending::Exited { .. }) && !self.check_messages {
            differences.retain(|difference| *difference != Difference::Message);
        }
        if differences.is_empty() {
            return Ok(Verdict::Passed);
        }
        // Many failures that each wrote megabytes must not fill the memory.
        answer.shorten(case.expected.output.as_ref().map_or(0, String::len));
        Ok(Verdict::Failed(answer, differences))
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
