//! Curried functions and their calls.
//!
//! Giving a function fewer arguments than it has parameters does nothing that can be noticed. So a
//! `let`-bound function is lowered to one lambda that takes them all, which full calls use, and a
//! curried wrapper for every other use.

use std::sync::Arc;

use smm_core::{Expr, Lambda, Prim, SiteId, Statement, Var};
use smm_diagnostics::Span;
use smm_parser::l1::{self as ast, ExprKind};

use super::{Lowering, Note, is_quiet};

/// Each stage of a wrapper captures the arguments before it, so its size is quadratic in this.
const MOST_DIRECT_PARAMETERS: usize = 12;

/// A lambda that takes a function's first `arity` arguments at once.
#[derive(Clone, Copy)]
pub(super) struct Direct {
    var: Var,
    arity: usize,
}

/// `fn a, b => { fn c => { body } }` as the stages `a`, `b` and `c`.
struct Curried<'t> {
    stages: Vec<(&'t ast::Name, SiteId)>,
    body: &'t ast::Expr,
}

/// One argument in a chain of calls.
struct Application<'t> {
    argument: &'t ast::Expr,
    /// The text that the argument is applied to.
    callee: Span,
    /// The call that it is written in.
    call: Span,
}

impl Lowering<'_> {
    pub(super) fn function(&mut self, function: &ast::Expr) -> Expr {
        let function = self.stages(function);
        let (parameters, body) = self.body(&function);
        function.curry(&parameters, body)
    }

    /// Binds functions that see one another, and gives their variables.
    pub(super) fn recursive(
        &mut self,
        bindings: &[&ast::Binding],
        statements: &mut Vec<Statement>,
    ) -> Vec<Var> {
        let declared: Vec<_> = bindings.iter().map(|binding| self.declare(binding)).collect();
        let mut group = Vec::new();
        for (function, var, direct) in &declared {
            let (parameters, body) = self.body(function);
            if direct.var == *var {
                group.push((*var, function.curry(&parameters, body)));
            } else {
                let site = function.stages[0].1;
                group.push((direct.var, Expr::lambda(Lambda::new(parameters, body), site)));
                group.push((*var, self.wrapper(function, direct.var)));
            }
        }
        statements.push(Statement::Recursive(group));
        declared.into_iter().map(|(_, var, _)| var).collect()
    }

    fn declare<'t>(&mut self, binding: &'t ast::Binding) -> (Curried<'t>, Var, Direct) {
        let function = self.stages(&binding.value);
        let var = self.fresh(&binding.name);
        let direct = match function.stages.len() {
            arity @ 2..=MOST_DIRECT_PARAMETERS => Direct { var: self.fresh(&binding.name), arity },
            _ => Direct { var, arity: 1 },
        };
        self.bind_to(&binding.name, var, Some(direct));
        (function, var, direct)
    }

    fn stages<'t>(&mut self, function: &'t ast::Expr) -> Curried<'t> {
        let mut curried = Curried { stages: Vec::new(), body: function };
        while let ExprKind::Function(names, body) = &curried.body.kind {
            let parameters = Arc::from(names.as_slice());
            for (given, name) in names.iter().enumerate() {
                let note = Note::Function { parameters: Arc::clone(&parameters), given };
                curried.stages.push((name, self.site(curried.body.span, note)));
            }
            curried.body = body;
        }
        curried
    }

    fn body(&mut self, function: &Curried<'_>) -> (Vec<Var>, Expr) {
        self.delayed(|this| {
            let parameters = function.stages.iter().map(|(name, _)| this.bind(name)).collect();
            (parameters, this.expr(function.body))
        })
    }

    fn wrapper(&mut self, function: &Curried<'_>, direct: Var) -> Expr {
        let parameters: Vec<_> = function.stages.iter().map(|(name, _)| self.fresh(name)).collect();
        let arguments = parameters.iter().copied().map(Expr::var).collect();
        function.curry(&parameters, Expr::call(Expr::var(direct), arguments, SiteId::NONE))
    }

    pub(super) fn call(&mut self, call: &ast::Expr) -> Expr {
        let (head, applications) = unchain(call);
        let direct = self.direct(head).filter(|direct| direct.arity <= applications.len());
        let (mut result, applied) = match direct {
            Some(Direct { var, arity }) => (self.call_directly(var, &applications[..arity]), arity),
            None => (self.expr(head), 0),
        };
        for (applied, application) in applications.iter().enumerate().skip(applied) {
            result = self.apply(result, application, applied);
        }
        result
    }

    fn call_directly(&mut self, function: Var, applications: &[Application<'_>]) -> Expr {
        let arguments = applications.iter().map(|each| self.expr(each.argument)).collect();
        let site = applications.last().map_or(SiteId::NONE, |last| self.call_site(last, 0));
        Expr::call(Expr::var(function), arguments, site)
    }

    fn apply(&mut self, mut callee: Expr, application: &Application<'_>, applied: usize) -> Expr {
        let site = self.call_site(application, applied);
        let argument = self.expr(application.argument);
        if !is_quiet(&argument) {
            callee = Expr::prim(Prim::ExpectCallable, vec![callee, Expr::int(1)], site);
        }
        Expr::call(callee, vec![argument], site)
    }

    fn call_site(&mut self, application: &Application<'_>, applied: usize) -> SiteId {
        self.site(application.call, Note::Call { callee: application.callee, applied })
    }
}

impl Curried<'_> {
    fn curry(&self, parameters: &[Var], body: Expr) -> Expr {
        parameters.iter().zip(&self.stages).rfold(body, |body, (&parameter, &(_, site))| {
            Expr::lambda(Lambda::new(vec![parameter], body), site)
        })
    }
}

/// `f(a, b)(c)` as `f` and its three arguments in order.
fn unchain(mut expr: &ast::Expr) -> (&ast::Expr, Vec<Application<'_>>) {
    let mut applications = Vec::new();
    while let ExprKind::Call(callee, arguments) = &expr.kind {
        for (index, argument) in arguments.iter().enumerate().rev() {
            let callee =
                arguments[..index].last().map_or(callee.span, |it| callee.span.to(it.span));
            applications.push(Application { argument, callee, call: expr.span });
        }
        expr = callee;
    }
    applications.reverse();
    (expr, applications)
}
