//! What is bound or stored for an expression that the language does not evaluate on the spot.

use smm_core::{Expr, Form, SiteId, Timing};
use smm_diagnostics::Span;
use smm_parser::scheme::{self as ast, ExprKind};

use super::{Author, Lowering};
use crate::Role;
use crate::scheme::meaning::{Content, Meaning};
use crate::scheme::{Note, Strategy};

pub(super) fn suspend(timing: Timing, body: Expr, site: SiteId) -> Expr {
    Expr::new(Form::Suspend(timing, Box::new(body)), site)
}

pub(super) fn is_literal(expr: &ast::Expr<'_>) -> bool {
    matches!(expr.kind, ExprKind::Int(_) | ExprKind::String(_) | ExprKind::Quote(_))
}

/// The text of a variable or a class name.
pub(super) fn name_of<'src>(expr: &ast::Expr<'src>) -> Option<&'src str> {
    match &expr.kind {
        ExprKind::Var(name) => Some(name),
        ExprKind::Constructor(name) => Some(name.as_str()),
        _ => None,
    }
}

impl Lowering<'_> {
    /// A `val`'s expression, an argument or a field, as the strategy passes it.
    pub(super) fn pass(&mut self, expr: &ast::Expr<'_>, role: Role) -> Expr {
        match self.strategy() {
            Strategy::Need => self.delay(expr, role, Timing::Once),
            Strategy::Name => self.delay(expr, role, Timing::EachTime),
            Strategy::Value => self.evaluate_now(expr, role),
        }
    }

    /// Suspends `expr`. A literal, a lambda or a variable mostly needs no suspension of its own.
    pub(super) fn delay(&mut self, expr: &ast::Expr<'_>, role: Role, timing: Timing) -> Expr {
        if is_literal(expr) {
            return self.value(expr);
        }
        if let ExprKind::Lambda(_) = expr.kind {
            let function = self.value(expr);
            return self.delay_function(function, expr.span, timing);
        }
        match name_of(expr).and_then(|name| self.lookup(name)) {
            Some(meaning) => self.pass_on(meaning, expr.span, role, timing),
            None => self.suspension(expr, role, timing),
        }
    }

    /// One of the language's own suspensions, which reports and traces show.
    pub(super) fn suspension(&mut self, expr: &ast::Expr<'_>, role: Role, timing: Timing) -> Expr {
        let body = self.value(expr);
        suspend(timing, body, self.noted_site(expr.span, Note::Suspension(role, timing)))
    }

    /// A function equals only itself, so by name each use must make a new one.
    pub(super) fn delay_function(&mut self, function: Expr, span: Span, timing: Timing) -> Expr {
        match timing {
            Timing::EachTime => suspend(timing, function, self.site(span)),
            _ => function,
        }
    }

    fn pass_on(&mut self, meaning: Meaning, span: Span, role: Role, timing: Timing) -> Expr {
        let Meaning::Variable(variable) = &meaning else {
            return self.stored(&meaning);
        };
        let may_repeat = match variable.content {
            Content::Value => false,
            Content::Repeated => true,
            Content::Passed => {
                self.resolver.settings.strategy == Strategy::Name
                    && matches!(role, Role::Head | Role::Tail)
            }
            Content::Template => {
                let function = self.evaluate(&meaning, span);
                return self.delay_function(function, span, timing);
            }
        };
        if may_repeat && timing == Timing::Once {
            let value = self.evaluate(&meaning, span);
            return Expr::suspend(value, self.site(span));
        }
        variable.read()
    }

    fn evaluate_now(&mut self, expr: &ast::Expr<'_>, role: Role) -> Expr {
        let is_plain =
            is_literal(expr) || name_of(expr).is_some() || matches!(expr.kind, ExprKind::Lambda(_));
        if is_plain || !self.resolver.settings.observed || matches!(self.author, Author::Helper(_))
        {
            return self.value(expr);
        }
        let suspension = self.suspension(expr, role, Timing::Once);
        Expr::force(suspension, self.site(expr.span))
    }
}
