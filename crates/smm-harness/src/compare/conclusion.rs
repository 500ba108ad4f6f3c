//! What a comparison found, as text and as a case file.

use std::fmt;

use serde::{Deserialize, Serialize};
use smm_driver::Language;

use crate::handout::{Latitude, PRINTING, Question};
use crate::render::{self, BAD, GOOD, NOTABLE, counted, lines, paint, row};
use crate::{Answer, Expectation, Rule};

/// Whether an interpreter keeps a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Standing {
    /// Each check of it was passed.
    Kept,
    /// There is a [`Finding`] for it.
    Broken,
    /// It cannot be checked until another rule is kept.
    Undecided,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Kept => "kept",
            Self::Broken => "broken",
            Self::Undecided => "undecided",
        })
    }
}

/// What a comparison says of one rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The rule.
    pub rule: Rule,
    /// Whether it is kept.
    pub standing: Standing,
    /// For an undecided rule, the rules in doubt that its probes rely on.
    pub needs: Vec<Rule>,
}

impl Judgement {
    pub(crate) fn needed_names(&self) -> Vec<&'static str> {
        self.needs.iter().map(|rule| rule.name).collect()
    }
}

/// A small program on which the other interpreter is wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The rule that is broken.
    pub rule: Rule,
    /// The program.
    pub program: String,
    /// What `smm --course` does.
    pub expected: Answer,
    /// What the other interpreter does.
    pub actual: Answer,
    latitude: Latitude,
    /// Whether the error's message is what the finding is about.
    is_about_message: bool,
}

/// The outcome of a comparison.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conclusion {
    /// The language of the programs.
    pub language: Language,
    /// The seed that they were generated from.
    pub seed: u64,
    /// Every rule, each after those that it builds on.
    pub rules: Vec<Judgement>,
    /// One for each broken rule. Empty when the interpreters agree.
    pub findings: Vec<Finding>,
    /// How many programs were run, shrinking aside.
    pub programs: usize,
    /// On how many of them the interpreters disagreed.
    pub disagreements: usize,
    /// How many more got a wrong answer once, and the right one when run again by themselves.
    pub unrepeatable: usize,
    /// How many errors passed for the right ones, though the interpreter named no kind.
    pub unnamed_kinds: usize,
    /// Whether the search ended early, because the other interpreter fails on the simplest program
    /// or keeps running out of time.
    pub cut_short: bool,
}

impl Finding {
    pub(super) fn new(rule: Rule, question: &Question, actual: Answer) -> Self {
        let (program, expected) = (question.program.clone(), question.reference.clone());
        let (latitude, is_about_message) = (question.study.latitude, rule.name == "messages");
        Self { rule, program, expected, actual, latitude, is_about_message }
    }

    /// The right answers, for people to read.
    pub(crate) fn expected_lines(&self) -> Vec<String> {
        let output = self.expected.output.trim_end();
        match self.latitude {
            Latitude::AnyFailure => lines("an error, of any kind"),
            Latitude::OtherError(kind) => lines(&format!("{output} or Error \"{kind}\"")),
            // In Orange an error is a result, which says all.
            _ if !output.is_empty() => lines(output),
            _ => render::answer(&self.expected),
        }
    }

    fn report(&self, color: bool) -> String {
        [
            format!("{} {}\n", paint("DISAGREE", BAD, color), self.rule.name),
            row("rule", wrapped(self.rule.statement)),
            row("program", lines(&self.program)),
            row("expected", self.expected_lines()),
            row("actual", render::answer(&self.actual)),
        ]
        .concat()
    }

    fn to_case(&self) -> String {
        let comments = row("rule", wrapped(self.rule.statement))
            + &row("actual", render::answer(&self.actual));
        let comments: String = comments.lines().map(|line| format!("#{}\n", &line[1..])).collect();
        let Expectation { output, error, .. } = Expectation::like(&self.expected);
        let fields = [
            ("name", Some(self.rule.name.to_owned())),
            ("program", Some(self.program.clone())),
            ("output", output),
            ("error", error),
            (
                "message",
                self.expected.message().filter(|_| self.is_about_message).map(String::from),
            ),
        ];
        let fields = fields
            .into_iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", toml::Value::String(value?))));
        format!("\n{comments}[[case]]\n{}", fields.collect::<String>())
    }
}

impl Conclusion {
    /// Whether the interpreter got not even the simplest program right.
    pub(crate) fn never_worked(&self) -> bool {
        self.programs == 1 && self.findings.iter().any(|finding| finding.rule == PRINTING)
    }

    /// A table of the rules, each finding, and a line that sums up.
    pub fn report(&self, color: bool) -> String {
        let table = if self.never_worked() { String::new() } else { self.table(color) + "\n" };
        let findings = self.findings.iter().map(|finding| finding.report(color) + "\n");
        let unnamed = (self.unnamed_kinds > 0).then(|| {
            let errors = counted(self.unnamed_kinds, "error");
            format!("{errors} named no kind, and passed for the right one; --kinds forbids that.\n")
        });
        let (programs, seed) = (counted(self.programs, "program"), self.seed);
        let summary = match self.findings.len() {
            0 => format!("No disagreement on {programs} (seed {seed}).\n"),
            count => {
                let (findings, wrong) = (counted(count, "finding"), self.disagreements);
                format!("{findings}; {wrong} of {programs} got a wrong answer (seed {seed}).\n")
            }
        };
        [table].into_iter().chain(findings).chain(unnamed).chain([summary]).collect()
    }

    fn table(&self, color: bool) -> String {
        let width = self.rules.iter().map(|it| it.rule.name.len()).max().unwrap_or_default();
        let row = |judgement: &Judgement| {
            let (style, why) = match judgement.standing {
                Standing::Kept => (GOOD, String::new()),
                Standing::Broken => (BAD, String::new()),
                Standing::Undecided => {
                    (NOTABLE, format!(" (needs {})", judgement.needed_names().join(", ")))
                }
            };
            let standing = paint(&judgement.standing.to_string(), style, color);
            format!("{:width$}  {standing}{why}\n", judgement.rule.name)
        };
        self.rules.iter().map(row).collect()
    }

    /// What the user should know about how far the conclusion holds.
    pub fn notes(&self) -> Vec<String> {
        let cut_short = self.cut_short.then(|| match self.never_worked() {
            true => {
                "nothing more was tried, since the command fails on the simplest program".into()
            }
            false => "the random search ended early, since so many programs ran out of time".into(),
        });
        let unrepeatable = (self.unrepeatable > 0).then(|| {
            let programs = counted(self.unrepeatable, "program");
            format!(
                "{programs} got a wrong answer once and then the right one; if the command cannot \
                 run beside itself, use --jobs 1, if it keeps state between programs no --batch, \
                 and on a busy machine a longer --timeout"
            )
        });
        cut_short.into_iter().chain(unrepeatable).collect()
    }

    /// The findings as the text of a case file, which smm passes and the other interpreter fails.
    pub fn to_case_file(&self) -> String {
        let cases: String = self.findings.iter().map(Finding::to_case).collect();
        format!("lang = \"{}\"\nflags = [\"--course\"]\n{cases}", self.language)
    }
}

fn wrapped(sentence: &str) -> Vec<String> {
    const WIDTH: usize = 68;
    let mut lines: Vec<String> = Vec::new();
    for word in sentence.split(' ') {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.into()),
        }
    }
    lines
}
