//! The short cut that a check takes through expressions which bind nothing.

use smm_core::with_stack;
use smm_parser::scheme::{self as ast, ExprKind};

use super::Lowering;

impl Lowering<'_> {
    /// Gives the warnings that lowering `expr` would. It makes no code for the commonest forms,
    /// which saves most of the work, and lowers whatever may itself be a mistake.
    pub(super) fn scan(&mut self, expr: &ast::Expr<'_>) {
        let parts: &[_] = match &expr.kind {
            ExprKind::Int(_) | ExprKind::String(_) | ExprKind::Quote(_) => return,
            _ if self.is_known_variable(expr) => return,
            ExprKind::Call(call) if self.is_known_variable(call.callee()) => call.arguments(),
            ExprKind::If(parts) => &**parts,
            ExprKind::LazyCons(parts) => &**parts,
            ExprKind::And(parts) | ExprKind::Or(parts) | ExprKind::Do(parts) => parts,
            _ => return drop(self.lower(expr)),
        };
        with_stack(|| parts.iter().for_each(|part| self.scan(part)));
    }

    fn is_known_variable(&mut self, expr: &ast::Expr<'_>) -> bool {
        matches!(expr.kind, ExprKind::Var(name) if self.lookup(name).is_some())
    }
}
