//! The instruction set.
//!
//! A frame is a window of registers: a function's parameters or the suspension itself, then the
//! captures, then temporaries, which come and go like a stack. Jumps only go forward; a loop is a
//! function that calls itself.

use std::fmt;

use smm_core::{ConstantId, ConstructorId, GlobalId, Kind, Name, Prim};

use super::Divisor;
use crate::heap::{Shape, Value};

/// A register of the current frame.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reg(pub(crate) u32);

/// The position of an instruction in the code.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Address(pub(crate) u32);

/// The distance from an instruction to the one that it jumps to.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Offset(pub(crate) i32);

/// A small integer or an atom, packed to fit an instruction.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Immediate(pub(crate) Value);

/// A list of registers. Up to four are in the instruction. A longer list is in
/// [`Code::spilled`](super::Code::spilled), from the position that stands in place of the fourth.
#[derive(Clone, Copy)]
pub(crate) struct Operands {
    pub(crate) count: u32,
    pub(crate) inline: [Reg; Operands::INLINE],
}

impl Operands {
    pub(crate) const INLINE: usize = 4;
}

/// An operation and its destination.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Instr {
    /// Where the machine's code for the operation is. The machine fills it in.
    pub(crate) handler: usize,
    pub(crate) op: Op,
    /// Where the result goes, if there is one. Once the operands are read, no register from here
    /// up holds anything that is needed. A call keeps its return address here, and the callee's
    /// frame starts right above.
    pub(crate) dst: Reg,
}

const _: () = assert!(size_of::<Op>() == 28, "a larger operation makes all instructions larger");

/// What a caller needs to know of a function.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Signature {
    /// The number of parameters, or [`Signature::VARIADIC`].
    pub(crate) arity: u32,
    /// From the entry to the code after the parameters are demanded.
    pub(crate) body: Offset,
    /// Whether it demands all its parameters, in order.
    pub(crate) demands_all: bool,
    /// Whether faults in it are reported at its caller, whose frame a tail call must then keep.
    pub(crate) blames_caller: bool,
    /// Whether its closures end with a description.
    pub(crate) described: bool,
}

impl Signature {
    /// An arity that no call has.
    pub(crate) const VARIADIC: u32 = u32::MAX;

    #[inline(always)]
    pub(crate) fn accepts(self, count: u32) -> bool {
        self.arity == count || self.arity == Self::VARIADIC
    }
}

/// The test that a conditional jump stands for, when its operands are not small integers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Test {
    pub(crate) prim: Prim,
    pub(crate) jump_if: bool,
}

/// What an observed machine reports.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Moment {
    /// Writes a new suspension id to the destination.
    Suspend,
    /// The register is about to be forced.
    Demand(Reg),
    /// A suspension's frame has started, with its id in register 1.
    Start,
    /// The register holds the value of this frame's suspension.
    Finish(Reg),
}

/// The operations. Those that can fail do so before they change anything, so they can be run again.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
#[rustfmt::skip]
pub(crate) enum Op {
    // Moves.
    Move { src: Reg },
    Load { value: Immediate },
    Constant { id: ConstantId },
    Global { id: GlobalId },

    // Primitives. `prim` is the one to apply when the operands are not small integers.
    Add { prim: Prim, a: Reg, b: Reg },
    AddImm { prim: Prim, a: Reg, b: Immediate },
    Subtract { a: Reg, b: Reg },
    SubtractImm { a: Reg, b: Immediate },
    Multiply { a: Reg, b: Reg },
    MultiplyImm { a: Reg, b: Immediate },
    Remainder { a: Reg, b: Reg },
    /// A remainder or a modulo, which agree unless the dividend is negative.
    RemainderImm { prim: Prim, a: Reg, b: Divisor },
    /// The other primitives that [`Value::small_arithmetic`] knows.
    Arithmetic { prim: Prim, a: Reg, b: Reg },
    Expect { kind: Kind, src: Reg },
    ExpectCallable { src: Reg, count: u32 },
    Store { cell: Reg, src: Reg },
    Prim { prim: Prim, operands: Operands },
    Raise { operands: Operands },

    // Jumps.
    Jump { to: Offset },
    JumpIfSame { a: Reg, b: Immediate, to: Offset },
    JumpUnlessSame { a: Reg, b: Immediate, to: Offset },
    JumpIfLess { test: Test, a: Reg, b: Reg, to: Offset },
    JumpIfLessImm { test: Test, a: Reg, b: Immediate, to: Offset },
    JumpIfAtMost { test: Test, a: Reg, b: Reg, to: Offset },
    JumpIfAtMostImm { test: Test, a: Reg, b: Immediate, to: Offset },
    JumpIfGreater { test: Test, a: Reg, b: Reg, to: Offset },
    JumpIfGreaterImm { test: Test, a: Reg, b: Immediate, to: Offset },
    JumpIfAtLeast { test: Test, a: Reg, b: Reg, to: Offset },
    JumpIfAtLeastImm { test: Test, a: Reg, b: Immediate, to: Offset },
    /// Settles equality if that is quick: jumps if the answer is `jump_if`, and else
    /// skips the next two instructions, which call the general comparison and test its answer.
    JumpOnEqual { jump_if: bool, a: Reg, b: Reg, to: Offset },
    JumpOnKind { jump_if: bool, kind: Kind, src: Reg, to: Offset },
    JumpUnlessDemandsAll { src: Reg, count: u32, to: Offset },
    /// Unpacks data of this constructor into the destination and on, or else jumps.
    Match { src: Reg, constructor: ConstructorId, fields: u32, to: Offset },
    /// Is followed by a jump for each of `count` constructors from `first` on, and one for all
    /// else. Unpacks data like `Match`, up to `fields` of them.
    Switch { src: Reg, first: ConstructorId, count: u32, fields: u32 },

    // Data.
    Construct { shape: Shape, constructor: ConstructorId, fields: Operands },
    Close { code: Address, captures: Operands },
    Suspend { shape: Shape, code: Address, captures: Operands },
    /// Fills in a capture of a recursive binding.
    Patch { object: Reg, index: u32, src: Reg },
    Field { src: Reg, constructor: ConstructorId, index: u32 },
    Select { src: Reg, label: Name },

    // Speculation: each looks through evaluated suspensions, and skips the next instruction if it
    // can give its result at once.
    TryAddImm { a: Reg, b: Immediate },
    TryArithmetic { prim: Prim, a: Reg, b: Reg },
    TryField { src: Reg, constructor: ConstructorId, index: u32 },
    TrySelect { src: Reg, label: Name },

    // Laziness.
    Force { src: Reg },
    ForceField { src: Reg, constructor: ConstructorId, index: u32 },
    /// Forces a parameter in place. Only if that takes a call does it go on to the next
    /// instruction, a `Replace`.
    Demand { parameter: Reg },
    Replace { parameter: Reg, src: Reg },
    /// Returns, having given the frame's suspension its value.
    Update { src: Reg },

    // Calls.
    /// Heads the code of a function or a suspension, and is never run.
    Entry(Signature),
    Call { to: Offset, arguments: Operands },
    TailCall { to: Offset, arguments: Operands },
    /// A tail call of the running closure, whose captures stay where they are.
    Loop { to: Offset, arguments: Operands },
    Apply { direct: bool, callee: Reg, arguments: Operands },
    /// If it `takes_blame` and the callee blames its caller, it is an `Apply`, so a `Return` follows.
    TailApply { direct: bool, takes_blame: bool, callee: Reg, arguments: Operands },
    Return { src: Reg },
    ReturnImm { value: Immediate },

    // The machine's own.
    Observe(Moment),
    Halt { src: Reg },
    /// Is returned to when the stack shrinks to the part that the collector has seen.
    Barrier,
}

impl Reg {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub(crate) fn plus(self, count: usize) -> Self {
        Self(self.0 + count as u32)
    }
}

impl Address {
    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn plus(self, offset: Offset) -> Self {
        Self(self.0.wrapping_add_signed(offset.0))
    }

    pub(crate) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    pub(crate) fn offset_to(self, target: Self) -> Offset {
        Offset(target.0.wrapping_sub(self.0).cast_signed())
    }
}

impl Immediate {
    #[inline(always)]
    pub(crate) fn get(self) -> Value {
        self.0
    }
}

impl fmt::Debug for Reg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "r{}", self.0)
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "@{}", self.0)
    }
}

impl fmt::Debug for Offset {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:+}", self.0)
    }
}

impl fmt::Debug for Immediate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.get().as_int(), self.get().tag_id()) {
            (Some(int), _) => write!(f, "{int}"),
            (None, atom) => write!(f, "#{}", atom.map_or(0, ConstructorId::index)),
        }
    }
}

impl fmt::Debug for Operands {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.inline.get(..self.count as usize) {
            Some(all) => f.debug_list().entries(all).finish(),
            None => {
                f.debug_list().entries(&self.inline[..Self::INLINE - 1]).finish_non_exhaustive()
            }
        }
    }
}
