//! Cuts a program down while it stays interesting.

use std::collections::HashSet;

use super::tree::{Form, Node};
use crate::Error;

/// Replaces subexpressions with smaller ones for as long as `accept` takes the outcome. No name
/// becomes undefined on the way, so the result fails only where the original did.
pub(super) fn shrink<F: Form>(
    mut program: Node<F>,
    mut accept: impl FnMut(&str) -> Result<bool, Error>,
) -> Result<Node<F>, Error> {
    let mut tried = HashSet::new();
    let (mut position, mut since_change) = (0, 0);
    while since_change < program.size() {
        let mut smaller = None;
        for candidate in candidates(&program, position) {
            let text = candidate.to_string();
            if tried.insert(text.clone()) && accept(&text)? {
                smaller = Some(candidate);
                break;
            }
        }
        match smaller {
            Some(smaller) => (program, since_change) = (smaller, 0),
            None => (position, since_change) = ((position + 1) % program.size(), since_change + 1),
        }
    }
    Ok(program)
}

/// The programs that differ at `position` and are smaller, the smallest first.
fn candidates<F: Form>(program: &Node<F>, position: usize) -> Vec<Node<F>> {
    let Some(&node) = program.nodes().get(position) else { return Vec::new() };
    let weight = |node: &Node<F>| (node.size(), node.free_names().len(), node.to_string().len());
    let mut replacements = F::simplifications(node);
    replacements.extend(node.nodes().into_iter().skip(1).cloned());
    replacements.retain(|replacement| weight(replacement) < weight(node));
    replacements.sort_by_cached_key(weight);
    let free = program.free_names();
    let programs = replacements.iter().map(|replacement| program.replacing(position, replacement));
    programs.filter(|candidate| candidate.free_names().is_subset(&free)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::handout::scheme::parse;

    /// Shrinks for as long as the text holds `kept`.
    #[track_caller]
    fn check((program, kept): (&str, &str), expected: &str) {
        let shrunk = shrink(parse(program).unwrap(), |text| Ok(text.contains(kept)));
        assert_eq!(shrunk.unwrap().to_string(), expected);
    }

    #[test]
    fn only_what_matters_stays() {
        check(("(+ (if 3 (car nil) 4) (* 5 6))", "(car nil)"), "(car nil)");
        check(("(val a (+ 2 3) (val b 4 (- a b)))", "(- a"), "(val a 0 (- a 0))");
        check(("((lambda (a b c) (* b b)) 4 5 6)", "b)) "), "((lambda (b) (* 0 b)) 5)");
        check(
            ("(class (P x y z) (case (P 4 5 6) (p 7) ((P a b c) (- b 8))))", "(- b"),
            "(class (P y) (case 0 ((P b) (- b 8))))",
        );
    }
}
