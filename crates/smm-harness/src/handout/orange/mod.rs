//! Orange. A solution reads one expression in constructor notation, as Haskell's derived `Read` does.

mod form;
mod model;
mod random;
mod rules;

use fastrand::Rng;
use smm_diagnostics::FileId;
use smm_parser::orange::{self as syntax, Integers};

use super::shrink::shrink;
use super::{Accept, Entry, Handout, Study, Unfit};
use crate::Error;

pub(super) struct Course;

impl Handout for Course {
    fn rulebook(&self) -> &'static [Entry] {
        rules::RULEBOOK
    }

    fn restate(&self, text: &str) -> Option<Vec<String>> {
        let parsed = syntax::parse(FileId::default(), text, Integers::Exact);
        (!parsed.has_errors())
            .then(|| parsed.tree.expressions.iter().map(ToString::to_string).collect())
    }

    fn study(&self, program: &str) -> Result<Study, Unfit> {
        model::study(&form::parse(program).ok_or(Unfit::Beyond)?)
    }

    fn random_program(&self, random: &mut Rng) -> String {
        self.restate(&random::draft(random)).expect("a draft is well formed").concat()
    }

    fn shrink(&self, program: &str, accept: &mut Accept<'_>) -> Result<(), Error> {
        let restated = |text: &str| self.restate(text).map_or(Ok(false), |it| accept(&it.concat()));
        form::parse(program).map_or(Ok(()), |tree| shrink(tree, restated).map(drop))
    }
}
