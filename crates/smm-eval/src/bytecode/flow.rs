//! What each instruction reads and mentions, and where control goes after it.

use smm_core::GlobalId;

use super::Code;
use super::instr::{Flow, Op};
use super::operand::{Address, Offset, Reference, Reg};

/// Something outside the frame that code refers to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mention {
    Global(GlobalId),
    /// The code from this address on.
    Code(Address),
}

impl Op {
    pub(crate) fn is_force(&self) -> bool {
        matches!(self, Op::Force { .. } | Op::ForceField { .. } | Op::Demand { .. })
    }

    /// Whether it may push a frame.
    #[cfg(native_tier)]
    pub(crate) fn may_call(&self) -> bool {
        self.is_force() || matches!(self, Op::Call { .. } | Op::Apply { .. } | Op::TailApply { .. })
    }
}

/// What a frame will do with the result of the call or force that it waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Continuation {
    Return,
    Update,
    Other,
}

impl Code {
    #[inline]
    pub(crate) fn continuation(&self, call: Address) -> Continuation {
        let (result, next) = (self.instr(call).dst, &self.instr(call.next()).op);
        if matches!(*next, Op::Update { src, .. } if src == result) {
            Continuation::Update
        } else if matches!(*next, Op::Return { src } if src == result) {
            Continuation::Return
        } else {
            Continuation::Other
        }
    }

    /// Visits the instructions that can follow one within its frame. All lie after it.
    pub(crate) fn for_each_successor(&self, address: Address, mut visit: impl FnMut(Address)) {
        let op = &self.instr(address).op;
        let mut skip = |count: u32| visit(Address(address.0 + count));
        match op.flow() {
            Flow::Next => skip(1),
            Flow::NextOr(count) => [1, count].into_iter().for_each(skip),
            Flow::Table(count) => (1..=count).for_each(skip),
            Flow::Ends => {}
        }
        op.for_each_reference(|reference| {
            if let Reference::Jumps(to) = reference {
                visit(address.plus(to));
            }
        });
        self.fallback(address).into_iter().for_each(visit);
    }

    /// Where speculative code goes when this instruction cannot give its result at once.
    #[inline]
    pub(crate) fn fallback(&self, address: Address) -> Option<Address> {
        let to = self.annotations[address.index()].fallback;
        (to != Offset::default()).then(|| address.plus(to))
    }

    pub(crate) fn for_each_read(&self, address: Address, mut read: impl FnMut(Reg)) {
        let op = &self.instr(address).op;
        op.for_each_reference(|reference| match reference {
            Reference::Reads(register) => read(register),
            Reference::ReadsAll(operands) => self.registers(operands).for_each(&mut read),
            Reference::Jumps(_)
            | Reference::Calls(_)
            | Reference::Makes(_)
            | Reference::Global(_) => {}
        });
        if let Op::Loop { .. } = op {
            let unit = self.unit(address);
            (0..unit.captures).for_each(|index| read(Reg(unit.parameters + index)));
        }
    }

    pub(crate) fn mention(&self, address: Address) -> Option<Mention> {
        let mut mention = None;
        self.instr(address).op.for_each_reference(|reference| match reference {
            Reference::Global(global) => mention = Some(Mention::Global(global)),
            Reference::Makes(entry) => mention = Some(Mention::Code(entry)),
            Reference::Calls(callee) => mention = Some(Mention::Code(address.plus(callee.0))),
            Reference::Reads(_) | Reference::ReadsAll(_) | Reference::Jumps(_) => {}
        });
        mention
    }
}

/// Finds all code and all globals that some instructions can lead to, each once.
pub(crate) struct Reach<'c> {
    code: &'c Code,
    seen: Vec<bool>,
    unexplored: Vec<Address>,
}

impl<'c> Reach<'c> {
    pub(crate) fn new(code: &'c Code) -> Self {
        Self { code, seen: vec![false; code.instrs.len()], unexplored: Vec::new() }
    }

    #[inline]
    pub(crate) fn add(&mut self, address: Address) {
        if !std::mem::replace(&mut self.seen[address.index()], true) {
            self.unexplored.push(address);
        }
    }

    pub(crate) fn includes(&self, address: Address) -> bool {
        self.seen[address.index()]
    }

    /// Explores on, up to the next mention of a global.
    pub(crate) fn next_global(&mut self) -> Option<GlobalId> {
        while let Some(address) = self.unexplored.pop() {
            self.code.for_each_successor(address, |successor| self.add(successor));
            match self.code.mention(address) {
                Some(Mention::Global(global)) => return Some(global),
                Some(Mention::Code(target)) => self.add(target),
                None => {}
            }
        }
        None
    }
}
