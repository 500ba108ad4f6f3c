//! Core to bytecode.

mod branch;
mod call;
mod captures;
mod closure;
mod emit;
mod expr;
mod primitive;
mod routines;
mod speculate;

use rustc_hash::FxHashMap;
use smm_core::{Form, GlobalId, Program};

use self::emit::Emitter;
pub(crate) use self::routines::Routines;
use crate::bytecode::{Address, Code, Op};

/// The entry of each compiled global that has code.
pub(crate) type Entries = FxHashMap<GlobalId, Address>;

/// What stays the same for all units of one batch.
#[derive(Clone, Copy)]
pub(crate) struct Compiler<'p> {
    pub(crate) program: &'p Program,
    /// The entry of the comparison that [`Prim::Equal`](smm_core::Prim::Equal) falls back on.
    pub(crate) equality: Address,
    /// Whether to emit [`Op::Observe`].
    pub(crate) observed: bool,
}

/// A call of a global function whose address may not be known yet.
struct Link {
    call: Address,
    callee: GlobalId,
}

impl Compiler<'_> {
    /// Compiles the globals, which may call one another and those already in `entries`.
    pub(crate) fn compile(self, globals: &[GlobalId], code: &mut Code, entries: &mut Entries) {
        let mut links = Vec::new();
        for &global in globals {
            let Some(definition) = self.program.definition(global) else { continue };
            if matches!(definition.form, Form::Lambda(_) | Form::Suspend(..)) {
                entries.insert(global, code.next_address());
                Emitter::new(self, code, &mut links, global, definition).definition();
            }
        }
        for Link { call, callee } in links {
            let entry = entries[&callee];
            let body = entry.plus(code.signature(entry).body);
            if let Op::Call { to, .. } | Op::TailCall { to, .. } = &mut code.instrs[call.index()].op
            {
                *to = call.offset_to(body);
            }
        }
    }
}
