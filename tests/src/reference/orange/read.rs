//! Reads Orange's two notations.

use super::{Place, Term, apply};
use crate::reference::Stop;
use crate::reference::datum::{self, Datum, Shape, integer, parse_error};

const OPENING_WORDS: [&str; 12] = [
    "run", "Literal", "Plus", "Times", "Equal", "Cons", "First", "Rest", "Var", "If", "Lambda",
    "App",
];

pub(super) fn program(text: &str) -> Result<Vec<Term>, Stop> {
    let tokens = tokens(text);
    let first_word = tokens.iter().find(|token| token.text != "(");
    if !first_word.is_some_and(|word| OPENING_WORDS.contains(&word.text)) {
        return datum::read(text)?.iter().map(racket).collect();
    }
    let expressions = tokens.chunk_by(|_, next| !text[..next.start].ends_with('\n'));
    expressions
        .map(|tokens| {
            let mut reader = Haskell { tokens, end: 0 };
            let term = reader.term()?;
            match term.split() {
                _ if !reader.tokens.is_empty() => Err(parse_error()),
                ("run", [expr]) => Ok(expr.clone()),
                _ => Ok(term),
            }
        })
        .collect()
}

#[derive(Clone, Copy)]
struct Token<'t> {
    text: &'t str,
    start: usize,
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let tail = &rest[first.len_utf8()..];
        let through = |end: &str| tail.find(end).map_or(rest.len(), |at| 1 + at + end.len());
        let (length, is_comment) = match first {
            '-' if tail.starts_with('-') => (through("\n"), true),
            '{' => (through("-}"), true),
            '"' => (through("\""), false),
            _ if first == '-' || first.is_alphanumeric() => {
                (rest.len() - tail.trim_start_matches(char::is_alphanumeric).len(), false)
            }
            _ => (first.len_utf8(), false),
        };
        if !is_comment {
            tokens.push(Token { text: &rest[..length], start: text.len() - rest.len() });
        }
        rest = rest[length..].trim_start();
    }
    tokens
}

struct Haskell<'t> {
    tokens: &'t [Token<'t>],
    /// Where the last token taken ends.
    end: usize,
}

impl<'t> Haskell<'t> {
    fn peek(&self) -> Option<&'t str> {
        self.tokens.first().map(|token| token.text)
    }

    fn next(&mut self) -> Result<Token<'t>, Stop> {
        let token = *self.tokens.split_off_first().ok_or_else(parse_error)?;
        self.end = token.start + token.text.len();
        Ok(token)
    }

    fn term(&mut self) -> Result<Term, Stop> {
        if !self.peek().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
            return self.atom();
        }
        let name = self.next()?;
        let mut parts = Vec::new();
        while !matches!(self.peek(), None | Some(")" | "]" | ",")) {
            parts.push(self.atom()?);
        }
        Ok(Term::Apply(name.text.into(), parts.into(), Place(Some(name.start..self.end))))
    }

    fn atom(&mut self) -> Result<Term, Stop> {
        let first = self.next()?;
        Ok(match first.text {
            "$" => self.term()?,
            "[" => Term::List(self.items("]")?.into()),
            "(" => match <[Term; 1]>::try_from(self.items(")")?) {
                Ok([Term::Apply(name, parts, _)]) => {
                    Term::Apply(name, parts, Place(Some(first.start..self.end)))
                }
                Ok([only]) => only,
                Err(items) => Term::Tuple(items.into()),
            },
            word if word.starts_with('"') => Term::Text(word.trim_matches('"').into()),
            word => integer(word).map_or_else(|| apply(word, []), Term::Int),
        })
    }

    fn items(&mut self, closer: &str) -> Result<Vec<Term>, Stop> {
        let mut items = Vec::new();
        while self.peek() != Some(closer) {
            if !items.is_empty() && self.next()?.text != "," {
                return Err(parse_error());
            }
            items.push(self.term()?);
        }
        self.next()?;
        Ok(items)
    }
}

fn racket(datum: &Datum) -> Result<Term, Stop> {
    let all = |data: &[Datum]| data.iter().map(racket).collect::<Result<Vec<_>, _>>();
    let (name, parts) = match &datum.shape {
        Shape::Symbol(name) if !name.starts_with('#') => ("Var", vec![Term::Text(name.clone())]),
        Shape::List(items) => {
            let (head, rest) = items.split_first().ok_or_else(parse_error)?;
            match (head.symbol().unwrap_or_default(), rest) {
                ("quote", [data]) => ("Literal", vec![quoted(data)?]),
                ("+", _) => ("Plus", all(rest)?),
                ("*", _) => ("Times", all(rest)?),
                ("equal?", _) => ("Equal", all(rest)?),
                ("cons", _) => ("Cons", all(rest)?),
                ("car", _) => ("First", all(rest)?),
                ("cdr", _) => ("Rest", all(rest)?),
                ("if", _) => ("If", all(rest)?),
                ("lambda", [names, body]) => {
                    let names = names.list().ok_or_else(parse_error)?.iter();
                    let names = names.map(|name| Term::Text(name.to_string()));
                    ("Lambda", vec![Term::List(names.collect()), racket(body)?])
                }
                _ => ("App", vec![racket(head)?, Term::List(all(rest)?.into())]),
            }
        }
        _ => ("Literal", vec![quoted(datum)?]),
    };
    Ok(Term::Apply(name.into(), parts.into(), Place(Some(datum.place.clone()))))
}

fn quoted(datum: &Datum) -> Result<Term, Stop> {
    match &datum.shape {
        Shape::Int(number) => Ok(apply("Num", [Term::Int(number.clone())])),
        Shape::Symbol(name) if name == "#t" => Ok(apply("T", [])),
        Shape::Symbol(name) if name == "#f" => Ok(apply("F", [])),
        Shape::List(items) => quoted_list(items),
        _ => Err(parse_error()),
    }
}

fn quoted_list(items: &[Datum]) -> Result<Term, Stop> {
    match items {
        [] => Ok(apply("Empty", [])),
        [dot, last] if dot.symbol() == Some(".") => quoted(last),
        [first, rest @ ..] => Ok(apply("Pair", [quoted(first)?, quoted_list(rest)?])),
    }
}
