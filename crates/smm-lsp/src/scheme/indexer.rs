//! Builds an [`Index`] by following the scope rules over the syntax tree.

use std::collections::HashMap;

use smm_diagnostics::Span;
use smm_parser::scheme::{
    Binder, Binding, BindingKind, Branch, Class, Expr, ExprKind, Item, ItemKind, Program, Visitor,
    walk_expr,
};

use super::index::{Declaration, DeclarationId, DeclarationKind, Index, Occurrence, Target};

const RED_ZONE: usize = 128 << 10;
const STACK_SEGMENT: usize = 2 << 20;

/// A declaration that has yet to come into scope. `_` declares nothing.
type Declared<'src> = Option<(&'src str, DeclarationId)>;

/// Indexes `program`, and notes what is in scope at the name that holds the offset `watched`.
pub(super) fn index(program: &Program<'_>, watched: Option<u32>) -> Index {
    let mut indexer = Indexer { watched, ..Indexer::default() };
    let declared: Vec<_> = program.items.iter().map(|item| indexer.declare_item(item)).collect();
    let items = program.items.iter().zip(declared);
    // Until a name is declared, it means its first `def` or `class` below.
    let is_val =
        |item: &Item| matches!(&item.kind, ItemKind::Binding(it) if it.kind == BindingKind::Val);
    items.clone().rev().filter(|(item, _)| !is_val(item)).for_each(|(_, it)| indexer.bind(it));
    for (item, declared) in items {
        match &item.kind {
            ItemKind::Binding(binding) => indexer.binding(binding, declared),
            ItemKind::Class(_) => indexer.bind(declared),
            ItemKind::Expr(expr) => indexer.visit_expr(expr),
            _ => {}
        }
        indexer.index.exports.extend(declared.map(|(name, id)| (name.to_owned(), id)));
    }
    indexer.index.occurrences.sort_unstable_by_key(|occurrence| occurrence.span);
    indexer.index
}

#[derive(Default)]
struct Indexer<'src> {
    index: Index,
    watched: Option<u32>,
    /// The declarations of each name that are in force, innermost last.
    scopes: HashMap<&'src str, Vec<DeclarationId>>,
    /// The names in the order they were bound, for leaving scopes.
    bound: Vec<&'src str>,
}

impl<'src> Visitor<'src> for Indexer<'src> {
    fn visit_expr(&mut self, expr: &Expr<'src>) {
        let outer = self.bound.len();
        stacker::maybe_grow(RED_ZONE, STACK_SEGMENT, || self.expr(expr));
        self.leave(outer);
    }

    fn visit_branch(&mut self, branch: &Branch<'src>) {
        if let Some(class) = branch.pattern.value.class() {
            self.mention(class.value.as_str(), class.span);
        }
        self.body(branch.pattern.value.binders(), DeclarationKind::PatternVariable, &branch.body);
    }
}

impl<'src> Indexer<'src> {
    fn expr(&mut self, expr: &Expr<'src>) {
        match &expr.kind {
            ExprKind::Var(name) => self.mention(name, expr.span),
            ExprKind::Constructor(name) => self.mention(name.as_str(), expr.span),
            ExprKind::Let(binding, rest) => {
                let extent = Span { end: binding.value.span.end, ..expr.span };
                let declared = self.declare_binding(binding, extent);
                self.binding(binding, declared);
                self.visit_expr(rest);
            }
            ExprKind::Class(class, rest) => {
                let declared = self.declare_class(class, Span { end: class.span.end, ..expr.span });
                self.bind(declared);
                self.visit_expr(rest);
            }
            ExprKind::Lambda(lambda) => {
                self.body(&lambda.parameters, DeclarationKind::Parameter, &lambda.body);
            }
            ExprKind::Select(select) => {
                self.visit_expr(&select.object);
                self.record(select.field.span, Target::Field, false);
            }
            ExprKind::Match(form) => {
                [&form.scrutinee].into_iter().chain(&form.nil).for_each(|it| self.visit_expr(it));
                if let Some(cons) = &form.cons {
                    self.body(
                        &[cons.head, cons.tail],
                        DeclarationKind::PatternVariable,
                        &cons.body,
                    );
                }
            }
            _ => walk_expr(self, expr),
        }
    }

    /// Indexes the value of `binding`, and leaves its name in scope.
    fn binding(&mut self, binding: &Binding<'src>, declared: Declared<'src>) {
        if binding.kind == BindingKind::Def {
            self.bind(declared);
        }
        self.visit_expr(&binding.value);
        self.bind(declared);
    }

    fn body(&mut self, binders: &[Binder<'src>], kind: DeclarationKind, body: &Expr<'src>) {
        let outer = self.bound.len();
        for binder in binders {
            let declared = self.declare_binder(binder, kind, binder.span, Vec::new());
            self.bind(declared);
        }
        self.visit_expr(body);
        self.leave(outer);
    }

    fn declare_item(&mut self, item: &Item<'src>) -> Declared<'src> {
        match &item.kind {
            ItemKind::Binding(binding) => self.declare_binding(binding, item.span),
            ItemKind::Class(class) => self.declare_class(class, item.span),
            _ => None,
        }
    }

    fn declare_binding(&mut self, binding: &Binding<'src>, extent: Span) -> Declared<'src> {
        let (kind, parts) = match &binding.value.kind {
            ExprKind::Lambda(lambda) => {
                (DeclarationKind::Function, lambda.parameters.iter().map(|it| it.span).collect())
            }
            _ => (DeclarationKind::Value, Vec::new()),
        };
        self.declare_binder(&binding.binder, kind, extent, parts)
    }

    fn declare_binder(
        &mut self,
        binder: &Binder<'src>,
        kind: DeclarationKind,
        extent: Span,
        parts: Vec<Span>,
    ) -> Declared<'src> {
        let name = binder.name?.as_str();
        Some((name, self.declare(Declaration { kind, name: binder.span, extent, parts })))
    }

    fn declare_class(&mut self, class: &Class<'src>, extent: Span) -> Declared<'src> {
        let parts = class.fields.iter().map(|field| field.span).collect();
        let kind = DeclarationKind::Class;
        let id = self.declare(Declaration { kind, name: class.name.span, extent, parts });
        for field in &class.fields {
            let kind = DeclarationKind::Field;
            self.declare(Declaration { kind, name: field.span, extent, parts: Vec::new() });
        }
        Some((class.name.value.as_str(), id))
    }

    fn declare(&mut self, declaration: Declaration) -> DeclarationId {
        let id = DeclarationId(self.index.declarations.len());
        let is_field = declaration.kind == DeclarationKind::Field;
        self.record(
            declaration.name,
            if is_field { Target::Field } else { Target::Declared(id) },
            true,
        );
        self.index.declarations.push(declaration);
        id
    }

    fn mention(&mut self, name: &str, span: Span) {
        if self.watched.is_some_and(|offset| (span.start..span.end).contains(&offset)) {
            let innermost = self.scopes.values().filter_map(|ids| ids.last().copied());
            self.index.in_scope = Some(innermost.collect());
        }
        let declared = self.scopes.get(name).and_then(|ids| ids.last());
        self.record(span, declared.map_or(Target::Free, |&id| Target::Declared(id)), false);
    }

    fn record(&mut self, span: Span, target: Target, declares: bool) {
        self.index.occurrences.push(Occurrence { span, target, declares });
    }

    fn bind(&mut self, declared: Declared<'src>) {
        if let Some((name, id)) = declared {
            self.scopes.entry(name).or_default().push(id);
            self.bound.push(name);
        }
    }

    fn leave(&mut self, outer: usize) {
        for name in self.bound.drain(outer..) {
            self.scopes.get_mut(name).and_then(Vec::pop);
        }
    }
}
