//! Finds each value that is made only for the very next step, and offers the pair to the rules that
//! can do without it: [case-of-case](crate::commute) and [fusion](crate::fuse).

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, Statement, Var, with_stack};

use crate::commute::Commuter;
use crate::pipeline::Pipeline;
use crate::tree;

/// How many allocations may stand between a value and its use.
const MAX_DISTANCE: usize = 12;

/// The most nodes that are searched for the uses of a variable.
const MAX_SEARCHED_SIZE: usize = 600;

/// Tells whether it has changed anything.
pub(crate) fn rewrite(
    definition: &mut Expr,
    pipeline: &mut Pipeline<'_>,
    growth: &mut usize,
) -> bool {
    let mut uses = FxHashMap::default();
    definition.walk(&mut |expr| {
        tree::as_var(expr).into_iter().for_each(|var| *uses.entry(var).or_default() += 1)
    });
    let mut rewriter = Rewriter { pipeline, growth, uses, has_changed: false };
    rewriter.visit(definition);
    rewriter.has_changed
}

struct Rewriter<'a, 'p> {
    pipeline: &'a mut Pipeline<'p>,
    growth: &'a mut usize,
    /// As counted before any change. A variable that a rule has made has no count, and so waits for
    /// the next round. Blocks are rewritten before their parts, so the other counts still hold.
    uses: FxHashMap<Var, usize>,
    has_changed: bool,
}

impl Rewriter<'_, '_> {
    fn visit(&mut self, expr: &mut Expr) {
        if let Form::Block(statements, result) = &mut expr.form {
            with_stack(|| self.block(statements, result));
        }
        expr.for_each_child_mut(|child| self.visit(child));
        self.has_changed |= self.commuter().conditional(expr);
    }

    fn commuter(&mut self) -> Commuter<'_> {
        Commuter { program: self.pipeline.program, growth: self.growth }
    }

    fn block(&mut self, statements: &mut Vec<Statement>, result: &mut Expr) {
        for mut statement in std::mem::take(statements) {
            if let Statement::Let(_, user) | Statement::Do(user) = &mut statement {
                self.absorb_previous(statements, user);
            }
            statements.push(statement);
        }
        self.absorb_previous(statements, result);
    }

    /// Tries to join `user` with the last statement before it that does more than allocate.
    fn absorb_previous(&mut self, before: &mut Vec<Statement>, user: &mut Expr) {
        if !tree::is_branching(user) && tree::as_call(user).is_none() {
            return;
        }
        let allocates =
            |it: &&Statement| matches!(it, Statement::Let(_, value) if tree::only_allocates(value));
        let distance = before.iter().rev().take(MAX_DISTANCE).take_while(allocates).count();
        let Some(index) = before.len().checked_sub(distance + 1) else { return };
        let Statement::Let(var, value) = &mut before[index] else { return };
        let is_candidate = tree::is_branching(value) || tree::as_known_call(value).is_some();
        if is_candidate && self.is_only_user(user, *var) && self.join(*var, value, user) {
            before.remove(index);
            self.has_changed = true;
        }
    }

    fn is_only_user(&self, user: &Expr, var: Var) -> bool {
        let is_it = |it: &Expr| tree::as_var(it) == Some(var);
        let is_tested = matches!(&user.form, Form::If(parts) if is_it(&parts[0]));
        self.uses.get(&var).is_some_and(|&uses| {
            is_tested && uses == 1
                || tree::size_within(user, MAX_SEARCHED_SIZE).is_some()
                    && tree::count(user, is_it) == uses
        })
    }

    /// If it succeeds, the user does the work of the value too.
    fn join(&mut self, var: Var, value: &mut Expr, user: &mut Expr) -> bool {
        let is_it = |it: &Expr| tree::as_var(it) == Some(var);
        if let Form::If(parts) = &mut user.form {
            let is_only_tested =
                is_it(&parts[0]) && self.uses[&var] == 1 && tree::is_branching(value);
            if is_only_tested {
                parts[0] = tree::take(value);
            }
            is_only_tested
        } else if let Form::Switch { subject, .. } = &user.form {
            is_it(subject) && self.commuter().switch(var, value, user)
        } else if self.uses[&var] != 1 {
            false
        } else if tree::is_branching(value) {
            let is_useful = |leaf: &&Expr| {
                self.pipeline.can_fuse(var, leaf, user)
                    || tree::as_lambda(leaf).is_some()
                        && tree::as_call(user).is_some_and(|it| is_it(it.0))
            };
            tree::leaves(value).is_some_and(|it| it.iter().any(is_useful))
                && self.commuter().call(var, value, user)
        } else {
            self.pipeline.fuse(var, value, user)
        }
    }
}
