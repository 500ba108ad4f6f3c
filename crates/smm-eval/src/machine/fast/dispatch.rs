//! Getting from one instruction to the next.
//!
//! In an optimised build the code is *threaded*: each instruction holds the address of a handler,
//! which is [`Cpu::step`] with the opcode known, and which ends by jumping to the next handler.
//! That relies on the compiler turning tail calls into jumps, which it does for functions that call
//! nothing else, in the builds that the build script picks. Any other runs the same steps in a loop.

#![allow(unsafe_code)]

#[cfg(native_tier)]
use super::hook::Resume;
use super::{Cpu, Env, Step, Trap};
use crate::bytecode::{Instr, Op, PerOpcode};
use crate::raw::{Cursor, Frame};

type Handler = for<'m> fn(Cursor<'m>, Frame<'m>, &mut Env<'m>) -> Step;

impl PerOpcode for Handler {
    fn of<const OPCODE: u8>() -> Self {
        handler::<OPCODE>
    }
}

/// Gives instructions their own handlers. None may run before.
pub(in crate::machine) fn thread(instrs: &mut [Instr]) {
    for instr in instrs {
        instr.handler = if cfg!(threaded_dispatch) { address_of(instr.op.per_opcode()) } else { 0 };
    }
}

fn address_of(handler: Handler) -> usize {
    (handler as *const ()).expose_provenance()
}

/// Makes the loop stop before an instruction to see about native code, or no longer.
#[cfg(native_tier)]
pub(in crate::machine) fn set_hook(instr: &mut Instr, is_hooked: bool) {
    fn hook<'m>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Step {
        (env.context.pc, env.context.frame) = (pc, frame);
        Err(Trap::Hook)
    }
    if is_hooked { instr.handler = address_of(hook) } else { thread(std::slice::from_mut(instr)) }
}

/// Runs from the context's place until an instruction traps.
pub(super) fn run(env: &mut Env<'_>) -> Trap {
    loop {
        let (pc, frame) = (env.context.pc, env.context.frame);
        #[allow(unused_mut, reason = "only a hook changes it")]
        let mut stretch = if cfg!(threaded_dispatch) || is_hooked(pc) {
            jump_to_handler(pc, frame, env)
        } else {
            run_in_loop(pc, frame, env)
        };
        #[cfg(native_tier)]
        while stretch == Err(Trap::Hook) {
            stretch = env.visit_hook().and_then(|resume| {
                let (pc, frame) = (env.context.pc, env.context.frame);
                match resume {
                    Resume::Normally => Ok(()),
                    Resume::PastHook if cfg!(threaded_dispatch) => {
                        pc.instr().op.per_opcode::<Handler>()(pc, frame, env)
                    }
                    Resume::PastHook => run_in_loop(pc, frame, env),
                }
            });
        }
        if let Err(trap) = stretch {
            return trap;
        }
    }
}

/// Where code is not threaded, a hook is the only handler.
#[inline(always)]
fn is_hooked(pc: Cursor<'_>) -> bool {
    cfg!(native_tier) && pc.instr().handler != 0
}

/// Takes lean steps up to a hook, or for as long as they succeed and then one full step.
fn run_in_loop<'m>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Step {
    let mut cpu = Cpu::<true> { pc, frame, env };
    while cpu.step().is_ok() {
        if is_hooked(cpu.pc) {
            return jump_to_handler(cpu.pc, cpu.frame, env);
        }
    }
    full_step(cpu.pc, cpu.frame, env)
}

/// Runs one instruction in all ways short of a trap, and records where the machine then is.
#[inline(always)]
pub(super) fn full_step<'m>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Step {
    let mut cpu = Cpu::<false> { pc, frame, env };
    let mut step = cpu.step();
    if step == Err(Trap::Uncommon) {
        step = cpu.step_generally();
    }
    (cpu.env.context.pc, cpu.env.context.frame) = (cpu.pc, cpu.frame);
    step
}

#[inline(always)]
fn jump_to_handler<'m>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Step {
    let address = std::ptr::with_exposed_provenance::<()>(pc.instr().handler);
    // SAFETY: `thread` or `set_hook` has stored the address of a `Handler` there.
    let handler = unsafe { std::mem::transmute::<*const (), Handler>(address) };
    handler(pc, frame, env)
}

fn handler<'m, const OPCODE: u8>(pc: Cursor<'m>, frame: Frame<'m>, env: &mut Env<'m>) -> Step {
    // SAFETY: this handler is only chosen by `per_opcode`, for an instruction with this opcode.
    unsafe { std::hint::assert_unchecked(opcode(&pc.instr().op) == OPCODE) };
    let mut cpu = Cpu::<true> { pc, frame, env };
    match cpu.step() {
        Ok(()) => jump_to_handler(cpu.pc, cpu.frame, env),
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
    full_step(pc, frame, env)
}

#[inline(always)]
fn opcode(op: &Op) -> u8 {
    // SAFETY: an enum with `repr(u8)` starts with its discriminant.
    unsafe { *std::ptr::from_ref(op).cast::<u8>() }
}
