//! Expressions and quoted data.

use smm_diagnostics::Span;

use super::{Form, Recogniser, error};
use crate::scheme::{
    Call, ClassName, Datum, DatumKind, Expr, ExprKind, IntLiteral, Invalid, Keyword, Select, Sexp,
    SexpKind, StringLiteral,
};
use crate::stack::with_stack;

impl<'src> Recogniser<'_, 'src> {
    #[inline]
    pub(super) fn expr(&mut self, sexp: &Sexp) -> Expr<'src> {
        let text = self.reading.text(sexp);
        let kind = match sexp.kind {
            SexpKind::Int => ExprKind::Int(IntLiteral(text)),
            SexpKind::String => ExprKind::String(StringLiteral(text)),
            SexpKind::Symbol => {
                ClassName::recognise(text).map_or(ExprKind::Var(text), ExprKind::Constructor)
            }
            SexpKind::Quoted => self.quote(self.reading.elements(sexp)),
            SexpKind::List(_) if self.outline_only && !self.is_in_outline(sexp) => {
                ExprKind::Missing
            }
            SexpKind::List(_) => with_stack(|| self.checked_list(sexp)),
            SexpKind::Unreadable => ExprKind::Missing,
        };
        Expr { kind, span: sexp.span }
    }

    fn is_in_outline(&self, list: &Sexp) -> bool {
        Form::of(self.reading, list)
            .is_some_and(|it| matches!(it.keyword, Keyword::Lambda | Keyword::Quote))
    }

    pub(super) fn exprs(&mut self, sexps: &[Sexp]) -> Box<[Expr<'src>]> {
        sexps.iter().map(|sexp| self.expr(sexp)).collect()
    }

    #[inline(never)]
    fn checked_list(&mut self, sexp: &Sexp) -> ExprKind<'src> {
        match self.catch(|this| this.list(sexp)) {
            (kind, None) => kind,
            (kind, Some(error)) => {
                let parts = Box::new([Expr { kind, span: sexp.span }]);
                ExprKind::Invalid(Box::new(Invalid { error: *error, parts }))
            }
        }
    }

    fn list(&mut self, sexp: &Sexp) -> ExprKind<'src> {
        let form = Form::of(self.reading, sexp).filter(|it| !self.rebound.contains(it.keyword));
        match (form, self.reading.elements(sexp)) {
            (Some(form), _) => self.form(form),
            (None, []) => {
                self.fail(error::empty_list(sexp.span));
                ExprKind::Missing
            }
            (None, parts) => ExprKind::Call(Call { parts: self.exprs(parts) }),
        }
    }

    fn form(&mut self, form: Form<'_>) -> ExprKind<'src> {
        match form.keyword {
            Keyword::Val | Keyword::Def => self.local_binding(form),
            Keyword::Class => self.local_class(form),
            Keyword::Lambda => self.lambda(form),
            Keyword::If => ExprKind::If(self.exactly(form)),
            Keyword::Lcons => ExprKind::LazyCons(self.exactly(form)),
            Keyword::And => self.at_least_one(form, ExprKind::And),
            Keyword::Or => self.at_least_one(form, ExprKind::Or),
            Keyword::Do => self.at_least_one(form, ExprKind::Do),
            Keyword::Sel => self.select(form),
            Keyword::Case => self.case(form),
            Keyword::Cond => self.cond(form),
            Keyword::Match => self.match_list(form),
            Keyword::Quote => {
                self.expect_operands(form, 1);
                self.quote(form.operands)
            }
            Keyword::Import => {
                self.fail(error::import(form));
                ExprKind::Missing
            }
        }
    }

    fn exactly<const N: usize>(&mut self, form: Form<'_>) -> Box<[Expr<'src>; N]> {
        self.expect_operands(form, N);
        Box::new(std::array::from_fn(|index| {
            if index + 1 < N {
                self.operand(form, index)
            } else {
                self.last(form.from(index), form.span)
            }
        }))
    }

    fn at_least_one(
        &mut self,
        form: Form<'_>,
        build: fn(Box<[Expr<'src>]>) -> ExprKind<'src>,
    ) -> ExprKind<'src> {
        if form.operands.is_empty() {
            self.fail(error::no_operands(form));
            return ExprKind::Missing;
        }
        build(self.exprs(form.operands))
    }

    fn select(&mut self, form: Form<'_>) -> ExprKind<'src> {
        self.expect_operands(form, 2);
        let object = self.operand(form, 0);
        match form.operands.get(1).and_then(|field| self.field(field)) {
            Some(field) => ExprKind::Select(Box::new(Select { object, field })),
            None => ExprKind::Do(Box::new([object])),
        }
    }

    fn quote(&self, operands: &[Sexp]) -> ExprKind<'src> {
        operands.first().map_or(ExprKind::Missing, |it| ExprKind::Quote(Box::new(self.datum(it))))
    }

    fn datum(&self, sexp: &Sexp) -> Datum<'src> {
        let text = self.reading.text(sexp);
        let elements = || self.reading.elements(sexp).iter().map(|it| self.datum(it));
        let kind = match sexp.kind {
            SexpKind::Int => DatumKind::Int(IntLiteral(text)),
            SexpKind::String => DatumKind::String(StringLiteral(text)),
            SexpKind::Symbol | SexpKind::Unreadable => DatumKind::Symbol(text),
            SexpKind::List(_) => DatumKind::List(with_stack(|| elements().collect())),
            SexpKind::Quoted => {
                let span = Span { end: sexp.span.start + 1, ..sexp.span };
                let quote = Datum { kind: DatumKind::Symbol(Keyword::Quote.name()), span };
                DatumKind::List(with_stack(|| [quote].into_iter().chain(elements()).collect()))
            }
        };
        Datum { kind, span: sexp.span }
    }
}
