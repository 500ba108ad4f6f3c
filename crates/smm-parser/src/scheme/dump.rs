//! The text of `smm dump tokens` and `smm dump ast`. It is for reading, and may change.

use smm_diagnostics::{FileId, SourceFile, Span};
use smm_lexer::scheme::{TokenKind, tokens};

use super::{
    Binder, Binding, BindingKind, Branch, Class, Datum, DatumKind, Expr, ExprKind, Item, ItemKind,
    Pattern, Program, Visitor, walk_branch, walk_expr, walk_item, walk_program,
};
use crate::outline::Outline;
use crate::stack::with_stack;

/// Lists the tokens of `file`, one a line.
pub fn dump_tokens(file: &SourceFile) -> String {
    let mut outline = Outline::new(file);
    for token in tokens(FileId::default(), file.text()) {
        let kind = match token.kind {
            TokenKind::Open(_) => "open",
            TokenKind::Close(_) => "close",
            TokenKind::Quote => "quote",
            TokenKind::Int => "integer",
            TokenKind::String => "string",
            TokenKind::Symbol => "symbol",
            TokenKind::Comment => "comment",
            _ => "error",
        };
        outline.line(token.span, format_args!("{kind:<7} {}", &file.text()[token.span.range()]));
    }
    outline.finish()
}

/// Draws `program`, which was parsed from `file`, as an indented tree.
pub fn dump_ast(file: &SourceFile, program: &Program<'_>) -> String {
    let mut dump = Dump(Outline::new(file));
    walk_program(&mut dump, program);
    dump.0.finish()
}

struct Dump<'a>(Outline<'a>);

impl Dump<'_> {
    fn node(&mut self, span: Span, label: &str, parts: impl FnOnce(&mut Self)) {
        self.0.line(span, label);
        self.0.depth += 1;
        with_stack(|| parts(self));
        self.0.depth -= 1;
    }

    fn datum(&mut self, datum: &Datum<'_>) {
        match &datum.kind {
            DatumKind::Int(int) => self.0.line(datum.span, format_args!("Int {}", int.as_str())),
            DatumKind::String(string) => {
                self.0.line(datum.span, format_args!("String {}", string.as_str()));
            }
            DatumKind::Symbol(symbol) => self.0.line(datum.span, format_args!("Symbol {symbol}")),
            DatumKind::List(items) => {
                self.node(datum.span, "List", |dump| items.iter().for_each(|it| dump.datum(it)));
            }
        }
    }
}

impl<'src> Visitor<'src> for Dump<'_> {
    fn visit_item(&mut self, item: &Item<'src>) {
        match &item.kind {
            ItemKind::Binding(binding) => {
                self.node(item.span, binding_label(binding), |dump| walk_item(dump, item));
            }
            ItemKind::Import(path) => {
                self.0.line(item.span, format_args!("Import {}", path.value.as_str()));
            }
            ItemKind::Class(_) | ItemKind::Expr(_) => walk_item(self, item),
        }
    }

    fn visit_expr(&mut self, expr: &Expr<'src>) {
        self.node(expr.span, &label(&expr.kind), |dump| match &expr.kind {
            ExprKind::Quote(datum) => dump.datum(datum),
            _ => walk_expr(dump, expr),
        });
    }

    fn visit_branch(&mut self, branch: &Branch<'src>) {
        let label = match &branch.pattern.value {
            Pattern::Class(name, _) => format!("Branch {}", name.value),
            Pattern::Any(_) => "Branch".to_owned(),
            Pattern::Invalid { .. } => "InvalidBranch".to_owned(),
        };
        self.node(branch.span, &label, |dump| walk_branch(dump, branch));
    }

    fn visit_class(&mut self, class: &Class<'src>) {
        self.node(class.span, &format!("Class {}", class.name.value), |dump| {
            for field in &class.fields {
                dump.0.line(field.span, format_args!("Field {}", field.value));
            }
        });
    }

    fn visit_binder(&mut self, binder: &Binder<'src>) {
        let name = binder.name.map_or("_", |name| name.as_str());
        self.0.line(binder.span, format_args!("Binder {name}"));
    }
}

fn binding_label(binding: &Binding<'_>) -> &'static str {
    match binding.kind {
        BindingKind::Val => "Val",
        BindingKind::Def => "Def",
    }
}

fn label(kind: &ExprKind<'_>) -> String {
    let fixed = match kind {
        ExprKind::Int(int) => return format!("Int {}", int.as_str()),
        ExprKind::String(string) => return format!("String {}", string.as_str()),
        ExprKind::Var(name) => return format!("Var {name}"),
        ExprKind::Constructor(name) => return format!("Constructor {name}"),
        ExprKind::Select(select) => return format!("Select {}", select.field.value),
        ExprKind::Let(binding, _) => binding_label(binding),
        ExprKind::Quote(_) => "Quote",
        ExprKind::Class(..) => "WithClass",
        ExprKind::Lambda(_) => "Lambda",
        ExprKind::If(_) => "If",
        ExprKind::Call(_) => "Call",
        ExprKind::Case(_) => "Case",
        ExprKind::And(_) => "And",
        ExprKind::Or(_) => "Or",
        ExprKind::Do(_) => "Do",
        ExprKind::Cond(_) => "Cond",
        ExprKind::LazyCons(_) => "LazyCons",
        ExprKind::Match(_) => "Match",
        ExprKind::Invalid(_) => "Invalid",
        ExprKind::Missing => "Missing",
    };
    fixed.to_owned()
}
