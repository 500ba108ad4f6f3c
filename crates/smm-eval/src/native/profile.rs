//! What the interpreter notes for the native tier, and where native code finds other native code.

use std::cell::Cell;

use crate::bytecode::{Detour, Op, Prototype};

/// The tier's record of one instruction. Native code reads `code` and `key`.
#[derive(Debug, Default)]
#[repr(C)]
pub(crate) struct Slot {
    /// The address of native code that starts here, or 0.
    pub(crate) code: Cell<usize>,
    /// At the head of a function: see [`Slot::key`].
    pub(crate) key: u16,
    /// At an entry point: how many more visits make it hot.
    pub(crate) visits_left: Cell<u16>,
    /// One bit for each detour that the instruction has taken.
    taken: Cell<u8>,
    /// One bit for each detour where some native code only exits.
    left_out: Cell<u8>,
    pub(crate) is_hooked: Cell<bool>,
    pub(crate) is_compiled: Cell<bool>,
}

impl Slot {
    pub(crate) const DEMANDS_ALL: u16 = 1;
    pub(crate) const BLAMES_CALLER: u16 = 2;

    pub(crate) fn new(op: &Op) -> Self {
        let key = if let Op::Enter { prototype, .. } = *op { Self::key(prototype) } else { 0 };
        Self { key, ..Self::default() }
    }

    /// A function's arity and flags in one number, which a native call checks at once.
    pub(crate) fn key(prototype: Prototype) -> u16 {
        let arity = prototype.arity.min(u32::from(u16::MAX >> 2)) as u16;
        arity << 2
            | if prototype.demands_all { Self::DEMANDS_ALL } else { 0 }
            | if prototype.blames_caller { Self::BLAMES_CALLER } else { 0 }
    }

    #[inline(always)]
    pub(crate) fn note(&self, detour: Detour) {
        self.taken.set(self.taken.get() | bit(detour));
    }

    pub(crate) fn has_taken(&self, detour: Detour) -> bool {
        self.taken.get() & bit(detour) != 0
    }

    /// Whether new code must have a detour. If not, the slot remembers that it is left out.
    pub(crate) fn needs(&self, detour: Detour) -> bool {
        self.left_out.set(self.left_out.get() | bit(detour) & !self.taken.get());
        self.has_taken(detour)
    }

    #[inline(always)]
    pub(crate) fn is_left_out(&self, detour: Detour) -> bool {
        self.left_out.get() & bit(detour) != 0
    }

    /// Stops counting on the absence of the detours taken since. Tells whether there are any.
    pub(crate) fn drop_wrong_guesses(&self) -> bool {
        let guesses = self.left_out.replace(self.left_out.get() & !self.taken.get());
        guesses != self.left_out.get()
    }
}

#[inline(always)]
fn bit(detour: Detour) -> u8 {
    1 << detour as u8
}
