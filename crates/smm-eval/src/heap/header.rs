//! The word in front of an object's fields. Every field is a value, so the header is all that the
//! collector needs.
//!
//! ```text
//! 63            32 31                   8 7   6   5     0
//! ┌───────────────┬──────────────────────┬───┬───┬───────┐
//! │      id       │         size         │ 0 │ S │ shape │
//! ├───────────────┼──────────────┬───────┼───┼───┼───────┤
//! │      id       │    maker     │ size  │ 1 │ 0 │ shape │   small data, strings, big integers
//! └───────────────┴──────────────┴───────┴───┴───┴───────┘
//! ```
//!
//! `S` marks a selector thunk. The *maker* tells a census which instruction made the object.

use smm_core::ConstructorId;

use super::value::{Tag, Value};

/// What an object is, and what its id and fields mean. The numbers are even, so an odd header is
/// the collector's forwarding pointer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Shape {
    /// Id: the constructor.
    Data = 0,
    /// Data with its seal.
    Sealed = 2,
    /// Field 0: where the blob table has the string or big integer.
    Blob = 4,
    /// A closure. Id: the code's address. Fields: the captures, then the description if any.
    Function = 6,
    /// A thunk not yet forced. Id: the code's address. Fields: the captures, at least one.
    Pending = 8,
    /// Like `Pending`, but evaluated whenever it is forced.
    Repeating = 10,
    /// A black hole: a thunk under evaluation, which has let go of its captures.
    Running = 12,
    /// An updated thunk. Field 0: its value.
    Evaluated = 14,
    /// A thunk whose evaluation a fault cut short. Field 0: its saved frames.
    Paused = 16,
    /// A thunk whose update frame was squeezed out. Field 0: the thunk that will have its value.
    Merged = 18,
    /// A `Pending` thunk that only selects a field, which the collector can do for it.
    Selector = 8 | Header::SELECTOR,
}

/// The low 16 bits of the address of the instruction that made an object. Only a program of more
/// instructions than that can have several candidates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Maker(pub(crate) u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(crate) struct Header(pub(crate) u64);

impl Header {
    // The ids of data that has no constructor of the program's.
    pub(crate) const BIG_INT: u32 = u32::MAX;
    pub(crate) const TEXT: u32 = u32::MAX - 1;
    pub(crate) const SAVED_FRAME: u32 = u32::MAX - 2;

    pub(crate) const SHAPE_MASK: u8 = 0x3f;
    const SELECTOR: u8 = 0x40;
    const HAS_MAKER: u8 = 0x80;

    #[inline(always)]
    pub(crate) fn new(shape: Shape, size: usize, id: u32) -> Self {
        debug_assert!(size < 1 << 24, "the verifier bounds the number of fields");
        Self(shape as u64 | (size as u64) << 8 | u64::from(id) << 32)
    }

    /// The same header with its maker, if the object is small enough to leave room for that.
    #[inline(always)]
    pub(crate) fn made_by(self, maker: Maker) -> Self {
        if self.size() > usize::from(u8::MAX) {
            return self;
        }
        Self(self.0 | u64::from(Self::HAS_MAKER) | u64::from(maker.0) << 16)
    }

    pub(crate) fn maker(self) -> Option<Maker> {
        (self.0 as u8 & Self::HAS_MAKER != 0).then_some(Maker((self.0 >> 16) as u16))
    }

    /// Whether it has this shape. A selector thunk is also `Pending`.
    #[inline(always)]
    pub(crate) fn is(self, shape: Shape) -> bool {
        match shape {
            Shape::Data | Shape::Sealed | Shape::Blob | Shape::Pending => {
                self.0 as u8 & Self::SHAPE_MASK == shape as u8
            }
            Shape::Function
            | Shape::Repeating
            | Shape::Running
            | Shape::Evaluated
            | Shape::Paused
            | Shape::Merged
            | Shape::Selector => self.0 as u8 == shape as u8,
        }
    }

    /// The same size, id and maker under another shape.
    #[inline(always)]
    pub(crate) fn with_shape(self, shape: Shape) -> Self {
        Self(self.0 & !u64::from(Self::SHAPE_MASK | Self::SELECTOR) | shape as u64)
    }

    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        let mask = if self.0 as u8 & Self::HAS_MAKER == 0 { u32::MAX } else { 0xff };
        (self.0 as u32 >> 8 & mask) as usize
    }

    #[inline(always)]
    pub(crate) fn id(self) -> u32 {
        (self.0 >> 32) as u32
    }

    #[inline(always)]
    pub(crate) fn constructor(self) -> ConstructorId {
        ConstructorId::from_index(self.id() as usize)
    }

    /// Whether the id is the address of code that may yet run.
    #[inline(always)]
    pub(crate) fn has_code(self) -> bool {
        self.is(Shape::Function) || self.is(Shape::Pending) || self.is(Shape::Repeating)
    }

    /// The tag of pointers to its object.
    #[inline(always)]
    pub(crate) fn tag(self) -> Tag {
        match self.0 as u8 & Self::SHAPE_MASK {
            shape if shape < Shape::Function as u8 => Tag::Data,
            shape if shape == Shape::Function as u8 => Tag::Function,
            _ => Tag::Suspension,
        }
    }

    #[inline(always)]
    pub(super) fn forwarding(self) -> Option<Value> {
        (self.0 & 1 != 0).then_some(Value(self.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_maker_is_kept_only_where_it_leaves_the_size_whole() {
        for (size, maker) in [(255, Some(Maker(0xffff))), (256, None)] {
            let header = Header::new(Shape::Sealed, size, 7).made_by(Maker(0xffff));
            let header = header.with_shape(Shape::Data);
            assert_eq!((header.size(), header.id(), header.maker()), (size, 7, maker));
            assert!(header.is(Shape::Data) && !header.is(Shape::Sealed));
        }
    }
}
