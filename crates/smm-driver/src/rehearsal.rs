//! The rehearsal: a brief run without optimisation, which spares a short program the optimiser.
//!
//! Optimising takes a millisecond or more, which is longer than most exercises run. So the program is
//! first run as it stands, with its output and reports held back. If it ends within a small budget,
//! that was the run. Otherwise the real run starts, and optimises the forms that were not finished.

use std::cell::Cell;
use std::io;
use std::time::Duration;

use smm_core::{Form, GlobalId, Program};
use smm_diagnostics::{Diagnostic, SourceMap};
use smm_eval::{Cause, Limits, Machine, NativeCode, Settings};
use smm_resolver::Unit;

use crate::engine::{Engine, Stop};
use crate::error::LIMIT_EXCEEDED;
use crate::host::Audience;
use crate::{Capture, Console, Error, Outcome, Report, explain};

/// A program that needs more than this has wasted less than it will now spend in the optimiser.
const MAX_STEPS: u64 = 5_000;
const MAX_OUTPUT_BYTES: usize = 64 << 10;
const MAX_MEMORY: usize = 1 << 20;

/// Optimising this many nodes costs less than a rehearsal that is cut off.
const MAX_UNREHEARSED_NODES: usize = 300;

/// Steps alone are no bound, as one on big integers or long strings can take any time.
const MAX_RUNNING_TIME: Duration = Duration::from_millis(2);
const MAX_COMPILING_TIME: Duration = Duration::from_millis(50);

/// The outcome of the whole run, if a rehearsal can finish it. If not, the console gets nothing.
pub(crate) fn rehearse(
    engine: &mut Engine,
    unit: &Unit,
    console: &mut dyn Console,
) -> Option<Outcome> {
    if !engine.options.rehearse || !engine.is_optimizing() {
        return None;
    }
    let roots: Vec<_> = unit.roots.iter().map(|root| root.global).collect();
    if !is_worth_rehearsing(&engine.workspace.program, &roots) {
        return None;
    }
    let mut settings = Settings::default();
    settings.limits = budget(&engine.options.limits, MAX_COMPILING_TIME);
    (settings.single_use, settings.native_code) = (true, NativeCode::Never);
    let machine = std::mem::replace(&mut engine.machine, Machine::new(settings));
    let streams = std::mem::take(&mut engine.streams);
    let mut recording = Recording::new();
    let outcome = attempt(engine, unit, &roots, &mut recording)
        .map(|result| engine.outcome(recording.play(console).and(result)));
    (engine.machine, engine.streams) = (machine, streams);
    outcome
}

/// A program without functions surely ends in time. Any other is worth the risk only if it is slow to
/// optimise: if it is large, or calls the prelude, which is copied, specialised and fused.
fn is_worth_rehearsing(program: &Program, roots: &[GlobalId]) -> bool {
    let globals = program.reachable(roots, |global| program.global(global).tuned);
    let (mut nodes, mut functions) = (0, 0);
    for definition in globals.iter().filter_map(|&global| program.definition(global)) {
        definition.walk(&mut |expr| {
            nodes += 1;
            functions += usize::from(matches!(expr.form, Form::Lambda(_)));
        });
    }
    // Each root is a function too.
    functions == roots.len()
        || nodes > MAX_UNREHEARSED_NODES
        || globals.iter().any(|&global| program.global(global).library)
}

/// How the program ends, unless it needs more than the budget, or input.
fn attempt(
    engine: &mut Engine,
    unit: &Unit,
    roots: &[GlobalId],
    console: &mut Recording,
) -> Option<Result<(), Error>> {
    engine.copy_library_calls(roots);
    engine.machine.load(&engine.workspace.program, roots).ok()?;
    engine.machine.set_limits(budget(&engine.options.limits, MAX_RUNNING_TIME));
    engine.machine.restart_limits();
    let cut_off = Cell::new(None);
    let explain = |engine: &Engine, stop: &Stop| {
        let Cause::Limit(_) = stop.fault.cause else { return engine.explain(stop) };
        cut_off.set(stop.form);
        // Nobody will read this report.
        Report::new(Diagnostic::error(LIMIT_EXCEEDED, ""), &SourceMap::default())
    };
    let result = engine.run_roots(unit, &mut Audience::Console(console), explain);
    if engine.streams.input.was_asked() {
        return None;
    }
    // How far a rehearsal gets depends on the clock, and whether a limit on steps is met must not.
    if let (Some(form), None) = (cut_off.get(), engine.options.limits.steps) {
        let finished = unit.roots.iter().take_while(|root| root.span != form);
        engine.quick_roots.extend(finished.map(|root| root.global));
    }
    matches!(result, Ok(_) | Err(Error::Program(_))).then(|| result.map(drop))
}

/// The rehearsal's limits, as far as the run's own allow.
fn budget(own: &Limits, time: Duration) -> Limits {
    let mut limits = own.clone();
    limits.time = Some(own.time.map_or(time, |own| own.min(time)));
    limits.steps = Some(own.steps.map_or(MAX_STEPS, |own| own.min(MAX_STEPS)));
    limits.memory = own.memory.min(MAX_MEMORY);
    limits
}

/// A console that keeps output and reports in their order.
struct Recording {
    capture: Capture,
    /// For each report, the length of the output before it.
    positions: Vec<usize>,
}

impl Recording {
    fn new() -> Self {
        Self { capture: Capture::with_limit(MAX_OUTPUT_BYTES), positions: Vec::new() }
    }

    fn play(&self, console: &mut dyn Console) -> Result<(), Error> {
        match self.play_until_refused(console) {
            Err(error) if explain::is_limit(&error) => {
                let diagnostic = Diagnostic::error(LIMIT_EXCEEDED, error.to_string());
                let report = Report::new(diagnostic, &SourceMap::default());
                console.report(report.diagnostic(), report.sources());
                Err(Error::new(report))
            }
            result => Ok(result?),
        }
    }

    fn play_until_refused(&self, console: &mut dyn Console) -> io::Result<()> {
        let Capture { output, reports, .. } = &self.capture;
        let mut written = 0;
        for (report, &position) in reports.iter().zip(&self.positions) {
            write_lines(&output[written..position], console)?;
            written = position;
            let flushed = console.flush();
            // An error is reported even if flushing the output fails, as in any other run.
            if !report.diagnostic().is_error() {
                flushed?;
            }
            console.report(report.diagnostic(), report.sources());
        }
        write_lines(&output[written..], console)?;
        if written < output.len() { console.flush() } else { Ok(()) }
    }
}

impl Console for Recording {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.capture.write(text)
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        self.positions.push(self.capture.output.len());
        self.capture.report(diagnostic, sources);
    }
}

fn write_lines(text: &str, console: &mut dyn Console) -> io::Result<()> {
    text.split_inclusive('\n').try_for_each(|line| console.write(line))
}
