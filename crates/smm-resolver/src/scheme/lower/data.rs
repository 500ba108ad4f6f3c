//! Making data and reading its fields: literals, classes, objects and lazy cells.

use smm_core::{
    Constant, Constructor, ConstructorId, Expr, Family, Form, GlobalId, Lambda, Literal, Selector,
    Site, SiteId, Timing, with_stack,
};
use smm_diagnostics::Span;
use smm_parser::scheme::{self as ast, DatumKind};

use super::Lowering;
use crate::Role;
use crate::scheme::meaning::{Declaration, Meaning};
use crate::scheme::{Note, Strategy, class_arity_mismatch};

impl Lowering<'_> {
    pub(super) fn string(&mut self, text: &str) -> Literal {
        self.program().add_constant(Constant::Text(text.into()))
    }

    pub(super) fn datum(&mut self, datum: &ast::Datum<'_>) -> Literal {
        match &datum.kind {
            DatumKind::Int(literal) => self.program().integer(&literal.value()),
            DatumKind::String(literal) => self.string(&literal.value()),
            DatumKind::Symbol(text) => {
                let name = self.intern(text);
                Literal::Atom(self.program().symbol(name))
            }
            DatumKind::List(items) => {
                let items = with_stack(|| items.iter().map(|item| self.datum(item)).collect());
                self.constant_list(items)
            }
            _ => crate::unknown_form(),
        }
    }

    pub(super) fn constant_list(&mut self, items: Vec<Literal>) -> Literal {
        items.into_iter().rev().fold(Literal::Atom(ConstructorId::NIL), |tail, head| {
            self.program().add_constant(Constant::Data(ConstructorId::CONS, [head, tail].into()))
        })
    }

    pub(super) fn lazy_cons(&mut self, [head, tail]: &[ast::Expr<'_>; 2], span: Span) -> Expr {
        let fields = vec![
            self.delay(head, Role::Head, Timing::Once),
            self.delay(tail, Role::Tail, Timing::Once),
        ];
        let form = Form::Construct { constructor: ConstructorId::CONS, fields, sealed: true };
        Expr::new(form, self.site(span))
    }

    pub(super) fn class(&mut self, class: &ast::Class<'_>) -> Declaration {
        let name = self.intern(class.name.value.as_str());
        let fields: Box<[_]> =
            class.fields.iter().map(|field| self.intern(field.value.as_str())).collect();
        self.resolver.field_owners.extend(fields.iter().map(|&field| (field, name)));
        // Warnings show this site, so it is recorded even in a check.
        let site = self.program().add_site(Site::new(class.span, None));
        let constructor = Constructor { name, family: Family::Record, fields, site };
        let meaning = Meaning::Class(self.program().add_constructor(constructor));
        Declaration { name, span: class.name.span, meaning }
    }

    /// `(C a ...)`
    pub(super) fn object(
        &mut self,
        class: ConstructorId,
        arguments: &[ast::Expr<'_>],
        span: Span,
    ) -> Expr {
        let program = &self.workspace.program;
        if program.constructor(class).fields.len() != arguments.len() {
            let error = class_arity_mismatch(program, class, span, (arguments.len(), "argument"));
            let raise = self.mistake(error);
            // Only for their warnings.
            self.values(arguments);
            return raise;
        }
        let pass = |(index, argument)| {
            let Constructor { name, fields, family, .. } =
                self.workspace.program.constructor(class);
            let role = Role::Field { class: *name, field: fields[index] };
            match (family, index) {
                // Under no strategy should making a collection list its contents.
                (Family::Collection, 0) => self.delay(argument, role, Timing::Once),
                _ => self.pass(argument, role),
            }
        };
        let fields = arguments.iter().enumerate().map(pass).collect();
        let site = self.site(span);
        self.construct(class, fields, site)
    }

    fn construct(&self, constructor: ConstructorId, fields: Vec<Expr>, site: SiteId) -> Expr {
        if fields.is_empty() {
            return Expr::atom(constructor);
        }
        let sealed = self.strategy() != Strategy::Value;
        Expr::new(Form::Construct { constructor, fields, sealed }, site)
    }

    /// The one function that a class is as a value.
    pub(super) fn class_function(&mut self, class: ConstructorId) -> GlobalId {
        if let Some(&global) = self.resolver.class_functions.get(&class) {
            return global;
        }
        let Constructor { name, fields, .. } = self.program().constructor(class).clone();
        let parameters: Vec<_> =
            fields.iter().map(|&it| self.program().add_var(Some(it))).collect();
        let site = self.noted_site(Span::default(), Note::ClassFunction(class));
        let body = self.construct(class, parameters.iter().copied().map(Expr::var).collect(), site);
        let name = self.program().text(name).to_owned();
        let global = self.add_function(&name, Lambda::new(parameters, body), site);
        self.resolver.class_functions.insert(class, global);
        global
    }

    pub(super) fn select(&mut self, select: &ast::Select<'_>, span: Span) -> Expr {
        let object = self.value(&select.object);
        let label = Selector::Label(self.intern(select.field.value.as_str()));
        let site = self.site(span);
        Expr::force(Expr::project(label, object, site), site)
    }
}
