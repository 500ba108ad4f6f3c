//! Running and checking one whole program.

use smm_eval::platform::Instant;
use smm_resolver::Purpose;

use crate::engine::{Engine, Stop};
use crate::host::Audience;
use crate::mode::Mode;
use crate::rehearsal::rehearse;
use crate::{Console, Error, Input, Options, Outcome, Source, replay};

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
    let explain =
        |engine: &Engine, stop: &Stop| replay::explain(source, engine, stop, started.elapsed());
    let unit = match engine.lower(source, Purpose::default(), console) {
        Ok(unit) => unit,
        Err(error) => return engine.outcome::<()>(Err(error)),
    };
    if let Some(outcome) = rehearse(&mut engine, &unit, console) {
        return outcome;
    }
    let result = engine.execute(&unit, &mut Audience::Console(console), explain);
    engine.outcome(result)
}

/// Reports the errors and warnings of a program and of its imports, and runs nothing.
pub fn check(source: &Source, options: &Options, console: &mut dyn Console) -> Result<(), Error> {
    Engine::new(options.clone(), Mode::Check).lower(source, Purpose::default(), console).map(drop)
}
