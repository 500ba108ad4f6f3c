//! Orange's handout as an evaluator.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use smm_diagnostics::FileId;
use smm_parser::orange::{self as syntax, BinaryOp, ExprKind, Integers, UnaryOp, ValueKind};

use super::form::{Orange, Tree};
use super::rules::*;
use crate::handout::{Fuel, Latitude, Rule, Rules, Study, Unfit};

const TOO_WIDE: Stop =
    Stop::Unfit(Unfit::LeftOpen("the handout does not say how wide integers are"));

#[derive(Clone, PartialEq)]
enum Value<'t> {
    Bool(bool),
    Num(i128),
    Empty,
    Pair(Rc<[Value<'t>; 2]>),
    Closure(&'t [String], &'t Tree, Rc<Scope<'t>>),
}

/// Each binding is an allocation of its own, and is told from another of its name by that.
type Scope<'t> = BTreeMap<&'t str, Rc<Value<'t>>>;

#[derive(Clone, Copy)]
enum Stop {
    Error(&'static str),
    Unfit(Unfit),
}

type Evaluation<'t> = Result<Value<'t>, Stop>;

#[derive(Default)]
struct Model<'t> {
    fuel: Fuel,
    study: Study,
    /// The rules that decide which bindings a closure holds, even those that nothing mentions.
    shaping_closures: Rules,
    /// Whether a closure is printed or compared, so that all its bindings matter.
    exposes_closure: bool,
    /// For each name, the body of the function that first bound it.
    first_binder: HashMap<&'t str, &'t Tree>,
}

pub(super) fn study(program: &Tree) -> Result<Study, Unfit> {
    let mut model = Model::default();
    match model.eval(program, &Scope::new()).and_then(|value| model.show(&value, false)) {
        Err(Stop::Unfit(unfit)) => Err(unfit),
        Ok(()) | Err(Stop::Error(_)) => {
            if model.exposes_closure {
                model.study.relies_on.append(&mut model.shaping_closures);
            }
            Ok(model.study)
        }
    }
}

fn is_harmless(expr: &Tree) -> bool {
    matches!(&expr.form, Orange::Literal(text) if !text.contains("Error") && !text.contains("Closure"))
}

fn means_otherwise(name: &str, [a, b]: [&Scope<'_>; 2]) -> bool {
    a.get(name).map(Rc::as_ptr) != b.get(name).map(Rc::as_ptr)
}

impl<'t> Model<'t> {
    fn rely_on(&mut self, rule: Rule) {
        self.study.relies_on.insert(rule);
    }

    fn rely_if(&mut self, holds: bool, rule: Rule) {
        self.study.relies_on.extend(holds.then_some(rule));
    }

    fn fail<T>(&mut self, rule: Rule, kind: &'static str) -> Result<T, Stop> {
        self.rely_on(rule);
        Err(Stop::Error(kind))
    }

    fn eval(&mut self, expr: &'t Tree, scope: &Scope<'t>) -> Evaluation<'t> {
        self.fuel.enter().map_err(Stop::Unfit)?;
        let result = self.form(expr, scope);
        self.fuel.leave();
        result
    }

    /// Evaluates a part of a form, whose error is the result by `rule`.
    fn part(&mut self, expr: &'t Tree, scope: &Scope<'t>, rule: Rule) -> Evaluation<'t> {
        self.eval(expr, scope).inspect_err(|_| self.rely_on(rule))
    }

    fn form(&mut self, expr: &'t Tree, scope: &Scope<'t>) -> Evaluation<'t> {
        match (&expr.form, &expr.children[..]) {
            (Orange::Literal(text), _) => {
                self.rely_on(LITERAL);
                let parsed = syntax::parse(FileId::default(), text, Integers::Exact);
                match parsed.tree.expressions.first().map(|expr| &expr.kind) {
                    Some(ExprKind::Literal(value)) => self.literal(value),
                    _ => Err(Stop::Unfit(Unfit::Beyond)),
                }
            }
            (Orange::Var(name), _) => match scope.get(&**name) {
                Some(value) => Ok(Value::clone(value)),
                None => {
                    self.rely_if(self.first_binder.contains_key(&**name), SHADOWING);
                    self.fail(UNBOUND, "Var")
                }
            },
            (Orange::Unary(operator), [pair]) => {
                self.rely_on(PARTS);
                match self.part(pair, scope, PART_ERRORS)? {
                    Value::Pair(parts) => {
                        Ok(parts[usize::from(*operator == UnaryOp::Rest)].clone())
                    }
                    _ => self.fail(PART_CHECKS, operator.constructor()),
                }
            }
            (Orange::Binary(operator), [left, right]) => {
                self.binary(*operator, [left, right], scope)
            }
            (Orange::If, [test, then, otherwise]) => {
                self.rely_on(IF);
                let test = self.part(test, scope, IF_ERRORS)?;
                let (taken, other) =
                    if test == Value::Bool(false) { (otherwise, then) } else { (then, otherwise) };
                self.rely_if(!matches!(test, Value::Bool(_)), TRUTH);
                self.rely_if(matches!(test, Value::Closure(..)), CLOSURE);
                self.rely_if(!is_harmless(other), ONE_BRANCH);
                self.eval(taken, scope)
            }
            (Orange::Lambda(names), [body]) => {
                if (0..names.len()).any(|index| names[..index].contains(&names[index])) {
                    return self.fail(PARAMETERS, "Lambda");
                }
                Ok(Value::Closure(names, body, Rc::new(scope.clone())))
            }
            (Orange::App, [callee, arguments @ ..]) => self.call(callee, arguments, scope),
            _ => Err(Stop::Unfit(Unfit::Beyond)),
        }
    }

    fn literal(&mut self, value: &syntax::Value) -> Evaluation<'t> {
        match &value.kind {
            ValueKind::Bool(truth) => Ok(Value::Bool(*truth)),
            ValueKind::Num(number) => self.number(i128::try_from(number).ok()),
            ValueKind::Empty => Ok(Value::Empty),
            ValueKind::Pair(parts) => {
                Ok(Value::Pair(Rc::new([self.literal(&parts[0])?, self.literal(&parts[1])?])))
            }
            _ => self.fail(LITERAL_CHECKS, "Literal"),
        }
    }

    fn number(&mut self, number: Option<i128>) -> Evaluation<'t> {
        let number = number.ok_or(TOO_WIDE)?;
        if i64::try_from(number).is_err() {
            self.study.latitude = Latitude::ExactIntegers;
        }
        Ok(Value::Num(number))
    }

    fn binary(
        &mut self,
        operator: BinaryOp,
        [a, b]: [&'t Tree; 2],
        scope: &Scope<'t>,
    ) -> Evaluation<'t> {
        let (rule, errors) = match operator {
            BinaryOp::Plus | BinaryOp::Times => (ARITHMETIC, ARITHMETIC_ERRORS),
            BinaryOp::Equal => (EQUAL, EQUAL_ERRORS),
            BinaryOp::Cons => (CONS, CONS_ERRORS),
        };
        self.rely_on(rule);
        let operands = [self.part(a, scope, errors)?, self.part(b, scope, errors)?];
        match (operator, &operands) {
            (BinaryOp::Cons, _) => {
                self.rely_if(operands.iter().any(|it| matches!(it, Value::Closure(..))), CLOSURE);
                Ok(Value::Pair(Rc::new(operands)))
            }
            (BinaryOp::Equal, [a, b]) => {
                let holds_closure = self.visit(a)? | self.visit(b)?;
                let has_bindings =
                    |it: &Value<'_>| matches!(it, Value::Closure(.., its) if !its.is_empty());
                self.exposes_closure |= holds_closure;
                self.rely_if(holds_closure, EQUAL_CLOSURES);
                self.rely_if(operands.iter().any(has_bindings), CLOSURE_BINDINGS);
                Ok(Value::Bool(a == b))
            }
            (BinaryOp::Plus, [Value::Num(a), Value::Num(b)]) => self.number(a.checked_add(*b)),
            (_, [Value::Num(a), Value::Num(b)]) => self.number(a.checked_mul(*b)),
            _ => self.fail(ARITHMETIC_CHECKS, operator.constructor()),
        }
    }

    fn call(
        &mut self,
        callee: &'t Tree,
        arguments: &'t [Tree],
        caller: &Scope<'t>,
    ) -> Evaluation<'t> {
        self.rely_on(APP);
        let Value::Closure(names, body, home) = self.part(callee, caller, APP_ERRORS)? else {
            return self.fail(APP_CHECKS, "App");
        };
        let is_parameter = |name: &str| names.iter().any(|it| it == name);
        let differs = |name: &str| means_otherwise(name, [&home, caller]);
        let mut passed = arguments.iter().flat_map(Tree::free_names);
        self.rely_if(passed.any(|name| differs(name) || is_parameter(name)), ARGUMENT_SCOPE);
        let values: Result<Vec<_>, _> =
            arguments.iter().map(|argument| self.part(argument, caller, APP_ERRORS)).collect();
        if names.len() != arguments.len() {
            // The count may be checked before the arguments are evaluated, or after.
            match values {
                Err(Stop::Error(kind)) => self.study.latitude = Latitude::OtherError(kind),
                Err(unfit) => return Err(unfit),
                Ok(_) => {}
            }
            return self.fail(ARGUMENT_COUNT, "App");
        }
        let mut inner = Scope::clone(&home);
        for (name, value) in names.iter().zip(values?) {
            let first_binder = *self.first_binder.entry(name).or_insert(body);
            let is_new =
                inner.insert(name, Rc::new(value)).is_none() && !caller.contains_key(&**name);
            self.rely_if(!is_new || !std::ptr::eq(first_binder, body), SHADOWING);
        }
        self.rely_if(
            body.free_names().iter().any(|name| !is_parameter(name) && differs(name)),
            SCOPE,
        );
        if home.keys().chain(caller.keys()).any(|name| differs(name)) {
            self.shaping_closures.extend([SCOPE, ARGUMENT_SCOPE]);
        }
        if arguments.iter().skip(1).any(|argument| !is_harmless(argument)) {
            self.shaping_closures.insert(ARGUMENT_SCOPE);
        }
        self.part(body, &inner, APP_ERRORS)
    }

    /// Tells whether a value holds a closure. It pays for the size, which shared parts can make huge.
    fn visit(&mut self, value: &Value<'t>) -> Result<bool, Stop> {
        self.fuel.enter().map_err(Stop::Unfit)?;
        let holds_closure = match value {
            Value::Pair(parts) => self.visit(&parts[0])? | self.visit(&parts[1])?,
            Value::Closure(.., scope) => {
                scope.values().try_for_each(|value| self.visit(value).map(drop))?;
                true
            }
            _ => false,
        };
        self.fuel.leave();
        Ok(holds_closure)
    }

    fn show(&mut self, value: &Value<'t>, is_part: bool) -> Result<(), Stop> {
        self.fuel.enter().map_err(Stop::Unfit)?;
        match value {
            Value::Num(number) => self.rely_if(*number < 0, SHOW),
            Value::Pair(parts) => {
                self.rely_if(is_part, SHOW);
                parts.iter().try_for_each(|part| self.show(part, true))?;
            }
            Value::Closure(.., scope) => {
                self.exposes_closure = true;
                self.study.relies_on.extend([SHOW, CLOSURE]);
                self.rely_if(!scope.is_empty(), CLOSURE_BINDINGS);
                scope.values().try_for_each(|value| self.show(value, true))?;
            }
            Value::Bool(_) | Value::Empty => {}
        }
        self.fuel.leave();
        Ok(())
    }
}
