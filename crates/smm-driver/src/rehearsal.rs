//! The rehearsal: a brief run without optimisation, which spares a short program the optimiser.
//!
//! Optimising takes a millisecond or more, which is longer than most exercises run. So the program is
//! first run as it stands, with its output held back. If it ends well within a small budget, that
//! output is the result. Otherwise the rehearsal leaves no trace, and the real run starts.

use std::time::Duration;

use smm_diagnostics::{Diagnostic, SourceMap};
use smm_eval::{Limits, Machine, NativeCode, Settings};
use smm_resolver::Unit;

use crate::engine::Engine;
use crate::error::LIMIT_EXCEEDED;
use crate::host::Audience;
use crate::{Capture, Console, Error, Outcome, Report, explain};

/// A program that needs more than this has wasted less than it will now spend in the optimiser.
const MAX_STEPS: u64 = 10_000;
const MAX_OUTPUT_BYTES: usize = 64 << 10;
const MAX_MEMORY: usize = 1 << 20;

/// A step on big integers or long strings can take any time.
const MAX_RUNNING_TIME: Duration = Duration::from_millis(2);
const MAX_COMPILING_TIME: Duration = Duration::from_millis(50);

/// The outcome of the whole run, if a rehearsal can finish it. Else the console gets nothing.
pub(crate) fn rehearse(
    engine: &mut Engine,
    unit: &Unit,
    console: &mut dyn Console,
) -> Option<Outcome> {
    if !engine.options.rehearse || !engine.is_optimizing() {
        return None;
    }
    let mut settings = Settings::default();
    settings.limits = within(&engine.options.limits, MAX_COMPILING_TIME);
    (settings.single_use, settings.native_code) = (true, NativeCode::Never);
    let machine = std::mem::replace(&mut engine.machine, Machine::new(settings));
    let streams = std::mem::take(&mut engine.streams);
    let outcome = output_of(engine, unit).map(|output| engine.outcome(deliver(&output, console)));
    (engine.machine, engine.streams) = (machine, streams);
    outcome
}

fn output_of(engine: &mut Engine, unit: &Unit) -> Option<String> {
    let roots: Vec<_> = unit.roots.iter().map(|root| root.global).collect();
    engine.copy_library_calls(&roots);
    engine.machine.load(&engine.workspace.program, &roots).ok()?;
    engine.machine.set_limits(within(&engine.options.limits, MAX_RUNNING_TIME));
    engine.machine.restart_limits();
    let mut console = Capture::with_limit(MAX_OUTPUT_BYTES);
    for &root in &unit.roots {
        engine.run_root(root, &mut Audience::Console(&mut console)).ok()?;
    }
    // It had no input to read, and reports must come between the right pieces of output.
    let is_faithful = !engine.streams.input.was_asked() && console.reports.is_empty();
    is_faithful.then_some(console.output)
}

fn deliver(output: &str, console: &mut dyn Console) -> Result<(), Error> {
    let written = output.split_inclusive('\n').try_for_each(|line| console.write(line));
    match written.and_then(|()| console.flush()) {
        Err(error) if explain::is_limit(&error) => {
            let diagnostic = Diagnostic::error(LIMIT_EXCEEDED, error.to_string());
            let report = Report::new(diagnostic, &SourceMap::default());
            console.report(report.diagnostic(), report.sources());
            Err(Error::new(report))
        }
        result => Ok(result?),
    }
}

/// The rehearsal's budget, as far as the run's own limits allow.
fn within(own: &Limits, time: Duration) -> Limits {
    let mut limits = own.clone();
    limits.time = Some(own.time.map_or(time, |own| own.min(time)));
    limits.steps = Some(own.steps.map_or(MAX_STEPS, |own| own.min(MAX_STEPS)));
    limits.memory = own.memory.min(MAX_MEMORY);
    limits
}
