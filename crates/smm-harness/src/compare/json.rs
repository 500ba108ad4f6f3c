//! A conclusion, for programs to read.

use serde_json::{Value, json};

use super::{Conclusion, Finding, Judgement};
use crate::render;

impl Conclusion {
    /// One JSON object, on one line.
    pub fn to_json(&self) -> String {
        let object = json!({
            "language": self.language.to_string(),
            "seed": self.seed,
            "programs": self.programs,
            "disagreements": self.disagreements,
            "unnamed_kinds": self.unnamed_kinds,
            "rules": self.rules.iter().map(judgement).collect::<Value>(),
            "findings": self.findings.iter().map(finding).collect::<Value>(),
            "notes": self.notes(),
        });
        format!("{object}\n")
    }
}

fn judgement(judgement: &Judgement) -> Value {
    json!({
        "name": judgement.rule.name,
        "statement": judgement.rule.statement,
        "status": judgement.standing,
        "needs": judgement.needed_names(),
    })
}

fn finding(finding: &Finding) -> Value {
    json!({
        "rule": finding.rule.name,
        "program": finding.program,
        "expected": finding.expected_lines().join("\n"),
        "actual": render::answer(&finding.actual).join("\n"),
    })
}
