//! The dispatch loop. It runs only the common case of each instruction. For anything else it stops
//! with a [`Trap`], having changed nothing, which keeps its few variables in processor registers.

mod calls;
mod data;
mod dispatch;

use smm_core::Prim;

pub(super) use self::dispatch::thread;
use super::raw::{Cursor, Frame};
use super::stack::Position;
use super::{Machine, Stats};
use crate::bytecode::{Code, Divisor, Instr, Offset, Op, Operands, Reg};
use crate::heap::{Heap, Range, Space, Value};
use crate::primitive;

/// Why the loop stopped at an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trap {
    StackFull,
    OutOfFuel,
    /// The instruction needs its general implementation.
    Uncommon,
}

/// Longer strings are compared outside the loop, where the clock is watched.
const SHORT_TEXT: usize = 1 << 10;

type Step = Result<(), Trap>;

/// What changes with every instruction. Every method is inlined, so it lives in processor registers.
///
/// A `LEAN` one also gives up on long operand lists and on stores that must be remembered. It then
/// calls no function, and so has no registers to save.
struct Cpu<'e, 'm, const LEAN: bool> {
    pc: Cursor<'m>,
    frame: Frame<'m>,
    env: &'e mut Env<'m>,
}

/// The rest of the machine while the loop runs.
struct Env<'m> {
    fuel: u64,
    nursery: Space,
    young: Range,
    first_instr: Cursor<'m>,
    highest_frame: Frame<'m>,
    code: &'m Code,
    heap: &'m mut Heap,
    constants: &'m [Value],
    globals: &'m [Value],
    stats: Stats,
    scratch: &'m mut [Value],
    /// Where the machine is, whenever no handler is running.
    place: (Cursor<'m>, Frame<'m>),
}

impl Machine {
    /// Runs from the current position to the next trap.
    pub(super) fn run_until_trap(&mut self) -> Trap {
        let limit = self.stack.highest_frame(&self.code);
        assert!(self.position.frame <= limit);
        let (first_instr, bottom) =
            (Cursor::start_of(&self.code), Frame::bottom_of(&mut self.stack.words));
        let (pc, frame) = (first_instr.skip(self.position.pc.0), bottom.up(self.position.frame));
        let nursery = self.heap.nursery;
        let mut env = Env {
            nursery: if self.stress_collector { nursery.exhausted() } else { nursery },
            fuel: self.meter.fuel,
            young: self.heap.young,
            first_instr,
            highest_frame: bottom.up(limit),
            code: &self.code,
            heap: &mut self.heap,
            constants: &self.constants,
            globals: &self.globals,
            stats: self.stats,
            scratch: &mut self.scratch,
            place: (pc, frame),
        };
        let trap = dispatch::run(&mut env);
        let (pc, frame) = env.place;
        env.heap.nursery.catch_up(env.nursery);
        self.stats = env.stats;
        self.meter.fuel = env.fuel;
        self.position =
            Position { frame: frame.height_above(bottom), pc: pc.address_from(first_instr) };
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

            Op::Add { a, b, .. } => self.compute(Prim::Add, r(a), r(b)),
            Op::AddImm { a, b, .. } => self.compute(Prim::Add, r(a), b.get()),
            Op::Subtract { a, b } => self.compute(Prim::Subtract, r(a), r(b)),
            Op::SubtractImm { a, b } => self.compute(Prim::Subtract, r(a), b.get()),
            Op::Multiply { a, b } => self.compute(Prim::Multiply, r(a), r(b)),
            Op::MultiplyImm { a, b } => self.compute(Prim::Multiply, r(a), b.get()),
            Op::Remainder { a, b } => self.compute(Prim::Remainder, r(a), r(b)),
            Op::RemainderImm { prim, a, ref b } => self.remainder(prim, r(a), b),
            Op::Arithmetic { prim, a, b } => self.compute(prim, r(a), r(b)),
            Op::Expect { kind, src } => self.require(self.env.code.is_kind(r(src), kind)),
            Op::ExpectCallable { src, count } => self.expect_callable(r(src), count),
            Op::Store { cell, src } => self.store(r(cell), r(src)),
            Op::Prim { prim, ref operands } => {
                let [a, b, ..] = operands.inline;
                self.try_give(primitive::inspect_data(prim, r(a), r(b)))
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
            Op::JumpOnKind { jump_if, kind, src, to } => self.jump_if(self.env.code.is_kind(r(src).settled(), kind) == jump_if, to),
            Op::JumpUnlessDemandsAll { src, count, to } => self.jump_if(!self.demands_all(r(src), count), to),
            Op::Match { src, constructor, fields, to } => self.match_one(r(src), constructor, fields, to),
            Op::Switch { src, first, count, fields } => self.switch(r(src), first, count, fields),

            Op::Construct { shape, constructor, ref fields } => self.construct(shape, constructor, fields),
            Op::Close { code, ref captures } => self.close(code, captures),
            Op::Suspend { shape, code, ref captures } => self.suspend(shape, code, captures),
            Op::Patch { object, index, src } => self.patch(r(object), index, r(src)),
            Op::Field { src, constructor, index } => self.try_give(data::field(r(src), constructor, index)),
            Op::Select { src, label } => self.try_give(self.env.code.select(r(src), label)),

            Op::TryAddImm { a, b } => self.speculate(r(a).settled().small_arithmetic(Prim::Add, b.get())),
            Op::TryArithmetic { prim, a, b } => self.speculate(r(a).settled().small_arithmetic(prim, r(b).settled())),
            Op::TryField { src, constructor, index } => self.speculate(data::field(r(src).settled(), constructor, index)),
            Op::TrySelect { src, label } => self.speculate(self.env.code.select(r(src).settled(), label)),

            Op::Force { src } => self.force(r(src)),
            Op::ForceField { src, constructor, index } => self.force(common(data::field(r(src), constructor, index))?),
            Op::Demand { parameter } => self.demand(parameter),
            Op::Replace { parameter, src } => self.replace(parameter, r(src), 1),
            Op::Update { src } => self.update(r(src)),

            Op::Call { ref to, ref arguments } => self.call(to, arguments),
            Op::TailCall { ref to, ref arguments } | Op::Loop { ref to, ref arguments } => self.tail_call(to, arguments),
            Op::Apply { direct, callee, ref arguments } => self.apply(r(callee), arguments, direct),
            Op::TailApply { direct, takes_blame, callee, ref arguments } => self.tail_apply(r(callee), arguments, direct, takes_blame),
            Op::Return { src } => self.leave(r(src)),
            Op::ReturnImm { value } => self.leave(value.get()),

            Op::Raise { .. } | Op::Entry(_) | Op::Observe(_) | Op::Barrier | Op::Halt { .. } => trap(Trap::Uncommon),
        }
    }

    /// Gives up if lean and the instruction needs more.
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
    fn compute(&mut self, prim: Prim, a: Value, b: Value) -> Step {
        self.try_give(a.small_arithmetic(prim, b))
    }

    #[inline(always)]
    fn remainder(&mut self, prim: Prim, dividend: Value, divisor: &Divisor) -> Step {
        if LEAN {
            self.try_give(divisor.remainder(dividend))
        } else {
            self.compute(prim, dividend, divisor.get())
        }
    }

    #[inline(always)]
    fn speculate(&mut self, value: Option<Value>) -> Step {
        match value {
            Some(value) => self.replace(self.dst(), value, 2),
            None => {
                std::hint::cold_path();
                self.advance(1)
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
        let (a, b) = common(a.both_doubled(b))?;
        self.jump_if(holds(&a, &b), to)
    }

    #[inline(always)]
    fn equal(&mut self, a: Value, b: Value, jump_if: bool, to: Offset) -> Step {
        let mut equal = a == b;
        if !a.is_immediate() && !b.is_immediate() {
            if !a.is_blob() {
                return self.advance(1);
            }
            self.unless_lean(true)?;
            match self.env.heap.text(a).zip(self.env.heap.text(b)) {
                Some((a, b)) if a.string.len() <= SHORT_TEXT => equal = a.string == b.string,
                _ => return self.advance(1),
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
