//! The shared part of L1++ as an evaluator. No program that fails is asked, since interpreters
//! report errors in too many ways.

use std::collections::HashSet;
use std::ptr;

use smm_parser::l1::BinaryOp;

use super::form::{L1, Tree};
use super::rules::*;
use crate::handout::{Fuel, Rule, Rules, Study, Unfit};

#[derive(Clone, Copy)]
enum Value<'t> {
    Int(i32),
    Bool(bool),
    Nil,
    /// An index into the model's cells.
    Cell(usize),
    Function(&'t str, &'t Tree, Scope),
    /// What `println` gives, which nothing may look at.
    Unspecified,
}

/// The innermost binding, as an index into the model's bindings.
type Scope = Option<usize>;

struct Binding<'t> {
    name: &'t str,
    /// `None` while a `let` is evaluating it.
    value: Option<Value<'t>>,
    outer: Scope,
}

struct Cell<'t> {
    parts: Option<[Value<'t>; 2]>,
    /// For a lazy cell: its expression, and where that was evaluated.
    origin: Option<(&'t Tree, Scope)>,
    /// Whether it has come out of another cell.
    found_inside: bool,
}

type Evaluation<'t> = Result<Value<'t>, Unfit>;

#[derive(Default)]
struct Model<'t> {
    fuel: Fuel,
    bindings: Vec<Binding<'t>>,
    cells: Vec<Cell<'t>>,
    relies_on: Rules,
}

pub(super) fn study(phrase: &Tree) -> Result<Study, Unfit> {
    let mut model = Model::default();
    if binds_a_name_again(phrase) || !matches!(model.eval(phrase, None)?, Value::Int(_)) {
        return Err(Unfit::Beyond);
    }
    model.relies_on.insert(BASICS);
    Ok(Study { relies_on: model.relies_on, ..Study::default() })
}

/// Interpreters differ in what a second `let` of a name means.
fn binds_a_name_again(phrase: &Tree) -> bool {
    let mut bound = HashSet::new();
    let mut forms = phrase.nodes().into_iter().map(|node| &node.form);
    forms.any(|form| matches!(form, L1::Let(name) if !bound.insert(name)))
}

/// Whether evaluating it could print or fail, and so show when or how often that is done.
fn may_print(expr: &Tree) -> bool {
    match expr.form {
        L1::Int(_) | L1::Nil | L1::Var(_) | L1::Function(_) | L1::LazyCons(_) => false,
        L1::Binary(BinaryOp::Cons) => expr.children.iter().any(may_print),
        _ => true,
    }
}

/// The same, if the lazy cells in it were evaluated too.
fn may_ever_print(expr: &Tree) -> bool {
    expr.nodes().into_iter().any(may_print)
}

impl<'t> Model<'t> {
    fn rely_if(&mut self, holds: bool, rule: Rule) {
        self.relies_on.extend(holds.then_some(rule));
    }

    fn look_up(&self, name: &str, scope: Scope) -> Option<usize> {
        let mut visible = std::iter::successors(scope, |&id| self.bindings[id].outer);
        visible.find(|&id| self.bindings[id].name == name)
    }

    fn bind(&mut self, name: &'t str, value: Option<Value<'t>>, outer: Scope) -> Scope {
        self.bindings.push(Binding { name, value, outer });
        Some(self.bindings.len() - 1)
    }

    fn eval(&mut self, expr: &'t Tree, scope: Scope) -> Evaluation<'t> {
        self.fuel.enter()?;
        let value = self.form(expr, scope)?;
        self.fuel.leave();
        Ok(value)
    }

    fn form(&mut self, expr: &'t Tree, scope: Scope) -> Evaluation<'t> {
        match (&expr.form, &expr.children[..]) {
            (L1::Int(number), _) => Ok(Value::Int(*number)),
            (L1::Nil, _) => Ok(Value::Nil),
            (L1::Var(name), _) => self
                .look_up(name, scope)
                .and_then(|id| self.bindings[id].value)
                .ok_or(Unfit::Beyond),
            (L1::Let(name), [value, rest]) if self.look_up(name, scope).is_none() => {
                let (id, inner) = (self.bindings.len(), self.bind(name, None, scope));
                self.bindings[id].value = Some(self.eval(value, inner)?);
                self.eval(rest, inner)
            }
            (L1::Function(name), [body]) => Ok(Value::Function(name, body, scope)),
            (L1::Call, [callee, argument]) => {
                let Value::Function(name, body, home) = self.eval(callee, scope)? else {
                    return Err(Unfit::Beyond);
                };
                let argument = self.eval(argument, scope)?;
                let inner = self.bind(name, Some(argument), home);
                self.eval(body, inner)
            }
            (L1::Println, [operand]) => match self.eval(operand, scope)? {
                Value::Int(_) => Ok(Value::Unspecified),
                _ => Err(Unfit::Beyond),
            },
            (L1::If, [test, then, otherwise]) => match self.eval(test, scope)? {
                Value::Bool(holds) => self.eval(if holds { then } else { otherwise }, scope),
                _ => Err(Unfit::Beyond),
            },
            (L1::Binary(BinaryOp::Cons), parts) => {
                self.relies_on.insert(MATCH);
                self.rely_if(parts.iter().any(may_print), STRICT_CELLS);
                let parts = self.parts(expr, scope)?;
                Ok(self.cell(Some(parts), None))
            }
            (L1::Binary(operator), [a, b]) => match [self.eval(a, scope)?, self.eval(b, scope)?] {
                [Value::Int(a), Value::Int(b)] => operate(*operator, a, b).ok_or(Unfit::Beyond),
                _ => Err(Unfit::Beyond),
            },
            (L1::LazyCons(_), _) => Ok(self.lazy_cell(expr, scope)),
            (L1::Match(names), [subject, empty, arm]) => {
                self.open(names, [subject, empty, arm], scope)
            }
            _ => Err(Unfit::Beyond),
        }
    }

    /// Some interpreters insist that a tail is a list.
    fn parts(&mut self, cell: &'t Tree, scope: Scope) -> Result<[Value<'t>; 2], Unfit> {
        match [self.eval(&cell.children[0], scope)?, self.eval(&cell.children[1], scope)?] {
            parts @ [_, Value::Nil | Value::Cell(_)] => Ok(parts),
            _ => Err(Unfit::Beyond),
        }
    }

    fn cell(
        &mut self,
        parts: Option<[Value<'t>; 2]>,
        origin: Option<(&'t Tree, Scope)>,
    ) -> Value<'t> {
        self.cells.push(Cell { parts, origin, found_inside: false });
        Value::Cell(self.cells.len() - 1)
    }

    fn lazy_cell(&mut self, expr: &'t Tree, scope: Scope) -> Value<'t> {
        let is_unready =
            |name| self.look_up(name, scope).is_some_and(|id| self.bindings[id].value.is_none());
        let is_recursive =
            [0, 1].map(|part| expr.children[part].free_names().into_iter().any(is_unready));
        let is_repeated =
            self.cells.iter().any(|it| it.origin.is_some_and(|it| ptr::eq(it.0, expr)));
        self.relies_on.insert(LAZY_CELLS);
        self.rely_if(is_recursive.contains(&true), RECURSIVE_CELLS);
        self.rely_if(is_repeated, FRESH_CELLS);
        self.rely_if(is_recursive[0] || may_ever_print(&expr.children[0]), LAZY_HEAD);
        self.rely_if(is_recursive[1] || may_ever_print(&expr.children[1]), LAZY_TAIL);
        self.cell(None, Some((expr, scope)))
    }

    fn open(
        &mut self,
        names: &'t [String; 2],
        [subject, empty, arm]: [&'t Tree; 3],
        scope: Scope,
    ) -> Evaluation<'t> {
        self.relies_on.insert(MATCH);
        let value = self.eval(subject, scope)?;
        let other = if matches!(value, Value::Nil) { arm } else { empty };
        self.rely_if(may_print(subject) || may_print(other), ONE_ARM);
        let id = match value {
            Value::Nil => return self.eval(empty, scope),
            Value::Cell(id) => id,
            _ => return Err(Unfit::Beyond),
        };
        let mut inner = scope;
        for (name, part) in names.iter().zip(self.demand(id, names, arm, scope)?) {
            if let Value::Cell(part) = part {
                let cell = &mut self.cells[part];
                cell.found_inside = true;
                let waits = cell.origin.filter(|_| cell.parts.is_none());
                self.rely_if(waits.is_some_and(|(expr, _)| may_ever_print(expr)), ONE_CELL);
            }
            self.rely_if(self.look_up(name, scope).is_some(), PATTERN_SCOPE);
            inner = self.bind(name, Some(part), inner);
        }
        self.eval(arm, inner)
    }

    /// The parts of a cell, for a match that binds them to `names` in `arm`.
    fn demand(
        &mut self,
        id: usize,
        names: &[String; 2],
        arm: &Tree,
        scope: Scope,
    ) -> Result<[Value<'t>; 2], Unfit> {
        let Cell { parts, origin, found_inside } = self.cells[id];
        let Some((expr, home)) = origin else { return parts.ok_or(Unfit::Beyond) };
        let prints = [0, 1].map(|part| may_print(&expr.children[part]));
        if let Some(parts) = parts {
            let prints = [0, 1].map(|part| may_ever_print(&expr.children[part]));
            self.rely_if(prints[0], SHARED_HEAD);
            self.rely_if(prints[1], SHARED_TAIL);
            self.rely_if(prints.contains(&true) && found_inside, SHARED_INSIDE);
            return Ok(parts);
        }
        let is_hidden = |name: &str| names.iter().any(|it| it == name);
        let differs =
            |name| is_hidden(name) || self.look_up(name, home) != self.look_up(name, scope);
        self.rely_if(expr.free_names().into_iter().any(differs), CELL_SCOPE);
        // An arm that only hands a part back would have it evaluated in any case.
        let is_whole_arm = |name: &String| arm.form == L1::Var(name.clone());
        self.rely_if(prints[0] && !is_whole_arm(&names[0]), MATCH_HEAD);
        self.rely_if(prints[1], MATCH_TAIL);
        self.rely_if(prints == [true; 2], MATCH_ORDER);
        let parts = self.parts(expr, home)?;
        self.cells[id].parts = Some(parts);
        Ok(parts)
    }
}

fn operate<'t>(operator: BinaryOp, a: i32, b: i32) -> Option<Value<'t>> {
    Some(match operator {
        BinaryOp::Add => Value::Int(a.checked_add(b)?),
        BinaryOp::Subtract => Value::Int(a.checked_sub(b)?),
        BinaryOp::Multiply => Value::Int(a.checked_mul(b)?),
        BinaryOp::Divide => Value::Int(a.checked_div(b)?),
        BinaryOp::Equal => Value::Bool(a == b),
        BinaryOp::Less => Value::Bool(a < b),
        BinaryOp::LessOrEqual => Value::Bool(a <= b),
        BinaryOp::Greater => Value::Bool(a > b),
        BinaryOp::GreaterOrEqual => Value::Bool(a >= b),
        _ => return None,
    })
}
