//! Makes globals of local functions that capture nothing, before any other pass. A program that is one
//! nest of local definitions, as the course writes them, then looks like one of top-level functions.
//!
//! Each evaluation of a lambda makes a function distinct from all others. So one is hoisted only if
//! it is evaluated at most once, or if it is only ever called.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, GlobalId, Program, Statement, Timing, Var};

use crate::occurrences::Occurrences;
use crate::tree::unknown_form;

/// Redefines a global without its hoistable functions, and gives their new globals, callees first.
pub(crate) fn hoist_functions(
    program: &mut Program,
    global: GlobalId,
    runs_once: bool,
) -> Vec<GlobalId> {
    let Some(source) = program.definition(global).filter(|it| binds_functions(it)) else {
        return Vec::new();
    };
    let (occurrences, mut definition) = (Occurrences::of(source), Expr::clone(source));
    let mut hoister = Hoister {
        program,
        parent: global,
        occurrences,
        births: FxHashMap::default(),
        clock: 0,
        oldest: usize::MAX,
        replacements: FxHashMap::default(),
        hoisted: Vec::new(),
    };
    if let Form::Lambda(root) = &mut definition.form
        && runs_once
        && root.parameters.is_empty()
    {
        hoister.visit(&mut root.body, true);
    } else {
        hoister.visit(&mut definition, true);
    }
    let Hoister { replacements, hoisted, .. } = hoister;
    let globals = hoisted.iter().map(|(global, _)| *global).collect();
    for (global, mut definition) in hoisted.into_iter().chain([(global, definition)]) {
        definition.walk_mut(&mut |expr| {
            if let Form::Var(var) = expr.form
                && let Some(replacement) = replacements.get(&var)
            {
                expr.form = replacement.clone();
            }
        });
        program.define(global, definition);
    }
    globals
}

fn binds_functions(definition: &Expr) -> bool {
    let mut found = false;
    definition.walk(&mut |expr| {
        let Form::Block(statements, _) = &expr.form else { return };
        found |= statements.iter().any(|statement| match statement {
            Statement::Let(_, value) => is_plain_function(value),
            Statement::Recursive(_) => true,
            Statement::Do(_) => false,
        });
    });
    found
}

fn is_plain_function(expr: &Expr) -> bool {
    matches!(&expr.form, Form::Lambda(lambda) if lambda.description.is_none())
}

struct Hoister<'p> {
    program: &'p mut Program,
    parent: GlobalId,
    occurrences: Occurrences,
    /// Numbers the variables in the order of their binding. An expression is closed if it mentions
    /// no variable that was bound before it.
    births: FxHashMap<Var, usize>,
    clock: usize,
    /// The lowest such number among the variables that the current binding mentions.
    oldest: usize,
    replacements: FxHashMap<Var, Form>,
    hoisted: Vec<(GlobalId, Expr)>,
}

impl Hoister<'_> {
    /// `once` says that the expression is evaluated at most once in the whole run.
    fn visit(&mut self, expr: &mut Expr, mut once: bool) {
        match &mut expr.form {
            Form::Var(var) if !self.replacements.contains_key(var) => {
                self.oldest = self.oldest.min(self.births.get(var).copied().unwrap_or_default());
            }
            Form::Lambda(lambda) => {
                lambda.parameters.iter().for_each(|&parameter| self.bind(parameter));
                once = false;
            }
            Form::Suspend(Timing::EachTime, _) => once = false,
            Form::Switch { arms, .. } => {
                arms.iter().flat_map(|arm| &arm.fields).for_each(|&field| self.bind(field));
            }
            Form::Block(statements, result) => {
                return smm_core::with_stack(|| {
                    statements.retain_mut(|statement| self.statement_stays(statement, once));
                    self.visit(result, once);
                });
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
        expr.for_each_child_mut(|child| self.visit(child, once));
    }

    fn bind(&mut self, var: Var) {
        self.clock += 1;
        self.births.insert(var, self.clock);
    }

    fn statement_stays(&mut self, statement: &mut Statement, once: bool) -> bool {
        let mut bindings: Vec<(Var, &mut Expr)> = match statement {
            Statement::Do(effect) => {
                self.visit(effect, once);
                return true;
            }
            // Otherwise a function that mentions a named constant would count as capturing it.
            Statement::Let(var, constant @ Expr { form: Form::Literal(_), .. }) => {
                self.replacements.insert(*var, constant.form.clone());
                return false;
            }
            Statement::Let(var, value) => vec![(*var, value)],
            Statement::Recursive(group) => group.iter_mut().map(|(var, it)| (*var, it)).collect(),
        };
        let (start, outer_oldest) = (self.clock, std::mem::replace(&mut self.oldest, usize::MAX));
        bindings.iter().for_each(|(var, _)| self.bind(*var));
        bindings.iter_mut().for_each(|(_, value)| self.visit(value, once));
        let closed = self.oldest > start;
        self.oldest = self.oldest.min(outer_oldest);

        let movable = |(var, value): &(Var, &mut Expr)| {
            is_plain_function(value) && (once || !self.occurrences.usage(*var).escapes())
        };
        if !closed || !bindings.iter().all(movable) {
            return true;
        }
        for (var, function) in bindings {
            let mut description = self.program.global(self.parent);
            description.name = self.program.var_name(var);
            let global = self.program.declare(description);
            self.replacements.insert(var, Form::Global(global));
            self.hoisted.push((global, std::mem::replace(function, Expr::int(0))));
        }
        false
    }
}
