//! The text of `smm dump tokens` and `smm dump ast`. It is for reading, and may change.

use smm_diagnostics::{FileId, SourceFile};
use smm_lexer::orange::{TokenKind, chunks};

use super::{Expr, ExprKind, Program};
use crate::outline::Outline;

/// Lists the tokens of `file`, one a line.
pub fn dump_tokens(file: &SourceFile) -> String {
    let mut outline = Outline::new(file);
    for token in chunks(FileId::default(), file.text()).flat_map(|chunk| chunk.tokens) {
        let kind = match token.kind {
            TokenKind::Open(_) => "open",
            TokenKind::Close(_) => "close",
            TokenKind::Int => "integer",
            TokenKind::Bool(_) => "boolean",
            TokenKind::String => "string",
            TokenKind::Word => "word",
            TokenKind::Comment | TokenKind::DatumComment => "comment",
            TokenKind::Error(_) => "error",
            _ => "mark",
        };
        outline.line(token.span, format_args!("{kind:<7} {}", &file.text()[token.span.range()]));
    }
    outline.finish()
}

/// Draws `program`, which was parsed from `file`, as an indented tree.
pub fn dump_ast(file: &SourceFile, program: &Program) -> String {
    let mut outline = Outline::new(file);
    program.expressions.iter().for_each(|expr| draw(&mut outline, expr));
    outline.finish()
}

fn draw(outline: &mut Outline<'_>, expr: &Expr) {
    let (label, parts): (String, Vec<&Expr>) = match &expr.kind {
        ExprKind::Literal(value) => (format!("Literal {value}"), Vec::new()),
        ExprKind::Var(name) => (format!("Var {name}"), Vec::new()),
        ExprKind::Unary(operator, pair) => (operator.constructor().into(), vec![pair]),
        ExprKind::Binary(operator, parts) => {
            (operator.constructor().into(), parts.iter().collect())
        }
        ExprKind::If(parts) => ("If".into(), parts.iter().collect()),
        ExprKind::Lambda(lambda) => {
            let names: Vec<_> = lambda.parameters.iter().map(ToString::to_string).collect();
            (format!("Lambda [{}]", names.join(",")), vec![&lambda.body])
        }
        ExprKind::App(callee, arguments) => {
            ("App".into(), [&**callee].into_iter().chain(arguments).collect())
        }
        ExprKind::Missing => ("<missing>".into(), Vec::new()),
    };
    outline
        .node(expr.span, label, |outline| parts.into_iter().for_each(|part| draw(outline, part)));
}
