//! What instructions are made of. The type of a field says what the instruction does with it.

use std::fmt;

use smm_core::{ConstantId, ConstructorId, GlobalId, Kind, Name, Prim};

use super::divisor::Divisor;
use crate::heap::{Maker, Shape, Value};
use crate::number::Arithmetic;

/// A register of the current frame.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reg(pub(crate) u32);

/// The position of an instruction in the code.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Address(pub(crate) u32);

/// The distance from an instruction to a later one of the same unit.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Offset(pub(crate) i32);

/// The distance from a call to the body of the function that it calls.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Callee(pub(crate) Offset);

/// A value that is no pointer, packed to fit an instruction.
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

/// What a caller needs to know of a function.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Prototype {
    /// The number of parameters, or [`Prototype::VARIADIC`].
    pub(crate) arity: u32,
    /// Whether it demands all its parameters, in order.
    pub(crate) demands_all: bool,
    /// Whether faults in it are reported at its caller, whose frame a tail call must then keep.
    pub(crate) blames_caller: bool,
    /// Whether its closures end with a description.
    pub(crate) described: bool,
}

impl Prototype {
    /// An arity that no call has.
    pub(crate) const VARIADIC: u32 = u32::MAX;

    #[inline(always)]
    pub(crate) fn accepts(self, count: u32) -> bool {
        self.arity == count || self.arity == Self::VARIADIC
    }
}

/// The comparison that a conditional jump stands for, and the result on which it jumps.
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
    /// A thunk's frame has started, with its id in register 1.
    Start,
    /// The register holds the value of this frame's thunk.
    Finish(Reg),
}

/// A position in [`Code::selections`](super::Code::selections).
#[derive(Clone, Copy, Debug)]
pub(crate) struct SelectionId(pub(crate) u32);

/// Something outside an instruction that one of its fields refers to.
#[derive(Clone, Copy)]
pub(crate) enum Reference<'i> {
    Reads(Reg),
    ReadsAll(&'i Operands),
    Jumps(Offset),
    Calls(Callee),
    /// The entry of the code of a closure or a thunk that it makes.
    Makes(Address),
    Global(GlobalId),
}

/// The type of a field of an operation.
pub(crate) trait Field {
    fn references<'i>(&'i self, _visit: &mut impl FnMut(Reference<'i>)) {}

    fn as_jump(&mut self) -> Option<&mut Offset> {
        None
    }
}

macro_rules! fields {
    (plain: $($plain:ty),*; $($field:ty => $reference:ident,)*) => {
        $(impl Field for $plain {})*
        $(impl Field for $field {
            fn references<'i>(&'i self, visit: &mut impl FnMut(Reference<'i>)) {
                visit(Reference::$reference(*self));
            }
        })*
    };
}

fields! {
    plain: bool, u8, u32, Arithmetic, ConstantId, ConstructorId, Divisor, Immediate, Kind, Maker,
        Name, Option<SelectionId>, Prim, Prototype, Shape, Test;
    Reg => Reads,
    Callee => Calls,
    Address => Makes,
    GlobalId => Global,
}

impl Field for Offset {
    fn references<'i>(&'i self, visit: &mut impl FnMut(Reference<'i>)) {
        visit(Reference::Jumps(*self));
    }

    fn as_jump(&mut self) -> Option<&mut Offset> {
        Some(self)
    }
}

impl Field for Operands {
    fn references<'i>(&'i self, visit: &mut impl FnMut(Reference<'i>)) {
        visit(Reference::ReadsAll(self));
    }
}

impl Field for Moment {
    fn references<'i>(&'i self, visit: &mut impl FnMut(Reference<'i>)) {
        let registers = match *self {
            Self::Suspend => [None, None],
            Self::Demand(register) => [Some(register), None],
            Self::Start => [Some(Reg(0)), Some(Reg(1))],
            Self::Finish(value) => [Some(Reg(1)), Some(value)],
        };
        registers.into_iter().flatten().map(Reference::Reads).for_each(visit);
    }
}

/// An operand of a primitive. Unlike a value, it can be read again after a collection.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Register(Reg),
    Immediate(Value),
}

impl From<Reg> for Source {
    fn from(register: Reg) -> Self {
        Self::Register(register)
    }
}

impl From<Immediate> for Source {
    fn from(value: Immediate) -> Self {
        Self::Immediate(value.get())
    }
}

impl From<Divisor> for Source {
    fn from(divisor: Divisor) -> Self {
        Self::Immediate(divisor.get())
    }
}

/// A primitive with its operands: what an instruction does when its shortcut does not apply.
#[derive(Clone, Copy)]
pub(crate) struct Application {
    pub(crate) prim: Prim,
    sources: [Source; Application::MAX_OPERANDS],
    count: usize,
    pub(crate) result: ResultUse,
}

/// What becomes of a primitive's result.
#[derive(Clone, Copy)]
pub(crate) enum ResultUse {
    /// It goes to the destination.
    Kept,
    /// The primitive is applied only for its check or its effect.
    Dropped,
    Tested {
        jump_if: bool,
        to: Offset,
    },
}

impl Application {
    pub(crate) const MAX_OPERANDS: usize = 3;

    #[inline(always)]
    pub(super) fn new(prim: Prim, sources: &[Source], result: ResultUse) -> Self {
        const NONE: Source = Source::Immediate(Value::ZERO);
        let padded = match *sources {
            [] => [NONE; 3],
            [a] => [a, NONE, NONE],
            [a, b] => [a, b, NONE],
            [a, b, c, ..] => [a, b, c],
        };
        Self { prim, sources: padded, count: sources.len(), result }
    }

    #[inline(always)]
    pub(crate) fn sources(&self) -> &[Source] {
        &self.sources[..self.count]
    }

    /// The operands, and zeros after them.
    #[inline(always)]
    pub(crate) fn read(&self, register: impl Fn(Reg) -> Value) -> [Value; Self::MAX_OPERANDS] {
        let read = |source| match source {
            Source::Register(it) => register(it),
            Source::Immediate(value) => value,
        };
        let [a, b, c] = self.sources;
        [read(a), read(b), read(c)]
    }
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

    /// What an object that is made here records of its origin.
    #[inline(always)]
    pub(crate) fn maker(self) -> Maker {
        Maker(self.0 as u16)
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

impl fmt::Debug for Callee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for Immediate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.get();
        match (value.as_int(), value.as_short_text()) {
            (Some(int), _) => write!(f, "{int}"),
            (_, Some(text)) => write!(f, "{:?}", &*text),
            _ => write!(f, "#{}", value.tag_id().map_or(0, ConstructorId::index)),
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
