//! One student's page. It says nothing of anyone else, so it can be handed back.

use super::{document, escape, figures, points};
use crate::grade::SubmissionStatus;
use crate::grade::marker::{Assessment, Grounds, Marker};
use crate::render::{self, safe};
use crate::{CaseResult, Conclusion, Finding, Judgement, Standing, Verdict};

pub(in crate::grade) fn student(assessment: &Assessment<'_>, marker: &Marker<'_>) -> String {
    let Assessment { mark, grounds } = assessment;
    let name = safe(&mark.submission);
    let mut shown = Vec::from_iter(mark.score.map(|it| (it.to_string(), "out of 100".to_owned())));
    let details = match grounds {
        Grounds::Complaint(said) => complaint(mark.status, said),
        Grounds::Judged(conclusion, results) => {
            let most = points(marker.most_points());
            shown.push((points(mark.points).to_string(), format!("of {most} points")));
            shown.push((
                mark.count(Standing::Kept).to_string(),
                format!("of {} rules kept", mark.rules.len()),
            ));
            if !results.is_empty() {
                shown.push((
                    mark.cases_passed.to_string(),
                    format!("of {} cases passed", results.len()),
                ));
            }
            [findings(conclusion), failed_cases(results), rules(conclusion, marker)].concat()
        }
    };
    document(&name, &format!("<h1>{}</h1>\n{}{details}", escape(&name), figures(&shown)))
}

fn complaint(status: SubmissionStatus, said: &str) -> String {
    let explanation = match status {
        SubmissionStatus::DidNotBuild => "The build failed, so no program was tried.",
        SubmissionStatus::DidNotRun => "It fails on the simplest program, so no other was tried.",
        _ => "Something went wrong on the grader's side, so there is no score yet.",
    };
    let heading = format!(
        "This submission {}{status}",
        if status == SubmissionStatus::NotMarked { "was " } else { "" }
    );
    format!("<h2>{heading}</h2>\n<p>{explanation}</p>\n<pre>{}</pre>\n", escape(said))
}

fn findings(conclusion: &Conclusion) -> String {
    if conclusion.findings.is_empty() {
        return "<p>No program showed a mistake in any rule.</p>\n".into();
    }
    let card = |finding: &Finding| {
        format!(
            "<section class=\"fault\" id=\"{name}\">\n<h3>{name}</h3>\n<p>{}</p>\n<dl>\n\
             <dt>Program</dt><dd><pre>{}</pre></dd>\n\
             <dt>Right answer</dt><dd><pre>{}</pre></dd>\n\
             <dt>Your answer</dt><dd><pre>{}</pre></dd>\n</dl>\n</section>\n",
            escape(finding.rule.statement),
            escape(&finding.program),
            escape(&finding.expected_lines().join("\n")),
            escape(&render::answer(&finding.actual).join("\n")),
            name = finding.rule.name,
        )
    };
    format!("<h2>What to mend</h2>\n{}", conclusion.findings.iter().map(card).collect::<String>())
}

fn failed_cases(results: &[CaseResult<'_>]) -> String {
    let card = |CaseResult { case, verdict, .. }: &CaseResult<'_>| {
        let Verdict::Failed(answer, differences) = verdict else { return None };
        Some(format!(
            "<details class=\"fault\">\n<summary><b>{}</b>: {} <span class=\"aside\">({} {})</span></summary>\n\
             <pre>{}</pre>\n</details>\n",
            escape(&safe(&case.name)),
            render::headline(answer, differences),
            case.points,
            if case.points == 1.0 { "point" } else { "points" },
            escape(&render::failure(case, answer, differences, false)),
        ))
    };
    let cards: String = results.iter().filter_map(card).collect();
    if cards.is_empty() { cards } else { format!("<h2>Failed cases</h2>\n{cards}") }
}

fn rules(conclusion: &Conclusion, marker: &Marker<'_>) -> String {
    let row = |(judgement, (_, worth)): (&Judgement, &(_, f64))| {
        let Judgement { rule, standing, .. } = judgement;
        let remark = match standing {
            Standing::Undecided => {
                format!(
                    "<br><i>Cannot be checked without {}.</i>",
                    judgement.needed_names().join(", ")
                )
            }
            _ => String::new(),
        };
        let earned = if *standing == Standing::Kept { *worth } else { 0.0 };
        format!(
            "<tr><th scope=\"row\">{}</th><td><span class=\"standing {standing}\">{standing}</span></td>\
             <td class=\"number\">{earned} of {worth}</td><td class=\"statement\">{}{remark}</td></tr>\n",
            rule.name,
            escape(rule.statement),
        )
    };
    format!(
        "<h2>All rules</h2>\n<table>\n<thead><tr><th>Rule</th><th>Verdict</th><th class=\"number\">Points</th>\
         <th class=\"statement\">What it says</th></tr></thead>\n<tbody>\n{}</tbody>\n</table>\n",
        conclusion.rules.iter().zip(&marker.rules).map(row).collect::<String>()
    )
}
