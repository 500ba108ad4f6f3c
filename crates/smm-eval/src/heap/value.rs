//! Values, each one word.
//!
//! | Low bits | Value |
//! |---|---|
//! | `xx0` | a 63-bit integer, shifted left by one |
//! | `001` | the address of data, a string or a big integer |
//! | `011` | the address of a function |
//! | `101` | the address of a thunk |
//! | `0111` | an atom: the id of a constructor without fields, shifted left by eight |
//! | `1111` | a string of up to seven bytes |

use dashu_int::IBig;
use smm_core::ConstructorId;

use super::header::{Header, Shape};
use super::memory::Object;
use crate::number::Arithmetic;

/// What a word that is no integer holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Data = 0b001,
    Function = 0b011,
    Suspension = 0b101,
    /// An atom or a short string.
    Immediate = 0b111,
}

pub(crate) const TAG_MASK: u64 = 0b111;

/// A word of the heap or the stack. A pointer is valid until the next collection, unless the
/// collector sees and updates it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub(crate) struct Value(pub(crate) u64);

impl Value {
    pub(crate) const ZERO: Self = Self(0);

    #[inline(always)]
    pub(crate) fn int(value: i64) -> Option<Self> {
        value.checked_mul(2).map(Self::from_doubled)
    }

    #[inline(always)]
    pub(crate) fn small(value: i32) -> Self {
        Self::from_doubled(i64::from(value) << 1)
    }

    pub(crate) fn from_big(value: &IBig) -> Option<Self> {
        Self::int(value.try_into().ok()?)
    }

    /// A count or a position, which always fits.
    pub(crate) fn index(value: usize) -> Self {
        Self((value as u64) << 1)
    }

    #[inline(always)]
    pub(crate) fn truth(holds: bool) -> Self {
        Self::small(holds.into())
    }

    pub(crate) fn atom(constructor: ConstructorId) -> Self {
        Self((constructor.index() as u64) << 8 | Tag::Immediate as u64)
    }

    #[inline(always)]
    pub(crate) fn pointer(object: Object, tag: Tag) -> Self {
        Self(object.address() as u64 + tag as u64)
    }

    #[inline(always)]
    pub(crate) fn is_int(self) -> bool {
        self.0 & 1 == 0
    }

    #[inline(always)]
    pub(crate) fn has(self, tag: Tag) -> bool {
        self.0.wrapping_sub(tag as u64) & TAG_MASK == 0
    }

    /// Whether it is a small integer, an atom or a short string, and so no pointer.
    #[inline(always)]
    pub(crate) fn is_immediate(self) -> bool {
        self.is_int() || self.has(Tag::Immediate)
    }

    #[inline(always)]
    pub(crate) fn as_int(self) -> Option<i64> {
        self.is_int().then_some(self.doubled() >> 1)
    }

    pub(crate) fn as_index(self) -> Option<usize> {
        self.as_int()?.try_into().ok()
    }

    #[inline(always)]
    pub(crate) fn as_object(self, tag: Tag) -> Option<Object> {
        self.has(tag).then(|| Object::at((self.0 - tag as u64) as usize))
    }

    #[inline(always)]
    pub(crate) fn as_any_object(self) -> Option<Object> {
        (!self.is_immediate()).then(|| Object::at((self.0 & !TAG_MASK) as usize))
    }

    /// A pointer to another object, with the same tag as this one.
    #[inline(always)]
    pub(crate) fn moved_to(self, object: Object) -> Self {
        Self(object.address() as u64 | self.0 & TAG_MASK)
    }

    /// The constructor of an atom or of data. A blob gives one that no program has.
    #[inline(always)]
    pub(crate) fn tag_id(self) -> Option<ConstructorId> {
        match self.as_object(Tag::Data) {
            Some(object) => Some(object.header().constructor()),
            None => (self.0 as u8 == Tag::Immediate as u8)
                .then(|| ConstructorId::from_index((self.0 >> 8) as usize)),
        }
    }

    /// The object, if it is data of this constructor, which has fields.
    #[inline(always)]
    pub(crate) fn as_data(self, constructor: ConstructorId) -> Option<Object> {
        let object = self.as_object(Tag::Data)?;
        if object.header().constructor() != constructor {
            std::hint::cold_path();
            return None;
        }
        Some(object)
    }

    /// A field of data of this constructor. The verifier has checked that it has so many.
    #[inline(always)]
    pub(crate) fn field(self, constructor: ConstructorId, index: u32) -> Option<Self> {
        self.as_data(constructor).map(|object| object.field(index as usize))
    }

    #[inline(always)]
    pub(crate) fn is_sealed(self) -> bool {
        self.as_object(Tag::Data).is_some_and(|object| object.header().is(Shape::Sealed))
    }

    #[inline(always)]
    pub(crate) fn is_blob(self) -> bool {
        self.as_object(Tag::Data).is_some_and(|object| object.header().is(Shape::Blob))
    }

    /// The number of fields of data, and 0 for anything else.
    #[inline(always)]
    pub(crate) fn part_count(self) -> usize {
        let header = self.as_object(Tag::Data).map(Object::header);
        header.filter(|header| !header.is(Shape::Blob)).map_or(0, Header::size)
    }

    #[inline(always)]
    pub(crate) fn part(self, index: usize) -> Option<Self> {
        Some(self.as_object(Tag::Data).filter(|_| index < self.part_count())?.field(index))
    }

    /// The value of an evaluated thunk, and anything else as it is.
    #[inline(always)]
    pub(crate) fn settled(self) -> Self {
        match self.as_object(Tag::Suspension) {
            Some(object) if object.header().is(Shape::Evaluated) => object.field(0),
            _ => self,
        }
    }

    /// The thunk that a merged one waits for, and anything else as it is.
    pub(crate) fn unmerged(mut self) -> Self {
        while let Some(thunk) = self.as_object(Tag::Suspension)
            && thunk.header().is(Shape::Merged)
        {
            self = thunk.field(0);
        }
        self
    }

    #[inline(always)]
    fn doubled(self) -> i64 {
        self.0.cast_signed()
    }

    #[inline(always)]
    fn from_doubled(doubled: i64) -> Self {
        Self(doubled.cast_unsigned())
    }

    /// The two words, still doubled, if both are small integers. Adding, subtracting and comparing
    /// need no shift.
    #[inline(always)]
    pub(crate) fn both_doubled(self, other: Self) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.doubled(), other.doubled()))
    }

    /// The result of an operation, if the operands and the result are all small integers.
    #[inline(always)]
    pub(crate) fn small_arithmetic(self, operation: Arithmetic, other: Self) -> Option<Self> {
        let (a, b) = self.both_doubled(other)?;
        match operation {
            Arithmetic::Add => a.checked_add(b).map(Self::from_doubled),
            Arithmetic::Subtract => a.checked_sub(b).map(Self::from_doubled),
            Arithmetic::Multiply => a.checked_mul(b >> 1).map(Self::from_doubled),
            Arithmetic::Divide => Self::int((a >> 1).checked_div(b >> 1)?),
            Arithmetic::Remainder => Some(Self::from_doubled((a >> 1).checked_rem(b >> 1)? << 1)),
            Arithmetic::Modulo => {
                let remainder = (a >> 1).checked_rem(b >> 1)? << 1;
                let wrong_sign = remainder != 0 && (remainder ^ b) < 0;
                Some(Self::from_doubled(if wrong_sign { remainder + b } else { remainder }))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::Meter;
    use crate::{Limits, number};

    #[test]
    fn small_arithmetic_agrees_with_big_or_declines() {
        let (min, max) = (i64::MIN / 2, i64::MAX / 2);
        let edges = [min, min + 1, -(1 << 31), -7, -2, -1, 0, 1, 2, 7, 1 << 31, max - 1, max];
        let meter = Meter::new(Limits::default(), Default::default());
        use Arithmetic::{Add, Divide, Modulo, Multiply, Remainder, Subtract};
        for prim in [Add, Subtract, Multiply, Divide, Remainder, Modulo] {
            for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
                let exact = number::arithmetic(prim, &IBig::from(a), &IBig::from(b), &meter).ok();
                let expected = exact.and_then(|exact| Value::int(exact.try_into().ok()?));
                let small = Value::int(a).unwrap().small_arithmetic(prim, Value::int(b).unwrap());
                assert_eq!(small, expected, "{prim:?} {a} {b}");
            }
        }
    }
}
