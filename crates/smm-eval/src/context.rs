//! The part of a running machine that changes all the time. The interpreter and native code share it.

use crate::heap::{Addresses, Space};
use crate::raw::{Cursor, Frame};

#[repr(C)]
pub(crate) struct VmContext<'m> {
    pub(crate) fuel: u64,
    pub(crate) nursery: Space,
    pub(crate) young: Addresses,
    pub(crate) suspensions_made: u64,
    pub(crate) suspensions_evaluated: u64,
    #[cfg(native_tier)]
    pub(crate) native: Native<'m>,
    /// Where the machine is, whenever neither a handler nor native code is running.
    pub(crate) pc: Cursor<'m>,
    pub(crate) frame: Frame<'m>,
}

/// What only native code needs.
#[cfg(native_tier)]
#[repr(C)]
pub(crate) struct Native<'m> {
    /// Native code that starts in a higher frame exits before it calls anything.
    pub(crate) highest_frame: Frame<'m>,
    pub(crate) globals: *const crate::heap::Value,
    pub(crate) constants: *const crate::heap::Value,
    /// See [`Layouts::family_codes`](crate::bytecode::Layouts::family_codes).
    pub(crate) families: *const u8,
    /// The code to run, and how it has ended.
    pub(crate) target: usize,
    pub(crate) exit: crate::native::Exit,
    pub(crate) result: crate::heap::Value,
    /// Where an exit jumps to, and the processor's stack pointer there.
    pub(crate) landing: usize,
    pub(crate) stack_pointer: usize,
    /// Interprets the instruction at the context's place. Gives how many instructions on that has
    /// led, or 0 if it has trapped.
    pub(crate) interpret: unsafe extern "C" fn(*mut VmContext<'_>) -> u64,
    /// The write barrier for an old thunk that has been updated.
    pub(crate) remember: unsafe extern "C" fn(*mut VmContext<'_>, thunk: crate::heap::Value),
}
