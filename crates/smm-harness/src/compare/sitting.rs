//! One interpreter's way through an exam.

use std::time::{Duration, Instant};

use smm_driver::Options;

use super::{Conclusion, Exam, Finding, Judgement, Progress, Standing};
use crate::handout::{PRINTING, Question, Rules, Strictness};
use crate::interpreter::has_started;
use crate::{Answer, Error, Interpreter, Job, Rule};

/// Without a stated timeout, a program gets this many times as long as the simplest one took.
const PATIENCE: u32 = 10;
const SHORTEST_TIMEOUT: Duration = Duration::from_secs(2);
/// For an interpreter that is already running when the clock starts.
const SHORTEST_WARM_TIMEOUT: Duration = Duration::from_secs(1);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(30);

/// A run in parallel ends after this many programs had to be stopped.
pub(super) const MOST_STOPPED: usize = 3;

/// The interpreter that is judged.
pub(super) struct Candidate<'a> {
    pub(super) exam: &'a Exam,
    interpreter: &'a dyn Interpreter,
    options: Options,
}

/// An answer to a question.
#[derive(Clone)]
pub(super) enum Outcome {
    Right,
    /// It failed as it should, but nothing shows that it did so for the right reason.
    Plausible {
        names_no_kind: bool,
    },
    Wrong(Answer),
}

impl Outcome {
    pub(super) fn was_stopped(&self) -> bool {
        matches!(self, Self::Wrong(answer) if answer.was_stopped())
    }
}

impl Candidate<'_> {
    fn ask(&self, question: &Question, fresh: bool) -> Result<Answer, Error> {
        let flags = ["--course".to_owned()];
        let job = Job { flags: &flags, fresh, ..Job::new("", &self.options) };
        self.exam.examiner.ask(&question.program, self.interpreter, &job)
    }

    fn judge(&self, question: &Question, mut answer: Answer, strictness: Strictness) -> Outcome {
        let meets = |it| self.exam.examiner.differences(question, &answer, it).is_empty();
        if !meets(strictness) {
            answer.shorten(question.reference.output.len());
            return Outcome::Wrong(answer);
        }
        let names_no_kind = !meets(Strictness { kinds: true, ..strictness });
        if names_no_kind || question.allows_any_failure() {
            return Outcome::Plausible { names_no_kind };
        }
        Outcome::Right
    }

    pub(super) fn answer(
        &self,
        question: &Question,
        strictness: Strictness,
    ) -> Result<Outcome, Error> {
        Ok(self.judge(question, has_started(self.ask(question, false))?, strictness))
    }

    /// Asks again with nothing beside or before it, in case the machine was busy, two runs collided
    /// or an earlier program left something behind.
    pub(super) fn answer_afresh(
        &self,
        question: &Question,
        strictness: Strictness,
    ) -> Result<Outcome, Error> {
        Ok(self.judge(question, has_started(self.ask(question, true))?, strictness))
    }

    /// Checks that the command works at all, and settles the timeout.
    fn try_simplest(&mut self) -> Result<Outcome, Error> {
        let (question, timeout) = (&self.exam.probes[0].question, self.exam.settings.timeout);
        self.options.limits.time = Some(timeout.unwrap_or(LONGEST_TIMEOUT));
        let mut started = Instant::now();
        let outcome = self.judge(question, self.ask(question, false)?, self.exam.strictness());
        let mut shortest = SHORTEST_TIMEOUT;
        if self.interpreter.keeps_running() && matches!(outcome, Outcome::Right) {
            (started, shortest) = (Instant::now(), SHORTEST_WARM_TIMEOUT);
            has_started(self.ask(question, false))?;
        }
        let fitting = (started.elapsed() * PATIENCE).clamp(shortest, LONGEST_TIMEOUT);
        self.options.limits.time = Some(timeout.unwrap_or(fitting));
        Ok(outcome)
    }
}

/// What is known so far of a candidate.
pub(super) struct Sitting<'a> {
    pub(super) conclusion: Conclusion,
    /// The rules that are broken or undecided. A wrong answer that relies on one proves nothing new.
    pub(super) doubted: Rules,
    /// Those of them that make programs hang. What relies on one is not run.
    pub(super) hanging: Rules,
    pub(super) progress: &'a mut dyn FnMut(Progress),
    total: usize,
}

impl<'a> Sitting<'a> {
    pub(super) fn conclude(
        exam: &Exam,
        interpreter: &dyn Interpreter,
        progress: &'a mut dyn FnMut(Progress),
    ) -> Result<Conclusion, Error> {
        let mut sitting = Self::new(exam, progress);
        let mut candidate = Candidate { exam, interpreter, options: exam.options() };
        let simplest = candidate.try_simplest()?;
        sitting.count(&simplest);
        if let Outcome::Wrong(answer) = simplest {
            sitting.convict(PRINTING, &exam.probes[0].question, answer);
            sitting.conclusion.cut_short = true;
        } else {
            sitting.decide(PRINTING, Standing::Kept, Rules::new());
            sitting.judge_probes(&candidate)?;
            sitting.search(&candidate)?;
        }
        let mut conclusion = sitting.conclusion;
        conclusion.findings.sort_by_key(|finding| exam.rules().position(|it| it == finding.rule));
        Ok(conclusion)
    }

    fn new(exam: &Exam, progress: &'a mut dyn FnMut(Progress)) -> Self {
        let undecided =
            |rule| Judgement { rule, standing: Standing::Undecided, needs: vec![PRINTING] };
        let conclusion = Conclusion {
            language: exam.settings.language,
            seed: exam.settings.seed,
            rules: exam.rules().map(undecided).collect(),
            ..Conclusion::default()
        };
        let total = exam.probes.len().saturating_add(exam.settings.count);
        Self { conclusion, doubted: Rules::new(), hanging: Rules::new(), progress, total }
    }

    /// Counts a program's first answer.
    pub(super) fn count(&mut self, outcome: &Outcome) {
        self.conclusion.programs += 1;
        match outcome {
            Outcome::Wrong(_) => self.conclusion.disagreements += 1,
            Outcome::Plausible { names_no_kind: true } => self.conclusion.unnamed_kinds += 1,
            Outcome::Plausible { .. } | Outcome::Right => {}
        }
        let (done, total) = (self.conclusion.programs, self.total);
        (self.progress)(Progress { shrinking: false, done, total });
    }

    /// Takes back a wrong answer that was right when asked again.
    pub(super) fn retract(&mut self) {
        self.conclusion.disagreements -= 1;
        self.conclusion.unrepeatable += 1;
    }

    /// The doubted rules that could explain a wrong answer to this question.
    pub(super) fn excuses(&self, question: &Question) -> Rules {
        &question.study.relies_on & &self.doubted
    }

    pub(super) fn decide(&mut self, rule: Rule, standing: Standing, needs: Rules) {
        self.doubted.extend((standing != Standing::Kept).then_some(rule));
        if let Some(judgement) = self.conclusion.rules.iter_mut().find(|it| it.rule == rule) {
            *judgement = Judgement { rule, standing, needs: needs.into_iter().collect() };
        }
    }

    pub(super) fn convict(&mut self, rule: Rule, question: &Question, actual: Answer) {
        self.hanging.extend(actual.was_stopped().then_some(rule));
        self.decide(rule, Standing::Broken, Rules::new());
        self.conclusion.findings.push(Finding::new(rule, question, actual));
    }
}
