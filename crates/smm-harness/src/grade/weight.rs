//! What rules are worth.

use std::str::FromStr;

use crate::case::is_worth;
use crate::{Error, Rule};

/// The points of some rules, written `lazy-val=3`. A name that ends in `*` stands for every rule
/// that starts so.
#[derive(Clone, Debug, PartialEq)]
pub struct Weight {
    pattern: String,
    points: f64,
}

impl FromStr for Weight {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a rule and from 0 to a million points, such as lazy-val=3";
        let (pattern, points) = text.split_once('=').ok_or(EXPECTED)?;
        let points =
            points.trim().parse().ok().filter(|&points| is_worth(points)).ok_or(EXPECTED)?;
        Ok(Self { pattern: pattern.trim().into(), points })
    }
}

impl Weight {
    fn names(&self, rule: &Rule) -> bool {
        self.pattern
            .strip_suffix('*')
            .map_or(self.pattern == rule.name, |it| rule.name.starts_with(it))
    }
}

/// The points of each rule. A weight that names none is surely a slip, and would skew every mark.
pub(super) fn points(rules: &[Rule], weights: &[Weight]) -> Result<Vec<f64>, Error> {
    if let Some(stray) = weights.iter().find(|weight| !rules.iter().any(|it| weight.names(it))) {
        let names: Vec<_> = rules.iter().map(|rule| rule.name).collect();
        return Err(Error::UnknownRule { name: stray.pattern.clone(), rules: names.join(", ") });
    }
    let worth =
        |rule| weights.iter().rfind(|weight| weight.names(rule)).map_or(1.0, |it| it.points);
    Ok(rules.iter().map(worth).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worth(weights: &[&str]) -> Result<Vec<f64>, Error> {
        let rules = ["val", "lazy-val", "lazy-sel"].map(|name| Rule { name, statement: "" });
        points(&rules, &weights.iter().map(|it| it.parse().unwrap()).collect::<Vec<_>>())
    }

    #[test]
    fn the_last_weight_that_names_a_rule_counts() {
        assert_eq!(worth(&[]).unwrap(), [1.0; 3]);
        assert_eq!(worth(&["*=0", "lazy-*=2", "lazy-sel=0.5"]).unwrap(), [0.0, 2.0, 0.5]);
    }

    #[test]
    fn a_slip_is_refused() {
        assert!(matches!(worth(&["lazy=2"]), Err(Error::UnknownRule { .. })));
        for text in ["val", "val=", "val=-1", "val=inf", "val=NaN"] {
            assert!(text.parse::<Weight>().is_err(), "{text}");
        }
    }
}
