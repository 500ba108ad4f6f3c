//! Calls.

use smm_core::{Entry, Expr, Form, GlobalId, SiteId};

use super::Link;
use super::emit::Emitter;
use crate::bytecode::{Callee, Op, Reg};

impl<'p> Emitter<'p, '_> {
    pub(super) fn call(
        &mut self,
        callee: &'p Expr,
        arguments: &'p [Expr],
        entry: Entry,
        site: SiteId,
    ) -> Reg {
        let dst = self.top;
        if let Some(callee) = known_function(callee, entry) {
            let arguments = self.operands(arguments);
            let call = self.emit_into(dst, Op::Call { to: Callee::default(), arguments }, site);
            self.links.push(Link { call, callee });
        } else {
            let (callee, arguments) = (self.value(callee), self.operands(arguments));
            self.emit_into(dst, Op::Apply { callee, arguments }, site);
        }
        dst
    }

    pub(super) fn tail_call(
        &mut self,
        callee: &'p Expr,
        arguments: &'p [Expr],
        entry: Entry,
        site: SiteId,
    ) {
        let takes_blame = !self.blames_caller(self.global);
        let src = match known_function(callee, entry) {
            Some(global) if takes_blame && self.blames_caller(global) => {
                self.call(callee, arguments, entry, site)
            }
            Some(callee) => {
                let arguments = self.operands(arguments);
                let call = self.emit(Op::TailCall { to: Callee::default(), arguments }, site);
                return self.links.push(Link { call, callee });
            }
            None if let Some((body, arity)) = self.frame.loop_target
                && (entry, arity) == (Entry::Direct, arguments.len())
                && matches!(callee.form, Form::Var(f) if Some(f) == self.frame.itself) =>
            {
                let arguments = self.operands(arguments);
                let to = Callee(self.code.next_address().offset_to(body));
                self.emit(Op::Loop { to, arguments }, site);
                return;
            }
            None => {
                let (callee, arguments) = (self.value(callee), self.operands(arguments));
                self.push(Op::TailApply { takes_blame, callee, arguments }, site)
            }
        };
        self.emit(Op::Return { src }, SiteId::NONE);
    }

    pub(super) fn blames_caller(&self, global: GlobalId) -> bool {
        self.compiler.program.blames_caller(global)
    }
}

/// The callee, if the call can jump straight to its code.
fn known_function(callee: &Expr, entry: Entry) -> Option<GlobalId> {
    match (&callee.form, entry) {
        (Form::Global(global), Entry::Direct) => Some(*global),
        _ => None,
    }
}
