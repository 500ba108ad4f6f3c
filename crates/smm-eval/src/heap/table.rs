//! A table whose entries keep their positions, and whose growth can be asked for ahead.

use std::collections::TryReserveError;
use std::ops::{Index, IndexMut};

#[derive(Debug, Default)]
pub(super) struct Table<T> {
    entries: Vec<T>,
    vacant: Vec<usize>,
}

impl<T: Default> Table<T> {
    #[inline(always)]
    pub(super) fn insert(&mut self, entry: T) -> usize {
        let index = self.vacant.pop().unwrap_or_else(|| {
            self.entries.push(T::default());
            self.entries.len() - 1
        });
        // A vacant entry owns nothing, and reading it to drop it would often miss the cache.
        std::mem::forget(std::mem::replace(&mut self.entries[index], entry));
        index
    }

    pub(super) fn remove(&mut self, index: usize) -> T {
        self.vacant.push(index);
        std::mem::take(&mut self.entries[index])
    }

    /// Makes sure that this many insertions, and any removals, need no memory from the system.
    pub(super) fn reserve(&mut self, count: usize) -> Result<(), TryReserveError> {
        self.entries.try_reserve(count.saturating_sub(self.vacant.len()))?;
        self.vacant.try_reserve(self.entries.capacity() - self.vacant.len())
    }
}

impl<T> Index<usize> for Table<T> {
    type Output = T;

    fn index(&self, index: usize) -> &T {
        &self.entries[index]
    }
}

impl<T> IndexMut<usize> for Table<T> {
    fn index_mut(&mut self, index: usize) -> &mut T {
        &mut self.entries[index]
    }
}
