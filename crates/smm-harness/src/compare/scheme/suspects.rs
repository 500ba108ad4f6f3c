//! Names the rules that a disagreement may be about, from its program and its two answers.

use super::form::{self, Pattern, Scheme};
use super::rules::*;
use crate::compare::tree::Node;
use crate::compare::{Disagreement, Reference, Rule};
use crate::expectation::says;
use crate::{Answer, Error};

type Tree = Node<Scheme>;

/// In a shrunk program everything matters, so the most telling feature names the rule: first an
/// expression that is not needed, then a name with two meanings, the error, and the forms in use.
pub(super) fn suspects(it: &Disagreement, reference: &Reference) -> Result<Vec<Rule>, Error> {
    let Some(program) = form::parse(&it.trial.program) else {
        return Ok(vec![about_text(&it.expected)]);
    };
    let mut rules = Vec::new();
    let needed = Unneeded { program: &program, reference, rules: &mut rules }.prune(&program, 0)?;
    // What is passed on is written after what it stands for, and is the better clue.
    rules.reverse();
    rules.extend(about_names(&program));
    if it.actual.ran_out() {
        rules.extend([SHARED_ARGUMENTS, SHARED_VAL, SHARED_FIELDS, SHARED_WHEN_PASSED]);
    }
    if ["StackOverflow", "RecursionError", "stack overflow"].iter().any(|s| says(&it.actual, s)) {
        rules.push(DEPTH);
    }
    rules.extend(about_errors(&needed, &it.expected, &it.actual));
    rules.extend(about_forms(&needed));
    Ok(rules)
}

fn about_text(expected: &Answer) -> Rule {
    match expected.kind() {
        Some("SyntaxError") if is_about_names(expected) => NAMES,
        Some("SyntaxError") => SHAPES,
        _ => READING,
    }
}

fn is_about_names(expected: &Answer) -> bool {
    let starts = ["malformed class:", "malformed field:", "malformed parameter:"];
    expected.message().is_some_and(|message| starts.iter().any(|start| message.starts_with(start)))
}

fn has_case(program: &Tree) -> bool {
    program.has(|form| matches!(form, Scheme::Case(_)))
}

fn has_sel(program: &Tree) -> bool {
    program.has(|form| matches!(form, Scheme::Sel(_)))
}

fn mentions(program: &Tree, names: &[&str]) -> bool {
    program.has(|form| {
        matches!(form, Scheme::Name(name) | Scheme::BuiltIn(name) if names.contains(&name.as_str()))
    })
}

fn is_class(name: &str) -> bool {
    name.starts_with(char::is_uppercase)
}

fn holding<const N: usize>(rules: [(bool, Rule); N]) -> Vec<Rule> {
    rules.into_iter().filter_map(|(holds, rule)| holds.then_some(rule)).collect()
}

/// Finds the expressions that the program never evaluates, and the rules that spare them.
struct Unneeded<'a> {
    program: &'a Tree,
    reference: &'a Reference,
    rules: &'a mut Vec<Rule>,
}

impl Unneeded<'_> {
    /// Gives `node` with 0 in place of each such expression.
    fn prune(&mut self, node: &Tree, position: usize) -> Result<Tree, Error> {
        let (mut start, mut branch_taken) = (position + 1, false);
        let mut children = Vec::new();
        for (index, child) in node.children.iter().enumerate() {
            let is_branch = matches!(node.form, Scheme::Case(_)) && index > 0;
            let is_literal = matches!(child.form, Scheme::Literal(_));
            children.push(if branch_taken {
                self.rules.push(FIRST_MATCH);
                form::literal("0")
            } else if (is_literal && !is_branch) || self.is_needed(start)? {
                branch_taken = is_branch;
                self.prune(child, start)?
            } else {
                let rules = if is_literal { Vec::new() } else { self.sparing(node, index) };
                self.rules.extend(rules.into_iter().rev());
                form::literal("0")
            });
            start += child.size();
        }
        Ok(Node { form: node.form.clone(), children })
    }

    /// An expression is needed if an unknown name in its place is reported.
    fn is_needed(&self, position: usize) -> Result<bool, Error> {
        let marked = self.program.replacing(position, &Node::leaf(Scheme::Name("marker".into())));
        Ok(self.reference.run(&marked.to_string())?.message() == Some("undefined: marker"))
    }

    fn sparing(&self, parent: &Tree, child: usize) -> Vec<Rule> {
        let callee = parent.children.first().map(|callee| &callee.form);
        let constructs = matches!(callee, Some(Scheme::Name(name)) if is_class(name));
        match (&parent.form, child) {
            (Scheme::Val(_), 0) => vec![LAZY_VAL],
            (Scheme::Def(_), 0) => vec![LAZY_DEF],
            (Scheme::Lambda(_), _) => vec![LAZY_BODY],
            (Scheme::If | Scheme::Case(_), _) => vec![ONE_BRANCH],
            (Scheme::BuiltIn(_), _) => vec![STRICT_BUILT_INS],
            (Scheme::Call, _) if constructs => holding([
                (has_case(self.program), LAZY_CASE),
                (has_sel(self.program), LAZY_SEL),
                (true, LAZY_FIELDS),
            ]),
            // A variable may stand for a class.
            (Scheme::Call, _) => holding([
                (true, LAZY_ARGUMENTS),
                (self.program.has(|form| matches!(form, Scheme::Class(..))), LAZY_FIELDS),
            ]),
            _ => Vec::new(),
        }
    }
}

fn about_names(program: &Tree) -> Vec<Rule> {
    let ambiguous = program.ambiguous_names();
    let shadows_class = ambiguous.iter().any(|name| is_class(name));
    holding([
        (shadows_class && has_case(program), CLASS_IDENTITY),
        (shadows_class && has_sel(program), SEL),
        (!ambiguous.is_empty(), SCOPE),
    ])
}

fn about_errors(program: &Tree, expected: &Answer, actual: &Answer) -> Vec<Rule> {
    let Some(kind) = expected.kind() else { return Vec::new() };
    let has_catch_all = program.has(|form| {
        matches!(form, Scheme::Case(patterns) if patterns.iter().any(|it| matches!(it, Pattern::Any(_))))
    });
    let unknown_class =
        expected.message().and_then(|it| it.strip_prefix("undefined: ")).is_some_and(is_class);
    let hidden_by_built_in = mentions(program, &["cons"]) || says(actual, "TypeError");
    holding([
        (kind == "ClassArityMismatch" && has_case(program), PATTERN_CHECKS),
        (kind == "ClassArityMismatch", CONSTRUCTOR_ARITY),
        (unknown_class && has_case(program), PATTERN_CHECKS),
        (kind == "MatchError" && has_catch_all, CASE_NEEDS_OBJECT),
        (kind == "MatchError", CASE),
        (kind == "FieldError" || kind == "SelError", SEL),
        (kind == "AppError" || kind == "FunArityMismatch", CALLS),
        (kind == "SyntaxError", about_text(expected)),
        (kind == "TypeError", TYPES),
        (hidden_by_built_in && program.size() > 3, STRICT_BUILT_INS),
        (kind == "DivisionByZero", DIVISION),
        (kind == "UndefinedSymbol", UNDEFINED),
    ])
}

fn about_forms(program: &Tree) -> Vec<Rule> {
    let is_data =
        |form: &Scheme| matches!(form, Scheme::Literal(text) if text.starts_with(['(', '"']));
    holding([
        (mentions(program, &["/"]), DIVISION),
        (mentions(program, &["="]), EQUALITY),
        (program.has(|form| *form == Scheme::If), TRUTH),
        (has_case(program), CASE),
        (has_sel(program), SEL),
        (program.has_closure(), SCOPE),
        (program.has(|form| *form == Scheme::Call), FUNCTIONS),
        (mentions(program, &["nil", "cons", "car", "cdr", "null?"]), LISTS),
        (mentions(program, &["+", "-", "*"]), ARITHMETIC),
        (program.has(is_data), LITERALS),
    ])
}
