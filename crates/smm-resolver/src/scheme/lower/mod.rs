//! From the syntax tree to core.
//!
//! Core is strict, so each expression is lowered in one of two ways: [`Lowering::value`] where the
//! language evaluates it, and [`Lowering::pass`] where it binds or stores it for later.

mod bindings;
mod builtins;
mod calls;
mod data;
mod file;
mod names;
mod passing;
mod patterns;
mod scan;
mod unknown;

use smm_core::{Expr, GlobalId, Name, Program, Site, SiteId, Statement, Var, with_stack};
use smm_diagnostics::{Diagnostic, FileId, Severity, Span};
use smm_parser::scheme::{self as ast, ExprKind};

use super::{Note, Resolver, Strategy};
use crate::{Scope, Workspace};

/// Whose code is being lowered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Author {
    User(Scope),
    /// The prelude, which has this id in the workspace.
    Prelude(FileId),
    /// A private function of the prelude, in the text with this id.
    Helper(FileId),
    /// The runtime, which has no place that a report could show.
    Runtime,
}

pub(super) struct Lowering<'a> {
    resolver: &'a mut Resolver,
    workspace: &'a mut Workspace,
    author: Author,
    /// Whether the code is part of a top-level declaration, and so outlives the input.
    in_declaration: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn new(
        resolver: &'a mut Resolver,
        workspace: &'a mut Workspace,
        scope: Scope,
    ) -> Self {
        Self { resolver, workspace, author: Author::User(scope), in_declaration: false }
    }

    pub(super) fn has_errors(&self) -> bool {
        self.workspace.has_errors()
    }

    /// The code that evaluates `expr`.
    fn value(&mut self, expr: &ast::Expr<'_>) -> Expr {
        if self.resolver.settings.check_only {
            self.scan(expr);
            return Expr::int(0);
        }
        self.lower(expr)
    }

    fn lower(&mut self, expr: &ast::Expr<'_>) -> Expr {
        let span = expr.span;
        with_stack(|| match &expr.kind {
            ExprKind::Int(literal) => Expr::literal(self.program().integer(&literal.value())),
            ExprKind::String(literal) => Expr::literal(self.string(&literal.value())),
            ExprKind::Quote(datum) => Expr::literal(self.datum(datum)),
            ExprKind::Var(name) => self.mention(name, span),
            ExprKind::Constructor(name) => self.mention(name.as_str(), span),
            ExprKind::Let(..) | ExprKind::Class(..) => self.declarations(expr),
            ExprKind::Lambda(lambda) => {
                let signature = self.signature(None, lambda, span);
                self.function(lambda, signature)
            }
            ExprKind::If(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.value(part));
                Expr::branch(test, then, otherwise)
            }
            ExprKind::Call(call) => self.call(call, span),
            ExprKind::Select(select) => self.select(select, span),
            ExprKind::Case(case) => self.case(case, span),
            ExprKind::And(operands) => {
                self.fold(operands, |first, rest| Expr::branch(first, rest, Expr::int(0)))
            }
            ExprKind::Or(operands) => {
                self.fold(operands, |first, rest| Expr::branch(first, Expr::int(1), rest))
            }
            ExprKind::Do(steps) => self.sequence(steps),
            ExprKind::Cond(cond) => self.cond(cond, span),
            ExprKind::LazyCons(parts) => self.lazy_cons(parts, span),
            ExprKind::Match(form) => self.match_list(form, span),
            ExprKind::Invalid(invalid) => self.raise(invalid.error.clone()),
            ExprKind::Missing => Expr::raise(Vec::new(), SiteId::NONE),
            _ => crate::unknown_form(),
        })
    }

    fn values(&mut self, exprs: &[ast::Expr<'_>]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    /// Combines operands from the right.
    fn fold(&mut self, operands: &[ast::Expr<'_>], combine: fn(Expr, Expr) -> Expr) -> Expr {
        let operands = self.values(operands).into_iter().rev();
        operands.reduce(|rest, first| combine(first, rest)).unwrap_or_else(|| Expr::int(0))
    }

    fn sequence(&mut self, steps: &[ast::Expr<'_>]) -> Expr {
        let mut steps = self.values(steps);
        let last = steps.pop().unwrap_or_else(|| Expr::int(0));
        Expr::block(steps.into_iter().map(Statement::Do).collect(), last)
    }

    fn cond(&mut self, cond: &ast::Cond<'_>, span: Span) -> Expr {
        let clauses: Vec<_> =
            cond.clauses.iter().map(|(test, then)| (self.value(test), self.value(then))).collect();
        let last = match &cond.otherwise {
            Some(otherwise) => self.value(otherwise),
            None => Expr::raise(Vec::new(), self.noted_site(span, Note::CondFailed)),
        };
        clauses.into_iter().rev().fold(last, |rest, (test, then)| Expr::branch(test, then, rest))
    }

    /// Evaluates `value`, and then the code that `body` makes for a variable which holds it.
    fn with_var(&mut self, value: Expr, body: impl FnOnce(&mut Self, Var) -> Expr) -> Expr {
        let var = self.program().add_var(None);
        Expr::block(vec![Statement::Let(var, value)], body(self, var))
    }

    /// Code that raises `error` when it is reached.
    fn raise(&mut self, error: Diagnostic) -> Expr {
        let span = error.span().unwrap_or_default();
        let error = Box::new(error.with_severity(Severity::Error));
        Expr::raise(Vec::new(), self.noted_site(span, Note::Mistake(error)))
    }

    /// Warns of a mistake now, and raises it when it is reached.
    fn mistake(&mut self, error: Diagnostic) -> Expr {
        self.warn(&error, "it is an error if evaluation reaches it");
        self.raise(error)
    }

    fn warn(&mut self, error: &Diagnostic, outlook: &str) {
        // A typed expression runs at once, and the error would only say the same again.
        if self.author != Author::User(Scope::Typed) || self.in_declaration {
            let warning = error.clone().with_severity(Severity::Warning).with_note(outlook);
            self.workspace.diagnostics.push(warning);
        }
    }

    /// How the code being lowered passes `val` bindings, arguments and fields.
    fn strategy(&self) -> Strategy {
        match (self.author, self.resolver.settings.strategy) {
            (Author::Runtime | Author::Helper(_), _) => Strategy::Value,
            // By name, the prelude's own loops would take quadratic time or worse.
            (Author::Prelude(_), Strategy::Name) => Strategy::Need,
            (_, strategy) => strategy,
        }
    }

    /// Whether the code being lowered follows the course's dialect.
    fn is_course(&self) -> bool {
        self.resolver.settings.course && matches!(self.author, Author::User(_))
    }

    fn program(&mut self) -> &mut Program {
        &mut self.workspace.program
    }

    fn intern(&mut self, text: &str) -> Name {
        self.program().intern(text)
    }

    /// Where a span of the tree lies in the workspace. The library's trees serve all workspaces.
    fn locate(&self, span: Span) -> Span {
        match self.author {
            Author::User(_) => span,
            Author::Prelude(file) | Author::Helper(file) if span != Span::default() => {
                Span { file, ..span }
            }
            Author::Prelude(_) | Author::Helper(_) | Author::Runtime => Span::default(),
        }
    }

    fn records_sites(&self) -> bool {
        self.author != Author::Runtime && !self.resolver.settings.check_only
    }

    fn define(&mut self, global: GlobalId, definition: Expr) {
        if !self.resolver.settings.check_only {
            self.program().define(global, definition);
        }
    }

    fn site(&mut self, span: Span) -> SiteId {
        if !self.records_sites() {
            return SiteId::NONE;
        }
        let site = Site::new(self.locate(span), None);
        self.program().add_site(site)
    }

    fn noted_site(&mut self, span: Span, note: Note) -> SiteId {
        if !self.records_sites() {
            return SiteId::NONE;
        }
        let span = self.locate(span);
        self.resolver.notes.site(&mut self.workspace.program, span, note)
    }
}
