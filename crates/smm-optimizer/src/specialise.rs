//! Lambda lifting, and specialisation of higher-order functions on known function arguments.
//!
//! A local function that is only ever called becomes a global that takes its free variables as further
//! arguments. If it is passed to a function that only calls it, such as `map`, that one is copied: the
//! copy takes the free variables in place of the function, and calls the global. No closure is made in
//! either case, and the simplifier can then inline the calls.

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{
    Expr, Form, GlobalId, Lambda, Literal, Prim, SiteId, Statement, Timing, Var, with_stack,
};

use crate::functions::Functions;
use crate::pipeline::{Pipeline, Variant};
use crate::tree::{self, as_call, as_global, as_var};

/// A function with more free variables stays a closure, or every suspension that calls it would grow.
const MAX_FREE_VARIABLES: usize = 6;

/// A larger function is not searched for its free variables.
const MAX_LIFTED_SIZE: usize = 1500;

/// How a variable, and those that hold its value, are used.
#[derive(Clone, Copy, Default)]
struct Uses {
    /// The mentions that are no call.
    others: isize,
    /// The number of arguments of its calls, and whether they disagree.
    arity: Option<usize>,
    is_mixed: bool,
}

impl Uses {
    fn only_called_with(self) -> Option<usize> {
        self.arity.filter(|_| self.others == 0 && !self.is_mixed)
    }
}

/// Finds the variables that are only called, or passed to where they are only called.
struct Survey<'a> {
    functions: &'a Functions,
    /// The function being looked at, and its parameters.
    own: Option<(GlobalId, &'a [Var])>,
    aliases: FxHashMap<Var, Var>,
    uses: FxHashMap<Var, Uses>,
    by_name: FxHashSet<Var>,
}

impl<'a> Survey<'a> {
    fn of(expr: &Expr, functions: &'a Functions, own: Option<(GlobalId, &'a [Var])>) -> Self {
        let (aliases, uses, by_name) = Default::default();
        let mut survey = Self { functions, own, aliases, uses, by_name };
        expr.walk(&mut |inner| survey.visit(inner));
        survey
    }

    fn original(&self, expr: &Expr) -> Option<Var> {
        as_var(expr).map(|var| self.aliases.get(&var).copied().unwrap_or(var))
    }

    fn uses(&mut self, expr: &Expr) -> Option<&mut Uses> {
        let var = self.original(expr)?;
        Some(self.uses.entry(var).or_default())
    }

    /// Takes back the count of a mention that needs no closure, and notes how it is called.
    fn excuse(&mut self, mention: &Expr, arity: Option<usize>) {
        if let Some(uses) = self.uses(mention) {
            uses.others -= 1;
            uses.is_mixed |= uses.arity.zip(arity).is_some_and(|(old, new)| old != new);
            uses.arity = uses.arity.or(arity);
        }
    }

    fn visit(&mut self, expr: &Expr) {
        if let Some(uses) = self.uses(expr) {
            uses.others += 1;
        } else if let Some((callee, arguments)) = as_call(expr) {
            self.call(callee, arguments);
        } else if let Form::Block(statements, _) = &expr.form {
            statements.iter().for_each(|statement| self.statement(statement));
        }
    }

    fn statement(&mut self, statement: &Statement) {
        let is_by_name = |value: &Expr| matches!(value.form, Form::Suspend(Timing::EachTime, _));
        match statement {
            Statement::Let(var, value) if is_by_name(value) => _ = self.by_name.insert(*var),
            Statement::Let(alias, value) => {
                if let Some(forced) = tree::as_force(value)
                    && let Some(original) = self.original(forced)
                {
                    self.excuse(forced, None);
                    self.aliases.insert(*alias, original);
                }
            }
            Statement::Recursive(group) => {
                self.by_name
                    .extend(group.iter().filter(|(_, value)| is_by_name(value)).map(|it| it.0));
            }
            Statement::Do(effect) => {
                if let Some((checked, arity)) = as_check(effect) {
                    self.excuse(checked, arity);
                }
            }
        }
    }

    fn call(&mut self, callee: &Expr, arguments: &[Expr]) {
        self.excuse(callee, Some(arguments.len()));
        let Some(global) = as_global(callee) else { return };
        if let Some((_, parameters)) = self.own.filter(|own| own.0 == global) {
            // A parameter that a recursive call changes would need a new copy at every level.
            for (index, &parameter) in parameters.iter().enumerate() {
                let argument = arguments.get(index).filter(|_| arguments.len() == parameters.len());
                match argument.filter(|it| self.original(it) == Some(parameter)) {
                    Some(same) => self.excuse(same, None),
                    None => self.uses.entry(parameter).or_default().is_mixed = true,
                }
            }
            return;
        }
        for (argument, &arity) in
            arguments.iter().zip(called_parameters(self.functions, global, arguments))
        {
            if arity.is_some() {
                self.excuse(argument, arity);
            }
        }
    }
}

/// An effect that does nothing to a function of the right arity: its operand, and that arity.
fn as_check(effect: &Expr) -> Option<(&Expr, Option<usize>)> {
    if let Form::Prim(Prim::ExpectCallable, operands) = &effect.form
        && let [checked, Expr { form: Form::Literal(Literal::Int(arity)), .. }] = &operands[..]
    {
        return Some((checked, Some(usize::try_from(*arity).ok()?)));
    }
    tree::as_force(effect).map(|forced| (forced, None))
}

/// The callee's [`function_parameters`], or none if the call has the wrong number of arguments.
fn called_parameters<'f>(
    functions: &'f Functions,
    callee: GlobalId,
    arguments: &[Expr],
) -> &'f [Option<usize>] {
    let parameters = functions.template(callee).map_or(&[][..], |it| &it.function_parameters);
    if parameters.len() == arguments.len() { parameters } else { &[] }
}

/// For each parameter that a function only calls and passes on unchanged, the arity of those calls.
pub(crate) fn function_parameters(
    global: GlobalId,
    lambda: &Lambda,
    functions: &Functions,
) -> Vec<Option<usize>> {
    let survey = Survey::of(&lambda.body, functions, Some((global, &lambda.parameters)));
    lambda
        .parameters
        .iter()
        .map(|parameter| survey.uses.get(parameter)?.only_called_with())
        .collect()
}

/// A function value that is never made: a global, and the arguments that come before its own.
#[derive(Clone)]
struct Lifted {
    global: GlobalId,
    leading: Vec<Var>,
    /// The number of its own arguments.
    arity: usize,
}

/// Tells whether it has changed anything. New globals are named like `owner`.
pub(crate) fn specialise(
    definition: &mut Expr,
    owner: GlobalId,
    pipeline: &mut Pipeline<'_>,
) -> bool {
    let Survey { uses, by_name, .. } = Survey::of(definition, pipeline.functions, None);
    let mut specialiser = Specialiser {
        pipeline,
        owner,
        uses,
        by_name,
        lifted: FxHashMap::default(),
        has_changed: false,
    };
    specialiser.visit(definition);
    specialiser.has_changed
}

struct Specialiser<'a, 'p> {
    pipeline: &'a mut Pipeline<'p>,
    owner: GlobalId,
    uses: FxHashMap<Var, Uses>,
    by_name: FxHashSet<Var>,
    lifted: FxHashMap<Var, Lifted>,
    has_changed: bool,
}

impl Specialiser<'_, '_> {
    fn visit(&mut self, expr: &mut Expr) {
        if let Form::Block(statements, result) = &mut expr.form {
            return with_stack(|| {
                statements.retain_mut(|statement| self.statement_stays(statement));
                self.visit(result);
            });
        }
        expr.for_each_child_mut(|child| self.visit(child));
        if let Form::Call { callee, arguments, .. } = &mut expr.form {
            if let Some(Lifted { global, leading, .. }) = self.lifted(callee).cloned() {
                **callee = Expr::global(global);
                arguments.splice(..0, leading.into_iter().map(Expr::var));
            } else if let Some(variant) =
                as_global(callee).and_then(|it| self.specialised(it, arguments))
            {
                **callee = Expr::global(variant);
                self.has_changed = true;
            }
            let closures: Vec<_> = arguments.iter_mut().filter_map(|it| self.closure(it)).collect();
            *expr = Expr::block(closures, tree::take(expr));
        }
    }

    /// Makes a closure after all, for a lifted function that is still passed as an argument.
    ///
    /// An inner function is lifted before the recursive one around it, and takes that as an argument.
    /// Once it is optimised it may no longer call it, and then it has no variant to do without it.
    fn closure(&mut self, argument: &mut Expr) -> Option<Statement> {
        let Lifted { global, leading, arity } = self.lifted(argument)?.clone();
        let program = &mut *self.pipeline.program;
        let parameters: Vec<_> = (0..arity).map(|_| program.add_var(None)).collect();
        let passed = leading.iter().chain(&parameters).copied().map(Expr::var).collect();
        let body = Expr::call(Expr::global(global), passed, SiteId::NONE);
        let var = program.add_var(None);
        *argument = Expr::var(var);
        Some(Statement::Let(var, Expr::lambda(Lambda::new(parameters, body), SiteId::NONE)))
    }

    fn lifted(&self, expr: &Expr) -> Option<&Lifted> {
        self.lifted.get(&as_var(expr)?)
    }

    fn statement_stays(&mut self, statement: &mut Statement) -> bool {
        match statement {
            Statement::Let(alias, value)
                if let Some(same) = tree::as_force(value).and_then(|it| self.lifted(it)) =>
            {
                self.lifted.insert(*alias, same.clone());
                false
            }
            Statement::Do(effect)
                if as_check(effect).is_some_and(|it| self.lifted(it.0).is_some()) =>
            {
                false
            }
            Statement::Do(effect) => {
                self.visit(effect);
                true
            }
            Statement::Let(var, value) => {
                self.visit(value);
                self.lift(*var, value).is_none()
            }
            Statement::Recursive(group) => {
                group.iter_mut().for_each(|(_, value)| self.visit(value));
                let [(var, value)] = &mut group[..] else { return true };
                self.lift(*var, value).is_none()
            }
        }
    }

    /// Makes a global of a function that is only called.
    fn lift(&mut self, var: Var, function: &mut Expr) -> Option<()> {
        let arity = tree::as_plain_lambda(function)?.parameters.len();
        self.uses
            .get(&var)?
            .only_called_with()
            .filter(|&it| it == arity && self.pipeline.may_grow())?;
        tree::size_within(function, MAX_LIFTED_SIZE)?;
        let mut leading = tree::free_variables(function);
        leading.retain(|&free| free != var);
        // A by-name suspension must not be passed on.
        if leading.len() > MAX_FREE_VARIABLES || leading.iter().any(|it| self.by_name.contains(it))
        {
            return None;
        }
        let global = self.pipeline.declare_like(self.owner, self.pipeline.program.var_name(var));
        self.lifted.insert(var, Lifted { global, leading: leading.clone(), arity });
        let mut definition = tree::take(function);
        add_parameters(&mut definition, &leading);
        self.pipeline.reserve(global, definition.site);
        // Its calls of itself are still to be rewritten.
        self.visit(&mut definition);
        self.pipeline.functions.called_once.insert(global);
        self.pipeline.define(global, definition);
        self.has_changed = true;
        Some(())
    }

    /// If known functions are among the arguments, gives a variant of the callee for them, and puts
    /// their free variables in their place.
    fn specialised(&mut self, callee: GlobalId, arguments: &mut Vec<Expr>) -> Option<GlobalId> {
        let functions = &*self.pipeline.functions;
        let known = |(argument, arity): (&Expr, &Option<usize>)| {
            let arity = (*arity)?;
            let global = as_global(argument)
                .filter(|&it| functions.strictness(it).is_some_and(|it| it.arity == arity));
            let global = global.map(|global| Lifted { global, leading: Vec::new(), arity });
            self.lifted(argument).cloned().or(global)
        };
        let known: Vec<_> = arguments
            .iter()
            .zip(called_parameters(functions, callee, arguments))
            .map(known)
            .collect();
        known.iter().flatten().next()?;
        let key =
            known.iter().map(|it| it.as_ref().map(|it| (it.global, it.leading.len()))).collect();
        let variant = Variant::Specialised(callee, key);
        // A function that has been lifted should not need a closure again.
        let is_required = arguments.iter().any(|it| self.lifted(it).is_some());
        if !is_required && !self.pipeline.may_have(&variant) {
            return None;
        }
        let variant = self.pipeline.required_variant(variant, callee, |pipeline| {
            build_variant(pipeline, callee, &known)
        })?;
        let replace = |(argument, known): (Expr, &Option<Lifted>)| match known {
            Some(lifted) => lifted.leading.iter().copied().map(Expr::var).collect(),
            None => vec![argument],
        };
        *arguments = arguments.drain(..).zip(&known).flat_map(replace).collect();
        Some(variant)
    }
}

fn add_parameters(function: &mut Expr, leading: &[Var]) {
    if let Form::Lambda(lambda) = &mut function.form {
        lambda.parameters.splice(..0, leading.iter().copied());
        lambda.demands.iter_mut().for_each(|demand| demand.parameter += leading.len());
    }
}

/// A copy of `original` that takes the leading arguments of the known functions in their place.
fn build_variant(
    pipeline: &mut Pipeline<'_>,
    original: GlobalId,
    known: &[Option<Lifted>],
) -> Option<Expr> {
    let template = pipeline.functions.template(original)?.definition.clone();
    let mut definition = tree::copy(pipeline.program, &template);
    let Form::Lambda(lambda) = &mut definition.form else { return None };
    let (mut lifted, mut positions) = (FxHashMap::default(), Vec::new());
    for (parameter, known) in std::mem::take(&mut lambda.parameters).into_iter().zip(known) {
        positions.push(known.is_none().then_some(lambda.parameters.len()));
        let Some(Lifted { global, leading, arity }) = known else {
            lambda.parameters.push(parameter);
            continue;
        };
        let leading: Vec<_> = leading.iter().map(|&it| tree::fresh(pipeline.program, it)).collect();
        lambda.parameters.extend(&leading);
        lifted.insert(parameter, Lifted { global: *global, leading, arity: *arity });
    }
    lambda
        .demands
        .retain_mut(|demand| positions[demand.parameter].map(|it| demand.parameter = it).is_some());
    let (uses, by_name) = Default::default();
    Specialiser { pipeline, owner: original, uses, by_name, lifted, has_changed: false }
        .visit(&mut definition);
    Some(definition)
}
