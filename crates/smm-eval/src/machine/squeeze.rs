//! Stack squeezing: a thunk that is forced in tail position of another takes no lasting space.
//!
//! Such thunks pile up as a *run* of frames that will each only pass a result down, so all will get
//! the same value. The middle of a long run is taken out, and each thunk there becomes a pointer to
//! the lowest one. Both ends stay, so that reports can show where the run began and where it is.
//!
//! This is done at collections, so forcing pays nothing for it.

use std::ops::Range;

use super::Machine;
use super::stack::{Position, Walk};
use crate::bytecode::Continuation;
use crate::heap::{Shape, Tag};

/// How many thunks keep their frames at each end of a run.
const KEPT_AT_EACH_END: usize = 16;

/// A run with this many thunks is squeezed.
pub(super) const LONG_RUN: usize = 4 * KEPT_AT_EACH_END;

impl Machine {
    /// Squeezes the runs that reach above this frame, and tells whether there were any.
    pub(super) fn squeeze(&mut self, lowest: usize) -> bool {
        let mut walk = Walk::below(self.position, &self.stack, &self.code);
        // The update frames of the current run, and the stretches to take out, from the top down.
        let (mut run, mut gaps) = (Vec::new(), Vec::new());
        let mut above = Continuation::Other;
        while let Some((Position { frame, pc }, _)) = walk.next(&self.stack, &self.code) {
            let continuation = self.code.continuation(pc);
            // A by-name thunk ends a run: one that needs itself must still run out of memory.
            let forces_by_name = above == Continuation::Return && self.code.instr(pc).op.is_force();
            if continuation == Continuation::Other || forces_by_name {
                gaps.extend(self.merge(&run));
                run.clear();
                if frame < lowest {
                    break;
                }
            }
            if continuation == Continuation::Update && run.try_reserve(1).is_ok() {
                run.push(frame);
            }
            above = continuation;
        }
        gaps.extend(self.merge(&run));
        gaps.reverse();
        self.stack.remove(&gaps, &mut self.position, self.routines.barrier, &self.code);
        !gaps.is_empty()
    }

    /// Merges the thunks in the middle of a long run, and gives the words of their frames.
    fn merge(&mut self, run: &[usize]) -> Option<Range<usize>> {
        let survivor = self.stack.words[*run.last().filter(|_| run.len() >= LONG_RUN)?];
        let middle = KEPT_AT_EACH_END..run.len() - KEPT_AT_EACH_END;
        for &frame in &run[middle.clone()] {
            if let Some(thunk) = self.stack.words[frame].as_object(Tag::Suspension) {
                thunk.set_state(Shape::Merged);
                self.heap.store(thunk, 0, survivor);
            }
        }
        Some(run[middle.end - 1]..run[middle.start - 1])
    }
}
