//! The grammar. One token decides every choice, and a missing part becomes [`ExprKind::Missing`].

use chumsky::extra::SimpleState;
use chumsky::prelude::*;
use dashu_int::IBig;
use smm_diagnostics::Span;
use smm_lexer::l1::{Token, TokenKind as T, unquote};

use super::mistake::{Mistake, Problem, Wanted};
use super::recovery::{
    Extra, Rule, body_goes_on, close, expect, missing, phrase_end, separator, token,
};
use super::{
    BinaryOp, Binding, Expr, ExprKind, If, Match, Name, Program, Source, Statement, UnaryOp, While,
};

type Boxed<'a, O> = chumsky::Boxed<'a, 'a, &'a [Token], O, Extra>;

pub(super) fn parse(source: Source<'_>) -> (Program, Vec<Mistake>) {
    let phrase = any().rewind().ignore_then(source.body(source.expr())).then_ignore(phrase_end());
    let mut mistakes = SimpleState(Vec::new());
    let phrases = phrase.repeated().collect().parse_with_state(source.tokens, &mut mistakes);
    debug_assert!(!phrases.has_errors(), "the grammar accepts any tokens");
    mistakes.sort_by_key(|mistake| mistake.at);
    (Program { phrases: phrases.into_output().unwrap_or_default() }, mistakes.0)
}

/// One arm of a `match`.
struct Arm {
    /// The index of its first token.
    at: usize,
    /// The names of the head and the tail, or nothing for `nil`.
    names: Option<(Name, Name)>,
    body: Expr,
}

impl<'a> Source<'a> {
    fn body(self, expr: impl Rule<'a, Expr>) -> Boxed<'a, Expr> {
        let binding = token(T::Let)
            .ignore_then(self.name())
            .then_ignore(expect(T::Equals, Wanted::Equals))
            .then(expr.clone())
            .map(|(name, value)| Statement::Let(Binding { name, value }));
        let statement = binding.or(expr.map(Statement::Effect)).boxed();
        let next = separator().ignore_then(body_goes_on().ignore_then(statement.clone()).or_not());
        let statements =
            statement.map(|first| vec![first]).foldl(next.repeated(), |mut all, next| {
                all.extend(next);
                all
            });
        let body = statements.map_with(move |mut statements, extra| {
            let range = extra.span().into_range();
            let result = match statements.pop() {
                Some(Statement::Effect(result)) if statements.is_empty() => return result,
                Some(Statement::Effect(result)) => result,
                unfinished => {
                    statements.extend(unfinished);
                    let problem = Problem::Missing(Wanted::LetBody);
                    extra.state().push(Mistake { at: range.end, problem });
                    absent(self.span(range.end..range.end))
                }
            };
            Expr { kind: ExprKind::Sequence(statements, Box::new(result)), span: self.span(range) }
        });
        body.boxed()
    }

    fn expr(self) -> impl Rule<'a, Expr> {
        recursive(move |expr| {
            let body = self.body(expr.clone());
            let unary = self.unary(self.atom(expr, body.clone()), body);
            let product =
                leftwards(unary, &[(T::Star, BinaryOp::Multiply), (T::Slash, BinaryOp::Divide)]);
            let sum =
                leftwards(product, &[(T::Plus, BinaryOp::Add), (T::Minus, BinaryOp::Subtract)]);
            let list = rightwards(
                sum,
                &[(T::DoubleColon, BinaryOp::Cons), (T::LazyColon, BinaryOp::LazyCons)],
            );
            let and = leftwards(comparison(list), &[(T::And, BinaryOp::And)]);
            let or = leftwards(and, &[(T::Or, BinaryOp::Or)]);
            rightwards(or, &[(T::Assign, BinaryOp::Assign)])
        })
    }

    fn unary(self, atom: Boxed<'a, Expr>, body: Boxed<'a, Expr>) -> Boxed<'a, Expr> {
        const PREFIXES: &[(T, UnaryOp)] = &[
            (T::Star, UnaryOp::Read),
            (T::Bang, UnaryOp::Read),
            (T::Minus, UnaryOp::Negate),
            (T::Tilde, UnaryOp::Not),
            (T::Box, UnaryOp::Box),
            (T::Print, UnaryOp::Print),
            (T::Println, UnaryOp::Println),
        ];
        let arguments = (body.separated_by(token(T::Comma)).collect::<Vec<_>>())
            .delimited_by(token(T::OpenParen), close(T::CloseParen))
            .map_with(move |arguments, extra| (arguments, self.span(extra.span().into_range())));
        let prefixes = operator(PREFIXES).repeated().collect::<Vec<_>>();
        let parts = group((prefixes, atom, arguments.repeated().collect::<Vec<_>>()));
        let unary = parts.map(|(mut prefixes, mut operand, calls)| {
            while let Some(read) = prefixes.pop_if(|(operator, _)| *operator == UnaryOp::Read) {
                operand = prefixed(operand, read);
            }
            for (arguments, brackets) in calls {
                let span = operand.span.to(brackets);
                operand = Expr { kind: ExprKind::Call(Box::new(operand), arguments), span };
            }
            prefixes.into_iter().rfold(operand, prefixed)
        });
        unary.boxed()
    }

    fn atom(self, expr: impl Rule<'a, Expr>, body: Boxed<'a, Expr>) -> Boxed<'a, Expr> {
        let block = (body.clone().delimited_by(token(T::OpenBrace), close(T::CloseBrace)))
            .or(self.absent(Wanted::Block))
            .boxed();
        let grouped = (body.clone().delimited_by(token(T::OpenParen), close(T::CloseParen)))
            .map(|mut inner| std::mem::replace(&mut inner.kind, ExprKind::Missing));
        let function = token(T::Fn)
            .ignore_then(self.name().separated_by(token(T::Comma)).collect())
            .then_ignore(expect(T::FatArrow, Wanted::FatArrow))
            .then(block.clone())
            .map(|(parameters, body)| ExprKind::Function(parameters, Box::new(body)));
        let otherwise = token(T::Else).ignore_then(block.clone()).or_not();
        let conditional = token(T::If)
            .ignore_then(group((expr.clone(), block.clone(), otherwise)))
            .map(|(condition, then, otherwise)| {
                ExprKind::If(Box::new(If { condition, then, otherwise }))
            });
        let repetition = (token(T::While).ignore_then(expr.clone()).then(block))
            .map(|(condition, body)| ExprKind::While(Box::new(While { condition, body })));
        let kind = choice((
            any().try_map(move |token, _| self.word(token).ok_or_else(EmptyErr::default)),
            grouped,
            function,
            conditional,
            repetition,
            cell(body.clone()),
            self.matching(expr, body),
            missing(Wanted::Expression).map(|()| ExprKind::Missing),
        ));
        kind.map_with(move |kind, extra| Expr { kind, span: self.span(extra.span().into_range()) })
            .boxed()
    }

    /// An expression of one token.
    fn word(self, token: Token) -> Option<ExprKind> {
        let text = self.text_of(token);
        Some(match token.kind {
            T::Int => ExprKind::Int(text.parse::<IBig>().ok()?),
            T::String => ExprKind::Text(unquote(text).into()),
            T::Name => ExprKind::Var(Name { text: text.into(), span: token.span }),
            T::True | T::False => ExprKind::Bool(token.kind == T::True),
            T::Nil => ExprKind::Nil,
            _ => return None,
        })
    }

    fn matching(self, expr: impl Rule<'a, Expr>, body: Boxed<'a, Expr>) -> Boxed<'a, ExprKind> {
        let arm = self.arm(body);
        let second = token(T::Bar).ignore_then(arm.clone()).map(Some);
        let arms = (token(T::Bar).or_not().ignore_then(arm))
            .then(second.or(missing(Wanted::SecondArm).map(|()| None)))
            .delimited_by(token(T::OpenBrace), close(T::CloseBrace));
        let arms = arms.map(Some).or(missing(Wanted::Block).map(|()| None));
        let matching = token(T::Match).ignore_then(expr).then(arms);
        let matching = matching.map_with(|(subject, arms), extra| match arms {
            Some((first, Some(second))) => {
                let at = second.at;
                join_arms(subject, first, second).unwrap_or_else(|| {
                    extra.state().push(Mistake { at, problem: Problem::RepeatedArm });
                    ExprKind::Missing
                })
            }
            _ => ExprKind::Missing,
        });
        matching.boxed()
    }

    fn arm(self, body: Boxed<'a, Expr>) -> Boxed<'a, Arm> {
        let names = move |between, wanted| {
            let tail = self.name().map_with(|name, extra| (name, extra.span().start));
            let names = self.name().then_ignore(expect(between, wanted)).then(tail);
            names.map_with(|(head, (tail, at)), extra| {
                if head.text == tail.text && !head.text.is_empty() {
                    extra.state().push(Mistake { at, problem: Problem::RepeatedName(head.span) });
                }
                Some((head, tail))
            })
        };
        let prefix = names(T::Comma, Wanted::Comma)
            .delimited_by(expect(T::OpenParen, Wanted::OpenParen), close(T::CloseParen));
        let pattern = choice((
            token(T::Nil).map(|_| None),
            token(T::Cons).ignore_then(prefix),
            token(T::Name).rewind().ignore_then(names(T::DoubleColon, Wanted::Pattern)),
            missing(Wanted::Pattern).map(|()| None),
        ));
        let arrow = token(T::FatArrow).ignored().or(expect(T::Arrow, Wanted::Arrow));
        let arm = pattern.then_ignore(arrow).then(body);
        arm.map_with(|(names, body), extra| Arm { at: extra.span().start, names, body }).boxed()
    }

    fn name(self) -> impl Rule<'a, Name> {
        let text = token(T::Name).map(move |token| self.text_of(token));
        text.or(missing(Wanted::Name).to("")).map_with(move |text, extra| Name {
            text: text.into(),
            span: self.span(extra.span().into_range()),
        })
    }

    fn absent(self, wanted: Wanted) -> impl Rule<'a, Expr> {
        missing(wanted).map_with(move |(), extra| absent(self.span(extra.span().into_range())))
    }
}

/// `cons(a, b)` or `lcons(a, b)`.
fn cell<'a>(body: Boxed<'a, Expr>) -> impl Rule<'a, ExprKind> {
    let parts = (body.clone().then_ignore(expect(T::Comma, Wanted::Comma)).then(body))
        .delimited_by(token(T::OpenParen), close(T::CloseParen));
    operator(&[(T::Cons, BinaryOp::Cons), (T::Lcons, BinaryOp::LazyCons)])
        .then(parts.map(Some).or(missing(Wanted::OpenParen).map(|()| None)))
        .map(|((operator, _), parts)| {
            parts.map_or(ExprKind::Missing, |parts| {
                ExprKind::Binary(operator, Box::new(parts.into()))
            })
        })
}

fn join_arms(subject: Expr, first: Arm, second: Arm) -> Option<ExprKind> {
    let ((head, tail), cell, empty) = match (first.names, second.names) {
        (Some(names), None) => (names, first.body, second.body),
        (None, Some(names)) => (names, second.body, first.body),
        _ => return None,
    };
    Some(ExprKind::Match(Box::new(Match { subject, empty, head, tail, cell })))
}

fn operator<'a, O: Copy>(table: &'static [(T, O)]) -> impl Rule<'a, (O, Span)> {
    any().try_map(move |token: Token, _| {
        let entry = table.iter().find(|(kind, _)| *kind == token.kind);
        entry.map(|&(_, operator)| (operator, token.span)).ok_or_else(EmptyErr::default)
    })
}

fn leftwards<'a>(operand: Boxed<'a, Expr>, table: &'static [(T, BinaryOp)]) -> Boxed<'a, Expr> {
    let rest = operator(table).then(operand.clone()).repeated();
    operand.foldl(rest, |left, ((operator, _), right)| binary(left, operator, right)).boxed()
}

fn rightwards<'a>(operand: Boxed<'a, Expr>, table: &'static [(T, BinaryOp)]) -> Boxed<'a, Expr> {
    let rest = operator(table).then(operand.clone()).repeated().collect::<Vec<_>>();
    let chain = operand.then(rest).map(|(first, rest)| {
        let tail = rest.into_iter().rev().reduce(|((operator, _), right), (before, left)| {
            (before, binary(left, operator, right))
        });
        extended(first, tail)
    });
    chain.boxed()
}

fn comparison<'a>(operand: Boxed<'a, Expr>) -> Boxed<'a, Expr> {
    let right = operator(COMPARISONS).then(operand.clone()).or_not();
    operand.then(right).map(|(left, right)| extended(left, right)).boxed()
}

pub(super) const COMPARISONS: &[(T, BinaryOp)] = &[
    (T::DoubleEquals, BinaryOp::Equal),
    (T::NotEquals, BinaryOp::NotEqual),
    (T::Less, BinaryOp::Less),
    (T::LessOrEqual, BinaryOp::LessOrEqual),
    (T::Greater, BinaryOp::Greater),
    (T::GreaterOrEqual, BinaryOp::GreaterOrEqual),
];

fn extended(left: Expr, rest: Option<((BinaryOp, Span), Expr)>) -> Expr {
    match rest {
        Some(((operator, _), right)) => binary(left, operator, right),
        None => left,
    }
}

fn binary(left: Expr, operator: BinaryOp, right: Expr) -> Expr {
    Expr {
        span: left.span.to(right.span),
        kind: ExprKind::Binary(operator, Box::new([left, right])),
    }
}

fn prefixed(operand: Expr, (operator, span): (UnaryOp, Span)) -> Expr {
    Expr { span: span.to(operand.span), kind: ExprKind::Unary(operator, Box::new(operand)) }
}

fn absent(span: Span) -> Expr {
    Expr { kind: ExprKind::Missing, span }
}
