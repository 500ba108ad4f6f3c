//! The machine's side of garbage collection: the memory limit, and the roots.

use super::Machine;
use super::stack::{Position, Stack, Walk};
use crate::bytecode::{Address, Code, Instr, Live, Mention, Pause};
use crate::heap::{Collection, Extent, Need, Value, WORD};
use crate::{Cause, Limit};

pub(super) const NO_SYSTEM_MEMORY: Cause = Cause::Limit(Limit::SystemMemory);

/// The answers of [`Code::live`] so far.
#[derive(Debug, Default)]
pub(super) struct LivenessCache(Vec<Option<Box<Live>>>);

impl LivenessCache {
    #[inline]
    pub(super) fn at(&mut self, pause: Pause, code: &Code) -> &Live {
        let index = match pause {
            Pause::Before(address) => 2 * address.index(),
            Pause::During(address) => 2 * address.index() + 1,
        };
        if index >= self.0.len() {
            self.0.resize_with(index + 1, || None);
        }
        self.0[index].get_or_insert_with(|| Box::new(code.live(pause)))
    }
}

impl Machine {
    /// Collects if it must, which moves objects: a value read before is stale after.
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
        // Any closer to the limit, the run would do little but collect.
        let bound = limit - limit / 16;
        let hopeless = exceeds(self, limit) && self.position.frame * WORD > bound;
        if !hopeless {
            self.collect(Extent::Major, need)?;
        }
        if exceeds(self, bound) { Err(Cause::Limit(Limit::Memory(limit))) } else { Ok(()) }
    }

    fn stress_wants_major(&self) -> bool {
        let collections = self.stats.minor_collections + self.stats.major_collections;
        let period = 5 + (self.heap.bytes_in_use() + self.root_bytes()) as u64 / 1024;
        self.stress_collector && collections.is_multiple_of(period)
    }

    /// Makes room for a frame to start at this index.
    pub(super) fn reserve_stack(&mut self, frame: usize) -> Result<(), Cause> {
        let Some(length) = self.stack.length_for(frame, &self.code) else { return Ok(()) };
        self.make_room(Need::bytes(length * WORD - self.stack.bytes()))?;
        self.stack.grow(length).map_err(|_| NO_SYSTEM_MEMORY)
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
        let root_bytes = self.root_bytes();
        let mut gc = self.heap.collect(extent, need, root_bytes).map_err(|_| NO_SYSTEM_MEMORY)?;
        let mut frames = Frames {
            stack: &mut self.stack,
            code: &self.code,
            liveness: &mut self.liveness,
            top: self.running.then_some(self.position),
            barrier_stub: self.routines.barrier,
        };
        if extent == Extent::Minor {
            self.stats.minor_collections += 1;
            let lowest = frames.stack.lowest_unscanned();
            frames.scan(&mut gc, lowest, |_| {});
        } else {
            self.stats.major_collections += 1;
            self.constants.iter_mut().for_each(|value| *value = gc.old_root(*value));
            match &self.pending_roots {
                None => {
                    self.globals.iter_mut().for_each(|value| *value = gc.old_root(*value));
                    frames.scan(&mut gc, 0, |_| {});
                }
                Some(roots) => {
                    let mut reach = Reach::new(&self.code, &mut self.globals);
                    reach.mentions.extend(roots.iter().copied().map(Mention::Global));
                    frames.scan(&mut gc, 0, |live| reach.mentions.extend(&live.mentions));
                    reach.keep_only_reachable(&mut gc);
                }
            }
            self.stack.trim(self.position, &self.code);
        }
        gc.finish();
        Ok(())
    }
}

/// The stack as a source of roots.
struct Frames<'m> {
    stack: &'m mut Stack,
    code: &'m Code,
    liveness: &'m mut LivenessCache,
    top: Option<Position>,
    barrier_stub: Address,
}

impl Frames<'_> {
    /// Moves the live registers of the frames down to `lowest`, and resets the barrier.
    fn scan(&mut self, gc: &mut Collection<'_>, lowest: usize, mut note: impl FnMut(&Live)) {
        let Some(top) = self.top else { return };
        let (mut walk, mut lowest_young, mut last_pause) = (Walk::from(top), top.frame, None);
        while let Some((Position { frame, .. }, pause)) = walk.next(self.stack, self.code)
            && frame >= lowest
        {
            let live = self.liveness.at(pause, self.code);
            if last_pause.replace(pause) != Some(pause) {
                note(live);
            }
            for register in &live.registers {
                let word = &mut self.stack.words[frame + register.index()];
                *word = gc.root(*word);
                if gc.is_young(*word) {
                    lowest_young = frame;
                }
            }
        }
        self.stack.move_barrier(lowest_young, self.barrier_stub, self.code);
    }
}

/// Finds the globals that code which may yet run can mention. A top-level list that only finished
/// code mentions is garbage, which lets a program stream through it.
struct Reach<'m> {
    code: &'m Code,
    globals: &'m mut [Value],
    mentions: Vec<Mention>,
    units_seen: Vec<bool>,
    globals_seen: Vec<bool>,
}

impl<'m> Reach<'m> {
    fn new(code: &'m Code, globals: &'m mut [Value]) -> Self {
        let (units_seen, globals_seen) =
            (vec![false; code.units.len()], vec![false; globals.len()]);
        Self { code, globals, mentions: Vec::new(), units_seen, globals_seen }
    }

    fn keep_only_reachable(mut self, gc: &mut Collection<'_>) {
        gc.watch_code(self.code.instrs.len());
        loop {
            self.mentions.extend(gc.trace().into_iter().map(|entry| Mention::Code(Address(entry))));
            if self.mentions.is_empty() {
                break;
            }
            while let Some(mention) = self.mentions.pop() {
                self.follow(mention, gc);
            }
        }
        let unseen = self.globals.iter_mut().zip(self.globals_seen).filter(|(_, seen)| !seen);
        unseen.for_each(|(value, _)| *value = Value::ZERO);
    }

    fn follow(&mut self, mention: Mention, gc: &mut Collection<'_>) {
        match mention {
            Mention::Global(global) => {
                if !std::mem::replace(&mut self.globals_seen[global.index()], true) {
                    self.globals[global.index()] = gc.old_root(self.globals[global.index()]);
                }
            }
            Mention::Code(address) => {
                let (code, unit) = (self.code, self.code.unit_index(address));
                if !std::mem::replace(&mut self.units_seen[unit], true) {
                    let addresses = code.rest_of_unit(code.units[unit].entry);
                    self.mentions.extend(addresses.filter_map(|address| code.mention(address)));
                }
            }
        }
    }
}
