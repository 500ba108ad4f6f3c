//! Getting from one instruction to the next.
//!
//! In an optimised build the code is *threaded*: each instruction holds the address of a handler,
//! which is [`Cpu::step`] with the opcode known, and which ends by jumping to the next handler.
//! That relies on the compiler turning tail calls into jumps, so the build script chooses it only
//! where that holds. Any other build runs the same steps in a loop.

#![allow(unsafe_code)]

use super::{Cpu, Env, Trap};
use crate::bytecode::{Instr, Op};
use crate::machine::raw::{Cursor, Frame};

type Handler = for<'m> fn(Cursor<'m>, Frame<'m>, &mut Env<'m>) -> Trap;

macro_rules! handlers {
    ($($eights:literal)*) => {[$(
        handler::<{ 8 * $eights }>, handler::<{ 8 * $eights + 1 }>,
        handler::<{ 8 * $eights + 2 }>, handler::<{ 8 * $eights + 3 }>,
        handler::<{ 8 * $eights + 4 }>, handler::<{ 8 * $eights + 5 }>,
        handler::<{ 8 * $eights + 6 }>, handler::<{ 8 * $eights + 7 }>,
    )*]};
}

/// Gives new instructions their handlers. None may run before.
pub(in crate::machine) fn thread(instrs: &mut [Instr]) {
    if cfg!(threaded_dispatch) {
        const HANDLERS: [Handler; 64] = handlers!(0 1 2 3 4 5 6 7);
        for instr in instrs {
            instr.handler =
                (HANDLERS[usize::from(opcode(&instr.op))] as *const ()).expose_provenance();
        }
    }
}

/// Runs until an instruction traps.
#[inline(always)]
pub(super) fn run<'m>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Trap {
    if cfg!(threaded_dispatch) {
        let address = std::ptr::with_exposed_provenance::<()>(pc.instr().handler);
        // SAFETY: `thread` has stored the address of a `Handler` there.
        let next = unsafe { std::mem::transmute::<*const (), Handler>(address) };
        return next(pc, frame, env);
    }
    let mut at = (pc, frame);
    loop {
        match attempt::<true>(at, env).or_else(|_| attempt::<false>(at, env)) {
            Ok(next) => at = next,
            Err(trap) => return env.stop(at, trap),
        }
    }
}

type Place<'m> = (Cursor<'m>, Frame<'m>);

#[inline(always)]
fn attempt<'m, const LEAN: bool>(
    (pc, frame): Place<'m>,
    env: &mut Env<'m>,
) -> Result<Place<'m>, Trap> {
    let mut cpu = Cpu::<LEAN> { pc, frame, env };
    cpu.step().map(|()| (cpu.pc, cpu.frame))
}

fn handler<'m, const OPCODE: u8>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Trap {
    // SAFETY: `thread` gives this handler only to instructions with this opcode.
    unsafe { std::hint::assert_unchecked(opcode(&pc.instr().op) == OPCODE) };
    match attempt::<true>((pc, frame), env) {
        Ok((pc, frame)) => run(pc, frame, env),
        Err(_) => second_attempt(pc, frame, env),
    }
}

#[cold]
#[inline(never)]
fn second_attempt<'m>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Trap {
    match attempt::<false>((pc, frame), env) {
        Ok((pc, frame)) => run(pc, frame, env),
        Err(trap) => env.stop((pc, frame), trap),
    }
}

impl<'m> Env<'m> {
    fn stop(&mut self, at: Place<'m>, trap: Trap) -> Trap {
        self.stopped_at = at;
        trap
    }
}

#[inline(always)]
fn opcode(op: &Op) -> u8 {
    // SAFETY: an enum with `repr(u8)` starts with its discriminant.
    unsafe { *std::ptr::from_ref(op).cast::<u8>() }
}
