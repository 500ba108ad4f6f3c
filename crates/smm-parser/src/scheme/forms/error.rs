//! The reports on malformed forms, with help for those who come from Scheme.

use smm_diagnostics::{Diagnostic, Span, clip};

use super::Form;
use crate::Spanned;
use crate::scheme::{Dialect, FieldName, Keyword, NameError, Reading, Sexp, SexpKind, one_line};

const SEQUENCE_HELP: &str = "to evaluate several expressions in turn, write (do a b)";
/// The most of a user's name that a suggestion repeats.
const MAX_NAME_CHARS: usize = 40;

#[derive(Debug, thiserror::Error)]
enum SyntaxError<'a> {
    #[error("malformed {}", .0.name())]
    Form(Keyword),
    #[error("() is not an expression")]
    EmptyList,
    #[error(transparent)]
    Name(&'a NameError),
    #[error("repeated field: {0}")]
    RepeatedField(FieldName<'a>),
    #[error("invalid case branch: {0}")]
    Branch(String),
}

impl SyntaxError<'_> {
    fn at(self, span: Span, label: impl Into<String>) -> Diagnostic {
        Diagnostic::error("SyntaxError", self.to_string()).with_primary(span, label)
    }
}

fn malformed(keyword: Keyword, span: Span, label: impl Into<String>) -> Diagnostic {
    SyntaxError::Form(keyword).at(span, label).with_help(format!("write {}", keyword.shape()))
}

pub(super) fn operand_count(reading: &Reading<'_>, form: Form<'_>, expected: usize) -> Diagnostic {
    let found = form.operands.len();
    let parts = if expected == 1 { "part" } else { "parts" };
    let label = format!("expected {expected} {parts} after {}, found {found}", form.keyword.name());
    // Of the short forms, only a top-level declaration is expected to have two parts.
    if matches!(form.keyword, Keyword::Val | Keyword::Def) && expected == 2 {
        let help = format!("write ({} name value)", form.keyword.name());
        return SyntaxError::Form(form.keyword).at(form.span, label).with_help(help);
    }
    let mut error = malformed(form.keyword, form.span, label);
    if let Some(extra) = form.operands.get(expected) {
        error = error.with_secondary(extra.span, "this is one too many");
    }
    error.help.extend(habit(reading, form, expected).map(str::to_owned));
    error
}

/// What the writer of a form with the wrong number of parts probably had in mind.
fn habit(reading: &Reading<'_>, form: Form<'_>, expected: usize) -> Option<&'static str> {
    use Keyword::{Class, Def, If, Lambda, Sel, Val};
    let (short, long) = (form.operands.len() + 1 == expected, form.operands.len() > expected);
    let course = reading.dialect == Dialect::Course;
    let declares = |sexp| {
        let head = reading.list(sexp).and_then(<[Sexp]>::first).and_then(|it| reading.symbol(it));
        matches!(head, Some("define" | "def" | "val"))
    };
    Some(match form.keyword {
        Val | Def | Class if short && course => {
            "under --course a program is one expression, so the rest of it goes inside this form"
        }
        Val | Def | Class if short => {
            "rest is the expression that may use the name; only the top level can leave it out"
        }
        Val | Def | Class | Lambda
            if long && form.from(expected - 1).first().is_some_and(declares) =>
        {
            "a local definition wraps the code that uses it: (def name value rest)"
        }
        Val | Def | Class | Lambda | If if long && !course => SEQUENCE_HELP,
        If if short => "every if has a value, so it needs its else part too",
        Sel if long => "to go through two fields, write (sel (sel object a) b)",
        _ => return None,
    })
}

pub(super) fn no_operands(form: Form<'_>) -> Diagnostic {
    malformed(form.keyword, form.span, format!("expected something after {}", form.keyword.name()))
}

pub(super) fn empty_list(span: Span) -> Diagnostic {
    SyntaxError::EmptyList
        .at(span, "a call with nothing to call")
        .with_help("for the empty list, write nil or '()")
}

pub(super) fn import(form: Form<'_>) -> Diagnostic {
    match form.operands {
        [path] if path.kind == SexpKind::String => SyntaxError::Form(Keyword::Import)
            .at(form.span, "this is inside another form")
            .with_help("move it to the top level of the file"),
        _ => malformed(Keyword::Import, form.span, "expected one path, as a string"),
    }
}

pub(super) fn parameter_list(span: Span) -> Diagnostic {
    malformed(Keyword::Lambda, span, "expected the parameters in brackets")
        .with_note("a function takes a fixed number of arguments")
}

pub(super) fn class_header(span: Span) -> Diagnostic {
    malformed(Keyword::Class, span, "expected the name and the fields in one pair of brackets")
}

/// `(val (f x) ...)`, or the same with `def` in the course dialect.
pub(super) fn function_header(reading: &Reading<'_>, header: &Sexp) -> Diagnostic {
    let is_let = reading.elements(header).iter().all(|it| reading.list(it).is_some());
    let help = match reading.dialect {
        _ if is_let => "a val binds one name, so nest them: (val x 1 (val y 2 rest))",
        Dialect::Standard => "to define a function, write (def (f x) body)",
        Dialect::Course => "under --course, write (def f (lambda (x) body) rest)",
    };
    let cause = NameError::Parameter(one_line(reading.text(header)));
    SyntaxError::Name(&cause).at(header.span, "expected a name").with_help(help)
}

pub(super) fn name(cause: &NameError, sexp: &Sexp, dialect: Dialect) -> Diagnostic {
    let (role, text, is_class) = match cause {
        NameError::Class(text) => ("class", text, true),
        NameError::Field(text) => ("field", text, false),
        NameError::Parameter(text) => ("variable", text, false),
    };
    let label = match (sexp.kind, is_class, dialect) {
        (SexpKind::Symbol, true, _) => "a class name starts with an upper-case letter".to_owned(),
        (SexpKind::Symbol, false, Dialect::Standard) => {
            format!("a {role} name starts with a lower-case letter")
        }
        (SexpKind::Symbol, false, Dialect::Course) => {
            format!("a {role} name cannot start with an upper-case letter")
        }
        _ => format!("expected the name of a {role}"),
    };
    let mut error = SyntaxError::Name(cause).at(sexp.span, label);
    error.help.extend(match text.as_str() {
        "." => Some("a function takes a fixed number of arguments: pass the rest as a list".into()),
        _ if text.starts_with('\'') => Some("write the name without a quote".into()),
        _ => recased(text, is_class).map(|name| format!("write {name}")),
    });
    error
}

/// `name` with its first letter in the given case, if that changes it.
fn recased(name: &str, upper: bool) -> Option<String> {
    let (first, rest) = name.split_at(name.ceil_char_boundary(1));
    let changed = if upper { first.to_uppercase() } else { first.to_lowercase() };
    (changed != first).then(|| changed + &clip(rest, MAX_NAME_CHARS))
}

/// A class name where the variable of a catch-all branch should be.
pub(super) fn bare_class_pattern(class: &Sexp, text: &str) -> Diagnostic {
    SyntaxError::Name(&NameError::Parameter(text.to_owned()))
        .at(class.span, "a pattern without brackets is a variable")
        .with_help(format!("to match the class, write ({})", clip(text, MAX_NAME_CHARS)))
}

/// Whether a pattern of `case` is written as other languages write one for a list.
pub(super) fn is_list_pattern(reading: &Reading<'_>, pattern: &Sexp) -> bool {
    let word = |index| reading.elements(pattern).get(index).and_then(|it| reading.symbol(it));
    let is_variable = |head: &str| head.starts_with(|c: char| c.is_lowercase() || c == '_');
    matches!(word(0), Some("cons" | "lcons" | "list" | "nil" | "null" | "empty"))
        || word(0).is_some_and(is_variable) && matches!(word(1), Some(":" | "::" | "."))
}

pub(super) fn list_in_case(reading: &Reading<'_>, head: &Sexp) -> Diagnostic {
    SyntaxError::Name(&NameError::Class(reading.text(head).to_owned()))
        .at(head.span, "a pattern of case starts with a class, in upper case")
        .with_help(reading.dialect.list_advice())
}

pub(super) fn repeated_field(field: Spanned<FieldName<'_>>, first: Span) -> Diagnostic {
    SyntaxError::RepeatedField(field.value)
        .at(field.span, "declared again here")
        .with_secondary(first, "first declared here")
}

pub(super) fn branch(reading: &Reading<'_>, branch: &Sexp) -> Diagnostic {
    let error = SyntaxError::Branch(one_line(reading.text(branch)))
        .at(branch.span, "expected ((Class variable ...) body) or (variable body)");
    let nests = |pattern| reading.elements(pattern).iter().any(|it| reading.list(it).is_some());
    let is_nil = |pattern| matches!(reading.text(pattern), "()" | "'()" | "[]");
    match reading.list(branch) {
        Some([pattern, _]) if is_nil(pattern) => error.with_help(reading.dialect.list_advice()),
        Some([pattern, _]) if nests(pattern) => error
            .with_help("patterns do not nest: bind the field, and examine it with another case"),
        Some([_, _]) => error.with_help("a pattern holds only names: compare values with if and ="),
        Some([_, _, ..]) if reading.dialect == Dialect::Standard => error.with_help(SEQUENCE_HELP),
        _ => error,
    }
}

pub(super) fn clause(form: Form<'_>, clause: Span, parts: usize) -> Diagnostic {
    let first = if form.keyword == Keyword::Cond { "a test" } else { "a pattern" };
    let error =
        malformed(form.keyword, clause, format!("expected {first} and a result, in brackets"));
    if parts > 2 { error.with_help(SEQUENCE_HELP) } else { error }
}

pub(super) fn early_else(keyword: Span, next: Span) -> Diagnostic {
    SyntaxError::Form(Keyword::Cond)
        .at(keyword, "else must be the last clause")
        .with_secondary(next, "this could never be reached")
}

pub(super) fn list_pattern(pattern: Span) -> Diagnostic {
    malformed(Keyword::Match, pattern, "expected nil or (cons head tail)")
        .with_note("match opens lists; case opens objects")
}

pub(super) fn repeated_pattern(pattern: Span, first: Span) -> Diagnostic {
    SyntaxError::Form(Keyword::Match)
        .at(pattern, "a second branch for the same kind of list")
        .with_secondary(first, "the first is here")
}
