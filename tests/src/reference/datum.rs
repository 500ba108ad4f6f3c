//! S-expressions, for Scheme-- and for Orange's Racket notation.

use std::fmt;
use std::ops::Range;

use dashu_int::IBig;

use super::Stop;

#[derive(Clone, Debug)]
pub(super) struct Datum {
    pub(super) shape: Shape,
    pub(super) place: Range<usize>,
    /// Tells the spellings of a list apart.
    first_character: char,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Int(IBig),
    Text(String),
    Symbol(String),
    List(Vec<Datum>),
}

impl Datum {
    pub(super) fn symbol(&self) -> Option<&str> {
        match &self.shape {
            Shape::Symbol(name) => Some(name),
            _ => None,
        }
    }

    pub(super) fn list(&self) -> Option<&[Datum]> {
        match &self.shape {
            Shape::List(items) => Some(items),
            _ => None,
        }
    }
}

/// One line with single spaces, as source is shown in messages.
impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.shape {
            Shape::Int(number) => write!(f, "{number}"),
            Shape::Text(text) => write!(f, "{text:?}"),
            Shape::Symbol(name) => f.write_str(name),
            Shape::List(items) => {
                let items: Vec<String> = items.iter().map(Datum::to_string).collect();
                match self.first_character {
                    '\'' => write!(f, "'{}", items[1]),
                    '[' => write!(f, "[{}]", items.join(" ")),
                    _ => write!(f, "({})", items.join(" ")),
                }
            }
        }
    }
}

/// Reads the top-level forms of a text.
pub(super) fn read(text: &str) -> Result<Vec<Datum>, Stop> {
    let mut reader = Reader { text, at: 0 };
    if text.starts_with("#!") || text.starts_with("#lang") {
        reader.take_while(|c| c != '\n');
    }
    let mut forms = Vec::new();
    while let Some(next) = reader.skip_blanks() {
        if matches!(next, ')' | ']') && !forms.is_empty() {
            reader.at += 1;
        } else {
            forms.push(reader.datum()?);
        }
    }
    Ok(forms)
}

struct Reader<'t> {
    text: &'t str,
    at: usize,
}

impl<'t> Reader<'t> {
    fn next(&mut self) -> Option<char> {
        let next = self.text[self.at..].chars().next()?;
        self.at += next.len_utf8();
        Some(next)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = &self.text[self.at..];
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// Gives the next character that matters, without taking it.
    fn skip_blanks(&mut self) -> Option<char> {
        loop {
            self.take_while(char::is_whitespace);
            match self.text[self.at..].chars().next() {
                Some(';') => self.take_while(|c| c != '\n'),
                next => return next,
            };
        }
    }

    fn datum(&mut self) -> Result<Datum, Stop> {
        let next = self.skip_blanks().ok_or(Stop::saying("ParseError", "more input expected"))?;
        let start = self.at;
        let shape = match next {
            ')' | ']' => return Err(Stop::saying("ParseError", "unmatched parenthesis")),
            '(' => self.list(')')?,
            '[' => self.list(']')?,
            '"' => self.string()?,
            '\'' => {
                self.at += 1;
                let shape = Shape::Symbol("quote".into());
                let quote = Datum { shape, place: start..self.at, first_character: next };
                Shape::List(vec![quote, self.datum()?])
            }
            _ => self.atom()?,
        };
        Ok(Datum { shape, place: start..self.at, first_character: next })
    }

    fn list(&mut self, closer: char) -> Result<Shape, Stop> {
        self.at += 1;
        let mut items = Vec::new();
        while !matches!(self.skip_blanks(), Some(')' | ']')) {
            items.push(self.datum()?);
        }
        if self.next() == Some(closer) { Ok(Shape::List(items)) } else { Err(parse_error()) }
    }

    fn string(&mut self) -> Result<Shape, Stop> {
        self.at += 1;
        let mut text = String::new();
        loop {
            text.push(match self.next().ok_or_else(parse_error)? {
                '"' => return Ok(Shape::Text(text)),
                '\\' => match self.next() {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    Some(same @ ('\\' | '"')) => same,
                    _ => return Err(parse_error()),
                },
                other => other,
            });
        }
    }

    fn atom(&mut self) -> Result<Shape, Stop> {
        let word = self.take_while(|c| !c.is_whitespace() && !"()[]\";".contains(c));
        match integer(word) {
            Some(number) => Ok(Shape::Int(number)),
            None if word.starts_with(|c: char| c.is_ascii_digit()) => Err(parse_error()),
            None => Ok(Shape::Symbol(word.into())),
        }
    }
}

/// Decimal digits, perhaps after a minus sign.
pub(super) fn integer(word: &str) -> Option<IBig> {
    let digits = word.strip_prefix('-').unwrap_or(word);
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| word.parse().ok())?
}

pub(super) fn parse_error() -> Stop {
    Stop::kind("ParseError")
}
