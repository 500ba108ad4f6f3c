//! The wording of mistakes that are plain before the run.

use smm_core::{ConstructorId, Program};
use smm_diagnostics::{Diagnostic, Span};
use smm_parser::scheme::{Dialect, Keyword};

use super::builtin::{self, ADDITIONS};
use super::library::public_names;
use super::meaning::Extent;

/// `1 field`, `2 fields`, `no fields`.
pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// What fields a class has, as advice: "its fields are x and y".
pub fn describe_fields(program: &Program, class: ConstructorId) -> String {
    const MOST: usize = 12;
    let all = &program.constructor(class).fields;
    let fields: Vec<_> = all.iter().take(MOST).map(|&field| program.text(field)).collect();
    match fields.as_slice() {
        [] => "it has no fields".to_owned(),
        [only] => format!("its only field is {only}"),
        _ if all.len() > MOST => {
            format!("its fields are {} and {} more", fields.join(", "), all.len() - MOST)
        }
        [others @ .., last] => format!("its fields are {} and {last}", others.join(", ")),
    }
}

/// The error of a construction or a pattern at `span` that has `given` of `noun` in place of one
/// for each field.
pub fn class_arity_mismatch(
    program: &Program,
    class: ConstructorId,
    span: Span,
    (given, noun): (usize, &str),
) -> Diagnostic {
    let constructor = program.constructor(class);
    let name = program.text(constructor.name);
    let declared = format!("{name} is declared with {}", count(constructor.fields.len(), "field"));
    Diagnostic::error("ClassArityMismatch", format!("wrong arity for class {name}"))
        .with_primary(span, format!("this has {}", count(given, noun)))
        .with_secondary(program.site(constructor.site).span, declared)
        .with_help(describe_fields(program, class))
}

pub(super) fn repeated_variable(name: &str, earlier: Span, later: Span) -> Diagnostic {
    Diagnostic::warning("RepeatedParameter", format!("repeated parameter: {name}"))
        .with_primary(later, "this one wins")
        .with_secondary(earlier, "this one cannot be used")
        .with_help("give each its own name")
}

pub(super) fn late_definition(name: &str, span: Span) -> Diagnostic {
    Diagnostic::warning("LateDefinition", format!("earlier definitions keep the standard {name}"))
        .with_primary(span, "only what follows will use this one")
        .with_help("enter them again if they should use it")
}

pub(super) fn ambiguous_import(name: &str, earlier: Span, later: Span) -> Diagnostic {
    Diagnostic::warning("AmbiguousImport", format!("two imports bring {name}"))
        .with_primary(later, format!("the {name} of this file wins"))
        .with_secondary(earlier, "this file declares it too")
        .with_help("rename one of them, if both are meant to be used")
}

/// Explains the use of a local name above its declaration.
pub(super) fn declared_below(error: Diagnostic, name: &str, at: Span, course: bool) -> Diagnostic {
    let mutual = if course { "" } else { ", or both at the top level" };
    error.with_secondary(at, format!("{name} is in scope only from here on")).with_help(format!(
        "move this local declaration up; if two functions call each other, \
         define one inside the other{mutual}"
    ))
}

/// Advice for a pattern whose class is unknown, and is named like a part of a list.
pub(super) fn about_list_pattern(class: &str, course: bool) -> Option<&'static str> {
    let is_list = matches!(class, "Cons" | "Lcons" | "Nil" | "Null" | "Empty" | "List");
    is_list.then(|| list_advice(course))
}

/// How to take a list apart, for one who has tried that with `case`.
pub fn list_advice(course: bool) -> &'static str {
    if course { Dialect::Course } else { Dialect::Standard }.list_advice()
}

/// Explains the use of a local name after its scope.
pub(super) fn out_of_scope(
    error: Diagnostic,
    name: &str,
    extent: Extent,
    course: bool,
) -> Diagnostic {
    let joining = if course { "" } else { ", or join several expressions with (do a b)" };
    error
        .with_secondary(extent.declared, format!("{name} is declared here"))
        .with_secondary(extent.end, "its scope ends here")
        .with_help(format!("if the scope should go on, check the brackets{joining}"))
}

/// Advice for an unknown name that the language knows in another way.
pub(super) fn about_known_name(name: &str, course: bool) -> Option<String> {
    let keyword = Keyword::from_name(name);
    let is_added = || {
        builtin::find(ADDITIONS, name).is_some()
            || keyword.is_some_and(Keyword::gives_way)
            || public_names().any(|it| it == name)
    };
    if course && is_added() {
        return Some(format!(
            "{name} is an addition to the course's language, so it does not exist under --course"
        ));
    }
    Some(format!("{name} is a special form, not a value: write {}", keyword?.shape()))
}

/// What to write for a symbol that was meant as something else than a name.
pub(super) fn about_notation(symbol: &str) -> Option<&'static str> {
    let after_sign = symbol.strip_prefix(['+', '-', '.']).unwrap_or_default();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| symbol.starts_with(prefix));
    Some(match symbol {
        _ if after_sign.starts_with(|first: char| first.is_ascii_digit()) => {
            "the only numbers are integers, written as 5 or -5"
        }
        _ if starts(&["−", "–", "—"]) => "this is a typographic dash: write a plain -",
        _ if starts(&["//", "/*", "#|", "--"]) => "a comment starts with ; and ends with its line",
        _ if starts(&["#\\"]) => "there are no characters: write a string, such as \"a\"",
        _ if starts(&["`"]) => "there is no quasiquote: write 'datum, or build the list with cons",
        _ if symbol.contains(',') => "spaces separate the parts of a form, not commas",
        _ if symbol.contains(['{', '}', '（', '）']) => "the only brackets are ( ) and [ ]",
        _ => return None,
    })
}
