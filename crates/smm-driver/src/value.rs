//! Values, as an embedder sees them.

use dashu_int::IBig;
use smm_core::{ConstructorId, Family, Program};
use smm_eval::{DataRef, Handle, ValueRef};

use crate::collection;

/// A value of a [`Session`](crate::Session). The garbage collector keeps it for as long as this
/// handle exists. It cannot be used with another session.
#[derive(Clone, Debug)]
pub struct Value {
    pub(crate) handle: Handle,
    /// The id of the engine whose heap holds the value.
    pub(crate) owner: u64,
}

/// The outermost level of a [`Value`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum View {
    /// An integer.
    Int(IBig),
    /// A string.
    Text(String),
    /// A symbol.
    Symbol(String),
    /// A boolean of L1++ or Orange.
    Bool(bool),
    /// The empty list.
    Nil,
    /// A list cell: its head and its tail.
    Cons(Value, Value),
    /// An object.
    Object {
        /// The name of its class.
        class: String,
        /// Each field's name and value.
        fields: Vec<(String, Value)>,
    },
    /// An array, with its elements.
    Array(Vec<Value>),
    /// A dictionary, with each key and its value, in the order of the keys.
    Dictionary(Vec<(Value, Value)>),
    /// A box of L1++, with what it holds now.
    Box(Value),
    /// A function.
    Function,
    /// What `print` gives.
    Void,
    /// A suspension (thunk) that has not been evaluated yet: see
    /// [`Session::force`](crate::Session::force).
    Suspended,
}

impl View {
    pub(crate) fn of(value: ValueRef<'_>, program: &Program, owner: u64) -> Self {
        match value.view() {
            smm_eval::View::Int(value) => Self::Int(value.into_owned()),
            smm_eval::View::Text(text) => Self::Text(text.to_owned()),
            smm_eval::View::Data(data) => Self::of_data(data, program, owner),
            smm_eval::View::Function(_) => Self::Function,
            _ => Self::Suspended,
        }
    }

    fn of_data(data: DataRef<'_>, program: &Program, owner: u64) -> Self {
        let constructor = program.constructor(data.constructor());
        let text = |name| program.text(name).to_owned();
        let keep = |part: ValueRef<'_>| Value { handle: part.keep(), owner };
        let parts: Vec<_> = data.fields().map(keep).collect();
        match (constructor.family, parts.as_slice()) {
            (Family::List, [head, tail]) => Self::Cons(head.clone(), tail.clone()),
            (Family::List, _) => Self::Nil,
            (Family::Boolean, _) => Self::Bool(data.constructor() == ConstructorId::TRUE),
            (Family::Unit, _) => Self::Void,
            (Family::Cell, [content]) => Self::Box(content.clone()),
            (Family::Collection, _) if data.constructor() == ConstructorId::ARRAY => {
                Self::Array(collection::elements(data).map(keep).collect())
            }
            (Family::Collection, _) => Self::Dictionary(
                collection::items(data).map(|(key, value)| (keep(key), keep(value))).collect(),
            ),
            (Family::Symbol, _) => Self::Symbol(text(constructor.name)),
            _ => {
                let labels = constructor.fields.iter().copied().map(text);
                Self::Object { class: text(constructor.name), fields: labels.zip(parts).collect() }
            }
        }
    }
}
