//! The marks of a class.

use std::cmp::Reverse;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::render::{counted, safe};
use crate::{Error, Standing};

/// The marks of a class, so far.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gradebook {
    /// A fingerprint of the settings.
    pub(super) settings: String,
    pub(super) language: String,
    pub(super) rules: Vec<Column>,
    /// How many cases count.
    pub(super) cases: usize,
    /// By the name of the submission.
    pub marks: Vec<Mark>,
    /// The submissions that have yet to be marked.
    pub pending: Vec<String>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

/// A rule, and what it is worth.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Column {
    pub(super) name: String,
    pub(super) statement: String,
    pub(super) points: f64,
}

/// The mark of one submission.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Mark {
    /// The name of its folder.
    pub submission: String,
    /// From 0 to 100. `None` if it is [`SubmissionStatus::NotMarked`].
    pub score: Option<f64>,
    /// How far it came.
    pub status: SubmissionStatus,
    pub(super) points: f64,
    /// One for each of the gradebook's rules.
    pub(super) rules: Vec<Standing>,
    pub(super) cases_passed: usize,
    /// The file name of its page.
    pub(super) page: String,
}

/// How far a submission came.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum SubmissionStatus {
    /// It was judged by every rule and case.
    Marked,
    /// The build command failed, or had to be stopped.
    DidNotBuild,
    /// It got not even the simplest program right.
    DidNotRun,
    /// The grader's own system failed, so it has no score.
    NotMarked,
}

impl fmt::Display for SubmissionStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Marked => "marked",
            Self::DidNotBuild => "did not build",
            Self::DidNotRun => "did not run",
            Self::NotMarked => "not marked",
        })
    }
}

impl Mark {
    /// Whether it earned every point.
    pub fn is_full(&self) -> bool {
        self.score == Some(100.0)
    }

    pub(super) fn count(&self, standing: Standing) -> usize {
        self.rules.iter().filter(|it| **it == standing).count()
    }

    /// Empty if it has none.
    pub(super) fn score_text(&self) -> String {
        self.score.map(|score| score.to_string()).unwrap_or_default()
    }
}

impl Gradebook {
    pub(super) fn enter(&mut self, mark: Mark) {
        self.pending.retain(|name| *name != mark.submission);
        let place = self.marks.partition_point(|it| it.submission < mark.submission);
        self.marks.insert(place, mark);
    }

    /// Takes over the marks of the submissions that are still there.
    pub(super) fn resume(&mut self, earlier: Self) -> Result<(), Error> {
        if earlier.settings != self.settings {
            return Err(Error::Unmarkable(
                "the earlier marks were made with other settings, so they cannot be resumed",
            ));
        }
        for mark in earlier.marks {
            if mark.score.is_some() && self.pending.contains(&mark.submission) {
                self.enter(mark);
            }
        }
        Ok(())
    }

    /// The scores, from the lowest.
    pub(super) fn scores(&self) -> Vec<f64> {
        let mut scores: Vec<f64> = self.marks.iter().filter_map(|mark| mark.score).collect();
        scores.sort_by(f64::total_cmp);
        scores
    }

    pub(super) fn median(&self) -> Option<f64> {
        let scores = self.scores();
        let sum = scores.get(scores.len() / 2)? + scores[(scores.len() - 1) / 2];
        Some((sum * 5.0).round() / 10.0)
    }

    pub(super) fn with_status(&self, status: SubmissionStatus) -> usize {
        self.marks.iter().filter(|mark| mark.status == status).count()
    }

    /// The rules that anyone broke, each with how many did, the commonest first.
    pub(super) fn most_broken(&self) -> Vec<(&Column, usize)> {
        let is_broken = |mark: &Mark, index| mark.rules.get(index) == Some(&Standing::Broken);
        let breakers = |index| self.marks.iter().filter(|mark| is_broken(mark, index)).count();
        let counts = self.rules.iter().enumerate().map(|(index, rule)| (rule, breakers(index)));
        let mut broken: Vec<_> = counts.filter(|(_, count)| *count > 0).collect();
        broken.sort_by_key(|(_, count)| Reverse(*count));
        broken
    }

    /// A line for each submission, and one that sums up.
    pub fn report(&self) -> String {
        let line = |mark: &Mark| {
            let broken =
                self.rules.iter().zip(&mark.rules).filter(|(_, it)| **it == Standing::Broken);
            let mut faults: Vec<String> = broken.map(|(rule, _)| rule.name.clone()).collect();
            let failed = self.cases.saturating_sub(mark.cases_passed);
            faults.extend((failed > 0).then(|| counted(failed, "case")));
            let remark = match mark.status {
                SubmissionStatus::Marked if faults.is_empty() => String::new(),
                SubmissionStatus::Marked => format!("  (fails {})", faults.join(", ")),
                status => format!("  ({status})"),
            };
            let score = mark.score.map(|score| format!("{score:.1}")).unwrap_or_default();
            format!("{score:>5}  {}{remark}\n", safe(&mark.submission))
        };
        let full = self.marks.iter().filter(|mark| mark.is_full()).count();
        let median = self.median().map(|it| format!("; the median is {it}")).unwrap_or_default();
        let summary = format!(
            "\n{}, {full} with full marks{median}.\n",
            counted(self.marks.len(), "submission")
        );
        self.marks.iter().map(line).chain([summary]).collect()
    }
}
