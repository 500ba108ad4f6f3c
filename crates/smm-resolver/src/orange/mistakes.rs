//! The errors that show in the text, though they count only if evaluation reaches them.

use rustc_hash::FxHashMap;
use smm_diagnostics::{Diagnostic, did_you_mean};
use smm_parser::orange::{self as ast, ValueKind};

pub(super) fn bad_literal(culprit: &ast::Value) -> Diagnostic {
    let is_closure = matches!(culprit.kind, ValueKind::Closure(..));
    let what = if is_closure { "a closure" } else { "an error" };
    let error = Diagnostic::error("Literal", format!("a literal cannot hold {what}"))
        .with_primary(culprit.span, format!("this is {what}"));
    if is_closure { error.with_help("make a closure with Lambda") } else { error }
}

pub(super) fn repeated_parameter(lambda: &ast::Lambda) -> Option<Diagnostic> {
    let mut seen = FxHashMap::default();
    lambda.parameters.iter().find_map(|parameter| {
        let first = seen.insert(&parameter.text, parameter.span)?;
        let error = Diagnostic::error("Lambda", format!("repeated parameter: {}", parameter.text));
        Some(
            error
                .with_primary(parameter.span, "named again")
                .with_secondary(first, "first named here"),
        )
    })
}

pub(super) fn unbound(name: &ast::Name, nearest: Option<&str>) -> Diagnostic {
    let error = Diagnostic::error("Var", format!("undefined: {}", name.text))
        .with_primary(name.span, "no enclosing lambda has this parameter");
    match (advice(&name.text), nearest) {
        (Some(advice), _) => error.with_help(advice),
        (None, Some(nearest)) => error.with_help(did_you_mean(&name.text, nearest)),
        (None, None) => error,
    }
}

/// What to write instead of a name that Racket or Haskell would know.
fn advice(name: &str) -> Option<&'static str> {
    Some(match name {
        "+" | "*" | "equal?" | "cons" | "car" | "cdr" => {
            "operators are not values: pass a lambda, such as (lambda (p) (car p))"
        }
        "T" | "F" | "Num" | "Empty" | "Pair" => {
            "a value is no expression by itself: write Literal T, or Literal (Num 3)"
        }
        "let" | "let*" | "define" => "bind a name by applying a lambda: ((lambda (x) body) value)",
        "-" => "to subtract, add the negation: (+ a (* -1 b))",
        "=" | "eq?" | "eqv?" | "null?" | "empty?" | "zero?" => "compare with equal?",
        "null" | "empty" | "nil" => "the empty list is '()",
        "true" | "false" => "the booleans are #t and #f",
        "list" => "build a list with cons, or quote it: '(1 2 3)",
        "first" | "rest" => "the parts of a pair are car and cdr",
        _ => return None,
    })
}
