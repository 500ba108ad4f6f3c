//! Strings and big integers. They live in a table outside the heap, so that they are never copied.
//! Each has one small heap object as its owner, and is freed when a collection drops that.

use dashu_int::IBig;

use super::memory::Range;
use super::{Shape, Tag, Value};
use crate::number;

#[derive(Debug)]
pub(crate) enum Blob {
    /// Never one that would fit a [`Value`].
    Int(IBig),
    Text(Text),
}

/// A string that knows its length in characters.
#[derive(Debug, Default)]
pub(crate) struct Text {
    pub(crate) string: String,
    pub(crate) characters: usize,
}

impl Blob {
    /// What a blob costs besides its contents: its table entry, its owner's, and the allocator's.
    pub(crate) const OVERHEAD: usize = size_of::<Self>() + 24;

    pub(crate) fn text(string: String) -> Self {
        Self::Text(Text { characters: string.chars().count(), string })
    }

    pub(crate) fn bytes(&self) -> usize {
        Self::OVERHEAD
            + match self {
                Self::Int(value) => number::size_in_bytes(value),
                Self::Text(text) => text.string.capacity(),
            }
    }
}

#[derive(Debug, Default)]
pub(super) struct Blobs {
    table: Vec<Option<Blob>>,
    vacant: Vec<usize>,
    young_owners: Vec<Value>,
    old_owners: Vec<Value>,
    pub(super) bytes: usize,
    pub(super) bytes_since_collection: usize,
}

impl Blobs {
    /// Adds a blob, and writes where it is into its new owner.
    pub(super) fn insert(&mut self, blob: Blob, young: Range, owner: Value) {
        self.count(blob.bytes());
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.table.push(None);
            self.table.len() - 1
        });
        self.table[index] = Some(blob);
        if let Some(object) = owner.as_object(Tag::Data) {
            object.slot(0).set(Value::index(index));
        }
        self.register(owner, young);
    }

    pub(super) fn get(&self, owner: Value) -> Option<&Blob> {
        self.table[Self::index_of(owner)?].as_ref()
    }

    /// Adds to a string in place. `None` if either is no string.
    pub(super) fn append(&mut self, buffer: Value, addition: Value) -> Option<()> {
        let indices = [Self::index_of(buffer)?, Self::index_of(addition)?];
        let [Some(Blob::Text(buffer)), Some(Blob::Text(addition))] =
            self.table.get_disjoint_mut(indices).ok()?
        else {
            return None;
        };
        let before = buffer.string.capacity();
        buffer.string.push_str(&addition.string);
        buffer.characters += addition.characters;
        let growth = buffer.string.capacity() - before;
        self.count(growth);
        Some(())
    }

    /// Frees the blobs whose owners a collection has not copied.
    pub(super) fn sweep(&mut self, old_too: bool, young: Range) {
        let mut owners = std::mem::take(&mut self.young_owners);
        if old_too {
            owners.append(&mut self.old_owners);
        }
        for owner in owners {
            match owner.as_any_object().and_then(|object| object.header().forwarding()) {
                Some(copy) => self.register(copy, young),
                None => self.free(owner),
            }
        }
        self.bytes_since_collection = 0;
    }

    fn free(&mut self, owner: Value) {
        if let Some(index) = Self::index_of(owner) {
            self.bytes -= self.table[index].take().map_or(0, |blob| blob.bytes());
            self.vacant.push(index);
        }
    }

    fn register(&mut self, owner: Value, young: Range) {
        if young.holds(owner) { &mut self.young_owners } else { &mut self.old_owners }.push(owner);
    }

    fn count(&mut self, bytes: usize) {
        self.bytes += bytes;
        self.bytes_since_collection += bytes;
    }

    fn index_of(owner: Value) -> Option<usize> {
        let object = owner.as_object(Tag::Data)?;
        object.header().is(Shape::Blob).then(|| object.field(0).as_index())?
    }
}
