//! The rules of evaluation.

use std::rc::Rc;

use dashu_int::IBig;

use super::syntax::{Branch, Declaration, Expr, Form, Subject};
use super::value::{Class, Closure, Env, Sharing, State, Thunk, Value, thunk};
use super::{Interpreter, Mistake, Strategy};
use crate::reference::Stop;

pub(super) type Evaluation<'p> = Result<Value<'p>, Stop>;

/// The three places that `--strategy` governs.
#[derive(Clone, Copy)]
enum Passed {
    Val,
    Argument,
    Field,
}

fn undefined(name: &str) -> Stop {
    Stop::saying("UndefinedSymbol", format!("undefined: {name}"))
}

fn wrong_class_arity(class: Class<'_>) -> Stop {
    Stop::saying("ClassArityMismatch", format!("wrong arity for class {}", class.name))
}

fn no_match(subject: &Subject) -> Stop {
    Stop::saying("MatchError", format!("match error on: {}", subject.source))
}

impl Interpreter<'_> {
    pub(super) fn errs(&self, mistake: Mistake) -> bool {
        self.settings.mistake == Some(mistake)
    }

    pub(super) fn eval<'p>(&self, expr: &'p Expr, env: &Env<'p>) -> Evaluation<'p> {
        self.fuel.burn(1)?;
        let here = |stop: Stop| stop.at(expr.place.clone());
        match &expr.form {
            Form::Literal(datum) => Ok(Value::quoted(datum)),
            Form::Name(name) => self.force(env.get(name).ok_or_else(|| here(undefined(name)))?),
            Form::Declare(declaration, rest) => self.eval(rest, &self.declare(declaration, env)?),
            Form::Lambda(parameters, body) => {
                Ok(Value::Closure(Rc::new(Closure { parameters, body, env: env.clone() })))
            }
            Form::If(parts) => {
                let [test, then, otherwise] = &**parts;
                self.eval(if self.holds(test, env)? { then } else { otherwise }, env)
            }
            Form::Call(callee, arguments) => {
                self.call(expr, self.eval(callee, env)?, arguments, env)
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
            Form::Malformed(stop) => Err(here(stop.clone())),
        }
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
        let repeats = self.settings.course || self.is_by_name(expr);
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

    fn bind_all<'p>(&self, env: &Env<'p>, names: &'p [String], thunks: Vec<Thunk<'p>>) -> Env<'p> {
        let pairs = names.iter().zip(thunks);
        pairs.fold(env.clone(), |env, (name, thunk)| self.bind(&env, name, thunk))
    }

    fn holds<'p>(&self, test: &'p Expr, env: &Env<'p>) -> Result<bool, Stop> {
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
                    return Err(wrong_count());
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
        if self.errs(Mistake::RightToLeft) {
            let values = exprs.iter().rev().map(|expr| self.eval(expr, env));
            return Ok(values.collect::<Result<Vec<_>, _>>()?.into_iter().rev().collect());
        }
        exprs.iter().map(|expr| self.eval(expr, env)).collect()
    }

    fn select<'p>(
        &self,
        sel: &Expr,
        value: Value<'p>,
        field: &str,
        env: &Env<'p>,
    ) -> Evaluation<'p> {
        let fail = |kind, message: String| Err(Stop::saying(kind, message).at(sel.place.clone()));
        let Value::Object(mut class, fields) = value else {
            let shown = self.preview(&value)?;
            return fail("SelError", format!("selection from a non-object: {shown}"));
        };
        if self.errs(Mistake::SelByClassInScope) {
            class = self.class(&class.name, env)?;
        }
        if self.errs(Mistake::SelForcesFields) {
            self.force_all(&fields)?;
        }
        match class.fields.iter().zip(&fields).find(|(name, _)| *name == field) {
            Some((_, thunk)) => self.force(thunk),
            None if self.errs(Mistake::MissingFieldIsSelError) => fail("SelError", field.into()),
            None => fail("FieldError", format!("class {} has no field {field}", class.name)),
        }
    }

    fn force_all(&self, thunks: &[Thunk<'_>]) -> Result<(), Stop> {
        thunks.iter().try_for_each(|thunk| self.force(thunk).map(drop))
    }

    fn class<'p>(&self, name: &str, env: &Env<'p>) -> Result<Class<'p>, Stop> {
        match env.get(name).map(|thunk| self.force(thunk)) {
            Some(Ok(Value::Class(class))) => Ok(class),
            _ => Err(undefined(name)),
        }
    }

    fn case<'p>(
        &self,
        case: &Expr,
        subject: &'p Subject,
        branches: &'p [Branch],
        env: &Env<'p>,
    ) -> Evaluation<'p> {
        let here = |stop: Stop| stop.at(case.place.clone());
        let value = self.eval(&subject.expr, env)?;
        if !matches!(value, Value::Object(..)) && !self.errs(Mistake::CatchAllTakesAnything) {
            return Err(here(no_match(subject)));
        }
        if self.errs(Mistake::ChecksLaterBranches) {
            branches
                .iter()
                .try_for_each(|branch| self.try_branch(branch, &value, env).map(drop))?;
        }
        for branch in branches {
            if let Some((body, inner)) = self.try_branch(branch, &value, env).map_err(here)? {
                return self.eval(body, &inner);
            }
            if self.errs(Mistake::SubjectPerBranch) {
                self.eval(&subject.expr, env)?;
            }
        }
        Err(here(no_match(subject)))
    }

    /// The body of a branch that matches, and what it sees.
    fn try_branch<'p>(
        &self,
        branch: &'p Branch,
        value: &Value<'p>,
        env: &Env<'p>,
    ) -> Result<Option<(&'p Expr, Env<'p>)>, Stop> {
        let (wanted, names, body) = match branch {
            Branch::Invalid(stop) => return Err(stop.clone()),
            Branch::Any(name, body) => {
                return Ok(Some((body, self.bind(env, name, value.clone().ready()))));
            }
            Branch::Class(name, names, body) => (self.class(name, env)?, names, body),
        };
        let Value::Object(class, fields) = value else { return Ok(None) };
        let matches = std::ptr::eq(*class, wanted)
            || (self.errs(Mistake::ClassesByName) && class.name == wanted.name);
        if names.len() != wanted.fields.len() && (matches || !self.errs(Mistake::ArityOnlyOnMatch))
        {
            return Err(wrong_class_arity(wanted));
        }
        if !matches {
            return Ok(None);
        }
        if self.errs(Mistake::CaseForcesFields) {
            self.force_all(fields)?;
        }
        let fields = match self.errs(Mistake::CopiedPatternVariables) {
            true => fields.iter().map(|field| thunk(field.borrow().clone())).collect(),
            false => fields.clone(),
        };
        Ok(Some((body, self.bind_all(env, names, fields))))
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
