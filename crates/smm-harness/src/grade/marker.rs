//! Builds and judges one submission.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::process::Stdio;
use std::time::Instant;

use super::gradebook::{Column, Gradebook, Mark, SubmissionStatus};
use super::roster::{Roster, Submission};
use super::{Grading, weight};
use crate::posing::Posing;
use crate::process::{self, Process};
use crate::render::{self, counted, safe};
use crate::{
    Answer, Case, CaseResult, Conclusion, Error, Exam, Interpreter, Rule, Runner, Standing, Verdict,
};

/// What is the same for every submission.
pub(super) struct Marker<'g> {
    grading: &'g Grading,
    exam: Exam,
    /// Each with its points.
    pub(super) rules: Vec<(Rule, f64)>,
    runner: Runner,
    /// The cases that count.
    cases: Vec<(&'g Case, Posing)>,
    /// Why the others do not.
    notes: Vec<String>,
}

/// A mark with all its grounds.
pub(super) struct Assessment<'g> {
    pub(super) mark: Mark,
    pub(super) grounds: Grounds<'g>,
}

pub(super) enum Grounds<'g> {
    /// It could not be judged. This is what it, its build or the system said.
    Complaint(String),
    Judged(Conclusion, Vec<CaseResult<'g>>),
}

impl<'g> Marker<'g> {
    pub(super) fn new(grading: &'g Grading) -> Result<Self, Error> {
        let comparison = grading.comparison_of_one();
        let exam = comparison.prepare()?;
        let rules: Vec<Rule> = exam.rules().collect();
        let rules = rules.iter().copied().zip(weight::points(&rules, &grading.weights)?).collect();
        let runner = Runner {
            check_kinds: comparison.check_kinds,
            check_messages: comparison.check_messages,
            follow_handout: true,
            lazy_cons: comparison.lazy_cons,
            ..Runner::default()
        };
        let mut marker =
            Self { grading, exam, rules, runner, cases: Vec::new(), notes: Vec::new() };
        marker.choose_cases()?;
        if marker.most_points() == 0.0 {
            return Err(Error::Unmarkable("no rule and no case is worth any points"));
        }
        Ok(marker)
    }

    /// A case that cannot be asked of everyone counts for no one.
    fn choose_cases(&mut self) -> Result<(), Error> {
        let language = self.grading.comparison.language;
        let (own, foreign): (Vec<_>, Vec<_>) =
            self.grading.cases.iter().partition(|case| case.options.language == language);
        if !foreign.is_empty() {
            let cases = counted(foreign.len(), "case");
            self.notes.push(format!("left out {cases} of other languages than {language}"));
        }
        for case in own {
            match (self.runner.pose(case)?, self.grading.command.obstacle(&case.job())) {
                (Posing::Optional(_, reason), _) | (_, Some(reason)) => {
                    self.notes.push(format!("left out the case {}: {reason}", safe(&case.name)));
                }
                (posing, None) => self.cases.push((case, posing)),
            }
        }
        Ok(())
    }

    pub(super) fn most_points(&self) -> f64 {
        let of_cases = self.cases.iter().map(|(case, _)| case.points);
        self.rules.iter().map(|(_, points)| *points).chain(of_cases).sum()
    }

    pub(super) fn empty_gradebook(&self, roster: &Roster) -> Gradebook {
        let column = |(rule, points): &(Rule, f64)| Column {
            name: rule.name.into(),
            statement: rule.statement.into(),
            points: *points,
        };
        let strays =
            roster.strays.iter().map(|name| format!("left out {name}, which is no folder"));
        Gradebook {
            settings: self.fingerprint(),
            language: self.grading.comparison.language.to_string(),
            rules: self.rules.iter().map(column).collect(),
            cases: self.cases.len(),
            marks: Vec::new(),
            pending: roster.submissions.iter().map(|it| it.name.clone()).collect(),
            notes: strays.chain(self.notes.iter().cloned()).collect(),
        }
    }

    /// Differs between runs whose marks could not be compared.
    fn fingerprint(&self) -> String {
        let (Grading { command, build, comparison, .. }, mut hasher) =
            (self.grading, DefaultHasher::new());
        let strictness = (comparison.check_kinds, comparison.check_messages, comparison.timeout);
        let programs = (comparison.seed, comparison.count, comparison.lazy_cons, &self.rules);
        format!("{} {command:?} {build:?} {strictness:?} {programs:?}", env!("CARGO_PKG_VERSION"))
            .hash(&mut hasher);
        for (Case { program, stdin, flags, expected, points, .. }, _) in &self.cases {
            format!("{:?}", (program, stdin, flags, expected, points)).hash(&mut hasher);
        }
        format!("{:016x}", hasher.finish())
    }

    /// Fails only if the whole run is interrupted.
    pub(super) fn assess(&self, submission: &Submission) -> Result<Assessment<'g>, Error> {
        let (status, grounds) = match self.examine(submission) {
            Ok(examined) => examined,
            Err(Error::Interrupted) => return Err(Error::Interrupted),
            Err(Error::NotStarted(said)) => (SubmissionStatus::DidNotRun, Grounds::Complaint(said)),
            Err(error) => (SubmissionStatus::NotMarked, Grounds::Complaint(error.to_string())),
        };
        let (standings, passed): (Vec<Standing>, Vec<&Case>) = match &grounds {
            Grounds::Complaint(_) => (vec![Standing::Undecided; self.rules.len()], Vec::new()),
            Grounds::Judged(conclusion, results) => (
                conclusion.rules.iter().map(|judgement| judgement.standing).collect(),
                results
                    .iter()
                    .filter(|it| it.verdict == Verdict::Passed)
                    .map(|it| it.case)
                    .collect(),
            ),
        };
        let kept = self.rules.iter().zip(&standings).filter(|(_, it)| **it == Standing::Kept);
        let earned = kept.map(|((_, points), _)| *points).chain(passed.iter().map(|it| it.points));
        let points = earned.fold(0.0, |sum, points| sum + points);
        let mark = Mark {
            submission: submission.name.clone(),
            score: (status != SubmissionStatus::NotMarked)
                .then(|| score(points, self.most_points())),
            status,
            points,
            rules: standings,
            cases_passed: passed.len(),
            page: submission.page.clone(),
        };
        Ok(Assessment { mark, grounds })
    }

    fn examine(&self, submission: &Submission) -> Result<(SubmissionStatus, Grounds<'g>), Error> {
        if let Some(line) = &self.grading.build {
            let built = self.build(line, submission)?;
            if !built.succeeded() {
                return Ok((
                    SubmissionStatus::DidNotBuild,
                    Grounds::Complaint(render::log(&built)),
                ));
            }
        }
        let command = self.grading.command.inside(&submission.folder);
        let conclusion = self.exam.run(&command, |_| {})?;
        if let Some(finding) = conclusion.findings.first().filter(|_| conclusion.never_worked()) {
            let said = format!(
                "The program {} gave:\n\n{}",
                finding.program,
                render::log(&finding.actual)
            );
            return Ok((SubmissionStatus::DidNotRun, Grounds::Complaint(said)));
        }
        let judge = |(case, posing): &(&'g Case, Posing)| {
            let started = Instant::now();
            let verdict = self.runner.judge(case, posing, &command)?;
            Ok(CaseResult { case, verdict, time: started.elapsed() })
        };
        let results = self.cases.iter().map(judge).collect::<Result<_, Error>>()?;
        Ok((SubmissionStatus::Marked, Grounds::Judged(conclusion, results)))
    }

    fn build(&self, line: &str, submission: &Submission) -> Result<Answer, Error> {
        let mut command = process::shell(line);
        command.current_dir(&submission.folder).stdin(Stdio::null());
        let (limit, interrupt) = (self.grading.build_timeout, &self.grading.comparison.interrupt);
        let (output, ending) = Process::start(command)?.finish(Some(limit), interrupt)?;
        Ok(Answer::new(output, ending))
    }
}

/// A percentage with one decimal, which is 100 only for every point.
fn score(points: f64, most: f64) -> f64 {
    let rounded = (1000.0 * points / most).round() / 10.0;
    if points < most { rounded.min(99.9) } else { rounded }
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_every_point_rounds_to_100() {
        let scores = [(0.0, 3.0), (2.0, 3.0), (9999.0, 10_000.0), (0.3, 0.3)];
        assert_eq!(
            scores.map(|(points, most)| super::score(points, most)),
            [0.0, 66.7, 99.9, 100.0]
        );
    }
}
