//! What the sites of lowered L1++ stand for.

use std::sync::Arc;

use smm_core::{Family, Kind, Name};
use smm_diagnostics::{Diagnostic, Span};
use smm_parser::l1::{self as ast, BinaryOp, ExprKind, UnaryOp};

use crate::Role;

/// What is needed to explain a fault at a site, or to print the function that is made there.
#[derive(Debug)]
#[non_exhaustive]
pub enum Note {
    /// A name that is not bound when it is used, and the error for that.
    Undefined(Box<Diagnostic>),
    /// An operation that takes only some values.
    Check(Check),
    /// `==` or its negation, between operands whose types are not known. A fault has the left
    /// operand, or both.
    Comparison(BinaryOp, [Span; 2]),
    /// The application of a function to one argument.
    Call {
        /// The text that should give a function.
        callee: Span,
        /// How many arguments that text has already applied.
        applied: usize,
    },
    /// A `match` on this subject.
    Match(Span),
    /// A part of a lazy cell, with the name that a `let` gives the cell.
    Part(Role, Option<Name>),
    /// A function.
    Function {
        /// All the parameters of its `fn`.
        parameters: Arc<[ast::Name]>,
        /// How many of them have been given.
        given: usize,
    },
}

/// An operation whose operands must be of one type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Check {
    /// Who asks.
    pub operation: Operation,
    /// For what.
    pub wanted: Type,
    /// The source of a fault's first operand, and of the operation's other one if it has one.
    pub operands: [Operand; 2],
}

/// The source of a checked value.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Operand {
    /// Its text.
    pub span: Span,
    /// Its outermost operator, if that is a prefix.
    pub prefix: Option<UnaryOp>,
}

/// What makes a [`Check`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A prefix operator.
    Unary(UnaryOp),
    /// An infix operator.
    Binary(BinaryOp),
    /// The condition of an `if`.
    If,
    /// The condition of a `while`.
    While,
}

/// The types of L1++'s values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Type {
    /// An integer.
    Int,
    /// `true` or `false`.
    Bool,
    /// A string.
    Text,
    /// A box.
    Box,
    /// `nil`, or a cell of either kind.
    List,
    /// A function.
    Function,
}

impl Operand {
    pub(super) fn of(expr: &ast::Expr) -> Self {
        let prefix = if let ExprKind::Unary(prefix, _) = expr.kind { Some(prefix) } else { None };
        Self { span: expr.span, prefix }
    }
}

impl Type {
    /// The types that `==` takes.
    pub(super) const COMPARABLE: [Self; 3] = [Self::Int, Self::Bool, Self::Text];

    /// The type of the expression's value, if its outermost form shows it.
    pub(super) fn of(expr: &ast::Expr) -> Option<Self> {
        use BinaryOp::{Add, Assign, Cons, Divide, LazyCons, Multiply, Subtract};
        Some(match expr.kind {
            ExprKind::Unary(UnaryOp::Read, _) | ExprKind::Binary(Assign, _) => return None,
            ExprKind::Int(_)
            | ExprKind::Unary(UnaryOp::Negate, _)
            | ExprKind::Binary(Add | Subtract | Multiply | Divide, _) => Self::Int,
            ExprKind::Text(_) => Self::Text,
            ExprKind::Unary(UnaryOp::Box, _) => Self::Box,
            ExprKind::Nil | ExprKind::Binary(Cons | LazyCons, _) => Self::List,
            ExprKind::Function(..) => Self::Function,
            ExprKind::Bool(_) | ExprKind::Unary(..) | ExprKind::Binary(..) => Self::Bool,
            _ => return None,
        })
    }

    pub(super) fn kind(self) -> Kind {
        match self {
            Self::Int => Kind::Int,
            Self::Bool => Kind::Data(Family::Boolean),
            Self::Text => Kind::Text,
            Self::Box => Kind::Data(Family::Cell),
            Self::List => Kind::Data(Family::List),
            Self::Function => Kind::Function,
        }
    }
}
