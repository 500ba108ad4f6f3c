//! Running and checking one whole program.

use smm_core::{ConstructorId, Selector};
use smm_eval::platform::Instant;
use smm_eval::{Cause, View};
use smm_resolver::Purpose;

use crate::console::Discard;
use crate::engine::{Engine, Stop};
use crate::host::Audience;
use crate::mode::Mode;
use crate::{Console, Error, Input, Options, Outcome, Report, Source};

/// A failed run of at most this many steps is always repeated for its report.
const SHORT_RUN: u64 = 1_000_000;

/// Runs a program, and prints the value of each top-level expression.
///
/// ```
/// use smm_driver::{Capture, Input, Options, Source, run};
///
/// let source = Source::text("sum.smm", "(sum (map parse-int input-lines))");
/// let mut console = Capture::default();
/// run(&source, &Options::default(), Input::text("40\n2\n"), &mut console).result?;
/// assert_eq!(console.output, "42\n");
/// # Ok::<(), smm_driver::Error>(())
/// ```
pub fn run(source: &Source, options: &Options, input: Input, console: &mut dyn Console) -> Outcome {
    let started = Instant::now();
    let mut engine = Engine::new(options.clone(), Mode::SingleUse);
    engine.set_input(input);
    let explain = |engine: &Engine, stop: &Stop| {
        let report = engine.explain(stop);
        let replayed =
            is_worth_replaying(engine, stop, &report).then(|| replay(source, engine, started));
        replayed.flatten().filter(|it| it.kind() == report.kind()).unwrap_or(report)
    };
    let result = (engine.lower(source, Purpose::default(), console))
        .and_then(|unit| engine.execute(&unit, &mut Audience::Console(console), explain));
    engine.outcome(result)
}

/// Reports the errors and warnings of a program and of its imports, and runs nothing.
pub fn check(source: &Source, options: &Options, console: &mut dyn Console) -> Result<(), Error> {
    Engine::new(options.clone(), Mode::Check).lower(source, Purpose::default(), console).map(drop)
}

/// An optimised run evaluates some things early and leaves some calls out, which would show in a
/// report. So the report comes from a second, unoptimised run if that is cheap, or if the message
/// depends on what has been evaluated.
fn is_worth_replaying(engine: &Engine, stop: &Stop, report: &Report) -> bool {
    // Orange goes on after an error, so a second run would be needed for each of them.
    if !engine.is_optimizing() || engine.frontend.error_result(report.diagnostic()).is_some() {
        return false;
    }
    let shape = |value| match engine.machine.inspect(value).view() {
        View::Data(data) => data.field(0).map(|_| data.constructor()),
        _ => None,
    };
    match (&stop.fault.cause, stop.fault.operands.first().and_then(shape)) {
        (Cause::Limit(_) | Cause::Interrupted | Cause::Host(_), _) => false,
        (Cause::Cycle { .. }, _)
        | (Cause::NotCallable, Some(_))
        | (Cause::NoSuchField(Selector::Label(_)), Some(ConstructorId::CONS)) => true,
        _ => engine.machine.stats().steps <= SHORT_RUN,
    }
}

/// The error of running the program again without optimisation, in the time that is left.
fn replay(source: &Source, first: &Engine, started: Instant) -> Option<Report> {
    let mut options = first.options.clone();
    options.optimize = false;
    options.limits.steps = None;
    options.limits.time = options.limits.time.map(|time| time.saturating_sub(started.elapsed()));
    let mut engine = Engine::new(options, Mode::SingleUse);
    engine.set_input(first.streams.input.replay()?);
    match engine.run(source, Purpose::default(), &mut Audience::Console(&mut Discard)) {
        Err(Error::Program(report)) => Some(report),
        _ => None,
    }
}
