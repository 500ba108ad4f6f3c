//! `case` and `match`.

use rustc_hash::FxHashSet;
use smm_core::{Arm, ConstructorId, Expr, Family, Kind, Prim, SiteId, Statement, Var};
use smm_diagnostics::Span;
use smm_parser::Spanned;
use smm_parser::scheme::{self as ast, Pattern};

use super::Lowering;
use crate::scheme::meaning::{Content, Meaning};
use crate::scheme::session::Usage;
use crate::scheme::{Note, class_arity_mismatch};

/// A lowered branch of a `case`.
enum Branch {
    /// It takes the objects of one class.
    Class(Arm),
    /// It takes any object, if only to raise an error.
    Any(Expr),
    /// Its class is not declared yet: it takes the objects that pass a test.
    Tested { test: Expr, body: Expr },
}

impl Lowering<'_> {
    pub(super) fn case(&mut self, case: &ast::Case<'_>, span: Span) -> Expr {
        let scrutinee = self.locate(case.scrutinee.span);
        let site = self.noted_site(span, Note::CaseFailed { scrutinee });
        let value = self.value(&case.scrutinee);
        self.with_var(value, |this, subject| {
            let branches = case.branches.iter().map(|it| this.branch(it, subject)).collect();
            choose(subject, branches, site)
        })
    }

    fn branch(&mut self, branch: &ast::Branch<'_>, subject: Var) -> Branch {
        match &branch.pattern.value {
            Pattern::Invalid { error, .. } => Branch::Any(self.raise((**error).clone())),
            Pattern::Any(binder) => {
                let (vars, body) = self.scoped(&[*binder], Content::Value, &branch.body);
                Branch::Any(bind_each(vars, |_| Expr::var(subject), body))
            }
            Pattern::Class(name, binders) => self.class_branch(name, binders, branch, subject),
            _ => crate::unknown_form(),
        }
    }

    fn class_branch(
        &mut self,
        name: &Spanned<ast::ClassName<'_>>,
        binders: &[ast::Binder<'_>],
        branch: &ast::Branch<'_>,
        subject: Var,
    ) -> Branch {
        let variables = binders.len();
        let class = match self.lookup(name.value.as_str()) {
            Some(Meaning::Class(class)) => {
                self.check_pattern(class, variables, branch.pattern.span)
            }
            _ => Err(self.unknown(name.value.as_str(), name.span, Usage::Pattern { variables })),
        };
        // Only helpers make nodes, so no field of one is suspended.
        let content =
            if matches!(class, Ok(ConstructorId::NODE)) { Content::Value } else { Content::Passed };
        let (fields, body) = self.scoped(binders, content, &branch.body);
        match class {
            Ok(constructor) => Branch::Class(Arm { constructor, fields, body }),
            Err(raise) if matches!(raise.form, smm_core::Form::Raise(_)) => Branch::Any(raise),
            Err(test) => {
                let test = Expr::call(test, vec![Expr::var(subject)], SiteId::NONE);
                let mut part = |index: usize| {
                    let index = Expr::literal(self.program().integer(&index.into()));
                    Expr::prim(Prim::Part, vec![Expr::var(subject), index], SiteId::NONE)
                };
                Branch::Tested { test, body: bind_each(fields, &mut part, body) }
            }
        }
    }

    /// The class, if a pattern with this many variables fits it, or else the code of the error.
    pub(super) fn check_pattern(
        &mut self,
        class: ConstructorId,
        variables: usize,
        span: Span,
    ) -> Result<ConstructorId, Expr> {
        let program = &self.workspace.program;
        if program.constructor(class).fields.len() == variables {
            return Ok(class);
        }
        let error = class_arity_mismatch(program, class, span, (variables, "variable"));
        Err(self.mistake(error))
    }

    pub(super) fn match_list(&mut self, form: &ast::Match<'_>, span: Span) -> Expr {
        let scrutinee = self.locate(form.scrutinee.span);
        let site = self.noted_site(span, Note::MatchFailed { scrutinee });
        let value = self.value(&form.scrutinee);
        self.with_var(value, |this, subject| {
            let nil = form.nil.as_ref().map(|body| Arm {
                constructor: ConstructorId::NIL,
                fields: Vec::new(),
                body: this.value(body),
            });
            let cons = form.cons.as_ref().map(|branch| this.cons_arm(branch, site));
            let failure = Expr::raise(vec![Expr::var(subject)], site);
            Expr::switch(Expr::var(subject), nil.into_iter().chain(cons).collect(), failure)
        })
    }

    fn cons_arm(&mut self, branch: &ast::ConsBranch<'_>, site: SiteId) -> Arm {
        let fields = vec![self.program().add_var(None), self.program().add_var(None)];
        let (values, body) = self.scoped(&[branch.head, branch.tail], Content::Value, &branch.body);
        let body = bind_each(values, |index| Expr::force(Expr::var(fields[index]), site), body);
        Arm { constructor: ConstructorId::CONS, fields, body }
    }
}

fn bind_each(vars: Vec<Var>, mut value: impl FnMut(usize) -> Expr, body: Expr) -> Expr {
    let bind = |(index, var)| Statement::Let(var, value(index));
    Expr::block(vars.into_iter().enumerate().map(bind).collect(), body)
}

/// Takes the first branch that matches. Each run of class branches becomes one switch.
fn choose(subject: Var, branches: Vec<Branch>, site: SiteId) -> Expr {
    let failure = || Expr::raise(vec![Expr::var(subject)], site);
    let if_object = |then| {
        let is_object = Prim::Is(Kind::Data(Family::Record));
        Expr::branch(Expr::prim(is_object, vec![Expr::var(subject)], site), then, failure())
    };
    let mut rest = failure();
    let mut arms = Vec::new();
    for branch in branches.into_iter().rev() {
        match branch {
            Branch::Class(arm) => arms.push(arm),
            Branch::Any(body) => (rest, arms) = (if_object(body), Vec::new()),
            Branch::Tested { test, body } => {
                let otherwise = switch(subject, std::mem::take(&mut arms), rest);
                rest = if_object(Expr::branch(test, body, otherwise));
            }
        }
    }
    switch(subject, arms, rest)
}

fn switch(subject: Var, mut arms_from_last: Vec<Arm>, default: Expr) -> Expr {
    if arms_from_last.is_empty() {
        return default;
    }
    let mut seen = FxHashSet::default();
    arms_from_last.reverse();
    arms_from_last.retain(|arm| seen.insert(arm.constructor));
    Expr::switch(Expr::var(subject), arms_from_last, default)
}
