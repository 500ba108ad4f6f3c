//! The forms of the starter code.

use std::rc::Rc;

use smm_parser::scheme::{Sexp, SexpKind};

use super::scopes::{Meaning, Scope};
use super::suspensions::Site;
use super::{Evaluation, Model, Stop, Value, left_open};
use crate::handout::scheme::rules::*;

impl<'t> Model<'t> {
    pub(super) fn eval(&mut self, expr: &'t Sexp, scope: Scope) -> Evaluation<'t> {
        self.fuel.enter().map_err(Stop::Unfit)?;
        self.unshared_steps = self.unshared_steps.saturating_add(1);
        let result = match expr.kind {
            SexpKind::Symbol => self.variable(self.reading.text(expr), scope),
            SexpKind::List(_) => self.form(self.reading.elements(expr), scope),
            SexpKind::Int => self.datum(expr),
            _ => {
                self.rely_on(LITERALS);
                self.datum(self.reading.elements(expr).first().unwrap_or(expr))
            }
        };
        self.fuel.leave();
        result
    }

    /// Evaluates an expression whose value is looked at, so that a suspension will not do.
    pub(super) fn need(&mut self, expr: &'t Sexp, scope: Scope) -> Evaluation<'t> {
        let before = self.demands;
        let result = self.eval(expr, scope);
        if self.demands > before {
            self.rely_on(FORCING);
        }
        result
    }

    fn datum(&mut self, datum: &'t Sexp) -> Evaluation<'t> {
        let text = self.reading.text(datum);
        match datum.kind {
            SexpKind::Int => super::built_ins::narrow(text.parse().ok()),
            SexpKind::String => Ok(Value::Text(text.trim_matches('"').into())),
            SexpKind::Symbol => Ok(Value::Symbol(text)),
            _ => self.reading.elements(datum).iter().try_rfold(Value::Nil, |tail, head| {
                Ok(Value::Cell(Rc::new([self.datum(head)?, tail])))
            }),
        }
    }

    fn variable(&mut self, name: &'t str, scope: Scope) -> Evaluation<'t> {
        match self.look_up(name, scope).map(|id| self.bindings[id].meaning) {
            Some(Meaning::Variable(suspension)) => self.force(suspension, scope),
            Some(Meaning::Class(_)) => {
                left_open("the handout has no constructor that is not applied at once")
            }
            None if name == "nil" => {
                self.rely_on(LISTS);
                Ok(Value::Nil)
            }
            None if Self::is_built_in(name) => {
                self.rely_on(BUILT_IN_VALUES);
                Ok(Value::BuiltIn(name))
            }
            None => self.undefined(name),
        }
    }

    fn form(&mut self, form: &'t [Sexp], scope: Scope) -> Evaluation<'t> {
        let Some((head, parts)) = form.split_first() else { return self.malformed() };
        match (self.reading.symbol(head).unwrap_or_default(), parts) {
            ("val", [name, value, rest]) => self.declare(Site::Val, name, value, rest, scope),
            ("def", [name, value, rest]) => self.declare(Site::Def, name, value, rest, scope),
            ("if", [test, then, otherwise]) => {
                self.rely_on(IF);
                let test = self.need(test, scope)?;
                self.relies_on.extend((!matches!(test, Value::Int(0..))).then_some(TRUTH));
                let is_false = matches!(test, Value::Int(0));
                let (taken, other) = if is_false { (otherwise, then) } else { (then, otherwise) };
                self.pass_over(other);
                self.eval(taken, scope)
            }
            ("quote", [datum]) => {
                self.rely_on(LITERALS);
                self.datum(datum)
            }
            ("lambda", [parameters, body]) => {
                self.rely_on(FUNCTIONS);
                let Some(parameters) = self.reading.list(parameters) else {
                    return self.malformed();
                };
                self.check_variables(parameters)?;
                Ok(Value::Function { parameters, body, scope })
            }
            ("class", [header, rest]) => self.class(header, rest, scope),
            ("sel", [object, field]) => self.select(object, field, scope),
            ("case", [subject, branches @ ..]) => self.case(subject, branches, scope),
            ("val" | "def" | "if" | "quote" | "lambda" | "class" | "sel" | "case", _) => {
                self.malformed()
            }
            (name, _) if name.starts_with(char::is_uppercase) => self.construct(name, parts, scope),
            (name, _) if Self::is_built_in(name) && self.look_up(name, scope).is_none() => {
                self.built_in(name, parts, scope)
            }
            _ => self.call(head, parts, scope),
        }
    }

    /// The starter code takes such a form for a call, so its error may be of any kind.
    pub(super) fn malformed<T>(&mut self) -> Result<T, Stop> {
        self.met_malformed_form = true;
        self.fail(SHAPES, Stop::AnyFailure)
    }

    /// Notes that a branch is not taken.
    pub(super) fn pass_over(&mut self, branch: &Sexp) {
        if !self.is_harmless(branch) {
            self.rely_on(ONE_BRANCH);
        }
    }

    fn declare(
        &mut self,
        site: Site,
        name: &'t Sexp,
        value: &'t Sexp,
        rest: &'t Sexp,
        scope: Scope,
    ) -> Evaluation<'t> {
        let (binding, own_name) =
            if site == Site::Def { (DEF, RECURSION) } else { (VAL, VAL_SCOPE) };
        self.rely_on(binding);
        self.check_variables(std::slice::from_ref(name))?;
        if self.names_in(value).contains(&self.reading.text(name)) {
            self.rely_on(own_name);
        }
        let suspension = self.suspend(site, value, scope);
        let inner = self.bind(name, Meaning::Variable(suspension), SHADOWING, scope);
        if site == Site::Def {
            self.suspensions[suspension].scope = inner;
        }
        self.eval(rest, inner)
    }

    fn call(&mut self, callee: &'t Sexp, arguments: &'t [Sexp], caller: Scope) -> Evaluation<'t> {
        let (parameters, body, home) = match self.need(callee, caller)? {
            Value::Function { parameters, body, scope } => (parameters, body, scope),
            Value::BuiltIn(name) => return self.built_in(name, arguments, caller),
            _ if arguments.iter().all(|argument| self.is_harmless(argument)) => {
                return self.fail(CALLS, Stop::Error("AppError"));
            }
            // The starter code evaluates the arguments first, and the handout does not change that.
            _ => return self.fail(CALLS, Stop::AnyFailure),
        };
        let passed: Vec<_> = arguments
            .iter()
            .map(|argument| self.suspend(Site::Argument, argument, caller))
            .collect();
        if passed.len() != parameters.len() {
            return self.fail(CALLS, Stop::Error("FunArityMismatch"));
        }
        if self.means_otherwise(body, parameters, [home, caller]) {
            self.rely_on(SCOPE);
        }
        let inner = parameters.iter().zip(passed).fold(home, |scope, (name, suspension)| {
            self.bind(name, Meaning::Variable(suspension), SHADOWING, scope)
        });
        self.eval(body, inner)
    }
}
