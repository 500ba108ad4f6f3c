//! Functions and suspensions, and doing without a thunk where nobody can tell.

use smm_core::{Demand, Expr, Form, Lambda, SiteId, Statement, Timing, Var};

use super::facts::Atom;
use super::{Scope, Simplifier, Stage};
use crate::demand;
use crate::tree::{self, only_allocates};

/// The most allocations that are made at once in place of one thunk.
const MAX_EAGER_ALLOCATIONS: usize = 6;

impl<'s> Simplifier<'s> {
    fn body(&mut self, body: &'s Expr, scope: Scope<'s>) -> Expr {
        self.within(None, |this| this.region(|this| this.simplify(body, scope)))
    }

    pub(super) fn lambda(&mut self, lambda: &'s Lambda, site: SiteId, scope: Scope<'s>) -> Expr {
        let demands = demand::of_function(lambda, &self.seen_from(scope)).demands;
        self.local_function(lambda, &demands, site, scope)
    }

    fn local_function(
        &mut self,
        source: &'s Lambda,
        demands: &[Demand],
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        let outer = std::mem::replace(&mut self.may_repeat, true);
        let function = self.function(source, demands, site, scope);
        self.may_repeat = outer;
        function
    }

    pub(super) fn function(
        &mut self,
        source: &'s Lambda,
        demands: &[Demand],
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        // Until the last pass, the forces stay in the body.
        let demands = if self.job.stage == Stage::Final { demands } else { &source.demands };
        let description = source.description.as_ref().map(|it| self.atom(it, scope).into());
        let parameters: Vec<_> =
            source.parameters.iter().map(|&it| self.rename(it, scope)).collect();
        demands.iter().for_each(|demand| self.facts.learn_value(parameters[demand.parameter]));
        let mut lambda = Lambda::new(parameters, self.body(&source.body, scope));
        lambda.variadic = source.variadic;
        lambda.demands = demands.to_vec();
        lambda.description = description;
        Expr::lambda(lambda, site)
    }

    pub(super) fn suspension(
        &mut self,
        timing: Timing,
        body: &'s Expr,
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        Expr::new(Form::Suspend(timing, Box::new(self.body(body, scope))), site)
    }

    pub(super) fn recursive(&mut self, group: &'s [(Var, Expr)], scope: Scope<'s>) {
        let vars: Vec<_> = group.iter().map(|(var, _)| self.rename(*var, scope)).collect();
        for (&var, (_, value)) in vars.iter().zip(group) {
            if let Some(lambda) = tree::as_lambda(value) {
                self.facts.learn_value(var);
                let strictness = demand::of_function(lambda, &self.seen_from(scope));
                self.facts.learn_function(var, (!lambda.variadic).then_some(strictness));
            } else if let Form::Suspend(Timing::EachTime, _) = value.form {
                self.facts.learn_by_name(var);
            }
        }
        let mut simplify = |var, value: &'s Expr| {
            if let Some(lambda) = tree::as_lambda(value) {
                let demands = self.facts.strictness(var).map(|it| it.demands.clone());
                self.local_function(
                    lambda,
                    demands.as_deref().unwrap_or(&lambda.demands),
                    value.site,
                    scope,
                )
            } else if let Form::Suspend(timing, body) = &value.form {
                self.suspension(*timing, body, value.site, scope)
            } else {
                self.simplify(value, scope)
            }
        };
        let group =
            vars.into_iter().zip(group).map(|(var, (_, it))| (var, simplify(var, it))).collect();
        self.statements.push(Statement::Recursive(group));
    }

    /// Makes a suspension. If the body only names another or only allocates, its result stands in for it.
    pub(super) fn suspend(
        &mut self,
        timing: Timing,
        body: &'s Expr,
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        let body = self.body(body, scope);
        let suspension = |timing, body| Expr::new(Form::Suspend(timing, Box::new(body)), site);
        if timing != Timing::Once || !self.job.options.speculate {
            return suspension(timing, body);
        }
        let is_by_name =
            |expr: &Expr| Atom::of(expr).is_some_and(|it| self.facts.is_by_name(it, self.program));
        if let Some(other) = tree::as_force(&body).filter(|it| it.is_trivial() && !is_by_name(it))
            && !self.may_close_cycle
        {
            return other.clone();
        }
        let (steps, result) = if let Form::Block(steps, result) = &body.form {
            (&steps[..], &**result)
        } else {
            (&[][..], &body)
        };
        let allocates = |step: &Statement| matches!(step, Statement::Let(var, value) if only_allocates(value) || self.safe_fields.contains(var));
        if steps.len() <= MAX_EAGER_ALLOCATIONS
            && only_allocates(result)
            && steps.iter().all(allocates)
        {
            self.has_changed = true;
            return self.splice(body);
        }
        let is_cheap = self.job.stage == Stage::Final
            && body.can_be_speculated()
            && tree::count(&body, is_by_name) == 0;
        suspension(if is_cheap { Timing::Speculative } else { timing }, body)
    }

    /// Runs a simplified expression's statements here, and gives its result.
    pub(super) fn splice(&mut self, mut simplified: Expr) -> Expr {
        let Form::Block(statements, result) = &mut simplified.form else { return simplified };
        for statement in statements.drain(..) {
            if let Statement::Let(var, value) = &statement {
                self.facts.learn_binding(*var, value, self.program);
            }
            self.statements.push(statement);
        }
        tree::take(result)
    }
}
