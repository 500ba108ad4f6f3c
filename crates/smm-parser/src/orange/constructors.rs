//! Recognises the forms of constructor notation, which is a small part of Haskell's expressions.

use std::collections::BTreeMap;
use std::sync::Arc;

use dashu_int::IBig;
use smm_diagnostics::{Span, clip, nearest};
use smm_lexer::orange::{Bracket, CONSTRUCTORS, TokenKind, unquote};

use super::read::{Term, TermKind};
use super::{BinaryOp, Expr, ExprKind, Lambda, Name, Recogniser, UnaryOp, Value, ValueKind};
use crate::stack::with_stack;

const VALUE_CONSTRUCTORS: [&str; 7] = ["T", "F", "Num", "Empty", "Pair", "Closure", "Error"];

/// Terms side by side, which should make one Haskell expression.
#[derive(Clone, Copy)]
struct Phrase<'t> {
    terms: &'t [Term],
    /// Their text, or the place where some should be.
    span: Span,
}

/// A word applied to arguments.
struct Application<'t> {
    word: &'t str,
    word_span: Span,
    arguments: Vec<Phrase<'t>>,
    span: Span,
}

impl<'t> Phrase<'t> {
    fn new(terms: &'t [Term], if_empty: Span) -> Self {
        let ends = terms.first().zip(terms.last());
        Self { terms, span: ends.map_or(if_empty, |(first, last)| first.span.to(last.span)) }
    }

    fn of(term: &'t Term) -> Self {
        Self { terms: std::slice::from_ref(term), span: term.span }
    }

    /// The terms inside any spare parentheses.
    fn bare(self) -> &'t [Term] {
        let mut terms = self.terms;
        while let [Term { kind: TermKind::Group(Bracket::Round, inner), .. }] = terms {
            terms = inner;
        }
        terms
    }

    fn split_at_commas(self, terms: &'t [Term]) -> impl Iterator<Item = Self> {
        let parts = terms.split(|term| term.is(TokenKind::Comma));
        parts.map(move |part| Self::new(part, self.span))
    }
}

impl<'a> Recogniser<'a> {
    /// A top-level expression, perhaps after `run`.
    pub(super) fn program(&mut self, terms: &'a [Term]) -> Option<Expr> {
        let mut phrase = Phrase::new(terms, terms.first()?.span);
        if let [run, rest @ ..] = phrase.bare()
            && self.text(run.span) == "run"
        {
            let dollars = usize::from(rest.first().is_some_and(|term| term.is(TokenKind::Dollar)));
            phrase = Phrase::new(&rest[dollars..], phrase.span);
        }
        Some(self.expr(phrase))
    }

    fn expr(&mut self, phrase: Phrase<'a>) -> Expr {
        let kind = with_stack(|| {
            let help = "a number is written Literal (Num 3), and a variable Var \"x\"";
            let application = self.application(phrase, "an expression", help)?;
            self.expr_kind(&application)
        });
        Expr { kind: kind.unwrap_or(ExprKind::Missing), span: phrase.span }
    }

    fn expr_kind(&mut self, form: &Application<'a>) -> Option<ExprKind> {
        if let Some(operator) = UnaryOp::ALL.into_iter().find(|it| it.constructor() == form.word) {
            let [pair] = self.arguments(form, "pair")?;
            return Some(ExprKind::Unary(operator, Box::new(self.expr(pair))));
        }
        if let Some(operator) = BinaryOp::ALL.into_iter().find(|it| it.constructor() == form.word) {
            let operands = self.arguments(form, "a b")?.map(|operand| self.expr(operand));
            return Some(ExprKind::Binary(operator, Box::new(operands)));
        }
        Some(match form.word {
            "Literal" => {
                let [value] = self.arguments(form, "(Num 3)")?;
                ExprKind::Literal(self.value(value))
            }
            "Var" => {
                let [name] = self.arguments(form, "\"x\"")?;
                ExprKind::Var(self.name(name)?)
            }
            "If" => {
                let parts = self.arguments(form, "condition then otherwise")?;
                ExprKind::If(Box::new(parts.map(|part| self.expr(part))))
            }
            "Lambda" => {
                let [parameters, body] = self.arguments(form, "[\"x\", \"y\"] body")?;
                ExprKind::Lambda(Arc::new(self.lambda(parameters, body)?))
            }
            "App" => {
                let [callee, arguments] = self.arguments(form, "f [a, b]")?;
                let callee = Box::new(self.expr(callee));
                ExprKind::App(callee, self.elements(arguments, |this, it| Some(this.expr(it)))?)
            }
            word if VALUE_CONSTRUCTORS.contains(&word) => {
                let help = "make it an expression with Literal, as in Literal (Num 3)";
                return self.expected(form.span, "an expression", "this is a value", help);
            }
            _ => return self.unknown(form, CONSTRUCTORS),
        })
    }

    fn value(&mut self, phrase: Phrase<'a>) -> Value {
        let kind = with_stack(|| {
            let application = self.application(phrase, "a value", "a number is written Num 3")?;
            self.value_kind(&application)
        });
        Value { kind: kind.unwrap_or(ValueKind::Missing), span: phrase.span }
    }

    fn value_kind(&mut self, form: &Application<'a>) -> Option<ValueKind> {
        Some(match form.word {
            "T" | "F" => self.arguments(form, "").map(|[]| ValueKind::Bool(form.word == "T"))?,
            "Empty" => self.arguments(form, "").map(|[]| ValueKind::Empty)?,
            "Num" => {
                let [number] = self.arguments(form, "3, or Num (-3)")?;
                let number = self.integer(number)?;
                self.number(number)
            }
            "Pair" => {
                ValueKind::Pair(Box::new(self.arguments(form, "v w")?.map(|it| self.value(it))))
            }
            "Closure" => {
                let shape = "[\"x\"] (fromList [(\"y\", T)]) body";
                let [parameters, environment, body] = self.arguments(form, shape)?;
                let (lambda, environment) =
                    (self.lambda(parameters, body), self.environment(environment));
                ValueKind::Closure(Box::new(lambda?), environment?)
            }
            "Error" => {
                let [text] = self.arguments(form, "\"text\"")?;
                ValueKind::Error(self.name(text)?.text)
            }
            word if CONSTRUCTORS.contains(&word) => {
                let help = "a Literal holds only values, such as T and Pair (Num 1) Empty";
                return self.expected(form.span, "a value", "this is an expression", help);
            }
            _ => return self.unknown(form, VALUE_CONSTRUCTORS),
        })
    }

    fn lambda(&mut self, parameters: Phrase<'a>, body: Phrase<'a>) -> Option<Lambda> {
        let (parameters, body) = (self.elements(parameters, Self::name), self.expr(body));
        Some(Lambda { parameters: parameters?, body })
    }

    fn environment(&mut self, phrase: Phrase<'a>) -> Option<BTreeMap<Box<str>, Value>> {
        const SHAPE: &str = "[(\"y\", T)]";
        let help = format!("write fromList {SHAPE}");
        let form = self.application(phrase, "an environment", &help)?;
        // The name may be qualified, as in `Data.Map.fromList`.
        match form.word.rsplit('.').next() {
            Some("empty") => self.arguments(&form, "").map(|[]| BTreeMap::new()),
            Some("fromList") => {
                let [bindings] = self.arguments(&form, SHAPE)?;
                Some(self.elements(bindings, Self::binding)?.into_iter().collect())
            }
            _ => self.expected(phrase.span, "an environment", "not a map", &help),
        }
    }

    fn binding(&mut self, phrase: Phrase<'a>) -> Option<(Box<str>, Value)> {
        match phrase.split_at_commas(phrase.bare()).collect::<Vec<_>>()[..] {
            [name, value] if phrase.terms.len() == 1 => {
                Some((self.name(name)?.text, self.value(value)))
            }
            _ => self.expected(phrase.span, "a binding", "not a pair", "write (\"y\", T)"),
        }
    }

    fn name(&mut self, phrase: Phrase<'a>) -> Option<Name> {
        match phrase.bare() {
            [string] if string.is(TokenKind::String) => {
                Some(Name { text: unquote(self.text(string.span))?.into(), span: string.span })
            }
            _ => {
                self.expected(phrase.span, "a string", "not a string", "write it in quotes: \"x\"")
            }
        }
    }

    fn integer(&mut self, phrase: Phrase<'a>) -> Option<IBig> {
        let (sign, magnitude) = match phrase.bare() {
            [minus, rest @ ..] if minus.is(TokenKind::Minus) => (-1, Phrase::new(rest, minus.span)),
            _ => (1, phrase),
        };
        match magnitude.bare() {
            [digits] if digits.is(TokenKind::Int) => {
                Some(self.text(digits.span).parse::<IBig>().ok()? * sign)
            }
            _ => self.expected(phrase.span, "an integer", "not an integer", ""),
        }
    }

    /// Recognises each element of a list.
    fn elements<T>(
        &mut self,
        phrase: Phrase<'a>,
        mut element: impl FnMut(&mut Self, Phrase<'a>) -> Option<T>,
    ) -> Option<Vec<T>> {
        let [Term { kind: TermKind::Group(Bracket::Square, terms), .. }] = phrase.bare() else {
            return self.expected(
                phrase.span,
                "a list",
                "not a list",
                "write [a, b], or [a] for one",
            );
        };
        let parts = phrase.split_at_commas(terms).filter(|_| !terms.is_empty());
        parts.map(|part| element(self, part)).collect()
    }

    /// Sees through `$` and spare parentheses: `(Plus a) $ b` is `Plus a b`.
    fn application(
        &mut self,
        whole: Phrase<'a>,
        what: &str,
        help: &str,
    ) -> Option<Application<'a>> {
        let (mut terms, mut arguments) = (whole.terms, Vec::new());
        loop {
            if let Some(dollar) = terms.iter().position(|term| term.is(TokenKind::Dollar)) {
                arguments.push(Phrase::new(&terms[dollar + 1..], terms[dollar].span));
                terms = &terms[..dollar];
            }
            let Some((head, rest)) = terms.split_first() else {
                return self.expected(whole.span, what, "something is missing here", "");
            };
            arguments.extend(rest.iter().rev().map(Phrase::of));
            match &head.kind {
                TermKind::Group(Bracket::Round, inner) => terms = inner,
                TermKind::Atom(TokenKind::Word) => {
                    arguments.reverse();
                    let (word, word_span) = (self.text(head.span), head.span);
                    return Some(Application { word, word_span, arguments, span: whole.span });
                }
                _ => return self.expected(head.span, what, "this is no constructor", help),
            }
        }
    }

    fn arguments<const N: usize>(
        &mut self,
        form: &Application<'a>,
        shape: &str,
    ) -> Option<[Phrase<'a>; N]> {
        let help = || {
            let is_on_own_line = |surplus: &Phrase<'_>| {
                self.text[..surplus.span.range().start]
                    .trim_end_matches([' ', '\t'])
                    .ends_with('\n')
            };
            let usage = format!("write {} {shape}", form.word).trim_end().to_owned();
            match form.arguments.get(N) {
                Some(surplus) if is_on_own_line(surplus) => {
                    "a new expression starts in the first column".to_owned()
                }
                Some(_) if N > 1 => usage + ", with parentheses around a part that has parts",
                _ => usage,
            }
        };
        let help = if form.arguments.len() == N { String::new() } else { help() };
        self.operands(&form.arguments, form.word, form.span, &help).copied()
    }

    fn expected<T>(&mut self, span: Span, what: &str, label: &str, help: &str) -> Option<T> {
        self.reject(span, format!("expected {what}"), label, help)
    }

    fn unknown<T, const N: usize>(
        &mut self,
        form: &Application<'a>,
        known: [&str; N],
    ) -> Option<T> {
        let help = match nearest(form.word, known) {
            Some(nearest) => format!("did you mean {nearest}?"),
            None => format!("here it can be {}", known.join(", ")),
        };
        let message = format!("unknown constructor: {}", clip(form.word, 40));
        self.reject(form.word_span, message, "not one of Orange's", &help)
    }
}
