//! Lambdas, the frames that describe their scope, and calls.

use std::sync::Arc;

use smm_core::{
    Constructor, ConstructorId, Expr, Family, Lambda, Name, Prim, SiteId, Statement, Var,
};
use smm_diagnostics::Span;
use smm_parser::orange::{self as ast, ExprKind};

use super::{Lowering, Note, mistakes};

/// The parameters of an enclosing lambda.
pub(super) struct Frame {
    names: Vec<Name>,
    /// Holds the frame at run time. It is made when a closure first needs it.
    record: Option<Var>,
}

impl Lowering<'_> {
    pub(super) fn closure(&mut self, source: &Arc<ast::Lambda>, span: Span) -> Expr {
        if let Some(error) = mistakes::repeated_parameter(source) {
            return self.fail(span, error);
        }
        let (parameters, body) = self.body(source);
        let mut lambda = Lambda::new(parameters, body);
        lambda.description = self.innermost_frame();
        Expr::lambda(lambda, self.site(span, Note::Lambda(Arc::clone(source))))
    }

    pub(super) fn application(
        &mut self,
        callee: &ast::Expr,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Expr {
        if let ExprKind::Lambda(lambda) = &callee.kind
            && lambda.parameters.len() == arguments.len()
            && mistakes::repeated_parameter(lambda).is_none()
        {
            return self.lets(lambda, arguments);
        }
        let site = self.site(span, Note::Call(callee.span));
        let mut callee = self.expr(callee);
        let arguments: Vec<_> = arguments.iter().map(|argument| self.expr(argument)).collect();
        if !arguments.iter().all(Expr::is_trivial) {
            let count = Expr::literal(self.program.integer(&arguments.len().into()));
            callee = Expr::prim(Prim::ExpectCallable, vec![callee, count], site);
        }
        Expr::call(callee, arguments, site)
    }

    /// A lambda that is applied where it stands needs no closure.
    fn lets(&mut self, lambda: &ast::Lambda, arguments: &[ast::Expr]) -> Expr {
        let (parameters, body) = self.body(lambda);
        let bindings = parameters.into_iter().zip(arguments);
        let lets = bindings.map(|(var, argument)| Statement::Let(var, self.expr(argument)));
        Expr::block(lets.collect(), body)
    }

    fn body(&mut self, lambda: &ast::Lambda) -> (Vec<Var>, Expr) {
        if lambda.parameters.is_empty() {
            return (Vec::new(), self.expr(&lambda.body));
        }
        let mark = self.scopes.mark();
        let (mut names, mut parameters) = (Vec::new(), Vec::new());
        for parameter in &lambda.parameters {
            let name = self.program.intern(&parameter.text);
            let var = self.program.add_var(Some(name));
            self.scopes.bind(name, var);
            names.push(name);
            parameters.push(var);
        }
        self.frames.push(Frame { names, record: None });
        let mut body = self.expr(&lambda.body);
        self.scopes.leave(mark);
        if let Some(Frame { names, record: Some(record) }) = self.frames.pop() {
            body = Expr::block(vec![Statement::Let(record, self.record(names, &parameters))], body);
        }
        (parameters, body)
    }

    fn innermost_frame(&mut self) -> Option<Expr> {
        let record = &mut self.frames.last_mut()?.record;
        Some(Expr::var(*record.get_or_insert_with(|| self.program.add_var(None))))
    }

    fn record(&mut self, names: Vec<Name>, parameters: &[Var]) -> Expr {
        let name = self.program.intern("frame");
        let fields = std::iter::once(name).chain(names).collect();
        let frame = Constructor { name, family: Family::Record, fields, site: SiteId::NONE };
        let outer = self.innermost_frame().unwrap_or(Expr::atom(ConstructorId::NIL));
        let fields = std::iter::once(outer).chain(parameters.iter().copied().map(Expr::var));
        Expr::construct(self.program.add_constructor(frame), fields.collect(), SiteId::NONE)
    }
}
