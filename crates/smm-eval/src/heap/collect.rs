//! One collection: Cheney's breadth-first copy, which leaves out evaluated thunks.

use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::Heap;
use super::blobs::Blob;
use super::header::{Header, Shape};
use super::memory::{Addresses, Block, Object, Slot, Space, WORD};
use super::policy::{Extent, Need};
use super::selectors::{Selectors, Shortcut};
use super::value::{Tag, Value};

/// An old block of which no more than this has been touched is kept for reuse.
const MAX_SPARE_BYTES: usize = 12 << 20;

/// What the system must still be able to give whenever the heap has grown.
const HEADROOM_BYTES: usize = 16 << 20;

/// A collection under way. The owner of the roots passes each through [`Collection::root`], and
/// then calls [`Collection::finish`].
pub(crate) struct Collection<'h> {
    heap: &'h mut Heap,
    /// Where the objects to be moved lie.
    condemned: Addresses,
    /// The heap's fields that are used for every object. Kept here, they can stay in processor registers.
    young: Addresses,
    nursery: Addresses,
    old: Space,
    survivors: Space,
    keeps_evaluated: bool,
    /// The scan pointers: in each space, the copies before this address have had their fields
    /// updated.
    old_scanned: usize,
    survivors_scanned: usize,
    /// In a major collection, the old space that objects are copied out of.
    vacated: Option<(Option<Block>, Space)>,
    /// For each code address that is watched, whether a live closure or thunk has it.
    code_seen: Vec<bool>,
    newly_seen: Vec<u32>,
    root_bytes: usize,
    /// The copies of selector thunks. Their fields are moved when all else has been.
    deferred: Vec<Object>,
    /// The selector thunks whose subjects were not ready.
    pub(super) stuck_selectors: Vec<Object>,
    pub(super) shortcuts: Vec<Shortcut>,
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
        self.reserve_outside(need)?;
        let (condemned, vacated) = match extent {
            Extent::Minor => (Addresses::covering(self.nursery, self.survivors), None),
            Extent::Major => {
                let block = self.next_old_block(need, root_bytes)?;
                let space = std::mem::replace(&mut self.old, block.space(0, block.words()));
                self.remembered.clear();
                // The new block has used some of what the system was known to have.
                self.assured_footprint = 0;
                (Addresses::EVERYTHING, Some((self.old_block.replace(block), space)))
            }
        };
        let (old_scanned, survivors_scanned) = (self.old.top, self.next_survivors.top);
        let mut collection = Collection {
            condemned,
            young: self.young,
            nursery: Addresses::covering(self.nursery, self.nursery),
            old: self.old,
            survivors: self.next_survivors,
            keeps_evaluated: self.observed,
            heap: self,
            old_scanned,
            survivors_scanned,
            vacated,
            code_seen: Vec::new(),
            newly_seen: Vec::new(),
            root_bytes,
            deferred: Vec::new(),
            stuck_selectors: Vec::new(),
            shortcuts: Vec::new(),
        };
        collection.promote_remembered();
        for held in collection.heap.handles.in_use() {
            held.store(collection.root(Value(held.load(Relaxed))).0, Relaxed);
        }
        Ok(collection)
    }

    fn map_young_generation(&mut self) -> io::Result<()> {
        let block = Block::new(self.young_words())?;
        // A little less than half makes the nursery start before the block's first huge page, which a
        // run that allocates little then need not clear.
        let (most, half) = (self.max_nursery_words, self.max_nursery_words / 32 * 15);
        self.survivors = block.space(0, half);
        self.nursery = block.space(half, self.nursery_words);
        self.next_survivors = block.space(half + most, half);
        self.young = Addresses::covering(self.survivors, self.next_survivors);
        self.young_block = Some(block);
        Ok(())
    }

    /// Rust aborts when a small allocation fails. So each collection makes sure, while it can still
    /// fail cleanly, that the system has the memory for all that can be allocated before the next.
    fn reserve_outside(&mut self, need: Need) -> io::Result<()> {
        let most_blobs = self.blob_allowance() / Blob::OVERHEAD + need.words / Need::BLOB_WORDS;
        if self.blobs.bytes > self.blob_allowance() {
            self.blobs.reserve(most_blobs)?;
        }
        let footprint = self.footprint(need);
        if footprint > self.assured_footprint {
            Block::new(HEADROOM_BYTES / WORD)?;
            self.assured_footprint = footprint + HEADROOM_BYTES / 4;
        }
        Ok(())
    }

    fn next_old_block(&mut self, need: Need, root_bytes: usize) -> io::Result<Block> {
        let (least, planned) = self.next_old_words(need, root_bytes);
        if let Some(spare) = self.spare_block.take().filter(|spare| spare.words() >= planned) {
            return Ok(spare);
        }
        // The size is rounded up so that the spare block can be reused. If memory is short, the
        // space must still grow by an eighth, or the run would do little but collect.
        Block::new(planned.next_power_of_two()).or_else(|_| Block::new(least + least / 8))
    }
}

impl Collection<'_> {
    /// Keeps a value alive, and gives where it now is.
    #[inline]
    pub(crate) fn root(&mut self, value: Value) -> Value {
        self.evacuate(value, false)
    }

    /// Like [`Collection::root`] for a root that is old and must stay so. An evaluated thunk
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
        self.young.holds(value)
    }

    /// From now on, notes the code of the closures and thunks that are found alive.
    pub(crate) fn watch_code(&mut self, code_length: usize) {
        self.code_seen = vec![false; code_length];
    }

    /// Whether it points into the memory that is being emptied.
    pub(super) fn is_unreached(&self, value: Value) -> bool {
        let is_copy = |space: Space| Addresses::covering(space, space).holds(value);
        self.condemned.holds(value) && !is_copy(self.old) && !is_copy(self.survivors)
    }

    /// Copies all that the roots given so far reach. Returns the code addresses of the closures and
    /// thunks that it has met since the last call.
    pub(crate) fn trace(&mut self, selectors: &impl Selectors) -> Vec<u32> {
        loop {
            while self.old_scanned < self.old.top || self.survivors_scanned < self.survivors.top {
                self.scan_survivors();
                self.scan_old();
            }
            let Some(thunk) = self.deferred.pop() else { break };
            self.resolve(thunk, selectors);
            self.scan_selector(thunk);
        }
        std::mem::take(&mut self.newly_seen)
    }

    pub(crate) fn finish(mut self, selectors: &impl Selectors) {
        self.trace(selectors);
        self.mend_shortcuts();
        self.restore_selectors();
        let heap = self.heap;
        let copied = self.survivors.used() + self.old.used() - heap.old.used();
        (heap.old, heap.next_survivors) = (self.old, self.survivors);
        heap.blobs.sweep(self.vacated.is_some(), heap.young);
        heap.nursery.clear();
        heap.survivors.clear();
        std::mem::swap(&mut heap.survivors, &mut heap.next_survivors);
        if let Some((block, mut space)) = self.vacated {
            let is_small = space.used() * WORD <= MAX_SPARE_BYTES;
            // Clearing may write to the block, so it comes before the block is given up.
            space.clear();
            heap.spare_block = block.filter(|_| is_small);
            heap.plan_next_major(self.root_bytes);
        } else {
            heap.adapt_nursery(copied);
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
        while self.old_scanned < self.old.top {
            self.old_scanned = self.scan(Object::at(self.old_scanned), true);
        }
    }

    fn scan_survivors(&mut self) {
        while self.survivors_scanned < self.survivors.top {
            self.survivors_scanned = self.scan(Object::at(self.survivors_scanned), false);
        }
    }

    /// Copies the objects that this copy's fields point to, and gives the address after it.
    #[inline(always)]
    fn scan(&mut self, object: Object, is_old: bool) -> usize {
        let header = object.header();
        if header.is(Shape::Selector) {
            self.deferred.push(object);
        } else {
            self.note_code(header);
            for index in 0..header.size() {
                let slot = object.slot(index);
                let moved = self.evacuate(slot.get(), is_old);
                self.update(slot, moved, is_old);
            }
        }
        object.address() + (1 + header.size()) * WORD
    }

    /// Like [`Collection::scan`], but a selected part may be a copy already.
    fn scan_selector(&mut self, thunk: Object) {
        let is_old = !self.young.contains(thunk.address());
        self.note_code(thunk.header());
        for slot in (0..thunk.header().size()).map(|index| thunk.slot(index)) {
            let value = slot.get();
            let moved = if self.is_unreached(value) { self.evacuate(value, is_old) } else { value };
            self.update(slot, moved, is_old);
        }
    }

    /// Changes the field of a residue that has been scanned, or that is dead.
    pub(super) fn set_part(&mut self, residue: Object, part: Value) {
        let is_old = Addresses::covering(self.old, self.old).contains(residue.address());
        self.update(residue.slot(0), part, is_old);
    }

    #[inline(always)]
    fn update(&mut self, slot: Slot, moved: Value, is_old: bool) {
        slot.set(moved);
        if is_old && self.is_young(moved) {
            self.heap.remembered.push(slot);
        }
    }

    #[inline(always)]
    fn note_code(&mut self, header: Header) {
        if let Some(seen @ false) = self.code_seen.get_mut(header.id() as usize)
            && header.has_code()
        {
            *seen = true;
            self.newly_seen.push(header.id());
        }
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
            // Well-formed core never updates a thunk with a thunk, but such a chain could be a loop.
            let is_indirection = header.is(Shape::Merged)
                || header.is(Shape::Evaluated) && !object.field(0).has(Tag::Suspension);
            if !is_indirection || self.keeps_evaluated {
                return self.copy(value, object, promote);
            }
            value = object.field(0);
        }
        value
    }

    #[inline(always)]
    fn copy(&mut self, value: Value, object: Object, promote: bool) -> Value {
        let header = object.header();
        let stays_young = !promote && self.nursery.contains(object.address());
        let young_copy = if stays_young { self.survivors.allocate(header.size()) } else { None };
        let copy = match young_copy {
            Some(copy) => copy,
            None => self
                .old
                .allocate(header.size())
                .expect("the old space has room for all that can survive"),
        };
        copy.set_header(header);
        // Most objects are this small, and a surplus word is overwritten by the next copy.
        copy.slot(0).set(object.field(0));
        copy.slot(1).set(object.field(1));
        let mut index = 2;
        while index < header.size() {
            copy.slot(index).set(object.field(index));
            index += 1;
        }
        let moved = value.moved_to(copy);
        object.set_header(Header(moved.0));
        moved
    }
}
