//! Values known before the run.

use dashu_int::IBig;

use crate::{ConstantId, ConstructorId};

/// A value written in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    /// A small integer. [`Program::integer`](crate::Program::integer) makes one of any size.
    Int(i32),
    /// The one value of a constructor without fields.
    Atom(ConstructorId),
    /// A value in the program's pool.
    Pooled(ConstantId),
}

/// A value too large for a [`Literal`]. The pool is flat, so deep data needs no recursion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Constant {
    /// An integer of any size.
    Int(IBig),
    /// A string.
    Text(Box<str>),
    /// Immutable data with at least one field, whose parts were pooled before it.
    Data(ConstructorId, Box<[Literal]>),
}
