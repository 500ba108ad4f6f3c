//! The syntax tree of L1++. Synonyms have one node, and parentheses around an expression have none.

use std::fmt;

use dashu_int::IBig;
use smm_diagnostics::Span;

pub use crate::name::Name;
use crate::stack::with_stack;

/// A whole file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// What `;;` separates. Each is evaluated in an empty environment.
    pub phrases: Vec<Expr>,
}

/// An expression, or a body.
#[derive(Debug)]
pub struct Expr {
    /// What it is.
    pub kind: ExprKind,
    /// Its text.
    pub span: Span,
}

/// The kinds of expression.
#[derive(Debug)]
#[non_exhaustive]
pub enum ExprKind {
    /// An integer, which is never negative.
    Int(IBig),
    /// A string, with its escapes decoded.
    Text(Box<str>),
    /// `true` or `false`.
    Bool(bool),
    /// `nil`.
    Nil,
    /// A use of a name.
    Var(Name),
    /// A prefix operator and its operand.
    Unary(UnaryOp, Box<Expr>),
    /// An infix operator, `cons(a, b)` or `lcons(a, b)`, with its operands.
    Binary(BinaryOp, Box<[Expr; 2]>),
    /// `callee(a, b)`, with at least one argument.
    Call(Box<Expr>, Vec<Expr>),
    /// `fn a, b => { body }`, with at least one parameter.
    Function(Vec<Name>, Box<Expr>),
    /// `if condition { then } else { otherwise }`.
    If(Box<If>),
    /// `while condition { body }`.
    While(Box<While>),
    /// `match subject { nil -> empty | head :: tail -> cell }`.
    Match(Box<Match>),
    /// At least one statement, and then the expression that gives the value.
    Sequence(Vec<Statement>, Box<Expr>),
    /// Stands where an expression could not be read. A problem was reported for it.
    Missing,
}

/// What comes before a `;`.
#[derive(Debug)]
#[non_exhaustive]
pub enum Statement {
    /// `let name = value`.
    Let(Binding),
    /// An expression that is evaluated for its effect.
    Effect(Expr),
}

/// The parts of a `let`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Binding {
    /// What is bound.
    pub name: Name,
    /// The right-hand side.
    pub value: Expr,
}

/// The parts of an `if`.
#[derive(Debug)]
#[non_exhaustive]
pub struct If {
    /// What chooses.
    pub condition: Expr,
    /// The first block.
    pub then: Expr,
    /// The block after `else`.
    pub otherwise: Option<Expr>,
}

/// The parts of a `while`.
#[derive(Debug)]
#[non_exhaustive]
pub struct While {
    /// What is tested before each turn.
    pub condition: Expr,
    /// The block.
    pub body: Expr,
}

/// The parts of a `match`, in whichever order its arms were written.
#[derive(Debug)]
#[non_exhaustive]
pub struct Match {
    /// The list.
    pub subject: Expr,
    /// The body of the `nil` arm.
    pub empty: Expr,
    /// The other arm's name for the head.
    pub head: Name,
    /// The other arm's name for the tail.
    pub tail: Name,
    /// The other arm's body.
    pub cell: Expr,
}

/// A prefix operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnaryOp {
    /// `-`
    Negate,
    /// `~`
    Not,
    /// `box`
    Box,
    /// `!` or `*`
    Read,
    /// `print`
    Print,
    /// `println`
    Println,
}

/// An operator of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum BinaryOp {
    /// `:=`
    Assign,
    /// `||`
    Or,
    /// `&&`
    And,
    /// `==`
    Equal,
    /// `~=` or `!=`
    NotEqual,
    /// `<`
    Less,
    /// `<=`
    LessOrEqual,
    /// `>`
    Greater,
    /// `>=`
    GreaterOrEqual,
    /// `::` or `cons`
    Cons,
    /// `:?`, `?:` or `lcons`
    LazyCons,
    /// `+`
    Add,
    /// `-`
    Subtract,
    /// `*`
    Multiply,
    /// `/`
    Divide,
}

impl fmt::Display for UnaryOp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Negate => "-",
            Self::Not => "~",
            Self::Box => "box",
            Self::Read => "!",
            Self::Print => "print",
            Self::Println => "println",
        })
    }
}

impl fmt::Display for BinaryOp {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Assign => ":=",
            Self::Or => "||",
            Self::And => "&&",
            Self::Equal => "==",
            Self::NotEqual => "~=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Cons => "cons",
            Self::LazyCons => "lcons",
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
        })
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        with_stack(|| drop(std::mem::replace(&mut self.kind, ExprKind::Missing)));
    }
}
