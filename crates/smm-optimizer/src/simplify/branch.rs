//! Conditionals and switches.

use smm_core::{Arm, ConstructorId, Expr, Form, Literal, Selector, SiteId};

use super::facts::Atom;
use super::{Scope, Simplifier};
use crate::tree;

impl<'s> Simplifier<'s> {
    pub(super) fn conditional(
        &mut self,
        [test, then, otherwise]: &'s [Expr; 3],
        scope: Scope<'s>,
    ) -> Expr {
        let test = self.simplify(test, scope);
        self.choose(test, then, otherwise, scope)
    }

    fn choose(
        &mut self,
        test: Expr,
        then: &'s Expr,
        otherwise: &'s Expr,
        scope: Scope<'s>,
    ) -> Expr {
        if let Form::Literal(literal @ (Literal::Int(_) | Literal::Atom(_))) = test.form {
            self.has_changed = true;
            return self.simplify(if literal == Literal::Int(0) { otherwise } else { then }, scope);
        }
        // A force gets a variable, so that the branches can reuse its value.
        let test = if let Form::Force(_) = test.form { self.name(test, None).into() } else { test };
        Expr::branch(test, self.branch(then, scope), self.branch(otherwise, scope))
    }

    fn branch(&mut self, branch: &'s Expr, scope: Scope<'s>) -> Expr {
        self.region(|this| this.simplify(branch, scope))
    }

    pub(super) fn switch(
        &mut self,
        subject: &'s Expr,
        arms: &'s [Arm],
        default: &'s Expr,
        scope: Scope<'s>,
    ) -> Expr {
        let mut subject = self.simplify(subject, scope);
        let arm_for = |tag| arms.iter().find(|arm| arm.constructor == tag);
        if as_test(&mut subject) {
            let body_for = |tag| arm_for(tag).map_or(default, |arm| &arm.body);
            return self.choose(
                subject,
                body_for(ConstructorId::TRUE),
                body_for(ConstructorId::FALSE),
                scope,
            );
        }
        let subject = self.name(subject, None);
        let known = self.facts.tag(subject).map(arm_for);
        self.has_changed |= known.is_some();
        match known {
            Some(Some(arm)) => self.known_arm(subject, arm, scope),
            Some(None) => self.simplify(default, scope),
            None => {
                let arms = arms.iter().map(|arm| self.arm(subject, arm, scope)).collect();
                Expr::switch(subject.into(), arms, self.branch(default, scope))
            }
        }
    }

    fn known_arm(&mut self, subject: Atom, arm: &'s Arm, scope: Scope<'s>) -> Expr {
        for (index, &var) in (0..).zip(&arm.fields) {
            let field =
                self.field(subject, Selector::Position(arm.constructor, index), SiteId::NONE);
            let field = self.name(field, Some(var));
            self.bind(var, scope, field);
        }
        self.simplify(&arm.body, scope)
    }

    fn arm(&mut self, subject: Atom, arm: &'s Arm, scope: Scope<'s>) -> Arm {
        let mut fields: Vec<_> =
            arm.fields.iter().map(|&field| self.rename(field, scope)).collect();
        // Later projections find the other fields here. Pruning drops those that stay unused.
        let count = fields.len().max(self.fields_read_at_once(arm.constructor));
        fields.resize_with(count, || self.new_var(None));
        let body = self.region(|this| {
            this.facts.learn_data(subject, arm.constructor, fields.iter().copied().map(Atom::Var));
            this.simplify(&arm.body, scope)
        });
        Arm { constructor: arm.constructor, fields, body }
    }
}

/// If a simplified expression always gives a boolean or a fault, makes the booleans 1 and 0. A switch on
/// it can then be a conditional, which is compiled to jumps.
fn as_test(expr: &mut Expr) -> bool {
    let truth = |leaf: &Expr| {
        [ConstructorId::FALSE, ConstructorId::TRUE]
            .iter()
            .position(|&it| matches!(leaf.form, Form::Literal(Literal::Atom(atom)) if atom == it))
    };
    let is_boolean = |leaf: &&Expr| truth(leaf).is_some() || matches!(leaf.form, Form::Raise(_));
    let is_test = tree::leaves(expr).is_some_and(|leaves| leaves.iter().all(is_boolean));
    if is_test {
        tree::for_each_leaf_mut(expr, &mut |leaf| {
            if let Some(number) = truth(leaf) {
                *leaf = Expr::int(number as i32);
            }
        });
    }
    is_test
}
