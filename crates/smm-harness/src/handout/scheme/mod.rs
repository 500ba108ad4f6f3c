//! The course's Scheme--, whose students add classes and call by need to a starter interpreter.

mod form;
mod model;
mod random;
mod rules;

use fastrand::Rng;

#[cfg(test)]
pub(super) use form::parse;

use super::shrink::shrink;
use super::{Accept, Entry, Handout, Study, Unfit};
use crate::Error;

pub(super) struct Course;

impl Handout for Course {
    fn rulebook(&self) -> &'static [Entry] {
        rules::RULEBOOK
    }

    fn restate(&self, text: &str) -> Option<Vec<String>> {
        Some(vec![text.into()])
    }

    fn study(&self, program: &str) -> Result<Study, Unfit> {
        model::study(program)
    }

    /// A value or an expression in a message may be spelled in any way, unless it is an integer.
    fn stated_message<'m>(&self, kind: &str, message: &'m str) -> Option<&'m str> {
        match (kind, message.split_once(": ")) {
            ("ClassArityMismatch" | "FieldError", _) => Some(message),
            ("SelError" | "MatchError", Some((start, value)))
            | ("SyntaxError", Some((start @ "invalid case branch", value))) => {
                Some(if value.parse::<i32>().is_ok() { message } else { start })
            }
            _ => None,
        }
    }

    fn messages(&self) -> Option<&'static Entry> {
        Some(&rules::MESSAGES)
    }

    fn random_program(&self, random: &mut Rng) -> String {
        random::program(random)
    }

    fn shrink(&self, program: &str, accept: &mut Accept<'_>) -> Result<(), Error> {
        form::parse(program).map_or(Ok(()), |tree| shrink(tree, accept).map(drop))
    }
}
