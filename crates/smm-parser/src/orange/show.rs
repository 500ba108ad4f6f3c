//! Writes trees in constructor notation, as Haskell's derived `Show` does.

use std::fmt::{self, Display, Formatter};

use dashu_int::IBig;
use smm_lexer::orange::quote;

use super::{Expr, ExprKind, Name, Value, ValueKind};
use crate::stack::with_stack;

/// What is shown for a part that could not be read.
const MISSING: &str = "undefined";

/// The form that an expression has as an argument, which is in parentheses.
impl Display for Expr {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        write!(formatter, "({})", Bare(self))
    }
}

/// The form that a value has as an argument, which is in parentheses unless it is one word.
impl Display for Value {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.kind {
            ValueKind::Bool(_) | ValueKind::Empty | ValueKind::Missing => Bare(self).fmt(formatter),
            _ => write!(formatter, "({})", Bare(self)),
        }
    }
}

/// The form that a Haskell string has.
impl Display for Name {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        formatter.write_str(&quote(&self.text))
    }
}

/// The form without parentheses, as in a list.
struct Bare<'a, T>(&'a T);

impl Display for Bare<'_, Expr> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        with_stack(|| match &self.0.kind {
            ExprKind::Literal(value) => write!(out, "Literal {value}"),
            ExprKind::Var(name) => write!(out, "Var {name}"),
            ExprKind::Unary(operator, pair) => write!(out, "{} {pair}", operator.constructor()),
            ExprKind::Binary(operator, operands) => {
                write!(out, "{} {} {}", operator.constructor(), operands[0], operands[1])
            }
            ExprKind::If(parts) => write!(out, "If {} {} {}", parts[0], parts[1], parts[2]),
            ExprKind::Lambda(lambda) => {
                write!(out, "Lambda {} {}", list(lambda.parameters.iter()), lambda.body)
            }
            ExprKind::App(callee, arguments) => {
                write!(out, "App {callee} {}", list(arguments.iter().map(Bare)))
            }
            ExprKind::Missing => out.write_str(MISSING),
        })
    }
}

impl Display for Bare<'_, Value> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        with_stack(|| match &self.0.kind {
            ValueKind::Bool(true) => out.write_str("T"),
            ValueKind::Bool(false) => out.write_str("F"),
            ValueKind::Num(number) if *number < IBig::ZERO => write!(out, "Num ({number})"),
            ValueKind::Num(number) => write!(out, "Num {number}"),
            ValueKind::Empty => out.write_str("Empty"),
            ValueKind::Pair(parts) => write!(out, "Pair {} {}", parts[0], parts[1]),
            ValueKind::Closure(lambda, environment) => {
                let bindings = list(environment.iter().map(|(name, value)| {
                    fmt::from_fn(move |out| write!(out, "({},{})", quote(name), Bare(value)))
                }));
                let parameters = list(lambda.parameters.iter());
                write!(out, "Closure {parameters} (fromList {bindings}) {}", lambda.body)
            }
            ValueKind::Error(text) => write!(out, "Error {}", quote(text)),
            ValueKind::Missing => out.write_str(MISSING),
        })
    }
}

fn list(items: impl Iterator<Item: Display> + Clone) -> impl Display {
    fmt::from_fn(move |out| {
        out.write_str("[")?;
        for (index, item) in items.clone().enumerate() {
            write!(out, "{}{item}", if index == 0 { "" } else { "," })?;
        }
        out.write_str("]")
    })
}
