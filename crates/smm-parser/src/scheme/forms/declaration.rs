//! The forms that declare names, and the checks on those names.

use std::collections::HashMap;

use super::{Form, Recogniser, error};
use crate::Spanned;
use crate::scheme::{
    Binder, Binding, BindingKind, Class, ClassName, Dialect, Expr, ExprKind, FieldName, Keyword,
    Lambda, NameError, Sexp, SexpKind, VarName, one_line,
};

impl<'src> Recogniser<'_, 'src> {
    pub(super) fn local_binding(&mut self, form: Form<'_>) -> ExprKind<'src> {
        self.expect_operands(form, 3);
        let binding = self.binding(form);
        let rest = self.within(&[binding.binder], |this| this.last(form.from(2), form.span));
        ExprKind::Let(Box::new(binding), Box::new(rest))
    }

    /// The name and the value of a `val` or `def`.
    pub(super) fn binding(&mut self, form: Form<'_>) -> Binding<'src> {
        let kind = if form.keyword == Keyword::Val { BindingKind::Val } else { BindingKind::Def };
        let Some(target) = form.operands.first() else {
            let binder = Binder { name: None, span: form.span.after() };
            return Binding { kind, binder, value: self.operand(form, 1) };
        };
        let header = self.reading.list(target).and_then(<[Sexp]>::split_first);
        let Some((name, parameters)) = header else {
            let binder = self.binder(target);
            let visible = if kind == BindingKind::Def { &[binder][..] } else { &[] };
            return Binding { kind, binder, value: self.within(visible, |it| it.operand(form, 1)) };
        };
        let allowed = kind == BindingKind::Def && self.dialect() == Dialect::Standard;
        if !allowed {
            self.fail(error::function_header(self.reading, target));
        }
        let (binder, parameters) = if allowed {
            (self.binder(name), self.binders(parameters))
        } else {
            self.quietly(|this| (this.binder(name), this.binders(parameters)))
        };
        let body = self.within(&[binder], |it| it.within(&parameters, |it| it.operand(form, 1)));
        let span = target.span.to(body.span);
        let value = Expr { kind: ExprKind::Lambda(Box::new(Lambda { parameters, body })), span };
        Binding { kind, binder, value }
    }

    pub(super) fn lambda(&mut self, form: Form<'_>) -> ExprKind<'src> {
        let parameters = match form.operands.first() {
            Some(sexp) if self.reading.list(sexp).is_none() => {
                self.fail(error::parameter_list(sexp.span));
                self.quietly(|this| this.binders(&[*sexp]))
            }
            list => {
                self.expect_operands(form, 2);
                self.binders(list.map_or(&[], |list| self.reading.elements(list)))
            }
        };
        let body = self.within(&parameters, |this| this.last(form.from(1), form.span));
        ExprKind::Lambda(Box::new(Lambda { parameters, body }))
    }

    pub(super) fn local_class(&mut self, form: Form<'_>) -> ExprKind<'src> {
        if form.operands.first().is_none_or(|header| self.reading.list(header).is_some()) {
            self.expect_operands(form, 2);
        }
        let class = self.class(form);
        let rest = self.last(form.from(1), form.span);
        match class {
            Some(class) => ExprKind::Class(Box::new(class), Box::new(rest)),
            None => ExprKind::Do(Box::new([rest])),
        }
    }

    /// The `(C field ...)` of a class form, unless it has no usable name.
    pub(super) fn class(&mut self, form: Form<'_>) -> Option<Class<'src>> {
        let header = form.operands.first()?;
        let Some((name, fields)) = self.reading.list(header).and_then(<[Sexp]>::split_first) else {
            self.fail(error::class_header(header.span));
            return None;
        };
        let name = self.class_name(name);
        let fields = self.fields(fields);
        Some(Class { name: name?, fields, span: header.span })
    }

    fn fields(&mut self, sexps: &[Sexp]) -> Box<[Spanned<FieldName<'src>>]> {
        let mut seen = HashMap::with_capacity(sexps.len());
        let distinct = |sexp| {
            let field = self.field(sexp)?;
            let first = *seen.entry(field.value).or_insert(field.span);
            if first != field.span {
                self.fail(error::repeated_field(field, first));
            }
            (first == field.span).then_some(field)
        };
        sexps.iter().filter_map(distinct).collect()
    }

    pub(super) fn binders(&mut self, sexps: &[Sexp]) -> Box<[Binder<'src>]> {
        sexps.iter().map(|sexp| self.binder(sexp)).collect()
    }

    pub(super) fn binder(&mut self, sexp: &Sexp) -> Binder<'src> {
        let dialect = self.dialect();
        if dialect == Dialect::Standard && self.reading.symbol(sexp) == Some("_") {
            return Binder { name: None, span: sexp.span };
        }
        let name = self.name(sexp, |it| VarName::new(it, dialect), NameError::Parameter);
        Binder { name: name.map(|name| name.value), span: sexp.span }
    }

    pub(super) fn field(&mut self, sexp: &Sexp) -> Option<Spanned<FieldName<'src>>> {
        let dialect = self.dialect();
        self.name(sexp, |symbol| FieldName::new(symbol, dialect), NameError::Field)
    }

    pub(super) fn class_name(&mut self, sexp: &Sexp) -> Option<Spanned<ClassName<'src>>> {
        self.name(sexp, ClassName::new, NameError::Class)
    }

    fn name<T>(
        &mut self,
        sexp: &Sexp,
        validate: impl FnOnce(&'src str) -> Result<T, NameError>,
        no_symbol: fn(String) -> NameError,
    ) -> Option<Spanned<T>> {
        let text = self.reading.text(sexp);
        let name = match sexp.kind {
            SexpKind::Symbol => validate(text),
            SexpKind::Unreadable => return None,
            _ => Err(no_symbol(one_line(text))),
        };
        let name = name.map_err(|cause| self.fail(error::name(&cause, sexp, self.dialect())));
        name.ok().map(|value| Spanned { value, span: sexp.span })
    }
}
