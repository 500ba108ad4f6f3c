//! The dispatch loop. It runs only the common case of each instruction. For anything else it stops
//! with a [`Trap`], having changed nothing. That keeps its few variables in processor registers.

mod calls;
mod data;
mod dispatch;
mod general;
#[cfg(native_tier)]
mod hook;

use smm_core::Program;

#[cfg(native_tier)]
pub(super) use self::dispatch::set_hook;
pub(super) use self::dispatch::thread;
use super::Machine;
use super::stack::Position;
use crate::bytecode::{
    Address, Code, Detour, Divisor, Instr, Offset, Op, Operands, Reg, ResultUse,
};
use crate::context::VmContext;
use crate::heap::{Heap, Value};
use crate::limits::Meter;
use crate::number::{self, Arithmetic};
use crate::primitive;
use crate::raw::{Cursor, Frame};

/// Why the loop stopped at an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trap {
    StackFull,
    OutOfFuel,
    /// The instruction needs its general implementation.
    Uncommon,
    /// The instruction has a hook. This one does not leave the loop.
    #[cfg(native_tier)]
    Hook,
    /// Something should be compiled to native code.
    #[cfg(native_tier)]
    Hot,
}

type Step = Result<(), Trap>;

/// What changes with every instruction. Every method is inlined, so it lives in processor registers.
///
/// Each instruction is first tried `LEAN`. That also gives up on long operand lists, on stores that
/// must be remembered, and on strings and big integers. So it calls no function, and has no registers
/// to save.
struct Cpu<'e, 'm, const LEAN: bool> {
    pc: Cursor<'m>,
    frame: Frame<'m>,
    env: &'e mut Env<'m>,
}

/// The rest of the machine while the loop runs.
#[repr(C)]
pub(super) struct Env<'m> {
    context: VmContext<'m>,
    first_instr: Cursor<'m>,
    highest_frame: Frame<'m>,
    code: &'m Code,
    heap: &'m mut Heap,
    program: &'m Program,
    meter: &'m Meter,
    /// The bytes that primitives have worked on since the loop started.
    effort: usize,
    constants: &'m [Value],
    globals: &'m [Value],
    scratch: &'m mut [Value],
    #[cfg(native_tier)]
    tier: hook::TierView<'m>,
}

#[cfg(not(native_tier))]
impl Env<'_> {
    #[inline(always)]
    fn note_detour(&mut self, _: Address, _: Detour) {}
}

impl Machine {
    /// Runs from the current position to the next trap.
    pub(super) fn run_until_trap(&mut self, program: &Program) -> Trap {
        let (nursery, stress_gap) = (self.heap.nursery, self.stress_gap());
        let limit = self.stack.highest_frame(&self.code);
        assert!(self.position.frame <= limit);
        let (first_instr, bottom) =
            (Cursor::start_of(&self.code), Frame::bottom_of(&mut self.stack.words));
        let context = VmContext {
            fuel: self.meter.fuel,
            nursery: if self.stress_collector { nursery.narrowed(stress_gap) } else { nursery },
            young: self.heap.young,
            suspensions_made: self.stats.suspensions_made,
            suspensions_evaluated: self.stats.suspensions_evaluated,
            #[cfg(native_tier)]
            native: crate::context::Native::new(
                bottom,
                &self.globals,
                &self.constants,
                self.code.layouts.family_codes(),
            ),
            pc: first_instr.skip(self.position.pc.0),
            frame: bottom.up(self.position.frame),
        };
        let mut env = Env {
            context,
            first_instr,
            highest_frame: bottom.up(limit),
            code: &self.code,
            heap: &mut self.heap,
            program,
            meter: &self.meter,
            effort: 0,
            constants: &self.constants,
            globals: &self.globals,
            scratch: &mut self.scratch,
            #[cfg(native_tier)]
            tier: hook::TierView {
                slots: &self.tier.slots,
                gate: self.tier.gate(),
                force_routine: self.routines.await_inner,
                tolerance: &self.tier.tolerance,
                outdated: None,
            },
        };
        let trap = dispatch::run(&mut env);
        let VmContext { fuel, nursery, suspensions_made, suspensions_evaluated, pc, frame, .. } =
            env.context;
        #[cfg(native_tier)]
        let outdated = env.tier.outdated;
        self.position =
            Position { frame: frame.height_above(bottom), pc: pc.address_from(first_instr) };
        self.heap.nursery.catch_up(nursery);
        self.stats.suspensions_made = suspensions_made;
        self.stats.suspensions_evaluated = suspensions_evaluated;
        self.meter.fuel = fuel;
        #[cfg(native_tier)]
        if trap == Trap::Hot || outdated.is_some() {
            self.compile_hot(outdated);
        }
        trap
    }
}

impl<const LEAN: bool> Cpu<'_, '_, LEAN> {
    #[inline(always)]
    #[rustfmt::skip]
    fn step(&mut self) -> Step {
        let Instr { op, .. } = self.pc.instr();
        let frame = self.frame;
        let r = |register: Reg| frame.get(register);
        match *op {
            Op::Move { src } => self.give(r(src)),
            Op::Load { value } => self.give(value.get()),
            Op::Constant { id } => self.try_give(self.env.constants.get(id.index()).copied()),
            Op::Global { id } => self.try_give(self.env.globals.get(id.index()).copied()),

            Op::Add { a, b, .. } => self.compute(Arithmetic::Add, r(a), r(b)),
            Op::AddImm { a, b, .. } => self.compute(Arithmetic::Add, r(a), b.get()),
            Op::Subtract { a, b } => self.compute(Arithmetic::Subtract, r(a), r(b)),
            Op::SubtractImm { a, b } => self.compute(Arithmetic::Subtract, r(a), b.get()),
            Op::Multiply { a, b } => self.compute(Arithmetic::Multiply, r(a), r(b)),
            Op::MultiplyImm { a, b } => self.compute(Arithmetic::Multiply, r(a), b.get()),
            Op::Divide { kind, a, b } => self.compute(kind, r(a), r(b)),
            Op::QuotientImm { a, ref b } => self.divide(Arithmetic::Divide, r(a), b),
            Op::RemainderImm { kind, a, ref b } => self.divide(kind, r(a), b),
            Op::Wrap { bits, a } => self.try_give(r(a).as_int().and_then(|a| Value::int(number::wrap_small(a, bits)))),
            Op::Expect { kind, src } => self.require(self.env.code.layouts.is_kind(r(src), kind)),
            Op::ExpectCallable { src, count } => self.expect_callable(r(src), count.get()),
            Op::Store { cell, src } => self.store(r(cell), r(src)),
            Op::Prim { prim, ref operands } => {
                let [a, b, ..] = operands.inline;
                self.try_give(primitive::inspect_data(prim, r(a), if operands.count > 1 { r(b) } else { Value::ZERO }))
            }

            Op::Jump { to } => self.jump_if(true, to),
            Op::JumpIfSame { a, b, to } => self.jump_if(r(a) == b.get(), to),
            Op::JumpUnlessSame { a, b, to } => self.jump_if(r(a) != b.get(), to),
            Op::JumpIfLess { a, b, to, .. } => self.compare(r(a), r(b), i64::lt, to),
            Op::JumpIfLessImm { a, b, to, .. } => self.compare(r(a), b.get(), i64::lt, to),
            Op::JumpIfAtMost { a, b, to, .. } => self.compare(r(a), r(b), i64::le, to),
            Op::JumpIfAtMostImm { a, b, to, .. } => self.compare(r(a), b.get(), i64::le, to),
            Op::JumpIfGreater { a, b, to, .. } => self.compare(r(a), r(b), i64::gt, to),
            Op::JumpIfGreaterImm { a, b, to, .. } => self.compare(r(a), b.get(), i64::gt, to),
            Op::JumpIfAtLeast { a, b, to, .. } => self.compare(r(a), r(b), i64::ge, to),
            Op::JumpIfAtLeastImm { a, b, to, .. } => self.compare(r(a), b.get(), i64::ge, to),
            Op::JumpOnEqual { jump_if, a, b, to } => self.equal(r(a), r(b), jump_if, to),
            Op::JumpOnKind { jump_if, kind, src, to } => self.jump_if(self.env.code.layouts.is_kind(r(src).settled(), kind) == jump_if, to),
            Op::JumpUnlessDemandsAll { src, count, to } => self.jump_if(!self.demands_all(r(src), count), to),
            Op::Match { src, constructor, fields, to } => self.match_one(r(src), constructor, fields, to),
            Op::Switch { src, first, count, fields } => self.switch(r(src), first, count, fields),

            Op::Construct { shape, maker, constructor, ref fields } => self.construct(shape, maker, constructor, fields),
            Op::Close { code, ref captures } => self.close(code, captures),
            Op::Suspend { shape, code, ref captures } => self.suspend(shape, code, captures),
            Op::Patch { object, index, src } => self.patch(r(object), index, r(src)),
            Op::Field { src, constructor, index } => self.try_give(r(src).field(constructor, index)),
            Op::Select { src, label, likely, index } => self.select(r(src), label, likely, index),

            Op::Force { src } => self.force(r(src)),
            Op::ForceField { src, constructor, index } => self.force(common(r(src).field(constructor, index))?),
            Op::Peek { src, to } => self.peek(r(src), to),
            Op::Demand { parameter } => self.demand(parameter),
            Op::Replace { parameter, src } => self.replace(parameter, r(src), 1),
            Op::Start { captures, repeated, .. } => self.start(captures, repeated),
            Op::Update { src, .. } => self.update(r(src)),

            Op::Enter { closure, captures, .. } => self.enter(closure, captures),
            Op::Call { ref to, ref arguments } => self.call(to, arguments),
            Op::TailCall { ref to, ref arguments } | Op::Loop { ref to, ref arguments } => self.tail_call(to, arguments),
            Op::Apply { callee, ref arguments } => self.apply(r(callee), arguments),
            Op::TailApply { takes_blame, callee, ref arguments } => self.tail_apply(r(callee), arguments, takes_blame),
            Op::Return { src } => self.leave(r(src)),
            Op::ReturnImm { value } => self.leave(value.get()),

            Op::Raise { .. } | Op::Observe { .. } | Op::Barrier {} | Op::Halt { .. } => trap(Trap::Uncommon),
        }
    }

    /// What is left to try when an instruction's own shortcut does not apply: its primitive if that
    /// is brief, and then its fallback.
    #[inline(always)]
    fn step_generally(&mut self) -> Step {
        let (frame, address) = (self.frame, self.address());
        if self.pc.instr().op.application().is_some() {
            self.note(Detour::General);
        }
        if let Some(application) = self.pc.instr().op.application()
            && let operands = application.read(|register| frame.get(register))
            && let Some(value) = self.env.apply_briefly(application.prim, operands, address)
        {
            return match application.result {
                ResultUse::Kept => self.give(value),
                ResultUse::Dropped => self.advance(1),
                ResultUse::Tested { jump_if, to } => {
                    self.jump_if((value != Value::ZERO) == jump_if, to)
                }
            };
        }
        let fallback = common(self.env.code.fallback(address))?;
        self.note(Detour::Fallback);
        self.jump_if(true, address.offset_to(fallback))
    }

    #[inline(always)]
    fn address(&self) -> Address {
        self.pc.address_from(self.env.first_instr)
    }

    #[inline(always)]
    fn note(&mut self, detour: Detour) {
        self.env.note_detour(self.address(), detour);
    }

    /// A lean handler has only the commonest case, so it gives up if the instruction needs more.
    #[inline(always)]
    fn unless_lean(&self, needs_more: bool) -> Step {
        if LEAN && needs_more { trap(Trap::Uncommon) } else { Ok(()) }
    }

    #[inline(always)]
    fn check_width(&self, count: usize) -> Step {
        self.unless_lean(count > Operands::INLINE)
    }

    #[inline(always)]
    fn dst(&self) -> Reg {
        self.pc.instr().dst
    }

    #[inline(always)]
    fn advance(&mut self, count: u32) -> Step {
        self.pc = self.pc.skip(count);
        Ok(())
    }

    /// Ends an instruction with its result.
    #[inline(always)]
    fn give(&mut self, value: Value) -> Step {
        self.replace(self.dst(), value, 1)
    }

    #[inline(always)]
    fn replace(&mut self, register: Reg, value: Value, advance: u32) -> Step {
        self.frame.set(register, value);
        self.advance(advance)
    }

    #[inline(always)]
    fn try_give(&mut self, value: Option<Value>) -> Step {
        self.give(common(value)?)
    }

    #[inline(always)]
    fn require(&mut self, holds: bool) -> Step {
        if holds { self.advance(1) } else { trap(Trap::Uncommon) }
    }

    #[inline(always)]
    fn compute(&mut self, kind: Arithmetic, a: Value, b: Value) -> Step {
        self.try_give(a.small_arithmetic(kind, b))
    }

    #[inline(always)]
    fn divide(&mut self, kind: Arithmetic, dividend: Value, divisor: &Divisor) -> Step {
        match divisor.divide(dividend) {
            Some((quotient, _)) if kind == Arithmetic::Divide => self.give(quotient),
            Some((_, remainder)) => self.give(remainder),
            None => {
                std::hint::cold_path();
                self.compute(kind, dividend, divisor.get())
            }
        }
    }

    #[inline(always)]
    fn jump_if(&mut self, holds: bool, to: Offset) -> Step {
        if holds {
            // Without this the compiler may choose a conditional move, and then every later
            // instruction waits for the test instead of running ahead on a prediction.
            std::hint::cold_path();
            self.pc = self.pc.jump(to);
            return Ok(());
        }
        self.advance(1)
    }

    #[inline(always)]
    fn compare(&mut self, a: Value, b: Value, holds: fn(&i64, &i64) -> bool, to: Offset) -> Step {
        let (a, b) = match a.both_doubled(b) {
            Some(integers) => integers,
            None => {
                let texts = common(a.both_short_texts(b))?;
                self.note(Detour::General);
                texts
            }
        };
        self.jump_if(holds(&a, &b), to)
    }

    #[inline(always)]
    fn equal(&mut self, a: Value, b: Value, jump_if: bool, to: Offset) -> Step {
        let mut equal = a == b;
        if !a.is_immediate() || !b.is_immediate() {
            if a.is_blob() || b.is_blob() {
                self.unless_lean(true)?;
                self.note(Detour::General);
                let Some(answer) = self.env.compare_briefly(a, b) else { return self.advance(1) };
                equal = answer;
            } else {
                self.note(Detour::Fallback);
                if !a.is_immediate() && !b.is_immediate() {
                    return self.advance(1);
                }
            }
        }
        if equal == jump_if { self.jump_if(true, to) } else { self.advance(3) }
    }
}

#[inline(always)]
fn trap<T>(trap: Trap) -> Result<T, Trap> {
    std::hint::cold_path();
    Err(trap)
}

/// Traps unless the common case applies.
#[inline(always)]
fn common<T>(case: Option<T>) -> Result<T, Trap> {
    case.map_or_else(|| trap(Trap::Uncommon), Ok)
}
