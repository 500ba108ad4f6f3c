//! Functions and suspensions, and doing without a suspension where that cannot be told.

use smm_core::{Demand, Expr, Form, Lambda, Prim, SiteId, Statement, Timing, Var};

use super::facts::{Atom, immutable_field, is_integer_arithmetic};
use super::{Scope, Simplifier};
use crate::demand;
use crate::functions::Signature;
use crate::prune::only_allocates;

/// The most statements that are run at once in the hope of saving a suspension.
const MAX_SPECULATED_STEPS: usize = 6;

impl<'s> Simplifier<'s> {
    fn body(&mut self, body: &'s Expr, scope: Scope<'s>) -> Expr {
        self.within(None, |this| this.region(|this| this.simplify(body, scope)))
    }

    pub(super) fn lambda(&mut self, lambda: &'s Lambda, site: SiteId, scope: Scope<'s>) -> Expr {
        let demands = demand::of_function(lambda, &self.seen_from(scope));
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
            match &value.form {
                Form::Lambda(lambda) => {
                    self.facts.learn_value(var);
                    let demands = demand::of_function(lambda, &self.seen_from(scope));
                    self.facts.learn_function(var, Signature::new(lambda, &demands));
                }
                Form::Suspend(Timing::EachTime, _) => self.facts.learn_by_name(var),
                _ => {}
            }
        }
        let mut simplify = |var, value: &'s Expr| match &value.form {
            Form::Lambda(lambda) => {
                let demands = self.facts.signature(var).map(|it| it.demands.clone());
                self.local_function(lambda, &demands.unwrap_or_default(), value.site, scope)
            }
            Form::Suspend(timing, body) => self.suspension(*timing, body, value.site, scope),
            _ => self.simplify(value, scope),
        };
        let group =
            vars.into_iter().zip(group).map(|(var, (_, it))| (var, simplify(var, it))).collect();
        self.statements.push(Statement::Recursive(group));
    }

    /// A suspension, or something that does as well.
    pub(super) fn suspend(
        &mut self,
        mut timing: Timing,
        body: &'s Expr,
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        let body = self.body(body, scope);
        let (steps, result) = match &body.form {
            Form::Block(steps, result) => (steps.as_slice(), &**result),
            _ => (&[][..], &body),
        };
        if timing == Timing::Once && self.options.speculate && steps.len() <= MAX_SPECULATED_STEPS {
            if let Form::Force(operand) = &body.form
                && let Some(other) = Atom::of(operand)
                && !self.facts.is_by_name(other, self.program)
            {
                return other.into();
            }
            if let Some(lets) = lets(steps) {
                if only_allocates(result) && lets.iter().all(|(_, value)| only_allocates(value)) {
                    return self.splice(body);
                }
                if is_cheap(&lets, result) {
                    timing = Timing::Speculative;
                }
            }
        }
        Expr::new(Form::Suspend(timing, Box::new(body)), site)
    }

    /// Runs a simplified expression's statements here, and gives its result.
    pub(super) fn splice(&mut self, simplified: Expr) -> Expr {
        let site = simplified.site;
        match simplified.into_form() {
            Form::Block(statements, result) => {
                self.statements.extend(statements);
                *result
            }
            form => Expr::new(form, site),
        }
    }
}

/// The statements, if all are lets.
fn lets(statements: &[Statement]) -> Option<Vec<(Var, &Expr)>> {
    let as_let =
        |it| if let &Statement::Let(var, ref value) = it { Some((var, value)) } else { None };
    statements.iter().map(as_let).collect()
}

/// Whether the steps have the shape that [`Timing::Speculative`] asks for.
fn is_cheap(lets: &[(Var, &Expr)], result: &Expr) -> bool {
    let is_computation = |step: &Expr| match &step.form {
        Form::Force(operand) => immutable_field(operand).is_some(),
        Form::Prim(prim, _) => {
            use Prim::*;
            is_integer_arithmetic(*prim)
                || matches!(prim, AddOrJoin | Less | LessOrEqual | Greater | GreaterOrEqual | Equal)
        }
        _ => false,
    };
    let is_plain_force = |step: &Expr| matches!(&step.form, Form::Force(it) if it.is_trivial());
    if !is_computation(result)
        || !lets.iter().all(|(_, it)| is_computation(it) || is_plain_force(it))
    {
        return false;
    }
    let mut operands = Vec::new();
    for step in lets.iter().map(|(_, value)| *value).chain([result]) {
        step.walk(&mut |expr| operands.extend(Atom::of(expr)));
    }
    lets.iter().all(|(var, _)| operands.contains(&Atom::Var(*var)))
}
