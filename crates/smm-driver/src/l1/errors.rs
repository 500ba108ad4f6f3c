//! The wording of the errors that an L1++ program meets as it runs.

use smm_core::ConstructorId;
use smm_diagnostics::{Diagnostic, Span, clip};
use smm_eval::{Cause, ValueRef, View};
use smm_parser::l1::{BinaryOp, UnaryOp};
use smm_resolver::l1::{Check, Note, Operand, Operation, Type};

use super::print::Printer;
use crate::frontend::FailedOperation;
use crate::sink::Excerpt;

/// How much of a value a report quotes.
const VALUE_CHARS: usize = 60;

pub(super) fn explain(failure: &FailedOperation<'_>, printer: Printer<'_>) -> Diagnostic {
    let note = printer.resolver.note(failure.program, failure.site);
    let values: Vec<_> = failure.operands.iter().map(|&it| Culprit::new(it, printer)).collect();
    let error = match (failure.cause, note, values.as_slice()) {
        (_, Some(Note::Undefined(error)), _) => Some((**error).clone()),
        (Cause::DivisionByZero, Some(Note::Check(check)), _) => Some(
            Diagnostic::error("DivisionByZero", "division by zero")
                .with_primary(check.operands[1].span, "the divisor is 0"),
        ),
        (_, Some(Note::Check(check)), _) => (values.iter().zip(check.operands))
            .find(|(value, _)| value.kind != check.wanted)
            .map(|(value, operand)| wrong_operand(check, value, operand)),
        (_, Some(&Note::Comparison(operator, spans)), _) => incomparable(operator, &values, spans),
        (_, Some(&Note::Call { callee, applied }), [value, ..]) => {
            Some(not_a_function(value, callee, applied))
        }
        (_, Some(&Note::Match(subject)), [value]) => Some(not_a_list(value, subject)),
        _ => None,
    };
    error.unwrap_or_else(|| {
        Diagnostic::error("TypeError", failure.cause.to_string())
            .with_primary(failure.span, "this failed")
    })
}

/// A value that an error is about.
struct Culprit {
    kind: Type,
    shown: String,
}

impl Culprit {
    fn new(value: ValueRef<'_>, printer: Printer<'_>) -> Self {
        let kind = match value.view() {
            View::Text(text) => {
                return Self { kind: Type::Text, shown: format!("{:?}", clip(text, VALUE_CHARS)) };
            }
            View::Int(_) => Type::Int,
            View::Data(data) => match data.constructor() {
                ConstructorId::TRUE | ConstructorId::FALSE => Type::Bool,
                ConstructorId::CELL => Type::Box,
                _ => Type::List,
            },
            _ => Type::Function,
        };
        Self { kind, shown: Excerpt::of(VALUE_CHARS, |excerpt| printer.print(value, excerpt)) }
    }

    fn label(&self) -> String {
        format!("this is {}", self.shown)
    }

    /// Advice for a box that was not read, or a function that was not given all its arguments.
    fn advice(&self) -> Option<&'static str> {
        match self.kind {
            Type::Box => Some("read what a box holds with !, as in !r"),
            Type::Function => {
                Some("a function gives its result only when it has all its arguments")
            }
            _ => None,
        }
    }

    fn report(
        &self,
        kind: &'static str,
        message: String,
        span: Span,
        help: Option<&str>,
    ) -> Diagnostic {
        let error = Diagnostic::error(kind, message).with_primary(span, self.label());
        help.or(self.advice()).into_iter().fold(error, Diagnostic::with_help)
    }
}

fn noun(kind: Type) -> &'static str {
    match kind {
        Type::Int => "an integer",
        Type::Bool => "a boolean",
        Type::Text => "a string",
        Type::Box => "a box",
        Type::List => "a list",
        Type::Function => "a function",
    }
}

fn wrong_operand(check: &Check, value: &Culprit, operand: Operand) -> Diagnostic {
    let (wanted, got) = (noun(check.wanted), noun(value.kind));
    let message = match check.operation {
        Operation::If => format!("if needs {wanted}, but got {got}"),
        Operation::While => format!("while needs {wanted}, but got {got}"),
        Operation::Unary(UnaryOp::Read) => format!("only a box can be read, but this is {got}"),
        Operation::Unary(operator) => format!("{operator} needs {wanted}, but got {got}"),
        Operation::Binary(operator @ (BinaryOp::Equal | BinaryOp::NotEqual)) => {
            let is_left = check.operands.iter().all(|it| operand.span.start <= it.span.start);
            let (left, right) = if is_left { (got, wanted) } else { (wanted, got) };
            format!("{operator} cannot compare {left} with {right}")
        }
        Operation::Binary(operator) => format!("{operator} needs {wanted}, but got {got}"),
    };
    value.report(
        "TypeError",
        message,
        operand.span,
        operand_advice(check, value, operand).as_deref(),
    )
}

fn operand_advice(check: &Check, value: &Culprit, operand: Operand) -> Option<String> {
    if let (
        Operation::Binary(infix),
        Some(prefix @ (UnaryOp::Print | UnaryOp::Println | UnaryOp::Box)),
    ) = (check.operation, operand.prefix)
    {
        return Some(format!("{prefix} binds tighter than {infix}: write {prefix} (a {infix} b)"));
    }
    let advice = match (check.operation, check.wanted, value.kind) {
        (Operation::Unary(UnaryOp::Read), _, Type::Bool) => "negation is written ~",
        (Operation::Unary(UnaryOp::Read), _, Type::Function) => {
            "reading binds tighter than a call: write !(f(x))"
        }
        (Operation::Binary(BinaryOp::Assign), ..) => "only a box can change: let r = box 0; r := 1",
        (Operation::Binary(BinaryOp::Add), _, Type::Text) => "strings cannot be joined: print each",
        (Operation::Binary(BinaryOp::Equal | BinaryOp::NotEqual), _, Type::List) => LIST_ADVICE,
        (Operation::If | Operation::While, _, Type::Int) => "compare it, as in n ~= 0",
        _ => return None,
    };
    Some(advice.to_owned())
}

const LIST_ADVICE: &str = "test a list with match xs { nil -> ... | head :: tail -> ... }";

fn incomparable(operator: BinaryOp, values: &[Culprit], spans: [Span; 2]) -> Option<Diagnostic> {
    let culprit = values.last()?;
    let help = (culprit.kind == Type::List).then_some(LIST_ADVICE);
    let refusal = |value: &Culprit| format!("{operator} cannot compare {}", noun(value.kind));
    let error = match values {
        [left, _] => {
            let message = format!("{} with {}", refusal(left), noun(culprit.kind));
            culprit
                .report("TypeError", message, spans[1], help)
                .with_secondary(spans[0], left.label())
        }
        _ => culprit.report("TypeError", refusal(culprit), spans[0], help),
    };
    Some(error.with_note(format!("{operator} takes two integers, two booleans or two strings")))
}

fn not_a_function(value: &Culprit, callee: Span, applied: usize) -> Diagnostic {
    let help = match (value.kind, applied) {
        (Type::Box, _) | (_, 0) => None,
        _ => Some("the function has had all its arguments, and the call gives it more"),
    };
    value.report(
        "AppError",
        format!("application of a non-function: {}", value.shown),
        callee,
        help,
    )
}

fn not_a_list(value: &Culprit, subject: Span) -> Diagnostic {
    let message = format!("match needs a list, but got {}", noun(value.kind));
    value.report("MatchError", message, subject, None)
}
