//! Strictness analysis: which variables does an expression force before it does anything else that
//! can be observed, and in which order?
//!
//! That asks more than the usual analysis. Forcing may print, fail or loop, and so may most operations.
//! So a variable that is certainly needed, but only after an addition, does not count.
//!
//! The result is used as a worker/wrapper split. A function's `demands` are its wrapper, which forces
//! those parameters. A direct call does that itself, without making thunks, and enters the worker.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smm_core::{Demand, Expr, Form, Lambda, Literal, Prim, SiteId, Statement, Timing, Var};

use crate::tree::{self, callee_name, unknown_form};

/// How many nodes one question may visit. It keeps the pass linear, and the recursion shallow.
const BUDGET: usize = 150;

/// What a function of a fixed number of parameters does first.
#[derive(Clone, Debug)]
pub(crate) struct Strictness {
    pub(crate) arity: usize,
    /// The parameters that it forces before all else.
    pub(crate) demands: Arc<[Demand]>,
    /// What it does next, if that is only to compare parameters or branch, and then force more. A caller
    /// that makes the comparisons itself meets their faults in the same order, and can then evaluate those too.
    pub(crate) guarded: Arc<[Act]>,
    /// Whether these acts are reported at the call, as those of library code are.
    pub(crate) blames_caller: bool,
}

impl Strictness {
    /// What is certain of a lambda as it stands.
    pub(crate) fn declared(lambda: &Lambda) -> Self {
        Self {
            arity: lambda.parameters.len(),
            demands: lambda.demands[..].into(),
            guarded: Arc::default(),
            blames_caller: false,
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Act {
    Force(Demand),
    /// A force that every branch of a choice makes, each at a site of its own. This has the first.
    ForceInBranches(Demand),
    /// An ordering, which fails on operands of the wrong kind and has no other effect.
    Compare {
        prim: Prim,
        operands: [Comparand; 2],
        site: SiteId,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Comparand {
    /// The value of a parameter that has been forced.
    Parameter(usize),
    Literal(Literal),
}

impl Act {
    pub(crate) fn demand(&self) -> Option<Demand> {
        match *self {
            Self::Force(demand) | Self::ForceInBranches(demand) => Some(demand),
            Self::Compare { .. } => None,
        }
    }

    /// The demand, if it is always made at its site. Only then may the wrapper make it, or a cycle would
    /// be reported in the wrong branch.
    fn exact_demand(&self) -> Option<Demand> {
        if let Self::Force(demand) = self { Some(*demand) } else { None }
    }

    /// What two branches both do. They never share a comparison, as it would fail at different places.
    fn merge(&self, other: &Self) -> Option<Self> {
        let (a, b) = (self.demand()?, other.demand()?);
        let is_exact = self.exact_demand().is_some_and(|it| Some(it) == other.exact_demand());
        (a.parameter == b.parameter).then_some(if is_exact {
            *self
        } else {
            Self::ForceInBranches(a)
        })
    }
}

/// What is known of the variables and globals that an expression mentions.
pub(crate) trait Surroundings {
    /// Whether forcing it does nothing.
    fn is_value(&self, name: &Expr) -> bool;
    fn strictness(&self, name: &Expr) -> Option<Strictness>;
}

pub(crate) fn of_function(lambda: &Lambda, surroundings: &dyn Surroundings) -> Strictness {
    let mut analysis = Analysis::new(&lambda.parameters, surroundings);
    analysis.acts.extend(lambda.demands.iter().copied().map(Act::Force));
    let _ = analysis.evaluate(&lambda.body);
    let mut acts = analysis.acts;
    while acts.pop_if(|last| last.demand().is_none()).is_some() {}
    let demands: Arc<[_]> = acts.iter().map_while(Act::exact_demand).collect();
    let guarded = acts[demands.len()..].into();
    Strictness { arity: lambda.parameters.len(), demands, guarded, blames_caller: false }
}

/// Where the rest of a block forces `var`, if that is the first thing that it does.
pub(crate) fn first_in_block(
    var: Var,
    statements: &[Statement],
    result: &Expr,
    surroundings: &dyn Surroundings,
) -> Option<SiteId> {
    let sought = [var];
    let mut analysis = Analysis::new(&sought, surroundings);
    let _ = analysis.block(statements, result);
    Some(analysis.acts.first()?.demand()?.site)
}

/// Ends the analysis: the code may do something that can be observed, or the budget is spent.
struct Observable;

type Progress = Result<(), Observable>;

fn unless(quiet: bool) -> Progress {
    if quiet { Ok(()) } else { Err(Observable) }
}

struct Analysis<'a> {
    sought: &'a [Var],
    surroundings: &'a dyn Surroundings,
    acts: Vec<Act>,
    /// The right-hand sides of the lets passed so far.
    lets: FxHashMap<Var, &'a Expr>,
    budget: usize,
}

impl<'a> Analysis<'a> {
    fn new(sought: &'a [Var], surroundings: &'a dyn Surroundings) -> Self {
        Self { sought, surroundings, acts: Vec::new(), lets: FxHashMap::default(), budget: BUDGET }
    }

    fn spend(&mut self) -> Progress {
        self.budget = self.budget.checked_sub(1).ok_or(Observable)?;
        Ok(())
    }

    fn evaluate_all(&mut self, exprs: &'a [Expr]) -> Progress {
        exprs.iter().try_for_each(|expr| self.evaluate(expr))
    }

    fn evaluate(&mut self, expr: &'a Expr) -> Progress {
        self.spend()?;
        smm_core::with_stack(|| match &expr.form {
            Form::Literal(_) | Form::Var(_) | Form::Global(_) | Form::Suspend(..) => Ok(()),
            Form::Lambda(lambda) => self.evaluate_all(lambda.description.as_slice()),
            Form::Construct { fields, .. } => self.evaluate_all(fields),
            Form::Force(operand) => {
                self.evaluate(operand)?;
                self.force(operand, expr.site, Act::Force)
            }
            Form::Prim(prim, operands) => {
                self.evaluate_all(operands)?;
                if let Some(comparison) = self.comparison(*prim, operands, expr.site) {
                    self.acts.push(comparison);
                    return Ok(());
                }
                unless(prim.is_total() || *prim == Prim::Equal && operands.iter().any(is_atomic))
            }
            Form::Project(_, subject) => self.evaluate(subject).and(Err(Observable)),
            Form::Raise(operands) => self.evaluate_all(operands).and(Err(Observable)),
            Form::Call { callee, arguments, .. } => self.call(callee, arguments, expr.site),
            Form::If(parts) => {
                self.evaluate(&parts[0])?;
                self.one_of(&parts[1], [&parts[2]])
            }
            Form::Switch { subject, arms, default } => {
                self.evaluate(subject)?;
                self.one_of(default, arms.iter().map(|arm| &arm.body))
            }
            Form::Block(statements, result) => self.block(statements, result),
            form => unknown_form(form),
        })
    }

    fn comparison(&self, prim: Prim, operands: &[Expr], site: SiteId) -> Option<Act> {
        let is_ordering =
            matches!(prim, Prim::Less | Prim::LessOrEqual | Prim::Greater | Prim::GreaterOrEqual);
        let [a, b] = operands else { return None };
        is_ordering.then_some(Act::Compare {
            prim,
            operands: [self.comparand(a)?, self.comparand(b)?],
            site,
        })
    }

    fn comparand(&self, operand: &Expr) -> Option<Comparand> {
        if let Form::Literal(literal) = operand.form {
            return Some(Comparand::Literal(literal));
        }
        let value =
            tree::as_var(operand).and_then(|var| self.lets.get(&var).copied()).unwrap_or(operand);
        let var = tree::as_var(tree::as_force(value).unwrap_or(value))?;
        let parameter = self.sought.iter().position(|&it| it == var)?;
        self.is_forced(parameter).then_some(Comparand::Parameter(parameter))
    }

    fn is_forced(&self, parameter: usize) -> bool {
        self.acts.iter().filter_map(Act::demand).any(|demand| demand.parameter == parameter)
    }

    fn block(&mut self, statements: &'a [Statement], result: &'a Expr) -> Progress {
        for statement in statements {
            match statement {
                Statement::Let(var, value) => {
                    self.evaluate(value)?;
                    self.lets.insert(*var, value);
                }
                Statement::Recursive(_) => self.spend()?,
                Statement::Do(effect) => self.evaluate(effect)?,
            }
        }
        self.evaluate(result)
    }

    /// Forces the result of an expression that has just been evaluated. `act` says in which way.
    fn force(&mut self, operand: &'a Expr, site: SiteId, act: fn(Demand) -> Act) -> Progress {
        self.spend()?;
        match &operand.form {
            Form::Var(var) if let Some(&value) = self.lets.get(var) => self.force(value, site, act),
            Form::Var(var) if let Some(parameter) = self.sought.iter().position(|it| it == var) => {
                if !self.is_forced(parameter) {
                    self.acts.push(act(Demand { parameter, site }));
                }
                Ok(())
            }
            Form::Var(_) | Form::Global(_) => unless(self.surroundings.is_value(operand)),
            Form::Suspend(Timing::Once, body) => self.evaluate(body),
            Form::Literal(_) | Form::Lambda(_) | Form::Construct { .. } | Form::Force(_) => Ok(()),
            Form::Prim(prim, _) => unless(*prim != Prim::Part),
            Form::Suspend(..)
            | Form::Call { .. }
            | Form::Project(..)
            | Form::If(_)
            | Form::Switch { .. }
            | Form::Block(..)
            | Form::Raise(_) => Err(Observable),
            form => unknown_form(form),
        }
    }

    fn call(&mut self, callee: &'a Expr, arguments: &'a [Expr], site: SiteId) -> Progress {
        self.evaluate(callee)?;
        self.evaluate_all(arguments)?;
        let strictness = self.surroundings.strictness(callee_name(callee));
        let strictness = strictness.filter(|it| it.arity == arguments.len()).ok_or(Observable)?;
        let place = |demand: &Demand| if strictness.blames_caller { site } else { demand.site };
        for demand in strictness.demands.iter() {
            self.force(&arguments[demand.parameter], place(demand), Act::Force)?;
        }
        for demand in strictness.guarded.iter().map_while(Act::demand) {
            self.force(&arguments[demand.parameter], place(&demand), Act::ForceInBranches)?;
        }
        Err(Observable)
    }

    /// Keeps the forces that all branches start with. The analysis goes on past the choice only if no
    /// branch does anything else.
    fn one_of(&mut self, first: &'a Expr, others: impl IntoIterator<Item = &'a Expr>) -> Progress {
        let before = self.acts.len();
        let mut quiet = self.evaluate(first).is_ok();
        let mut common = self.acts.split_off(before);
        for branch in others {
            if !quiet && common.is_empty() {
                break;
            }
            quiet &= self.evaluate(branch).is_ok();
            let forced = self.acts.split_off(before);
            let shared: Vec<_> =
                common.iter().zip(&forced).map_while(|(a, b)| a.merge(b)).collect();
            quiet &= shared.len() == common.len() && shared.len() == forced.len();
            common = shared;
        }
        self.acts.extend(common);
        unless(quiet)
    }
}

/// Whether `=` can compare any value with this one without forcing a field.
fn is_atomic(expr: &Expr) -> bool {
    matches!(expr.form, Form::Literal(Literal::Int(_) | Literal::Atom(_)))
}
