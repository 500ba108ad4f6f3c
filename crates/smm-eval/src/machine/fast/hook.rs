//! Where the interpreter meets native code: the hook at an entry point, and the helpers that native
//! code calls back.

#![allow(unsafe_code)]

use std::cell::Cell;

use super::dispatch::full_step;
use super::{Cpu, Env, Trap};
use crate::bytecode::{Address, Detour, Op, Reg};
use crate::context::{Native, VmContext};
use crate::heap::{Shape, Tag, Value};
use crate::native::{Exit, Gate, HEADROOM_WORDS, Slot};
use crate::raw::Frame;

/// The native tier, as the dispatch loop sees it.
pub(super) struct TierView<'m> {
    pub(super) slots: &'m [Slot],
    pub(super) gate: Option<Gate>,
    /// A routine that forces register 0 and returns.
    pub(super) force_routine: Address,
    /// How many more detours that native code lacks are put up with.
    pub(super) tolerance: &'m Cell<u32>,
    /// The instruction that took one too many.
    pub(super) outdated: Option<Address>,
}

/// How the interpreter goes on after a hook.
pub(super) enum Resume {
    Normally,
    /// It runs the instruction even if that has a hook, or it would come back to it for ever.
    PastHook,
}

impl<'m> Native<'m> {
    pub(super) fn new(
        bottom: Frame<'m>,
        globals: &[Value],
        constants: &[Value],
        families: &[u8],
    ) -> Self {
        Self {
            highest_frame: bottom,
            globals: globals.as_ptr(),
            constants: constants.as_ptr(),
            families: families.as_ptr(),
            target: 0,
            exit: Exit::Returned,
            result: Value::ZERO,
            landing: 0,
            stack_pointer: 0,
            interpret,
            remember,
        }
    }
}

impl Env<'_> {
    /// Notes that the instruction at an address has left its shortcut.
    #[inline(always)]
    pub(super) fn note_detour(&mut self, address: Address, detour: Detour) {
        let Some(slot) = self.tier.slots.get(address.index()) else { return };
        slot.note(detour);
        if slot.is_left_out(detour) {
            match self.tier.tolerance.get().checked_sub(1) {
                Some(left) => self.tier.tolerance.set(left),
                None => self.tier.outdated = Some(address),
            }
        }
    }

    /// Runs the native code of the entry point at the machine's place, or else counts the visit.
    pub(super) fn visit_hook(&mut self) -> Result<Resume, Trap> {
        let (pc, frame) = (self.context.pc, self.context.frame);
        let slot = &self.tier.slots[pc.address_from(self.first_instr).index()];
        if self.tier.outdated.is_some() {
            return Err(Trap::Hot);
        }
        if !slot.is_compiled.get() {
            slot.visits_left.set(slot.visits_left.get().checked_sub(1).ok_or(Trap::Hot)?);
            return Ok(Resume::PastHook);
        }
        let Some(gate) = self.tier.gate else { return Ok(Resume::PastHook) };
        let (highest, window) =
            (self.highest_frame.down(HEADROOM_WORDS), frame.up(gate.window_words));
        // A collection must not come between a force and the start of its thunk.
        if frame > highest && !matches!(pc.instr().op, Op::Start { .. }) {
            return Err(Trap::StackFull);
        }
        let native = &mut self.context.native;
        native.highest_frame = if window < highest { window } else { highest };
        (native.target, native.exit) = (slot.code.get(), Exit::Returned);
        // SAFETY: the target is this place's, and the limit is within the window. The context is the
        // first field of this `Env`, so the helpers can find all of it.
        unsafe { gate.enter(std::ptr::from_mut(self).cast()) };
        match self.context.native.exit {
            Exit::Interpret => return Ok(Resume::PastHook),
            Exit::Force => self.start_thunk(),
            Exit::Returned => {
                let result = self.context.native.result;
                let mut cpu = Cpu::<true> { pc, frame, env: self };
                cpu.leave(result)?;
                (cpu.env.context.pc, cpu.env.context.frame) = (cpu.pc, cpu.frame);
            }
        }
        Ok(Resume::Normally)
    }

    /// Chooses the code for a new frame that has a thunk in register 0.
    fn start_thunk(&mut self) {
        let header =
            self.context.frame.get(Reg(0)).as_object(Tag::Suspension).map(|it| it.header());
        let ready = header.filter(|it| it.is(Shape::Pending) || it.is(Shape::Repeating));
        self.context.pc =
            self.first_instr.skip(ready.map_or(self.tier.force_routine.0, |it| it.id()));
    }
}

/// # Safety
///
/// The context must be the one that [`Env::visit_hook`] gave to native code.
unsafe extern "C" fn interpret(context: *mut VmContext<'_>) -> u64 {
    // SAFETY: it is the start of an `Env`, which nothing else uses until native code returns.
    let env = unsafe { &mut *context.cast::<Env<'_>>() };
    let (pc, frame) = (env.context.pc, env.context.frame);
    full_step(pc, frame, env).map_or(0, |()| env.context.pc.address_from(pc).0.into())
}

/// # Safety
///
/// As for [`interpret`].
unsafe extern "C" fn remember(context: *mut VmContext<'_>, thunk: Value) {
    // SAFETY: as in `interpret`.
    let env = unsafe { &mut *context.cast::<Env<'_>>() };
    if let Some(thunk) = thunk.as_object(Tag::Suspension) {
        env.heap.store(thunk, 0, thunk.field(0));
    }
}
