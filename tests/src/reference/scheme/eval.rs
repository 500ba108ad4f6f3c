//! The rules of evaluation.

use std::rc::Rc;

use dashu_int::IBig;

use super::syntax::{Declaration, Expr, Form, Subject};
use super::value::{Class, Closure, Env, Sharing, State, Thunk, Value, thunk};
use super::{Interpreter, Mistake, Strategy};
use crate::reference::{Reading, Stop};

pub(super) type Evaluation<'p> = Result<Value<'p>, Stop>;

/// The three places that `--strategy` governs.
#[derive(Clone, Copy)]
enum Passed {
    Val,
    Argument,
    Field,
}

pub(super) fn undefined(name: &str) -> Stop {
    Stop::saying("UndefinedSymbol", format!("undefined: {name}"))
}

pub(super) fn wrong_class_arity(class: Class<'_>) -> Stop {
    Stop::saying("ClassArityMismatch", format!("wrong arity for class {}", class.name))
}

pub(super) fn no_match(subject: &Subject) -> Stop {
    Stop::saying("MatchError", format!("match error on: {}", subject.source))
}

impl Interpreter<'_> {
    pub(super) fn errs(&self, mistake: Mistake) -> bool {
        self.settings.mistakes.contains(&mistake)
    }

    pub(super) fn reads(&self, reading: Reading) -> bool {
        self.settings.reading == Some(reading)
    }

    /// An error of which the handout gives no kind. `starter` is what the starter code raises.
    pub(super) fn open_failure(&self, usual: Stop, starter: &'static str) -> Stop {
        match self.settings.reading {
            None => usual,
            Some(Reading::Narrow) => Stop::kind(starter),
            Some(Reading::Wide) => Stop::kind("UserError"),
        }
    }

    pub(super) fn eval<'p>(&self, expr: &'p Expr, env: &Env<'p>) -> Evaluation<'p> {
        self.fuel.burn(1)?;
        let here = |stop: Stop| stop.at(expr.place.clone());
        match &expr.form {
            Form::Literal(datum) => Ok(Value::quoted(datum)),
            Form::Name(name) => {
                let is_hidden = self.reads(Reading::Narrow) && name.starts_with(char::is_uppercase);
                let found = env.get(name).filter(|_| !is_hidden);
                self.force_in(found.ok_or_else(|| here(undefined(name)))?, env)
            }
            Form::Declare(declaration, rest) => self.eval(rest, &self.declare(declaration, env)?),
            Form::Lambda(parameters, body) => {
                Ok(Value::Closure(Rc::new(Closure { parameters, body, env: env.clone() })))
            }
            Form::If(parts) => {
                let [test, then, otherwise] = &**parts;
                self.eval(if self.holds(test, env)? { then } else { otherwise }, env)
            }
            Form::Call(callee, arguments) => {
                let callee = match &callee.form {
                    Form::Name(name) if self.reads(Reading::Narrow) => {
                        self.force_in(env.get(name).ok_or_else(|| undefined(name))?, env)?
                    }
                    _ => self.eval(callee, env)?,
                };
                self.call(expr, callee, arguments, env)
            }
            Form::Sel(object, field) => self.select(expr, self.eval(object, env)?, field, env),
            Form::Case(subject, branches) => self.case(expr, subject, branches, env),
            Form::And(operands) => self.until(false, operands, env),
            Form::Or(operands) => self.until(true, operands, env),
            Form::Cond(clauses) => {
                for (test, body) in clauses {
                    if test.as_ref().map_or(Ok(true), |test| self.holds(test, env))? {
                        return self.eval(body, env);
                    }
                }
                Err(here(Stop::kind("MatchError")))
            }
            Form::Do(steps) => steps.iter().try_fold(Value::Unit, |_, step| self.eval(step, env)),
            Form::Lcons(parts) => {
                let [head, tail] = &**parts;
                let part = |expr| self.suspend(expr, env, Sharing::Once);
                Ok(Value::Cell(part(head)?, part(tail)?))
            }
            Form::Match(subject, arms) => self.open(expr, subject, arms, env),
            Form::Malformed(stop @ Stop::Failed(failure)) if failure.message.is_none() => {
                Err(here(self.open_failure(stop.clone(), "UndefinedSymbol")))
            }
            Form::Malformed(stop) => Err(here(stop.clone())),
        }
    }

    /// Forces a thunk for an expression in `env`.
    pub(super) fn force_in<'p>(&self, thunk: &Thunk<'p>, env: &Env<'p>) -> Evaluation<'p> {
        if self.errs(Mistake::DynamicSuspensions)
            && let State::Suspended(_, own, _) = &mut *thunk.borrow_mut()
        {
            own.clone_from(env);
        }
        self.force(thunk)
    }

    pub(super) fn force<'p>(&self, thunk: &Thunk<'p>) -> Evaluation<'p> {
        let state = thunk.borrow().clone();
        match state {
            State::Done(value) => Ok(value),
            State::Running => Err(Stop::kind("InfiniteLoop")),
            State::Suspended(expr, env, Sharing::EachUse) => self.eval(expr, &env),
            State::Suspended(expr, ref env, Sharing::Once) => {
                thunk.replace(State::Running);
                let value = self.eval(expr, env)?;
                let forgotten = self.errs(Mistake::ZeroIsNotRemembered) && value.is_zero();
                thunk.replace(if forgotten { state } else { State::Done(value.clone()) });
                Ok(value)
            }
        }
    }

    /// A variable that is passed on shares its suspension.
    fn suspend<'p>(
        &self,
        expr: &'p Expr,
        env: &Env<'p>,
        sharing: Sharing,
    ) -> Result<Thunk<'p>, Stop> {
        let passed_on = match &expr.form {
            Form::Name(name) => env.get(name),
            _ => None,
        };
        // What is evaluated at each use cannot stand for something that is evaluated once.
        let repeats =
            |known: &Thunk<'p>| matches!(*known.borrow(), State::Suspended(.., Sharing::EachUse));
        Ok(match passed_on.filter(|known| sharing == Sharing::EachUse || !repeats(known)) {
            Some(known) if self.errs(Mistake::CopiedVariables) => thunk(known.borrow().clone()),
            Some(known) => known.clone(),
            None => thunk(self.first_state(expr, env, sharing)?),
        })
    }

    fn pass<'p>(&self, expr: &'p Expr, env: &Env<'p>, passed: Passed) -> Result<Thunk<'p>, Stop> {
        let (eager, unshared) = match passed {
            Passed::Val => (Mistake::EagerVal, Mistake::UnsharedVal),
            Passed::Argument => (Mistake::EagerArguments, Mistake::UnsharedArguments),
            Passed::Field => (Mistake::EagerFields, Mistake::UnsharedFields),
        };
        if self.settings.strategy == Strategy::Value || self.errs(eager) {
            Ok(self.eval(expr, env)?.ready())
        } else if self.is_by_name(expr) || self.errs(unshared) {
            self.suspend(expr, env, Sharing::EachUse)
        } else {
            self.suspend(expr, env, Sharing::Once)
        }
    }

    /// The prelude passes on what it is given, but shares what it computes.
    fn is_by_name(&self, expr: &Expr) -> bool {
        let is_computed_by_prelude = expr.place.is_none() && !matches!(expr.form, Form::Name(_));
        self.settings.strategy == Strategy::Name && !is_computed_by_prelude
    }

    /// Fills in the thunk of a `def`, which `env` already holds.
    pub(super) fn define<'p>(
        &self,
        slot: &Thunk<'p>,
        expr: &'p Expr,
        env: &Env<'p>,
    ) -> Result<(), Stop> {
        let repeats = (self.settings.course && !self.reads(Reading::Wide)) || self.is_by_name(expr);
        let sharing = if repeats { Sharing::EachUse } else { Sharing::Once };
        slot.replace(self.first_state(expr, env, sharing)?);
        Ok(())
    }

    /// A literal is a value already, and so is a lambda unless each use makes a new function.
    pub(super) fn first_state<'p>(
        &self,
        expr: &'p Expr,
        env: &Env<'p>,
        sharing: Sharing,
    ) -> Result<State<'p>, Stop> {
        Ok(match expr.form {
            Form::Literal(_) => State::Done(self.eval(expr, env)?),
            Form::Lambda(..) if sharing == Sharing::Once => State::Done(self.eval(expr, env)?),
            _ => State::Suspended(expr, env.clone(), sharing),
        })
    }

    fn declare<'p>(&self, declaration: &'p Declaration, env: &Env<'p>) -> Result<Env<'p>, Stop> {
        match declaration {
            Declaration::Class(class)
                if class.fields.is_empty() && self.errs(Mistake::NeedsFields) =>
            {
                Err(Stop::kind("SyntaxError"))
            }
            Declaration::Class(class) => Ok(env.with(&class.name, Value::Class(class).ready())),
            Declaration::Val(name, expr) if !self.errs(Mistake::RecursiveVal) => {
                Ok(self.bind(env, name, self.pass(expr, env, Passed::Val)?))
            }
            Declaration::Val(name, expr) => {
                let slot = thunk(State::Running);
                let env = self.bind(env, name, slot.clone());
                slot.replace(State::Suspended(expr, env.clone(), Sharing::Once));
                Ok(env)
            }
            Declaration::Def(name, expr) => {
                let slot = thunk(State::Running);
                let env = self.bind(env, name, slot.clone());
                self.define(&slot, expr, &env)?;
                if self.errs(Mistake::EagerDef) {
                    self.force(&slot)?;
                }
                Ok(env)
            }
        }
    }

    pub(super) fn bind<'p>(&self, env: &Env<'p>, name: &'p str, thunk: Thunk<'p>) -> Env<'p> {
        if name == "_" && !self.settings.course { env.clone() } else { env.with(name, thunk) }
    }

    pub(super) fn bind_all<'p>(
        &self,
        env: &Env<'p>,
        names: &'p [String],
        thunks: Vec<Thunk<'p>>,
    ) -> Env<'p> {
        let pairs = names.iter().zip(thunks);
        pairs.fold(env.clone(), |env, (name, thunk)| self.bind(&env, name, thunk))
    }

    fn holds<'p>(&self, test: &'p Expr, env: &Env<'p>) -> Result<bool, Stop> {
        if self.errs(Mistake::UnforcedCondition) && matches!(test.form, Form::Name(_)) {
            return Ok(true);
        }
        Ok(match self.eval(test, env)? {
            Value::Nil if self.errs(Mistake::NilIsFalse) => false,
            Value::Int(number) if self.errs(Mistake::NegativeIsFalse) => number > IBig::ZERO,
            value => !value.is_zero(),
        })
    }

    /// `and` and `or`: stops at the first operand but the last whose truth is `decisive`.
    fn until<'p>(&self, decisive: bool, operands: &'p [Expr], env: &Env<'p>) -> Evaluation<'p> {
        match operands {
            [last] => self.eval(last, env),
            [first, rest @ ..] if self.holds(first, env)? != decisive => {
                self.until(decisive, rest, env)
            }
            _ => Ok(Value::truth(decisive)),
        }
    }

    fn call<'p>(
        &self,
        call: &Expr,
        callee: Value<'p>,
        arguments: &'p [Expr],
        env: &Env<'p>,
    ) -> Evaluation<'p> {
        let here = |stop: Stop| stop.at(call.place.clone());
        let wrong_count = || here(Stop::saying("FunArityMismatch", "wrong number of arguments"));
        let pass_all = |passed| -> Result<Vec<_>, Stop> {
            arguments.iter().map(|argument| self.pass(argument, env, passed)).collect()
        };
        match callee {
            Value::Closure(closure) => {
                let (wanted, given) = (closure.parameters.len(), arguments.len());
                if given < wanted || (given > wanted && !self.errs(Mistake::SurplusArguments)) {
                    return Err(wrong_count());
                }
                let outer = if self.errs(Mistake::DynamicScope) { env } else { &closure.env };
                let inner = self.bind_all(outer, closure.parameters, pass_all(Passed::Argument)?);
                self.eval(closure.body, &inner)
            }
            Value::Class(class) => {
                if arguments.len() != class.fields.len() && !self.errs(Mistake::UncountedFields) {
                    return Err(here(wrong_class_arity(class)));
                }
                Ok(Value::Object(class, pass_all(Passed::Field)?))
            }
            Value::BuiltIn(built_in) if built_in.name == "ready-int?" => {
                let passed = pass_all(Passed::Argument)?;
                let is_ready = |it: &Thunk| matches!(*it.borrow(), State::Done(Value::Int(_)));
                Ok(Value::truth(passed.iter().all(is_ready)))
            }
            Value::BuiltIn(built_in) => {
                if built_in.arity.is_some_and(|arity| arity != arguments.len()) {
                    if built_in.name == "null?" && self.reads(Reading::Narrow) {
                        return Ok(Value::truth(false));
                    }
                    return Err(self.open_failure(wrong_count(), "scala.MatchError"));
                }
                if built_in.name == "cons" && self.errs(Mistake::LazyHead) {
                    let head = self.suspend(&arguments[0], env, Sharing::Once)?;
                    let operands = [Value::Nil, self.eval(&arguments[1], env)?];
                    let Value::Cell(_, tail) = self.built_in("cons", &operands, call)? else {
                        unreachable!("cons gives a cell")
                    };
                    return Ok(Value::Cell(head, tail));
                }
                self.built_in(built_in.name, &self.operands(arguments, env)?, call)
            }
            other => {
                let message = format!("application of a non-function: {}", self.preview(&other)?);
                Err(here(Stop::saying("AppError", message)))
            }
        }
    }

    fn operands<'p>(&self, exprs: &'p [Expr], env: &Env<'p>) -> Result<Vec<Value<'p>>, Stop> {
        if self.reads(Reading::Wide) {
            let values = exprs.iter().rev().map(|expr| self.eval(expr, env));
            return Ok(values.collect::<Result<Vec<_>, _>>()?.into_iter().rev().collect());
        }
        exprs.iter().map(|expr| self.eval(expr, env)).collect()
    }

    /// `match`.
    fn open<'p>(
        &self,
        form: &Expr,
        subject: &'p Subject,
        arms: &'p [(Vec<String>, Expr)],
        env: &Env<'p>,
    ) -> Evaluation<'p> {
        let failure = || no_match(subject).at(form.place.clone());
        let parts = match self.eval(&subject.expr, env)? {
            Value::Nil => Vec::new(),
            Value::Cell(head, tail) => vec![head, tail],
            _ => return Err(failure()),
        };
        let arm = arms.iter().find(|(names, _)| names.len() == parts.len());
        let (names, body) = arm.ok_or_else(failure)?;
        self.force_all(&parts)?;
        self.eval(body, &self.bind_all(env, names, parts))
    }
}
