//! The built-in functions.

use std::rc::Rc;

use smm_parser::scheme::Sexp;

use super::scopes::Scope;
use super::{Evaluation, Model, Stop, Value, left_open};
use crate::handout::Unfit;
use crate::handout::scheme::rules::*;

/// Takes `None` for an integer that does not fit 32 bits.
pub(super) fn narrow<'t>(number: Option<i32>) -> Evaluation<'t> {
    number.map_or(left_open("the handout does not say how wide integers are"), |it| {
        Ok(Value::Int(it))
    })
}

fn equal(a: &Value<'_>, b: &Value<'_>) -> bool {
    match (a, b) {
        (Value::Int(a), Value::Int(b)) => a == b,
        (Value::Text(a), Value::Text(b)) => a == b,
        (Value::Symbol(a), Value::Symbol(b)) => a == b,
        (Value::Nil, Value::Nil) => true,
        (Value::Cell(a), Value::Cell(b)) => equal(&a[0], &b[0]) && equal(&a[1], &b[1]),
        _ => false,
    }
}

impl<'t> Model<'t> {
    pub(super) fn is_built_in(name: &str) -> bool {
        ["+", "-", "*", "/", "=", "cons", "car", "cdr", "null?"].contains(&name)
    }

    pub(super) fn built_in(
        &mut self,
        name: &str,
        arguments: &'t [Sexp],
        scope: Scope,
    ) -> Evaluation<'t> {
        use Value::{Cell, Int, Nil, Text};
        if arguments.len() != if matches!(name, "car" | "cdr" | "null?") { 1 } else { 2 } {
            return match name {
                "null?" => left_open("the handout has no null? of other than one argument"),
                _ => self.fail(TYPES, Stop::AnyFailure),
            };
        }
        let operands = self.operands(arguments, scope)?;
        let (rule, result) = match (name, &operands[..]) {
            ("+", [Int(a), Int(b)]) => (ARITHMETIC, narrow(a.checked_add(*b))),
            ("-", [Int(a), Int(b)]) => (ARITHMETIC, narrow(a.checked_sub(*b))),
            ("*", [Int(a), Int(b)]) => (ARITHMETIC, narrow(a.checked_mul(*b))),
            ("/", [Int(_), Int(0)]) => (DIVISION, Err(Stop::AnyFailure)),
            ("/", [Int(a), Int(b)]) => (DIVISION, narrow(a.checked_div(*b))),
            ("+", [Text(a), Text(b)]) => (JOINING, self.sized(Text(format!("{a}{b}")))),
            ("=", [a, b]) if a.is_data() && b.is_data() => (EQUALITY, Ok(Int(equal(a, b).into()))),
            ("=", _) => (
                EQUALITY,
                left_open("the handout does not say how objects or functions are compared"),
            ),
            ("cons", [head, tail @ (Nil | Cell(_))]) => {
                (LISTS, self.sized(Cell(Rc::new([head.clone(), tail.clone()]))))
            }
            ("car", [Cell(parts)]) => (LISTS, Ok(parts[0].clone())),
            ("cdr", [Cell(parts)]) => (LISTS, Ok(parts[1].clone())),
            ("null?", [value]) => (LISTS, Ok(Int(matches!(value, Nil).into()))),
            _ => (TYPES, Err(Stop::AnyFailure)),
        };
        self.rely_on(rule);
        result
    }

    /// A value that is doubled again and again would outgrow the steps that it took.
    fn sized(&self, value: Value<'t>) -> Evaluation<'t> {
        const LARGEST: usize = 2_000;
        fn size(value: &Value<'_>) -> usize {
            match value {
                Value::Text(text) => text.len(),
                Value::Cell(parts) => 1 + size(&parts[0]) + size(&parts[1]),
                _ => 0,
            }
        }
        if size(&value) <= LARGEST { Ok(value) } else { Err(Stop::Unfit(Unfit::Beyond)) }
    }

    /// The handout gives them no order, so where two fail in different ways either will do.
    fn operands(&mut self, arguments: &'t [Sexp], scope: Scope) -> Result<Vec<Value<'t>>, Stop> {
        let (mut values, mut failure) = (Vec::new(), None);
        for argument in arguments {
            match self.need(argument, scope) {
                Ok(value) => values.push(value),
                Err(stop @ Stop::Unfit(_)) => return Err(stop),
                Err(stop) if failure.is_none_or(|first| first == stop) => failure = Some(stop),
                Err(_) => failure = Some(Stop::AnyFailure),
            }
        }
        failure.map_or(Ok(values), |stop| self.fail(STRICT_BUILT_INS, stop))
    }
}
