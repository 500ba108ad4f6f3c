//! The second run, which words the report of a failed optimised run.
//!
//! An optimised run evaluates some things early and leaves some calls out, which would show in its
//! report. So the program is run again without optimisation, silently and on the recorded input. That
//! run has a small fixed budget. If it ends differently or runs out, the first run's report stands.

use std::time::Duration;

use smm_eval::Cause;
use smm_resolver::Purpose;

use crate::console::Discard;
use crate::engine::{Engine, Stop};
use crate::host::Audience;
use crate::mode::Mode;
use crate::{Error, NativeCode, Report, Source};

const MAX_STEPS: u64 = 2_000_000;
const MAX_MEMORY: usize = 48 << 20;
const MAX_TIME: Duration = Duration::from_millis(250);

/// The best report for a fault. `time_used` is what the first run took of its time limit.
pub(crate) fn explain(source: &Source, first: &Engine, stop: &Stop, time_used: Duration) -> Report {
    let own = first.explain(stop);
    let is_same_error =
        |second: &Report| second.kind() == own.kind() && second.place() == own.place();
    let second = is_worth_replaying(first, stop, &own).then(|| replay(source, first, time_used));
    second.flatten().filter(is_same_error).unwrap_or(own)
}

fn is_worth_replaying(engine: &Engine, stop: &Stop, report: &Report) -> bool {
    engine.options.replay_for_reports
        && engine.is_optimizing()
        && !matches!(stop.fault.cause, Cause::Limit(_) | Cause::Interrupted | Cause::Host(_))
        // Orange goes on after an error, so a second run would be needed for each of them.
        && engine.frontend.error_result(report.diagnostic()).is_none()
        // The second run would take at least as many.
        && engine.machine.stats().steps <= MAX_STEPS
}

fn replay(source: &Source, first: &Engine, time_used: Duration) -> Option<Report> {
    let mut options = first.options.clone();
    (options.optimize, options.native_code, options.census) = (false, NativeCode::Never, false);
    let limits = &mut options.limits;
    limits.steps = Some(MAX_STEPS);
    limits.memory = limits.memory.min(MAX_MEMORY);
    limits.time =
        Some(limits.time.map_or(MAX_TIME, |time| time.saturating_sub(time_used).min(MAX_TIME)));
    let mut engine = Engine::new(options, Mode::SingleUse);
    engine.set_input(first.streams.input.replay()?);
    match engine.run(source, Purpose::default(), &mut Audience::Console(&mut Discard)) {
        Err(Error::Program(report)) => Some(report),
        _ => None,
    }
}
