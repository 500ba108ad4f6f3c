//! The free variables of each function and suspension.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, Statement, Var};

/// The captures of every closure in a definition, found in one walk.
#[derive(Default)]
pub(super) struct Captures {
    by_closure: FxHashMap<*const Expr, Vec<Var>>,
    /// How many closures enclose each variable's binding.
    depths: FxHashMap<Var, usize>,
    /// For each closure that the walk is in, its free variables so far, with repeats.
    open: Vec<Vec<Var>>,
}

impl Captures {
    pub(super) fn of(definition: &Expr) -> Self {
        let mut captures = Self::default();
        captures.visit(definition);
        captures
    }

    /// The captures of a lambda or a suspension. Each is asked for once.
    pub(super) fn take(&mut self, closure: &Expr) -> Vec<Var> {
        self.by_closure.remove(&std::ptr::from_ref(closure)).unwrap_or_default()
    }

    fn visit(&mut self, expr: &Expr) {
        match &expr.form {
            Form::Var(var) => return self.mention(*var),
            Form::Lambda(lambda) => {
                lambda.description.iter().for_each(|description| self.visit(description));
                return self.closure(expr, &lambda.parameters, &lambda.body);
            }
            Form::Suspend(_, body) => return self.closure(expr, &[], body),
            Form::Switch { arms, .. } => self.bind(arms.iter().flat_map(|arm| &arm.fields)),
            Form::Block(statements, _) => {
                for statement in statements {
                    match statement {
                        Statement::Let(var, _) => self.bind([var]),
                        Statement::Recursive(group) => self.bind(group.iter().map(|(var, _)| var)),
                        Statement::Do(_) => {}
                    }
                }
            }
            _ => {}
        }
        expr.for_each_child(|child| self.visit(child));
    }

    fn closure(&mut self, closure: &Expr, parameters: &[Var], body: &Expr) {
        self.open.push(Vec::new());
        self.bind(parameters);
        smm_core::with_stack(|| self.visit(body));
        let mut free = self.open.pop().unwrap_or_default();
        free.sort_unstable();
        free.dedup();
        free.iter().for_each(|&var| self.mention(var));
        self.by_closure.insert(closure, free);
    }

    fn bind<'v>(&mut self, vars: impl IntoIterator<Item = &'v Var>) {
        let depth = self.open.len();
        self.depths.extend(vars.into_iter().map(|&var| (var, depth)));
    }

    fn mention(&mut self, var: Var) {
        if self.depths.get(&var) != Some(&self.open.len())
            && let Some(free) = self.open.last_mut()
        {
            free.push(var);
        }
    }
}
