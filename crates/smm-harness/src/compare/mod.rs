//! Looks for programs on which another interpreter disagrees with `smm --course`.
//!
//! The search runs the course's cases and generated programs in parallel. The inquiry then takes
//! the disagreements one at a time, shrinks them and names the rule at stake.

mod finding;
mod inquiry;
mod orange;
mod reference;
mod scheme;
mod shrink;
mod tree;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use fastrand::Rng;
use smm_driver::{Language, Options, Source};

pub use finding::{Conclusion, Finding, Rule};

use crate::{Answer, Case, CaseFile, Error, Expectation, Interpreter, Job, parallel};
use inquiry::Inquiry;
use reference::Reference;
use tree::{Form, Node};

/// Without a stated timeout, a program gets this many times as long as the simplest one took.
const PATIENCE: u32 = 10;
const SHORTEST_TIMEOUT: Duration = Duration::from_secs(2);
const LONGEST_TIMEOUT: Duration = Duration::from_secs(30);

/// More than an interpreter needs that shares nothing and is never lazy.
const MOST_TIMEOUTS: usize = 16;

const BASICS: Rule = Rule::new(
    "printing",
    "The command reads one program, prints its result and nothing else on standard output, and \
     exits with status 0.",
);

/// A search for disagreements.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// Scheme-- or Orange.
    pub language: Language,
    /// The same seed gives the same programs.
    pub seed: u64,
    /// How many programs to generate, besides the course's cases.
    pub count: usize,
    /// How long the other interpreter may take over one program. `None` allows ten times as long as
    /// it takes over the simplest, from 2 to 30 seconds.
    pub timeout: Option<Duration>,
    /// How many programs run at once; by default, one for each processor.
    pub jobs: NonZeroUsize,
    /// Set it to stop the comparison.
    pub interrupt: Arc<AtomicBool>,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            language: Language::Scheme,
            seed: 1,
            count: 300,
            timeout: None,
            jobs: parallel::processors(),
            interrupt: Arc::default(),
        }
    }
}

/// How far a comparison has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// `false` while programs are run, and `true` while disagreements are shrunk.
    pub shrinking: bool,
    /// How many of them are done.
    pub done: usize,
    /// How many there are.
    pub total: usize,
}

/// What a comparison needs to know about a language, on the forms of its trees.
trait Course: Form {
    /// The course's cases, as a case file.
    const CASES: &'static str;
    /// A program that any interpreter can run.
    const SIMPLEST: &'static str;

    /// `None` for a malformed program.
    fn parse(text: &str) -> Option<Node<Self>>;

    /// The program of one of the course's cases, as another interpreter should get it.
    fn adapt(case: Case) -> Option<String>;

    /// The generated program of this number. The first ones probe each rule in turn.
    fn generate(number: usize, random: &mut Rng) -> Trial;

    /// Whether the course says how this result is printed.
    fn is_fair_result(output: &str) -> bool;

    /// Simpler expressions to try in place of `node`, besides its own parts.
    fn simplifications(node: &Node<Self>) -> Vec<Node<Self>>;

    /// The rules that could explain a disagreement. For a shrunk program, the first is the best.
    fn suspects(disagreement: &Disagreement, reference: &Reference) -> Result<Vec<Rule>, Error>;
}

/// A program to try.
struct Trial {
    program: String,
    /// For a program that takes exponential time without sharing: the rules that it needs.
    sharing: &'static [Rule],
}

impl From<String> for Trial {
    fn from(program: String) -> Self {
        Self { program, sharing: &[] }
    }
}

struct Disagreement {
    trial: Trial,
    expected: Answer,
    actual: Answer,
}

/// The two interpreters.
struct Contest<'a> {
    reference: Reference,
    other: &'a dyn Interpreter,
    options: Options,
}

impl Contest<'_> {
    /// The other interpreter's answer, if it is wrong.
    fn wrong_answer(&self, program: &str, expected: &Answer) -> Result<Option<Answer>, Error> {
        if self.options.interrupt.load(Ordering::SeqCst) {
            return Err(Error::Interrupted);
        }
        let flags = ["--course".to_owned()];
        let mut actual =
            self.other.run(&Job { flags: &flags, ..Job::new(program, &self.options) })?;
        let differences = Expectation::like(expected).differences(&actual, self.options.language);
        if differences.is_empty() || !self.reference.follows_from_the_rules(program, expected)? {
            return Ok(None);
        }
        actual.shorten(expected.output.len());
        Ok(Some(actual))
    }

    fn disagreement(&self, trial: Trial, expected: Answer) -> Result<Option<Disagreement>, Error> {
        let actual = self.wrong_answer(&trial.program, &expected)?;
        Ok(actual.map(|actual| Disagreement { trial, expected, actual }))
    }
}

impl Comparison {
    /// Compares `other` with smm, and tells `progress` how that is going.
    pub fn run(
        &self,
        other: &dyn Interpreter,
        mut progress: impl FnMut(Progress),
    ) -> Result<Conclusion, Error> {
        match self.language {
            Language::Scheme => self.compare::<scheme::Scheme>(other, &mut progress),
            Language::Orange => self.compare::<orange::Orange>(other, &mut progress),
            language => Err(Error::Unsupported(language)),
        }
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.language = self.language;
        options.interrupt = self.interrupt.clone();
        options
    }

    fn compare<C: Course>(
        &self,
        other: &dyn Interpreter,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Conclusion, Error> {
        let reference = Reference::new::<C>(self);
        let mut contest = Contest { reference, other, options: self.options() };
        contest.options.course = true;
        let mut conclusion =
            Conclusion { language: self.language, seed: self.seed, ..Conclusion::default() };
        if let Some(finding) = self.try_simplest(C::SIMPLEST, &mut contest)? {
            let findings = vec![finding];
            return Ok(Conclusion {
                findings,
                programs: 1,
                disagreements: 1,
                cut_short: true,
                ..conclusion
            });
        }
        let disagreements = self.search::<C>(&contest, &mut conclusion, progress)?;
        Inquiry::new(&contest, conclusion).conclude::<C>(disagreements, progress)
    }

    /// Checks that the command works at all, and settles the timeout.
    fn try_simplest(
        &self,
        program: &str,
        contest: &mut Contest<'_>,
    ) -> Result<Option<Finding>, Error> {
        let expected = contest.reference.run(program)?;
        contest.options.limits.time = Some(self.timeout.unwrap_or(LONGEST_TIMEOUT));
        let started = Instant::now();
        let actual = contest.wrong_answer(program, &expected)?;
        let fitting = (started.elapsed() * PATIENCE).clamp(SHORTEST_TIMEOUT, LONGEST_TIMEOUT);
        contest.options.limits.time = Some(self.timeout.unwrap_or(fitting));
        Ok(actual.map(|actual| Finding { rule: BASICS, program: program.into(), expected, actual }))
    }

    /// Gives the disagreements in the order of their programs.
    fn search<C: Course>(
        &self,
        contest: &Contest<'_>,
        conclusion: &mut Conclusion,
        progress: &mut dyn FnMut(Progress),
    ) -> Result<Vec<Disagreement>, Error> {
        let cases = course_cases::<C>();
        let total = cases.len().saturating_add(self.count);
        let work = |index: usize| {
            let (trial, expected) = match cases.get(index) {
                Some(program) => (program.clone().into(), contest.reference.run(program)?),
                None => self.fair_trial::<C>(index - cases.len(), &contest.reference)?,
            };
            contest.disagreement(trial, expected)
        };
        let (mut found, mut timeouts) = (Vec::new(), 0);
        parallel::for_each(total, self.jobs, work, |index, disagreement| {
            conclusion.programs += 1;
            progress(Progress { shrinking: false, done: conclusion.programs, total });
            if let Some(disagreement) = disagreement {
                timeouts += usize::from(disagreement.timed_out());
                found.push((index, disagreement));
            }
            timeouts < MOST_TIMEOUTS
        })?;
        conclusion.cut_short = conclusion.programs < total;
        found.sort_by_key(|(index, _)| *index);
        Ok(found.into_iter().map(|(_, disagreement)| disagreement).collect())
    }

    /// Each program has a generator of its own, so that threads do not change what is generated.
    fn fair_trial<C: Course>(
        &self,
        number: usize,
        smm: &Reference,
    ) -> Result<(Trial, Answer), Error> {
        let mut random = Rng::with_seed(Rng::with_seed(self.seed).u64(..) ^ number as u64);
        loop {
            let trial = C::generate(number, &mut random);
            if let Some(expected) = smm.fair_answer(&trial.program)? {
                return Ok((trial, expected));
            }
        }
    }
}

impl Disagreement {
    fn timed_out(&self) -> bool {
        matches!(self.actual.ending, crate::Ending::TimedOut(_))
    }
}

/// A case with flags is about `--course` itself, not about the language.
fn course_cases<C: Course>() -> Vec<String> {
    let file =
        CaseFile::parse(&Source::text("course", C::CASES), &Options::default(), &|_, _| Ok(()));
    let cases = file.expect("the built-in cases are well formed").cases;
    cases.into_iter().filter(|case| case.flags.is_empty()).filter_map(C::adapt).collect()
}

/// Chooses one of some options, of which there must be at least one.
fn pick<T: Clone>(random: &mut Rng, options: &[T]) -> T {
    options[random.usize(..options.len())].clone()
}

/// Fills the holes of a probe, which are the words that start with `$`.
fn fill(probe: &str, mut filling: impl FnMut(&str) -> String) -> String {
    let (mut text, mut rest) = (String::new(), probe);
    while let Some((before, hole)) = rest.split_once('$') {
        rest = hole.trim_start_matches(char::is_alphabetic);
        text.extend([before, &filling(&hole[..hole.len() - rest.len()])]);
    }
    text + rest
}
