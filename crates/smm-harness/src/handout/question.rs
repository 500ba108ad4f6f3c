//! A program, with the answers that a handout allows for it.

use std::sync::atomic::Ordering;

use smm_driver::{Language, Options};

use super::{Handout, Latitude, LazyCons, Study, Unfit};
use crate::expectation::{Kinds, Standard};
use crate::{Answer, Difference, Ending, Error, Expectation, Interpreter, Job, Smm};

/// A longer text is asked as it is. The bound is one on the depth of its tree too.
const LONGEST_TEXT: usize = 16 << 10;
/// Enough for the deepest tree, and for the deepest recursion of a model.
const STACK_BYTES: usize = 64 << 20;

fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES, STACK_BYTES, work)
}

/// How much an interpreter must say about an error.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Strictness {
    pub(crate) kinds: bool,
    pub(crate) messages: bool,
}

impl Strictness {
    pub(crate) fn kinds(self) -> Kinds {
        if self.kinds { Kinds::Required } else { Kinds::WhereNamed }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Question {
    pub(crate) program: String,
    pub(crate) study: Study,
    /// What `smm --course` does.
    pub(crate) reference: Answer,
    /// An answer must meet one of these. There is at least one.
    pub(crate) allowed: Vec<Expectation>,
}

impl Question {
    pub(crate) fn allows_any_failure(&self) -> bool {
        self.study.latitude == Latitude::AnyFailure
    }
}

/// Makes questions in one language, asks them and judges the answers.
pub(crate) struct Examiner {
    pub(crate) handout: Box<dyn Handout>,
    /// For smm's own runs.
    options: Options,
}

impl Examiner {
    /// Takes the language and the interrupt flag from `like`.
    pub(crate) fn new(like: &Options, lazy_cons: LazyCons) -> Result<Self, Error> {
        let mut options = Options::default();
        options.language = like.language;
        options.interrupt = like.interrupt.clone();
        options.optimize = false;
        options.imports = false;
        // A model has finished each program before smm gets it, so this is only a safeguard.
        options.limits.steps = Some(1_000_000);
        Ok(Self { handout: super::of(like.language, lazy_cons)?, options })
    }

    pub(crate) fn language(&self) -> Language {
        self.options.language
    }

    pub(crate) fn restate(&self, text: &str) -> Option<Vec<String>> {
        let restate = || self.handout.restate(text).filter(|programs| !programs.is_empty());
        (text.len() <= LONGEST_TEXT).then(|| with_deep_stack(restate))?
    }

    /// What smm makes of a text, with or without `--course`.
    pub(crate) fn smm(&self, text: &str, course: bool) -> Result<Answer, Error> {
        let mut options = self.options.clone();
        options.course = course;
        Smm.run(&Job::new(text, &options))
    }

    /// The question of a restated program.
    pub(crate) fn question(&self, program: &str) -> Result<Result<Question, Unfit>, Error> {
        let study = match with_deep_stack(|| self.handout.study(program)) {
            Ok(study) => study,
            Err(unfit) => return Ok(Err(unfit)),
        };
        let reference = self.smm(program, true)?;
        let mut expected = Expectation::like(&reference);
        if let Ending::Raised { kind, message } = &reference.ending
            && study.latitude != Latitude::AnyFailure
        {
            expected.message = self.handout.stated_message(kind, message).map(String::from);
        }
        let other = match study.latitude {
            Latitude::None | Latitude::AnyFailure => None,
            Latitude::ExactIntegers => Some(Expectation::like(&self.smm(program, false)?)),
            Latitude::OtherError(kind) => Some(Expectation {
                output: Some(format!("Error \"{kind}\"")),
                error: Some(kind.into()),
                message: None,
            }),
        };
        let allowed = [expected].into_iter().chain(other).collect();
        Ok(Ok(Question { program: program.into(), study, reference, allowed }))
    }

    /// The question of one of the handout's own probes.
    pub(crate) fn probe(&self, probe: &str) -> Result<Question, Error> {
        let programs = self.restate(&self.handout.complete(probe)).expect("a probe is well formed");
        Ok(self.question(&programs[0])?.expect("a probe asks only what the handout states"))
    }

    /// Has `other` run a restated program in place of the job's own.
    pub(crate) fn ask(
        &self,
        program: &str,
        other: &dyn Interpreter,
        job: &Job<'_>,
    ) -> Result<Answer, Error> {
        if job.options.interrupt.load(Ordering::SeqCst) {
            return Err(Error::Interrupted);
        }
        let answer = other.run(&Job { program: &self.handout.envelop(program), ..*job })?;
        Ok(self.handout.unwrap(answer))
    }

    /// Empty when the answer is right.
    pub(crate) fn differences(
        &self,
        question: &Question,
        answer: &Answer,
        strictness: Strictness,
    ) -> Vec<Difference> {
        let kinds = if question.allows_any_failure() { Kinds::Ignored } else { strictness.kinds() };
        let standard = Standard { language: self.language(), kinds, whole_message: false };
        let judge = |expected: &Expectation| {
            let mut differences = expected.differences(answer, standard);
            differences.retain(|it| strictness.messages || *it != Difference::Message);
            differences
        };
        question.allowed.iter().map(judge).min_by_key(Vec::len).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;

    fn examiner(language: Language) -> Examiner {
        let mut options = Options::default();
        options.language = language;
        Examiner::new(&options, LazyCons::default()).unwrap()
    }

    /// So a probe that fails while all the rules above its own are kept can have only one cause.
    #[test]
    fn a_probe_relies_on_its_rule_and_on_no_later_one() {
        let mut wrong = Vec::new();
        for examiner in Language::ALL.map(examiner) {
            let rulebook = examiner.handout.rulebook();
            for entry in &rulebook[1..] {
                for probe in entry.checks.concat() {
                    let relies_on = examiner.probe(probe).unwrap().study.relies_on;
                    let last = rulebook.iter().rfind(|it| relies_on.contains(&it.rule));
                    let last = last.map(|it| it.rule.name);
                    if last != Some(entry.rule.name) {
                        wrong.push(format!("{}, not {last:?}: {probe}", entry.rule.name));
                    }
                }
            }
        }
        assert!(wrong.is_empty(), "{wrong:#?}");
    }

    #[test]
    fn most_random_programs_can_be_asked_and_none_depends_on_course() {
        for examiner in Language::ALL.map(examiner) {
            let mut random = Rng::with_seed(1);
            let programs = (0..200).map(|_| examiner.handout.random_program(&mut random));
            let questions: Vec<_> =
                programs.flat_map(|it| examiner.question(&it).unwrap()).collect();
            assert!(questions.len() > 150, "{}: {}", examiner.language(), questions.len());
            for Question { program, reference, .. } in questions {
                let standard = examiner.smm(&program, false).unwrap();
                assert_eq!(
                    Expectation::like(&standard),
                    Expectation::like(&reference),
                    "{program}"
                );
            }
        }
    }
}
