//! Compiled code, and what can be learned from it.

mod disassemble;
mod divisor;
mod flow;
mod instr;
mod liveness;

use smm_core::{ConstructorId, Family, GlobalId, Kind, Name, SiteId};

pub(crate) use self::divisor::Divisor;
pub(crate) use self::instr::{
    Address, Immediate, Instr, Moment, Offset, Op, Operands, Reg, Signature, Test,
};
pub(crate) use self::liveness::{Live, Mention, Pause};
use crate::heap::{Header, Tag, Value};

/// All code loaded so far. It grows only between runs, so it stays in place during one.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) instrs: Vec<Instr>,
    /// One for each instruction.
    pub(crate) origins: Vec<Origin>,
    /// In the order of their addresses.
    pub(crate) units: Vec<Unit>,
    /// The long operand lists.
    pub(crate) spilled: Vec<Reg>,
    /// By [`ConstructorId::index`].
    pub(crate) layouts: Vec<Layout>,
    /// The most registers that any frame has.
    pub(crate) widest_frame: usize,
}

/// The source of an instruction.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    /// Where its own faults are reported.
    pub(crate) site: SiteId,
    /// Where the force is that it includes. It differs if a projection and a force were fused.
    pub(crate) demand: SiteId,
}

/// The code of one function or suspension.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unit {
    pub(crate) entry: Address,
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
    /// A suspension that is evaluated once. Register 0 holds it.
    Memoised,
    /// A suspension that is evaluated whenever it is forced.
    Repeated,
}

/// What the machine needs of a constructor.
#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) family: Family,
    /// The labels that select its fields, if it is a record.
    pub(crate) labels: Box<[Name]>,
}

impl Code {
    pub(crate) fn instr(&self, address: Address) -> &Instr {
        &self.instrs[address.index()]
    }

    pub(crate) fn origin(&self, address: Address) -> Origin {
        self.origins[address.index()]
    }

    pub(crate) fn push(&mut self, op: Op, dst: Reg, site: SiteId) -> Address {
        let address = self.next_address();
        self.instrs.push(Instr { handler: 0, op, dst });
        self.origins.push(Origin { site, demand: site });
        self.widest_frame = self.widest_frame.max(dst.index() + 1);
        address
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
    pub(crate) fn rest_of_unit(&self, from: Address) -> impl Iterator<Item = Address> + use<> {
        let next = self.units.get(self.unit_index(from) + 1);
        (from.0..next.map_or(self.next_address(), |unit| unit.entry).0).map(Address)
    }

    /// The signature that heads the code at `entry`.
    pub(crate) fn signature(&self, entry: Address) -> Signature {
        match self.instr(entry).op {
            Op::Entry(signature) => signature,
            _ => Signature::default(),
        }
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

    #[inline(always)]
    pub(crate) fn is_kind(&self, value: Value, kind: Kind) -> bool {
        let has_id = |id: u32| value.as_data(ConstructorId::from_index(id as usize)).is_some();
        match kind {
            Kind::Int => value.is_int() || has_id(Header::BIG_INT),
            Kind::Text => has_id(Header::TEXT),
            Kind::Function => value.has(Tag::Function),
            Kind::Data(family) => self.layout(value).is_some_and(|layout| layout.family == family),
            _ => false,
        }
    }

    /// The field with this label, as it stands.
    #[inline(always)]
    pub(crate) fn select(&self, value: Value, label: Name) -> Option<Value> {
        let index = self.layout(value)?.labels.iter().position(|&other| other == label)?;
        Some(value.as_object(Tag::Data)?.field(index))
    }

    #[inline(always)]
    fn layout(&self, value: Value) -> Option<&Layout> {
        self.layouts.get(value.tag_id()?.index())
    }

    /// The signature of a value that is a function.
    pub(crate) fn signature_of(&self, value: Value) -> Option<Signature> {
        Some(self.signature(Address(value.as_object(Tag::Function)?.header().id())))
    }
}
