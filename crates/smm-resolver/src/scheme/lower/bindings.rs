//! `val`, `def` and `lambda`.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smm_core::{Expr, Lambda, Name, Statement, Timing, Var};
use smm_diagnostics::Span;
use smm_parser::scheme::{self as ast, BindingKind, ExprKind};

use super::passing::is_literal;
use super::{Author, Lowering};
use crate::Role;
use crate::scheme::meaning::{Content, Extent, Meaning, Storage, Variable};
use crate::scheme::{Note, Signature, Strategy, advice};

impl Lowering<'_> {
    /// A chain of `val`, `def` and `class` forms becomes one flat block.
    pub(super) fn declarations(&mut self, mut expr: &ast::Expr<'_>) -> Expr {
        let mark = self.resolver.scopes.mark();
        let outer_locals = self.resolver.later_locals.mark();
        self.note_chain(expr);
        let mut statements = Vec::new();
        loop {
            expr = match &expr.kind {
                ExprKind::Let(binding, rest) => {
                    statements.push(self.local(binding, rest.span));
                    rest
                }
                ExprKind::Class(class, rest) => {
                    let declaration = self.class(class);
                    self.note_extent(Some(declaration.name), declaration.span, rest.span);
                    self.resolver.scopes.bind(declaration.name, declaration.meaning);
                    rest
                }
                _ => break,
            };
        }
        self.resolver.later_locals.leave(outer_locals);
        let result = self.value(expr);
        self.resolver.scopes.leave(mark);
        Expr::block(statements, result)
    }

    /// Records what a chain declares after its first link, to explain a use that comes too early.
    fn note_chain(&mut self, first: &ast::Expr<'_>) {
        let links = std::iter::successors(Some(first), |link| match &link.kind {
            ExprKind::Let(_, rest) | ExprKind::Class(_, rest) => Some(rest),
            _ => None,
        });
        for link in links.skip(1) {
            let (name, span) = match &link.kind {
                ExprKind::Let(it, _) => (self.binder_name(it.binder), it.binder.span),
                ExprKind::Class(it, _) => (Some(self.intern(it.name.value.as_str())), it.name.span),
                _ => break,
            };
            if let Some(name) = name {
                self.resolver.later_locals.bind(name, span);
            }
        }
    }

    fn local(&mut self, binding: &ast::Binding<'_>, rest: Span) -> Statement {
        let name = self.binder_name(binding.binder);
        self.note_extent(name, binding.binder.span, rest);
        let var = self.program().add_var(name);
        let variable = self.variable(binding, Storage::Local(var));
        if binding.kind == BindingKind::Def && !is_literal(&binding.value) {
            self.bind(name, variable.clone());
            return Statement::Recursive(vec![(var, self.bound_value(binding, &variable))]);
        }
        let mark = self.resolver.unseen_vals.mark();
        if let Some(name) = name {
            self.resolver.unseen_vals.bind(name, binding.binder.span);
        }
        let value = self.bound_value(binding, &variable);
        self.resolver.unseen_vals.leave(mark);
        self.bind(name, variable);
        Statement::Let(var, value)
    }

    /// The variable that a binding declares. This lowers nothing.
    pub(super) fn variable(&mut self, binding: &ast::Binding<'_>, storage: Storage) -> Variable {
        let repeats = self.timing(binding.kind) == Timing::EachTime;
        let signature = match &binding.value.kind {
            ExprKind::Lambda(lambda) => {
                let name = self.binder_name(binding.binder);
                Some(self.signature(name, lambda, binding.value.span))
            }
            _ => None,
        };
        let content = match (&signature, binding.kind) {
            _ if is_literal(&binding.value) => Content::Value,
            (Some(_), _) if !repeats => Content::Value,
            (Some(_), BindingKind::Def) => Content::Template,
            (None, BindingKind::Def) if repeats => Content::Repeated,
            _ => Content::Passed,
        };
        Variable { storage, content, signature }
    }

    fn timing(&self, kind: BindingKind) -> Timing {
        let repeats =
            self.strategy() == Strategy::Name || (kind == BindingKind::Def && self.is_course());
        if repeats { Timing::EachTime } else { Timing::Once }
    }

    /// What the variable of a binding holds.
    fn bound_value(&mut self, binding: &ast::Binding<'_>, variable: &Variable) -> Expr {
        let value = &binding.value;
        let timing = self.timing(binding.kind);
        if let (ExprKind::Lambda(lambda), Some(signature)) = (&value.kind, &variable.signature) {
            let function = self.function(lambda, Arc::clone(signature));
            return match variable.content {
                Content::Passed => self.delay_function(function, value.span, timing),
                _ => function,
            };
        }
        let name = self.intern(binding.binder.name.map_or("_", |name| name.as_str()));
        match (binding.kind, variable.storage) {
            _ if is_literal(value) => self.value(value),
            (BindingKind::Val, Storage::Local(_)) => self.pass(value, Role::Val(name)),
            (BindingKind::Val, Storage::Global(_)) => {
                self.suspension(value, Role::Val(name), timing)
            }
            (BindingKind::Def, _) => self.suspension(value, Role::Def(name), timing),
        }
    }

    pub(super) fn define_global(&mut self, binding: &ast::Binding<'_>, variable: &Variable) {
        if let Storage::Global(global) = variable.storage {
            let definition = self.bound_value(binding, variable);
            self.define(global, definition);
        }
    }

    pub(super) fn signature(
        &mut self,
        name: Option<Name>,
        lambda: &ast::Lambda<'_>,
        span: Span,
    ) -> Arc<Signature> {
        let parameters = lambda.parameters.iter().map(|&it| self.binder_name(it)).collect();
        let is_strict = name.is_some() && matches!(self.author, Author::Helper(_));
        Arc::new(Signature { name, parameters, span: self.locate(span), is_strict })
    }

    pub(super) fn function(&mut self, lambda: &ast::Lambda<'_>, signature: Arc<Signature>) -> Expr {
        let content = if signature.is_strict { Content::Value } else { Content::Passed };
        let (parameters, body) = self.scoped(&lambda.parameters, content, &lambda.body);
        let site = self.noted_site(signature.span, Note::Function(signature));
        Expr::lambda(Lambda::new(parameters, body), site)
    }

    /// New variables for `binders`, and the code that evaluates `body` in their scope.
    pub(super) fn scoped(
        &mut self,
        binders: &[ast::Binder<'_>],
        content: Content,
        body: &ast::Expr<'_>,
    ) -> (Vec<Var>, Expr) {
        let mark = self.resolver.scopes.mark();
        let mut has_repeat = false;
        let mut vars = Vec::with_capacity(binders.len());
        for &binder in binders {
            let name = self.binder_name(binder);
            let var = self.program().add_var(name);
            has_repeat |= name.is_some_and(|name| self.resolver.scopes.is_bound_since(name, mark));
            self.bind(name, Variable::new(Storage::Local(var), content));
            self.note_extent(name, binder.span, body.span);
            vars.push(var);
        }
        if has_repeat {
            self.warn_of_repeats(binders);
        }
        let body = self.value(body);
        self.resolver.scopes.leave(mark);
        (vars, body)
    }

    fn warn_of_repeats(&mut self, binders: &[ast::Binder<'_>]) {
        let mut seen = FxHashMap::default();
        for binder in binders {
            if let Some(name) = binder.name.map(|name| name.as_str())
                && let Some(earlier) = seen.insert(name, binder.span)
            {
                let warning = advice::repeated_variable(name, earlier, binder.span);
                self.workspace.diagnostics.push(warning);
            }
        }
    }

    pub(super) fn binder_name(&mut self, binder: ast::Binder<'_>) -> Option<Name> {
        binder.name.map(|name| self.intern(name.as_str()))
    }

    fn note_extent(&mut self, name: Option<Name>, declared: Span, scope: Span) {
        if let (Some(name), Author::User(_)) = (name, self.author) {
            self.resolver.past_locals.bind(name, Extent { declared, end: scope.after() });
        }
    }

    fn bind(&mut self, name: Option<Name>, variable: Variable) {
        if let Some(name) = name {
            self.resolver.scopes.bind(name, Meaning::Variable(variable));
        }
    }
}
