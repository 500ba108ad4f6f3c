//! Thunks whose evaluation a fault cuts short (GHC's `AP_STACK`).
//!
//! A running thunk has let go of its captures, so it cannot start over. Instead its frames are saved
//! in it, and the next demand carries on from there. That meets the same error again, or gets past
//! the interrupt. A saved frame is data with these fields: the next frame inward, the instruction's
//! address, and the live registers.

use super::Machine;
use super::slow::Unplaced;
use super::stack::{Position, Walk};
use crate::bytecode::{Address, Safepoint};
use crate::heap::{Extent, Header, Need, Object, Shape, Tag, Value, WORD};
use crate::{Cause, Limit};

/// The fields of a saved frame before its registers.
const LINKAGE: usize = 2;

/// Ends a list of saved frames. A paused thunk that holds only this could not be saved, and fails
/// for lack of memory when it is demanded again.
const NO_FRAME: Value = Value::ZERO;

/// When memory has run out, this many of the innermost thunks keep their frames longest.
const SPARED: usize = 8;

impl Machine {
    /// Saves the frames of every suspension on the stack, and leaves the stack.
    pub(super) fn pause_suspensions(&mut self, cause: &Cause) {
        let limit = self.meter.limits.memory;
        if !cause.is_lack_of_memory() {
            return self.save_frames(limit / 8, |_, _| {});
        }
        let mut paused = Vec::new();
        self.save_frames(limit / 256, |machine, it| paused.push(machine.heap.handles.hold(it)));
        self.running = false;
        // What filled the memory must not stay for good, so saved frames are dropped until enough is
        // free. The outer thunks go first: they probably hold it, and would only run out again.
        let full = self.heap.footprint(Need::default());
        for spared in [paused.len().saturating_sub(1).min(SPARED), 0] {
            let collected =
                !paused.is_empty() && self.collect(Extent::Major, Need::default()).is_ok();
            if collected && self.heap.footprint(Need::default()) <= full.max(limit / 4) / 2 {
                break;
            }
            for handle in paused.drain(spared..) {
                let suspension = self.heap.handles.get(&handle).as_object(Tag::Suspension);
                suspension.inspect(|object| object.slot(0).set(NO_FRAME));
            }
        }
    }

    /// Saves frames from the top down, for as long as they fit the allowance.
    fn save_frames(&mut self, allowance_bytes: usize, mut on_pause: impl FnMut(&Self, Value)) {
        let Some((_, words)) = self.frames_to_save() else { return };
        let need = Need { old: true, ..Need::words(words.min(allowance_bytes / WORD)) };
        let has_room = self.heap.has_room(need) || self.collect(Extent::Major, need).is_ok();
        let mut room = has_room.then_some(need.words);
        // The collection may have squeezed the stack.
        let Some((lowest, _)) = self.frames_to_save() else { return };

        let (mut walk, mut saved) = (Walk::from(self.position), NO_FRAME);
        while let Some((Position { frame, pc }, safepoint)) = walk.next(&self.stack, &self.code)
            && frame >= lowest
        {
            if room.is_some() {
                let live = self.liveness.at(safepoint, &self.code).registers();
                let values: Vec<_> = live.map(|it| self.stack.words[frame + it.index()]).collect();
                saved = self.save_frame(need, &mut room, saved, pc, &values);
            }
            if self.liveness.at(safepoint, &self.code).updates
                && let suspension = self.stack.words[frame]
                && let Some(object) = suspension.as_object(Tag::Suspension)
            {
                object.set_state(Shape::Paused);
                self.heap.store(object, 0, saved);
                if saved != NO_FRAME {
                    on_pause(self, suspension);
                }
                let wait = self.routines.await_inner;
                saved = self.save_frame(need, &mut room, NO_FRAME, wait, &[suspension]);
            }
        }
    }

    /// The frame of the outermost running suspension, and the words that saving takes.
    fn frames_to_save(&mut self) -> Option<(usize, usize)> {
        let (mut walk, mut words, mut found) = (Walk::from(self.position), 0, None);
        while let Some((position, safepoint)) = walk.next(&self.stack, &self.code) {
            let live = self.liveness.at(safepoint, &self.code);
            words += 1 + LINKAGE + live.registers().count();
            if live.updates {
                words += 1 + LINKAGE + 1;
                found = Some((position.frame, words));
            }
        }
        found
    }

    fn save_frame(
        &mut self,
        need: Need,
        room: &mut Option<usize>,
        inward: Value,
        pc: Address,
        registers: &[Value],
    ) -> Value {
        *room = room.and_then(|room| room.checked_sub(1 + LINKAGE + registers.len()));
        room.map_or(NO_FRAME, |_| {
            let fields = [&[inward, Value::index(pc.index())], registers].concat();
            self.heap.allocate(
                need,
                Header::new(Shape::Data, fields.len(), Header::SAVED_FRAME),
                &fields,
            )
        })
    }

    /// Demands a thunk that is merged, running or paused.
    pub(super) fn force_slowly(&mut self, demanded: Value) -> Result<(), Unplaced> {
        let suspension = demanded.unmerged();
        if let Some(merged) = demanded.as_object(Tag::Suspension)
            && suspension.settled() != suspension
        {
            // The instruction runs again, and then finds the value.
            merged.set_state(Shape::Evaluated);
            self.heap.store(merged, 0, suspension.settled());
            return Ok(());
        }
        let paused =
            suspension.as_object(Tag::Suspension).filter(|it| it.header().is(Shape::Paused));
        let Some(object) = paused else {
            return Err(self.unplaced(Cause::Cycle { length: 0 }, &[suspension]));
        };
        if object.field(0) == NO_FRAME {
            return Err(Cause::Limit(Limit::Memory(self.meter.limits.memory)).into());
        }
        let calls = std::iter::once(self.position.pc).chain(saved_frames(object).map(|it| it.1));
        let height: usize = calls.map(|pc| self.code.instr(pc).dst.index() + 1).sum();
        if self.stack.length_for(self.position.frame + height, &self.code).is_some() {
            // That may move the suspension, so the instruction runs again.
            return Ok(self.reserve_stack(height)?);
        }
        saved_frames(object).for_each(|(saved, pc)| self.restore_frame(saved, pc));
        object.set_state(Shape::Running);
        object.slot(0).set(Value::ZERO);
        Ok(())
    }

    fn restore_frame(&mut self, saved: Object, pc: Address) {
        let frame = self.stack.push_frame(self.position, &self.code);
        let safepoint =
            if saved.field(0) == NO_FRAME { Safepoint::Before(pc) } else { Safepoint::During(pc) };
        for (index, register) in self.liveness.at(safepoint, &self.code).registers().enumerate() {
            self.stack.words[frame + register.index()] = saved.field(LINKAGE + index);
        }
        self.position = Position { frame, pc };
    }
}

/// A paused suspension's frames, outermost first, each with its instruction.
fn saved_frames(suspension: Object) -> impl Iterator<Item = (Object, Address)> {
    let inward = |object: &Object| object.field(0).as_object(Tag::Data);
    std::iter::successors(inward(&suspension), inward)
        .map(|saved| (saved, Address(saved.field(1).as_index().unwrap_or_default() as u32)))
}
