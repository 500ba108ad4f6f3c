//! Names the rules of Orange that a disagreement may be about.

use smm_parser::orange::BinaryOp;

use super::form::{self, Orange};
use crate::compare::{Disagreement, Rule};

const SHOW: Rule = Rule::new(
    "show",
    "A result is printed exactly as Haskell's derived Show prints it, with the same brackets, quotes \
     and spaces.",
);
const LITERAL: Rule = Rule::new(
    "literal",
    "A literal gives its value, or the error Literal if it is or holds a closure or an error.",
);
const ARITHMETIC: Rule = Rule::new(
    "arithmetic",
    "Plus and Times evaluate both operands from left to right, and only then check that both are \
     numbers. The first error met is the result.",
);
const EQUAL: Rule = Rule::new(
    "equal",
    "Equal compares by structure, closures by their parameters, environments and bodies. An error in \
     an operand is the result.",
);
const CONS: Rule = Rule::new(
    "cons",
    "Cons evaluates its operands from left to right and pairs any two values. The first error met is \
     the result.",
);
const PARTS: Rule = Rule::new(
    "first-and-rest",
    "First and Rest give a part of a pair, pass on an error in their operand, and otherwise fail \
     under their own name.",
);
const IF: Rule = Rule::new(
    "if",
    "If evaluates only its third part when the condition is exactly F, and otherwise only its \
     second. An error in the condition is the result.",
);
const SCOPE: Rule = Rule::new(
    "scope",
    "Scope is lexical: a function's body sees its parameters, and behind them the variables of the \
     place where it was written. An unbound variable is the error Var.",
);
const PARAMETERS: Rule = Rule::new(
    "parameters",
    "A Lambda of which any two parameters share a name is the error Lambda, when it is evaluated.",
);
const CLOSURE: Rule = Rule::new(
    "closure",
    "A Lambda gives a closure that holds every binding in scope, used or not. Its body waits.",
);
const APP_CHECKS: Rule = Rule::new(
    "app-checks",
    "App checks that the function is a closure of that many parameters before it evaluates any \
     argument, or it is the error App.",
);
const APP: Rule = Rule::new(
    "app",
    "App evaluates the function, then every argument from left to right, then the body. The first \
     error met is the result.",
);

/// After shrinking, no part of the program disagrees by itself, so the outermost form comes before
/// those inside it.
pub(super) fn suspects(it: &Disagreement) -> Vec<Rule> {
    let Some(program) = form::parse(&it.trial.program) else { return Vec::new() };
    let is_error = |kind: &str| {
        [&it.expected, &it.actual]
            .iter()
            .any(|it| it.output.starts_with(&format!("Error {kind:?}")))
    };
    let is_call = program.form == Orange::App;
    let words = |output: &str| output.replace(|c: char| !c.is_alphanumeric() && c != '-', "");
    let (expected, actual) = (it.expected.output.trim_end(), it.actual.output.trim_end());
    let clues = [
        (expected != actual && words(expected) == words(actual), SHOW),
        (is_error("Literal"), LITERAL),
        (is_error("Lambda"), PARAMETERS),
        (is_call && is_error("App"), APP_CHECKS),
        (is_call && !program.ambiguous_names().is_empty(), SCOPE),
        (is_call && it.expected.output.contains("Closure"), CLOSURE),
        (is_call && program.has_closure(), SCOPE),
    ];
    let mut rules: Vec<Rule> = clues.iter().filter(|clue| clue.0).map(|clue| clue.1).collect();
    let nodes = program.nodes().into_iter().enumerate();
    let telling = nodes.filter(|(position, node)| *position == 0 || !node.children.is_empty());
    rules.extend(telling.map(|(_, node)| rule_of(&node.form)));
    rules.extend(is_error("App").then_some(APP_CHECKS));
    rules.extend(program.has_closure().then_some(SCOPE));
    rules
}

fn rule_of(form: &Orange) -> Rule {
    match form {
        Orange::Literal(_) => LITERAL,
        Orange::Var(_) => SCOPE,
        Orange::Unary(_) => PARTS,
        Orange::Binary(BinaryOp::Plus | BinaryOp::Times) => ARITHMETIC,
        Orange::Binary(BinaryOp::Equal) => EQUAL,
        Orange::Binary(BinaryOp::Cons) => CONS,
        Orange::If => IF,
        Orange::Lambda(_) => CLOSURE,
        Orange::App => APP,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Answer, Ending};

    #[test]
    fn a_difference_of_punctuation_is_about_printing() {
        let first_suspect = |actual| {
            let [expected, actual] =
                ["Num (-2)", actual].map(|it| Answer::new(it, Ending::Returned));
            let trial = String::from("(Literal (Num (-2)))").into();
            suspects(&Disagreement { trial, expected, actual })[0]
        };
        assert_eq!(first_suspect("Num -2"), SHOW);
        assert_eq!(first_suspect("Num 2"), LITERAL);
    }
}
