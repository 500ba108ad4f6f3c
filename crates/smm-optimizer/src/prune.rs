//! Removes the bindings that nothing uses, where making them has no effect.

use rustc_hash::FxHashSet;
use smm_core::{Expr, Form, Statement, Var, with_stack};

pub(crate) fn prune(definition: &mut Expr) {
    Used::default().visit(definition);
}

/// Whether evaluating it does nothing but allocate.
pub(crate) fn only_allocates(expr: &Expr) -> bool {
    match &expr.form {
        Form::Construct { fields, .. } => fields.iter().all(Expr::is_trivial),
        Form::Lambda(lambda) => lambda.description.iter().all(Expr::is_trivial),
        Form::Suspend(..) => true,
        _ => expr.is_trivial(),
    }
}

/// The variables used so far, in a walk that meets uses before bindings.
#[derive(Default)]
struct Used(FxHashSet<Var>);

impl Used {
    fn visit(&mut self, expr: &mut Expr) {
        with_stack(|| match &mut expr.form {
            Form::Var(var) => drop(self.0.insert(*var)),
            Form::Block(statements, result) => {
                self.visit(result);
                statements.reverse();
                statements.retain_mut(|statement| self.statement_stays(statement));
                statements.reverse();
                if statements.is_empty() {
                    *expr = std::mem::replace(result, Expr::int(0));
                }
            }
            _ => {
                expr.for_each_child_mut(|child| self.visit(child));
                if let Form::Switch { arms, .. } = &mut expr.form {
                    for arm in arms {
                        while arm.fields.pop_if(|field| !self.0.contains(field)).is_some() {}
                    }
                }
            }
        });
    }

    fn statement_stays(&mut self, statement: &mut Statement) -> bool {
        let needed = |var: &Var, value: &Expr| self.0.contains(var) || !only_allocates(value);
        match statement {
            Statement::Let(var, value) if needed(var, value) => self.visit(value),
            Statement::Do(effect) if !only_allocates(effect) => self.visit(effect),
            Statement::Recursive(group) if group.iter().any(|(var, value)| needed(var, value)) => {
                group.iter_mut().for_each(|(_, value)| self.visit(value));
            }
            _ => return false,
        }
        true
    }
}
