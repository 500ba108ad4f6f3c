//! What each primitive means, for all operands. The dispatch loop has shortcuts for common cases.

mod text;

use std::cmp::Ordering;

use dashu_int::IBig;
use smm_core::{ConstructorId, Prim, Program};

use crate::bytecode::Code;
use crate::heap::{Blob, Heap, Tag, Value};
use crate::limits::Meter;
use crate::{Cause, number};

/// A primitive's result, before it is put on the heap. So no primitive meets the collector.
pub(crate) enum Outcome {
    Value(Value),
    Blob(Blob),
    /// A list of strings.
    Pieces(Vec<String>),
}

impl Outcome {
    pub(crate) fn integer(value: IBig) -> Self {
        match Value::from_big(&value) {
            Some(small) => Self::Value(small),
            None => Self::Blob(Blob::Int(value)),
        }
    }

    pub(crate) fn text(string: String) -> Self {
        Self::Blob(Blob::text(string))
    }

    fn truth(holds: bool) -> Self {
        Self::Value(Value::truth(holds))
    }

    fn count(count: usize) -> Self {
        Self::Value(Value::index(count))
    }
}

/// What primitives work with.
pub(crate) struct Primitives<'m> {
    pub(crate) heap: &'m mut Heap,
    pub(crate) code: &'m Code,
    pub(crate) program: &'m Program,
    pub(crate) meter: &'m Meter,
}

impl Primitives<'_> {
    /// Applies any primitive but a host operation.
    pub(crate) fn apply(&mut self, prim: Prim, operands: &[Value]) -> Result<Outcome, Cause> {
        use Prim::*;
        let outcome = match (prim, operands) {
            (AddOrJoin, &[a, b]) if self.heap.text(a).is_some() => self.join(a, b),
            (Add | AddOrJoin | Subtract | Multiply | Divide | Remainder | Modulo, &[a, b]) => {
                self.arithmetic(prim, a, b)?
            }
            (Wrap(bits), &[a]) => {
                self.heap.integer(a).map(|a| Outcome::integer(number::wrap(&a, bits).into()))
            }
            (Less, &[a, b]) => self.order(a, b, Ordering::is_lt),
            (LessOrEqual, &[a, b]) => self.order(a, b, Ordering::is_le),
            (Greater, &[a, b]) => self.order(a, b, Ordering::is_gt),
            (GreaterOrEqual, &[a, b]) => self.order(a, b, Ordering::is_ge),
            (PartsToCompare, &[a, b]) if a.is_blob() && b.is_blob() => {
                Some(Outcome::Value(parts_if(self.compare(a, b).is_some_and(Ordering::is_eq), 0)))
            }
            (Expect(kind), &[a]) => self.code.is_kind(a, kind).then_some(Outcome::Value(a)),
            (ExpectCallable, &[f, count]) => {
                check_call(self.code, f, count.as_index().unwrap_or_default() as u32)?;
                Some(Outcome::Value(f))
            }
            (DemandsAll, &[f, count]) => {
                Some(Outcome::truth(self.code.signature_of(f).is_some_and(|signature| {
                    signature.demands_all && Some(signature.arity as usize) == count.as_index()
                })))
            }
            (Store, &[cell, content]) => cell.as_data(ConstructorId::CELL).map(|cell| {
                self.heap.store(cell, 0, content);
                Outcome::Value(content)
            }),
            (ToText, &[a]) => self.spell(a)?,
            (TextLength, &[a]) => self.heap.text(a).map(|text| Outcome::count(text.characters)),
            (Substring, &[text, from, to]) => self.substring(text, from, to),
            (Split, &[text, separator]) => self.split(text, separator),
            (ParseInt, &[text]) => self.parse_int(text)?,
            (NewBuffer, []) => Some(Outcome::text(String::new())),
            (Append, &[buffer, text]) => {
                self.heap.append(buffer, text).map(|()| Outcome::Value(buffer))
            }
            (_, &[a]) => inspect_data(prim, a, Value::ZERO).map(Outcome::Value),
            (_, &[a, b]) => inspect_data(prim, a, b).map(Outcome::Value),
            _ => None,
        };
        outcome.ok_or(Cause::BadOperands(prim))
    }

    /// An upper estimate of the memory that a primitive takes while it works.
    pub(crate) fn bytes_needed(&self, prim: Prim, operands: &[Value]) -> usize {
        let blobs = operands.iter().filter_map(|&operand| self.heap.blob(operand));
        let size: usize = blobs.map(Blob::bytes).sum();
        match (prim, operands) {
            (Prim::Add | Prim::AddOrJoin | Prim::Subtract | Prim::Substring, _) => size,
            (Prim::ToText, &[a]) if self.heap.text(a).is_some() => 0,
            (Prim::Multiply | Prim::Divide | Prim::Remainder | Prim::Modulo, _)
            | (Prim::ToText | Prim::ParseInt, _) => size * number::SCRATCH_FACTOR,
            (Prim::Split, &[text, separator]) => self.split_size(text, separator).unwrap_or(0),
            (Prim::Append, &[buffer, text]) => self.append_size(buffer, text).unwrap_or(0),
            _ => 0,
        }
    }

    fn arithmetic(&self, prim: Prim, a: Value, b: Value) -> Result<Option<Outcome>, Cause> {
        let Some((a, b)) = self.heap.integer(a).zip(self.heap.integer(b)) else { return Ok(None) };
        Ok(Some(Outcome::integer(number::arithmetic(prim, &a, &b, self.meter)?)))
    }

    fn compare(&self, a: Value, b: Value) -> Option<Ordering> {
        match self.heap.text(a) {
            Some(a) => Some(a.string.cmp(&self.heap.text(b)?.string)),
            None => Some(self.heap.integer(a)?.cmp(&self.heap.integer(b)?)),
        }
    }

    fn order(&self, a: Value, b: Value, holds: fn(Ordering) -> bool) -> Option<Outcome> {
        self.compare(a, b).map(holds).map(Outcome::truth)
    }
}

/// The primitives that look at data of any constructor. A unary one ignores `b`.
#[inline(always)]
pub(crate) fn inspect_data(prim: Prim, a: Value, b: Value) -> Option<Value> {
    match prim {
        Prim::PartCount => Some(Value::index(a.part_count())),
        Prim::PartsToCompare if a.is_blob() && b.is_blob() => None,
        Prim::PartsToCompare => {
            let count = a.part_count();
            Some(parts_if(if count > 0 { a.tag_id() == b.tag_id() } else { a == b }, count))
        }
        Prim::Part => a.part(b.as_index()?),
        Prim::IsSealed => Some(Value::truth(a.is_sealed())),
        Prim::Unseal => {
            a.as_object(Tag::Data).inspect(|object| object.unseal());
            Some(a)
        }
        _ => None,
    }
}

#[inline(always)]
fn parts_if(alike: bool, count: usize) -> Value {
    if alike { Value::index(count) } else { Value::small(-1) }
}

/// Fails as a call of `callee` with this many arguments does.
pub(crate) fn check_call(code: &Code, callee: Value, count: u32) -> Result<(), Cause> {
    let signature = code.signature_of(callee).ok_or(Cause::NotCallable)?;
    if signature.accepts(count) { Ok(()) } else { Err(Cause::WrongArity { given: count as usize }) }
}
