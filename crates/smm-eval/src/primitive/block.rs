//! Blocks, which give constant-time access to any number of values.

use smm_core::ConstructorId;

use super::Primitives;
use crate::heap::{Header, Need, Shape, Value};

/// The most fields that a header can count.
const MAX_FIELDS: usize = (1 << 24) - 1;

/// The first items of a list as they stand, as far as its cells have been evaluated.
fn items(list: Value, count: Value) -> impl Iterator<Item = Value> {
    let open = |list: Value| list.settled().as_data(ConstructorId::CONS);
    let cells = std::iter::successors(open(list), move |cell| open(cell.field(1)));
    cells.take(count.as_index().unwrap_or(0)).map(|cell| cell.field(0))
}

pub(super) fn need_to_pack(list: Value, count: Value) -> Need {
    Need::words(1 + items(list, count).count())
}

impl Primitives<'_> {
    pub(super) fn pack(&mut self, list: Value, count: Value, need: Need) -> Option<Value> {
        let fields: Vec<_> = items(list, count).collect();
        match fields.len() {
            0 => Some(Value::atom(ConstructorId::BLOCK)),
            size @ ..=MAX_FIELDS => {
                let header = Header::new(Shape::Data, size, ConstructorId::BLOCK.index() as u32);
                Some(self.heap.allocate(need, header.made_by(self.maker), &fields))
            }
            _ => None,
        }
    }
}
