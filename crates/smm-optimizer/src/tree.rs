//! Small questions about expressions, and copying them, for all passes.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, GlobalId, Lambda, Prim, Program, Statement, Var, with_stack};

/// `Form` may grow, but this crate is always built with the core of its own version. The lint against
/// wildcard arms flags every match that leaves one of its forms to this.
pub(crate) fn unknown_form(form: &Form) -> ! {
    unreachable!("the core of this version has no {form:?}")
}

pub(crate) fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}

/// The number of nodes, unless it is over a limit. It looks at no more than that many.
pub(crate) fn size_within(expr: &Expr, limit: usize) -> Option<usize> {
    fn spend(expr: &Expr, left: &mut Option<usize>) {
        let too_wide =
            |left| matches!(&expr.form, Form::Block(statements, _) if statements.len() > left);
        *left = left.filter(|&left| !too_wide(left)).and_then(|left| left.checked_sub(1));
        if left.is_some() {
            expr.for_each_child(|child| spend(child, left));
        }
    }
    let mut left = Some(limit);
    spend(expr, &mut left);
    left.map(|left| limit - left)
}

pub(crate) fn take(expr: &mut Expr) -> Expr {
    std::mem::replace(expr, Expr::int(0))
}

pub(crate) fn as_lambda(expr: &Expr) -> Option<&Lambda> {
    if let Form::Lambda(lambda) = &expr.form { Some(lambda) } else { None }
}

/// A lambda of a fixed number of parameters that carries nothing but its captures.
pub(crate) fn as_plain_lambda(expr: &Expr) -> Option<&Lambda> {
    as_lambda(expr).filter(|lambda| !lambda.variadic && lambda.description.is_none())
}

pub(crate) fn as_var(expr: &Expr) -> Option<Var> {
    if let Form::Var(var) = expr.form { Some(var) } else { None }
}

pub(crate) fn as_global(expr: &Expr) -> Option<GlobalId> {
    if let Form::Global(global) = expr.form { Some(global) } else { None }
}

/// The operand of a force.
pub(crate) fn as_force(expr: &Expr) -> Option<&Expr> {
    if let Form::Force(operand) = &expr.form { Some(operand) } else { None }
}

pub(crate) fn as_call(expr: &Expr) -> Option<(&Expr, &[Expr])> {
    let Form::Call { callee, arguments, .. } = &expr.form else { return None };
    Some((callee, arguments))
}

/// A call of a global with trivial arguments.
pub(crate) fn as_known_call(expr: &Expr) -> Option<(GlobalId, &[Expr])> {
    let (callee, arguments) = as_call(expr)?;
    Some((as_global(callee)?, arguments)).filter(|_| arguments.iter().all(Expr::is_trivial))
}

/// The callee of a call, without the checks around it.
pub(crate) fn callee_name(callee: &Expr) -> &Expr {
    if let Form::Prim(Prim::ExpectCallable, operands) = &callee.form
        && let [checked, _] = operands.as_slice()
    {
        return callee_name(checked);
    }
    as_force(callee).filter(|operand| operand.is_trivial()).unwrap_or(callee)
}

pub(crate) fn is_branching(expr: &Expr) -> bool {
    matches!(expr.form, Form::If(_) | Form::Switch { .. })
}

/// Whether evaluating it does nothing but allocate.
pub(crate) fn only_allocates(expr: &Expr) -> bool {
    expr.is_trivial()
        || matches!(expr.form, Form::Suspend(..))
        || matches!(&expr.form, Form::Construct { fields, .. } if fields.iter().all(Expr::is_trivial))
        || as_lambda(expr).is_some_and(|lambda| lambda.description.iter().all(Expr::is_trivial))
}

pub(crate) fn count(expr: &Expr, holds: impl Fn(&Expr) -> bool) -> usize {
    let mut count = 0;
    expr.walk(&mut |inner| count += usize::from(holds(inner)));
    count
}

pub(crate) fn mentions_global(expr: &Expr, global: GlobalId) -> bool {
    count(expr, |inner| as_global(inner) == Some(global)) > 0
}

fn has_tails(expr: &Expr) -> bool {
    is_branching(expr) || matches!(expr.form, Form::Block(..))
}

/// The *leaves* of an expression give its result, past its branches and blocks. `None` if there are
/// more than a few.
pub(crate) fn leaves(expr: &Expr) -> Option<Vec<&Expr>> {
    const MAX_NODES: usize = 64;
    let (mut unexplored, mut found) = (vec![expr], Vec::new());
    for _ in 0..MAX_NODES {
        let Some(next) = unexplored.pop() else {
            found.reverse();
            return Some(found);
        };
        next.for_each_tail(|tail| unexplored.push(tail));
        found.extend(Some(next).filter(|it| !has_tails(it)));
    }
    None
}

/// Visits the [`leaves`], in the same order.
pub(crate) fn for_each_leaf_mut(expr: &mut Expr, visit: &mut impl FnMut(&mut Expr)) {
    if has_tails(expr) {
        expr.for_each_tail_mut(|tail| for_each_leaf_mut(tail, visit));
    } else {
        visit(expr);
    }
}

/// Visits the variables that the expression itself binds, not those inside its parts.
fn for_each_binder_mut(expr: &mut Expr, mut visit: impl FnMut(&mut Var)) {
    match &mut expr.form {
        Form::Lambda(lambda) => lambda.parameters.iter_mut().for_each(visit),
        Form::Switch { arms, .. } => {
            arms.iter_mut().flat_map(|arm| &mut arm.fields).for_each(visit)
        }
        Form::Block(statements, _) => {
            for statement in statements {
                match statement {
                    Statement::Let(var, _) => visit(var),
                    Statement::Recursive(group) => group.iter_mut().for_each(|(var, _)| visit(var)),
                    Statement::Do(_) => {}
                }
            }
        }
        Form::Literal(_)
        | Form::Var(_)
        | Form::Global(_)
        | Form::Suspend(..)
        | Form::Force(_)
        | Form::Call { .. }
        | Form::Prim(..)
        | Form::Construct { .. }
        | Form::Project(..)
        | Form::If(_)
        | Form::Raise(_) => {}
        form => unknown_form(form),
    }
}

/// The variables that an expression uses and does not bind, in the order of first use. It changes
/// nothing; the binders are only reachable through a mutable walk.
pub(crate) fn free_variables(expr: &mut Expr) -> Vec<Var> {
    let (mut seen, mut free) = (rustc_hash::FxHashSet::default(), Vec::new());
    expr.walk_mut(&mut |inner| {
        for_each_binder_mut(inner, |&mut var| _ = seen.insert(var));
        free.extend(as_var(inner).filter(|&var| seen.insert(var)));
    });
    free
}

/// A new variable that is named like another.
pub(crate) fn fresh(program: &mut Program, like: Var) -> Var {
    program.add_var(program.var_name(like))
}

/// A copy with new binders, so that it can stand beside the original.
pub(crate) fn copy(program: &mut Program, expr: &Expr) -> Expr {
    let (mut copy, mut renamed) = (expr.clone(), FxHashMap::default());
    copy.walk_mut(&mut |inner| {
        for_each_binder_mut(inner, |var| {
            let new = fresh(program, *var);
            renamed.insert(std::mem::replace(var, new), new);
        });
        if let Form::Var(var) = &mut inner.form {
            *var = renamed.get(var).copied().unwrap_or(*var);
        }
    });
    copy
}

pub(crate) fn rename(expr: &mut Expr, old: Var, new: Var) {
    expr.walk_mut(&mut |inner| {
        if as_var(inner) == Some(old) {
            inner.form = Form::Var(new);
        }
    });
}

/// A copy of a function's body, with its parameters bound to trivial arguments.
pub(crate) fn instantiate(
    program: &mut Program,
    function: &Expr,
    arguments: &[Expr],
) -> Option<Expr> {
    let Form::Lambda(mut lambda) = copy(program, function).into_form() else { return None };
    let mut arguments = arguments.to_vec();
    let mut statements = Vec::new();
    for demand in &lambda.demands {
        let (value, argument) = (program.add_var(None), &mut arguments[demand.parameter]);
        let argument = std::mem::replace(argument, Expr::var(value));
        statements.push(Statement::Let(value, Expr::force(argument, demand.site)));
    }
    statements
        .extend(lambda.parameters.iter().zip(arguments).map(|(&var, it)| Statement::Let(var, it)));
    Some(with_stack(|| Expr::block(statements, take(&mut lambda.body))))
}
