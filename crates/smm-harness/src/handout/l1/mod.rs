//! The lazy lists of L1++.
//!
//! Published interpreters print banners, prompts and each phrase's value as they like, and many
//! exit with 0 after an error. So a program is sent inside a frame that prints a mark before and
//! after it, and only the integers between the marks are judged.

mod form;
mod model;
mod random;
mod rules;

use std::fmt;

use fastrand::Rng;

use super::shrink::shrink;
use super::{Accept, Entry, Handout, Study, Unfit};
use crate::{Answer, Ending, Error};

const OPENING_MARK: &str = "7770001";
const CLOSING_MARK: &str = "7770002";

/// What probes and random programs may call: both print their argument, `say` gives it back and
/// `stop` gives `nil`. Interpreters differ in what `println` gives, so nothing looks at that.
const HELPERS: [(&str, &str); 2] = [
    ("say(", "let say = fn n => { let said = println n; n }; "),
    ("stop(", "let stop = fn m => { let shown = println m; nil }; "),
];

/// How an interpreter of L1++ spells a lazy cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum LazyCons {
    /// `a :? b`
    #[default]
    ColonQuestion,
    /// `a ?: b`
    QuestionColon,
    /// `lcons(a, b)`
    Keyword,
}

impl LazyCons {
    /// Every spelling.
    pub const ALL: [Self; 3] = [Self::ColonQuestion, Self::QuestionColon, Self::Keyword];
}

impl fmt::Display for LazyCons {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::ColonQuestion => ":?",
            Self::QuestionColon => "?:",
            Self::Keyword => "lcons",
        })
    }
}

pub(super) struct Course(pub(super) LazyCons);

impl Handout for Course {
    fn rulebook(&self) -> &'static [Entry] {
        rules::RULEBOOK
    }

    fn complete(&self, probe: &str) -> String {
        let used = HELPERS.iter().filter(|(call, _)| probe.contains(call));
        used.map(|(_, definition)| *definition).chain([probe]).collect()
    }

    fn restate(&self, text: &str) -> Option<Vec<String>> {
        Some(form::parse(text, self.0)?.iter().map(|phrase| format!("{phrase};;")).collect())
    }

    fn study(&self, program: &str) -> Result<Study, Unfit> {
        match form::parse(program, self.0).as_deref() {
            Some([phrase]) => model::study(phrase),
            _ => Err(Unfit::Beyond),
        }
    }

    fn envelop(&self, program: &str) -> String {
        let phrase = program.trim_end_matches(';');
        format!(
            "let smmMain = fn smmUnit => {{ {phrase} }}; let smmOpen = println {OPENING_MARK}; \
             let smmValue = println (smmMain(0)); let smmClose = println {CLOSING_MARK}; 0;;"
        )
    }

    fn unwrap(&self, answer: Answer) -> Answer {
        let Some((_, rest)) = answer.output.split_once(OPENING_MARK) else { return answer };
        match rest.split_once(CLOSING_MARK) {
            // Some interpreters fail, or complain without end, when their input is over.
            Some((inside, _)) if !matches!(answer.ending, Ending::TimedOut(_)) => {
                let words = inside.split(|c: char| !c.is_ascii_alphanumeric() && c != '-');
                let integers = words.filter(|word| word.parse::<i64>().is_ok());
                Answer::new(
                    integers.flat_map(|it| [it, "\n"]).collect::<String>(),
                    Ending::Returned,
                )
            }
            Some(_) => answer,
            None => Answer::new(rest.trim_start(), answer.ending),
        }
    }

    fn random_program(&self, random: &mut Rng) -> String {
        let draft = self.complete(&random::draft(random));
        self.restate(&draft).expect("a draft is well formed").concat()
    }

    fn shrink(&self, program: &str, accept: &mut Accept<'_>) -> Result<(), Error> {
        let Some(phrase) = form::parse(program, self.0).and_then(|mut it| it.pop()) else {
            return Ok(());
        };
        shrink(phrase, |text| accept(&format!("{text};;"))).map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unwrapped(output: &str) -> Answer {
        let ending = Ending::Exited { status: 0, stderr: String::new() };
        Course(LazyCons::default()).unwrap(Answer::new(output, ending))
    }

    #[test]
    fn only_the_integers_between_the_marks_count() {
        let output = "L1 v2.0, group 12\n# 7770001\n# 5\nVInt(-6)\n7770002\n0\n# error at line 2";
        assert_eq!(unwrapped(output), Answer::new("5\n-6\n", Ending::Returned));
    }

    #[test]
    fn a_program_that_stops_early_keeps_its_complaint() {
        assert_eq!(unwrapped("# 7770001\n5\nno such name\n").output, "5\nno such name\n");
    }

    #[test]
    fn a_program_is_restated_in_the_shared_syntax() {
        let text =
            "let s = lcons(1, cons(2, nil)); match s { cons(h, t) => f(h + 1) * 2 | nil => 0 }";
        let restated = |spelling| Course(spelling).restate(text).unwrap().concat();
        let rest = "; match s { | nil -> 0 | h :: t -> ((f(h + 1)) * 2) };;";
        assert_eq!(restated(LazyCons::QuestionColon), format!("let s = (1 ?: (2 :: nil)){rest}"));
        assert_eq!(restated(LazyCons::Keyword), format!("let s = lcons(1, (2 :: nil)){rest}"));
    }
}
