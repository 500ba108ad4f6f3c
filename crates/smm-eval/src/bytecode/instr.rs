//! The instruction set, as one table. What an instruction reads, where it can go and which handler
//! it gets all follow from its row.
//!
//! A frame is a window of registers: a function's parameters or the thunk itself, then the
//! captures, then temporaries, which come and go like a stack. Jumps only go forward; a loop is a
//! function that calls itself.

use smm_core::{ConstantId, ConstructorId, GlobalId, Kind, Name, Prim};

use super::divisor::Divisor;
use super::operand::{
    Address, Application, Callee, Field, Immediate, Moment, Offset, Operands, Prototype, Reference,
    Reg, ResultUse, SelectionId, Source, Test,
};
use crate::heap::{Maker, Shape};
use crate::number::Arithmetic;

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

/// Where control can go after an operation, besides to the target of its jump.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    /// To the next instruction.
    Next,
    /// To the next, or to the one this far on.
    NextOr(u32),
    /// To one of this many next instructions.
    Table(u32),
    /// Nowhere in this frame.
    Ends,
}

/// Something that there is one of for each opcode.
pub(crate) trait PerOpcode {
    fn of<const OPCODE: u8>() -> Self;
}

/// A row is `Name { fields } => flow;`, or `Name { fields } => flow, application;` if the operation
/// is a shortcut for a primitive.
macro_rules! operations {
    ($(
        $(#[$doc:meta])*
        $name:ident { $($field:ident: $type:ty),* } => $flow:expr $(, $application:expr)?;
    )*) => {
        /// The operations. Those that can fail do so before they change anything, so they can be
        /// run again.
        #[derive(Clone, Copy, Debug)]
        #[repr(u8)]
        pub(crate) enum Op {
            $($(#[$doc])* $name { $($field: $type),* },)*
        }

        /// Numbered like [`Op`].
        #[repr(u8)]
        enum Opcode {
            $($name,)*
        }

        #[allow(unused_variables, reason = "each row uses only some of its fields")]
        impl Op {
            pub(crate) fn flow(&self) -> Flow {
                use Flow::*;
                match *self {
                    $(Self::$name { $($field),* } => $flow,)*
                }
            }

            #[inline(always)]
            pub(crate) fn application(&self) -> Option<Application> {
                match *self {
                    $(Self::$name { $($field),* } => None $(.or(Some($application)))?,)*
                }
            }

            pub(crate) fn for_each_reference<'i>(&'i self, mut visit: impl FnMut(Reference<'i>)) {
                match self {
                    $(Self::$name { $($field),* } => { $($field.references(&mut visit);)* })*
                }
            }

            /// The target of its jump, for the compiler to fill in.
            pub(crate) fn jump_mut(&mut self) -> Option<&mut Offset> {
                match self {
                    $(Self::$name { $($field),* } => None $(.or($field.as_jump()))*,)*
                }
            }

            pub(crate) fn per_opcode<T: PerOpcode>(&self) -> T {
                match self {
                    $(Self::$name { .. } => T::of::<{ Opcode::$name as u8 }>(),)*
                }
            }
        }
    };
}

operations! {
    // Moves.
    Move { src: Reg } => Next;
    Load { value: Immediate } => Next;
    Constant { id: ConstantId } => Next;
    Global { id: GlobalId } => Next;

    // Primitives.
    Add { prim: Prim, a: Reg, b: Reg } => Next, binary(prim, a, b);
    AddImm { prim: Prim, a: Reg, b: Immediate } => Next, binary(prim, a, b);
    Subtract { a: Reg, b: Reg } => Next, binary(Prim::Subtract, a, b);
    SubtractImm { a: Reg, b: Immediate } => Next, binary(Prim::Subtract, a, b);
    Multiply { a: Reg, b: Reg } => Next, binary(Prim::Multiply, a, b);
    MultiplyImm { a: Reg, b: Immediate } => Next, binary(Prim::Multiply, a, b);
    /// A quotient, a remainder or a modulo.
    Divide { kind: Arithmetic, a: Reg, b: Reg } => Next, binary(kind.prim(), a, b);
    QuotientImm { a: Reg, b: Divisor } => Next, binary(Prim::Divide, a, b);
    /// A remainder or a modulo, which agree unless the dividend is negative.
    RemainderImm { kind: Arithmetic, a: Reg, b: Divisor } => Next, binary(kind.prim(), a, b);
    Wrap { bits: u8, a: Reg } => Next, kept(Prim::Wrap(bits), &[a.into()]);
    Expect { kind: Kind, src: Reg } => Next, dropped(Prim::Expect(kind), &[src.into()]);
    ExpectCallable { src: Reg, count: Immediate }
        => Next, dropped(Prim::ExpectCallable, &[src.into(), count.into()]);
    Store { cell: Reg, src: Reg } => Next, dropped(Prim::Store, &[cell.into(), src.into()]);
    Prim { prim: Prim, operands: Operands } => Next, general(prim, operands);
    Raise { operands: Operands } => Ends;

    // Jumps.
    Jump { to: Offset } => Ends;
    JumpIfSame { a: Reg, b: Immediate, to: Offset } => Next;
    JumpUnlessSame { a: Reg, b: Immediate, to: Offset } => Next;
    JumpIfLess { test: Test, a: Reg, b: Reg, to: Offset } => Next, tested(test, a, b, to);
    JumpIfLessImm { test: Test, a: Reg, b: Immediate, to: Offset } => Next, tested(test, a, b, to);
    JumpIfAtMost { test: Test, a: Reg, b: Reg, to: Offset } => Next, tested(test, a, b, to);
    JumpIfAtMostImm { test: Test, a: Reg, b: Immediate, to: Offset } => Next, tested(test, a, b, to);
    JumpIfGreater { test: Test, a: Reg, b: Reg, to: Offset } => Next, tested(test, a, b, to);
    JumpIfGreaterImm { test: Test, a: Reg, b: Immediate, to: Offset } => Next, tested(test, a, b, to);
    JumpIfAtLeast { test: Test, a: Reg, b: Reg, to: Offset } => Next, tested(test, a, b, to);
    JumpIfAtLeastImm { test: Test, a: Reg, b: Immediate, to: Offset } => Next, tested(test, a, b, to);
    /// Settles equality if that is quick: jumps if the answer is `jump_if`, and else skips the next
    /// two instructions, which call the general comparison and test its answer.
    JumpOnEqual { jump_if: bool, a: Reg, b: Reg, to: Offset } => NextOr(3);
    JumpOnKind { jump_if: bool, kind: Kind, src: Reg, to: Offset } => Next;
    JumpUnlessDemandsAll { src: Reg, count: u32, to: Offset } => Next;
    /// If the subject has this constructor, copies its fields to the registers from the destination
    /// up. Otherwise it jumps.
    Match { src: Reg, constructor: ConstructorId, fields: u32, to: Offset } => Next;
    /// A jump table. It is followed by one jump for each of `count` constructors, starting at
    /// `first`, and then one for any other value. It copies up to `fields` fields, as `Match` does.
    Switch { src: Reg, first: ConstructorId, count: u32, fields: u32 } => Table(count + 1);

    // Data.
    Construct { shape: Shape, maker: Maker, constructor: ConstructorId, fields: Operands } => Next;
    Close { code: Address, captures: Operands } => Next;
    Suspend { shape: Shape, code: Address, captures: Operands } => Next;
    /// Fills in a capture of a recursive binding.
    Patch { object: Reg, index: u32, src: Reg } => Next;
    Field { src: Reg, constructor: ConstructorId, index: u32 } => Next;
    /// Data of the `likely` constructor has the label at `index`.
    Select { src: Reg, label: Name, likely: ConstructorId, index: u32 } => Next;

    // Laziness.
    Force { src: Reg } => Next;
    ForceField { src: Reg, constructor: ConstructorId, index: u32 } => Next;
    /// Like `Force`, but jumps where that would have to evaluate something.
    Peek { src: Reg, to: Offset } => Next;
    /// Forces a parameter in place. Only if that takes a call does it go on to the next
    /// instruction, a `Replace`.
    Demand { parameter: Reg } => NextOr(2);
    Replace { parameter: Reg, src: Reg } => Next;
    /// Heads the code of a thunk, which is in register 0. Moves its captures into the frame, and
    /// makes it a black hole unless it is `repeated`.
    Start { thunk: Reg, captures: u32, repeated: bool, selection: Option<SelectionId> } => Next;
    /// Returns, having given the frame's thunk its value.
    Update { thunk: Reg, src: Reg } => Ends;

    // Calls.
    /// Heads the code of a function. Its closure follows the arguments, and gives way to its captures.
    Enter { closure: Reg, captures: u32, prototype: Prototype } => Next;
    Call { to: Callee, arguments: Operands } => Next;
    TailCall { to: Callee, arguments: Operands } => Ends;
    /// A tail call of the running closure, whose captures stay where they are.
    Loop { to: Callee, arguments: Operands } => Ends;
    Apply { callee: Reg, arguments: Operands } => Next;
    /// A tail call of an unknown function. If it `takes_blame` and the callee reports its faults at
    /// its caller, the frame must stay: it then acts as an `Apply`, so a `Return` follows it.
    TailApply { takes_blame: bool, callee: Reg, arguments: Operands } => Next;
    Return { src: Reg } => Ends;
    ReturnImm { value: Immediate } => Ends;

    // The machine's own.
    Observe { moment: Moment } => Next;
    Halt { src: Reg } => Ends;
    /// A return lands here when the stack shrinks to the frames that the collector has already
    /// scanned.
    Barrier {} => Ends;
}

#[inline(always)]
fn kept(prim: Prim, sources: &[Source]) -> Application {
    Application::new(prim, sources, ResultUse::Kept)
}

#[inline(always)]
fn general(prim: Prim, Operands { count, inline: [a, b, c, _] }: Operands) -> Application {
    kept(prim, &[a.into(), b.into(), c.into()][..Application::MAX_OPERANDS.min(count as usize)])
}

#[inline(always)]
fn dropped(prim: Prim, sources: &[Source]) -> Application {
    Application::new(prim, sources, ResultUse::Dropped)
}

#[inline(always)]
fn binary(prim: Prim, a: Reg, b: impl Into<Source>) -> Application {
    kept(prim, &[a.into(), b.into()])
}

#[inline(always)]
fn tested(Test { prim, jump_if }: Test, a: Reg, b: impl Into<Source>, to: Offset) -> Application {
    Application::new(prim, &[a.into(), b.into()], ResultUse::Tested { jump_if, to })
}
