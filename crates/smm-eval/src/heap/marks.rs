//! Mark bits, for a walk over the live objects that moves nothing.

use std::collections::TryReserveError;

use super::Heap;
use super::memory::{Object, Space, WORD};

/// One bit for each word in use of each space.
pub(crate) struct Marks([(Space, Vec<u64>); 3]);

impl Heap {
    pub(crate) fn marks(&self) -> Result<Marks, TryReserveError> {
        let unmarked = |space: Space| {
            let (mut bits, length) = (Vec::new(), space.used().div_ceil(64));
            bits.try_reserve_exact(length)?;
            bits.resize(length, 0);
            Ok::<_, TryReserveError>((space, bits))
        };
        Ok(Marks([unmarked(self.old)?, unmarked(self.survivors)?, unmarked(self.nursery)?]))
    }
}

impl Marks {
    /// Marks an object, and tells whether it was unmarked before.
    pub(crate) fn mark(&mut self, object: Object) -> bool {
        let address = object.address();
        let home = self.0.iter_mut().find(|(space, _)| (space.start..space.top).contains(&address));
        home.is_some_and(|(space, bits)| {
            let word = (address - space.start) / WORD;
            let (bits, bit) = (&mut bits[word / 64], 1 << (word % 64));
            std::mem::replace(bits, *bits | bit) & bit == 0
        })
    }
}
