//! Values that the host holds on to.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::value::Value;

/// Keeps a value alive until it is dropped. Only the machine that gave it can use it.
#[derive(Clone, Debug)]
pub struct Handle {
    value: Arc<AtomicU64>,
    table: u64,
}

/// The handles of one heap.
#[derive(Debug)]
pub(crate) struct Handles {
    id: u64,
    held: RefCell<Vec<Arc<AtomicU64>>>,
}

impl Handles {
    pub(super) fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Relaxed), held: RefCell::default() }
    }

    pub(crate) fn hold(&self, value: Value) -> Handle {
        let value = Arc::new(AtomicU64::new(value.0));
        self.held.borrow_mut().push(Arc::clone(&value));
        Handle { value, table: self.id }
    }

    pub(crate) fn get(&self, handle: &Handle) -> Value {
        assert_eq!(handle.table, self.id, "a handle of another machine");
        Value(handle.value.load(Relaxed))
    }

    pub(crate) fn values(&self) -> Vec<Value> {
        let held = self.held.borrow();
        let in_use = held.iter().filter(|value| Arc::strong_count(value) > 1);
        in_use.map(|value| Value(value.load(Relaxed))).collect()
    }

    /// The values that are still held, for the collector to update.
    pub(super) fn in_use(&mut self) -> Vec<Arc<AtomicU64>> {
        let held = self.held.get_mut();
        held.retain(|value| Arc::strong_count(value) > 1);
        held.clone()
    }
}
