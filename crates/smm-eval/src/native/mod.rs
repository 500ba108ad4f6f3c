//! The native tier: hot bytecode is compiled with Cranelift while the program runs.
//!
//! Native code keeps its frames on the machine's own stack, exactly as the interpreter does. The
//! processor's stack holds only return addresses. So native code can *exit* at any time: it writes
//! back the registers that it holds, drops the processor's stack, and the interpreter goes on. That
//! is how it collects, fails, calls the host and looks at the clock. It does none of those itself.
//!
//! An *entry point* is an instruction where native code can start: the head or the body of a unit,
//! or the place after a call. The interpreter has a *hook* there, which counts visits until the code
//! is hot, and from then on calls it.
//!
//! Meanwhile the interpreter notes the [detours](Detour) that each instruction takes. Native code
//! guesses that it takes no others, and exits at those. If that happens often, the code is compiled
//! again (deoptimisation).

mod backend;
mod gate;
mod memory;
mod profile;
mod translate;

use std::cell::Cell;

use rustc_hash::FxHashMap;

use self::backend::Backend;
pub(crate) use self::gate::{Exit, Gate};
pub(crate) use self::profile::Slot;
use crate::bytecode::{Address, Code, Detour, Liveness, Op, RegisterSet};
use crate::platform::Instant;
use crate::{NativeCode, Stats};

/// A run is interpreted for this many steps before anything is counted, so a short one pays nothing.
const WARM_UP_STEPS: u64 = 1 << 16;

/// Compiling a piece takes about as long as interpreting this many steps. A run earns one piece for each
/// such stretch, so it never spends much more time on compiling than it has spent on running.
const STEPS_PER_PIECE: u64 = 1 << 15;

/// Code is hot after this many visits, and some more for each instruction that must be compiled.
const HOT_VISITS: usize = 400;
const VISITS_PER_INSTR: usize = 20;

/// The place after a call is visited mostly when an exit has dropped its caller, so it waits longer.
const RESUMPTION_FACTOR: usize = 8;

/// After this many exits for detours that were left out, the code that made the last is replaced.
const TOLERATED_EXITS: u32 = 100;

/// A unit that has been replaced this often gets the detours that are cheap to have, taken or not.
const MAX_REPLACEMENTS: u8 = 3;

/// Entering native code for fewer instructions than this costs more than it saves.
const MIN_RESUMED_INSTRS: usize = 4;

/// Longer units stay interpreted, which bounds the pause that compiling makes.
const MAX_UNIT_INSTRS: usize = 1500;

/// Native code may start frames this far above its own without checking the stack again.
pub(crate) const HEADROOM_WORDS: usize = RegisterSet::CAPACITY as usize;

#[derive(Debug)]
pub(crate) struct Tier {
    policy: NativeCode,
    /// One for each instruction, once the tier is active. Native code has its address built in.
    pub(crate) slots: Vec<Slot>,
    /// Where the instructions lay when the code was compiled, which has that built in too.
    instrs_address: usize,
    /// What is left of [`TOLERATED_EXITS`].
    pub(crate) tolerance: Cell<u32>,
    /// How often the code of each unit has been replaced.
    replacements: FxHashMap<Address, u8>,
    backend: Option<Box<Backend>>,
    /// Only the figures for native code are used.
    cost: Stats,
}

/// What the machine must do to its instructions' hooks.
#[derive(Default)]
pub(crate) struct HookChanges {
    pub(crate) add: Vec<Address>,
    pub(crate) remove: Vec<Address>,
}

impl Tier {
    pub(crate) fn new(policy: NativeCode) -> Self {
        Self {
            policy,
            slots: Vec::new(),
            instrs_address: 0,
            tolerance: Cell::new(full_tolerance(policy)),
            replacements: FxHashMap::default(),
            backend: None,
            cost: Stats::default(),
        }
    }

    /// Brings the slots up to date with the code, if the run has warmed up.
    pub(crate) fn catch_up(&mut self, code: &Code, steps: u64) -> HookChanges {
        let is_due = match self.policy {
            NativeCode::WhenHot => steps >= WARM_UP_STEPS,
            NativeCode::Never => false,
            NativeCode::Always => true,
        };
        let mut changes = HookChanges::default();
        let has_moved = code.instrs.as_ptr().addr() != self.instrs_address
            || self.slots.capacity() < code.instrs.len();
        if !is_due || !has_moved && self.slots.len() == code.instrs.len() {
            return changes;
        }
        if has_moved {
            // The tables grow by doubling, so a session compiles its code anew only a few times.
            changes.remove.extend((0..self.slots.len() as u32).map(Address));
            self.slots = Vec::with_capacity(code.instrs.capacity());
            self.instrs_address = code.instrs.as_ptr().addr();
            self.backend.iter_mut().for_each(|backend| backend.forget_code());
        }
        let known = self.slots.len();
        self.slots.extend(code.instrs[known..].iter().map(|instr| Slot::new(&instr.op)));
        let new_units = code.units.iter().rev().take_while(|unit| unit.entry.index() >= known);
        for unit in new_units.filter(|unit| is_compilable(code, unit.entry)) {
            changes.add.push(unit.entry);
            if let Op::Enter { .. } = code.instr(unit.entry).op {
                changes.add.push(unit.body);
            }
        }
        for &address in &changes.add {
            self.slots[address.index()].visits_left.set(self.patience(code, address));
        }
        if let Some(backend) = &self.backend {
            backend.point_thunks_at_interpreter(code, &self.slots, known);
        }
        changes
    }

    /// How many visits an entry point is interpreted for.
    fn patience(&self, code: &Code, address: Address) -> u16 {
        let factor = if is_resumption(code, address) { RESUMPTION_FACTOR } else { 1 };
        let visits = factor * (HOT_VISITS + VISITS_PER_INSTR * code.rest_of_unit(address).len());
        if self.policy == NativeCode::Always { 0 } else { visits.try_into().unwrap_or(u16::MAX) }
    }

    /// Compiles an entry point that has become hot, or lets it wait if the run has not earned that yet.
    pub(crate) fn compile(
        &mut self,
        address: Address,
        code: &Code,
        liveness: &mut Liveness,
        steps: u64,
    ) -> HookChanges {
        let mut changes = HookChanges::default();
        let earned = steps.saturating_sub(WARM_UP_STEPS) / STEPS_PER_PIECE;
        // The place after a call leaves one piece to spare. It is often hot only because native code
        // exits for a callee that is still waiting to be compiled.
        let spent = self.cost.native_pieces + u64::from(is_resumption(code, address));
        if self.policy == NativeCode::WhenHot && spent > earned {
            self.slots[address.index()].visits_left.set(self.patience(code, address));
            return changes;
        }
        if !self.compile_one(address, code, liveness) {
            changes.remove.push(address);
            return changes;
        }
        for after in code.rest_of_unit(address).skip(1) {
            let (slot, before) = (&self.slots[after.index()], Address(after.0 - 1));
            if !slot.is_hooked.get()
                && (code.instr(before).op.may_call()
                    || self.slots[before.index()].has_taken(Detour::General))
                && !matches!(code.instr(after).op, Op::Return { .. } | Op::Update { .. })
                && code.rest_of_unit(after).len() >= MIN_RESUMED_INSTRS
            {
                slot.visits_left.set(self.patience(code, after));
                changes.add.push(after);
            }
        }
        changes
    }

    /// Compiles again the code that lacks a detour which has been taken, in the unit of an address.
    pub(crate) fn recompile(&mut self, within: Address, code: &Code, liveness: &mut Liveness) {
        self.tolerance.set(full_tolerance(self.policy));
        let entry = code.unit(within).entry;
        let replacements = self.replacements.entry(entry).or_default();
        *replacements = replacements.saturating_add(1);
        let mut last_wrong = within;
        for address in code.rest_of_unit(entry) {
            let slot = &self.slots[address.index()];
            if *replacements >= MAX_REPLACEMENTS {
                [Detour::EvaluatedThunk, Detour::PendingThunk, Detour::Fallback]
                    .into_iter()
                    .for_each(|detour| slot.note(detour));
            }
            if slot.drop_wrong_guesses() {
                last_wrong = address;
            }
        }
        for address in code.rest_of_unit(entry).take_while(|&it| it <= last_wrong) {
            if self.slots[address.index()].is_compiled.get() {
                self.compile_one(address, code, liveness);
            }
        }
    }

    fn compile_one(&mut self, address: Address, code: &Code, liveness: &mut Liveness) -> bool {
        let started = Instant::now();
        let compiled = with_ample_stack(|| {
            if self.backend.is_none() && self.policy != NativeCode::Never {
                self.backend = Backend::new().map(Box::new);
                let backend = self.backend.as_mut()?;
                backend.point_thunks_at_interpreter(code, &self.slots, 0);
            }
            self.backend.as_mut()?.compile(address, code, liveness, &self.slots)
        });
        self.cost.native_time += started.elapsed();
        let Some((native, bytes)) = compiled else {
            // Without a back end or executable memory, nothing more is tried.
            if self.backend.as_ref().is_none_or(|backend| backend.is_broken()) {
                (self.policy, self.backend) = (NativeCode::Never, None);
                self.slots.iter().for_each(|slot| slot.is_compiled.set(false));
            }
            return false;
        };
        let slot = &self.slots[address.index()];
        slot.code.set(native);
        slot.is_compiled.set(true);
        self.cost.native_pieces += 1;
        self.cost.native_bytes += bytes;
        true
    }

    pub(crate) fn add_cost(&self, stats: Stats) -> Stats {
        let Stats { native_pieces, native_bytes, native_time, .. } = self.cost;
        Stats { native_pieces, native_bytes, native_time, ..stats }
    }

    /// Whether hot code can still be compiled.
    pub(crate) fn is_working(&self) -> bool {
        self.policy != NativeCode::Never
    }

    /// The way into native code for the current thread, if there is any code.
    pub(crate) fn gate(&self) -> Option<Gate> {
        self.backend.as_ref()?.gate()
    }
}

fn full_tolerance(policy: NativeCode) -> u32 {
    if policy == NativeCode::Always { 0 } else { TOLERATED_EXITS }
}

/// Whether an entry point is the place after a call.
fn is_resumption(code: &Code, entry_point: Address) -> bool {
    entry_point > code.unit(entry_point).body
}

fn is_compilable(code: &Code, entry: Address) -> bool {
    let unit = code.rest_of_unit(entry);
    let fits = |address| {
        let instr = code.instr(address);
        let unpacked = if let Op::Match { fields, .. } | Op::Switch { fields, .. } = instr.op {
            fields
        } else {
            1
        };
        instr.dst.0 + unpacked < RegisterSet::CAPACITY
    };
    // The machine's own stubs have no head, and only call or return.
    matches!(code.instr(entry).op, Op::Enter { .. } | Op::Start { .. })
        && unit.len() <= MAX_UNIT_INSTRS
        && code.rest_of_unit(entry).all(fits)
}

/// Cranelift recurses, and the embedder's thread may have a small stack.
fn with_ample_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(1 << 20, 4 << 20, work)
}
