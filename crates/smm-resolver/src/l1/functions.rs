//! Curried functions and their calls.
//!
//! Giving a function fewer arguments than it has parameters does nothing that can be noticed. So a
//! `let`-bound function is lowered to one lambda that takes them all, which full calls use. Any other
//! use makes a curried wrapper on the spot, as L1++ cannot tell two copies of a function apart.

use std::rc::Rc;
use std::sync::Arc;

use smm_core::{Expr, Lambda, Prim, SiteId, Statement, Var};
use smm_diagnostics::Span;
use smm_parser::l1::{self as ast, ExprKind};

use super::{Lowering, Note, is_quiet};

/// Each stage of a wrapper captures the arguments before it, so its size is quadratic in this.
const MOST_DIRECT_PARAMETERS: usize = 12;

/// A lambda that takes a function's first arguments at once.
#[derive(Clone)]
pub(super) struct Direct {
    var: Var,
    /// The function's stage for each of those arguments.
    sites: Rc<[SiteId]>,
}

/// `fn a, b => { fn c => { body } }` as the stages `a`, `b` and `c`.
struct Curried<'t> {
    names: Vec<&'t ast::Name>,
    sites: Vec<SiteId>,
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
        curry(&parameters, &function.sites, body)
    }

    /// Binds functions that see one another.
    pub(super) fn recursive(&mut self, bindings: &[&ast::Binding]) -> Statement {
        let declared: Vec<_> = bindings.iter().map(|binding| self.declare(binding)).collect();
        let define = |(function, direct): (Curried<'_>, Direct)| {
            let (mut parameters, body) = self.body(&function);
            let arity = direct.sites.len();
            let body = curry(&parameters.split_off(arity), &function.sites[arity..], body);
            (direct.var, Expr::lambda(Lambda::new(parameters, body), direct.sites[0]))
        };
        Statement::Recursive(declared.into_iter().map(define).collect())
    }

    fn declare<'t>(&mut self, binding: &'t ast::Binding) -> (Curried<'t>, Direct) {
        let function = self.stages(&binding.value);
        let arity =
            if function.sites.len() > MOST_DIRECT_PARAMETERS { 1 } else { function.sites.len() };
        let direct =
            Direct { var: self.fresh(&binding.name), sites: function.sites[..arity].into() };
        self.bind_function(&binding.name, direct.clone());
        (function, direct)
    }

    fn stages<'t>(&mut self, function: &'t ast::Expr) -> Curried<'t> {
        let mut curried = Curried { names: Vec::new(), sites: Vec::new(), body: function };
        while let ExprKind::Function(names, body) = &curried.body.kind {
            let parameters = Arc::from(names.as_slice());
            for (given, name) in names.iter().enumerate() {
                let note = Note::Function { parameters: Arc::clone(&parameters), given };
                curried.names.push(name);
                curried.sites.push(self.site(curried.body.span, note));
            }
            curried.body = body;
        }
        curried
    }

    fn body(&mut self, function: &Curried<'_>) -> (Vec<Var>, Expr) {
        self.delayed(|this| {
            let parameters = function.names.iter().map(|name| this.bind(name)).collect();
            (parameters, this.expr(function.body))
        })
    }

    /// The function as a value.
    pub(super) fn wrapper(&mut self, Direct { var, sites }: &Direct) -> Expr {
        if sites.len() == 1 {
            return Expr::var(*var);
        }
        let parameters: Vec<_> = sites.iter().map(|_| self.program.add_var(None)).collect();
        let arguments = parameters.iter().copied().map(Expr::var).collect();
        curry(&parameters, sites, Expr::call(Expr::var(*var), arguments, SiteId::NONE))
    }

    pub(super) fn call(&mut self, call: &ast::Expr) -> Expr {
        let (head, applications) = unchain(call);
        let direct = self.direct(head).filter(|direct| direct.sites.len() <= applications.len());
        let (mut result, applied) = match direct {
            Some(Direct { var, sites }) => {
                (self.call_directly(var, &applications[..sites.len()]), sites.len())
            }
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

fn curry(parameters: &[Var], sites: &[SiteId], body: Expr) -> Expr {
    parameters.iter().zip(sites).rfold(body, |body, (&parameter, &site)| {
        Expr::lambda(Lambda::new(vec![parameter], body), site)
    })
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
