//! The forms with branches: `case`, `cond` and `match`.

use smm_diagnostics::{Diagnostic, Span};

use super::{Form, Recogniser, error};
use crate::Spanned;
use crate::scheme::{
    Branch, Case, ClassName, Cond, ConsBranch, Expr, ExprKind, Match, Pattern, Sexp, SexpKind,
};

impl<'r, 'src> Recogniser<'r, 'src> {
    pub(super) fn case(&mut self, form: Form<'_>) -> ExprKind<'src> {
        let scrutinee = self.scrutinee(form);
        let branches = form.from(1).iter().map(|sexp| self.branch(sexp)).collect();
        ExprKind::Case(Box::new(Case { scrutinee, branches }))
    }

    fn branch(&mut self, sexp: &Sexp) -> Branch<'src> {
        let parts = self.reading.list(sexp).unwrap_or(std::slice::from_ref(sexp));
        let (pattern, results) = match parts.split_first() {
            Some((first, rest)) if self.reading.list(sexp).is_some() && self.is_pattern(first) => {
                (Some(first), rest)
            }
            _ => (None, parts),
        };
        let recognise = |this: &mut Self| {
            let value = pattern.and_then(|pattern| this.pattern(pattern));
            let binders = value.as_ref().map_or(&[][..], Pattern::binders);
            let body = this.within(binders, |it| it.last(results, sexp.span));
            (value, body)
        };
        let well_formed = pattern.filter(|_| results.len() == 1);
        let ((value, body), error) = self.catch(|this| {
            if well_formed.is_some() {
                return recognise(this);
            }
            this.defer(this.branch_error(sexp));
            this.quietly(recognise)
        });
        let pattern = match (well_formed, value, error) {
            (Some(pattern), Some(value), None) => Spanned { value, span: pattern.span },
            (_, intended, error) => {
                // There is no error yet if the class name is unreadable, and was reported as that.
                let error = error.unwrap_or_else(|| Box::new(self.branch_error(sexp)));
                let value = Pattern::Invalid { error, intended: intended.map(Box::new) };
                Spanned { value, span: sexp.span }
            }
        };
        Branch { pattern, body, span: sexp.span }
    }

    /// An error that nobody will see leaves out the branch's text, which is quadratic if they nest.
    fn branch_error(&self, sexp: &Sexp) -> Diagnostic {
        if self.quiet {
            return Diagnostic::error("SyntaxError", "invalid case branch");
        }
        error::branch(self.reading, sexp)
    }

    fn pattern(&mut self, sexp: &Sexp) -> Option<Pattern<'src>> {
        if let Some((class, variables)) = self.reading.elements(sexp).split_first() {
            if error::is_list_pattern(self.reading, sexp) {
                self.fail(error::list_in_case(self.reading, class));
                return None;
            }
            let (class, binders) = (self.class_name(class), self.binders(variables));
            return Some(Pattern::Class(class?, binders));
        }
        if let Some(class) = ClassName::recognise(self.reading.text(sexp)) {
            self.fail(error::bare_class_pattern(sexp, class.as_str()));
            return None;
        }
        Some(Pattern::Any(self.binder(sexp)))
    }

    /// Whether `sexp` is a symbol or a list of some, whatever their case.
    fn is_pattern(&self, sexp: &Sexp) -> bool {
        let is_name = |it: &Sexp| matches!(it.kind, SexpKind::Symbol | SexpKind::Unreadable);
        let are_names = |list: &[Sexp]| !list.is_empty() && list.iter().all(is_name);
        is_name(sexp) || self.reading.list(sexp).is_some_and(are_names)
    }

    pub(super) fn cond(&mut self, form: Form<'_>) -> ExprKind<'src> {
        let mut clauses = Vec::with_capacity(form.operands.len());
        let mut otherwise = None;
        for (index, clause) in form.operands.iter().enumerate() {
            let Some((test, results)) = self.clause(form, clause) else { continue };
            if self.reading.symbol(test) != Some("else") {
                clauses.push((self.expr(test), self.last(results, clause.span)));
                continue;
            }
            if let Some(next) = form.operands.get(index + 1) {
                self.fail(error::early_else(test.span, next.span));
            }
            otherwise = Some(self.last(results, clause.span));
        }
        ExprKind::Cond(Box::new(Cond { clauses: clauses.into(), otherwise }))
    }

    pub(super) fn match_list(&mut self, form: Form<'_>) -> ExprKind<'src> {
        let mut result = Match { scrutinee: self.scrutinee(form), nil: None, cons: None };
        let (mut nil_pattern, mut cons_pattern) = (None, None);
        for clause in form.from(1) {
            let Some((pattern, results)) = self.clause(form, clause) else { continue };
            match self.reading.list(pattern) {
                None if self.reading.symbol(pattern) == Some("nil") => {
                    self.expect_first(&mut nil_pattern, pattern.span);
                    result.nil = Some(self.last(results, clause.span));
                }
                Some([cons, head, tail]) if self.reading.symbol(cons) == Some("cons") => {
                    self.expect_first(&mut cons_pattern, pattern.span);
                    let (head, tail) = (self.binder(head), self.binder(tail));
                    let body = self.within(&[head, tail], |it| it.last(results, clause.span));
                    result.cons = Some(ConsBranch { head, tail, body });
                }
                _ => self.fail(error::list_pattern(pattern.span)),
            }
        }
        ExprKind::Match(Box::new(result))
    }

    fn expect_first(&mut self, seen: &mut Option<Span>, pattern: Span) {
        if let Some(first) = seen.replace(pattern) {
            self.fail(error::repeated_pattern(pattern, first));
        }
    }

    /// Splits a clause of `cond` or `match`, which should have two parts, after its first.
    fn clause(&mut self, form: Form<'_>, sexp: &Sexp) -> Option<(&'r Sexp, &'r [Sexp])> {
        let parts = self.reading.list(sexp).unwrap_or_default();
        if parts.len() != 2 {
            self.fail(error::clause(form, sexp.span, parts.len()));
        }
        parts.split_first()
    }

    fn scrutinee(&mut self, form: Form<'_>) -> Expr<'src> {
        if form.operands.is_empty() {
            self.fail(error::no_operands(form));
        }
        self.operand(form, 0)
    }
}
