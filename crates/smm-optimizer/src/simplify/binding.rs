//! Variables, blocks and forces.

use smm_core::{Expr, Form, GlobalId, Inlined, SiteId, Statement, Timing, Var};

use super::facts::{Atom, Question, immutable_field};
use super::{Scope, Simplifier};
use crate::demand::{self, Surroundings};
use crate::functions::{Signature, TopLevel};

/// What a variable of the source stands for.
#[derive(Clone, Copy)]
pub(super) enum Binding<'s> {
    Bound(Atom),
    /// A suspension that is made, or just evaluated, at the variable's first use.
    Waiting(Delayed<'s>),
}

/// A suspension of the source that is evaluated once.
#[derive(Clone, Copy)]
pub(super) struct Delayed<'s> {
    body: &'s Expr,
    site: SiteId,
    scope: Scope<'s>,
}

impl<'s> Delayed<'s> {
    pub(super) fn of(expr: &'s Expr, scope: Scope<'s>) -> Option<Self> {
        let Form::Suspend(Timing::Once, body) = &expr.form else { return None };
        Some(Self { body, site: expr.site, scope })
    }
}

impl<'s> Simplifier<'s> {
    pub(super) fn bind(&mut self, var: Var, scope: Scope<'s>, atom: Atom) {
        self.bindings.insert((scope.instance, var), Binding::Bound(atom));
    }

    /// Gives a variable of the source a new one in the result.
    pub(super) fn rename(&mut self, var: Var, scope: Scope<'s>) -> Var {
        let renamed = self.new_var(Some(var));
        self.bind(var, scope, Atom::Var(renamed));
        renamed
    }

    pub(super) fn binding(&self, var: Var, scope: Scope<'s>) -> Option<Binding<'s>> {
        self.bindings.get(&(scope.instance, var)).copied()
    }

    /// What a variable holds, or better its value if that is known.
    pub(super) fn variable(&mut self, var: Var, scope: Scope<'s>) -> Atom {
        match self.bindings[&(scope.instance, var)] {
            Binding::Bound(atom) => self.facts.ask(Question::Forced(atom)).unwrap_or(atom),
            Binding::Waiting(delayed) => {
                let suspension =
                    self.suspend(Timing::Once, delayed.body, delayed.site, delayed.scope);
                self.bind_to(var, scope, suspension)
            }
        }
    }

    pub(super) fn global(&self, global: GlobalId) -> Atom {
        match self.program.definition(global).map(|definition| &definition.form) {
            Some(Form::Literal(literal)) => Atom::Literal(*literal),
            _ => Atom::Global(global),
        }
    }

    fn bind_to(&mut self, var: Var, scope: Scope<'s>, simplified: Expr) -> Atom {
        let atom = self.name(simplified, Some(var));
        self.bind(var, scope, atom);
        atom
    }

    pub(super) fn block(
        &mut self,
        statements: &'s [Statement],
        result: &'s Expr,
        scope: Scope<'s>,
    ) -> Expr {
        for (index, statement) in statements.iter().enumerate() {
            match statement {
                Statement::Let(var, value) => {
                    let demand = |this: &Self| {
                        demand::first_in_block(
                            *var,
                            &statements[index + 1..],
                            result,
                            &this.seen_from(scope),
                        )
                    };
                    self.define(*var, scope, value, scope, demand);
                }
                Statement::Recursive(group) => self.recursive(group, scope),
                Statement::Do(effect) => {
                    let effect = self.simplify(effect, scope);
                    self.statements.push(Statement::Do(effect));
                }
            }
        }
        self.simplify(result, scope)
    }

    /// Binds `var` to `value`, each in its scope. `demand` says where the variable is forced, if
    /// that is the next thing to happen.
    pub(super) fn define(
        &mut self,
        var: Var,
        scope: Scope<'s>,
        value: &'s Expr,
        value_scope: Scope<'s>,
        demand: impl FnOnce(&Self) -> Option<SiteId>,
    ) {
        let simplified = match Delayed::of(value, value_scope) {
            Some(delayed) if !scope.occurrences.usage(var).pinned => {
                self.bindings.insert((scope.instance, var), Binding::Waiting(delayed));
                return;
            }
            Some(delayed) if let Some(demanded) = demand(self) => self.evaluate(delayed, demanded),
            _ => self.simplify(value, value_scope),
        };
        self.bind_to(var, scope, simplified);
    }

    /// Runs a suspension's body in place.
    fn evaluate(&mut self, delayed: Delayed<'s>, demanded: SiteId) -> Expr {
        let inlined = Inlined { suspended: delayed.site, demanded: self.site(demanded) };
        self.within(Some(inlined), |this| this.simplify(delayed.body, delayed.scope))
    }

    pub(super) fn force(&mut self, operand: &'s Expr, site: SiteId, scope: Scope<'s>) -> Expr {
        if let Some(delayed) = Delayed::of(operand, scope) {
            return self.evaluate(delayed, site);
        }
        if let Form::Var(var) = operand.form
            && let Some(Binding::Waiting(delayed)) = self.binding(var, scope)
        {
            let value = self.evaluate(delayed, site);
            let is_only_use = scope.occurrences.usage(var).count == 1;
            return if is_only_use { value } else { self.bind_to(var, scope, value).into() };
        }
        let operand = self.simplify(operand, scope);
        self.force_simplified(operand, site)
    }

    pub(super) fn force_simplified(&mut self, operand: Expr, site: SiteId) -> Expr {
        let known = match (Atom::of(&operand), immutable_field(&operand)) {
            (Some(atom), _) => self.value_of(atom),
            (_, Some((data, selector))) => self.facts.ask(Question::ForcedField(data, selector)),
            _ if self.facts.gives_value(&operand) => return operand,
            _ => None,
        };
        known.map_or_else(|| Expr::force(operand, self.site(site)), Expr::from)
    }

    /// What forcing an atom gives, if that takes no work.
    fn value_of(&self, atom: Atom) -> Option<Atom> {
        let is_value = match atom {
            Atom::Literal(_) => true,
            Atom::Var(var) => self.facts.holds_value(var),
            Atom::Global(global) => {
                TopLevel { program: self.program, functions: self.functions }.holds_value(global)
            }
        };
        if is_value { Some(atom) } else { self.facts.ask(Question::Forced(atom)) }
    }

    pub(super) fn signature(&self, atom: Atom) -> Option<Signature> {
        match atom {
            Atom::Literal(_) => None,
            Atom::Var(var) => self.facts.signature(var).cloned(),
            Atom::Global(global) => self.functions.signature(global).cloned(),
        }
    }

    pub(super) fn seen_from(&self, scope: Scope<'s>) -> Viewpoint<'_, 's> {
        Viewpoint { simplifier: self, scope }
    }
}

/// What the simplifier knows, for the demand analysis of source in one scope.
pub(super) struct Viewpoint<'a, 's> {
    simplifier: &'a Simplifier<'s>,
    scope: Scope<'s>,
}

impl Viewpoint<'_, '_> {
    fn value(&self, name: &Expr) -> Option<Atom> {
        let atom = match name.form {
            Form::Var(var) => match self.simplifier.binding(var, self.scope)? {
                Binding::Bound(atom) => atom,
                Binding::Waiting(_) => return None,
            },
            _ => Atom::of(name)?,
        };
        self.simplifier.value_of(atom)
    }
}

impl Surroundings for Viewpoint<'_, '_> {
    fn is_value(&self, name: &Expr) -> bool {
        self.value(name).is_some()
    }

    fn signature(&self, name: &Expr) -> Option<Signature> {
        self.simplifier.signature(self.value(name)?)
    }
}
