//! Occurrence analysis: how each variable of a definition is used.
//!
//! A *region* is code that may be skipped, or run at another time than the code around it: a branch,
//! the body of a closure, or an argument. If all uses of a variable lie in the region of the first,
//! its binding can wait until that first use, which may well be a force.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, Statement, Timing, Var};

use crate::tree::{callee_name, unknown_form};

/// A region, by how deep it lies and when it was entered.
#[derive(Clone, Copy, Debug)]
struct Region {
    depth: usize,
    serial: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub(crate) count: usize,
    calls: usize,
    /// Whether the binding must stay where it is.
    pub(crate) pinned: bool,
    /// How many bodies that can run more than once enclose the binding.
    repetition: usize,
    first: Option<Region>,
}

impl Usage {
    /// Whether the variable is used in any other way than as a callee.
    pub(crate) fn escapes(self) -> bool {
        self.calls < self.count
    }
}

#[derive(Debug, Default)]
pub(crate) struct Occurrences(FxHashMap<Var, Usage>);

impl Occurrences {
    pub(crate) fn of(definition: &Expr) -> Self {
        let mut survey = Survey { open: vec![0], ..Survey::default() };
        survey.visit(definition);
        survey.found
    }

    pub(crate) fn usage(&self, var: Var) -> Usage {
        self.0.get(&var).copied().unwrap_or_default()
    }
}

#[derive(Default)]
struct Survey {
    found: Occurrences,
    /// The serial numbers of the regions that the walk is in.
    open: Vec<usize>,
    regions: usize,
    repetition: usize,
}

impl Survey {
    fn visit(&mut self, expr: &Expr) {
        smm_core::with_stack(|| match &expr.form {
            Form::Var(var) => self.mention(*var),
            Form::Lambda(lambda) => {
                lambda.description.iter().for_each(|description| self.visit(description));
                self.repeated(&lambda.parameters, &lambda.body);
            }
            Form::Suspend(Timing::EachTime, body) => self.repeated(&[], body),
            Form::Suspend(_, body) => self.region(body),
            Form::Call { callee, arguments, .. } => {
                self.visit(callee);
                if let Form::Var(var) = callee_name(callee).form {
                    self.found.0.entry(var).or_default().calls += 1;
                }
                arguments.iter().for_each(|argument| self.region(argument));
            }
            Form::If(parts) => {
                self.visit(&parts[0]);
                parts[1..].iter().for_each(|branch| self.region(branch));
            }
            Form::Switch { subject, arms, default } => {
                self.visit(subject);
                arms.iter().for_each(|arm| self.region(&arm.body));
                self.region(default);
            }
            Form::Block(statements, result) => {
                statements.iter().for_each(|statement| self.statement(statement));
                self.visit(result);
            }
            Form::Literal(_)
            | Form::Global(_)
            | Form::Force(_)
            | Form::Prim(..)
            | Form::Construct { .. }
            | Form::Project(..)
            | Form::Raise(_) => expr.for_each_child(|child| self.visit(child)),
            form => unknown_form(form),
        });
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(var, value) => {
                self.visit(value);
                self.bind(*var);
            }
            Statement::Recursive(group) => group.iter().for_each(|(_, value)| self.visit(value)),
            Statement::Do(effect) => self.visit(effect),
        }
    }

    fn region(&mut self, body: &Expr) {
        self.regions += 1;
        self.open.push(self.regions);
        self.visit(body);
        self.open.pop();
    }

    fn repeated(&mut self, parameters: &[Var], body: &Expr) {
        self.repetition += 1;
        parameters.iter().for_each(|&parameter| self.bind(parameter));
        self.region(body);
        self.repetition -= 1;
    }

    fn bind(&mut self, var: Var) {
        self.found.0.entry(var).or_default().repetition = self.repetition;
    }

    fn mention(&mut self, var: Var) {
        let usage = self.found.0.entry(var).or_default();
        usage.count += 1;
        usage.pinned |= match usage.first {
            Some(first) => self.open.get(first.depth) != Some(&first.serial),
            None => usage.repetition != self.repetition,
        };
        let depth = self.open.len() - 1;
        usage.first.get_or_insert(Region { depth, serial: self.open[depth] });
    }
}
