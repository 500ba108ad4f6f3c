//! What the code of a selector thunk does, in a form that the collector can follow.

use smm_core::{GlobalId, Selector};

use super::Code;
use super::instr::Op;
use super::operand::Address;
use crate::heap::{Object, Selectors, Value};

/// Forces the subject, and then each field on the path in turn.
#[derive(Clone, Debug)]
pub(crate) struct Selection {
    pub(crate) subject: Subject,
    pub(crate) path: Vec<Selector>,
    /// The entry of the code that only forces the selected part.
    pub(crate) residue: Address,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Subject {
    Capture(usize),
    Global(GlobalId),
}

/// The selector thunks of a machine, for its collector.
pub(crate) struct Selections<'m> {
    pub(crate) code: &'m Code,
    pub(crate) globals: &'m [Value],
}

impl Selections<'_> {
    fn at(&self, entry: u32) -> Option<&Selection> {
        let Op::Start { selection, .. } = self.code.instr(Address(entry)).op else { return None };
        Some(&self.code.selections[selection?.0 as usize])
    }
}

impl Selectors for Selections<'_> {
    fn subject(&self, thunk: Object) -> Value {
        match self.at(thunk.header().id()).map(|selection| selection.subject) {
            Some(Subject::Global(global)) => self.globals[global.index()],
            Some(Subject::Capture(index)) => thunk.field(index),
            None => unreachable!("only the code of a selection makes selector thunks"),
        }
    }

    fn path(&self, code: u32) -> &[Selector] {
        self.at(code).map_or(&[], |selection| &selection.path)
    }

    fn select(&self, value: Value, selector: Selector) -> Option<Value> {
        self.code.layouts.select(value, selector)
    }

    fn residue(&self, code: u32) -> Option<u32> {
        self.at(code).map(|selection| selection.residue.0)
    }
}
