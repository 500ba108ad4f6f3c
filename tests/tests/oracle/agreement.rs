//! On generated programs smm does what the reference interpreters do, however it is run.
//!
//! `SMM_PROGRAMS` sets how many programs each test tries, and `SMM_SEED` the first one's seed.

use std::env;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use smm_driver::{Capture, Input, Language, NativeCode, Options, Session, Source, Strategy};
use smm_tests::generate::{self, Notation, Vocabulary};
use smm_tests::reference::{self, OutOfFuel, Run};

pub(crate) fn seeds(usual_count: u64) -> Range<u64> {
    let number = |name| env::var(name).ok().map(|text| text.parse::<u64>().expect(name));
    let first = number("SMM_SEED").unwrap_or(0);
    first..first + number("SMM_PROGRAMS").unwrap_or(usual_count)
}

/// What smm did.
#[derive(Debug, PartialEq)]
pub(crate) struct Observed {
    output: String,
    /// The kind, the message and the place.
    error: Option<(String, String, Option<Range<usize>>)>,
}

impl Observed {
    fn new(result: Result<(), smm_driver::Error>, console: Capture) -> Self {
        let error = result.err().map(|error| {
            let report = error.report().expect("capturing cannot fail");
            let place = report.diagnostic().primary.as_ref().map(|label| label.span.range());
            (report.kind().into(), report.message().into(), place)
        });
        Self { output: console.output, error }
    }

    fn is_cycle(&self) -> bool {
        self.error.as_ref().is_some_and(|(kind, ..)| kind == "InfiniteLoop")
    }

    /// Whether an optimised run's own report is as close to an unoptimised one as it promises.
    fn is_like(&self, plain: &Self) -> bool {
        let (Some((kind, message, place)), Some(expected)) = (&self.error, &plain.error) else {
            return self == plain;
        };
        let is_same = match kind.as_str() {
            // The message names only those members of the cycle that are still suspensions.
            "InfiniteLoop" => *place == expected.2,
            "AppError" | "SelError" => *place == expected.2 && quote_alike(message, &expected.1),
            _ => (message, place) == (&expected.1, &expected.2),
        };
        is_same && *kind == expected.0 && self.output == plain.output
    }
}

pub(crate) fn observe(program: &str, options: &Options) -> Observed {
    let mut console = Capture::default();
    let outcome =
        smm_driver::run(&Source::text("p", program), options, Input::default(), &mut console);
    Observed::new(outcome.result, console)
}

/// A session does not speculate, so the optimiser makes other code for it.
fn observe_in_session(program: &str, options: Options) -> Observed {
    let mut console = Capture::default();
    let result = Session::new(options).load(&Source::text("p", program), &mut console);
    Observed::new(result, console)
}

/// A report may point at a part of the expression that failed, such as the field of a `sel`.
fn agrees(expected: &Run, actual: &Observed, strategy: Strategy) -> bool {
    let same_error = match (&expected.error, &actual.error) {
        (Some(expected), Some((kind, message, place))) => {
            let within = |outer: &Range<usize>| {
                place.as_ref().is_some_and(|it| outer.start <= it.start && it.end <= outer.end)
            };
            // By name, smm suspends a parameter in an `lcons` even if it holds a literal.
            let is_like = |whole: &String| {
                let quotes_list = whole.contains(" . ")
                    || matches!(expected.kind, "AppError" | "SelError") && whole.contains(": (");
                is_whole_or_clipped(message, whole)
                    || strategy == Strategy::Name && quotes_list && quote_alike(message, whole)
            };
            expected.kind == kind
                && expected.message.as_ref().is_none_or(is_like)
                && expected.place.as_ref().is_none_or(within)
        }
        (expected, actual) => expected.is_none() && actual.is_none(),
    };
    same_error && expected.output == actual.output
}

/// Whether two messages are the same up to where one of them shows a suspended part or tail.
fn quote_alike(a: &str, b: &str) -> bool {
    let starts = |a: &str, b: &str| {
        a.split_once(['_', '.']).is_some_and(|(start, _)| b.starts_with(start.trim_end()))
    };
    a == b || starts(a, b) || starts(b, a)
}

/// smm clips what a message quotes after 500 characters, and the reference does not.
fn is_whole_or_clipped(message: &str, whole: &str) -> bool {
    let start = message.strip_suffix('…').filter(|start| start.chars().count() >= 500);
    message == whole || start.is_some_and(|start| whole.starts_with(start))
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
            _ if self.course => generate::scheme(seed, Vocabulary::Course),
            _ if self.strategy == Strategy::Need => generate::scheme(seed, Vocabulary::Whole),
            _ => generate::scheme(seed, Vocabulary::AnyStrategy),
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
        options.native_code = NativeCode::Never;
        // The second run would give the unoptimised run's report, to be compared with itself.
        options.replay_for_reports = false;
        options.print_limit = Some(u32::MAX);
        // Far beyond the reference's fuel, so that a false loop fails the test and does not hang it.
        options.limits.steps = Some(2_000_000);
        options
    }

    /// How smm departs from `expected`, if it does. A panic counts, so that its program is shrunk too.
    fn departure(&self, program: &str, expected: &Run, seed: u64) -> Option<String> {
        catch_unwind(AssertUnwindSafe(|| self.difference(program, expected, seed)))
            .unwrap_or_else(|_| Some("smm panics".into()))
    }

    fn difference(&self, program: &str, expected: &Run, seed: u64) -> Option<String> {
        let plain = observe(program, &self.options(false, false));
        if !agrees(expected, &plain, self.strategy) {
            return Some(format!("reference: {expected:?}\n--no-opt:  {plain:?}"));
        }
        let native = |optimize, stress| {
            let mut options = self.options(optimize, stress);
            options.native_code = NativeCode::Always;
            options
        };
        let ways = [
            ("optimised, under stress", self.options(true, true)),
            ("native", native(!seed.is_multiple_of(4), seed % 2 == 1)),
        ];
        let stressed = seed.is_multiple_of(3).then(|| ("under stress", self.options(false, true)));
        let differences = ways.into_iter().chain(stressed).find_map(|(way, options)| {
            let other = observe(program, &options);
            // The collector takes selectors out of a cycle, as the optimiser does suspensions.
            let may_differ = options.optimize || options.stress_collector && plain.is_cycle();
            let is_same = if may_differ { other.is_like(&plain) } else { other == plain };
            (!is_same).then(|| format!("--no-opt: {plain:?}\n{way}: {other:?}"))
        });
        differences.or_else(|| self.difference_when_optimised(program, &plain)).or_else(|| {
            let both = seed.is_multiple_of(4).then_some([false, true])?;
            let [plain, other] =
                both.map(|optimize| observe_in_session(program, self.options(optimize, false)));
            (!other.is_like(&plain))
                .then(|| format!("session, --no-opt: {plain:?}\nsession: {other:?}"))
        })
    }

    /// Holds the optimised run to the plain one: alone, with a second run, and with a rehearsal too.
    fn difference_when_optimised(&self, program: &str, plain: &Observed) -> Option<String> {
        let mut options = self.options(true, false);
        let own = observe(program, &options);
        options.replay_for_reports = true;
        let replayed = observe(program, &options);
        options.rehearse = true;
        let rehearsed = observe(program, &options);
        let agrees = own.is_like(plain) && replayed == *plain && rehearsed == *plain;
        (!agrees).then(|| {
            format!("--no-opt: {plain:?}\noptimised: {own:?}\nwith a second run: {replayed:?}\nrehearsed: {rehearsed:?}")
        })
    }

    fn check(&self, usual_count: u64) {
        self.check_programs(usual_count, |seed| self.generate(seed));
    }

    fn check_programs(&self, usual_count: u64, generate: impl Fn(u64) -> String) {
        let (mut finished, mut succeeded) = (0, 0);
        for seed in seeds(usual_count) {
            let program = generate(seed);
            let Ok(expected) = self.reference(&program) else { continue };
            if self.departure(&program, &expected, seed).is_some() {
                let departure = |text: &str| self.departure(text, &self.valid(text)?, seed);
                let small = generate::shrink(program, |text| departure(text).is_some());
                let how = departure(&small).unwrap_or_default();
                panic!("SMM_SEED={seed}\n{}\n{how}", small.trim());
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
fn tangled_functions() {
    Dialect::of(Language::Scheme, false).check_programs(100, generate::tangle);
}

#[test]
fn tangled_functions_by_name() {
    let dialect = Dialect { strategy: Strategy::Name, ..Dialect::of(Language::Scheme, false) };
    dialect.check_programs(20, generate::tangle);
}

#[test]
fn knots() {
    Dialect::of(Language::Scheme, false).check_programs(150, generate::knots);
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
