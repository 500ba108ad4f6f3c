//! The built-ins for order, collections, bits and text, on which library.smm stands.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::Interpreter;
use super::builtins::{BuiltIn, takes};
use super::value::{Thunk, Value};
use crate::reference::Stop;
use crate::reference::datum::integer;

#[rustfmt::skip]
pub(super) static BUILT_INS: &[BuiltIn] = &[
    takes(2, "compare"), takes(1, "repr"), takes(1, "array?"), takes(1, "dict?"),
    takes(2, "holding"), takes(2, "contents"), takes(2, "item-at"),
    takes(2, "bit-and"), takes(2, "bit-or"), takes(2, "bit-xor"), takes(2, "shift"),
    takes(1, "words"), takes(1, "trim"), takes(1, "char-code"), takes(1, "code-char"),
    takes(1, "int-text?"),
];

impl Interpreter<'_> {
    /// Like `nth`, for a list whose cells are open. Written in Scheme--, it would use up the fuel.
    pub(super) fn item_at<'p>(&self, index: &IBig, list: &Value<'p>) -> Result<Value<'p>, Stop> {
        let (mut left, mut list) = (index.clone(), list.clone());
        while let Value::Cell(item, rest) = &list {
            if left.is_zero() {
                return self.force(item);
            }
            (left, list) = (left - 1, self.force(rest)?);
        }
        Err(Stop::kind("TypeError"))
    }

    pub(super) fn compare<'p>(&self, a: &Value<'p>, b: &Value<'p>) -> Result<Ordering, Stop> {
        self.fuel.burn(1)?;
        let (kinds, parts): (_, Vec<(&Thunk<'p>, &Thunk<'p>)>) =
            (rank(a)?.cmp(&rank(b)?), Vec::new());
        let (outer, parts) = match (a, b) {
            (Value::Int(a), Value::Int(b)) => (a.cmp(b), parts),
            (Value::Text(a), Value::Text(b)) | (Value::Symbol(a), Value::Symbol(b)) => {
                (a.cmp(b), parts)
            }
            (Value::Cell(a, more), Value::Cell(b, rest)) => (kinds, vec![(a, b), (more, rest)]),
            (Value::Object(a, fields), Value::Object(b, others)) => {
                (a.name.cmp(&b.name), fields.iter().zip(others).collect())
            }
            (Value::Collection(a, items), Value::Collection(b, others)) => {
                (a.cmp(b), vec![(items, others)])
            }
            _ => (kinds, parts),
        };
        parts.into_iter().try_fold(outer, |so_far, (a, b)| match so_far {
            Ordering::Equal => self.compare(&self.force(a)?, &self.force(b)?),
            decided => Ok(decided),
        })
    }
}

pub(super) fn parse_int(text: &str) -> Option<IBig> {
    let text = text.trim();
    integer(text.strip_prefix('+').filter(|digits| !digits.starts_with('-')).unwrap_or(text))
}

fn rank(value: &Value<'_>) -> Result<u8, Stop> {
    Ok(match value {
        Value::Int(_) => 0,
        Value::Text(_) => 1,
        Value::Symbol(_) => 2,
        Value::Nil => 3,
        Value::Cell(..) => 4,
        Value::Object(..) => 5,
        Value::Collection(..) => 6,
        _ => return Err(Stop::kind("TypeError")),
    })
}

/// The built-ins that evaluate nothing. `None` means operands of the wrong type.
pub(super) fn pure<'p>(name: &str, operands: &[Value<'p>]) -> Option<Value<'p>> {
    use Value::{Cell, Collection, Int, Nil, Text};
    Some(match (name, operands) {
        ("holding", [Text(kind), items @ (Nil | Cell(..))]) => {
            Collection(kind.clone(), items.clone().ready())
        }
        ("array?" | "dict?", [value]) => {
            Value::truth(matches!(value, Collection(kind, _) if name.starts_with(kind)))
        }
        ("bit-and", [Int(a), Int(b)]) => Int(a & b),
        ("bit-or", [Int(a), Int(b)]) => Int(a | b),
        ("bit-xor", [Int(a), Int(b)]) => Int(a ^ b),
        ("shift", [Int(n), Int(places)]) => {
            let places = i16::try_from(places).ok()?;
            let unit = IBig::from(2).pow(places.unsigned_abs().into());
            Int(if places < 0 { (n - (n % &unit + &unit) % &unit) / unit } else { n * unit })
        }
        ("words", [Text(text)]) => Value::list(text.split_whitespace().map(|it| Text(it.into()))),
        ("trim", [Text(text)]) => Text(text.trim().into()),
        ("char-code", [Text(text)]) => Int(u32::from(text.parse::<char>().ok()?).into()),
        ("code-char", [Int(code)]) => Text(char::from_u32(code.try_into().ok()?)?.into()),
        ("int-text?", [value]) => {
            Value::truth(matches!(value, Text(text) if parse_int(text).is_some()))
        }
        _ => return None,
    })
}
