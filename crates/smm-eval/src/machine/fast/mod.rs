//! The dispatch loop. It runs only the common case of each instruction. For anything else it stops
//! with a [`Trap`], having changed nothing, which keeps its few variables in processor registers.

mod calls;
mod data;

use smm_core::Prim;

use super::raw::{Cursor, Frame};
use super::stack::Position;
use super::{Machine, Stats};
use crate::bytecode::{Code, Instr, Offset, Op, Reg};
use crate::heap::{Heap, Space, Value};
use crate::primitive;

/// Why the loop stopped at an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Trap {
    StackFull,
    OutOfFuel,
    /// The instruction needs its general implementation.
    Uncommon,
}

type Step = Result<(), Trap>;

/// The machine while the loop runs. Every method is inlined, so this never exists in memory.
struct Cpu<'m> {
    pc: Cursor<'m>,
    frame: Frame<'m>,
    nursery: Space,
    fuel: u64,
    first_instr: Cursor<'m>,
    highest_frame: Frame<'m>,
    code: &'m Code,
    heap: &'m mut Heap,
    constants: &'m [Value],
    globals: &'m [Value],
    stats: &'m mut Stats,
    scratch: &'m mut Vec<Value>,
}

impl Machine {
    /// Runs from the current position to the next trap.
    #[inline(never)]
    pub(super) fn run_until_trap(&mut self) -> Trap {
        let first_instr = Cursor::start_of(&self.code);
        let limit = self.stack.highest_frame(&self.code);
        assert!(self.position.frame <= limit);
        let bottom = Frame::bottom_of(&mut self.stack.words);
        let nursery = self.heap.nursery;
        let mut cpu = Cpu {
            pc: first_instr.skip(self.position.pc.0),
            frame: bottom.up(self.position.frame),
            nursery: if self.stress_collector { nursery.exhausted() } else { nursery },
            fuel: self.meter.fuel,
            first_instr,
            highest_frame: bottom.up(limit),
            code: &self.code,
            heap: &mut self.heap,
            constants: &self.constants,
            globals: &self.globals,
            stats: &mut self.stats,
            scratch: &mut self.scratch,
        };
        let trap = loop {
            if let Err(trap) = cpu.step() {
                break trap;
            }
        };
        cpu.heap.nursery.catch_up(cpu.nursery);
        self.meter.fuel = cpu.fuel;
        self.position = Position {
            frame: cpu.frame.height_above(bottom),
            pc: cpu.pc.address_from(first_instr),
        };
        trap
    }
}

impl Cpu<'_> {
    #[inline(always)]
    #[rustfmt::skip]
    fn step(&mut self) -> Step {
        let Instr { op, .. } = self.pc.instr();
        let frame = self.frame;
        let r = |register: Reg| frame.get(register);
        match *op {
            Op::Move { src } => self.give(r(src)),
            Op::Load { value } => self.give(value.get()),
            Op::Constant { id } => self.try_give(self.constants.get(id.index()).copied()),
            Op::Global { id } => self.try_give(self.globals.get(id.index()).copied()),

            Op::Add { a, b, .. } => self.compute(Prim::Add, r(a), r(b)),
            Op::AddImm { a, b, .. } => self.compute(Prim::Add, r(a), b.get()),
            Op::Subtract { a, b } => self.compute(Prim::Subtract, r(a), r(b)),
            Op::SubtractImm { a, b } => self.compute(Prim::Subtract, r(a), b.get()),
            Op::Multiply { a, b } => self.compute(Prim::Multiply, r(a), r(b)),
            Op::MultiplyImm { a, b } => self.compute(Prim::Multiply, r(a), b.get()),
            Op::Remainder { a, b } => self.compute(Prim::Remainder, r(a), r(b)),
            Op::RemainderImm { a, b } => self.compute(Prim::Remainder, r(a), b.get()),
            Op::Arithmetic { prim, a, b } => self.compute(prim, r(a), r(b)),
            Op::Expect { kind, src } => self.require(self.code.is_kind(r(src), kind)),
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
            Op::JumpOnKind { jump_if, kind, src, to } => self.jump_if(self.code.is_kind(r(src), kind) == jump_if, to),
            Op::JumpUnlessDemandsAll { src, count, to } => self.jump_if(!self.demands_all(r(src), count), to),
            Op::Match { src, constructor, fields, to } => self.match_one(r(src), constructor, fields, to),
            Op::Switch { src, first, count, fields } => self.switch(r(src), first, count, fields),

            Op::Construct { shape, constructor, ref fields } => self.construct(shape, constructor, fields),
            Op::Close { code, ref captures } => self.close(code, captures),
            Op::Suspend { shape, code, ref captures } => self.suspend(shape, code, captures),
            Op::Patch { object, index, src } => self.patch(r(object), index, r(src)),
            Op::Field { src, constructor, index } => self.try_give(data::field(r(src), constructor, index)),
            Op::Select { src, label } => self.try_give(self.code.select(r(src), label)),

            Op::TryAddImm { a, b } => self.speculate(r(a).settled().small_arithmetic(Prim::Add, b.get())),
            Op::TryArithmetic { prim, a, b } => self.speculate(r(a).settled().small_arithmetic(prim, r(b).settled())),
            Op::TryField { src, constructor, index } => self.speculate(data::field(r(src).settled(), constructor, index)),
            Op::TrySelect { src, label } => self.speculate(self.code.select(r(src).settled(), label)),

            Op::Force { src } => self.force(r(src)),
            Op::ForceField { src, constructor, index } => self.force(common(data::field(r(src), constructor, index))?),
            Op::Demand { parameter } => self.demand(parameter),
            Op::Replace { parameter, src } => self.replace(parameter, r(src), 1),
            Op::Update { src } => self.update(r(src)),

            Op::Call { to, ref arguments } => self.call(to, arguments),
            Op::TailCall { to, ref arguments } | Op::Loop { to, ref arguments } => self.tail_call(to, arguments),
            Op::Apply { direct, callee, ref arguments } => self.apply(r(callee), arguments, direct),
            Op::TailApply { direct, takes_blame, callee, ref arguments } => self.tail_apply(r(callee), arguments, direct, takes_blame),
            Op::Return { src } => self.leave(r(src)),
            Op::ReturnImm { value } => self.leave(value.get()),

            Op::Raise { .. } | Op::Entry(_) | Op::Observe(_) | Op::Barrier | Op::Halt { .. } => trap(Trap::Uncommon),
        }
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
    fn speculate(&mut self, value: Option<Value>) -> Step {
        match value {
            Some(value) => self.replace(self.dst(), value, 2),
            None => self.advance(1),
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
        if !a.is_immediate() && !b.is_immediate() {
            return self.advance(1);
        }
        if (a == b) == jump_if { self.jump_if(true, to) } else { self.advance(3) }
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
