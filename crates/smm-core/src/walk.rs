//! Generic traversal of expressions.

use crate::{Expr, Form, Statement, with_stack};

/// The one list of each form's children, for shared and for mutable references.
macro_rules! each_child {
    ($expr:ident, $visit:ident, $iter:ident, $($borrow:tt)+) => {
        with_stack(|| match $($borrow)+ $expr.form {
            Form::Literal(_) | Form::Var(_) | Form::Global(_) => {}
            Form::Lambda(lambda) => {
                lambda.description.$iter().for_each(&mut $visit);
                $visit($($borrow)+ lambda.body);
            }
            Form::Suspend(_, child) | Form::Force(child) | Form::Project(_, child) => $visit(child),
            Form::Call { callee, arguments, .. } => {
                $visit(callee);
                arguments.$iter().for_each($visit);
            }
            Form::Prim(_, children)
            | Form::Construct { fields: children, .. }
            | Form::Raise(children) => children.$iter().for_each($visit),
            Form::If(parts) => parts.$iter().for_each($visit),
            Form::Switch { subject, arms, default } => {
                $visit(subject);
                arms.$iter().for_each(|arm| $visit($($borrow)+ arm.body));
                $visit(default);
            }
            Form::Block(statements, result) => {
                for statement in statements {
                    match statement {
                        Statement::Let(_, child) | Statement::Do(child) => $visit(child),
                        Statement::Recursive(group) => {
                            group.$iter().for_each(|(_, child)| $visit(child));
                        }
                    }
                }
                $visit(result);
            }
        })
    };
}

/// The one list of each form's children that are in tail position.
macro_rules! each_tail {
    ($expr:ident, $visit:ident, $iter:ident, $($borrow:tt)+) => {
        with_stack(|| match $($borrow)+ $expr.form {
            Form::If(parts) => parts.$iter().skip(1).for_each($visit),
            Form::Switch { arms, default, .. } => {
                arms.$iter().for_each(|arm| $visit($($borrow)+ arm.body));
                $visit(default);
            }
            Form::Block(_, result) => $visit(result),
            Form::Literal(_)
            | Form::Var(_)
            | Form::Global(_)
            | Form::Lambda(_)
            | Form::Suspend(..)
            | Form::Force(_)
            | Form::Call { .. }
            | Form::Prim(..)
            | Form::Construct { .. }
            | Form::Project(..)
            | Form::Raise(_) => {}
        })
    };
}

impl Expr {
    /// Visits the children in tail position: those whose result is the expression's own.
    pub fn for_each_tail<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        each_tail!(self, visit, iter, &)
    }

    /// Like [`Expr::for_each_tail`], to change them.
    pub fn for_each_tail_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        each_tail!(self, visit, iter_mut, &mut)
    }

    /// Visits the direct children in order. It is safe to recurse to any depth from `visit`.
    pub fn for_each_child<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        each_child!(self, visit, iter, &)
    }

    /// Like [`Expr::for_each_child`], to change them.
    pub fn for_each_child_mut(&mut self, mut visit: impl FnMut(&mut Expr)) {
        each_child!(self, visit, iter_mut, &mut)
    }

    /// Visits the expression and everything inside it, parents first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.for_each_child(|child| child.walk(visit));
    }

    /// Like [`Expr::walk`], to change them.
    pub fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        visit(self);
        self.for_each_child_mut(|child| child.walk_mut(visit));
    }
}

#[cfg(test)]
mod tests {
    use crate::{Expr, SiteId};

    #[test]
    fn deep_expressions_are_walked_cloned_and_dropped() {
        let deep = (0..100_000).fold(Expr::int(0), |inner, _| Expr::force(inner, SiteId::NONE));
        let mut count = 0;
        deep.clone().walk(&mut |_| count += 1);
        assert_eq!(count, 100_001);
    }
}
