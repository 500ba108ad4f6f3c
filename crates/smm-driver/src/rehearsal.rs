//! The rehearsal: a brief run without optimisation, which spares a short program the optimiser.
//!
//! Optimising takes a millisecond or more, which is longer than most exercises run. So the program is
//! first run as it stands, with its output and reports held back. If it ends within a small budget,
//! that was the run. Otherwise the real run starts, and optimises only the forms that were not finished.

use std::cell::Cell;
use std::time::Duration;

use rustc_hash::FxHashSet;
use smm_core::{Form, GlobalId, Program};
use smm_diagnostics::{Diagnostic, SourceMap};
use smm_eval::{Cause, Limits, Machine, NativeCode, Settings};
use smm_resolver::{Root, Unit};

use crate::console::Discard;
use crate::engine::{Engine, Stop};
use crate::error::LIMIT_EXCEEDED;
use crate::host::Audience;
use crate::recording::Recording;
use crate::{Console, Error, Outcome, Report};

/// A program that needs more than this has wasted less than it will now spend in the optimiser.
const MAX_STEPS: u64 = 10_000;
const MAX_OUTPUT_BYTES: usize = 64 << 10;
const MAX_MEMORY: usize = 1 << 20;

/// Optimising this many nodes costs less than a rehearsal that is cut off.
const MAX_UNREHEARSED_NODES: usize = 300;

/// Once this many later forms have been cut off too, the rest are taken to be as slow.
const MAX_MISSES: usize = 2;

/// Steps alone are no bound, as one on big integers or long strings can take any time.
const MAX_RUNNING_TIME: Duration = Duration::from_millis(3);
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
    let mut recording = Recording::with_limit(MAX_OUTPUT_BYTES);
    let outcome = attempt(engine, unit, &roots, &mut recording)
        .map(|result| engine.outcome(recording.play(console).and(result)));
    (engine.machine, engine.streams) = (machine, streams);
    outcome
}

/// A program without functions surely ends in time. Any other is worth the risk only if it is slow to
/// optimise.
fn is_worth_rehearsing(program: &Program, roots: &[GlobalId]) -> bool {
    let globals = program.reachable(roots, |global| program.global(global).tuned);
    // Each root is a function too.
    is_slow_to_optimize(program, &globals)
        || count_nodes(program, &globals, |form| matches!(form, Form::Lambda(_))) == roots.len()
}

/// Whether code is large, or calls the prelude, which is copied, specialised and fused.
fn is_slow_to_optimize(program: &Program, globals: &[GlobalId]) -> bool {
    globals.iter().any(|&global| program.global(global).library)
        || count_nodes(program, globals, |_| true) > MAX_UNREHEARSED_NODES
}

fn count_nodes(program: &Program, globals: &[GlobalId], counts: impl Fn(&Form) -> bool) -> usize {
    let mut count = 0;
    for definition in globals.iter().filter_map(|&global| program.definition(global)) {
        definition.walk(&mut |expr| count += usize::from(counts(&expr.form)));
    }
    count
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
        // The host fails here only for too much output.
        let (Cause::Limit(_) | Cause::Host(_)) = stop.fault.cause else {
            return engine.explain(stop);
        };
        cut_off.set(stop.form);
        unread_report()
    };
    let result = engine.run_roots(&unit.roots, &mut Audience::Console(console), explain);
    if engine.streams.input.was_asked() {
        return None;
    }
    // How far a rehearsal gets depends on the clock, and whether a limit on steps is met must not.
    if let (Some(form), None) = (cut_off.get(), engine.options.limits.steps) {
        let finished = unit.roots.iter().take_while(|root| root.span != form).count();
        engine.quick_roots.extend(&roots[..finished]);
        find_quick_forms(engine, &unit.roots[finished..]);
    }
    matches!(result, Ok(_) | Err(Error::Program(_))).then(|| result.map(drop))
}

/// The first of `forms` was cut off. While time lasts, each later one that would be slow to optimise
/// gets steps of its own. Forms share no mutable state, so one that ends here ends in the real run too.
fn find_quick_forms(engine: &mut Engine, forms: &[Root]) {
    let (mut to_optimize, mut misses) = (FxHashSet::default(), 0);
    for (index, &form) in forms.iter().enumerate() {
        if misses == MAX_MISSES || engine.machine.poll().is_err() {
            break;
        }
        let program = &engine.workspace.program;
        let is_paid_for = |global| program.global(global).tuned || to_optimize.contains(&global);
        let added = program.reachable(&[form.global], is_paid_for);
        if index > 0 && is_slow_to_optimize(program, &added) {
            if ends_quickly(engine, form) {
                engine.quick_roots.insert(form.global);
                continue;
            }
            misses += 1;
        }
        to_optimize.extend(added);
    }
}

fn ends_quickly(engine: &mut Engine, form: Root) -> bool {
    let mut limits = budget(&engine.options.limits, MAX_RUNNING_TIME);
    limits.steps = Some(engine.machine.stats().steps + MAX_STEPS);
    engine.machine.set_limits(limits);
    let audience = &mut Audience::Console(&mut Discard);
    let result = engine.run_roots(&[form], audience, |_, _| unread_report());
    // The real input may take any time to go through.
    result.is_ok() && !engine.streams.input.was_asked()
}

/// Stands for a report that nobody will read, and so is not worth making.
fn unread_report() -> Report {
    Report::new(Diagnostic::error(LIMIT_EXCEEDED, ""), &SourceMap::default())
}

/// The rehearsal's limits, as far as the run's own allow.
fn budget(own: &Limits, time: Duration) -> Limits {
    let mut limits = own.clone();
    limits.time = Some(own.time.map_or(time, |own| own.min(time)));
    limits.steps = Some(own.steps.map_or(MAX_STEPS, |own| own.min(MAX_STEPS)));
    limits.memory = own.memory.min(MAX_MEMORY);
    limits
}
