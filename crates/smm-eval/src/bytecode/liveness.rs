//! Stack maps: which registers a frame still needs. They are worked out from the bytecode when the
//! collector first meets a unit, so compiling pays nothing for them.
//!
//! Temporaries come and go like a stack, so an instruction ends the life of every register from its
//! destination up. Jumps only go forward, so one pass suffices.

use rustc_hash::FxHashMap;

use super::flow::Continuation;
use super::operand::{Address, Reg};
use super::{Code, UnitKind};

/// How many registers of wide frames are remembered before the cache starts afresh.
const MAX_CACHED_REGISTERS: usize = 1 << 18;

/// Where a frame stands while the collector runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Safepoint {
    /// About to run this instruction.
    Before(Address),
    /// The frame is waiting for the result of the call or force at this address.
    During(Address),
}

/// A set of the first 64 registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RegisterSet(u64);

impl RegisterSet {
    pub(crate) const CAPACITY: u32 = u64::BITS;

    #[inline]
    pub(crate) fn below(self, bound: Reg) -> Self {
        Self(self.0 & !u64::MAX.checked_shl(bound.0).unwrap_or(0))
    }

    #[cfg(native_tier)]
    pub(crate) fn at_least(self, bound: Reg) -> Self {
        Self(self.0 ^ self.below(bound).0)
    }

    #[cfg(native_tier)]
    pub(crate) fn contains(self, register: Reg) -> bool {
        self.0 & Self::bit(register) != 0
    }

    fn bit(register: Reg) -> u64 {
        1_u64.checked_shl(register.0).unwrap_or(0)
    }
}

impl Iterator for RegisterSet {
    type Item = Reg;

    #[inline]
    fn next(&mut self) -> Option<Reg> {
        let lowest = (self.0 != 0).then(|| Reg(self.0.trailing_zeros()))?;
        self.0 &= self.0 - 1;
        Some(lowest)
    }
}

/// The registers that are live at a safepoint.
#[derive(Clone, Copy)]
pub(crate) struct StackMap<'l> {
    /// Whether it is an update frame: register 0 holds a thunk that is to get its result.
    pub(crate) updates: bool,
    low: RegisterSet,
    high: &'l [Reg],
}

impl StackMap<'_> {
    /// In rising order.
    #[inline]
    pub(crate) fn registers(self) -> impl Iterator<Item = Reg> {
        self.low.chain(self.high.iter().copied())
    }
}

/// What is known at the start of one instruction.
#[derive(Clone, Copy, Debug)]
struct Point {
    live: RegisterSet,
    updates: bool,
    /// Whether a register beyond the set may be live.
    is_wide: bool,
}

/// All that the collector needs of a frame that waits for a call, in one place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct WaitingFrame {
    pub(crate) live: RegisterSet,
    /// The words from its start to that of the frame above.
    pub(crate) height: u32,
    pub(crate) continuation: Continuation,
    /// Whether it may have live registers beyond the set.
    pub(crate) is_wide: bool,
}

/// The stack maps so far.
#[derive(Debug, Default)]
pub(crate) struct Liveness {
    /// By address, for the units that have been analysed.
    points: Vec<Option<Point>>,
    /// By the address of the call.
    waiting: Vec<Option<WaitingFrame>>,
    /// The live registers beyond the first 64. Keeping them for every safepoint of a wide frame
    /// would take quadratic memory.
    high: FxHashMap<Safepoint, Vec<Reg>>,
    cached_registers: usize,
}

impl Liveness {
    #[inline]
    pub(crate) fn at(&mut self, safepoint: Safepoint, code: &Code) -> StackMap<'_> {
        let (start, floor) = safepoint.resumption(code);
        let Point { live, updates, is_wide } = self.point(start, code);
        let high = if is_wide && floor.0 > RegisterSet::CAPACITY {
            self.high(safepoint, code)
        } else {
            &[]
        };
        StackMap { updates, low: live.below(floor), high }
    }

    #[inline]
    pub(crate) fn waiting(&mut self, call: Address, code: &Code) -> WaitingFrame {
        match self.waiting.get(call.index()) {
            Some(&Some(frame)) => frame,
            _ => self.describe_waiting(call, code),
        }
    }

    #[cold]
    fn describe_waiting(&mut self, call: Address, code: &Code) -> WaitingFrame {
        let (point, dst) = (self.point(call.next(), code), code.instr(call).dst);
        let (height, continuation) = (dst.0 + 1, code.continuation(call));
        let frame = WaitingFrame {
            live: point.live.below(dst),
            height,
            continuation,
            is_wide: point.is_wide,
        };
        self.waiting.resize(code.instrs.len(), None);
        *self.waiting[call.index()].insert(frame)
    }

    /// Those of the first 64 registers that are live before an instruction.
    #[cfg(native_tier)]
    pub(crate) fn before(&mut self, address: Address, code: &Code) -> RegisterSet {
        self.point(address, code).live
    }

    #[inline]
    fn point(&mut self, address: Address, code: &Code) -> Point {
        match self.points.get(address.index()) {
            Some(&Some(point)) => point,
            _ => self.analyse(address, code),
        }
    }

    /// Fills in the unit that holds an address, from its end backward.
    #[cold]
    fn analyse(&mut self, wanted: Address, code: &Code) -> Point {
        let unit = code.unit(wanted);
        let updates = unit.kind == UnitKind::Memoised;
        // The thunk is needed on every path: a fault must find it too.
        let least = Point { live: RegisterSet(updates.into()), updates, is_wide: false };
        self.points.resize(code.instrs.len(), None);
        for address in code.rest_of_unit(unit.entry).rev() {
            let (mut point, dst) = (least, code.instr(address).dst);
            code.for_each_successor(address, |successor| {
                let after = self.points[successor.index()].unwrap_or(least);
                point.live.0 |= after.live.below(dst).0;
                point.is_wide |= after.is_wide && dst.0 > RegisterSet::CAPACITY;
            });
            code.for_each_read(address, |register| {
                point.live.0 |= RegisterSet::bit(register);
                point.is_wide |= register.0 >= RegisterSet::CAPACITY;
            });
            self.points[address.index()] = Some(point);
        }
        self.points[wanted.index()].unwrap_or(least)
    }

    #[cold]
    fn high(&mut self, safepoint: Safepoint, code: &Code) -> &[Reg] {
        if self.cached_registers > MAX_CACHED_REGISTERS && !self.high.contains_key(&safepoint) {
            (self.high, self.cached_registers) = Default::default();
        }
        self.high.entry(safepoint).or_insert_with(|| {
            let registers = safepoint.high_registers(code);
            self.cached_registers += 1 + registers.len();
            registers
        })
    }
}

impl Safepoint {
    /// The instruction that the frame goes on with.
    #[inline]
    pub(crate) fn next_address(self) -> Address {
        match self {
            Self::Before(address) => address,
            Self::During(address) => address.next(),
        }
    }

    /// The next instruction, and the lowest register that will be written before it runs.
    #[inline]
    fn resumption(self, code: &Code) -> (Address, Reg) {
        match self {
            Self::Before(address) => (address, Reg(u32::MAX)),
            Self::During(address) => (address.next(), code.instr(address).dst),
        }
    }

    /// Follows every path forward with its *floor*, the lowest destination so far. A register that
    /// is read below the floor still holds what it held at the safepoint.
    fn high_registers(self, code: &Code) -> Vec<Reg> {
        let (start, floor) = self.resumption(code);
        let mut live = Vec::new();
        // By distance from the start. Where no path leads, the floor is register 0.
        let (mut floors, mut distance) = (vec![floor], 0);
        while let Some(&floor) = floors.get(distance) {
            let address = Address(start.0 + distance as u32);
            distance += 1;
            if floor.0 <= RegisterSet::CAPACITY {
                continue;
            }
            code.for_each_read(address, |register| {
                if (Reg(RegisterSet::CAPACITY)..floor).contains(&register) {
                    live.resize(live.len().max(register.index() + 1), false);
                    live[register.index()] = true;
                }
            });
            code.for_each_successor(address, |successor| {
                let target = successor.index() - start.index();
                floors.resize(floors.len().max(target + 1), Reg(0));
                floors[target] = floors[target].max(floor.min(code.instr(address).dst));
            });
        }
        (0..).map(Reg).zip(live).filter_map(|(register, live)| live.then_some(register)).collect()
    }
}
