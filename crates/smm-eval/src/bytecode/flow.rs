//! What each operation reads, and where control goes after it.

use std::ops::RangeInclusive;

use super::{Code, Moment, Offset, Op, Reg};

/// The instructions that can follow one within its frame, as distances from it.
pub(super) struct Successors {
    pub(super) nearby: RangeInclusive<u32>,
    pub(super) jump: Option<Offset>,
}

impl Op {
    /// Where it jumps or calls to, for the compiler to fill in.
    pub(crate) fn target_mut(&mut self) -> Option<&mut Offset> {
        match self {
            Op::Jump { to }
            | Op::JumpIfSame { to, .. }
            | Op::JumpUnlessSame { to, .. }
            | Op::JumpIfLess { to, .. }
            | Op::JumpIfLessImm { to, .. }
            | Op::JumpIfAtMost { to, .. }
            | Op::JumpIfAtMostImm { to, .. }
            | Op::JumpIfGreater { to, .. }
            | Op::JumpIfGreaterImm { to, .. }
            | Op::JumpIfAtLeast { to, .. }
            | Op::JumpIfAtLeastImm { to, .. }
            | Op::JumpOnEqual { to, .. }
            | Op::JumpOnKind { to, .. }
            | Op::JumpUnlessDemandsAll { to, .. }
            | Op::Match { to, .. }
            | Op::Call { to, .. }
            | Op::TailCall { to, .. }
            | Op::Loop { to, .. } => Some(to),
            _ => None,
        }
    }

    pub(super) fn successors(mut self) -> Successors {
        const NONE: RangeInclusive<u32> = RangeInclusive::new(1, 0);
        let (nearby, jumps) = match self {
            Op::Jump { .. } => (NONE, true),
            Op::Raise { .. }
            | Op::Update { .. }
            | Op::TailCall { .. }
            | Op::Loop { .. }
            | Op::Return { .. }
            | Op::ReturnImm { .. }
            | Op::Barrier
            | Op::Halt { .. } => (NONE, false),
            Op::Call { .. } => (1..=1, false),
            Op::Switch { count, .. } => (1..=count + 1, false),
            Op::TryAddImm { .. }
            | Op::TryArithmetic { .. }
            | Op::TryField { .. }
            | Op::TrySelect { .. } => (1..=2, false),
            _ => (1..=1, true),
        };
        Successors { nearby, jump: self.target_mut().filter(|_| jumps).copied() }
    }

    /// Visits the registers that it reads.
    pub(super) fn for_each_read(&self, code: &Code, mut read: impl FnMut(Reg)) {
        match self {
            Op::Load { .. }
            | Op::Constant { .. }
            | Op::Global { .. }
            | Op::Jump { .. }
            | Op::Entry(_)
            | Op::ReturnImm { .. }
            | Op::Observe(Moment::Suspend)
            | Op::Barrier => {}
            Op::Move { src: a }
            | Op::AddImm { a, .. }
            | Op::SubtractImm { a, .. }
            | Op::MultiplyImm { a, .. }
            | Op::RemainderImm { a, .. }
            | Op::Expect { src: a, .. }
            | Op::ExpectCallable { src: a, .. }
            | Op::JumpIfSame { a, .. }
            | Op::JumpUnlessSame { a, .. }
            | Op::JumpIfLessImm { a, .. }
            | Op::JumpIfAtMostImm { a, .. }
            | Op::JumpIfGreaterImm { a, .. }
            | Op::JumpIfAtLeastImm { a, .. }
            | Op::JumpOnKind { src: a, .. }
            | Op::JumpUnlessDemandsAll { src: a, .. }
            | Op::Match { src: a, .. }
            | Op::Switch { src: a, .. }
            | Op::Field { src: a, .. }
            | Op::Select { src: a, .. }
            | Op::TryAddImm { a, .. }
            | Op::TryField { src: a, .. }
            | Op::TrySelect { src: a, .. }
            | Op::Force { src: a }
            | Op::ForceField { src: a, .. }
            | Op::Demand { parameter: a }
            | Op::Replace { src: a, .. }
            | Op::Update { src: a }
            | Op::Return { src: a }
            | Op::Observe(Moment::Demand(a))
            | Op::Halt { src: a } => read(*a),
            Op::Add { a, b, .. }
            | Op::Subtract { a, b }
            | Op::Multiply { a, b }
            | Op::Remainder { a, b }
            | Op::Arithmetic { a, b, .. }
            | Op::Store { cell: a, src: b }
            | Op::JumpIfLess { a, b, .. }
            | Op::JumpIfAtMost { a, b, .. }
            | Op::JumpIfGreater { a, b, .. }
            | Op::JumpIfAtLeast { a, b, .. }
            | Op::JumpOnEqual { a, b, .. }
            | Op::Patch { object: a, src: b, .. }
            | Op::TryArithmetic { a, b, .. } => [*a, *b].into_iter().for_each(read),
            Op::Observe(Moment::Start) => [Reg(0), Reg(1)].into_iter().for_each(read),
            Op::Observe(Moment::Finish(value)) => [Reg(1), *value].into_iter().for_each(read),
            Op::Prim { operands, .. }
            | Op::Raise { operands }
            | Op::Construct { fields: operands, .. }
            | Op::Close { captures: operands, .. }
            | Op::Suspend { captures: operands, .. }
            | Op::Call { arguments: operands, .. }
            | Op::TailCall { arguments: operands, .. }
            | Op::Loop { arguments: operands, .. } => code.registers(operands).for_each(read),
            Op::Apply { callee, arguments, .. } | Op::TailApply { callee, arguments, .. } => {
                std::iter::once(*callee).chain(code.registers(arguments)).for_each(read);
            }
        }
    }
}
