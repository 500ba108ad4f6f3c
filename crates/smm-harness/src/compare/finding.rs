//! What a comparison found, as text and as a case file.

use smm_driver::Language;

use crate::render::{self, BAD, lines, paint, row};
use crate::{Answer, Expectation};

/// A rule of a language that an interpreter can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rule {
    /// A short name, such as `lazy-val`.
    pub name: &'static str,
    /// What the rule says.
    pub statement: &'static str,
}

impl Rule {
    pub(super) const fn new(name: &'static str, statement: &'static str) -> Self {
        Self { name, statement }
    }
}

/// A small program on which the other interpreter is wrong.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The rule at stake, as judged from the program and the two answers.
    pub rule: Rule,
    /// The program.
    pub program: String,
    /// What `smm --course` does.
    pub expected: Answer,
    /// What the other interpreter does.
    pub actual: Answer,
}

/// The outcome of a comparison.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conclusion {
    /// The language of the programs.
    pub language: Language,
    /// The seed that they were generated from.
    pub seed: u64,
    /// At most one for each rule. Empty when the interpreters agree.
    pub findings: Vec<Finding>,
    /// How many programs were run, shrinking aside.
    pub programs: usize,
    /// On how many of them the interpreters disagreed.
    pub disagreements: usize,
    /// How many more got a wrong answer once, and the right one when run again by themselves.
    pub unrepeatable: usize,
    /// Whether the search ended early, because the other interpreter fails on the simplest program
    /// or keeps running out of time.
    pub cut_short: bool,
}

impl Finding {
    fn report(&self, color: bool) -> String {
        [
            format!("{} {}\n", paint("DISAGREE", BAD, color), self.rule.name),
            row("rule", wrapped(self.rule.statement)),
            row("program", lines(&self.program)),
            row("expected", render::answer(&self.expected)),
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
        ];
        let fields = fields
            .into_iter()
            .filter_map(|(key, value)| Some(format!("{key} = {}\n", toml::Value::String(value?))));
        format!("\n{comments}[[case]]\n{}", fields.collect::<String>())
    }
}

impl Conclusion {
    /// Each finding, and a line that sums up.
    pub fn report(&self, color: bool) -> String {
        let findings = self.findings.iter().map(|finding| finding.report(color) + "\n");
        let (programs, seed) = (counted(self.programs, "program"), self.seed);
        let summary = match self.findings.len() {
            0 => format!("No disagreement on {programs} (seed {seed}).\n"),
            count => {
                let (findings, wrong) = (counted(count, "finding"), self.disagreements);
                format!("{findings}; {wrong} of {programs} got a wrong answer (seed {seed}).\n")
            }
        };
        findings.chain([summary]).collect()
    }

    /// What the user should know about how far the conclusion holds.
    pub fn notes(&self) -> Vec<String> {
        let cut_short = self.cut_short.then(|| match self.programs {
            1 => "nothing more was tried, since the command fails on the simplest program".into(),
            _ => "the search ended early, since so many programs ran out of time".into(),
        });
        let unrepeatable = (self.unrepeatable > 0).then(|| {
            let programs = counted(self.unrepeatable, "program");
            format!(
                "{programs} got a wrong answer once and then the right one; if the command cannot \
                 run beside itself, use --jobs 1, and on a busy machine a longer --timeout"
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

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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
