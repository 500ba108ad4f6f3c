//! Getting from one instruction to the next.
//!
//! In an optimised build the code is *threaded*: each instruction holds the address of a handler,
//! which is [`Cpu::step`] with the opcode known, and which ends by jumping to the next handler.
//! That relies on the compiler turning tail calls into jumps, which it does for functions that call
//! nothing else, in the builds that the build script picks. Any other runs the same steps in a loop.

#![allow(unsafe_code)]

use super::{Cpu, Env, Step, Trap};
use crate::bytecode::{Instr, Op};
use crate::machine::raw::{Cursor, Frame};

type Handler = for<'m> fn(Cursor<'m>, Frame<'m>, &mut Env<'m>) -> Step;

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

/// Runs from `env.place` until an instruction traps.
pub(super) fn run(env: &mut Env<'_>) -> Trap {
    loop {
        let (pc, frame) = env.place;
        let stretch = if cfg!(threaded_dispatch) {
            jump_to_handler(pc, frame, env)
        } else {
            attempt::<true>(pc, frame, env)
                .or_else(|_| attempt::<false>(pc, frame, env))
                .map(|next| env.place = next)
        };
        if let Err(trap) = stretch {
            return trap;
        }
    }
}

#[inline(always)]
fn attempt<'m, const LEAN: bool>(
    pc: Cursor<'m>,
    frame: Frame<'m>,
    env: &mut Env<'m>,
) -> Result<(Cursor<'m>, Frame<'m>), Trap> {
    let mut cpu = Cpu::<LEAN> { pc, frame, env };
    cpu.step().map(|()| (cpu.pc, cpu.frame))
}

#[inline(always)]
fn jump_to_handler<'m>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Step {
    let address = std::ptr::with_exposed_provenance::<()>(pc.instr().handler);
    // SAFETY: `thread` has stored the address of a `Handler` there.
    let handler = unsafe { std::mem::transmute::<*const (), Handler>(address) };
    handler(pc, frame, env)
}

fn handler<'m, const OPCODE: u8>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Step {
    // SAFETY: `thread` gives this handler only to instructions with this opcode.
    unsafe { std::hint::assert_unchecked(opcode(&pc.instr().op) == OPCODE) };
    match attempt::<true>(pc, frame, env) {
        Ok((pc, frame)) => jump_to_handler(pc, frame, env),
        Err(_) => second_attempt::<OPCODE>(pc, frame, env),
    }
}

/// This returns to [`run`]. It calls other functions, so a tail call from it might not be a jump.
#[inline(never)]
fn second_attempt<'m, const OPCODE: u8>(
    pc: Cursor<'m>,
    frame: Frame<'m>,
    env: &mut Env<'m>,
) -> Step {
    // SAFETY: only the handler of this opcode comes here.
    unsafe { std::hint::assert_unchecked(opcode(&pc.instr().op) == OPCODE) };
    env.place = (pc, frame);
    env.place = attempt::<false>(pc, frame, env)?;
    Ok(())
}

#[inline(always)]
fn opcode(op: &Op) -> u8 {
    // SAFETY: an enum with `repr(u8)` starts with its discriminant.
    unsafe { *std::ptr::from_ref(op).cast::<u8>() }
}
