//! When to collect, how much to collect, and how large the spaces are.

use super::Heap;
use super::memory::WORD;

/// Half of a typical second-level cache.
const FIRST_NURSERY_BYTES: usize = 512 << 10;
const MAX_NURSERY_BYTES: usize = 4 << 20;

/// The nursery doubles when more than this fraction of it survives a collection.
const MAX_SURVIVAL: usize = 32;

/// The least that the old generation grows between two major collections.
const MIN_GROWTH_BYTES: usize = 3 << 20;

/// A loop can store into old cells without allocating, so the remembered set needs its own bound.
const MAX_REMEMBERED: usize = 1 << 16;

pub(super) fn first_nursery_words(memory_limit: usize) -> usize {
    (memory_limit / 16).clamp(8 << 10, FIRST_NURSERY_BYTES) / WORD
}

pub(super) fn max_nursery_words(memory_limit: usize) -> usize {
    ((memory_limit / 64).min(MAX_NURSERY_BYTES) / WORD).max(first_nursery_words(memory_limit))
}

/// Which generations a collection covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Minor,
    Major,
}

/// Room that is about to be used.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Need {
    /// For objects, headers included.
    pub(crate) words: usize,
    /// The bytes needed outside the heap's spaces, for blobs, scratch space or the stack.
    pub(crate) bytes: usize,
    /// Whether the objects must start out old, because minor collections do not see their roots.
    pub(crate) old: bool,
}

impl Need {
    pub(crate) const BLOB_WORDS: usize = 2;

    pub(crate) fn words(words: usize) -> Self {
        Self { words, ..Self::default() }
    }

    /// For one blob of about this size.
    pub(crate) fn blob(bytes: usize) -> Self {
        Self { bytes, ..Self::words(Self::BLOB_WORDS) }
    }

    pub(crate) fn bytes(bytes: usize) -> Self {
        Self { bytes, ..Self::default() }
    }
}

impl Heap {
    pub(super) fn goes_to_old(&self, need: Need) -> bool {
        need.old || need.words > self.nursery_words / 2
    }

    fn old_words_for(&self, need: Need) -> usize {
        if self.goes_to_old(need) { need.words } else { 0 }
    }

    /// The size of the nursery and both survivor spaces.
    pub(super) fn young_words(&self) -> usize {
        2 * self.max_nursery_words
    }

    /// The nursery and the survivors of the one before, which was no larger.
    fn most_promoted_words(&self) -> usize {
        2 * self.nursery_words
    }

    /// Gives objects more time to die, if a minor collection has had to copy many words.
    pub(super) fn adapt_nursery(&mut self, copied: usize) {
        if copied > self.nursery_words / MAX_SURVIVAL {
            let more = self.nursery_words.min(self.max_nursery_words - self.nursery_words);
            self.nursery_words += more;
            self.nursery.end += more * WORD;
        }
    }

    fn tenured_bytes(&self) -> usize {
        self.old.used() * WORD + self.blobs.bytes
    }

    /// The bytes that hold objects and blobs, dead or alive.
    pub(crate) fn bytes_in_use(&self) -> usize {
        self.tenured_bytes() + (self.nursery.used() + self.survivors.used()) * WORD
    }

    /// The most that the heap takes once the need is met, during a major collection.
    pub(crate) fn footprint(&self, need: Need) -> usize {
        let old = self.old.used() + self.old_words_for(need);
        ((self.young_words() + 2 * old) * WORD + self.blobs.bytes).saturating_add(need.bytes)
    }

    /// Whether the need can be met without a collection.
    pub(crate) fn has_room(&self, need: Need) -> bool {
        let space = if self.goes_to_old(need) { self.old } else { self.nursery };
        self.young_block.is_some()
            && space.top + need.words * WORD <= space.end
            && self.blobs.bytes_since_collection <= self.blob_allowance()
            && self.remembered.len() <= MAX_REMEMBERED
    }

    /// The bytes of new blobs after which a collection is due.
    pub(super) fn blob_allowance(&self) -> usize {
        FIRST_NURSERY_BYTES.min(self.nursery_words * WORD)
    }

    /// The collection to make when there is no room.
    pub(crate) fn extent_due(&self, need: Need) -> Extent {
        let may_overflow = self.old.free() < self.most_promoted_words() + self.old_words_for(need);
        // Fresh blobs are mostly garbage that a minor collection frees.
        let tenured = self.tenured_bytes().saturating_sub(self.blobs.bytes_since_collection);
        if may_overflow || tenured >= self.major_threshold { Extent::Major } else { Extent::Minor }
    }

    /// The least size of the next old space, and the size that lets it grow as planned.
    pub(super) fn next_old_words(&self, need: Need, root_bytes: usize) -> (usize, usize) {
        let least = self.old.used() + 2 * self.most_promoted_words() + self.old_words_for(need);
        (least, least + growth(self.old.used() * WORD, root_bytes) / WORD)
    }

    pub(super) fn plan_next_major(&mut self, root_bytes: usize) {
        self.major_threshold = self.tenured_bytes() + growth(self.tenured_bytes(), root_bytes);
    }
}

/// A major collection costs time for the live data and the roots, a deep stack among them. Letting
/// the heap grow in proportion keeps the total linear.
fn growth(live_bytes: usize, root_bytes: usize) -> usize {
    (2 * live_bytes + root_bytes).max(MIN_GROWTH_BYTES)
}
