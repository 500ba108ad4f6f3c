//! One collection: Cheney's breadth-first copy, which skips over evaluated suspensions.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::memory::{Block, Range};
use super::{Header, Heap, Need, Object, Shape, Space, Value, WORD};

/// An old block up to this size is kept for reuse.
const MAX_SPARE_BYTES: usize = 8 << 20;

/// Which generations a collection covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Minor,
    Major,
}

/// A collection under way. The owner of the roots passes each through [`Collection::root`], and
/// then calls [`Collection::finish`].
pub(crate) struct Collection<'h> {
    heap: &'h mut Heap,
    /// Where the objects to be moved lie.
    condemned: Range,
    /// How far the copies in each space have had their own fields moved.
    old_scanned: usize,
    survivors_scanned: usize,
    /// In a major collection, the old generation being left.
    vacated: Option<(Option<Block>, Space)>,
    /// For each code address that is watched, whether a live closure or suspension has it.
    code_seen: Vec<bool>,
    newly_seen: Vec<u32>,
    root_bytes: usize,
}

impl Heap {
    /// Starts a collection that leaves room for `need`. It fails, with nothing changed, if the
    /// system has no memory to copy into.
    pub(crate) fn collect(
        &mut self,
        extent: Extent,
        need: Need,
        root_bytes: usize,
    ) -> io::Result<Collection<'_>> {
        if self.young_block.is_none() {
            self.map_young_generation()?;
        }
        let (condemned, vacated) = match extent {
            Extent::Minor => (Range::covering(self.nursery, self.survivors), None),
            Extent::Major => {
                let block = self.next_old_block(need, root_bytes)?;
                let space = std::mem::replace(&mut self.old, block.space(0, block.words()));
                self.remembered.clear();
                (Range::EVERYTHING, Some((self.old_block.replace(block), space)))
            }
        };
        let (old_scanned, survivors_scanned) = (self.old.top, self.next_survivors.top);
        let mut collection = Collection {
            heap: self,
            condemned,
            old_scanned,
            survivors_scanned,
            vacated,
            code_seen: Vec::new(),
            newly_seen: Vec::new(),
            root_bytes,
        };
        collection.promote_remembered();
        for held in collection.heap.handles.in_use() {
            held.store(collection.root(Value(held.load(Relaxed))).0, Relaxed);
        }
        Ok(collection)
    }

    fn map_young_generation(&mut self) -> io::Result<()> {
        let block = Block::new(self.young_words())?;
        let half = self.nursery_words / 2;
        self.survivors = block.space(0, half);
        self.nursery = block.space(half, self.nursery_words);
        self.next_survivors = block.space(half + self.nursery_words, half);
        self.young = Range::covering(self.survivors, self.next_survivors);
        self.young_block = Some(block);
        Ok(())
    }

    fn next_old_block(&mut self, need: Need, root_bytes: usize) -> io::Result<Block> {
        let (least, planned) = self.next_old_words(need, root_bytes);
        if let Some(spare) = self.spare_block.take().filter(|spare| spare.words() >= planned) {
            return Ok(spare);
        }
        // Rounding up lets a spare fit again. Short of memory, growing by less than an eighth
        // would only put off the end with ever more collections.
        Block::new(planned.next_power_of_two()).or_else(|_| Block::new(least + least / 8))
    }
}

impl Collection<'_> {
    /// Keeps a value alive, and gives where it now is.
    #[inline]
    pub(crate) fn root(&mut self, value: Value) -> Value {
        self.evacuate(value, false)
    }

    /// Like [`Collection::root`] for a root that is old and must stay so. An evaluated suspension
    /// is kept, as its value may be young.
    pub(crate) fn old_root(&mut self, value: Value) -> Value {
        match value.as_any_object() {
            Some(object) => {
                object.header().forwarding().unwrap_or_else(|| self.copy(value, object, true))
            }
            None => value,
        }
    }

    pub(crate) fn is_young(&self, value: Value) -> bool {
        self.heap.young.holds(value)
    }

    /// From now on, notes the code of the closures and suspensions that are found alive.
    pub(crate) fn watch_code(&mut self, code_length: usize) {
        self.code_seen = vec![false; code_length];
    }

    /// Follows the roots given so far, and gives the code addresses met since the last call.
    pub(crate) fn trace(&mut self) -> Vec<u32> {
        while self.old_scanned < self.heap.old.top
            || self.survivors_scanned < self.heap.next_survivors.top
        {
            self.scan_survivors();
            self.scan_old();
        }
        std::mem::take(&mut self.newly_seen)
    }

    pub(crate) fn finish(mut self) {
        self.trace();
        let heap = self.heap;
        heap.blobs.sweep(self.vacated.is_some(), heap.young);
        heap.nursery.clear();
        heap.survivors.clear();
        std::mem::swap(&mut heap.survivors, &mut heap.next_survivors);
        if let Some((block, mut space)) = self.vacated {
            space.clear();
            heap.spare_block = block.filter(|block| block.words() * WORD <= MAX_SPARE_BYTES);
            heap.plan_next_major(self.root_bytes);
        }
    }

    /// What an old object points to will outlive the next minor collection too, so it is promoted
    /// at once instead of being copied twice.
    fn promote_remembered(&mut self) {
        let mut slots = std::mem::take(&mut self.heap.remembered);
        for slot in slots.drain(..) {
            slot.set(self.evacuate(slot.get(), true));
        }
        self.heap.remembered = slots;
        self.scan_old();
    }

    fn scan_old(&mut self) {
        while self.old_scanned < self.heap.old.top {
            self.old_scanned = self.scan(Object::at(self.old_scanned), true);
        }
    }

    fn scan_survivors(&mut self) {
        while self.survivors_scanned < self.heap.next_survivors.top {
            self.survivors_scanned = self.scan(Object::at(self.survivors_scanned), false);
        }
    }

    /// Moves what a copy's fields point to, and gives the address past the copy.
    #[inline(always)]
    fn scan(&mut self, object: Object, is_old: bool) -> usize {
        let header = object.header();
        if let Some(seen @ false) = self.code_seen.get_mut(header.id() as usize)
            && header.has_code()
        {
            *seen = true;
            self.newly_seen.push(header.id());
        }
        for index in 0..header.size() {
            let slot = object.slot(index);
            let value = self.evacuate(slot.get(), is_old);
            slot.set(value);
            if is_old && self.is_young(value) {
                self.heap.remembered.push(slot);
            }
        }
        object.address() + (1 + header.size()) * WORD
    }

    #[inline(always)]
    fn evacuate(&mut self, mut value: Value, promote: bool) -> Value {
        while let Some(object) = value.as_any_object()
            && self.condemned.contains(object.address())
        {
            let header = object.header();
            if let Some(copy) = header.forwarding() {
                return copy;
            }
            if !header.is(Shape::Evaluated) || self.heap.observed {
                return self.copy(value, object, promote);
            }
            value = object.field(0);
        }
        value
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, object: Object, promote: bool) -> Value {
        let heap = &mut *self.heap;
        let header = object.header();
        let stays_young =
            !promote && Range::covering(heap.nursery, heap.nursery).contains(object.address());
        let copy = stays_young
            .then(|| heap.next_survivors.allocate(header.size()))
            .flatten()
            .or_else(|| heap.old.allocate(header.size()))
            .expect("the old space has room for all that can survive");
        copy.set_header(header);
        for index in 0..header.size() {
            copy.slot(index).set(object.field(index));
        }
        let moved = value.moved_to(copy);
        object.set_header(Header(moved));
        moved
    }
}
