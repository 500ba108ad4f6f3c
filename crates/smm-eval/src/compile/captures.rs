//! The variables of each function and suspension: which it captures, and how often it uses each.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, Statement, Var};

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
pub(super) struct Captures {
    by_closure: FxHashMap<*const Expr, Variables>,
    /// How many closures enclose each variable's binding.
    depths: FxHashMap<Var, usize>,
    /// The uses so far of each closure that the walk is in.
    open: Vec<Uses>,
}

impl Captures {
    pub(super) fn of(definition: &Expr) -> Self {
        let mut captures = Self::default();
        captures.visit(definition);
        captures
    }

    /// The variables of a lambda or a suspension. Each is asked for once.
    pub(super) fn take(&mut self, closure: &Expr) -> Variables {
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
        self.open.push(Uses::default());
        self.bind(parameters);
        smm_core::with_stack(|| self.visit(body));
        let uses = self.open.pop().unwrap_or_default();
        let is_free = |var: &Var| self.depths.get(var).is_none_or(|&it| it <= self.open.len());
        let mut captures: Vec<_> = uses.keys().copied().filter(is_free).collect();
        captures.sort_unstable();
        captures.iter().for_each(|&var| self.mention(var));
        self.by_closure.insert(closure, Variables { captures, uses });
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
