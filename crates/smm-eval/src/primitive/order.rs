//! The order of all data, one level at a time.

use std::cmp::Ordering;

use dashu_int::Sign;
use smm_core::Family;

use super::Primitives;
use crate::heap::Value;

/// The kinds of value that have an order, from first to last.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank<'p> {
    Int,
    Text,
    Symbol(&'p str),
    /// The empty list has the lower id.
    List(usize),
    /// Two classes of one name go by their ids, so that only equal values tie.
    Record(&'p str, usize),
    Collection(usize),
}

/// [`Prim::Order`](smm_core::Prim::Order) where both words hold all of an integer or a string.
#[inline(always)]
pub(super) fn of_words(a: Value, b: Value) -> Option<Value> {
    let (a, b) = a.both_doubled(b).or_else(|| a.both_short_texts(b))?;
    Some(sign(a.cmp(&b)))
}

/// An abbreviation has a kind's place in its upper bits, and this many for the value.
pub(crate) const VALUE_BITS: u32 = 56;
/// The integers that have an abbreviation of their own are those of less magnitude than this.
pub(crate) const INT_BOUND: i64 = 1 << VALUE_BITS;
pub(crate) const TEXT: i64 = 2;
const SYMBOL: i64 = 3;
const COMPOUND: i64 = 4;

/// [`Prim::Abbreviate`](smm_core::Prim::Abbreviate) where the word holds all of an integer or a string.
#[inline(always)]
pub(super) fn abbreviate_word(value: Value) -> Option<Value> {
    match value.as_int() {
        Some(small) => Value::int(small.clamp(-INT_BOUND, INT_BOUND)),
        // The bytes of a short string fill the word from the top.
        None => value.is_short_text().then(|| abbreviation(TEXT, value.0))?,
    }
}

/// From the first seven of eight bytes.
#[inline(always)]
fn abbreviation(kind: i64, bytes: u64) -> Option<Value> {
    Value::int(kind << VALUE_BITS | (bytes >> (u64::BITS - VALUE_BITS)).cast_signed())
}

fn first_bytes(text: &str) -> u64 {
    let padded = || std::array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0));
    u64::from_be_bytes(text.as_bytes().first_chunk().copied().unwrap_or_else(padded))
}

#[inline(always)]
fn sign(order: Ordering) -> Value {
    Value::small(order as i32)
}

impl Primitives<'_> {
    pub(crate) fn order_of_any(&self, a: Value, b: Value) -> Option<Value> {
        self.compare(a, b).or_else(|| Some(self.rank(a)?.cmp(&self.rank(b)?))).map(sign)
    }

    pub(crate) fn abbreviate(&self, value: Value) -> Option<Value> {
        match self.rank(value)? {
            Rank::Int => abbreviate_word(value).or_else(|| {
                let is_negative = self.heap.integer(value)?.sign() == Sign::Negative;
                Value::int(if is_negative { -INT_BOUND } else { INT_BOUND })
            }),
            Rank::Text => abbreviation(TEXT, first_bytes(&self.heap.text(value)?)),
            Rank::Symbol(name) => abbreviation(SYMBOL, first_bytes(name)),
            // Their parts may be suspended.
            Rank::List(_) | Rank::Record(..) | Rank::Collection(_) => abbreviation(COMPOUND, 0),
        }
    }

    fn rank(&self, value: Value) -> Option<Rank<'_>> {
        if self.heap.text(value).is_some() {
            return Some(Rank::Text);
        }
        if value.is_int() || value.is_blob() {
            return Some(Rank::Int);
        }
        let id = value.tag_id()?;
        let constructor = self.program.constructor(id);
        let name = || self.program.text(constructor.name);
        match constructor.family {
            Family::Symbol => Some(Rank::Symbol(name())),
            Family::List => Some(Rank::List(id.index())),
            Family::Record => Some(Rank::Record(name(), id.index())),
            Family::Collection => Some(Rank::Collection(id.index())),
            Family::Boolean | Family::Unit | Family::Cell | Family::Storage | _ => None,
        }
    }
}
