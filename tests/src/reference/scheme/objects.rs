//! `sel` and `case`.

use super::eval::{Evaluation, no_match, undefined, wrong_class_arity};
use super::syntax::{Branch, Expr, Subject};
use super::value::{Class, Env, Thunk, Value, thunk};
use super::{Interpreter, Mistake};
use crate::reference::{Reading, Stop};

impl Interpreter<'_> {
    pub(super) fn select<'p>(
        &self,
        sel: &Expr,
        value: Value<'p>,
        field: &str,
        env: &Env<'p>,
    ) -> Evaluation<'p> {
        let fail = |kind, message: String| Err(Stop::saying(kind, message).at(sel.place.clone()));
        let Value::Object(mut class, fields) = value else {
            let shown = match value {
                Value::Int(_) => self.preview(&value)?,
                _ if self.settings.reading.is_some() => "some value".into(),
                _ => self.preview(&value)?,
            };
            return fail("SelError", format!("selection from a non-object: {shown}"));
        };
        if self.reads(Reading::Narrow) {
            self.class(&class.name, env)?;
        }
        if self.errs(Mistake::SelByClassInScope) {
            class = self.class(&class.name, env)?;
        }
        if self.errs(Mistake::SelForcesFields) {
            self.force_all(&fields)?;
        }
        match class.fields.iter().zip(&fields).find(|(name, _)| *name == field) {
            Some((_, thunk)) => self.force_in(thunk, env),
            None if self.errs(Mistake::MissingFieldIsSelError) => fail("SelError", field.into()),
            None => fail("FieldError", format!("class {} has no field {field}", class.name)),
        }
    }

    pub(super) fn force_all(&self, thunks: &[Thunk<'_>]) -> Result<(), Stop> {
        thunks.iter().try_for_each(|thunk| self.force(thunk).map(drop))
    }

    fn class<'p>(&self, name: &str, env: &Env<'p>) -> Result<Class<'p>, Stop> {
        match env.get(name).map(|thunk| self.force(thunk)) {
            Some(Ok(Value::Class(class))) => Ok(class),
            _ => Err(undefined(name)),
        }
    }

    pub(super) fn case<'p>(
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
            || (self.reads(Reading::Narrow) && class.name == wanted.name);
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
        let fields: Vec<_> = match self.errs(Mistake::CopiedPatternVariables) {
            true => fields.iter().map(|field| thunk(field.borrow().clone())).collect(),
            false => fields.clone(),
        };
        let env = match self.errs(Mistake::FieldsAreVariables) {
            true => &self.bind_all(env, &class.fields, Vec::clone(&fields)),
            false => env,
        };
        Ok(Some((body, self.bind_all(env, names, fields))))
    }
}
