//! Free-variable analysis: what each function and thunk captures, and how often it uses each variable.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, Lambda, Statement, Var};

use super::unknown_form;
use crate::Cause;
use crate::limits::Budget;

/// The memory that compiling takes for each variable that a closure captures. Closures are flat, so
/// deeply nested ones can capture quadratically many.
const BYTES_PER_CAPTURE: usize = 24;

/// How often a unit's own code mentions each variable. To capture one for an inner closure is one
/// mention.
pub(super) type Uses = FxHashMap<Var, u32>;

#[derive(Default)]
pub(super) struct Variables {
    pub(super) captures: Vec<Var>,
    pub(super) uses: Uses,
}

/// The variables of every closure in a definition, found in one walk.
#[derive(Default)]
pub(super) struct Captures<'p> {
    by_closure: FxHashMap<*const Expr, Variables>,
    /// The functions that are bound to variables.
    pub(super) functions: FxHashMap<Var, &'p Lambda>,
    /// How many closures enclose each variable's binding.
    depths: FxHashMap<Var, usize>,
    /// For each closure that the walk is inside, the variable uses seen so far.
    open: Vec<Uses>,
}

impl<'p> Captures<'p> {
    pub(super) fn of(definition: &'p Expr, budget: &mut Budget<'_>) -> Result<Self, Cause> {
        let mut captures = Self::default();
        captures.visit(definition, budget)?;
        Ok(captures)
    }

    /// The variables of a lambda or a suspension. Each is asked for once.
    pub(super) fn take(&mut self, closure: &Expr) -> Variables {
        self.by_closure.remove(&std::ptr::from_ref(closure)).unwrap_or_default()
    }

    fn visit(&mut self, expr: &'p Expr, budget: &mut Budget<'_>) -> Result<(), Cause> {
        match &expr.form {
            Form::Var(var) => self.mention(*var),
            Form::Lambda(lambda) => {
                lambda.description.iter().try_for_each(|it| self.visit(it, budget))?;
                return self.closure(expr, &lambda.parameters, &lambda.body, budget);
            }
            Form::Suspend(_, body) => return self.closure(expr, &[], body, budget),
            Form::Switch { arms, .. } => self.bind(arms.iter().flat_map(|arm| &arm.fields)),
            Form::Block(statements, _) => {
                for statement in statements {
                    match statement {
                        Statement::Let(var, value) => self.define(*var, value),
                        Statement::Recursive(group) => {
                            group.iter().for_each(|(var, value)| self.define(*var, value));
                        }
                        Statement::Do(_) => {}
                    }
                }
            }
            Form::Literal(_)
            | Form::Global(_)
            | Form::Force(_)
            | Form::Call { .. }
            | Form::Prim(..)
            | Form::Construct { .. }
            | Form::Project(..)
            | Form::If(_)
            | Form::Raise(_) => {}
            form => unknown_form(form),
        }
        let mut result = Ok(());
        expr.for_each_child(|child| {
            if result.is_ok() {
                result = self.visit(child, budget);
            }
        });
        result
    }

    fn closure(
        &mut self,
        closure: &Expr,
        parameters: &[Var],
        body: &'p Expr,
        budget: &mut Budget<'_>,
    ) -> Result<(), Cause> {
        self.open.push(Uses::default());
        self.bind(parameters);
        smm_core::with_stack(|| self.visit(body, budget))?;
        let uses = self.open.pop().unwrap_or_default();
        let is_free = |var: &Var| self.depths.get(var).is_none_or(|&it| it <= self.open.len());
        let mut captures: Vec<_> = uses.keys().copied().filter(is_free).collect();
        budget.spend(captures.len(), captures.len() * BYTES_PER_CAPTURE)?;
        captures.sort_unstable();
        captures.iter().for_each(|&var| self.mention(var));
        self.by_closure.insert(closure, Variables { captures, uses });
        Ok(())
    }

    fn define(&mut self, var: Var, value: &'p Expr) {
        self.bind([&var]);
        if let Form::Lambda(lambda) = &value.form {
            self.functions.insert(var, lambda);
        }
    }

    fn bind<'v>(&mut self, vars: impl IntoIterator<Item = &'v Var>) {
        let depth = self.open.len();
        self.depths.extend(vars.into_iter().map(|&var| (var, depth)));
    }

    fn mention(&mut self, var: Var) {
        if let Some(uses) = self.open.last_mut() {
            *uses.entry(var).or_default() += 1;
        }
    }
}
