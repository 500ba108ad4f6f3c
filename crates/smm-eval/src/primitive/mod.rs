//! What each primitive means, for all operands. Instructions are shortcuts for the common cases.
//!
//! A primitive first says what memory it [needs](Primitives::need). The machine makes that room,
//! and only then [applies](Primitives::apply) it. So no primitive meets the collector.

mod bits;
mod block;
mod characters;
pub(crate) mod order;
mod text;

use std::cmp::Ordering;

use dashu_int::IBig;
use smm_core::{ConstructorId, Prim, Program};

use crate::bytecode::Code;
use crate::heap::{Fresh, Heap, Maker, Need, Tag, Value};
use crate::limits::Meter;
use crate::number::Arithmetic;
use crate::{Cause, number};

/// What primitives work with.
pub(crate) struct Primitives<'m> {
    pub(crate) heap: &'m mut Heap,
    pub(crate) code: &'m Code,
    pub(crate) program: &'m Program,
    pub(crate) meter: &'m Meter,
    /// The instruction that is running.
    pub(crate) maker: Maker,
}

impl Primitives<'_> {
    /// An upper estimate of the memory that a primitive takes, for its result and while it works.
    pub(crate) fn need(&self, prim: Prim, operands: [Value; 3]) -> Need {
        use Prim::*;
        let [a, b, _] = operands;
        let size = self.heap.blob_length(a) + self.heap.blob_length(b);
        match prim {
            AddOrJoin => Need::blob(self.heap.bytes_to_join(a, b).unwrap_or(size)),
            Add | Subtract => Need::blob(size),
            ToText if self.heap.text(a).is_some() => Need::default(),
            Multiply | Divide | Remainder | Modulo | ToText | ParseInt => {
                Need::blob(size.saturating_mul(number::SCRATCH_FACTOR))
            }
            Wrap(_) | Substring | NewBuffer => Need::blob(0),
            Split => self.need_to_split(a, Some(b)).unwrap_or_default(),
            Words => self.need_to_split(a, None).unwrap_or_default(),
            BitAnd | BitOr | BitXor | Trim => Need::blob(size),
            Shift => self.need_to_shift(a, b),
            Pack => block::need_to_pack(a, b),
            Order | Abbreviate | CharCode | CodeChar => Need::default(),
            Append => Need::bytes(self.heap.bytes_to_append(a, b).unwrap_or(0)),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | PartsToCompare | Is(_)
            | Expect(_) | ExpectCallable | DemandsAll | PartCount | Part | IsSealed | Unseal
            | Store | TextLength | Host(_) => Need::default(),
            _ => Need::default(),
        }
    }

    /// Applies a primitive, in the room that was made for `need`. Missing operands are zeros.
    pub(crate) fn apply(
        &mut self,
        prim: Prim,
        operands: [Value; 3],
        need: Need,
    ) -> Result<Value, Cause> {
        use Prim::*;
        let [a, b, c] = operands;
        let value = |value: Option<Value>| value.map(Fresh::Value);
        let result = match prim {
            AddOrJoin if self.heap.text(a).is_some() => self.heap.join(a, b),
            Add | AddOrJoin | Subtract | Multiply | Divide | Remainder | Modulo => {
                self.arithmetic(prim, a, b)?
            }
            Wrap(bits) => {
                self.heap.integer(a).map(|a| Fresh::integer(number::wrap(&a, bits).into()))
            }
            Less | LessOrEqual | Greater | GreaterOrEqual => value(self.order(prim, a, b)),
            PartsToCompare if a.is_blob() || b.is_blob() => {
                value(Some(parts_if(self.compare(a, b).is_some_and(Ordering::is_eq), 0)))
            }
            PartsToCompare | PartCount | Part | IsSealed | Unseal => {
                value(inspect_data(prim, a, b))
            }
            Is(kind) => value(Some(Value::truth(self.code.layouts.is_kind(a.settled(), kind)))),
            Expect(kind) => value(self.code.layouts.is_kind(a, kind).then_some(a)),
            ExpectCallable => {
                check_call(self.code, a, b.as_index().unwrap_or_default() as u32)?;
                value(Some(a))
            }
            DemandsAll => value(Some(Value::truth(
                self.code
                    .prototype(a)
                    .is_some_and(|it| it.demands_all && Some(it.arity as usize) == b.as_index()),
            ))),
            Store => value(a.as_data(ConstructorId::CELL).map(|cell| {
                self.heap.store(cell, 0, b);
                b
            })),
            ToText => self.spell(a)?,
            TextLength => value(self.heap.text(a).map(|text| Value::index(text.characters()))),
            Substring => self.substring(a, b, c),
            Split => value(self.split(a, Some(b), need)),
            Words => value(self.split(a, None, need)),
            Trim => self.trim(a),
            CharCode => value(self.char_code(a)),
            CodeChar => characters::code_char(a),
            BitAnd => self.bitwise(a, b, |a, b| a & b),
            BitOr => self.bitwise(a, b, |a, b| a | b),
            BitXor => self.bitwise(a, b, |a, b| a ^ b),
            Shift => self.bitwise(a, b, bits::shift),
            Order => value(self.order_of_any(a, b)),
            Abbreviate => value(self.abbreviate(a)),
            Pack => value(self.pack(a, b, need)),
            ParseInt => self.parse_int(a)?,
            NewBuffer => Some(text::new_buffer()),
            Append => value(self.heap.append(a, b).map(|()| a)),
            // These force or call out, so the compiler and the machine handle them.
            Equal | Host(_) => None,
            _ => None,
        };
        Ok(self.heap.adopt(need, self.maker, result.ok_or(Cause::BadOperands(prim))?))
    }

    fn arithmetic(&self, prim: Prim, a: Value, b: Value) -> Result<Option<Fresh>, Cause> {
        let (Some(kind), Some(x), Some(y)) =
            (Arithmetic::of(prim), self.heap.integer(a), self.heap.integer(b))
        else {
            return Ok(None);
        };
        Ok(Some(match a.small_arithmetic(kind, b) {
            Some(small) => Fresh::Value(small),
            None => Fresh::integer(number::arithmetic(kind, &x, &y, self.meter)?),
        }))
    }

    /// The order of two strings or of two integers.
    pub(crate) fn compare(&self, a: Value, b: Value) -> Option<Ordering> {
        match self.heap.text(a) {
            Some(a) => Some(str::cmp(&a, &self.heap.text(b)?)),
            None => Some(IBig::cmp(&*self.heap.integer(a)?, &*self.heap.integer(b)?)),
        }
    }

    fn order(&self, prim: Prim, a: Value, b: Value) -> Option<Value> {
        self.compare(a, b).map(number::comparison(prim)?).map(Value::truth)
    }
}

/// The primitives that only look at words and headers. A unary one ignores `b`. `None` means
/// another primitive, or operands that need more work.
#[inline(always)]
#[expect(clippy::wildcard_enum_match_arm, reason = "the general path takes all others")]
pub(crate) fn inspect_data(prim: Prim, a: Value, b: Value) -> Option<Value> {
    match prim {
        Prim::PartCount => Some(Value::index(a.part_count())),
        Prim::PartsToCompare if !a.is_blob() && !b.is_blob() => {
            let count = a.part_count();
            let is_collection =
                matches!(a.tag_id(), Some(ConstructorId::ARRAY | ConstructorId::DICT));
            let alike = if count > 0 { a.tag_id() == b.tag_id() } else { a == b };
            Some(parts_if(alike, if is_collection { 1 } else { count }))
        }
        Prim::Order => order::of_words(a, b),
        Prim::Abbreviate => order::abbreviate_word(a),
        Prim::BitAnd | Prim::BitOr | Prim::BitXor | Prim::Shift => bits::of_small(prim, a, b),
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

/// Gives the fault that calling `callee` with this many arguments would give, if any.
pub(crate) fn check_call(code: &Code, callee: Value, count: u32) -> Result<(), Cause> {
    let prototype = code.prototype(callee).ok_or(Cause::NotCallable)?;
    if prototype.accepts(count) { Ok(()) } else { Err(Cause::WrongArity { given: count as usize }) }
}
