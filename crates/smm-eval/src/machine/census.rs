//! Taking a [`Census`]: a walk over all that the roots reach, which moves nothing.
//!
//! Closures and thunks know their code, and data records its maker, so a run that takes no census
//! does no work for it.

use rustc_hash::FxHashMap;
use smm_core::{ConstructorId, GlobalId, SiteId};

use super::Machine;
use super::stack::{Position, Walk};
use crate::bytecode::{Address, Code, Liveness, Op, Reach, Reg, Safepoint, UnitKind};
use crate::heap::{Header, Heap, Maker, Marks, Object, Shape, Tag, Value, WORD};
use crate::{Census, Group, Holder, Population};

/// The names in the frames within this many words of the stack's bottom are tried as holders.
const NAMED_WORDS: usize = 1 << 10;

/// A heap this many times smaller than the stack is not worth a walk over all frames.
const NEGLIGIBLE: usize = 50;

/// How many of the largest groups of frames are told apart as chains and recursions.
const JUDGED_GROUPS: usize = 8;

/// What tells groups apart while counting.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    /// Thunks with this entry, waiting or under evaluation.
    Thunk(Address),
    Closure(Address),
    /// Frames that wait for the call at this address.
    Call(Address),
    Object {
        id: u32,
        maker: Option<Maker>,
    },
}

#[derive(Default)]
struct Tally {
    count: usize,
    bytes: usize,
    /// How many of the thunks hold a thunk without a value, and how many are on the stack.
    linked: usize,
    running: usize,
    /// The leader of a majority vote among the holders, weighted by bytes.
    leader: (Option<Holder>, usize),
}

impl Tally {
    fn add(&mut self, count: usize, bytes: usize, holder: Option<Holder>) {
        self.count += count;
        self.bytes += bytes;
        self.leader = match self.leader {
            (leader, lead) if leader == holder => (leader, lead + bytes),
            (leader, lead) if lead >= bytes => (leader, lead - bytes),
            (_, lead) => (holder, bytes - lead),
        };
    }
}

struct Counter<'m> {
    heap: &'m Heap,
    code: &'m Code,
    globals: &'m [Value],
    /// By global: whether it is the library's, whose names mean nothing to the user.
    library: &'m [bool],
    marks: Marks,
    tallies: FxHashMap<Key, Tally>,
    unvisited: Vec<(Value, Option<Holder>)>,
}

impl Machine {
    /// `None` if the system has no memory for it.
    pub(super) fn census(&mut self) -> Option<Census> {
        let mut counter = Counter {
            heap: &self.heap,
            code: &self.code,
            globals: &self.globals,
            library: &self.library,
            marks: self.heap.marks().ok()?,
            tallies: FxHashMap::default(),
            unvisited: Vec::new(),
        };
        // What several roots reach is put down to the first, so those with names come first.
        for (index, &value) in self.globals.iter().enumerate() {
            let is_library = self.library.get(index).is_some_and(|&it| it);
            let holder = (!is_library).then(|| Holder::Global(GlobalId::from_index(index)));
            counter.visit(value, holder)?;
        }
        if self.running {
            let frames = || {
                let mut walk = Walk::from(self.position);
                let (stack, code) = (&self.stack, &self.code);
                std::iter::from_fn(move || walk.next(stack, code))
            };
            let mut outermost = Vec::new();
            counter.count_frames(frames().map(|(position, safepoint)| {
                if position.frame < NAMED_WORDS {
                    outermost.push((position, safepoint));
                }
                position
            }));
            let (words, liveness) = (&self.stack.words[..], &mut self.liveness);
            counter.visit_frames(outermost.into_iter().rev(), true, words, liveness)?;
            if self.heap.bytes_in_use() > self.stack.bytes() / NEGLIGIBLE {
                counter.visit_frames(frames(), false, words, liveness)?;
            }
        }
        self.heap.handles.values().into_iter().try_for_each(|value| counter.visit(value, None))?;
        Some(counter.finish())
    }

    /// Keeps the census of the fullest heap so far. Taking one only after growth keeps the cost linear.
    pub(super) fn note_peak(&mut self) {
        let in_use = self.bytes_in_use();
        let Some(peak) = &mut self.peak else { return };
        peak.checked_at = peak.checked_at.min(in_use);
        let to_beat = peak.checked_at.max(peak.census.bytes());
        if in_use > to_beat + to_beat / 8
            && let Some(census) = self.census()
            && let Some(peak) = &mut self.peak
        {
            peak.checked_at = in_use;
            if census.bytes() > peak.census.bytes() {
                peak.census = census;
            }
        }
    }
}

/// The census of the fullest heap so far.
#[derive(Debug, Default)]
pub(super) struct Peak {
    pub(super) census: Census,
    /// The bytes in use, garbage included, when a census was last taken.
    checked_at: usize,
}

impl Counter<'_> {
    /// Counts the frames, which come from the top down.
    fn count_frames(&mut self, frames: impl Iterator<Item = Position>) {
        // The number of frames and their words, by their own instruction and their caller's.
        let mut by_address: FxHashMap<_, (usize, usize)> = FxHashMap::default();
        let (mut frames, mut above) = (frames.peekable(), None);
        while let Some(Position { mut frame, pc }) = frames.next() {
            let end = above.unwrap_or(frame);
            // A direct recursion repeats one frame, perhaps hundreds of millions of times.
            let (mut count, caller) = (1, frames.peek().map(|caller| caller.pc));
            while let Some(repeat) = frames.next_if(|it| it.pc == pc) {
                (count, frame) = (count + 1, repeat.frame);
            }
            let total = by_address.entry((pc, caller)).or_default();
            total.0 += count;
            total.1 += end - frame;
            above = Some(frame);
        }
        for ((address, caller), (count, words)) in by_address {
            let thunk_at =
                |address| Some(self.code.unit(address)).filter(|it| it.kind != UnitKind::Function);
            // A function that a thunk has called, and that forces the next, is part of that thunk.
            let forcing_for =
                caller.filter(|_| self.code.instr(address).op.is_force()).and_then(thunk_at);
            let (key, count) = match (thunk_at(address), forcing_for) {
                (Some(thunk), _) => (Key::Thunk(thunk.entry), count),
                (None, Some(thunk)) => (Key::Thunk(thunk.entry), 0),
                (None, None) => (Key::Call(address), count),
            };
            let tally = self.tallies.entry(key).or_default();
            tally.add(count, words * WORD, None);
            tally.running += count;
        }
    }

    fn visit_frames(
        &mut self,
        frames: impl Iterator<Item = (Position, Safepoint)>,
        named: bool,
        words: &[Value],
        liveness: &mut Liveness,
    ) -> Option<()> {
        for (Position { frame, pc }, safepoint) in frames {
            for register in liveness.at(safepoint, self.code).registers() {
                let holder = named.then(|| self.variable(register, pc)).flatten();
                self.visit(words[frame + register.index()], holder)?;
            }
        }
        Some(())
    }

    fn variable(&self, register: Reg, at: Address) -> Option<Holder> {
        let unit = self.code.unit(at);
        unit.owner.filter(|owner| !self.library[owner.index()])?;
        Some(Holder::Variable { name: self.code.variable_name(register, at)?, user: unit.site })
    }

    /// Counts what a root reaches and no earlier root did.
    fn visit(&mut self, root: Value, holder: Option<Holder>) -> Option<()> {
        self.reach(root, holder)?;
        while let Some((value, holder)) = self.unvisited.pop() {
            let object = value.as_any_object()?;
            let header = object.header();
            self.count(value, object, holder);
            for index in (0..header.size()).rev() {
                // Where no name has led here, the name of a capture is the next best.
                let captured = || {
                    let entry = Address(header.has_code().then(|| header.id())?);
                    self.variable(self.code.instr(entry).dst.plus(index), entry.next())
                };
                self.reach(object.field(index), holder.or_else(captured))?;
            }
        }
        Some(())
    }

    fn reach(&mut self, value: Value, holder: Option<Holder>) -> Option<()> {
        if value.as_any_object().is_some_and(|object| self.marks.mark(object)) {
            self.unvisited.try_reserve(1).ok()?;
            self.unvisited.push((value, holder));
        }
        Some(())
    }

    fn count(&mut self, value: Value, object: Object, holder: Option<Holder>) {
        let header = object.header();
        let (key, count) = match header.tag() {
            Tag::Function => (Key::Closure(Address(header.id())), 1),
            Tag::Suspension if header.has_code() => (Key::Thunk(Address(header.id())), 1),
            // Its frame has been counted. An observed thunk has its own id in place of its code's.
            Tag::Suspension if header.is(Shape::Running) && !self.heap.is_observed() => {
                (Key::Thunk(Address(header.id())), 0)
            }
            Tag::Data if header.id() != Header::SAVED_FRAME => {
                (Key::Object { id: header.id(), maker: header.maker() }, 1)
            }
            Tag::Data | Tag::Suspension | Tag::Immediate => return,
        };
        let tally = self.tallies.entry(key).or_default();
        tally.add(count, self.heap.weight(value), holder);
        let is_waiting = |index| object.field(index).settled().has(Tag::Suspension);
        tally.linked += usize::from(header.has_code() && (0..header.size()).any(is_waiting));
    }

    fn finish(self) -> Census {
        let mut tallies: Vec<_> = self.tallies.iter().filter(|(_, it)| it.count > 0).collect();
        tallies.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.bytes));
        let group = |(rank, (&key, tally)): (usize, (&Key, &Tally))| {
            let (population, site) = self.identify(key, tally, rank < JUDGED_GROUPS);
            Group {
                population,
                site,
                count: tally.count,
                bytes: tally.bytes,
                holder: tally.leader.0,
            }
        };
        Census { groups: tallies.into_iter().enumerate().map(group).collect() }
    }

    fn identify(&self, key: Key, tally: &Tally, matters: bool) -> (Population, SiteId) {
        let site = |address| self.code.annotation(address).site;
        match key {
            Key::Closure(entry) => (Population::Functions, site(entry)),
            Key::Call(address) => (Population::Recursion, site(address)),
            Key::Thunk(entry)
                if 2 * tally.running > tally.count && matters && self.remakes_itself(entry) =>
            {
                (Population::Recursion, site(entry))
            }
            Key::Thunk(entry) if 2 * (tally.linked + tally.running) > tally.count => {
                (Population::Chain, site(entry))
            }
            Key::Thunk(entry) => (Population::Suspensions, site(entry)),
            Key::Object { id, maker } => {
                let population = match id {
                    Header::TEXT => Population::Strings,
                    Header::BIG_INT => Population::Integers,
                    _ => Population::Data(ConstructorId::from_index(id as usize)),
                };
                (population, maker.and_then(|it| self.maker(it, id)).map_or(SiteId::NONE, site))
            }
        }
    }

    /// Whether evaluating a thunk can make another of its kind. A chain was made before it is forced.
    fn remakes_itself(&self, entry: Address) -> bool {
        let mut reach = Reach::new(self.code);
        reach.add(entry.next());
        while let Some(global) = reach.next_global() {
            // Unoptimised code calls a function by way of its global.
            let function = self.globals.get(global.index()).filter(|it| it.has(Tag::Function));
            if let Some(closure) = function.and_then(|it| it.as_any_object()) {
                reach.add(Address(closure.header().id()));
            }
        }
        reach.includes(entry) || self.code.unit(entry).kind == UnitKind::Repeated
    }

    /// The first instruction that fits a maker and can make such an object.
    fn maker(&self, maker: Maker, id: u32) -> Option<Address> {
        let candidates = (u32::from(maker.0)..self.code.next_address().0).step_by(1 << 16);
        candidates.map(Address).find(|&address| {
            let op = &self.code.instr(address).op;
            op.application().is_some()
                || matches!(op, Op::Construct { constructor, .. } if constructor.index() == id as usize)
        })
    }
}
