//! Makes faults in library code point at the user's call.
//!
//! When lazy library code fails, the call that started it has usually returned, so the stack cannot
//! say whose call it was. Instead each call gets its own copy of the library functions that it
//! leads to, whose sites name it. That costs nothing at run time.

use rustc_hash::FxHashMap;

use crate::{Expr, Form, GlobalId, Program, Site, SiteId};

impl Program {
    /// Redirects each call of a library function in `global` to a copy whose sites have that call
    /// as their [`Site::caller`]. Each function copied uses up one of `budget`; when none is left,
    /// calls keep the shared function. Call this once for each global, before it is optimised.
    pub fn attribute_library_calls(&mut self, global: GlobalId, budget: &mut usize) {
        let Some(definition) = self.definition(global) else { return };
        let mut calls_library = false;
        definition.walk(&mut |expr| calls_library |= self.library_callee(expr).is_some());
        if !calls_library || self.global(global).library || *budget == 0 {
            return;
        }
        let mut definition = Expr::clone(definition);
        definition.walk_mut(&mut |expr| {
            if *budget > 0 && expr.site != SiteId::NONE {
                let mut copies = FxHashMap::default();
                self.redirect(expr, expr.site, &mut copies);
                *budget = budget.saturating_sub(copies.len());
            }
        });
        self.define(global, definition);
    }

    /// Whether a global is library code that is no caller's own copy. A fault in it can only be
    /// traced to the user's code through the stack.
    pub fn is_shared_library_code(&self, global: GlobalId) -> bool {
        let site = self.definition(global).map(|definition| self.site(definition.site));
        self.global(global).library && site.is_some_and(|site| site.caller.is_none())
    }

    /// Whether a global's sites name no place in the user's code, so that its faults are reported at
    /// the call that is waiting for it. That call must stay on the stack, or be marked as inlined.
    pub fn blames_caller(&self, global: GlobalId) -> bool {
        self.global(global).tuned || self.is_shared_library_code(global)
    }

    fn library_callee(&self, expr: &Expr) -> Option<GlobalId> {
        let Form::Call { callee, .. } = &expr.form else { return None };
        let callee = if let Form::Force(forced) = &callee.form { forced } else { callee };
        let Form::Global(global) = callee.form else { return None };
        let is_function = matches!(self.definition(global)?.form, Form::Lambda(_));
        (is_function && self.global(global).library).then_some(global)
    }

    fn redirect(
        &mut self,
        call: &mut Expr,
        caller: SiteId,
        copies: &mut FxHashMap<GlobalId, GlobalId>,
    ) {
        if let Some(original) = self.library_callee(call)
            && let Form::Call { callee, .. } = &mut call.form
        {
            **callee = Expr::global(self.copy_for(original, caller, copies));
        }
    }

    fn copy_for(
        &mut self,
        original: GlobalId,
        caller: SiteId,
        copies: &mut FxHashMap<GlobalId, GlobalId>,
    ) -> GlobalId {
        if let Some(&copy) = copies.get(&original) {
            return copy;
        }
        let Some(definition) = self.definition(original) else { return original };
        let mut definition = Expr::clone(definition);
        let copy = self.declare(self.global(original));
        copies.insert(original, copy);
        definition.walk_mut(&mut |expr| {
            self.redirect(expr, caller, copies);
            if expr.site != SiteId::NONE {
                expr.site = self.add_site(Site { caller: Some(caller), ..self.site(expr.site) });
            }
        });
        self.define(copy, definition);
        copy
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Global, Lambda};

    #[test]
    fn each_call_gets_a_copy_that_names_it_while_the_budget_lasts() {
        let mut program = Program::new();
        let [inside, first, second] = [(); 3].map(|()| program.add_site(Site::default()));
        let library = program.declare(Global { library: true, ..Global::default() });
        let call = |site| Expr::call(Expr::global(library), Vec::new(), site);
        program.define(library, Expr::lambda(Lambda::new(Vec::new(), call(inside)), inside));
        let main = program.declare(Global::default());
        program.define(main, Expr::raise(vec![call(first), call(second)], SiteId::NONE));

        program.attribute_library_calls(main, &mut 1);

        let caller = |&global| program.site(program.definition(global).unwrap().site).caller;
        let callers: Vec<_> = program.reachable(&[main], |_| false).iter().map(caller).collect();
        assert_eq!(callers, [None, Some(first), None]);
    }
}
