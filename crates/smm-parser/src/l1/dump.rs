//! The text of `smm dump tokens` and `smm dump ast`. It is for reading, and may change.

use smm_diagnostics::{FileId, SourceFile};
use smm_lexer::l1::{KEYWORDS, TokenKind, tokens};

use super::{Expr, ExprKind, Program, Statement};
use crate::outline::Outline;

/// Lists the tokens of `file`, one a line.
pub fn dump_tokens(file: &SourceFile) -> String {
    let mut outline = Outline::new(file);
    for token in tokens(FileId::default(), file.text()) {
        let text = &file.text()[token.span.range()];
        let kind = match token.kind {
            TokenKind::Int => "integer",
            TokenKind::String => "string",
            TokenKind::Name => "name",
            TokenKind::Comment => "comment",
            TokenKind::Error(_) => "error",
            _ if KEYWORDS.contains(&text) => "keyword",
            _ => "symbol",
        };
        outline.line(token.span, format_args!("{kind:<7} {text}"));
    }
    outline.finish()
}

/// Draws `program`, which was parsed from `file`, as an indented tree.
pub fn dump_ast(file: &SourceFile, program: &Program) -> String {
    let mut outline = Outline::new(file);
    program.phrases.iter().for_each(|phrase| draw(&mut outline, phrase));
    outline.finish()
}

fn draw(outline: &mut Outline<'_>, expr: &Expr) {
    outline.node(expr.span, label(&expr.kind), |outline| match &expr.kind {
        ExprKind::Unary(_, part) | ExprKind::Function(_, part) => draw(outline, part),
        ExprKind::Binary(_, operands) => draw_all(outline, operands.iter()),
        ExprKind::Call(callee, arguments) => {
            draw_all(outline, [&**callee].into_iter().chain(arguments))
        }
        ExprKind::If(it) => {
            draw_all(outline, [&it.condition, &it.then].into_iter().chain(&it.otherwise))
        }
        ExprKind::While(it) => draw_all(outline, [&it.condition, &it.body]),
        ExprKind::Match(it) => draw_all(outline, [&it.subject, &it.empty, &it.cell]),
        ExprKind::Sequence(statements, result) => {
            statements.iter().for_each(|statement| draw_statement(outline, statement));
            draw(outline, result);
        }
        _ => {}
    });
}

fn draw_all<'e>(outline: &mut Outline<'_>, parts: impl IntoIterator<Item = &'e Expr>) {
    parts.into_iter().for_each(|part| draw(outline, part));
}

fn draw_statement(outline: &mut Outline<'_>, statement: &Statement) {
    match statement {
        Statement::Effect(effect) => draw(outline, effect),
        Statement::Let(binding) => {
            let label = format!("let {}", binding.name.text);
            outline.node(binding.name.span, label, |outline| draw(outline, &binding.value));
        }
    }
}

fn label(kind: &ExprKind) -> String {
    match kind {
        ExprKind::Int(value) => value.to_string(),
        ExprKind::Text(text) => format!("{text:?}"),
        ExprKind::Bool(value) => value.to_string(),
        ExprKind::Nil => "nil".to_owned(),
        ExprKind::Var(name) => name.text.to_string(),
        ExprKind::Unary(operator, _) => operator.to_string(),
        ExprKind::Binary(operator, _) => operator.to_string(),
        ExprKind::Call(..) => "call".to_owned(),
        ExprKind::Function(parameters, _) => {
            let names: Vec<_> = parameters.iter().map(|name| &*name.text).collect();
            format!("fn {}", names.join(", "))
        }
        ExprKind::If(_) => "if".to_owned(),
        ExprKind::While(_) => "while".to_owned(),
        ExprKind::Match(it) => format!("match nil | {} :: {}", it.head.text, it.tail.text),
        ExprKind::Sequence(..) => "sequence".to_owned(),
        ExprKind::Missing => "<missing>".to_owned(),
    }
}
