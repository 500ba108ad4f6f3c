//! Looks among random programs for the mistakes that no probe aims at.

use super::Progress;
use super::sitting::{Candidate, MOST_STOPPED, Outcome, Sitting};
use crate::handout::{PRINTING, Question};
use crate::{Answer, Error, parallel};

/// What shrinking may spend on the other interpreter, in quick runs: for one finding, and in all.
const RUNS_FOR_ONE: usize = 150;
const RUNS_FOR_ALL: usize = 450;

/// A run that has to be stopped takes about as long as this many quick ones.
const STOPPED_COST: usize = 40;

impl Sitting<'_> {
    pub(super) fn search(&mut self, candidate: &Candidate<'_>) -> Result<(), Error> {
        let suspects = self.unexplained(candidate)?;
        let (total, mut budget) = (suspects.len(), RUNS_FOR_ALL);
        for (done, question) in suspects.into_iter().enumerate() {
            (self.progress)(Progress { shrinking: true, done, total });
            // Without shrinking there is no telling which of its many rules a program breaks.
            if budget == 0 || !self.excuses(&question).is_empty() {
                continue;
            }
            match candidate.answer_afresh(&question, candidate.exam.strictness())? {
                Outcome::Wrong(answer) => {
                    let (question, answer) =
                        self.shrink(question, answer, &mut budget, candidate)?;
                    // The rules before the last are those that it builds on.
                    let relied_on =
                        candidate.exam.rules().filter(|it| question.study.relies_on.contains(it));
                    self.convict(relied_on.last().unwrap_or(PRINTING), &question, answer);
                }
                _ => self.retract(),
            }
        }
        Ok(())
    }

    /// The random programs with a wrong answer that no rule in doubt explains. Short ones come
    /// first: they are quick to shrink, and seldom hold two mistakes.
    fn unexplained(&mut self, candidate: &Candidate<'_>) -> Result<Vec<Question>, Error> {
        let (exam, hanging) = (candidate.exam, self.hanging.clone());
        let work = |number| {
            let question = exam.random_question(number)?;
            if !question.study.relies_on.is_disjoint(&hanging) {
                return Ok(None);
            }
            Ok(Some((candidate.answer(&question, exam.strictness())?, question)))
        };
        let (mut suspects, mut stopped) = (Vec::new(), 0);
        parallel::for_each(exam.settings.count, exam.settings.jobs, work, |_, answered| {
            let Some((outcome, question)) = answered else { return true };
            self.count(&outcome);
            stopped += usize::from(outcome.was_stopped());
            if matches!(outcome, Outcome::Wrong(_)) && self.excuses(&question).is_empty() {
                suspects.push(question);
            }
            stopped < MOST_STOPPED
        })?;
        self.conclusion.cut_short = stopped >= MOST_STOPPED;
        suspects.sort_by_cached_key(|it| (it.program.len(), it.program.clone()));
        Ok(suspects)
    }

    /// The right answer may turn from an error into a value, but never into another error, which
    /// would be another story.
    fn shrink(
        &self,
        original: Question,
        answer: Answer,
        budget: &mut usize,
        candidate: &Candidate<'_>,
    ) -> Result<(Question, Answer), Error> {
        let (exam, strictness) = (candidate.exam, candidate.exam.strictness());
        let (mut smallest, mut cost) = (None, 1);
        exam.examiner.handout.shrink(&original.program, &mut |program| {
            let affordable = if cost < RUNS_FOR_ONE { exam.quick_question(program)? } else { None };
            let Some(question) = affordable.filter(|it| self.excuses(it).is_empty()) else {
                return Ok(false);
            };
            if question.reference.kind().is_some_and(|it| Some(it) != original.reference.kind()) {
                return Ok(false);
            }
            let outcome = candidate.answer(&question, strictness)?;
            cost += if outcome.was_stopped() { STOPPED_COST } else { 1 };
            let is_wrong = matches!(outcome, Outcome::Wrong(_));
            smallest = is_wrong.then_some(question).or(smallest.take());
            Ok(is_wrong)
        })?;
        *budget = budget.saturating_sub(cost);
        if let Some(question) = smallest
            && let Outcome::Wrong(answer) = candidate.answer_afresh(&question, strictness)?
        {
            return Ok((question, answer));
        }
        Ok((original, answer))
    }
}
