//! Recognises the forms of Racket notation.

use std::sync::Arc;

use smm_diagnostics::Span;
use smm_lexer::orange::{TokenKind, symbol_name};

use super::read::{Term, TermKind};
use super::{BinaryOp, Expr, ExprKind, Lambda, Name, Recogniser, UnaryOp, Value, ValueKind};
use crate::stack::with_stack;

impl Recogniser<'_> {
    pub(super) fn form(&mut self, term: &Term) -> Expr {
        let kind = with_stack(|| match &term.kind {
            TermKind::Atom(TokenKind::Word) => self.symbol(term).map(ExprKind::Var),
            TermKind::Atom(_) => Some(ExprKind::Literal(self.datum(term))),
            TermKind::Quoted(datum) => Some(ExprKind::Literal(self.datum(datum))),
            TermKind::Group(_, parts) => self.compound(parts, term.span),
        });
        Expr { kind: kind.unwrap_or(ExprKind::Missing), span: term.span }
    }

    fn compound(&mut self, parts: &[Term], span: Span) -> Option<ExprKind> {
        let Some((head, rest)) = parts.split_first() else {
            return self.reject(
                span,
                "empty form".into(),
                "nothing to apply",
                "the empty list is '()",
            );
        };
        let word = self.symbol(head).map(|name| name.text).unwrap_or_default();
        if let Some(operator) = UnaryOp::ALL.into_iter().find(|it| it.symbol() == &*word) {
            let [pair] = self.operands(rest, &word, span, &format!("write ({word} pair)"))?;
            return Some(ExprKind::Unary(operator, Box::new(self.form(pair))));
        }
        if let Some(operator) = BinaryOp::ALL.into_iter().find(|it| it.symbol() == &*word) {
            let operands = self.operands(rest, &word, span, &format!("write ({word} a b)"))?;
            return Some(ExprKind::Binary(operator, self.forms(operands)));
        }
        Some(match &*word {
            "if" => {
                let parts =
                    self.operands(rest, &word, span, "write (if condition then otherwise)")?;
                ExprKind::If(self.forms(parts))
            }
            "quote" => {
                let [datum] = self.operands(rest, &word, span, "write (quote datum)")?;
                ExprKind::Literal(self.datum(datum))
            }
            "lambda" | "λ" => {
                let [parameters, body] = self.operands(rest, &word, span, LAMBDA_SHAPE)?;
                let (parameters, body) = (self.parameters(parameters), self.form(body));
                ExprKind::Lambda(Arc::new(Lambda { parameters: parameters?, body }))
            }
            _ => {
                let callee = Box::new(self.form(head));
                ExprKind::App(callee, rest.iter().map(|argument| self.form(argument)).collect())
            }
        })
    }

    fn forms<const N: usize>(&mut self, terms: &[Term; N]) -> Box<[Expr; N]> {
        Box::new(terms.each_ref().map(|term| self.form(term)))
    }

    fn symbol(&self, term: &Term) -> Option<Name> {
        let text = term.is(TokenKind::Word).then(|| symbol_name(self.text(term.span)))?;
        Some(Name { text: text.into(), span: term.span })
    }

    fn parameters(&mut self, list: &Term) -> Option<Vec<Name>> {
        let TermKind::Group(_, terms) = &list.kind else {
            let label = "expected a list of parameters";
            return self.reject(list.span, "malformed lambda".into(), label, LAMBDA_SHAPE);
        };
        let parameter = |term| {
            self.symbol(term).or_else(|| {
                self.reject(
                    term.span,
                    "malformed parameter".into(),
                    "expected a name",
                    LAMBDA_SHAPE,
                )
            })
        };
        terms.iter().map(parameter).collect()
    }

    fn datum(&mut self, term: &Term) -> Value {
        let kind = with_stack(|| match &term.kind {
            TermKind::Atom(TokenKind::Int) => {
                self.text(term.span).parse().ok().map(|it| self.number(it))
            }
            TermKind::Atom(TokenKind::Bool(value)) => Some(ValueKind::Bool(*value)),
            TermKind::Group(_, elements) => Some(self.list(elements, term.span)),
            TermKind::Atom(TokenKind::Word) | TermKind::Quoted(_) => {
                let help = "quoted data holds only integers, #t, #f and lists of them";
                self.reject(term.span, "Orange has no symbols".into(), "this is quoted", help)
            }
            TermKind::Atom(TokenKind::Dot) => {
                let help = "a dot stands before the last element of quoted data: '(1 . 2)";
                self.reject(term.span, "misplaced dot".into(), "not allowed here", help)
            }
            TermKind::Atom(_) => {
                let message = format!("nothing follows {}", self.text(term.span));
                self.reject(term.span, message, "expected a datum after this", "")
            }
        });
        Value { kind: kind.unwrap_or(ValueKind::Missing), span: term.span }
    }

    fn list(&mut self, terms: &[Term], span: Span) -> ValueKind {
        let (elements, last) = match terms {
            [elements @ .., dot, last] if dot.is(TokenKind::Dot) && !elements.is_empty() => {
                (elements, Some(last))
            }
            _ => (terms, None),
        };
        let elements: Vec<_> = elements.iter().map(|element| self.datum(element)).collect();
        let end = Value { kind: ValueKind::Empty, span: span.after() };
        let end = last.map_or(end, |last| self.datum(last));
        let mut list = elements.into_iter().rfold(end, |rest, first| Value {
            span: first.span.to(span.after()),
            kind: ValueKind::Pair(Box::new([first, rest])),
        });
        std::mem::replace(&mut list.kind, ValueKind::Missing)
    }
}

const LAMBDA_SHAPE: &str = "write (lambda (x y) body)";
