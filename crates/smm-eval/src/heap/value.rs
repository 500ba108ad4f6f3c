//! Values, each one word.
//!
//! | Low bits | Value |
//! |---|---|
//! | `xx0` | a 63-bit integer, shifted left by one |
//! | `001` | the address of data, a string or a big integer |
//! | `011` | the address of a function |
//! | `101` | the address of a suspension |
//! | `111` | an atom: the id of a constructor without fields, shifted left by three |

use dashu_int::IBig;
use smm_core::{ConstructorId, Prim};

use super::{Header, Object, Shape};
use crate::number;

/// What a word that is no integer holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Data = 0b001,
    Function = 0b011,
    Suspension = 0b101,
    Atom = 0b111,
}

const TAG_MASK: u64 = 0b111;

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
        Self((constructor.index() as u64) << 3 | Tag::Atom as u64)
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

    /// Whether it is an integer or an atom, and so equal only to the same word.
    #[inline(always)]
    pub(crate) fn is_immediate(self) -> bool {
        self.is_int() || self.has(Tag::Atom)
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

    /// The same kind of pointer to another object.
    #[inline(always)]
    pub(crate) fn moved_to(self, object: Object) -> Self {
        Self(object.address() as u64 | self.0 & TAG_MASK)
    }

    /// The constructor of an atom or of data. Strings and big integers give one that no program has.
    #[inline(always)]
    pub(crate) fn tag_id(self) -> Option<ConstructorId> {
        match self.as_object(Tag::Data) {
            Some(object) => Some(object.header().constructor()),
            None => self.has(Tag::Atom).then(|| ConstructorId::from_index((self.0 >> 3) as usize)),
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

    /// The value of an evaluated suspension, and anything else as it is.
    #[inline(always)]
    pub(crate) fn settled(self) -> Self {
        match self.as_object(Tag::Suspension) {
            Some(object) if object.header().is(Shape::Evaluated) => object.field(0),
            _ => self,
        }
    }

    #[inline(always)]
    fn doubled(self) -> i64 {
        self.0.cast_signed()
    }

    #[inline(always)]
    fn from_doubled(doubled: i64) -> Self {
        Self(doubled.cast_unsigned())
    }

    /// Both words as they are, if both are integers: they add, subtract and compare that way.
    #[inline(always)]
    pub(crate) fn both_doubled(self, other: Self) -> Option<(i64, i64)> {
        ((self.0 | other.0) & 1 == 0).then_some((self.doubled(), other.doubled()))
    }

    /// The result of an arithmetic primitive or a comparison, if the operands and the result are
    /// all small integers. A unary primitive ignores `other`.
    #[inline(always)]
    pub(crate) fn small_arithmetic(self, prim: Prim, other: Self) -> Option<Self> {
        let (a, b) = self.both_doubled(other)?;
        match prim {
            Prim::Add | Prim::AddOrJoin => a.checked_add(b).map(Self::from_doubled),
            Prim::Subtract => a.checked_sub(b).map(Self::from_doubled),
            Prim::Multiply => a.checked_mul(b >> 1).map(Self::from_doubled),
            Prim::Divide => Self::int((a >> 1).checked_div(b >> 1)?),
            Prim::Remainder => Some(Self::from_doubled((a >> 1).checked_rem(b >> 1)? << 1)),
            Prim::Modulo => {
                let remainder = (a >> 1).checked_rem(b >> 1)? << 1;
                let wrong_sign = remainder != 0 && (remainder ^ b) < 0;
                Some(Self::from_doubled(if wrong_sign { remainder + b } else { remainder }))
            }
            Prim::Wrap(bits) => Self::int(number::wrap_small(a >> 1, bits)),
            Prim::Less => Some(Self::truth(a < b)),
            Prim::LessOrEqual => Some(Self::truth(a <= b)),
            Prim::Greater => Some(Self::truth(a > b)),
            Prim::GreaterOrEqual => Some(Self::truth(a >= b)),
            Prim::Equal => Some(Self::truth(a == b)),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;
    use crate::limits::Meter;

    #[test]
    fn small_arithmetic_agrees_with_big_or_declines() {
        let (min, max) = (i64::MIN / 2, i64::MAX / 2);
        let edges = [min, min + 1, -(1 << 31), -7, -2, -1, 0, 1, 2, 7, 1 << 31, max - 1, max];
        let meter = Meter::new(Limits::default(), Default::default());
        use Prim::{Add, Divide, Modulo, Multiply, Remainder, Subtract};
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
