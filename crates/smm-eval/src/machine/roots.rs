//! The machine's side of garbage collection: the memory limit, and the roots.

use smm_core::GlobalId;

use super::Machine;
use super::squeeze::LONG_RUN;
use super::stack::{Position, Stack};
use crate::bytecode::{
    Address, Code, Continuation, Instr, Liveness, Reach, Reg, Safepoint, Selections,
};
use crate::heap::{Collection, Extent, Need, Value, WORD};
use crate::raw::Cursor;
use crate::{Cause, Limit};

pub(super) const NO_SYSTEM_MEMORY: Cause = Cause::Limit(Limit::SystemMemory);

impl Machine {
    /// Collects if it must, which moves objects and frames: a value read before is stale after.
    pub(super) fn make_room(&mut self, need: Need) -> Result<(), Cause> {
        let limit = self.meter.limits.memory;
        let exceeds = |machine: &Self, bound| {
            machine.heap.footprint(need).saturating_add(machine.stack.bytes()) > bound
        };
        if !exceeds(self, limit) {
            if self.heap.has_room(need) && !self.stress_collector {
                return Ok(());
            }
            if self.heap.extent_due(need) == Extent::Minor && !self.stress_wants_major() {
                self.collect(Extent::Minor, need)?;
                if !exceeds(self, limit) {
                    return Ok(());
                }
            }
        }
        // If live data came any closer to the limit, the run would do little but collect.
        let bound = limit - limit / 16;
        let hopeless =
            self.position.frame * WORD > bound && !(self.has_long_runs && self.squeeze(0));
        if !hopeless {
            self.collect(Extent::Major, need)?;
        }
        if exceeds(self, bound) { Err(Cause::Limit(Limit::Memory(limit))) } else { Ok(()) }
    }

    /// Under stress, how many words may be allocated before the next collection. At first that is
    /// none. It grows later, so that a long run still ends.
    pub(super) fn stress_gap(&self) -> usize {
        const STRICT_COLLECTIONS: u64 = 20_000;
        let collections = self.stats.minor_collections + self.stats.major_collections;
        (collections.saturating_sub(STRICT_COLLECTIONS) / 4) as usize
    }

    fn stress_wants_major(&self) -> bool {
        let collections = self.stats.minor_collections + self.stats.major_collections;
        let period = 5 + (self.heap.bytes_in_use() + self.root_bytes()) as u64 / 1024;
        self.stress_collector && collections.is_multiple_of(period)
    }

    /// Makes room for a frame to start this many words above the current one.
    pub(super) fn reserve_stack(&mut self, height: usize) -> Result<(), Cause> {
        let length = |machine: &Self| {
            machine.stack.length_for(machine.position.frame + height, &machine.code)
        };
        let Some(wanted) = length(self) else { return Ok(()) };
        self.make_room(Need::bytes(wanted * WORD - self.stack.bytes()))?;
        length(self).map_or(Ok(()), |length| self.stack.grow(length).map_err(|_| NO_SYSTEM_MEMORY))
    }

    pub(super) fn bytes_in_use(&self) -> usize {
        self.heap.bytes_in_use() + self.stack.bytes()
    }

    fn root_bytes(&self) -> usize {
        let tables = self.position.frame + self.globals.len() + self.constants.len();
        tables * WORD + self.code.instrs.len() * size_of::<Instr>()
    }

    pub(super) fn collect(&mut self, extent: Extent, need: Need) -> Result<(), Cause> {
        self.stats.peak_heap = self.stats.peak_heap.max(self.bytes_in_use());
        let lowest =
            |stack: &Stack| if extent == Extent::Minor { stack.lowest_unscanned() } else { 0 };
        // Looking for runs takes a walk of its own, so it waits until a collection has seen one.
        let squeezed = self.running && self.has_long_runs && self.squeeze(lowest(&self.stack));
        let (lowest, root_bytes) = (lowest(&self.stack), self.root_bytes());
        let mut gc = self.heap.collect(extent, need, root_bytes).map_err(|_| NO_SYSTEM_MEMORY)?;
        let mut frames = Frames {
            stack: &mut self.stack,
            code: &self.code,
            liveness: &mut self.liveness,
            top: self.running.then_some(self.position),
            barrier_stub: self.routines.barrier,
            longest_run: 0,
        };
        match (extent, &self.pending_roots) {
            (Extent::Minor, _) => frames.scan(&mut gc, lowest, |_| {}),
            (Extent::Major, None) => {
                self.globals.iter_mut().for_each(|value| *value = gc.old_root(*value));
                frames.scan(&mut gc, 0, |_| {});
            }
            (Extent::Major, Some(roots)) => {
                let mut globals = LiveGlobals::new(&self.code, &mut self.globals);
                roots.iter().for_each(|&root| globals.keep(root, &mut gc));
                frames.scan(&mut gc, 0, |safepoint| globals.reach.add(safepoint.next_address()));
                globals.drop_unreachable(&mut gc);
            }
        }
        self.has_long_runs = squeezed || frames.longest_run >= LONG_RUN;
        if extent == Extent::Minor {
            self.stats.minor_collections += 1;
        } else {
            self.stats.major_collections += 1;
            self.constants.iter_mut().for_each(|value| *value = gc.old_root(*value));
            self.stack.trim(self.position, &self.code);
        }
        gc.finish(&Selections { code: &self.code, globals: &self.globals });
        self.note_peak();
        Ok(())
    }
}

/// The stack as a source of roots.
struct Frames<'m> {
    stack: &'m mut Stack,
    code: &'m Code,
    liveness: &'m mut Liveness,
    top: Option<Position>,
    barrier_stub: Address,
    /// The most update frames seen in one run that could be squeezed.
    longest_run: usize,
}

impl Frames<'_> {
    /// Moves the live registers of the frames down to `lowest`, and resets the barrier.
    fn scan(&mut self, gc: &mut Collection<'_>, lowest: usize, mut note: impl FnMut(Safepoint)) {
        let Some(top) = self.top else { return };
        self.stack.lift_barrier(self.code);
        let (words, mut lowest_young) = (&mut self.stack.words[..], top.frame);
        let mut root = |words: &mut [Value], frame: usize, register: Reg| {
            let word = &mut words[frame + register.index()];
            *word = gc.root(*word);
            if gc.is_young(*word) {
                lowest_young = frame;
            }
        };
        note(Safepoint::Before(top.pc));
        let registers = self.liveness.at(Safepoint::Before(top.pc), self.code).registers();
        registers.for_each(|register| root(words, top.frame, register));

        // This loop is much of the cost of a deep recursion.
        let (mut frame, mut run) = (top.frame, 0);
        while frame > lowest {
            let call =
                Cursor::from_link(words[frame - 1]).address_from(Cursor::start_of(self.code));
            let waiting = self.liveness.waiting(call, self.code);
            frame -= waiting.height as usize;
            note(Safepoint::During(call));
            if waiting.is_wide {
                let registers = self.liveness.at(Safepoint::During(call), self.code).registers();
                registers.for_each(|register| root(words, frame, register));
            } else {
                waiting.live.for_each(|register| root(words, frame, register));
            }
            run = match waiting.continuation {
                Continuation::Update => run + 1,
                Continuation::Return => run,
                Continuation::Other => 0,
            };
            self.longest_run = self.longest_run.max(run);
        }
        self.stack.move_barrier(lowest_young, self.barrier_stub, self.code);
    }
}

/// Finds the globals that code which may yet run can mention. A top-level list (a CAF) that only
/// finished code mentions is garbage, which lets a program stream through it.
struct LiveGlobals<'m> {
    code: &'m Code,
    globals: &'m mut [Value],
    reach: Reach<'m>,
    kept: Vec<bool>,
}

impl<'m> LiveGlobals<'m> {
    fn new(code: &'m Code, globals: &'m mut [Value]) -> Self {
        Self { code, kept: vec![false; globals.len()], globals, reach: Reach::new(code) }
    }

    fn keep(&mut self, global: GlobalId, gc: &mut Collection<'_>) {
        if !std::mem::replace(&mut self.kept[global.index()], true) {
            self.globals[global.index()] = gc.old_root(self.globals[global.index()]);
        }
    }

    fn drop_unreachable(mut self, gc: &mut Collection<'_>) {
        gc.watch_code(self.code.instrs.len());
        loop {
            while let Some(global) = self.reach.next_global() {
                self.keep(global, gc);
            }
            let entries = gc.trace(&Selections { code: self.code, globals: self.globals });
            if entries.is_empty() {
                break;
            }
            entries.into_iter().for_each(|entry| self.reach.add(Address(entry)));
        }
        let unreachable = self.globals.iter_mut().zip(self.kept).filter(|(_, kept)| !kept);
        unreachable.for_each(|(value, _)| *value = Value::ZERO);
    }
}
