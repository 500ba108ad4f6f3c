//! The programs of a comparison.

use fastrand::Rng;
use smm_driver::Options;

use super::sitting::Sitting;
use super::{Comparison, Conclusion, Progress};
use crate::handout::{Entry, Examiner, Question, Strictness};
use crate::{Error, Interpreter, Rule};

/// A [`Comparison`] that is ready to run. Every interpreter gets the same programs.
pub struct Exam {
    pub(super) settings: Comparison,
    pub(super) examiner: Examiner,
    /// The first is the simplest program.
    pub(super) probes: Vec<Probe>,
    /// In the order of the rulebook.
    pub(super) sections: Vec<Section>,
}

pub(super) struct Probe {
    pub(super) question: Question,
    pub(super) strictness: Strictness,
}

/// A rule and its checks.
pub(super) struct Section {
    pub(super) rule: Rule,
    /// Each check's probes, as indexes into the exam's.
    pub(super) checks: Vec<Vec<usize>>,
}

impl Exam {
    pub(super) fn new(settings: Comparison) -> Result<Self, Error> {
        let examiner = Examiner::new(&options(&settings), settings.lazy_cons)?;
        let (rulebook, messages) = (examiner.handout.rulebook(), examiner.handout.messages());
        let mut exam = Self { settings, examiner, probes: Vec::new(), sections: Vec::new() };
        let strictness = exam.strictness();
        for entry in rulebook {
            exam.add(entry, strictness)?;
        }
        if let Some(entry) = messages.filter(|_| exam.settings.check_messages) {
            exam.add(entry, Strictness { messages: true, ..strictness })?;
        }
        Ok(exam)
    }

    fn add(&mut self, entry: &Entry, strictness: Strictness) -> Result<(), Error> {
        let mut checks = Vec::new();
        for check in entry.checks {
            let first = self.probes.len();
            for probe in *check {
                self.probes.push(Probe { question: self.examiner.probe(probe)?, strictness });
            }
            checks.push((first..self.probes.len()).collect());
        }
        self.sections.push(Section { rule: entry.rule, checks });
        Ok(())
    }

    /// The rules that it judges, each after those that it builds on.
    pub fn rules(&self) -> impl Iterator<Item = Rule> {
        self.sections.iter().map(|section| section.rule)
    }

    /// Compares `other` with smm, and tells `progress` how that is going.
    pub fn run(
        &self,
        other: &dyn Interpreter,
        mut progress: impl FnMut(Progress),
    ) -> Result<Conclusion, Error> {
        Sitting::conclude(self, other, &mut progress)
    }

    pub(super) fn options(&self) -> Options {
        options(&self.settings)
    }

    /// Messages are a rule of their own, so that a wrong one breaks no other.
    pub(super) fn strictness(&self) -> Strictness {
        Strictness { kinds: self.settings.check_kinds, messages: false }
    }

    /// The question of a generated or shrunk program, if it is fair and quick for any interpreter.
    pub(super) fn quick_question(&self, program: &str) -> Result<Option<Question>, Error> {
        Ok(self.examiner.question(program)?.ok().filter(|question| !question.study.needs_sharing))
    }

    /// Each program has a generator of its own, so that threads do not change what is generated.
    pub(super) fn random_question(&self, number: usize) -> Result<Question, Error> {
        let mut random = Rng::with_seed(Rng::with_seed(self.settings.seed).u64(..) ^ number as u64);
        loop {
            let program = self.examiner.handout.random_program(&mut random);
            if let Some(question) = self.quick_question(&program)? {
                return Ok(question);
            }
        }
    }
}

fn options(settings: &Comparison) -> Options {
    let mut options = Options::default();
    options.language = settings.language;
    options.course = true;
    options.interrupt = settings.interrupt.clone();
    options
}
