//! Walking the tree.

use super::{Binder, Binding, Branch, Class, Expr, ExprKind, Item, ItemKind, Program};
use crate::stack::with_stack;

/// Is shown the nodes of a tree, in the order of the source (but a `match` shows its `nil` branch
/// first). A method that is overridden calls the matching `walk_` function to go on into the
/// node's parts. Walking is safe at any depth.
///
/// ```
/// use smm_parser::diagnostics::FileId;
/// use smm_parser::scheme::{Dialect, Expr, ExprKind, Visitor, parse, walk_expr, walk_program};
///
/// struct Variables<'src>(Vec<&'src str>);
///
/// impl<'src> Visitor<'src> for Variables<'src> {
///     fn visit_expr(&mut self, expr: &Expr<'src>) {
///         if let ExprKind::Var(name) = expr.kind {
///             self.0.push(name);
///         }
///         walk_expr(self, expr);
///     }
/// }
///
/// let parsed = parse(FileId::default(), "(lambda (x) (+ x y))", Dialect::Standard);
/// let mut variables = Variables(Vec::new());
/// walk_program(&mut variables, &parsed.tree);
/// assert_eq!(variables.0, ["+", "x", "y"]);
/// ```
pub trait Visitor<'src> {
    /// Visits a top-level form.
    fn visit_item(&mut self, item: &Item<'src>) {
        walk_item(self, item);
    }

    /// Visits an expression.
    fn visit_expr(&mut self, expr: &Expr<'src>) {
        walk_expr(self, expr);
    }

    /// Visits a branch of a `case`.
    fn visit_branch(&mut self, branch: &Branch<'src>) {
        walk_branch(self, branch);
    }

    /// Visits the declaration of a class.
    fn visit_class(&mut self, _class: &Class<'src>) {}

    /// Visits the declaration of a variable.
    fn visit_binder(&mut self, _binder: &Binder<'src>) {}
}

/// Visits each top-level form.
pub fn walk_program<'src, V: Visitor<'src> + ?Sized>(visitor: &mut V, program: &Program<'src>) {
    program.items.iter().for_each(|item| visitor.visit_item(item));
}

/// Visits the parts of a top-level form.
pub fn walk_item<'src, V: Visitor<'src> + ?Sized>(visitor: &mut V, item: &Item<'src>) {
    match &item.kind {
        ItemKind::Binding(binding) => walk_binding(visitor, binding),
        ItemKind::Class(class) => visitor.visit_class(class),
        ItemKind::Import(_) => {}
        ItemKind::Expr(expr) => visitor.visit_expr(expr),
    }
}

/// Visits the parts of an expression.
pub fn walk_expr<'src, V: Visitor<'src> + ?Sized>(visitor: &mut V, expr: &Expr<'src>) {
    with_stack(|| match &expr.kind {
        ExprKind::Int(_)
        | ExprKind::String(_)
        | ExprKind::Var(_)
        | ExprKind::Constructor(_)
        | ExprKind::Quote(_)
        | ExprKind::Missing => {}
        ExprKind::Let(binding, rest) => {
            walk_binding(visitor, binding);
            visitor.visit_expr(rest);
        }
        ExprKind::Class(class, rest) => {
            visitor.visit_class(class);
            visitor.visit_expr(rest);
        }
        ExprKind::Lambda(lambda) => walk_scope(visitor, &lambda.parameters, &lambda.body),
        ExprKind::If(parts) => walk_all(visitor, &parts[..]),
        ExprKind::LazyCons(parts) => walk_all(visitor, &parts[..]),
        ExprKind::And(parts) | ExprKind::Or(parts) | ExprKind::Do(parts) => {
            walk_all(visitor, parts)
        }
        ExprKind::Call(call) => walk_all(visitor, &call.parts),
        ExprKind::Invalid(invalid) => walk_all(visitor, &invalid.parts),
        ExprKind::Select(select) => visitor.visit_expr(&select.object),
        ExprKind::Case(case) => {
            visitor.visit_expr(&case.scrutinee);
            case.branches.iter().for_each(|branch| visitor.visit_branch(branch));
        }
        ExprKind::Cond(cond) => {
            let clauses = cond.clauses.iter().flat_map(|(test, result)| [test, result]);
            clauses.chain(&cond.otherwise).for_each(|part| visitor.visit_expr(part));
        }
        ExprKind::Match(form) => {
            visitor.visit_expr(&form.scrutinee);
            walk_all(visitor, form.nil.as_slice());
            if let Some(cons) = &form.cons {
                walk_scope(visitor, &[cons.head, cons.tail], &cons.body);
            }
        }
    });
}

/// Visits the variables and the body of a branch.
pub fn walk_branch<'src, V: Visitor<'src> + ?Sized>(visitor: &mut V, branch: &Branch<'src>) {
    walk_scope(visitor, branch.pattern.value.binders(), &branch.body);
}

fn walk_binding<'src, V: Visitor<'src> + ?Sized>(visitor: &mut V, binding: &Binding<'src>) {
    walk_scope(visitor, &[binding.binder], &binding.value);
}

fn walk_scope<'src, V>(visitor: &mut V, binders: &[Binder<'src>], body: &Expr<'src>)
where
    V: Visitor<'src> + ?Sized,
{
    binders.iter().for_each(|binder| visitor.visit_binder(binder));
    visitor.visit_expr(body);
}

fn walk_all<'src, V: Visitor<'src> + ?Sized>(visitor: &mut V, exprs: &[Expr<'src>]) {
    exprs.iter().for_each(|expr| visitor.visit_expr(expr));
}
