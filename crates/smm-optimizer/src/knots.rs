//! Finds the code that could close a cycle, by demanding a suspension that is already running.
//!
//! A cycle is reported at the demand that closes it. A few rewrites would move that demand, so they are
//! left out in such code. Most programs have none, since a suspension can only reach itself through a
//! *knot*: a value that is defined in terms of itself, or a mutable cell.

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{Expr, Form, GlobalId, Prim, Program, Statement, Timing, Var};

use crate::tree;

/// Sets [`smm_core::Global::may_close_cycle`] on the globals of a batch that a knot could run.
pub(crate) fn mark(program: &mut Program, globals: &[GlobalId]) {
    let mut definitions = globals.iter().filter_map(|&it| program.definition(it));
    // A local knot can be handed any function, but a top-level one only runs what it mentions.
    let marked = if definitions.any(|it| has_local_knot(it, &mut FxHashSet::default())) {
        globals.to_vec()
    } else {
        program.reachable(&top_level_knots(program, globals), |_| false)
    };
    marked.into_iter().for_each(|global| program.global_mut(global).may_close_cycle = true);
}

/// Whether it is a suspension that can be running when something is demanded. A by-name one is never
/// marked as running, and one that only puts names in a cell, as in `repeat`, demands nothing.
fn can_run(expr: &Expr) -> bool {
    let Form::Suspend(timing, body) = &expr.form else { return false };
    let is_cell =
        matches!(&body.form, Form::Construct { fields, .. } if fields.iter().all(Expr::is_trivial));
    *timing != Timing::EachTime && !is_cell
}

/// `open` has the thunks of the recursive groups that the expression lies in.
fn has_local_knot(expr: &Expr, open: &mut FxHashSet<Var>) -> bool {
    let Form::Block(statements, result) = &expr.form else {
        let mut found = matches!(expr.form, Form::Prim(Prim::Store, _))
            || tree::as_var(expr).is_some_and(|var| open.contains(&var));
        expr.for_each_child(|child| found = found || has_local_knot(child, open));
        return found;
    };
    let mut in_statement = |statement: &Statement| match statement {
        Statement::Let(_, value) | Statement::Do(value) => has_local_knot(value, open),
        Statement::Recursive(group) => {
            open.extend(group.iter().filter(|(_, value)| can_run(value)).map(|(var, _)| var));
            let found = group.iter().any(|(_, value)| has_local_knot(value, open));
            group.iter().for_each(|(var, _)| _ = open.remove(var));
            found
        }
    };
    smm_core::with_stack(|| statements.iter().any(&mut in_statement))
        || smm_core::with_stack(|| has_local_knot(result, open))
}

/// The top-level values that lead back to themselves, by Kosaraju's search for strongly connected
/// components.
fn top_level_knots(program: &Program, globals: &[GlobalId]) -> Vec<GlobalId> {
    let is_value = |global: &GlobalId| program.definition(*global).is_some_and(|it| can_run(it));
    let values: Vec<_> = globals.iter().copied().filter(is_value).collect();
    let order = program.reachable(&values, |_| false);
    let mut users = FxHashMap::<_, Vec<_>>::default();
    for (user, definition) in order.iter().filter_map(|&it| Some((it, program.definition(it)?))) {
        definition.walk(&mut |expr| {
            if let Some(used) = tree::as_global(expr) {
                users.entry(used).or_default().push(user);
            }
        });
    }
    let mut component = FxHashMap::default();
    for &leader in order.iter().rev() {
        let mut members = vec![leader];
        while let Some(global) = members.pop() {
            component.entry(global).or_insert_with(|| {
                members.extend(users.get(&global).into_iter().flatten());
                leader
            });
        }
    }
    let is_in_cycle = |global: &GlobalId| {
        users.get(global).into_iter().flatten().any(|user| component[user] == component[global])
    };
    values.into_iter().filter(is_in_cycle).collect()
}
