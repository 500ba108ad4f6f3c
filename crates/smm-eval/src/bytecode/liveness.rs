//! What a frame still needs, worked out from its code when the collector first asks.
//!
//! Temporaries come and go like a stack, so all that a path through the code must track is its
//! *floor*: the lowest destination so far. A register read below the floor still holds what it
//! held at the start. Jumps only go forward, so one pass suffices.

use smm_core::GlobalId;

use super::{Address, Code, Op, Reg, UnitKind};

/// Where a frame stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pause {
    /// About to run this instruction.
    Before(Address),
    /// Waiting for the call or force at this address.
    During(Address),
}

/// Something outside the frame that code refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mention {
    Global(GlobalId),
    /// The unit that holds this address.
    Code(Address),
}

/// What the rest of a frame's code uses.
#[derive(Debug, Default)]
pub(crate) struct Live {
    /// Whether register 0 holds a suspension that the frame is to update.
    pub(crate) updates: bool,
    pub(crate) registers: Vec<Reg>,
    pub(crate) mentions: Vec<Mention>,
}

impl Code {
    pub(crate) fn live(&self, pause: Pause) -> Live {
        let (start, floor) = match pause {
            Pause::Before(address) => (address, Reg(u32::MAX)),
            Pause::During(address) => (address.next(), self.instr(address).dst),
        };
        let unit = self.unit(start);
        let mut live = Live { updates: unit.kind == UnitKind::Memoised, ..Live::default() };
        if live.updates {
            live.registers.push(Reg(0));
        }
        // By distance from the start; `None` where no path leads.
        let mut floors = vec![Some(floor)];
        for (distance, address) in self.rest_of_unit(start).enumerate() {
            let Some(&floor) = floors.get(distance) else { break };
            let Some(floor) = floor else { continue };
            let instr = self.instr(address);
            instr.op.for_each_read(self, |register| {
                live.registers.extend((register < floor).then_some(register));
            });
            if let Op::Loop { .. } = instr.op {
                live.registers.extend((0..unit.captures).map(|i| Reg(unit.parameters + i)));
            }
            live.mentions.extend(self.mention(address));
            let successors = instr.op.successors();
            for step in successors.nearby.chain(successors.jump.map(|to| to.0.cast_unsigned())) {
                let target = distance + step as usize;
                floors.resize(floors.len().max(target + 1), None);
                floors[target] = floors[target].max(Some(floor.min(instr.dst)));
            }
        }
        live.registers.sort_unstable();
        live.registers.dedup();
        live.mentions.sort_unstable();
        live.mentions.dedup();
        live
    }

    pub(crate) fn mention(&self, address: Address) -> Option<Mention> {
        match self.instr(address).op {
            Op::Global { id } => Some(Mention::Global(id)),
            Op::Close { code, .. } | Op::Suspend { code, .. } => Some(Mention::Code(code)),
            Op::Call { to, .. } | Op::TailCall { to, .. } | Op::Loop { to, .. } => {
                Some(Mention::Code(address.plus(to)))
            }
            _ => None,
        }
    }
}
