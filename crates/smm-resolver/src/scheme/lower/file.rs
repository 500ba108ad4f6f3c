//! The top level of a file.
//!
//! A name means its latest declaration above, or else the first `def` or `class` below, or else an
//! import. Binding those in the opposite order lets each shadow the weaker ones.

use std::borrow::Borrow;

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{ConstructorId, Expr, Global, Lambda, SiteId, Statement};
use smm_diagnostics::Span;
use smm_parser::scheme::{self as ast, BindingKind, ItemKind};

use super::{Author, Lowering};
use crate::scheme::meaning::{Declaration, Meaning, Storage};
use crate::scheme::{Exports, Module, Strategy, advice};
use crate::{Results, Root, Scope, Unit};

impl Lowering<'_> {
    pub(in crate::scheme) fn file<'src>(
        &mut self,
        outline: &ast::Program<'_>,
        items: impl Iterator<Item = impl Borrow<ast::Item<'src>>>,
        imports: &[Exports],
        results: Results,
    ) -> Module {
        let marks = (self.resolver.scopes.mark(), self.resolver.unseen_vals.mark());
        let declarations: Vec<_> = outline.items.iter().map(|item| self.declare(item)).collect();
        if imports.len() > 1 {
            self.warn_of_clashes(outline, imports, &declarations);
        }
        imports.iter().flat_map(|exports| exports.0.iter()).for_each(|it| self.bind_ahead(it));
        for (item, declaration) in outline.items.iter().zip(&declarations).rev() {
            match declaration {
                Some(val) if is_val(item) => self.resolver.unseen_vals.bind(val.name, val.span),
                Some(declaration) => self.bind_ahead(declaration),
                None => {}
            }
        }
        let mut unit = Unit::default();
        let no_locals = self.resolver.past_locals.mark();
        for (item, declaration) in items.zip(&declarations) {
            self.item(item.borrow(), declaration.as_ref(), results, &mut unit);
            // The locals of an expression may have been meant for the whole file. These were not.
            if declaration.is_some() {
                self.resolver.past_locals.leave(no_locals);
            }
        }
        self.resolver.past_locals.leave(no_locals);
        self.resolver.scopes.leave(marks.0);
        self.resolver.unseen_vals.leave(marks.1);

        let named =
            declarations.into_iter().zip(&outline.items).filter(|(_, item)| !is_nameless(item));
        let exports = Exports(named.filter_map(|(declaration, _)| declaration).collect());
        if self.author == Author::User(Scope::Imported) {
            self.resolver.imported_elsewhere.extend(exports.0.iter().map(|it| (it.name, it.span)));
        }
        Module { unit, exports }
    }

    /// Warns of each name that two imported files declare, unless this file does too.
    fn warn_of_clashes(
        &mut self,
        outline: &ast::Program<'_>,
        imports: &[Exports],
        own: &[Option<Declaration>],
    ) {
        let own: FxHashSet<_> = own.iter().flatten().map(|it| it.name).collect();
        let forms = outline.items.iter().filter(|item| matches!(item.kind, ItemKind::Import(_)));
        // For each name, the import that has brought it last, and the file that declares it.
        let mut brought = FxHashMap::default();
        for (form, exports) in forms.zip(imports) {
            for &Declaration { name, span, .. } in exports.0.iter() {
                if let Some((earlier, file)) = brought.insert(name, (form.span, span.file))
                    && file != span.file
                    && !own.contains(&name)
                {
                    let name = self.workspace.program.text(name);
                    let warning = advice::ambiguous_import(name, earlier, form.span);
                    self.workspace.diagnostics.push(warning);
                }
            }
        }
    }

    /// What an item declares. This lowers nothing.
    fn declare(&mut self, item: &ast::Item<'_>) -> Option<Declaration> {
        match &item.kind {
            ItemKind::Class(class) => Some(self.class(class)),
            ItemKind::Binding(binding) => {
                let name =
                    self.binder_name(binding.binder).unwrap_or_else(|| self.intern(NAMELESS));
                let global = self.program().declare(Global::named(name));
                let meaning = Meaning::Variable(self.variable(binding, Storage::Global(global)));
                Some(Declaration { name, span: binding.binder.span, meaning })
            }
            ItemKind::Import(_) | ItemKind::Expr(_) => None,
            _ => crate::unknown_form(),
        }
    }

    /// Binds a name for the part of the file in which it has no declaration above.
    fn bind_ahead(&mut self, declaration: &Declaration) {
        let typed = self.author == Author::User(Scope::Typed);
        if !(typed && self.resolver.session.declares(declaration.name)) {
            self.bind_declared(declaration);
        }
    }

    fn bind_declared(&mut self, declaration: &Declaration) {
        self.resolver.scopes.bind(declaration.name, declaration.meaning.clone());
    }

    fn item(
        &mut self,
        item: &ast::Item<'_>,
        declaration: Option<&Declaration>,
        results: Results,
        unit: &mut Unit,
    ) {
        self.in_declaration = declaration.is_some();
        unit.declares |= !matches!(item.kind, ItemKind::Expr(_));
        match (&item.kind, declaration) {
            (ItemKind::Binding(binding), Some(declaration)) => {
                self.top_level_binding(binding, declaration, item.span, unit);
            }
            (_, Some(class)) => self.bind_declared(class),
            (ItemKind::Expr(expr), _) if self.author != Author::User(Scope::Imported) => {
                let mut value = self.value(expr);
                if results == Results::Print {
                    value = Expr::call(self.runtime("print-result"), vec![value], SiteId::NONE);
                }
                unit.roots.push(self.root(value, item.span));
            }
            _ => {}
        }
    }

    fn top_level_binding(
        &mut self,
        binding: &ast::Binding<'_>,
        declaration: &Declaration,
        span: Span,
        unit: &mut Unit,
    ) {
        let Meaning::Variable(variable) = &declaration.meaning else { return };
        if binding.kind == BindingKind::Def {
            self.warn_if_late(declaration);
            self.bind_declared(declaration);
        }
        self.define_global(binding, variable);
        if let Storage::Global(global) = variable.storage {
            unit.declared.push(global);
        }
        if binding.kind == BindingKind::Val {
            self.bind_declared(declaration);
            if self.strategy() == Strategy::Value {
                let evaluate =
                    Statement::Do(self.evaluate(&declaration.meaning, binding.value.span));
                let body = Expr::block(vec![evaluate], Expr::atom(ConstructorId::UNIT));
                unit.roots.push(self.root(body, span));
            }
        }
    }

    /// In a file, a `def` takes over the uses of a provided name above it. In a session it cannot.
    fn warn_if_late(&mut self, &Declaration { name, span, .. }: &Declaration) {
        if self.author == Author::User(Scope::Typed) && self.resolver.session.borrows(name) {
            let warning = advice::late_definition(self.workspace.program.text(name), span);
            self.workspace.diagnostics.push(warning);
        }
    }

    fn root(&mut self, body: Expr, span: Span) -> Root {
        let function = Expr::lambda(Lambda::new(Vec::new(), body), self.site(span));
        let global = self.program().declare(Global::default());
        self.define(global, function);
        Root { global, span }
    }
}

/// What a top-level `_` declares. No program can spell it.
const NAMELESS: &str = "(_)";

fn is_val(item: &ast::Item<'_>) -> bool {
    matches!(&item.kind, ItemKind::Binding(binding) if binding.kind == BindingKind::Val)
}

fn is_nameless(item: &ast::Item<'_>) -> bool {
    matches!(&item.kind, ItemKind::Binding(binding) if binding.binder.name.is_none())
}
