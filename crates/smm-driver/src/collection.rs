//! Reads arrays and dictionaries as they stand, without evaluating any part of them.

use smm_core::ConstructorId;
use smm_eval::{DataRef, ValueRef, View};

fn data(value: ValueRef<'_>) -> Option<DataRef<'_>> {
    if let View::Data(data) = value.view() { Some(data) } else { None }
}

/// The elements of an [array](ConstructorId::ARRAY).
pub(crate) fn elements(array: DataRef<'_>) -> impl Iterator<Item = ValueRef<'_>> {
    let parts = |block| data(block).into_iter().flat_map(DataRef::fields);
    array.field(2).into_iter().flat_map(parts).flat_map(parts)
}

/// The keys and values of a [dictionary](ConstructorId::DICT), in order.
pub(crate) fn items(dict: DataRef<'_>) -> impl Iterator<Item = (ValueRef<'_>, ValueRef<'_>)> {
    let (mut tree, mut above) = (dict.field(1), Vec::new());
    std::iter::from_fn(move || {
        while let Some(node) =
            tree.and_then(data).filter(|it| it.constructor() == ConstructorId::NODE)
        {
            above.push(node);
            tree = node.field(3);
        }
        let node = above.pop()?;
        tree = node.field(4);
        let item = data(node.field(2)?)?;
        item.field(0).zip(data(item.field(1)?)?.field(0))
    })
}
