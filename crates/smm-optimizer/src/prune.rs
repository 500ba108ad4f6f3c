//! Dead-code elimination: removes the bindings that nothing uses, where making them has no effect.

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{Expr, Form, Statement, Var, with_stack};

use crate::tree::{self, only_allocates};

/// `safe_fields` are the variables that are bound to projections which cannot fail. Tells whether
/// it has removed anything that may have held the simplifier back.
pub(crate) fn prune(definition: &mut Expr, safe_fields: &FxHashSet<Var>) -> bool {
    let mut pruner = Pruner { uses: FxHashMap::default(), safe_fields, has_helped: false };
    pruner.visit(definition);
    pruner.has_helped
}

/// Walks backward, so that it meets a variable's uses before its binding.
struct Pruner<'a> {
    uses: FxHashMap<Var, u32>,
    safe_fields: &'a FxHashSet<Var>,
    has_helped: bool,
}

impl Pruner<'_> {
    fn uses(&self, var: Var) -> u32 {
        self.uses.get(&var).copied().unwrap_or_default()
    }

    fn visit(&mut self, expr: &mut Expr) {
        if let Form::Var(var) = expr.form {
            *self.uses.entry(var).or_default() += 1;
        } else if let Form::Block(statements, result) = &mut expr.form {
            with_stack(|| {
                self.visit(result);
                statements.reverse();
                statements.retain_mut(|statement| self.statement_stays(statement));
                statements.reverse();
            });
            if statements.is_empty() {
                *expr = tree::take(result);
            }
        } else {
            expr.for_each_child_mut(|child| self.visit(child));
            if let Form::Switch { arms, .. } = &mut expr.form {
                for arm in arms {
                    while arm.fields.pop_if(|&mut field| self.uses(field) == 0).is_some() {}
                }
            }
        }
    }

    fn statement_stays(&mut self, statement: &mut Statement) -> bool {
        let needed = |var: Var, value: &Expr| {
            self.uses(var) > 0 || !only_allocates(value) && !self.safe_fields.contains(&var)
        };
        match statement {
            Statement::Let(var, value) if needed(*var, value) => self.visit(value),
            Statement::Do(effect) if !only_allocates(effect) => self.visit(effect),
            Statement::Recursive(group) if group.iter().any(|(var, value)| needed(*var, value)) => {
                let (var, outside) = (group[0].0, self.uses(group[0].0));
                group.iter_mut().for_each(|(_, value)| self.visit(value));
                // Much more can be done with a binding that does not mention itself.
                if let [(_, value)] = &mut group[..]
                    && self.uses(var) == outside
                {
                    *statement = Statement::Let(var, tree::take(value));
                    self.has_helped = true;
                }
            }
            Statement::Let(var, _) if self.safe_fields.contains(var) => return false,
            Statement::Let(..) | Statement::Do(_) | Statement::Recursive(_) => {
                self.has_helped = true;
                return false;
            }
        }
        true
    }
}

/// Joins a projection to the force that follows it, if that is its only use. The machine has one
/// instruction for both.
pub(crate) fn join_forced_fields(definition: &mut Expr) {
    let mut uses: FxHashMap<Var, u32> = FxHashMap::default();
    definition.walk(&mut |expr| {
        tree::as_var(expr).into_iter().for_each(|var| *uses.entry(var).or_default() += 1)
    });
    let join = |kept: &mut Vec<Statement>, user: &mut Expr| {
        let Form::Force(operand) = &mut user.form else { return };
        let is_its_field = |last: &mut Statement| {
            matches!(last, Statement::Let(var, Expr { form: Form::Project(..), .. })
                if tree::as_var(operand) == Some(*var) && uses[var] == 1)
        };
        if let Some(Statement::Let(_, field)) = kept.pop_if(is_its_field) {
            **operand = field;
        }
    };
    definition.walk_mut(&mut |expr| {
        let Form::Block(statements, result) = &mut expr.form else { return };
        for mut statement in std::mem::take(statements) {
            if let Statement::Let(_, user) | Statement::Do(user) = &mut statement {
                join(statements, user);
            }
            statements.push(statement);
        }
        join(statements, result);
        if statements.is_empty() {
            *expr = tree::take(result);
        }
    });
}
