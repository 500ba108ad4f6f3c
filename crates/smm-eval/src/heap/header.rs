//! The word in front of an object's fields: its shape in bits 0 to 7, the number of fields in bits
//! 8 to 31, and an id in the upper half. Every field is a value, so the collector needs no more.

use smm_core::ConstructorId;

use super::{Tag, Value};

/// What an object is, and what its id and fields mean. The numbers are even, so an odd header is
/// the collector's pointer to the object's copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Shape {
    /// Id: the constructor.
    Data = 0,
    /// Data with its seal.
    Sealed = 2,
    /// Field 0: where the blob table has the string or big integer.
    Blob = 4,
    /// Id: the code's address. Fields: the captures, then the description if there is one.
    Function = 6,
    /// A suspension not yet forced. Id: the code's address. Fields: the captures, at least one.
    Pending = 8,
    /// Like `Pending`, but evaluated whenever it is forced.
    Repeating = 10,
    /// A suspension under evaluation, which has let go of its captures.
    Running = 12,
    /// Field 0: the suspension's value.
    Evaluated = 14,
    /// A suspension whose evaluation a fault cut short. Field 0: its saved frames.
    Paused = 16,
}

impl Shape {
    /// The tag of pointers to such an object.
    #[inline(always)]
    pub(crate) fn tag(self) -> Tag {
        match self {
            Self::Data | Self::Sealed | Self::Blob => Tag::Data,
            Self::Function => Tag::Function,
            _ => Tag::Suspension,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header(pub(super) Value);

impl Header {
    // The ids of data that has no constructor of the program's.
    pub(crate) const BIG_INT: u32 = u32::MAX;
    pub(crate) const TEXT: u32 = u32::MAX - 1;
    pub(crate) const SAVED_FRAME: u32 = u32::MAX - 2;

    #[inline(always)]
    pub(crate) fn new(shape: Shape, size: usize, id: u32) -> Self {
        debug_assert!(size < 1 << 24, "64 MiB of source cannot name so many fields");
        Self(Value(shape as u64 | (size as u64) << 8 | u64::from(id) << 32))
    }

    #[inline(always)]
    pub(crate) fn is(self, shape: Shape) -> bool {
        self.0.0 as u8 == shape as u8
    }

    #[inline(always)]
    pub(crate) fn size(self) -> usize {
        (self.0.0 as u32 >> 8) as usize
    }

    #[inline(always)]
    pub(crate) fn id(self) -> u32 {
        (self.0.0 >> 32) as u32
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

    #[inline(always)]
    pub(super) fn forwarding(self) -> Option<Value> {
        (!self.0.is_int()).then_some(self.0)
    }
}
