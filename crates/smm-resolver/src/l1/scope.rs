//! Names, and the `let`s that bind them.
//!
//! L1++ looks a name up at the moment of use, and a run of `let`s fills its scope one name at a
//! time. Still, nearly every use can be resolved here:
//!
//! - After its `let`, a name is a plain variable.
//! - Before that, code that runs at once sees what the name means outside the run.
//! - Adjacent functions see one another, since nothing can call one until all are bound.
//!
//! What remains is a function or a lazy cell that mentions a name still to come. It reads a cell,
//! which starts with the name's outer value and is overwritten by the `let`. The outer value cannot
//! change meanwhile, because whatever might bind it is waiting for this run to end.

use rustc_hash::FxHashSet;
use smm_core::{Arm, ConstructorId, Expr, Name, Prim, Selector, SiteId, Statement, Var};
use smm_diagnostics::{Diagnostic, Severity, Span};
use smm_parser::l1::{self as ast, BinaryOp, ExprKind};

use super::functions::Direct;
use super::{Lowering, Note};
use crate::scopes::Scopes;

/// What a cell holds while its name is bound nowhere. No L1++ value looks like it.
const UNBOUND: ConstructorId = ConstructorId::UNIT;

#[derive(Default)]
pub(super) struct Environment {
    scopes: Scopes<Meaning>,
    promises: Vec<Promise>,
    /// How many functions and lazy parts enclose the code being lowered.
    delays: usize,
}

#[derive(Clone)]
enum Meaning {
    Value(Var),
    Function(Direct),
    /// A position in [`Environment::promises`].
    Promised(usize),
}

/// A name of the current run, or of an enclosing one, whose `let` has not finished.
struct Promise {
    span: Span,
    /// [`Environment::delays`] at the run.
    delays: usize,
    outer: Option<Meaning>,
    has_outer_value: bool,
    /// Made when delayed code first mentions the name.
    cell: Option<Var>,
}

impl Environment {
    fn meaning(&self, name: Name) -> Option<Meaning> {
        match self.scopes.get(name)? {
            &Meaning::Promised(id) if self.promises[id].delays == self.delays => {
                self.promises[id].outer.clone()
            }
            meaning => Some(meaning.clone()),
        }
    }

    fn has_value(&self, meaning: &Meaning) -> bool {
        match *meaning {
            Meaning::Value(_) | Meaning::Function(_) => true,
            Meaning::Promised(id) => self.promises[id].has_outer_value,
        }
    }

    fn promise(&mut self, name: Name, span: Span) {
        let outer = self.meaning(name);
        let has_outer_value = outer.as_ref().is_some_and(|outer| self.has_value(outer));
        self.scopes.bind(name, Meaning::Promised(self.promises.len()));
        self.promises.push(Promise {
            span,
            delays: self.delays,
            outer,
            has_outer_value,
            cell: None,
        });
    }
}

impl Lowering<'_> {
    /// Undoes afterwards whatever `inside` binds.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.environment.scopes.mark();
        let result = inside(self);
        self.environment.scopes.leave(mark);
        result
    }

    /// Lowers code that may run at any later time.
    pub(super) fn delayed<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.environment.delays += 1;
        let result = self.scoped(inside);
        self.environment.delays -= 1;
        result
    }

    /// A variable for the name, which is not yet in scope.
    pub(super) fn fresh(&mut self, name: &ast::Name) -> Var {
        let name = self.program.intern(&name.text);
        self.program.add_var(Some(name))
    }

    pub(super) fn bind(&mut self, name: &ast::Name) -> Var {
        let var = self.fresh(name);
        self.environment.scopes.bind(self.program.intern(&name.text), Meaning::Value(var));
        var
    }

    pub(super) fn bind_function(&mut self, name: &ast::Name, direct: Direct) {
        self.environment.scopes.bind(self.program.intern(&name.text), Meaning::Function(direct));
    }

    /// The quick way to call an expression, if it is the name of a `let`-bound function.
    pub(super) fn direct(&mut self, callee: &ast::Expr) -> Option<Direct> {
        let ExprKind::Var(name) = &callee.kind else { return None };
        match self.environment.meaning(self.program.intern(&name.text))? {
            Meaning::Function(direct) => Some(direct),
            Meaning::Value(_) | Meaning::Promised(_) => None,
        }
    }

    pub(super) fn variable(&mut self, name: &ast::Name) -> Expr {
        let Some(meaning) = self.environment.meaning(self.program.intern(&name.text)) else {
            let error = self.undefined(name);
            self.warnings.push(error.clone().with_severity(Severity::Warning));
            return self.fail(name, error);
        };
        let value = self.read(&meaning);
        if self.environment.has_value(&meaning) {
            return value;
        }
        let error = self.undefined(name);
        let unbound =
            Arm { constructor: UNBOUND, fields: Vec::new(), body: self.fail(name, error) };
        let mut statements = Vec::new();
        let value = self.hold(value, &mut statements);
        Expr::block(statements, Expr::switch(Expr::var(value), vec![unbound], Expr::var(value)))
    }

    /// The value as it is now, which may be [`UNBOUND`].
    fn read(&mut self, meaning: &Meaning) -> Expr {
        match *meaning {
            Meaning::Value(var) => Expr::var(var),
            Meaning::Function(ref direct) => self.wrapper(direct),
            Meaning::Promised(id) => {
                let cell = &mut self.environment.promises[id].cell;
                let cell = Expr::var(*cell.get_or_insert_with(|| self.program.add_var(None)));
                Expr::project(Selector::Position(ConstructorId::CELL, 0), cell, SiteId::NONE)
            }
        }
    }

    fn fail(&mut self, name: &ast::Name, error: Diagnostic) -> Expr {
        Expr::raise(Vec::new(), self.site(name.span, Note::Undefined(Box::new(error))))
    }

    fn undefined(&mut self, name: &ast::Name) -> Diagnostic {
        let error = Diagnostic::error("UndefinedSymbol", format!("undefined: {}", name.text));
        let Environment { scopes, promises, .. } = &self.environment;
        if let Some(&Meaning::Promised(id)) = scopes.get(self.program.intern(&name.text)) {
            return error
                .with_primary(name.span, "used before it has a value")
                .with_secondary(promises[id].span, "bound only when this let has finished");
        }
        let error = error.with_primary(name.span, "not bound here");
        let in_scope = scopes.names().map(|name| self.program.text(name));
        let reserved = ["true", "false", "nil", "print", "println", "lcons"].into_iter();
        if let Some(nearest) = self.resolver.speller.nearest_of(&name.text, in_scope, reserved) {
            return error.with_help(format!("did you mean {nearest}?"));
        }
        match &*name.text {
            "null" | "None" => error.with_help("the empty list is nil"),
            "car" | "cdr" | "head" | "tail" => {
                error.with_help("open a list with match xs { nil -> ... | head :: tail -> ... }")
            }
            "not" => error.with_help("negation is written ~"),
            _ => error,
        }
    }

    pub(super) fn sequence(&mut self, steps: &[ast::Statement], result: &ast::Expr) -> Expr {
        self.scoped(|this| {
            let mut statements = Vec::new();
            let mut rest = steps;
            while let Some(first) = rest.first() {
                if let ast::Statement::Effect(effect) = first {
                    statements.push(Statement::Do(this.expr(effect)));
                    rest = &rest[1..];
                } else {
                    let run = leading_run(rest);
                    this.run(&run, &mut statements);
                    rest = &rest[run.len()..];
                }
            }
            Expr::block(statements, this.expr(result))
        })
    }

    /// Lowers `let`s that share a scope, and leaves their names bound.
    fn run(&mut self, run: &[&ast::Binding], statements: &mut Vec<Statement>) {
        let first = self.environment.promises.len();
        for binding in run {
            self.environment.promise(self.program.intern(&binding.name.text), binding.name.span);
        }
        let mut lets = Vec::new();
        let mut promises = first..;
        for group in run.chunk_by(|a, b| is_function(a) && is_function(b)) {
            lets.push(match group {
                [binding] if !is_function(binding) => self.value(binding),
                functions => self.recursive(functions),
            });
            for (binding, id) in group.iter().zip(&mut promises) {
                if let Some(cell) = self.environment.promises[id].cell {
                    let operands = vec![Expr::var(cell), self.variable(&binding.name)];
                    lets.push(Statement::Do(Expr::prim(Prim::Store, operands, SiteId::NONE)));
                }
            }
        }
        for promise in self.environment.promises.split_off(first) {
            let Some(cell) = promise.cell else { continue };
            let outer = promise.outer.map_or(Expr::atom(UNBOUND), |outer| self.read(&outer));
            let fresh = Expr::construct(ConstructorId::CELL, vec![outer], SiteId::NONE);
            statements.push(Statement::Let(cell, fresh));
        }
        statements.append(&mut lets);
    }

    fn value(&mut self, binding: &ast::Binding) -> Statement {
        let value = match &binding.value.kind {
            ExprKind::Binary(BinaryOp::LazyCons, parts) => {
                let owner = self.program.intern(&binding.name.text);
                self.lazy_cell(parts, Some(owner), binding.value.span)
            }
            _ => self.expr(&binding.value),
        };
        Statement::Let(self.bind(&binding.name), value)
    }
}

/// The leading `let`s that share a scope: up to an expression, or to a name that comes again.
fn leading_run(steps: &[ast::Statement]) -> Vec<&ast::Binding> {
    let mut names = FxHashSet::default();
    let bindings = steps.iter().map_while(|step| match step {
        ast::Statement::Let(binding) => names.insert(&binding.name.text).then_some(binding),
        ast::Statement::Effect(_) => None,
        _ => crate::unknown_form(),
    });
    bindings.collect()
}

fn is_function(binding: &ast::Binding) -> bool {
    matches!(binding.value.kind, ExprKind::Function(..))
}
