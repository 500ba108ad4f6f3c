//! Literals keep their spelling, and are converted only when their value is wanted.

use std::borrow::Cow;

use dashu_int::IBig;
use smm_lexer::scheme::unescape;

/// An integer as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntLiteral<'src>(pub(super) &'src str);

impl<'src> IntLiteral<'src> {
    /// The sign and the digits.
    pub fn as_str(self) -> &'src str {
        self.0
    }

    /// The exact value.
    pub fn value(self) -> IBig {
        match self.0.parse::<i64>() {
            Ok(small) => small.into(),
            Err(_) => self.0.parse().expect("the lexer admits only a sign and digits"),
        }
    }
}

/// A string as it is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StringLiteral<'src>(pub(super) &'src str);

impl<'src> StringLiteral<'src> {
    /// The literal with its quotes and escapes.
    pub fn as_str(self) -> &'src str {
        self.0
    }

    /// The characters that it stands for. A line break is `\n`, however the file spells it.
    pub fn value(self) -> Cow<'src, str> {
        let contents = &self.0[1..self.0.len() - 1];
        if !contents.contains(['\\', '\r']) {
            return contents.into();
        }
        let mut chars = contents.chars().peekable();
        let next = || match chars.next()? {
            '\\' => chars.next().map(|c| unescape(c).unwrap_or(c)),
            '\r' => chars.next_if_eq(&'\n').or(Some('\n')),
            c => Some(c),
        };
        std::iter::from_fn(next).collect()
    }
}
