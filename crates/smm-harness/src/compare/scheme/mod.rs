//! The course's Scheme--, for comparisons.

mod form;
mod probes;
mod random;
mod rules;
mod suspects;

use fastrand::Rng;

pub(super) use form::Scheme;

use super::tree::Node;
use super::{Course, Disagreement, Reference, Rule, Trial};
use crate::{Case, Error};

impl Course for Scheme {
    const CASES: &'static str = include_str!("../../../cases/scheme.toml");
    const SIMPLEST: &'static str = "42";

    fn parse(text: &str) -> Option<Node<Self>> {
        form::parse(text)
    }

    fn adapt(case: Case) -> Option<String> {
        Some(case.program)
    }

    fn generate(number: usize, random: &mut Rng) -> Trial {
        probes::numbered(number, random).unwrap_or_else(|| match number % 4 {
            0 => probes::any(random).into(),
            _ => random::program(random).into(),
        })
    }

    /// Generated strings and symbols are in lower case, so a capital is a class.
    fn is_fair_result(output: &str) -> bool {
        !output.contains(|c: char| c == '<' || c.is_uppercase()) && output != "\n"
    }

    fn simplifications(node: &Node<Self>) -> Vec<Node<Self>> {
        form::simplifications(node)
    }

    fn suspects(disagreement: &Disagreement, reference: &Reference) -> Result<Vec<Rule>, Error> {
        suspects::suspects(disagreement, reference)
    }
}
