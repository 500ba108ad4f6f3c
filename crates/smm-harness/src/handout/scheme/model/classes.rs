//! Classes, construction, `sel` and `case`.

use smm_parser::scheme::Sexp;

use super::scopes::{BindingId, Meaning, Scope};
use super::suspensions::{Site, SuspensionId};
use super::{Evaluation, Model, Stop, Value, left_open};
use crate::handout::Rule;
use crate::handout::scheme::rules::*;

const OUT_OF_SCOPE: &str =
    "the handout has no object as a result, or outside the scope of its class";

/// What a branch matches.
enum Pattern<'t> {
    Any(&'t Sexp),
    Class(&'t Sexp, &'t [Sexp]),
}

impl<'t> Model<'t> {
    pub(super) fn class(
        &mut self,
        header: &'t Sexp,
        rest: &'t Sexp,
        scope: Scope,
    ) -> Evaluation<'t> {
        self.rely_on(CLASSES);
        let Some([name, fields @ ..]) = self.reading.list(header) else { return self.malformed() };
        self.check_name(name, char::is_uppercase)?;
        self.check_variables(fields)?;
        self.relies_on.extend(fields.is_empty().then_some(NO_FIELDS));
        fields.iter().for_each(|field| self.note_declaration(field, FIELD_NAMES));
        let inner = self.bind(name, Meaning::Class(fields), CLASS_SHADOWING, scope);
        match self.eval(rest, inner)? {
            Value::Object { class, .. } if Some(class) == inner => left_open(OUT_OF_SCOPE),
            value => Ok(value),
        }
    }

    fn field_names(&self, class: BindingId) -> &'t [Sexp] {
        match self.bindings[class].meaning {
            Meaning::Class(fields) => fields,
            Meaning::Variable(_) => &[],
        }
    }

    /// The class of this name, which must have `count` fields as `rule` says.
    fn class_of_arity(
        &mut self,
        name: &str,
        count: usize,
        rule: Rule,
        scope: Scope,
    ) -> Result<BindingId, Stop> {
        match self.look_up(name, scope) {
            Some(class) if self.field_names(class).len() == count => Ok(class),
            Some(_) => self.fail(rule, Stop::Error("ClassArityMismatch")),
            None => self.undefined(name),
        }
    }

    pub(super) fn construct(
        &mut self,
        name: &str,
        arguments: &'t [Sexp],
        scope: Scope,
    ) -> Evaluation<'t> {
        let fields = arguments.iter().map(|it| self.suspend(Site::Field, it, scope)).collect();
        let class = self.class_of_arity(name, arguments.len(), CONSTRUCTOR_ARITY, scope)?;
        Ok(Value::Object { class, fields })
    }

    fn spare(&mut self, fields: &[SuspensionId], rule: Rule) {
        for &field in fields {
            self.suspensions[field].spared_by.insert(rule);
        }
    }

    pub(super) fn select(
        &mut self,
        object: &'t Sexp,
        field: &Sexp,
        scope: Scope,
    ) -> Evaluation<'t> {
        self.rely_on(SEL);
        let field = self.reading.symbol(field).filter(|name| name.starts_with(char::is_lowercase));
        let Some(field) = field else { return self.malformed() };
        let (Value::Object { class, fields }, _) = self.need_and_count(object, scope)? else {
            return self.fail(SEL_NEEDS_OBJECT, Stop::Error("SelError"));
        };
        if !self.bindings_in(scope).any(|id| id == class) {
            return left_open(OUT_OF_SCOPE);
        }
        self.spare(&fields, LAZY_SEL);
        match self.field_names(class).iter().position(|name| self.reading.text(name) == field) {
            Some(index) => self.force(fields[index], scope),
            None => self.fail(MISSING_FIELD, Stop::Error("FieldError")),
        }
    }

    pub(super) fn case(
        &mut self,
        subject: &'t Sexp,
        branches: &'t [Sexp],
        scope: Scope,
    ) -> Evaluation<'t> {
        self.rely_on(CASE);
        let (value, cost) = self.need_and_count(subject, scope)?;
        let Value::Object { class, fields } = value.clone() else {
            return self.fail(CASE_NEEDS_OBJECT, Stop::Error("MatchError"));
        };
        if self.look_up(self.bindings[class].name, scope) != Some(class) {
            return left_open(OUT_OF_SCOPE);
        }
        self.spare(&fields, LAZY_CASE);
        for (index, branch) in branches.iter().enumerate() {
            let matched = self.try_branch(branch, class, scope);
            if !matches!(matched, Ok(None)) && index + 1 < branches.len() {
                self.rely_on(FIRST_MATCH);
            }
            match matched? {
                None => self.save(SUBJECT_ONCE, cost),
                Some((Pattern::Any(name), body)) => {
                    self.rely_on(CATCH_ALL);
                    let held = self.hold(subject, value, cost);
                    return self.enter_branch(std::slice::from_ref(name), &[held], body, scope);
                }
                Some((Pattern::Class(_, names), body)) => {
                    for &field in fields.iter() {
                        self.suspensions[field].shared_by.insert(SHARED_PATTERN_VARIABLES);
                    }
                    return self.enter_branch(names, &fields, body, scope);
                }
            }
        }
        self.fail(NO_MATCH, Stop::Error("MatchError"))
    }

    /// Checks a branch, and gives its parts if it matches an object of `class`.
    fn try_branch(
        &mut self,
        branch: &'t Sexp,
        class: BindingId,
        scope: Scope,
    ) -> Result<Option<(Pattern<'t>, &'t Sexp)>, Stop> {
        let (pattern, body) = self.branch(branch)?;
        if let Pattern::Class(name, names) = pattern
            && self.class_of_arity(self.reading.text(name), names.len(), PATTERN_CHECKS, scope)?
                != class
        {
            names.iter().for_each(|name| self.note_declaration(name, PATTERN_SCOPE));
            self.pass_over(body);
            return Ok(None);
        }
        Ok(Some((pattern, body)))
    }

    fn branch(&mut self, branch: &'t Sexp) -> Result<(Pattern<'t>, &'t Sexp), Stop> {
        if let Some([pattern, body]) = self.reading.list(branch) {
            if self.reading.symbol(pattern).is_some() {
                self.check_name(pattern, char::is_lowercase)?;
                return Ok((Pattern::Any(pattern), body));
            }
            if let Some(parts @ [class, names @ ..]) = self.reading.list(pattern)
                && parts.iter().all(|part| self.reading.symbol(part).is_some())
            {
                self.check_name(class, char::is_uppercase)?;
                self.check_variables(names)?;
                return Ok((Pattern::Class(class, names), body));
            }
        }
        self.fail(INVALID_BRANCH, Stop::Error("SyntaxError"))
    }

    fn enter_branch(
        &mut self,
        names: &'t [Sexp],
        bound: &[SuspensionId],
        body: &'t Sexp,
        outer: Scope,
    ) -> Evaluation<'t> {
        let is_outer_variable = |name: &&str| {
            let binding = self.look_up(name, outer);
            binding.is_some_and(|id| matches!(self.bindings[id].meaning, Meaning::Variable(_)))
        };
        if self.names_in(body).iter().any(is_outer_variable) {
            self.rely_on(PATTERN_SCOPE);
        }
        let inner = names.iter().zip(bound).fold(outer, |scope, (name, &suspension)| {
            self.bind(name, Meaning::Variable(suspension), PATTERN_SCOPE, scope)
        });
        self.eval(body, inner)
    }
}
