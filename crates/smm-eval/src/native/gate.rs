//! The way into native code, and the way out of any depth of it.
//!
//! Native frames hold nothing on the processor's stack that outlasts an exit. So an exit only
//! resets the stack pointer, and native calls need not check how their callees ended.

#![allow(unsafe_code)]

use std::arch::asm;
use std::mem::offset_of;

use crate::context::VmContext;

/// Left on the processor's stack for the Rust functions that native code calls.
const HELPER_STACK_BYTES: usize = 96 << 10;

/// The most words of the machine's stack that native calls cover before one exits.
const MAX_WINDOW_WORDS: usize = 1 << 16;

/// How native code has ended. The place is in the context.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Exit {
    /// The frame that it started in has returned the context's result.
    Returned = 0,
    /// The interpreter must go on at the place.
    Interpret = 1,
    /// The place is a new frame, whose thunk has no native code or cannot simply be started.
    Force = 2,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Gate {
    /// The native function that calls the context's target.
    trampoline: usize,
    /// How many words of the machine's stack native calls may cover.
    pub(crate) window_words: usize,
}

impl Gate {
    /// `None` if too little is left of this thread's stack. Every call takes at least one word of
    /// the machine's stack, and at most `frame_bytes` of the processor's.
    pub(super) fn new(trampoline: usize, frame_bytes: usize) -> Option<Self> {
        let spare = stacker::remaining_stack()?.checked_sub(HELPER_STACK_BYTES)?;
        let window_words =
            (spare / frame_bytes).checked_sub(super::HEADROOM_WORDS)?.min(MAX_WINDOW_WORDS);
        Some(Self { trampoline, window_words })
    }

    /// Runs native code.
    ///
    /// # Safety
    ///
    /// The context must be that of the running machine, whose tier gave this gate. Its target must
    /// be the code of the entry point at its place, and its frame limit must keep to the window.
    #[inline(always)]
    pub(crate) unsafe fn enter(self, context: *mut VmContext<'_>) {
        // SAFETY: native code keeps the context in the pinned register, and comes to the label either
        // by returning or by a jump. Every other register is saved here or declared as overwritten.
        // No Rust frame is skipped, since helpers return before an exit.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            asm!(
                "push rbx",
                "push rbp",
                "lea rcx, [rip + 2f]",
                "mov [r15 + {landing}], rcx",
                "mov [r15 + {stack}], rsp",
                "call rax",
                "2:",
                "mov rsp, [r15 + {stack}]",
                "pop rbp",
                "pop rbx",
                landing = const offset_of!(VmContext, native.landing),
                stack = const offset_of!(VmContext, native.stack_pointer),
                in("rax") self.trampoline,
                inout("r15") context => _,
                out("r12") _, out("r13") _, out("r14") _,
                clobber_abi("sysv64"),
            );
        }
        // SAFETY: as above.
        #[cfg(target_arch = "aarch64")]
        unsafe {
            asm!(
                "stp x19, x29, [sp, #-16]!",
                "adr x1, 2f",
                "str x1, [x21, #{landing}]",
                "mov x1, sp",
                "str x1, [x21, #{stack}]",
                "blr x0",
                "2:",
                "ldr x1, [x21, #{stack}]",
                "mov sp, x1",
                "ldp x19, x29, [sp], #16",
                landing = const offset_of!(VmContext, native.landing),
                stack = const offset_of!(VmContext, native.stack_pointer),
                in("x0") self.trampoline,
                inout("x21") context => _,
                out("x20") _, out("x22") _, out("x23") _, out("x24") _,
                out("x25") _, out("x26") _, out("x27") _, out("x28") _,
                clobber_abi("C"),
            );
        }
    }
}
