//! Writes trees in Racket notation.

use smm_diagnostics::{Diagnostic, Span};
use smm_lexer::orange::spell_symbol;

use super::{BinaryOp, Expr, ExprKind, Name, UnaryOp, Value, ValueKind};
use crate::stack::with_stack;

/// With the operators, the names that Racket needs in order to run the program as Orange would.
const RESERVED: [&str; 6] = ["if", "lambda", "λ", "quote", "#%app", "#%datum"];

impl Expr {
    /// The expression in Racket notation, on one line, or an error for each part of it that Racket
    /// cannot spell. Parsing the text gives the same tree.
    pub fn to_racket(&self) -> Result<String, Vec<Diagnostic>> {
        let mut writer = Writer::default();
        writer.expr(self);
        if writer.errors.is_empty() { Ok(writer.text) } else { Err(writer.errors) }
    }
}

#[derive(Default)]
struct Writer {
    text: String,
    errors: Vec<Diagnostic>,
}

impl Writer {
    fn expr(&mut self, expr: &Expr) {
        with_stack(|| match &expr.kind {
            ExprKind::Literal(value) => {
                if matches!(value.kind, ValueKind::Empty | ValueKind::Pair(_)) {
                    self.text.push('\'');
                }
                self.datum(value);
            }
            ExprKind::Var(name) => self.name(name),
            ExprKind::Unary(operator, pair) => self.form(operator.symbol(), [&**pair]),
            ExprKind::Binary(operator, operands) => self.form(operator.symbol(), operands.iter()),
            ExprKind::If(parts) => self.form("if", parts.iter()),
            ExprKind::Lambda(lambda) => {
                self.text.push_str("(lambda (");
                for (index, parameter) in lambda.parameters.iter().enumerate() {
                    self.text.push_str(if index == 0 { "" } else { " " });
                    self.name(parameter);
                }
                self.text.push(')');
                self.close([&lambda.body]);
            }
            ExprKind::App(callee, arguments) => {
                self.text.push('(');
                self.expr(callee);
                self.close(arguments);
            }
            ExprKind::Missing => self.refuse(expr.span, "a malformed expression", "here"),
        });
    }

    fn form<'e>(&mut self, head: &str, parts: impl IntoIterator<Item = &'e Expr>) {
        self.text.extend(["(", head]);
        self.close(parts);
    }

    /// Writes the remaining parts of a form, and its closing bracket.
    fn close<'e>(&mut self, parts: impl IntoIterator<Item = &'e Expr>) {
        for part in parts {
            self.text.push(' ');
            self.expr(part);
        }
        self.text.push(')');
    }

    fn datum(&mut self, value: &Value) {
        const ONLY_DATA: &str = "quoted data holds only numbers, booleans and pairs";
        with_stack(|| match &value.kind {
            ValueKind::Bool(value) => self.text.push_str(if *value { "#t" } else { "#f" }),
            ValueKind::Num(number) => self.text.push_str(&number.to_string()),
            ValueKind::Empty => self.text.push_str("()"),
            ValueKind::Pair(_) => self.list(value),
            ValueKind::Closure(..) => self.refuse(value.span, "a literal closure", ONLY_DATA),
            ValueKind::Error(_) => self.refuse(value.span, "a literal error", ONLY_DATA),
            ValueKind::Missing => self.refuse(value.span, "a malformed value", "here"),
        });
    }

    fn list(&mut self, mut rest: &Value) {
        let mut before = '(';
        while let ValueKind::Pair(parts) = &rest.kind {
            self.text.push(before);
            self.datum(&parts[0]);
            (before, rest) = (' ', &parts[1]);
        }
        if !matches!(rest.kind, ValueKind::Empty) {
            self.text.push_str(" . ");
            self.datum(rest);
        }
        self.text.push(')');
    }

    fn name(&mut self, name: &Name) {
        let operators = UnaryOp::ALL
            .map(UnaryOp::symbol)
            .into_iter()
            .chain(BinaryOp::ALL.map(BinaryOp::symbol));
        let why = if operators.chain(RESERVED).any(|reserved| reserved == &*name.text) {
            "in Racket this is the name of an operator"
        } else if name.text.contains(char::is_control) {
            "a control character cannot be written on one line"
        } else {
            return self.text.push_str(&spell_symbol(&name.text));
        };
        self.refuse(name.span, &format!("a variable named {name}"), why);
    }

    fn refuse(&mut self, span: Span, what: &str, why: &str) {
        let error = Diagnostic::error("ConversionError", format!("Racket cannot spell {what}"));
        self.errors.push(error.with_primary(span, why));
    }
}
