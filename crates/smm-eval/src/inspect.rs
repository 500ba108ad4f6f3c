//! Looking at values without evaluating anything.

use std::borrow::Cow;
use std::fmt;

use dashu_int::IBig;
use smm_core::{ConstructorId, SiteId};

use crate::bytecode::{Address, Code, Prototype};
use crate::heap::{Heap, Object, Shape, Tag, Value};
use crate::{Handle, SuspensionId};

/// A value or a suspension in a machine that is standing still.
#[derive(Clone, Copy)]
pub struct ValueRef<'m> {
    pub(crate) value: Value,
    pub(crate) heap: &'m Heap,
    pub(crate) code: &'m Code,
}

/// The outermost layer of a value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View<'m> {
    /// An integer.
    Int(Cow<'m, IBig>),
    /// A string.
    Text(&'m str),
    /// Data, with or without fields.
    Data(DataRef<'m>),
    /// A function.
    Function(FunctionRef<'m>),
    /// A suspension that has no value yet.
    Suspended,
}

/// A number that is the same for all references to one object, until the machine runs again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Identity(Value);

/// A constructor with its fields.
#[derive(Clone, Copy, Debug)]
pub struct DataRef<'m> {
    whole: ValueRef<'m>,
    constructor: ConstructorId,
}

/// A function.
#[derive(Clone, Copy, Debug)]
pub struct FunctionRef<'m> {
    whole: ValueRef<'m>,
    closure: Object,
}

impl<'m> ValueRef<'m> {
    /// What it is. An evaluated suspension shows as its value.
    pub fn view(self) -> View<'m> {
        let value = self.value.unmerged().settled();
        let whole = Self { value, ..self };
        if let Some(integer) = self.heap.integer(value) {
            View::Int(integer)
        } else if let Some(text) = self.heap.lend_text(value) {
            View::Text(text)
        } else if let Some(constructor) = value.tag_id() {
            View::Data(DataRef { whole, constructor })
        } else if let Some(closure) = value.as_object(Tag::Function) {
            View::Function(FunctionRef { whole, closure })
        } else {
            View::Suspended
        }
    }

    /// Which object it is.
    pub fn identity(self) -> Identity {
        Identity(self.value.unmerged().settled())
    }

    /// Keeps it alive while the machine runs on.
    pub fn keep(self) -> Handle {
        self.heap.handles.hold(self.value)
    }

    /// In an observed machine, the id of this suspension, even if it has been evaluated.
    pub fn suspension(self) -> Option<SuspensionId> {
        let object = self.value.as_object(Tag::Suspension).filter(|_| self.heap.is_observed())?;
        let header = object.header();
        // Once its evaluation starts, the id moves from the first field to the header.
        let id = if header.has_code() { object.field(0).as_index()? as u32 } else { header.id() };
        Some(SuspensionId(id.into()))
    }
}

impl fmt::Debug for ValueRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.identity().fmt(f)
    }
}

impl<'m> DataRef<'m> {
    /// Its tag.
    pub fn constructor(self) -> ConstructorId {
        self.constructor
    }

    /// Whether it was constructed sealed, and still is.
    pub fn is_sealed(self) -> bool {
        self.whole.value.is_sealed()
    }

    /// One field, as it stands.
    pub fn field(self, index: usize) -> Option<ValueRef<'m>> {
        Some(ValueRef { value: self.whole.value.part(index)?, ..self.whole })
    }

    /// All fields, as they stand.
    pub fn fields(self) -> impl DoubleEndedIterator<Item = ValueRef<'m>> + ExactSizeIterator {
        let data = self.whole.value;
        (0..data.part_count())
            .map(move |index| ValueRef { value: data.part(index).unwrap_or(data), ..self.whole })
    }
}

impl<'m> FunctionRef<'m> {
    /// The site of its lambda.
    pub fn site(self) -> SiteId {
        self.whole.code.annotation(self.entry()).site
    }

    /// The number of its parameters, unless it takes any number of arguments.
    pub fn arity(self) -> Option<usize> {
        let arity = self.whole.code.prototype(self.whole.value)?.arity;
        (arity != Prototype::VARIADIC).then_some(arity as usize)
    }

    /// The [description](smm_core::Lambda::description) that it was made with.
    pub fn description(self) -> Option<ValueRef<'m>> {
        self.whole.code.prototype(self.whole.value)?.described.then(|| {
            let value = self.closure.field(self.closure.header().size() - 1);
            ValueRef { value, ..self.whole }
        })
    }

    fn entry(self) -> Address {
        debug_assert!(self.closure.header().is(Shape::Function));
        Address(self.closure.header().id())
    }
}
