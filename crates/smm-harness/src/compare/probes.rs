//! Judges each rule by its own probes, in the order of the rulebook.
//!
//! A wrong answer breaks a rule only if the probe relies on no rule in doubt. So one mistake is not
//! charged twice, and it hides another only where no probe can tell them apart.

use super::Standing;
use super::exam::{Probe, Section};
use super::sitting::{Candidate, MOST_STOPPED, Outcome, Sitting};
use crate::handout::Rules;
use crate::{Error, parallel};

/// The outcome of each probe that has been run.
type Outcomes = Vec<Option<Outcome>>;

impl Sitting<'_> {
    pub(super) fn judge_probes(&mut self, candidate: &Candidate<'_>) -> Result<(), Error> {
        let mut outcomes = self.run_ahead(candidate)?;
        let mut sections = candidate.exam.sections[1..].iter();
        sections.try_for_each(|section| self.judge_rule(section, &mut outcomes, candidate))
    }

    /// Runs in parallel the probes that should be quick whatever the mistakes. The others, and
    /// those left over when too many hang, are run when their rule is judged.
    fn run_ahead(&mut self, candidate: &Candidate<'_>) -> Result<Outcomes, Error> {
        let probes = &candidate.exam.probes;
        let quick: Vec<usize> = (1..probes.len())
            .filter(|&index| !probes[index].question.study.needs_sharing)
            .collect();
        let work = |number: usize| {
            let Probe { question, strictness } = &probes[quick[number]];
            candidate.answer(question, *strictness)
        };
        let (mut outcomes, mut stopped) = (vec![None; probes.len()], 0);
        parallel::for_each(quick.len(), candidate.exam.settings.jobs, work, |number, outcome| {
            self.count(&outcome);
            stopped += usize::from(outcome.was_stopped());
            outcomes[quick[number]] = Some(outcome);
            stopped < MOST_STOPPED
        })?;
        Ok(outcomes)
    }

    fn judge_rule(
        &mut self,
        section: &Section,
        outcomes: &mut Outcomes,
        candidate: &Candidate<'_>,
    ) -> Result<(), Error> {
        let probes = &candidate.exam.probes;
        let mut shortest_first = section.checks.concat();
        shortest_first.sort_by_key(|&index| probes[index].question.program.len());
        let mut passed = Vec::new();
        for index in shortest_first {
            let Probe { question, strictness } = &probes[index];
            let excuses = self.excuses(question);
            if !excuses.is_disjoint(&self.hanging) {
                continue;
            }
            let mut outcome = match outcomes[index].take() {
                Some(outcome) => outcome,
                None => candidate.answer(question, *strictness).inspect(|it| self.count(it))?,
            };
            if excuses.is_empty() && matches!(outcome, Outcome::Wrong(_)) {
                outcome = candidate.answer_afresh(question, *strictness)?;
                if let Outcome::Wrong(answer) = outcome {
                    self.convict(section.rule, question, answer);
                    return Ok(());
                }
                self.retract();
            }
            match outcome {
                Outcome::Right => passed.push(index),
                Outcome::Plausible { .. } if excuses.is_empty() => passed.push(index),
                _ if outcome.was_stopped() => self.hanging.extend(excuses),
                _ => {}
            }
        }
        let open =
            section.checks.iter().filter(|check| !check.iter().any(|it| passed.contains(it)));
        let needs: Rules =
            open.flatten().flat_map(|&it| self.excuses(&probes[it].question)).collect();
        let standing = if needs.is_empty() { Standing::Kept } else { Standing::Undecided };
        self.decide(section.rule, standing, needs);
        Ok(())
    }
}
