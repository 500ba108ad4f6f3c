//! The built-in functions.

use std::cmp::Ordering;
use std::rc::Rc;

use dashu_int::IBig;

use super::eval::Evaluation;
use super::syntax::Expr;
use super::value::{Thunk, Value};
use super::{Interpreter, Mistake};
use crate::reference::{Reading, Stop, wrap};

pub(super) struct BuiltIn {
    pub(super) name: &'static str,
    /// `None` for any count.
    pub(super) arity: Option<usize>,
}

pub(super) const fn takes(arity: usize, name: &'static str) -> BuiltIn {
    BuiltIn { name, arity: Some(arity) }
}

#[rustfmt::skip]
pub(super) static COURSE: &[BuiltIn] = &[
    takes(2, "+"), takes(2, "-"), takes(2, "*"), takes(2, "/"), takes(2, "="),
    takes(2, "cons"), takes(1, "car"), takes(1, "cdr"), takes(1, "null?"),
];

#[rustfmt::skip]
pub(super) static ADDITIONS: &[BuiltIn] = &[
    takes(2, "<"), takes(2, "<="), takes(2, ">"), takes(2, ">="),
    takes(2, "rem"), takes(2, "mod"), takes(1, "not"), BuiltIn { name: "list", arity: None },
    takes(1, "int?"), takes(1, "string?"), takes(1, "symbol?"),
    takes(1, "list?"), takes(1, "object?"), takes(1, "function?"),
    takes(1, "string-length"), takes(3, "substring"), takes(2, "split"), takes(1, "parse-int"),
    takes(1, "error"), takes(1, "show"), takes(1, "print"), takes(1, "println"),
];

/// Private to the prelude.
pub(super) static PRELUDE: &[BuiltIn] =
    &[takes(1, "empty?"), takes(1, "ready-int?"), takes(2, "expected")];

impl Interpreter<'_> {
    pub(super) fn built_in<'p>(
        &self,
        name: &str,
        operands: &[Value<'p>],
        call: &Expr,
    ) -> Evaluation<'p> {
        let here = |stop: Stop| stop.at(call.place.clone());
        let value = match (name, operands) {
            ("/" | "rem" | "mod", [Value::Int(_), divisor]) if divisor.is_zero() => {
                return Err(here(
                    self.open_failure(Stop::kind("DivisionByZero"), "ArithmeticException"),
                ));
            }
            ("+" | "-" | "*" | "/" | "rem" | "mod", [Value::Int(a), Value::Int(b)]) => {
                Value::Int(self.arithmetic(name, a, b)?)
            }
            ("=", [a, b]) => Value::truth(self.equal(a, b)?),
            ("car", [Value::Cell(part, _)]) | ("cdr", [Value::Cell(_, part)]) => {
                self.force(part)?
            }
            ("error", [value]) => return Err(here(Stop::saying("UserError", self.show(value)?))),
            ("compare", [a, b]) => Value::Int((self.compare(a, b)? as i8).into()),
            ("item-at", [Value::Int(index), list]) => self.item_at(index, list)?,
            ("contents", [Value::Text(wanted), Value::Collection(kind, items)])
                if kind == wanted =>
            {
                self.force(items)?
            }
            ("repr", [value]) => Value::Text(self.repr(value)?),
            ("show", [value]) => Value::Text(self.show(value)?),
            ("print" | "println", [value]) => {
                self.print(value, if name == "print" { "" } else { "\n" })?;
                Value::Unit
            }
            _ => pure(name, operands).ok_or_else(|| {
                let starter = if name == "cons" { "SyntaxError" } else { "scala.MatchError" };
                here(self.open_failure(Stop::kind("TypeError"), starter))
            })?,
        };
        if let Value::Text(text) = &value {
            self.fuel.burn(text.len() / 8)?;
        }
        Ok(value)
    }

    fn arithmetic(&self, name: &str, a: &IBig, b: &IBig) -> Result<IBig, Stop> {
        let modulo = || (a % b + b) % b;
        let exact = match name {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" if self.errs(Mistake::FloorDivision) => (a - modulo()) / b,
            "/" => a / b,
            "rem" => a % b,
            _ => modulo(),
        };
        self.fuel.pay_for(&exact)?;
        Ok(if self.settings.course && !self.reads(Reading::Wide) { wrap(exact, 32) } else { exact })
    }

    fn equal<'p>(&self, a: &Value<'p>, b: &Value<'p>) -> Result<bool, Stop> {
        self.fuel.burn(1)?;
        let parts = |a: &Thunk<'p>, b: &Thunk<'p>| self.equal(&self.force(a)?, &self.force(b)?);
        Ok(match (a, b) {
            (Value::Object(..) | Value::Closure(_), _)
            | (_, Value::Object(..) | Value::Closure(_))
                if self.settings.reading.is_some() =>
            {
                self.reads(Reading::Wide)
            }
            (Value::Int(a), Value::Int(b)) => a == b,
            (Value::Text(a), Value::Text(b)) | (Value::Symbol(a), Value::Symbol(b)) => a == b,
            (Value::Text(a), Value::Symbol(b)) | (Value::Symbol(a), Value::Text(b)) => {
                self.errs(Mistake::SymbolsAreStrings) && a == b
            }
            (Value::Nil, Value::Nil) | (Value::Unit, Value::Unit) => true,
            (Value::Cell(head, tail), Value::Cell(other_head, other_tail)) => {
                parts(head, other_head)? && parts(tail, other_tail)?
            }
            (Value::Object(class, fields), Value::Object(other, other_fields)) => {
                let mut same = std::ptr::eq(*class, *other);
                for (a, b) in fields.iter().zip(other_fields) {
                    same = same && parts(a, b)?;
                }
                same
            }
            (Value::Collection(a, items), Value::Collection(b, others)) => {
                a == b && parts(items, others)?
            }
            (Value::Closure(a), Value::Closure(b)) => Rc::ptr_eq(a, b),
            (Value::BuiltIn(a), Value::BuiltIn(b)) => a.name == b.name,
            (Value::Class(a), Value::Class(b)) => std::ptr::eq(*a, *b),
            _ => false,
        })
    }
}

/// The built-ins that evaluate nothing. `None` means operands of the wrong type.
fn pure<'p>(name: &str, operands: &[Value<'p>]) -> Option<Value<'p>> {
    use Value::{Cell, Int, Nil, Text};
    Some(match (name, operands) {
        ("+", [Text(a), Text(b)]) => Text(format!("{a}{b}")),
        ("<" | "<=" | ">" | ">=", [Int(a), Int(b)]) => ordered(name, a.cmp(b)),
        ("<" | "<=" | ">" | ">=", [Text(a), Text(b)]) => ordered(name, a.cmp(b)),
        ("cons", [head, tail @ (Nil | Cell(..))]) => {
            Cell(head.clone().ready(), tail.clone().ready())
        }
        ("list", _) => Value::list(operands.iter().cloned()),
        ("not", [value]) => Value::truth(value.is_zero()),
        ("null?", [value]) | ("empty?", [value @ (Nil | Cell(..))]) => {
            Value::truth(matches!(value, Nil))
        }
        ("int?", [value]) => Value::truth(matches!(value, Int(_))),
        ("string?", [value]) => Value::truth(matches!(value, Text(_))),
        ("symbol?", [value]) => Value::truth(matches!(value, Value::Symbol(_))),
        ("list?", [value]) => Value::truth(matches!(value, Nil | Cell(..))),
        ("object?", [value]) => Value::truth(matches!(value, Value::Object(..))),
        ("function?", [value]) => {
            Value::truth(matches!(value, Value::Closure(_) | Value::BuiltIn(_) | Value::Class(_)))
        }
        ("string-length", [Text(text)]) => Int(text.chars().count().into()),
        ("substring", [Text(text), Int(from), Int(to)]) => {
            let range = usize::try_from(from).ok()?..usize::try_from(to).ok()?;
            Text(text.chars().collect::<Vec<_>>().get(range)?.iter().collect())
        }
        ("split", [Text(text), Text(separator)]) => {
            let pieces: Vec<String> = match separator.as_str() {
                "" => text.chars().map(String::from).collect(),
                separator => text.split(separator).map(String::from).collect(),
            };
            Value::list(pieces.into_iter().map(Text))
        }
        ("parse-int", [Text(text)]) => Int(super::library::parse_int(text)?),
        _ => return super::library::pure(name, operands),
    })
}

fn ordered<'p>(name: &str, order: Ordering) -> Value<'p> {
    Value::truth(match name {
        "<" => order.is_lt(),
        "<=" => order.is_le(),
        ">" => order.is_gt(),
        _ => order.is_ge(),
    })
}
