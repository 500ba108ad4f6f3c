//! Core to bytecode.

mod branch;
mod call;
mod captures;
mod closure;
mod emit;
mod expr;
mod primitive;
mod routines;
mod selector;
mod speculate;

use rustc_hash::FxHashMap;
use smm_core::{Form, GlobalId, Malformed, Program};

use self::captures::Captures;
use self::emit::Emitter;
pub(crate) use self::routines::Routines;
use crate::Cause;
use crate::bytecode::{Address, Callee, Code, Op, UnitKind};
use crate::limits::Budget;

/// The entry of each compiled global that has code.
pub(crate) type Entries = FxHashMap<GlobalId, Address>;

/// What stays the same for all units of one batch.
#[derive(Clone, Copy)]
pub(crate) struct Compiler<'p> {
    pub(crate) program: &'p Program,
    /// The body of the comparison that [`Prim::Equal`](smm_core::Prim::Equal) falls back on.
    pub(crate) equality: Address,
    /// Whether to emit [`Op::Observe`].
    pub(crate) observed: bool,
}

/// A call of a global function whose address may not be known yet.
struct Link {
    call: Address,
    callee: GlobalId,
}

/// `Form` may grow, but this crate is always built with the core of its own version. The lint
/// against wildcard arms flags every match that leaves one of its forms to this.
fn unknown_form(form: &Form) -> ! {
    unreachable!("the core of this version has no {form:?}")
}

impl Compiler<'_> {
    /// Compiles verified globals, which may call one another and those in `older`. If it fails, the
    /// code is left half made.
    pub(crate) fn compile(
        self,
        globals: &[GlobalId],
        older: &Entries,
        code: &mut Code,
        budget: &mut Budget<'_>,
    ) -> Result<Entries, Cause> {
        let (mut entries, mut links) = (Entries::default(), Vec::new());
        for &global in globals {
            let Some(definition) = self.program.definition(global) else { continue };
            if matches!(definition.form, Form::Lambda(_) | Form::Suspend(..)) {
                let captures = Captures::of(definition, budget)?;
                entries.insert(global, code.next_address());
                Emitter::new(self, code, &mut links, global, captures)
                    .definition(definition, budget)?;
            }
        }
        for Link { call, callee } in links {
            // The verifier saw the callee's definition of today. What is loaded may be an older one.
            let wrong = Cause::Malformed(Malformed::WrongDirectCall(callee));
            let Some(&entry) = entries.get(&callee).or(older.get(&callee)) else {
                return Err(wrong);
            };
            let unit = *code.unit(entry);
            if let Op::Call { to, arguments } | Op::TailCall { to, arguments } =
                &mut code.instrs[call.index()].op
            {
                if unit.kind != UnitKind::Function || unit.parameters != arguments.count {
                    return Err(wrong);
                }
                *to = Callee(call.offset_to(unit.body));
            }
        }
        Ok(entries)
    }
}
