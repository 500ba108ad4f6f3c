//! Calls.

use std::sync::Arc;

use smm_core::{Expr, Prim};
use smm_diagnostics::Span;
use smm_parser::scheme::{self as ast, ExprKind};

use super::Lowering;
use super::passing::name_of;
use crate::Role;
use crate::scheme::meaning::{Content, Meaning};
use crate::scheme::session::Usage;
use crate::scheme::{Note, Signature, Strategy, foreign};

/// The code for a function, and what is known of that function.
type Callee = (Expr, Option<Arc<Signature>>);

impl Lowering<'_> {
    pub(super) fn call(&mut self, call: &ast::Call<'_>, span: Span) -> Expr {
        let (callee, arguments) = (call.callee(), call.arguments());
        let function = match name_of(callee).map(|name| (name, self.lookup(name))) {
            Some((_, Some(Meaning::Class(class)))) => return self.object(class, arguments, span),
            Some((_, Some(Meaning::Builtin(builtin)))) if builtin.accepts(arguments.len()) => {
                let operands = self.values(arguments);
                return self.apply(builtin, operands, span);
            }
            Some((_, Some(meaning))) => self.named_callee(meaning, callee.span),
            // Warnings about the names that such a form means to bind would only mislead.
            Some((name, None)) if foreign::is_binder(name) => {
                let error = self.undefined(name, callee.span, Usage::Value);
                return self.mistake(error);
            }
            Some((name, None)) => (self.unknown(name, callee.span, Usage::Value), None),
            None => self.computed_callee(callee),
        };
        self.call_function(function, call, span)
    }

    fn named_callee(&mut self, meaning: Meaning, span: Span) -> Callee {
        match &meaning {
            Meaning::Variable(variable) if variable.content == Content::Template => {
                (variable.read(), variable.signature.clone())
            }
            Meaning::Variable(variable) => {
                (self.evaluate(&meaning, span), variable.signature.clone())
            }
            _ => (self.evaluate(&meaning, span), None),
        }
    }

    fn computed_callee(&mut self, callee: &ast::Expr<'_>) -> Callee {
        let ExprKind::Lambda(lambda) = &callee.kind else { return (self.value(callee), None) };
        let signature = self.signature(None, lambda, callee.span);
        (self.function(lambda, Arc::clone(&signature)), Some(signature))
    }

    fn call_function(&mut self, callee: Callee, call: &ast::Call<'_>, span: Span) -> Expr {
        let (mut function, signature) = callee;
        let arguments = call.arguments();
        let signature = signature.filter(|it| it.parameters.len() == arguments.len());
        let site = self.noted_site(span, Note::Call { callee: self.locate(call.callee().span) });
        if self.strategy() == Strategy::Value && signature.is_none() {
            let count = Expr::literal(self.program().integer(&arguments.len().into()));
            function = Expr::prim(Prim::ExpectCallable, vec![function, count], site);
        }
        if signature.as_ref().is_some_and(|it| it.is_strict) {
            return Expr::call(function, self.values(arguments), site);
        }
        let pass = |(index, argument)| {
            let parameter = signature.as_ref().and_then(|it| it.parameters[index]);
            self.pass(argument, Role::Argument(parameter))
        };
        Expr::call(function, arguments.iter().enumerate().map(pass).collect(), site)
    }
}
