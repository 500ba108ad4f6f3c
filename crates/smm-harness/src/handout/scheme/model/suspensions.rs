//! Call by need, and what would go wrong without it.

use smm_parser::scheme::{Sexp, SexpKind};

use super::scopes::{Meaning, Scope};
use super::{Evaluation, Model, Stop, Value};
use crate::handout::scheme::rules::*;
use crate::handout::{Rule, Rules};

/// To evaluate a suspension of fewer steps again does no harm.
const COSTLY: u64 = 10_000;

/// An index into the model's suspensions.
pub(super) type SuspensionId = usize;

/// What suspends an expression.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Site {
    Val,
    Def,
    Argument,
    Field,
    /// The variable of a catch-all branch, whose value is known from the start.
    Subject,
}

pub(super) struct Suspension<'t> {
    site: Site,
    expr: &'t Sexp,
    pub(super) scope: Scope,
    /// Its value, and the steps that this would have taken without sharing.
    known: Option<(Value<'t>, u64)>,
    was_needed: bool,
    /// The rules by which it may stay unevaluated.
    pub(super) spared_by: Rules,
    /// The rules by which it is evaluated only once.
    pub(super) shared_by: Rules,
}

impl<'t> Model<'t> {
    /// Whether to evaluate it too soon would change nothing.
    pub(super) fn is_harmless(&self, expr: &Sexp) -> bool {
        let head = self.reading.list(expr).and_then(|form| self.reading.symbol(form.first()?));
        matches!(expr.kind, SexpKind::Int | SexpKind::String)
            || matches!(head, Some("lambda" | "quote"))
    }

    pub(super) fn suspend(&mut self, site: Site, expr: &'t Sexp, scope: Scope) -> SuspensionId {
        let (spared_by, shared_by) = match site {
            Site::Val => (Some(LAZY_VAL), Some(SHARED_VAL)),
            Site::Def => (Some(LAZY_DEF), None),
            Site::Argument => (Some(LAZY_ARGUMENTS), Some(SHARED_ARGUMENTS)),
            Site::Field => (Some(LAZY_FIELDS), Some(SHARED_FIELDS)),
            Site::Subject => (None, Some(SUBJECT_ONCE)),
        };
        let passed_on = self.reading.symbol(expr).and_then(|name| self.look_up(name, scope));
        if let Some(Meaning::Variable(original)) = passed_on.map(|id| self.bindings[id].meaning) {
            self.suspensions[original].shared_by.insert(SHARED_WHEN_PASSED);
        }
        let (spared_by, shared_by) = (Rules::from_iter(spared_by), Rules::from_iter(shared_by));
        let was_needed = false;
        self.suspensions.push(Suspension {
            site,
            expr,
            scope,
            known: None,
            was_needed,
            spared_by,
            shared_by,
        });
        self.suspensions.len() - 1
    }

    /// Holds the subject of a `case`, which took `cost` steps.
    pub(super) fn hold(&mut self, subject: &'t Sexp, value: Value<'t>, cost: u64) -> SuspensionId {
        let id = self.suspend(Site::Subject, subject, Scope::default());
        self.suspensions[id].known = Some((value, cost));
        id
    }

    /// Gives its value to an expression in the scope `user`.
    pub(super) fn force(&mut self, id: SuspensionId, user: Scope) -> Evaluation<'t> {
        let Suspension { site, expr, scope, .. } = self.suspensions[id];
        if site != Site::Subject {
            self.demands += 1;
            // Also when the value is known, since a wrong interpreter may evaluate it again.
            if self.means_otherwise(expr, &[], [scope, user]) {
                self.rely_on(SUSPENSION_SCOPE);
            }
        }
        let suspension = &mut self.suspensions[id];
        suspension.was_needed = true;
        if let Some((value, cost)) = suspension.known.clone() {
            // An object is cheap to make again, but it would come with new fields.
            if cost > COSTLY || matches!(value, Value::Object { .. }) {
                self.saved_by.extend(&suspension.shared_by);
                self.saved_by.extend(matches!(value, Value::Int(0)).then_some(SHARED_ZERO));
            }
            self.unshared_steps = self.unshared_steps.saturating_add(cost);
            return Ok(value);
        }
        let (value, cost) = self.need_and_count(expr, scope)?;
        if site != Site::Def || self.shares_defs {
            self.suspensions[id].known = Some((value.clone(), cost));
        }
        Ok(value)
    }

    /// Also gives the steps that the value would have taken without sharing.
    pub(super) fn need_and_count(
        &mut self,
        expr: &'t Sexp,
        scope: Scope,
    ) -> Result<(Value<'t>, u64), Stop> {
        let before = self.unshared_steps;
        let value = self.need(expr, scope).or_else(|stop| self.fail(ERRORS_PASS, stop))?;
        Ok((value, self.unshared_steps - before))
    }

    /// Notes that by `rule` an evaluation of `cost` steps is not repeated.
    pub(super) fn save(&mut self, rule: Rule, cost: u64) {
        self.unshared_steps = self.unshared_steps.saturating_add(cost);
        self.saved_by.extend((cost > COSTLY).then_some(rule));
    }

    /// At the end of a run, notes the rules that spared what was never needed.
    pub(super) fn rely_on_laziness(&mut self) {
        let spared =
            self.suspensions.iter().filter(|it| !it.was_needed && !self.is_harmless(it.expr));
        let rules: Rules = spared.flat_map(|it| it.spared_by.iter().copied()).collect();
        self.relies_on.extend(rules);
    }
}
