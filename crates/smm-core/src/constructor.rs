//! The tags of structured data.

use crate::{ConstructorId, Name, SiteId};

/// A group of constructors that can be tested for together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// [`ConstructorId::NIL`] and [`ConstructorId::CONS`].
    List,
    /// [`ConstructorId::FALSE`] and [`ConstructorId::TRUE`].
    Boolean,
    /// [`ConstructorId::UNIT`].
    Unit,
    /// [`ConstructorId::CELL`], the only mutable data.
    Cell,
    /// Interned names as values.
    Symbol,
    /// What a program declares.
    Record,
    /// [`ConstructorId::ARRAY`] and [`ConstructorId::DICT`]. The first field is the list of the
    /// contents, and equality looks at no other.
    Collection,
    /// The blocks and trees that collections are made of.
    Storage,
}

/// A tag with its fields.
#[derive(Clone, Debug)]
pub struct Constructor {
    /// Its name, which need not be unique.
    pub name: Name,
    /// Its group.
    pub family: Family,
    /// The labels of its fields.
    pub fields: Box<[Name]>,
    /// Where it was declared.
    pub site: SiteId,
}

impl ConstructorId {
    /// The empty list.
    pub const NIL: Self = Self(0);
    /// A list cell: head and tail.
    pub const CONS: Self = Self(1);
    /// Falsehood, for languages that have booleans.
    pub const FALSE: Self = Self(2);
    /// Truth, for languages that have booleans.
    pub const TRUE: Self = Self(3);
    /// The result of what is done for its effect alone.
    pub const UNIT: Self = Self(4);
    /// A mutable cell with one field.
    pub const CELL: Self = Self(5);
    /// An array: its elements as a list, its length, and a block of blocks of its elements.
    pub const ARRAY: Self = Self(6);
    /// A dictionary: its items as a list, and its tree.
    pub const DICT: Self = Self(7);
    /// What [`Prim::Pack`](crate::Prim::Pack) makes: the only data with any number of fields.
    pub const BLOCK: Self = Self(8);
    /// The empty tree.
    pub const LEAF: Self = Self(9);
    /// A tree: its size, the abbreviation of a key, the list of that key and its value, and the two subtrees.
    pub const NODE: Self = Self(10);
}

/// The constructors that every program starts with, in the order of their ids.
pub(crate) const PREDEFINED: [(&str, Family, &[&str]); 11] = [
    ("nil", Family::List, &[]),
    ("cons", Family::List, &["head", "tail"]),
    ("false", Family::Boolean, &[]),
    ("true", Family::Boolean, &[]),
    ("unit", Family::Unit, &[]),
    ("cell", Family::Cell, &["content"]),
    ("array", Family::Collection, &["items", "length", "rows"]),
    ("dict", Family::Collection, &["items", "tree"]),
    ("block", Family::Storage, &[]),
    ("leaf", Family::Storage, &[]),
    ("node", Family::Storage, &["size", "hint", "item", "left", "right"]),
];
