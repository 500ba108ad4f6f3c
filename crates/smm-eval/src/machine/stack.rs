//! The stack: frames of registers, each with a link to its caller in the word below it.
//!
//! A link is a return address. It points at the calling instruction, whose destination says how far
//! down the caller's frame starts. One link may be replaced by the *stack barrier*. The frames below
//! it have not run since the collector found them free of young values. So a minor collection stops
//! there, and a deep stack costs it nothing.

use std::ops::Range;

use crate::bytecode::{Address, Code, Operands, Safepoint};
use crate::heap::{Value, WORD};
use crate::raw::Cursor;

/// The most words by which the stack grows at once.
const MAX_GROWTH: usize = 32 << 10;

/// How many frames the barrier retreats when a return reaches it.
const BARRIER_RETREAT: usize = 256;

/// A frame, by the index of its first register, and the instruction that it is at.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Position {
    pub(super) frame: usize,
    pub(super) pc: Address,
}

#[derive(Debug, Default)]
pub(super) struct Stack {
    pub(super) words: Vec<Value>,
    /// The stack barrier: the frame whose link it has replaced, and the call that the link pointed
    /// at.
    barrier: Option<(usize, Address)>,
}

/// Steps through the frames from the top down, leaving the stack free to be changed in between.
#[derive(Clone)]
pub(super) struct Walk(Option<(Position, Safepoint)>);

impl Walk {
    pub(super) fn from(top: Position) -> Self {
        Self(Some((top, Safepoint::Before(top.pc))))
    }

    /// Starts at the caller of the top frame.
    pub(super) fn below(top: Position, stack: &Stack, code: &Code) -> Self {
        let mut walk = Self::from(top);
        walk.next(stack, code);
        walk
    }

    /// Skips frames quickly, until between `kept` and `2 * kept` are left. Gives how many it
    /// skipped, and the last of them.
    pub(super) fn skim(
        &mut self,
        kept: usize,
        stack: &Stack,
        code: &Code,
    ) -> Option<(usize, Position)> {
        let (start, _) = self.0?;
        let (mut frame, mut count) = (start.frame, 0);
        let (mut older, mut newer) = (None, None);
        while frame > 0 {
            (older, newer) = (newer, Some((count, frame)));
            for _ in 0..kept {
                frame = stack.frame_below(frame, code).unwrap_or(0);
            }
            count += kept;
        }
        let (count, frame) = older?;
        let last = stack.caller(frame, code)?;
        self.0 = stack.caller(last.frame, code).map(|it| (it, Safepoint::During(it.pc)));
        Some((count + 2, last))
    }

    #[inline]
    pub(super) fn next(&mut self, stack: &Stack, code: &Code) -> Option<(Position, Safepoint)> {
        let current = self.0?;
        self.0 = stack.caller(current.0.frame, code).map(|it| (it, Safepoint::During(it.pc)));
        Some(current)
    }
}

impl Stack {
    /// The room above the start of the highest frame.
    fn margin(code: &Code) -> usize {
        code.widest_frame + 2 * Operands::INLINE
    }

    pub(super) fn highest_frame(&self, code: &Code) -> usize {
        self.words.len().saturating_sub(Self::margin(code))
    }

    pub(super) fn bytes(&self) -> usize {
        self.words.len() * WORD
    }

    /// The length to grow to so that a frame can start at this index. `None` if one already can.
    pub(super) fn length_for(&self, frame: usize, code: &Code) -> Option<usize> {
        let least = frame + Self::margin(code);
        (least > self.words.len()).then(|| least + least.clamp(256, MAX_GROWTH))
    }

    /// Fails if the system has no memory for it.
    pub(super) fn grow(&mut self, length: usize) -> Result<(), std::collections::TryReserveError> {
        let more = length.saturating_sub(self.words.len());
        self.words
            .try_reserve(more)
            .or_else(|_| self.words.try_reserve_exact(more + length / 16))?;
        self.words.resize(self.words.len() + more, Value::ZERO);
        Ok(())
    }

    /// Gives back what a deep recursion took, once it has returned.
    pub(super) fn trim(&mut self, top: Position, code: &Code) {
        let enough = top.frame + 2 * Self::margin(code) + MAX_GROWTH;
        if self.words.len() > enough + enough / 4 {
            self.words.truncate(enough);
            self.words.shrink_to_fit();
        }
    }

    pub(super) fn clear(&mut self, code: &Code) {
        self.barrier = None;
        self.trim(Position::default(), code);
    }

    #[inline]
    fn caller(&self, frame: usize, code: &Code) -> Option<Position> {
        let link = frame.checked_sub(1)?;
        let pc = match self.barrier {
            Some((barred, call)) if barred == frame => call,
            _ => Cursor::from_link(self.words[link]).address_from(Cursor::start_of(code)),
        };
        Some(Position { frame: link - code.instr(pc).dst.index(), pc })
    }

    /// The index of the caller's frame. Finding it takes less work than finding the caller's whole
    /// position.
    #[inline]
    fn frame_below(&self, frame: usize, code: &Code) -> Option<usize> {
        let link = frame.checked_sub(1)?;
        let call = match self.barrier {
            Some((barred, call)) if barred == frame => code.instr(call),
            _ => Cursor::from_link(self.words[link]).instr(),
        };
        Some(link - call.dst.index())
    }

    fn set_link(&mut self, frame: usize, call: Address, code: &Code) {
        self.words[frame - 1] = Cursor::start_of(code).skip(call.0).to_link();
    }

    /// Links a new frame to the call at this position, and gives its index.
    pub(super) fn push_frame(&mut self, caller: Position, code: &Code) -> usize {
        let frame = caller.frame + code.instr(caller.pc).dst.index() + 1;
        self.set_link(frame, caller.pc, code);
        frame
    }

    /// The lowest frame that may hold a young value.
    pub(super) fn lowest_unscanned(&self) -> usize {
        self.barrier.map_or(0, |(frame, _)| frame)
    }

    /// Takes the barrier away, so that every link is real.
    pub(super) fn lift_barrier(&mut self, code: &Code) {
        if let Some((barred, call)) = self.barrier.take() {
            self.set_link(barred, call, code);
        }
    }

    /// Puts the barrier right below this frame. A return through the link to `stub` reaches the
    /// barrier.
    pub(super) fn move_barrier(&mut self, frame: usize, stub: Address, code: &Code) {
        self.lift_barrier(code);
        if let Some(caller) = self.caller(frame, code) {
            self.set_link(frame, stub, code);
            self.barrier = Some((frame, caller.pc));
        }
    }

    /// Takes out stretches of whole frames, given from the bottom up. The frame above a gap gets
    /// the link of the lowest frame in it.
    pub(super) fn remove(
        &mut self,
        gaps: &[Range<usize>],
        top: &mut Position,
        stub: Address,
        code: &Code,
    ) {
        let Some(first) = gaps.first() else { return };
        // The barrier names its frame by index, so it must lie below all that moves.
        if self.lowest_unscanned() > first.start {
            self.move_barrier(first.start, stub, code);
        }
        let end = (top.frame + code.widest_frame).min(self.words.len());
        let mut to = first.start;
        for (index, gap) in gaps.iter().enumerate() {
            let kept = gap.end..gaps.get(index + 1).map_or(end, |next| next.start);
            self.words.copy_within(kept.clone(), to);
            to += kept.len();
        }
        top.frame -= end - to;
    }

    /// Completes a return that has reached the barrier, and gives the position at which the caller
    /// goes on.
    pub(super) fn pass_barrier(&mut self, stub: Address, code: &Code) -> Option<Position> {
        let caller = self.caller(self.barrier?.0, code)?;
        self.barrier = None;
        let below = std::iter::successors(Some(caller.frame), |&it| self.frame_below(it, code));
        self.move_barrier(below.take(BARRIER_RETREAT).last()?, stub, code);
        Some(Position { pc: caller.pc.next(), ..caller })
    }
}
