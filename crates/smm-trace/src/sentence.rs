//! Sentences with pieces of code in them, which the text and the page style in their own ways.

use serde::Serialize;
use smm_diagnostics::{clip, printable};

use crate::event::Excerpt;

/// The most characters of an expression that a sentence quotes.
pub(crate) const QUOTED_CHARS: usize = 44;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Style {
    Prose,
    Code,
    Result,
}

/// A run of text on one line, free of control characters.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub(crate) struct Phrase {
    pub(crate) style: Style,
    pub(crate) text: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sentence(pub(crate) Vec<Phrase>);

impl Sentence {
    pub(crate) fn new() -> Self {
        Self::default()
    }

    pub(crate) fn prose(self, text: &str) -> Self {
        self.with(Style::Prose, text)
    }

    pub(crate) fn name(self, name: &str) -> Self {
        self.with(Style::Code, &clip(name, QUOTED_CHARS))
    }

    pub(crate) fn code(self, expression: &Excerpt) -> Self {
        self.with(Style::Code, &expression.brief)
    }

    pub(crate) fn result(self, value: &str) -> Self {
        self.with(Style::Result, value)
    }

    pub(crate) fn then(mut self, rest: Self) -> Self {
        self.0.extend(rest.0);
        self
    }

    fn with(mut self, style: Style, text: &str) -> Self {
        if !text.is_empty() {
            self.0.push(Phrase { style, text: printable(text).into() });
        }
        self
    }
}

/// As `12,345`.
pub(crate) fn number(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", number(count / 1000), count % 1000),
    }
}

/// As `1 evaluation` or `2 evaluations`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", number(count), if count == 1 { "" } else { "s" })
}

/// As `once`, `twice` or `3 times`.
pub(crate) fn times(count: u64) -> String {
    match count {
        1 => "once".to_owned(),
        2 => "twice".to_owned(),
        _ => counted(count, "time"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_in_threes() {
        assert_eq!([0, 999, 1000, 1_002_030].map(number), ["0", "999", "1,000", "1,002,030"]);
    }
}
