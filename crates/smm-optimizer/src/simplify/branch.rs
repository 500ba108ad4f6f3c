//! Conditionals and switches.

use smm_core::{Arm, ConstructorId, Expr, Form, Literal, Selector, SiteId, with_stack};

use super::facts::Atom;
use super::{Scope, Simplifier};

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
        match test.form {
            Form::Literal(Literal::Int(0)) => self.simplify(otherwise, scope),
            Form::Literal(Literal::Int(_) | Literal::Atom(_)) => self.simplify(then, scope),
            _ => {
                // Naming a force remembers its value for the branches.
                let test = if let Form::Force(_) = test.form {
                    self.name(test, None).into()
                } else {
                    test
                };
                Expr::branch(test, self.branch(then, scope), self.branch(otherwise, scope))
            }
        }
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
        match self.facts.tag(subject).map(arm_for) {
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
        let fields: Vec<_> = arm.fields.iter().map(|&field| self.rename(field, scope)).collect();
        let body = self.region(|this| {
            this.facts.learn_data(subject, arm.constructor, fields.iter().copied().map(Atom::Var));
            this.simplify(&arm.body, scope)
        });
        Arm { constructor: arm.constructor, fields, body }
    }
}

/// If every branch of a simplified expression ends in a boolean or a fault, makes the booleans 1
/// and 0. A switch on it can then be a conditional, which is compiled to jumps.
fn as_test(expr: &mut Expr) -> bool {
    let truth = |leaf: &Expr| match leaf.form {
        Form::Literal(Literal::Atom(ConstructorId::TRUE)) => Some(1),
        Form::Literal(Literal::Atom(ConstructorId::FALSE)) => Some(0),
        _ => None,
    };
    all_leaves(expr, &mut |leaf| truth(leaf).is_some() || matches!(leaf.form, Form::Raise(_)))
        && all_leaves(expr, &mut |leaf| {
            if let Some(number) = truth(leaf) {
                *leaf = Expr::int(number);
            }
            true
        })
}

fn all_leaves(expr: &mut Expr, holds: &mut impl FnMut(&mut Expr) -> bool) -> bool {
    with_stack(|| match &mut expr.form {
        Form::If(parts) => parts[1..].iter_mut().all(|branch| all_leaves(branch, holds)),
        Form::Switch { arms, default, .. } => {
            arms.iter_mut().all(|arm| all_leaves(&mut arm.body, holds))
                && all_leaves(default, holds)
        }
        Form::Block(_, result) => all_leaves(result, holds),
        _ => holds(expr),
    })
}
