//! Turns many disagreements into a few findings, one for each rule.

use super::shrink::shrink;
use super::{BASICS, Conclusion, Contest, Course, Disagreement, Finding, Progress, Rule};
use crate::Error;

/// What shrinking may spend on the other interpreter, in quick runs: for one finding, and in all.
const RUNS_FOR_ONE: usize = 120;
const RUNS_FOR_ALL: usize = 300;

/// A run that times out takes about as long as this many quick ones.
const TIMEOUT_COST: usize = 40;

pub(super) struct Inquiry<'a> {
    contest: &'a Contest<'a>,
    conclusion: Conclusion,
    spent: usize,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(contest: &'a Contest<'a>, conclusion: Conclusion) -> Self {
        Self { contest, conclusion, spent: 0 }
    }

    /// Short programs go first: they are quick to shrink, and seldom hold two mistakes.
    pub(super) fn conclude<C: Course>(
        mut self,
        mut disagreements: Vec<Disagreement>,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Conclusion, Error> {
        disagreements.sort_by_key(|it| match (it.actual.ran_out(), it.trial.sharing.len()) {
            (false, _) => (0, it.trial.program.len()),
            (true, rules @ 1..) => (1, rules),
            (true, 0) => (2, it.trial.program.len()),
        });
        let total = disagreements.len();
        for (done, disagreement) in disagreements.into_iter().enumerate() {
            progress(Progress { shrinking: true, done, total });
            self.examine::<C>(disagreement)?;
        }
        self.conclusion.disagreements = total - self.conclusion.unrepeatable;
        Ok(self.conclusion)
    }

    fn examine<C: Course>(&mut self, first: Disagreement) -> Result<(), Error> {
        let probes_sharing = first.actual.ran_out() && !first.trial.sharing.is_empty();
        let suspects = |it: &Disagreement| match probes_sharing {
            true => Ok(it.trial.sharing.to_vec()),
            false => C::suspects(it, &self.contest.reference),
        };
        let exhausted = self.spent >= RUNS_FOR_ALL && !self.conclusion.findings.is_empty();
        if (exhausted && !probes_sharing) || self.is_explained(&suspects(&first)?) {
            return Ok(());
        }
        // Asked again with nothing beside it, in case the machine was busy or two runs collided.
        let Some(mut repeated) = self.contest.disagreement(first.trial, first.expected)? else {
            self.conclusion.unrepeatable += 1;
            return Ok(());
        };
        // A probe of sharing is as small as it can be already.
        if !probes_sharing {
            self.spent += shrink_in_place::<C>(self.contest, &mut repeated)?;
        }
        let mut suspects = suspects(&repeated)?;
        if suspects.is_empty() {
            suspects.push(BASICS);
        }
        if !self.is_explained(&suspects) {
            let (Disagreement { trial, expected, actual }, rule) = (repeated, suspects[0]);
            self.conclusion.findings.push(Finding {
                rule,
                program: trial.program,
                expected,
                actual,
            });
        }
        Ok(())
    }

    fn is_explained(&self, suspects: &[Rule]) -> bool {
        self.conclusion.findings.iter().any(|finding| suspects.contains(&finding.rule))
    }
}

/// Gives the cost. The right answer may turn from an error into a value, but never into another
/// error, which would be another story.
fn shrink_in_place<C: Course>(
    contest: &Contest<'_>,
    best: &mut Disagreement,
) -> Result<usize, Error> {
    let mut cost = 1;
    let Some(tree) = C::parse(&best.trial.program) else { return Ok(cost) };
    shrink(tree, |program| {
        if cost >= RUNS_FOR_ONE {
            return Ok(false);
        }
        let Some(expected) = contest.reference.fair_answer(program)? else { return Ok(false) };
        if expected.kind().is_some() && expected.kind() != best.expected.kind() {
            return Ok(false);
        }
        cost += 1;
        let Some(smaller) = contest.disagreement(program.to_owned().into(), expected)? else {
            return Ok(false);
        };
        cost += if smaller.timed_out() { TIMEOUT_COST } else { 0 };
        *best = smaller;
        Ok(true)
    })?;
    Ok(cost)
}
