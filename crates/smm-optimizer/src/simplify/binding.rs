//! Variables, blocks and forces.

use smm_core::{Expr, Form, GlobalId, Inlined, Lambda, SiteId, Statement, Timing, Var};

use super::facts::{Atom, Question};
use super::{Scope, Simplifier};
use crate::demand::{self, Strictness, Surroundings};
use crate::functions::TopLevel;
use crate::{selector, tree};

/// What a variable of the source stands for.
#[derive(Clone, Copy)]
pub(super) enum Binding<'s> {
    Bound(Atom),
    /// A suspension that waits for the variable's first use. It is made there, or evaluated in
    /// place if that use is a force.
    Waiting(Delayed<'s>),
    /// A function whose one use is a call. Its body takes the place of that call (beta reduction).
    Function(Closure<'s>),
}

/// A lambda of the source.
#[derive(Clone, Copy)]
pub(super) struct Closure<'s> {
    pub(super) lambda: &'s Lambda,
    pub(super) site: SiteId,
    pub(super) scope: Scope<'s>,
}

impl<'s> Closure<'s> {
    pub(super) fn of(expr: &'s Expr, scope: Scope<'s>) -> Option<Self> {
        Some(Self { lambda: tree::as_plain_lambda(expr)?, site: expr.site, scope })
    }
}

/// A suspension of the source that is evaluated once.
#[derive(Clone, Copy)]
pub(super) struct Delayed<'s> {
    pub(super) body: &'s Expr,
    site: SiteId,
    pub(super) scope: Scope<'s>,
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

    /// What a variable holds, or its value if it has been forced already.
    pub(super) fn variable(&mut self, var: Var, scope: Scope<'s>) -> Atom {
        match self.bindings[&(scope.instance, var)] {
            Binding::Bound(atom) => self.facts.ask(Question::Forced(atom)).unwrap_or(atom),
            Binding::Waiting(delayed) => {
                let suspension = self.delay(delayed);
                self.bind_to(var, scope, suspension)
            }
            Binding::Function(closure) => {
                let function = self.lambda(closure.lambda, closure.site, closure.scope);
                self.name(function, Some(var))
            }
        }
    }

    pub(super) fn delay(&mut self, delayed: Delayed<'s>) -> Expr {
        self.suspend(Timing::Once, delayed.body, delayed.site, delayed.scope)
    }

    /// The suspension that an expression is, or that it is the only use of, if that is not made yet.
    pub(super) fn delayed(&self, expr: &'s Expr, scope: Scope<'s>) -> Option<Delayed<'s>> {
        let Some(var) = tree::as_var(expr) else { return Delayed::of(expr, scope) };
        let Binding::Waiting(delayed) = self.binding(var, scope)? else { return None };
        (scope.occurrences.usage(var).count == 1).then_some(delayed)
    }

    pub(super) fn global(&self, global: GlobalId) -> Atom {
        let literal = self.program.definition(global).and_then(|definition| Atom::of(definition));
        literal.unwrap_or(Atom::Global(global))
    }

    pub(super) fn bind_to(&mut self, var: Var, scope: Scope<'s>, simplified: Expr) -> Atom {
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
                    let usage = scope.occurrences.usage(*var);
                    if let Some(delayed) = Delayed::of(value, scope) {
                        self.define(*var, scope, delayed, demand);
                    } else if let Some(closure) = Closure::of(value, scope)
                        && usage.count == 1
                        && !usage.escapes()
                    {
                        self.bindings.insert((scope.instance, *var), Binding::Function(closure));
                    } else {
                        let simplified = self.simplify(value, scope);
                        // A function that a call has returned may be called just once.
                        self.has_changed |= tree::as_lambda(&simplified).is_some()
                            && tree::as_lambda(value).is_none();
                        self.bind_to(*var, scope, simplified);
                    }
                }
                Statement::Recursive(group) => self.recursive(group, scope),
                Statement::Do(effect) => {
                    let effect = self.simplify(effect, scope);
                    // Pruning would drop it too, but would then ask for another round.
                    if !effect.is_trivial() {
                        self.statements.push(Statement::Do(effect));
                    }
                }
            }
        }
        self.simplify(result, scope)
    }

    /// Binds a variable to a suspension. `demand` says where the variable is forced, if that is the next
    /// thing to happen.
    pub(super) fn define(
        &mut self,
        var: Var,
        scope: Scope<'s>,
        delayed: Delayed<'s>,
        demand: impl FnOnce(&Self) -> Option<SiteId>,
    ) {
        let usage = scope.occurrences.usage(var);
        let must_stay =
            usage.pinned || usage.count > 0 && selector::only_selects(delayed.body, self.functions);
        if !must_stay {
            self.bindings.insert((scope.instance, var), Binding::Waiting(delayed));
            return;
        }
        let simplified = match demand(self) {
            Some(demanded) => self.evaluate(delayed, demanded),
            None => self.delay(delayed),
        };
        self.bind_to(var, scope, simplified);
    }

    /// Runs a suspension's body in place.
    pub(super) fn evaluate(&mut self, delayed: Delayed<'s>, demanded: SiteId) -> Expr {
        self.has_changed = true;
        let inlined = Inlined { suspended: delayed.site, demanded: self.site(demanded) };
        // A suspension without a source has nothing to show in a report.
        let inlined = if delayed.site == SiteId::NONE { self.inlined } else { Some(inlined) };
        self.within(inlined, |this| this.simplify(delayed.body, delayed.scope))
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
        let known = match Atom::of(&operand) {
            Some(atom) => self.value_of(atom),
            None if self.facts.gives_value(&operand) => return operand,
            None => {
                let named = self.name(operand, None);
                return Expr::force(named.into(), self.site(site));
            }
        };
        known.map_or_else(|| Expr::force(operand, self.site(site)), Expr::from)
    }

    /// The atom's value, if it is known to be evaluated already.
    pub(super) fn value_of(&self, atom: Atom) -> Option<Atom> {
        let is_value = match atom {
            Atom::Literal(_) => true,
            Atom::Var(var) => self.facts.holds_value(var),
            Atom::Global(global) => {
                TopLevel { program: self.program, functions: self.functions }.holds_value(global)
            }
        };
        if is_value { Some(atom) } else { self.facts.ask(Question::Forced(atom)) }
    }

    pub(super) fn strictness(&self, atom: Atom) -> Option<Strictness> {
        match atom {
            Atom::Literal(_) => None,
            Atom::Var(var) => self.facts.strictness(var).cloned(),
            Atom::Global(global) => self.functions.strictness(global).cloned(),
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
        let atom = match tree::as_var(name).map(|var| self.simplifier.binding(var, self.scope)) {
            Some(Some(Binding::Bound(atom))) => atom,
            Some(_) => return None,
            None => Atom::of(name)?,
        };
        self.simplifier.value_of(atom)
    }
}

impl Surroundings for Viewpoint<'_, '_> {
    fn is_value(&self, name: &Expr) -> bool {
        self.value(name).is_some()
    }

    fn strictness(&self, name: &Expr) -> Option<Strictness> {
        self.simplifier.strictness(self.value(name)?)
    }
}
