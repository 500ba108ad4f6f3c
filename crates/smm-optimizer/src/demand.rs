//! Demand analysis: which variables does an expression force before it does anything else that can
//! be observed, and in which order?
//!
//! That is stricter than strictness. Forcing may print, fail or loop, and so may most operations,
//! so a variable that is certainly needed, but only after an addition, does not count.

use rustc_hash::FxHashMap;
use smm_core::{Demand, Expr, Form, Lambda, Literal, Prim, SiteId, Statement, Timing, Var};

use crate::functions::Signature;
use crate::occurrences::callee_name;

/// How many nodes one question may visit. It keeps the pass linear, and the recursion shallow.
const BUDGET: usize = 150;

/// What is known of the variables and globals that an expression mentions.
pub(crate) trait Surroundings {
    /// Whether forcing it does nothing.
    fn is_value(&self, name: &Expr) -> bool;
    fn signature(&self, name: &Expr) -> Option<Signature>;
}

/// The parameters that a function demands first.
pub(crate) fn of_function(lambda: &Lambda, surroundings: &dyn Surroundings) -> Vec<Demand> {
    let mut analysis = Analysis::new(&lambda.parameters, surroundings);
    analysis.forced.clone_from(&lambda.demands);
    let _ = analysis.evaluate(&lambda.body);
    analysis.forced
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
    analysis.forced.first().map(|demand| demand.site)
}

/// Something else may be observed here, or the budget is spent.
struct Observable;

type Progress = Result<(), Observable>;

fn unless(quiet: bool) -> Progress {
    if quiet { Ok(()) } else { Err(Observable) }
}

struct Analysis<'a> {
    sought: &'a [Var],
    surroundings: &'a dyn Surroundings,
    forced: Vec<Demand>,
    /// The right-hand sides of the lets passed so far.
    lets: FxHashMap<Var, &'a Expr>,
    budget: usize,
}

impl<'a> Analysis<'a> {
    fn new(sought: &'a [Var], surroundings: &'a dyn Surroundings) -> Self {
        Self {
            sought,
            surroundings,
            forced: Vec::new(),
            lets: FxHashMap::default(),
            budget: BUDGET,
        }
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
                self.force(operand, expr.site)
            }
            Form::Prim(prim, operands) => {
                self.evaluate_all(operands)?;
                unless(prim.is_total() || *prim == Prim::Equal && operands.iter().any(is_atomic))
            }
            Form::Project(_, subject) => self.evaluate(subject).and(Err(Observable)),
            Form::Raise(operands) => self.evaluate_all(operands).and(Err(Observable)),
            Form::Call { callee, arguments, .. } => self.call(callee, arguments),
            Form::If(parts) => {
                self.evaluate(&parts[0])?;
                self.one_of(&parts[1], [&parts[2]])
            }
            Form::Switch { subject, arms, default } => {
                self.evaluate(subject)?;
                self.one_of(default, arms.iter().map(|arm| &arm.body))
            }
            Form::Block(statements, result) => self.block(statements, result),
            _ => Err(Observable),
        })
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

    /// Forces what an expression, already evaluated, has given.
    fn force(&mut self, operand: &'a Expr, site: SiteId) -> Progress {
        self.spend()?;
        match &operand.form {
            Form::Var(var) if let Some(&value) = self.lets.get(var) => self.force(value, site),
            Form::Var(var) if let Some(parameter) = self.sought.iter().position(|it| it == var) => {
                if self.forced.iter().all(|demand| demand.parameter != parameter) {
                    self.forced.push(Demand { parameter, site });
                }
                Ok(())
            }
            Form::Var(_) | Form::Global(_) => unless(self.surroundings.is_value(operand)),
            Form::Suspend(Timing::Once, body) => self.evaluate(body),
            Form::Literal(_) | Form::Lambda(_) | Form::Construct { .. } | Form::Force(_) => Ok(()),
            Form::Prim(prim, _) => unless(*prim != Prim::Part),
            _ => Err(Observable),
        }
    }

    fn call(&mut self, callee: &'a Expr, arguments: &'a [Expr]) -> Progress {
        self.evaluate(callee)?;
        self.evaluate_all(arguments)?;
        let signature = self.surroundings.signature(callee_name(callee));
        let signature = signature.filter(|it| it.arity == arguments.len()).ok_or(Observable)?;
        for demand in signature.demands.iter() {
            self.force(&arguments[demand.parameter], demand.site)?;
        }
        Err(Observable)
    }

    /// Keeps what all branches force first. It goes on only if that is all that any of them does.
    fn one_of(&mut self, first: &'a Expr, others: impl IntoIterator<Item = &'a Expr>) -> Progress {
        let before = self.forced.len();
        let mut quiet = self.evaluate(first).is_ok();
        let mut common = self.forced.split_off(before);
        for branch in others {
            if !quiet && common.is_empty() {
                break;
            }
            quiet &= self.evaluate(branch).is_ok();
            let forced = self.forced.split_off(before);
            let shared =
                common.iter().zip(&forced).take_while(|(a, b)| a.parameter == b.parameter).count();
            quiet &= shared == common.len() && shared == forced.len();
            common.truncate(shared);
        }
        self.forced.extend(common);
        unless(quiet)
    }
}

/// Whether comparing with it looks at no fields.
fn is_atomic(expr: &Expr) -> bool {
    matches!(expr.form, Form::Literal(Literal::Int(_) | Literal::Atom(_)))
}
