//! What the interpreter notes for the native tier, and where native code finds other native code.

use std::cell::Cell;

use crate::bytecode::{Op, Prototype};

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
    /// How often the instruction's shortcut has not applied.
    general_runs: Cell<u8>,
    /// Whether some native code has only the shortcut for it.
    pub(crate) is_assumed_common: Cell<bool>,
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

    pub(crate) fn is_general(&self) -> bool {
        self.general_runs.get() > 0
    }

    /// Counts a general run, and gives how many there have been.
    #[inline(always)]
    pub(crate) fn count_general_run(&self) -> u8 {
        self.general_runs.set(self.general_runs.get().saturating_add(1));
        self.general_runs.get()
    }
}
