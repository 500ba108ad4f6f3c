//! Let-floating inward: an allocation moves to just before its first use, and into the one branch that
//! needs it. A small suspension that several branches need is copied into each.
//!
//! Nothing moves into a function or a suspension, so no work is repeated.

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{Expr, Form, Program, Statement, Timing, Var, with_stack};

use crate::functions::Functions;
use crate::{selector, tree};

/// With more bindings than this on the move, the oldest is put down. That keeps the pass linear.
const MAX_MOVING: usize = 24;

/// A suspension of more nodes than this is not copied into branches.
const MAX_COPIED_SIZE: usize = 20;

/// Tells whether it has moved a suspension to where the simplifier may now do without it.
pub(crate) fn sink(
    definition: &mut Expr,
    program: &mut Program,
    functions: &Functions,
    safe_fields: &FxHashSet<Var>,
    growth: &mut usize,
) -> bool {
    let mut map = UseMap::default();
    map.survey(definition);
    let renamed = FxHashMap::default();
    let mut sinker = Sinker {
        program,
        functions,
        safe_fields,
        growth,
        map,
        next: 0,
        renamed,
        has_helped: false,
    };
    sinker.visit(definition, Vec::new());
    sinker.has_helped
}

/// Where each variable is used. Nodes are numbered in the order of a walk, parents first.
#[derive(Default)]
struct UseMap {
    uses: FxHashMap<Var, Vec<usize>>,
    /// For each node, the number after those of its descendants.
    ends: Vec<usize>,
}

impl UseMap {
    fn survey(&mut self, expr: &Expr) {
        let node = self.ends.len();
        self.ends.push(0);
        if let Form::Var(var) = expr.form {
            self.uses.entry(var).or_default().push(node);
        }
        expr.for_each_child(|child| self.survey(child));
        self.ends[node] = self.ends.len();
    }

    /// Whether a variable is used in the nodes from `start` up to `end`.
    fn is_used(&self, var: Var, start: usize, end: usize) -> bool {
        let uses = self.uses.get(&var).map_or(&[][..], Vec::as_slice);
        uses.get(uses.partition_point(|&node| node < start)).is_some_and(|&node| node < end)
    }

    fn is_used_in(&self, var: Var, node: usize) -> bool {
        self.is_used(var, node, self.ends[node])
    }
}

/// A binding on the move.
struct Moving {
    /// The variable as the map knows it, and as it is bound here. They differ in a copy.
    original: Var,
    var: Var,
    value: Expr,
    is_selector: bool,
}

struct Sinker<'a> {
    program: &'a mut Program,
    functions: &'a Functions,
    safe_fields: &'a FxHashSet<Var>,
    growth: &'a mut usize,
    map: UseMap,
    /// The number of the node that is visited next.
    next: usize,
    renamed: FxHashMap<Var, Var>,
    has_helped: bool,
}

impl Sinker<'_> {
    /// Rewrites an expression so that it also makes the moving bindings.
    fn visit(&mut self, expr: &mut Expr, mut moving: Vec<Moving>) {
        let node = self.next;
        self.next += 1;
        let mut placed = Vec::new();
        with_stack(|| {
            if let Form::Block(statements, result) = &mut expr.form {
                return self.block(statements, result, moving);
            }
            if tree::is_branching(expr) {
                return self.branches(expr, node, moving, &mut placed);
            }
            self.place(&mut moving, &mut placed, |_, _| true);
            if let Form::Var(var) = &mut expr.form {
                *var = self.renamed.get(var).copied().unwrap_or(*var);
            }
            expr.for_each_child_mut(|child| self.visit(child, Vec::new()));
        });
        if let Form::Block(statements, result) = &mut expr.form
            && statements.is_empty()
        {
            *expr = tree::take(result);
        }
        if !placed.is_empty() {
            *expr = Expr::block(placed, tree::take(expr));
        }
    }

    /// Puts down the bindings that must stop here.
    fn place(
        &mut self,
        moving: &mut Vec<Moving>,
        placed: &mut Vec<Statement>,
        stops: impl Fn(&UseMap, &Moving) -> bool,
    ) {
        for binding in moving.extract_if(.., |binding| stops(&self.map, binding)) {
            if binding.var != binding.original {
                self.renamed.insert(binding.original, binding.var);
            }
            placed.push(Statement::Let(binding.var, binding.value));
        }
    }

    fn block(
        &mut self,
        statements: &mut Vec<Statement>,
        result: &mut Expr,
        mut moving: Vec<Moving>,
    ) {
        for mut statement in std::mem::take(statements) {
            let (start, mut end) = (self.next, self.next);
            for_each_value(&mut statement, |_| end = self.map.ends[end]);
            let is_quiet = match &statement {
                Statement::Let(var, value) => {
                    tree::only_allocates(value) || self.safe_fields.contains(var)
                }
                Statement::Recursive(_) => true,
                Statement::Do(_) => false,
            };
            let may_run_long = !is_quiet && may_run_long(&statement);
            let oldest = moving.first().map(|it| it.var).filter(|_| moving.len() >= MAX_MOVING);
            self.place(&mut moving, statements, |map, it| {
                map.is_used(it.original, start, end)
                    || it.is_selector && may_run_long
                    || Some(it.var) == oldest
            });
            self.has_helped |= !is_quiet && moving.iter().any(|it| is_suspension(&it.value));
            for_each_value(&mut statement, |value| self.visit(value, Vec::new()));
            match statement {
                Statement::Let(var, value) if is_quiet && !value.is_trivial() => {
                    // Reading a field later would keep the whole object alive until then.
                    let is_selector = self.safe_fields.contains(&var)
                        || selector::is_selector(&value, self.functions);
                    moving.push(Moving { original: var, var, value, is_selector });
                }
                Statement::Let(..) | Statement::Recursive(_) | Statement::Do(_) => {
                    statements.push(statement)
                }
            }
        }
        self.visit(result, moving);
        if let Form::Block(inner, inner_result) = &mut result.form {
            statements.append(inner);
            *result = tree::take(inner_result);
        }
    }

    fn branches(
        &mut self,
        expr: &mut Expr,
        node: usize,
        mut moving: Vec<Moving>,
        placed: &mut Vec<Statement>,
    ) {
        // The first child is the test or the subject.
        let (head, end) = (self.next, self.map.ends[node]);
        let after = |&child: &usize| Some(self.map.ends[child]).filter(|&next| next < end);
        let branches: Vec<_> = std::iter::successors(after(&head), after).collect();
        let mut head_runs_long = None;
        expr.for_each_child(|child| {
            _ = head_runs_long.get_or_insert_with(|| is_long_running(child))
        });

        let mut shares: Vec<Vec<Moving>> = branches.iter().map(|_| Vec::new()).collect();
        let mut staying = Vec::new();
        for binding in moving.drain(..) {
            let users: Vec<_> = (0..branches.len())
                .filter(|&it| self.map.is_used_in(binding.original, branches[it]))
                .collect();
            let stays = self.map.is_used_in(binding.original, head)
                || binding.is_selector && head_runs_long == Some(true)
                || users.len() != 1 && !self.may_copy(&binding.value, users.len());
            if stays {
                staying.push(binding);
                continue;
            }
            self.has_helped |= is_suspension(&binding.value);
            if let [only] = users[..] {
                shares[only].push(binding);
                continue;
            }
            for user in users {
                let (var, value) = (
                    tree::fresh(self.program, binding.var),
                    tree::copy(self.program, &binding.value),
                );
                shares[user].push(Moving { var, value, ..binding });
            }
        }
        self.place(&mut staying, placed, |_, _| true);
        let mut shares = std::iter::once(Vec::new()).chain(shares);
        expr.for_each_child_mut(|child| self.visit(child, shares.next().unwrap_or_default()));
    }

    fn may_copy(&mut self, value: &Expr, copies: usize) -> bool {
        let size = tree::size_within(value, MAX_COPIED_SIZE).filter(|_| is_suspension(value));
        let left = size.and_then(|size| self.growth.checked_sub(size * copies));
        left.map(|left| *self.growth = left).is_some()
    }
}

fn is_suspension(value: &Expr) -> bool {
    matches!(value.form, Form::Suspend(Timing::Once, _))
}

fn for_each_value(statement: &mut Statement, mut visit: impl FnMut(&mut Expr)) {
    match statement {
        Statement::Let(_, value) | Statement::Do(value) => visit(value),
        Statement::Recursive(group) => group.iter_mut().for_each(|(_, value)| visit(value)),
    }
}

fn may_run_long(statement: &Statement) -> bool {
    matches!(statement, Statement::Let(_, value) | Statement::Do(value) if is_long_running(value))
}

/// Whether it may run any amount of other code.
fn is_long_running(expr: &Expr) -> bool {
    let runs_code = |it: &Expr| {
        matches!(it.form, Form::Call { .. } | Form::Force(_) | Form::Prim(smm_core::Prim::Equal, _))
    };
    tree::size_within(expr, MAX_COPIED_SIZE).is_none() || tree::count(expr, runs_code) > 0
}
