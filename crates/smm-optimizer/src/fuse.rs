//! Fusion of a call with the step that takes its result apart at once.
//!
//! The step is moved into the leaves of a copy of the function. Where that copy meets the same pair
//! again it calls itself, as in Wadler's deforestation. Nothing changes its order, so this is always
//! safe. There are two kinds of step:
//!
//! - A *consumer* takes apart the data of a *producer*. The cells between them are never built.
//! - A call applies the function that another returns. That raises its arity, and no closure is built.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, GlobalId, Lambda, SiteId, Statement, Var};

use crate::commute::constructor_of;
use crate::pipeline::{Pipeline, Variant};
use crate::tree::{self, as_call, as_global, as_var};

/// A larger function is not fused.
const MAX_SIZE: usize = 300;

/// A consumer is copied for each cell that its producer can build, so there must be few.
const MAX_CONSTRUCTIONS: usize = 3;

/// The parts that a function can play in fusion.
#[derive(Debug, Default)]
pub(crate) struct Abilities {
    produces: bool,
    /// By parameter.
    consumes: Vec<bool>,
    /// The number of parameters of the functions that it returns, if it returns nothing else.
    returns_function: Option<usize>,
}

/// What takes the result of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Consume { consumer: GlobalId, position: usize },
    Apply { arguments: usize },
}

impl Abilities {
    pub(crate) fn of(global: GlobalId, lambda: &Lambda, size: usize) -> Self {
        let Some(leaves) = tree::leaves(&lambda.body).filter(|_| size <= MAX_SIZE) else {
            return Self::default();
        };
        let is_self_call =
            |expr: &Expr| as_call(expr).is_some_and(|it| as_global(it.0) == Some(global));
        let is_lazy_recursion = |expr: &Expr| {
            matches!(expr.form, Form::Suspend(..)) && tree::count(expr, is_self_call) > 0
        };
        let constructions =
            leaves.iter().filter(|leaf| matches!(leaf.form, Form::Construct { .. })).count();
        let produces = (1..=MAX_CONSTRUCTIONS).contains(&constructions)
            && tree::count(&lambda.body, is_lazy_recursion) > 0;

        let results = leaves
            .iter()
            .filter(|leaf| !is_self_call(leaf) && !matches!(leaf.form, Form::Raise(_)));
        let mut arities =
            results.map(|leaf| tree::as_plain_lambda(leaf).map(|it| it.parameters.len()));
        let first = arities.next().flatten();
        let returns_function = first.filter(|_| arities.all(|arity| arity == first));

        let is_recursive = tree::count(&lambda.body, is_self_call) > 0;
        let consumes = if is_recursive { consumed_parameters(lambda) } else { Vec::new() };
        Self { produces, consumes, returns_function }
    }
}

/// For each parameter, whether it is taken apart and otherwise only quoted in faults.
fn consumed_parameters(lambda: &Lambda) -> Vec<bool> {
    let mut positions: FxHashMap<Var, usize> = lambda.parameters.iter().copied().zip(0..).collect();
    // For each parameter: its mentions that are not accounted for, and whether it is opened.
    let mut found = vec![(0_isize, false); lambda.parameters.len()];
    lambda.body.walk(&mut |expr| {
        let mut account = |part: &Expr, change, opens| {
            let position = *positions.get(&as_var(part)?)?;
            found[position] = (found[position].0 + change, found[position].1 | opens);
            Some(position)
        };
        account(expr, 1, false);
        if let Form::Switch { subject, .. } | Form::Project(_, subject) = &expr.form {
            account(subject, -1, true);
        } else if let Form::Raise(operands) = &expr.form {
            operands.iter().for_each(|operand| _ = account(operand, -1, false));
        } else if let Form::Block(statements, _) = &expr.form {
            let aliases = statements.iter().filter_map(|statement| {
                let Statement::Let(alias, value) = statement else { return None };
                Some((*alias, account(tree::as_force(value)?, -1, false)?))
            });
            let aliases: Vec<_> = aliases.collect();
            positions.extend(aliases);
        }
    });
    found.into_iter().map(|(others, is_opened)| others == 0 && is_opened).collect()
}

impl Pipeline<'_> {
    /// The function that `value` calls and the step that `user` takes with `var`, if they can be fused.
    fn pair(&self, var: Var, value: &Expr, user: &Expr) -> Option<(GlobalId, Step)> {
        let abilities = |global, arguments: &[Expr]| {
            let template = self.functions.template(global)?;
            let fits = tree::as_lambda(&template.definition)?.parameters.len() == arguments.len();
            fits.then_some(&template.fusion)
        };
        let (function, first_arguments) = tree::as_known_call(value)?;
        let first = abilities(function, first_arguments)?;
        let (callee, arguments) = as_call(user).filter(|it| it.1.iter().all(Expr::is_trivial))?;
        if as_var(callee) == Some(var) {
            let step = Step::Apply { arguments: arguments.len() };
            return (first.returns_function == Some(arguments.len())).then_some((function, step));
        }
        let consumer = as_global(callee)?;
        let position = arguments.iter().position(|it| as_var(it) == Some(var))?;
        let fits =
            first.produces && abilities(consumer, arguments)?.consumes.get(position) == Some(&true);
        fits.then_some((function, Step::Consume { consumer, position }))
    }

    pub(crate) fn returns_function(&self, global: GlobalId) -> bool {
        self.functions.template(global).is_some_and(|it| it.fusion.returns_function.is_some())
    }

    pub(crate) fn can_fuse(&self, var: Var, value: &Expr, user: &Expr) -> bool {
        self.pair(var, value, user)
            .is_some_and(|(function, step)| self.may_have(&Variant::Fused(function, step)))
    }

    /// Makes `user`, the one use of `var`, a call that does the work of `value` too. Tells whether it did.
    pub(crate) fn fuse(&mut self, var: Var, value: &Expr, user: &mut Expr) -> bool {
        let Some((function, step)) = self.pair(var, value, user) else { return false };
        let (Some((_, first)), Some((_, second))) = (as_call(value), as_call(user)) else {
            return false;
        };
        let others = second.iter().filter(|it| as_var(it) != Some(var));
        let arguments: Vec<_> = first.iter().chain(others).cloned().collect();
        let named_like =
            if let Step::Consume { consumer, .. } = step { consumer } else { function };
        let build = |this: &mut Self| this.fused(function, step, first.len(), arguments.len());
        let Some(fused) = self.variant(Variant::Fused(function, step), named_like, build) else {
            return false;
        };
        *user = Expr::call(Expr::global(fused), arguments, user.site);
        true
    }

    /// The function of the first call's arguments and then the step's others.
    fn fused(
        &mut self,
        function: GlobalId,
        step: Step,
        first_count: usize,
        count: usize,
    ) -> Option<Expr> {
        let first = self.functions.template(function)?.definition.clone();
        let second = match step {
            Step::Consume { consumer, .. } => self.functions.template(consumer)?.definition.clone(),
            Step::Apply { .. } => first.clone(),
        };
        let parameters: Vec<_> = (0..count).map(|_| self.program.add_var(None)).collect();
        let arguments: Vec<_> = parameters.iter().copied().map(Expr::var).collect();
        let (own, others) = arguments.split_at(first_count);
        let mut body = tree::instantiate(self.program, &first, own)?;
        tree::for_each_leaf_mut(&mut body, &mut |leaf| {
            if let Form::Raise(_) = leaf.form {
                return;
            }
            let (result, mut arguments) = (self.program.add_var(None), others.to_vec());
            let next = match step {
                Step::Apply { .. } => Expr::call(Expr::var(result), arguments, SiteId::NONE),
                Step::Consume { consumer, position } => {
                    arguments.insert(position, Expr::var(result));
                    let unfolded = constructor_of(leaf)
                        .and_then(|_| tree::instantiate(self.program, &second, &arguments));
                    unfolded.unwrap_or_else(|| {
                        Expr::call(Expr::global(consumer), arguments, SiteId::NONE)
                    })
                }
            };
            *leaf = Expr::block(vec![Statement::Let(result, tree::take(leaf))], next);
        });
        Some(Expr::lambda(Lambda::new(parameters, body), second.site))
    }
}
