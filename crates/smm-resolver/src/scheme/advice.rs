//! The wording of mistakes that are plain before the run.

use smm_core::{ConstructorId, Program};
use smm_diagnostics::{Diagnostic, Span};
use smm_parser::scheme::Keyword;

use super::builtin::{self, ADDITIONS};
use super::library::Volume;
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
            || Volume::Prelude.find(name).is_some()
    };
    if course && is_added() {
        return Some(format!(
            "{name} is an addition to the course's language, so it does not exist under --course"
        ));
    }
    Some(format!("{name} is a special form, not a value: write {}", keyword?.shape()))
}

/// Whether `name` starts a form of another Lisp whose parts are not expressions.
pub(super) fn is_foreign_binder(name: &str) -> bool {
    matches!(
        name,
        "define" | "defun" | "defn" | "let" | "let*" | "letrec" | "λ" | "struct" | "define-struct"
    )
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

/// What to write for a name from Scheme, Racket or another Lisp.
pub(super) fn about_foreign_name(name: &str, course: bool) -> Option<&'static str> {
    Some(match name {
        "define" | "defun" | "defn" | "letrec" if course => {
            "write (def name expression rest), with (lambda (x ...) body) for a function"
        }
        "define" | "defun" | "defn" => "write (def name expression) or (def (name x ...) body)",
        "letrec" => "write (def name expression rest) for each binding",
        "let" | "let*" => "write (val name expression rest) for each binding",
        "λ" | "fn" => "write (lambda (x ...) body)",
        "struct" | "define-struct" | "define-record-type" => "write (class (Name field ...) rest)",
        "#t" | "#true" | "true" | "True" => "write 1: every value but the integer 0 is true",
        "#f" | "#false" | "false" | "False" => "write 0: it is the only false value",
        "null" | "empty" => "the empty list is nil",
        "empty?" | "nil?" => "write null?",
        "eq?" | "eqv?" | "equal?" | "string=?" | "==" => "write =, which compares any two values",
        "zero?" => "write (= n 0)",
        "first" | "head" => "the head of a list is (car xs)",
        "rest" | "tail" => "the tail of a list is (cdr xs)",
        "cadr" | "second" => "write (car (cdr xs))",
        "cddr" => "write (cdr (cdr xs))",
        "quotient" => "write /, which truncates toward zero",
        "string-append" => "write +, which also joins two strings",
        "set!" | "set-car!" | "set-cdr!" => "nothing can be changed: bind a new value with val",
        "when" | "unless" => "write (if test then otherwise)",
        "delay" | "force" => "a val, an argument or a field is suspended and forced by itself",
        _ if course => return None,
        "_" => "_ binds nothing: give the variable a name to use it",
        "else" => "else can only start the last clause of a cond",
        "begin" | "progn" => "write (do a ... z)",
        "display" | "write" => "write (print v)",
        "displayln" => "write (println v)",
        "newline" => "write (println \"\")",
        "!=" | "/=" => "write (not (= a b))",
        "modulo" => "write mod",
        "remainder" | "%" => "write rem",
        "number?" | "integer?" => "write int?",
        "procedure?" => "write function?",
        "pair?" => "write (and (list? v) (not (null? v)))",
        "list-ref" => "write (nth n xs)",
        "reduce" | "fold" | "fold-left" => "write (foldl f init xs)",
        "fold-right" => "write (foldr f init xs)",
        "cons-stream" | "stream-cons" => "write (lcons head tail)",
        "number->string" | "symbol->string" => "write (show v)",
        "string->number" => "write (parse-int s)",
        "require" | "load" => "write (import \"path\") at the top level",
        _ => return None,
    })
}
