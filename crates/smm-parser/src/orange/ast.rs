//! The syntax tree of Orange, which is the same for both notations.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_int::IBig;
use smm_diagnostics::Span;

pub use crate::name::Name;
use crate::stack::with_stack;

/// A whole file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// Each is run by itself.
    pub expressions: Vec<Expr>,
}

/// An expression. It is displayed as Haskell's derived `Show` would show it.
#[derive(Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Its text.
    pub span: Span,
}

/// The kinds of expression.
#[derive(Debug)]
pub enum ExprKind {
    /// `Literal v`.
    Literal(Value),
    /// `Var "x"`.
    Var(Name),
    /// `First a` or `Rest a`.
    Unary(UnaryOp, Box<Expr>),
    /// `Plus a b`, `Times a b`, `Equal a b` or `Cons a b`.
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// `If condition then otherwise`.
    If(Box<[Expr; 3]>),
    /// `Lambda ["x"] body`. It is shared because closures show their source.
    Lambda(Arc<Lambda>),
    /// `App callee [a, b]`.
    App(Box<Expr>, Vec<Expr>),
    /// Stands where an expression could not be read. A problem was reported for it.
    Missing,
}

/// The code of a function.
#[derive(Debug)]
#[non_exhaustive]
pub struct Lambda {
    /// They may repeat, which is an error only when the lambda is evaluated.
    pub parameters: Vec<Name>,
    /// What a call evaluates.
    pub body: Expr,
}

/// A value that is written in the program.
#[derive(Debug)]
pub struct Value {
    /// What it is.
    pub kind: ValueKind,
    /// Its text.
    pub span: Span,
}

/// The kinds of value.
#[derive(Debug)]
pub enum ValueKind {
    /// `T` or `F`.
    Bool(bool),
    /// `Num 3`.
    Num(IBig),
    /// `Empty`.
    Empty,
    /// `Pair v w`.
    Pair(Box<[Value; 2]>),
    /// `Closure ["x"] (fromList [("y",v)]) body`. Of two bindings of one name, the last is kept.
    Closure(Box<Lambda>, BTreeMap<Box<str>, Value>),
    /// `Error "text"`.
    Error(Box<str>),
    /// Stands where a value could not be read. A problem was reported for it.
    Missing,
}

/// An operator of one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    /// The first part of a pair.
    First,
    /// The second part of a pair.
    Rest,
}

/// An operator of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    /// Addition.
    Plus,
    /// Multiplication.
    Times,
    /// Structural equality.
    Equal,
    /// Makes a pair.
    Cons,
}

impl UnaryOp {
    pub(super) const ALL: [Self; 2] = [Self::First, Self::Rest];

    /// Its name in constructor notation.
    pub fn constructor(self) -> &'static str {
        match self {
            Self::First => "First",
            Self::Rest => "Rest",
        }
    }

    /// Its name in Racket notation.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::First => "car",
            Self::Rest => "cdr",
        }
    }
}

impl BinaryOp {
    pub(super) const ALL: [Self; 4] = [Self::Plus, Self::Times, Self::Equal, Self::Cons];

    /// Its name in constructor notation.
    pub fn constructor(self) -> &'static str {
        match self {
            Self::Plus => "Plus",
            Self::Times => "Times",
            Self::Equal => "Equal",
            Self::Cons => "Cons",
        }
    }

    /// Its name in Racket notation.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Plus => "+",
            Self::Times => "*",
            Self::Equal => "equal?",
            Self::Cons => "cons",
        }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        with_stack(|| drop(std::mem::replace(&mut self.kind, ExprKind::Missing)));
    }
}

impl Drop for Value {
    fn drop(&mut self) {
        with_stack(|| drop(std::mem::replace(&mut self.kind, ValueKind::Missing)));
    }
}
