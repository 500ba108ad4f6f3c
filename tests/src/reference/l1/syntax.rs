//! Reads L1++ by recursive descent, one function for each rule of the grammar.

use std::ops::Range;

use dashu_int::IBig;

use crate::reference::Stop;
use crate::reference::datum::{integer, parse_error};

pub(super) struct Expr {
    pub(super) form: Form,
    pub(super) place: Range<usize>,
}

pub(super) enum Form {
    Int(IBig),
    Text(String),
    Bool(bool),
    Nil,
    Name(String),
    /// Directly consecutive `let`s, and the rest of the body.
    Lets(Vec<(String, Expr)>, Box<Expr>),
    Prefix(String, Box<Expr>),
    /// An operator, in the first of its spellings. `;` is one.
    Infix(&'static str, Box<[Expr; 2]>),
    Call(Box<[Expr; 2]>),
    Function(Vec<String>, Box<Expr>),
    If(Box<[Expr; 3]>),
    While(Box<[Expr; 2]>),
    /// The names for head and tail; the subject, the nil arm and the cons arm.
    Match([String; 2], Box<[Expr; 3]>),
}

const SYMBOLS: [&str; 14] =
    [";;", ":=", "||", "&&", "==", "~=", "!=", "<=", ">=", "::", ":?", "?:", "=>", "->"];

const RESERVED: [&str; 14] = [
    "let", "box", "print", "println", "true", "false", "nil", "cons", "lcons", "fn", "if", "else",
    "while", "match",
];

#[derive(Clone, Copy)]
enum Grouping {
    Left,
    Right,
    Never,
}

/// The loosest first.
const LEVELS: [(&[&str], Grouping); 7] = [
    (&[":="], Grouping::Right),
    (&["||"], Grouping::Left),
    (&["&&"], Grouping::Left),
    (&["==", "~=", "!=", "<", "<=", ">", ">="], Grouping::Never),
    (&["::", ":?", "?:"], Grouping::Right),
    (&["+", "-"], Grouping::Left),
    (&["*", "/"], Grouping::Left),
];

/// Reads the phrases of a program.
pub(super) fn read(text: &str) -> Result<Vec<Expr>, Stop> {
    let mut parser = Parser { text, tokens: tokens(text)?, next: 0 };
    let mut phrases = Vec::new();
    while !parser.peek().is_empty() {
        phrases.push(parser.body()?);
        if !parser.peek().is_empty() {
            parser.expect(";;")?;
        }
    }
    Ok(phrases)
}

fn tokens(text: &str) -> Result<Vec<Range<usize>>, Stop> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let run = |wanted: fn(&char) -> bool| rest.chars().take_while(wanted).count();
        let length = match first {
            _ if rest.starts_with("//") => rest.find('\n').unwrap_or(rest.len()),
            _ if rest.starts_with("/*") => rest[2..].find("*/").ok_or_else(parse_error)? + 4,
            '"' => string(rest)?.1,
            '0'..='9' => run(char::is_ascii_digit),
            'a'..='z' | 'A'..='Z' => run(char::is_ascii_alphanumeric),
            _ if SYMBOLS.iter().any(|symbol| rest.starts_with(symbol)) => 2,
            _ => first.len_utf8(),
        };
        if !rest.starts_with("//") && !rest.starts_with("/*") {
            let start = text.len() - rest.len();
            tokens.push(start..start + length);
        }
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The string that `source` starts with, and the length of its spelling.
fn string(source: &str) -> Result<(String, usize), Stop> {
    let mut text = String::new();
    let mut characters = source[1..].chars();
    loop {
        text.push(match characters.next().ok_or_else(parse_error)? {
            '"' => return Ok((text, source.len() - characters.as_str().len())),
            '\\' => match characters.next() {
                Some('n') => '\n',
                Some('t') => '\t',
                Some('b') => '\u{8}',
                Some('r') => '\r',
                Some('f') => '\u{c}',
                Some(same @ ('\\' | '"')) => same,
                _ => return Err(parse_error()),
            },
            other => other,
        });
    }
}

struct Parser<'t> {
    text: &'t str,
    tokens: Vec<Range<usize>>,
    next: usize,
}

impl<'t> Parser<'t> {
    /// Empty at the end of the text.
    fn peek(&self) -> &'t str {
        self.tokens.get(self.next).map_or("", |token| &self.text[token.clone()])
    }

    fn take(&mut self) -> &'t str {
        let token = self.peek();
        self.next += 1;
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        let found = self.peek() == token;
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, token: &str) -> Result<(), Stop> {
        self.eat(token).then_some(()).ok_or_else(parse_error)
    }

    /// An expression made of the tokens from `first` up to here.
    fn since(&self, first: usize, form: Form) -> Expr {
        Expr { form, place: self.tokens[first].start..self.tokens[self.next - 1].end }
    }

    fn name(&mut self) -> Result<String, Stop> {
        let word = self.take();
        let is_name = word.starts_with(|c: char| c.is_ascii_alphabetic());
        (is_name && !RESERVED.contains(&word)).then(|| word.into()).ok_or_else(parse_error)
    }

    fn body(&mut self) -> Result<Expr, Stop> {
        let first = self.next;
        let mut lets = Vec::new();
        while self.eat("let") {
            let name = self.name()?;
            self.expect("=")?;
            lets.push((name, self.expr()?));
            self.expect(";")?;
        }
        if !lets.is_empty() {
            let rest = self.body()?;
            return Ok(self.since(first, Form::Lets(lets, rest.into())));
        }
        let expr = self.expr()?;
        if !self.eat(";") || ["", ";;", ")", "}", "|", ","].contains(&self.peek()) {
            return Ok(expr);
        }
        let rest = self.body()?;
        Ok(self.since(first, Form::Infix(";", [expr, rest].into())))
    }

    fn expr(&mut self) -> Result<Expr, Stop> {
        self.level(0)
    }

    fn level(&mut self, level: usize) -> Result<Expr, Stop> {
        let Some(&(operators, grouping)) = LEVELS.get(level) else { return self.unary() };
        let first = self.next;
        let mut left = self.level(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator| self.eat(operator)) {
            let right = self.level(level + usize::from(!matches!(grouping, Grouping::Right)))?;
            let operator = match operator {
                "!=" => "~=",
                "?:" => ":?",
                other => other,
            };
            left = self.since(first, Form::Infix(operator, [left, right].into()));
            if matches!(grouping, Grouping::Never) {
                break;
            }
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr, Stop> {
        let first = self.next;
        let mut expr = self.dereferenced()?;
        while self.eat("(") {
            let mut arguments = vec![self.body()?];
            while self.eat(",") {
                arguments.push(self.body()?);
            }
            self.expect(")")?;
            for argument in arguments {
                expr = self.since(first, Form::Call([expr, argument].into()));
            }
        }
        Ok(expr)
    }

    fn dereferenced(&mut self) -> Result<Expr, Stop> {
        let first = self.next;
        let form = match self.peek() {
            "*" | "!" => {
                self.take();
                Form::Prefix("!".into(), self.dereferenced()?.into())
            }
            "-" | "~" | "box" | "print" | "println" => {
                Form::Prefix(self.take().into(), self.unary()?.into())
            }
            "(" => return self.bracketed("(", ")"),
            _ => self.atom()?,
        };
        Ok(self.since(first, form))
    }

    fn bracketed(&mut self, opener: &str, closer: &str) -> Result<Expr, Stop> {
        self.expect(opener)?;
        let body = self.body()?;
        self.expect(closer)?;
        Ok(body)
    }

    fn block(&mut self) -> Result<Expr, Stop> {
        self.bracketed("{", "}")
    }

    fn atom(&mut self) -> Result<Form, Stop> {
        if self.peek().starts_with(char::is_alphabetic) && !RESERVED.contains(&self.peek()) {
            return self.name().map(Form::Name);
        }
        Ok(match self.take() {
            "true" => Form::Bool(true),
            "false" => Form::Bool(false),
            "nil" => Form::Nil,
            word @ ("cons" | "lcons") => {
                let head = self.bracketed("(", ",")?;
                let tail = self.body()?;
                self.expect(")")?;
                Form::Infix(if word == "cons" { "::" } else { ":?" }, [head, tail].into())
            }
            "fn" => {
                let mut names = vec![self.name()?];
                while self.eat(",") {
                    names.push(self.name()?);
                }
                self.expect("=>")?;
                Form::Function(names, self.block()?.into())
            }
            "if" => {
                let (test, then) = (self.expr()?, self.block()?);
                let otherwise = match self.eat("else") {
                    true => self.block()?,
                    false => Expr { form: Form::Bool(true), place: 0..0 },
                };
                Form::If([test, then, otherwise].into())
            }
            "while" => Form::While([self.expr()?, self.block()?].into()),
            "match" => self.matching()?,
            word if word.starts_with('"') => Form::Text(string(word)?.0),
            word => Form::Int(integer(word).ok_or_else(parse_error)?),
        })
    }

    fn matching(&mut self) -> Result<Form, Stop> {
        let subject = self.expr()?;
        self.expect("{")?;
        self.eat("|");
        let first = (self.pattern()?, self.arm()?);
        self.expect("|")?;
        let second = (self.pattern()?, self.arm()?);
        self.expect("}")?;
        match (first, second) {
            ((None, on_nil), (Some(names), on_cons)) | ((Some(names), on_cons), (None, on_nil))
                if names[0] != names[1] =>
            {
                Ok(Form::Match(names, [subject, on_nil, on_cons].into()))
            }
            _ => Err(parse_error()),
        }
    }

    /// `None` for `nil`.
    fn pattern(&mut self) -> Result<Option<[String; 2]>, Stop> {
        if self.eat("nil") {
            return Ok(None);
        }
        let spelled_out = self.eat("cons");
        if spelled_out {
            self.expect("(")?;
        }
        let head = self.name()?;
        self.expect(if spelled_out { "," } else { "::" })?;
        let tail = self.name()?;
        if spelled_out {
            self.expect(")")?;
        }
        Ok(Some([head, tail]))
    }

    fn arm(&mut self) -> Result<Expr, Stop> {
        if !self.eat("->") {
            self.expect("=>")?;
        }
        self.body()
    }
}
