//! Orange, for comparisons. Programs are written as Haskell's derived `Read` takes them.

mod form;
mod generate;
mod suspects;

use fastrand::Rng;

pub(super) use form::Orange;

use super::tree::Node;
use super::{Course, Disagreement, Reference, Rule, Trial};
use crate::{Case, Error};

impl Course for Orange {
    const CASES: &'static str = include_str!("../../../cases/orange.toml");
    const SIMPLEST: &'static str = "(Literal (Num 42))";

    fn parse(text: &str) -> Option<Node<Self>> {
        form::parse(text)
    }

    fn adapt(case: Case) -> Option<String> {
        Some(form::parse(&case.program)?.to_string())
    }

    fn generate(number: usize, random: &mut Rng) -> Trial {
        generate::numbered(number, random).into()
    }

    fn is_fair_result(output: &str) -> bool {
        output.len() < 1000
    }

    fn simplifications(node: &Node<Self>) -> Vec<Node<Self>> {
        form::simplifications(node)
    }

    fn suspects(disagreement: &Disagreement, _: &Reference) -> Result<Vec<Rule>, Error> {
        Ok(suspects::suspects(disagreement))
    }
}
