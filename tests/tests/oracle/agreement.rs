//! On generated programs smm does what the reference interpreters do, however it is run.
//!
//! `SMM_PROGRAMS` sets how many programs each test tries, and `SMM_SEED` the first one's seed.

use std::env;
use std::ops::Range;

use smm_driver::{Capture, Input, Language, Options, Source, Strategy};
use smm_tests::generate::{self, Notation};
use smm_tests::reference::{self, OutOfFuel, Run};

fn seeds(usual_count: u64) -> Range<u64> {
    let number = |name| env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let first = number("SMM_SEED").unwrap_or(0);
    first..first + number("SMM_PROGRAMS").unwrap_or(usual_count)
}

/// What smm did.
#[derive(Debug, PartialEq)]
struct Observed {
    output: String,
    /// The kind, the message and the place.
    error: Option<(String, String, Option<Range<usize>>)>,
}

fn observe(program: &str, options: &Options) -> Observed {
    let mut console = Capture::default();
    let outcome =
        smm_driver::run(&Source::text("p", program), options, Input::default(), &mut console);
    let error = outcome.result.err().map(|error| {
        let report = error.report().expect("capturing cannot fail");
        let place = report.diagnostic().primary.as_ref().map(|label| label.span.range());
        (report.kind().into(), report.message().into(), place)
    });
    Observed { output: console.output, error }
}

/// A report may point at a part of the expression that failed, such as the field of a `sel`.
fn agrees(expected: &Run, actual: &Observed) -> bool {
    let same_error = match (&expected.error, &actual.error) {
        (Some(expected), Some((kind, message, place))) => {
            let within = |outer: &Range<usize>| {
                place.as_ref().is_some_and(|it| outer.start <= it.start && it.end <= outer.end)
            };
            expected.kind == kind
                && expected.message.as_ref().is_none_or(|expected| expected == message)
                && expected.place.as_ref().is_none_or(within)
        }
        (expected, actual) => expected.is_none() && actual.is_none(),
    };
    same_error && expected.output == actual.output
}

struct Dialect {
    language: Language,
    course: bool,
    strategy: Strategy,
}

impl Dialect {
    fn of(language: Language, course: bool) -> Self {
        Self { language, course, strategy: Strategy::Need }
    }

    fn generate(&self, seed: u64) -> String {
        match self.language {
            Language::L1 => generate::l1(seed),
            Language::Orange if seed.is_multiple_of(2) => generate::orange(seed, Notation::Haskell),
            Language::Orange => generate::orange(seed, Notation::Racket),
            _ => generate::scheme(seed, self.course),
        }
    }

    fn reference(&self, program: &str) -> Result<Run, OutOfFuel> {
        reference::run(program, &self.options(false, false), "")
    }

    fn options(&self, optimize: bool, stress_collector: bool) -> Options {
        let mut options = Options::default();
        options.language = self.language;
        options.course = self.course;
        options.strategy = self.strategy;
        options.optimize = optimize;
        options.stress_collector = stress_collector;
        options.print_limit = Some(u32::MAX);
        // Far beyond the reference's fuel, so that a false loop fails the test and does not hang it.
        options.limits.steps = Some(2_000_000);
        options
    }

    /// How smm departs from `expected`, if it does.
    fn departure(&self, program: &str, expected: &Run, stress_plain: bool) -> Option<String> {
        let plain = observe(program, &self.options(false, stress_plain));
        if !agrees(expected, &plain) {
            return Some(format!("reference: {expected:?}\n--no-opt:  {plain:?}"));
        }
        [false, true].into_iter().find_map(|stress| {
            let optimised = observe(program, &self.options(true, stress));
            (optimised != plain).then(|| {
                format!("--no-opt:  {plain:?}\noptimised: {optimised:?}\nstress: {stress}")
            })
        })
    }

    fn check(&self, usual_count: u64) {
        let (mut finished, mut succeeded) = (0, 0);
        for seed in seeds(usual_count) {
            let program = self.generate(seed);
            let Ok(expected) = self.reference(&program) else { continue };
            let stress_plain = seed % 3 == 0;
            if self.departure(&program, &expected, stress_plain).is_some() {
                let departure = |text: &str| self.departure(text, &self.valid(text)?, stress_plain);
                let small = generate::shrink(program, |text| departure(text).is_some());
                panic!("SMM_SEED={seed}\n{small}\n{}", departure(&small).unwrap_or_default());
            }
            finished += 1;
            succeeded += u64::from(expected.error.is_none());
        }
        let tried = seeds(usual_count).count() as u64;
        assert!(finished * 2 >= tried && succeeded * 4 >= tried, "{tried} {finished} {succeeded}");
    }

    /// The reference's run of a shrunk program, unless shrinking has broken its syntax.
    fn valid(&self, program: &str) -> Option<Run> {
        let (source, options) = (Source::text("p", program), self.options(false, false));
        smm_driver::check(&source, &options, &mut Capture::default()).ok()?;
        let run = self.reference(program).ok()?;
        run.error.as_ref().is_none_or(|failure| failure.kind != "ParseError").then_some(run)
    }
}

#[test]
fn scheme_by_need() {
    Dialect::of(Language::Scheme, false).check(120);
}

#[test]
fn scheme_by_name() {
    Dialect { strategy: Strategy::Name, ..Dialect::of(Language::Scheme, false) }.check(25);
}

#[test]
fn scheme_by_value() {
    Dialect { strategy: Strategy::Value, ..Dialect::of(Language::Scheme, false) }.check(25);
}

#[test]
fn scheme_of_the_course() {
    Dialect::of(Language::Scheme, true).check(80);
}

#[test]
fn l1() {
    Dialect::of(Language::L1, false).check(60);
}

#[test]
fn l1_of_the_course() {
    Dialect::of(Language::L1, true).check(20);
}

#[test]
fn orange() {
    Dialect::of(Language::Orange, false).check(60);
}

#[test]
fn orange_of_the_course() {
    Dialect::of(Language::Orange, true).check(20);
}
