//! The wording of the errors that an Orange program meets as it runs.

use smm_core::ConstructorId;
use smm_diagnostics::{Diagnostic, Span};
use smm_eval::{Cause, ValueRef, View};
use smm_parser::orange::UnaryOp;
use smm_resolver::orange::Note;
use smm_resolver::scheme::count;

use super::value::Values;
use crate::frontend::FailedOperation;
use crate::sink::Excerpt;

/// How much of a value a report quotes.
const VALUE_CHARS: usize = 60;

pub(super) fn explain(failure: &FailedOperation<'_>, values: Values<'_>) -> Diagnostic {
    let note = values.resolver.note(failure.program, failure.site);
    let error = match (failure.cause, note, failure.operands.as_slice()) {
        (_, Some(Note::Mistake(error)), _) => Some((**error).clone()),
        (_, Some(&Note::Arithmetic(operator, spans)), operands) => (operands.iter().zip(spans))
            .find(|(operand, _)| !matches!(operand.view(), View::Int(_)))
            .map(|(&operand, span)| {
                refusal(operator.constructor(), "a number", operand, span, values)
            }),
        (_, Some(&Note::Part(operator, span)), &[operand]) => {
            Some(not_a_pair(operator, operand, span, values))
        }
        (&Cause::WrongArity { given }, _, &[callee, ..]) => {
            wrong_count(failure, callee, given, values)
        }
        (_, Some(&Note::Call(span)), &[callee, ..]) => {
            Some(refusal("App", "a closure", callee, span, values))
        }
        _ => None,
    };
    error.unwrap_or_else(|| {
        Diagnostic::error("App", failure.cause.to_string())
            .with_primary(failure.span, "this failed")
    })
}

fn noun(value: ValueRef<'_>) -> &'static str {
    match value.view() {
        View::Int(_) => "a number",
        View::Data(data) => match data.constructor() {
            ConstructorId::NIL => "the empty list",
            ConstructorId::CONS => "a pair",
            _ => "a boolean",
        },
        _ => "a closure",
    }
}

fn refusal(
    form: &'static str,
    wanted: &str,
    value: ValueRef<'_>,
    span: Span,
    values: Values<'_>,
) -> Diagnostic {
    let shown = Excerpt::of(VALUE_CHARS, |excerpt| values.show(value, excerpt));
    Diagnostic::error(form, format!("{form} needs {wanted}, but got {}", noun(value)))
        .with_primary(span, format!("this is {shown}"))
}

fn not_a_pair(
    operator: UnaryOp,
    value: ValueRef<'_>,
    span: Span,
    values: Values<'_>,
) -> Diagnostic {
    let error = refusal(operator.constructor(), "a pair", value, span, values);
    match value.view() {
        View::Data(data) if data.constructor() == ConstructorId::NIL => {
            error.with_help("compare the list with the empty one first")
        }
        _ => error,
    }
}

fn wrong_count(
    failure: &FailedOperation<'_>,
    callee: ValueRef<'_>,
    given: usize,
    values: Values<'_>,
) -> Option<Diagnostic> {
    let View::Function(closure) = callee.view() else { return None };
    let parameters = count(values.source(closure)?.parameters.len(), "parameter");
    let error = Diagnostic::error("App", "wrong number of arguments")
        .with_primary(failure.span, format!("this call has {}", count(given, "argument")))
        .with_secondary(
            failure.program.site(closure.site()).span,
            format!("the closure has {parameters}"),
        );
    Some(error)
}
