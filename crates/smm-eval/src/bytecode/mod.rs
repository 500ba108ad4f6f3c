//! Compiled code, and what can be learned from it.

mod detour;
mod disassemble;
mod divisor;
mod flow;
mod instr;
mod layout;
mod liveness;
mod operand;
mod selection;

use smm_core::{GlobalId, Name, SiteId};

pub(crate) use self::detour::Detour;
pub(crate) use self::divisor::Divisor;
pub(crate) use self::flow::{Continuation, Reach};
pub(crate) use self::instr::{Instr, Op, PerOpcode};
pub(crate) use self::layout::Layouts;
pub(crate) use self::liveness::{Liveness, RegisterSet, Safepoint};
#[cfg(native_tier)]
pub(crate) use self::operand::Source;
pub(crate) use self::operand::{
    Address, Application, Callee, Immediate, Moment, Offset, Operands, Prototype, Reg, ResultUse,
    SelectionId, Test,
};
pub(crate) use self::selection::{Selection, Selections, Subject};
use crate::heap::{Shape, Tag, Value};

/// All code loaded so far. It grows only between runs, so it stays in place during one.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) instrs: Vec<Instr>,
    /// One for each instruction.
    pub(crate) annotations: Vec<Annotation>,
    /// In the order of their addresses.
    pub(crate) units: Vec<Unit>,
    /// The long operand lists.
    pub(crate) spilled: Vec<Reg>,
    pub(crate) selections: Vec<Selection>,
    /// In the order of their addresses.
    pub(crate) variables: Vec<NamedRegister>,
    pub(crate) layouts: Layouts,
    /// The most registers that any frame has.
    pub(crate) widest_frame: usize,
}

/// What is seldom needed of an instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Annotation {
    /// Where its own faults are reported.
    pub(crate) site: SiteId,
    /// The site of the force that it makes. It differs from `site` only when a projection and a
    /// force were fused into one instruction.
    pub(crate) demand: SiteId,
    /// See [`Code::fallback`]. Zero stands for none.
    pub(crate) fallback: Offset,
}

/// Says that from an address on, a register holds a variable. A census names it that way.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NamedRegister {
    pub(crate) from: Address,
    pub(crate) register: Reg,
    pub(crate) name: Option<Name>,
}

/// The code of one function or thunk.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub(crate) entry: Address,
    /// Where a direct call enters: past the code that forces the demanded parameters.
    pub(crate) body: Address,
    pub(crate) kind: UnitKind,
    pub(crate) site: SiteId,
    /// The definition that it is part of.
    pub(crate) owner: Option<GlobalId>,
    pub(crate) parameters: u32,
    pub(crate) captures: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnitKind {
    Function,
    /// A thunk that is evaluated once. Register 0 holds it.
    Memoised,
    /// A thunk that is evaluated whenever it is forced.
    Repeated,
}

impl Code {
    #[inline]
    pub(crate) fn instr(&self, address: Address) -> &Instr {
        &self.instrs[address.index()]
    }

    pub(crate) fn annotation(&self, address: Address) -> Annotation {
        self.annotations[address.index()]
    }

    pub(crate) fn push(&mut self, op: Op, dst: Reg, site: SiteId) -> Address {
        let address = self.next_address();
        self.instrs.push(Instr { handler: 0, op, dst });
        self.annotations.push(Annotation { site, demand: site, fallback: Offset::default() });
        self.widest_frame = self.widest_frame.max(dst.index() + 1);
        address
    }

    /// Forgets the code from this address on. The other tables keep entries that nothing uses.
    pub(crate) fn truncate(&mut self, end: Address) {
        self.instrs.truncate(end.index());
        self.annotations.truncate(end.index());
        self.units.retain(|unit| unit.entry < end);
        self.variables.retain(|variable| variable.from < end);
    }

    /// The name of the variable that a register holds at an address.
    pub(crate) fn variable_name(&self, register: Reg, at: Address) -> Option<Name> {
        let entry = self.unit(at).entry;
        let before = &self.variables[..self.variables.partition_point(|it| it.from <= at)];
        let mut in_unit = before.iter().rev().take_while(|it| it.from > entry);
        in_unit.find(|it| it.register == register)?.name
    }

    pub(crate) fn next_address(&self) -> Address {
        Address(self.instrs.len() as u32)
    }

    pub(crate) fn unit_index(&self, address: Address) -> usize {
        self.units.partition_point(|unit| unit.entry <= address) - 1
    }

    /// The unit that holds an address.
    pub(crate) fn unit(&self, address: Address) -> &Unit {
        &self.units[self.unit_index(address)]
    }

    /// The addresses from this one to the end of its unit.
    pub(crate) fn rest_of_unit(
        &self,
        from: Address,
    ) -> impl DoubleEndedIterator<Item = Address> + ExactSizeIterator + use<> {
        let next = self.units.get(self.unit_index(from) + 1);
        (from.0..next.map_or(self.next_address(), |unit| unit.entry).0).map(Address)
    }

    /// The shape of a new thunk with the code at `entry`.
    pub(crate) fn thunk_shape(&self, entry: Address) -> Shape {
        let op = self.instr(entry).op;
        if let Op::Start { repeated: true, .. } = op {
            Shape::Repeating
        } else if let Op::Start { selection: Some(_), .. } = op {
            Shape::Selector
        } else {
            Shape::Pending
        }
    }

    /// The prototype of a value that is a function.
    pub(crate) fn prototype(&self, value: Value) -> Option<Prototype> {
        let entry = Address(value.as_object(Tag::Function)?.header().id());
        let Op::Enter { prototype, .. } = self.instr(entry).op else { return None };
        Some(prototype)
    }

    /// Packs a list of registers. Unused places name the register of their own position, so that
    /// moving them all to the start of a frame does no harm.
    pub(crate) fn operands(&mut self, registers: &[Reg]) -> Operands {
        const LAST: usize = Operands::INLINE - 1;
        let mut inline =
            std::array::from_fn(|i| registers.get(i).copied().unwrap_or(Reg(i as u32)));
        if registers.len() > Operands::INLINE {
            inline[LAST] = Reg(self.spilled.len() as u32);
            self.spilled.extend(registers);
        }
        Operands { count: registers.len() as u32, inline }
    }

    #[inline(always)]
    pub(crate) fn registers<'a>(
        &'a self,
        operands: &'a Operands,
    ) -> impl ExactSizeIterator<Item = Reg> {
        let (count, [.., position]) = (operands.count as usize, operands.inline);
        let all = match operands.inline.get(..count) {
            Some(all) => all,
            None => &self.spilled[position.index()..][..count],
        };
        all.iter().copied()
    }
}
