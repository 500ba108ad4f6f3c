//! The wording of the errors that a Scheme-- program meets as it runs.

use smm_core::{ConstructorId, Family, Name, Selector};
use smm_diagnostics::{Diagnostic, Span, clip, did_you_mean, nearest};
use smm_eval::{Cause, ValueRef, View};
use smm_parser::scheme::one_line;
use smm_resolver::scheme::{
    Note, Signature, class_arity_mismatch, count, describe_fields, entries, list_advice,
};

use super::describe::{LABEL_CHARS, Wording};
use crate::frontend::FailedOperation;

/// How much of a value or of the source a message quotes.
pub(super) const MESSAGE_CHARS: usize = 500;

impl Wording<'_> {
    pub(super) fn diagnostic(&self) -> Diagnostic {
        let FailedOperation { cause, site, ref operands, .. } = *self.failure;
        match (cause, self.note(site), operands.as_slice()) {
            (_, Some(Note::Mistake(error)), _) => (**error).clone(),
            (Cause::DivisionByZero, ..) => self.division_by_zero(),
            (Cause::NotCallable, _, &[callee, ..]) => self.not_a_function(callee),
            (&Cause::WrongArity { given }, _, &[callee, ..]) => self.wrong_arity(callee, given),
            (&Cause::NoSuchField(Selector::Label(field)), _, &[value]) => {
                match self.class_of(value) {
                    Some(class) => self.no_such_field(class, field),
                    None => self.not_an_object(value),
                }
            }
            (_, Some(&Note::CaseFailed { scrutinee }), &[value]) => {
                self.case_failed(scrutinee, value)
            }
            (_, Some(&Note::MatchFailed { scrutinee }), &[value]) => {
                self.match_failed(scrutinee, value)
            }
            (_, Some(Note::CondFailed), _) => self.cond_failed(),
            (_, Some(Note::Builtin(builtin)), _) => self.builtin_failed(builtin),
            _ => self.error("TypeError", cause.to_string(), "this failed"),
        }
    }

    /// An error with `label` on the operation that failed. If that is in the prelude, the user's
    /// call comes first.
    pub(super) fn error(
        &self,
        kind: &'static str,
        message: String,
        label: impl Into<String>,
    ) -> Diagnostic {
        let error = Diagnostic::error(kind, message);
        match self.within_prelude() {
            Some(call) => {
                let own = self.failure.program.site(self.failure.site).span;
                self.with_usage(
                    error.with_primary(self.failure.span, call).with_secondary(own, label),
                )
            }
            None => error.with_primary(self.failure.span, label),
        }
    }

    /// The label for the user's code, if the operation that failed is in the prelude.
    pub(super) fn within_prelude(&self) -> Option<String> {
        let inner = self.prelude_function()?;
        Some(match self.called_function() {
            Some(name) => format!("in this call of {name}"),
            None => format!("this led to a call of {inner}"),
        })
    }

    /// Adds the usage of the prelude function that was called, because the commonest misuse is to
    /// pass its arguments in the wrong order.
    pub(super) fn with_usage(&self, error: Diagnostic) -> Diagnostic {
        let name = self.called_function();
        let entry = entries(false).into_iter().find(|entry| Some(entry.name.as_str()) == name);
        match entry.filter(|entry| entry.usage.matches(' ').count() > 1) {
            Some(entry) => error.with_note(format!("its arguments are {}", entry.usage)),
            None => error,
        }
    }

    fn division_by_zero(&self) -> Diagnostic {
        self.error("DivisionByZero", "division by zero".to_owned(), "the divisor is 0")
    }

    fn not_a_function(&self, callee: ValueRef<'_>) -> Diagnostic {
        let message =
            format!("application of a non-function: {}", self.show(callee, MESSAGE_CHARS));
        let error =
            self.error("AppError", message, format!("this calls {}", self.describe(callee)));
        if self.resolver.is_library(self.failure.program, self.failure.site) {
            return error;
        }
        let call = self.failure.sources.snippet(self.failure.span);
        let second = call.split_whitespace().nth(1);
        error.with_help(
            match second.filter(|word| ["+", "-", "*", "/", "=", "<", ">"].contains(word)) {
                Some(operator) => format!("the operator comes first: ({operator} a b)"),
                None => {
                    "brackets always make a call: leave them out, or quote them to write a list"
                        .into()
                }
            },
        )
    }

    fn wrong_arity(&self, callee: ValueRef<'_>, given: usize) -> Diagnostic {
        let note = match callee.view() {
            View::Function(function) => self.note(function.site()),
            _ => None,
        };
        let label = format!("this call has {}", count(given, "argument"));
        let error = self.error("FunArityMismatch", "wrong number of arguments".to_owned(), label);
        match note {
            Some(&Note::ClassFunction(class)) => {
                let FailedOperation { program, span, .. } = *self.failure;
                let mut mismatch = class_arity_mismatch(program, class, span, (given, "argument"));
                mismatch.primary = error.primary;
                mismatch.secondary.extend(error.secondary);
                mismatch
            }
            Some(Note::Builtin(builtin)) => error.with_help(match (builtin.name(), given) {
                ("-", 1) => "write (- 0 a) to negate".to_owned(),
                (name @ ("+" | "*"), 3..) => {
                    format!("{name} takes two: write ({name} a ({name} b c))")
                }
                _ => format!("write {}", builtin.usage()),
            }),
            Some(Note::Function(signature)) => self.with_signature(error, signature),
            _ => error,
        }
    }

    fn with_signature(&self, error: Diagnostic, signature: &Signature) -> Diagnostic {
        let name = signature.name.map(|name| self.text(name));
        let takes = count(signature.parameters.len(), "argument");
        let label = format!("{} takes {takes}", name.unwrap_or("this function"));
        let error = error.with_secondary(signature.span, label);
        let Some(name) = name else { return error };
        let parameters = signature.parameters.iter().map(|it| it.map_or("_", |it| self.text(it)));
        let call = std::iter::once(name).chain(parameters).collect::<Vec<_>>().join(" ");
        error.with_help(format!("write ({})", clip(&call, 2 * LABEL_CHARS)))
    }

    fn no_such_field(&self, class: ConstructorId, field: Name) -> Diagnostic {
        let program = self.failure.program;
        let (name, field) = (self.class_name(class), self.text(field));
        let message = format!("class {name} has no field {field}");
        let error = self.error(
            "FieldError",
            message,
            format!("this selects {field} from an object of class {name}"),
        );
        let fields = program.constructor(class).fields.iter().map(|&label| self.text(label));
        let guess = nearest(field, fields).map(|meant| did_you_mean(field, meant));
        let error =
            guess.into_iter().fold(self.with_declaration(error, class), Diagnostic::with_help);
        error.with_help(describe_fields(program, class))
    }

    fn not_an_object(&self, value: ValueRef<'_>) -> Diagnostic {
        let message = format!("selection from a non-object: {}", self.show(value, MESSAGE_CHARS));
        let error =
            self.error("SelError", message, format!("this selects from {}", self.describe(value)));
        self.with_object_advice(error, value, "take a list apart with car and cdr")
    }

    fn match_error(&self, scrutinee: Span, label: impl Into<String>) -> Diagnostic {
        let source = one_line(self.failure.sources.snippet(scrutinee));
        self.error("MatchError", format!("match error on: {}", clip(&source, MESSAGE_CHARS)), label)
    }

    fn case_failed(&self, scrutinee: Span, value: ValueRef<'_>) -> Diagnostic {
        let this_is = format!("this is {}", self.describe(value));
        let Some(class) = self.class_of(value) else {
            let error = self.match_error(scrutinee, "case takes only objects");
            let for_lists = list_advice(self.course);
            return self.with_object_advice(
                error.with_secondary(scrutinee, this_is),
                value,
                for_lists,
            );
        };
        let error =
            self.match_error(scrutinee, "no branch matches").with_secondary(scrutinee, this_is);
        let error = self.with_declaration(error, class);
        let shape = self.shape(class);
        let help = format!("add a branch ({shape} ...), or a last one that takes any object");
        let Some(namesake) = self.namesake(class) else { return error.with_help(help) };
        let name = self.class_name(class);
        error
            .with_secondary(namesake, format!("this {name} is another class"))
            .with_help(format!("a pattern takes only the {name} in scope where it is written"))
            .with_help(help)
    }

    /// The declaration of another class with the same name.
    fn namesake(&self, class: ConstructorId) -> Option<Span> {
        let program = self.failure.program;
        let own = program.constructor(class);
        let mut others = program.constructors().iter().filter(|other| other.site != own.site);
        let other =
            others.rfind(|other| other.name == own.name && other.family == Family::Record)?;
        Some(program.site(other.site).span)
    }

    fn match_failed(&self, scrutinee: Span, value: ValueRef<'_>) -> Diagnostic {
        let (label, help) = match self.constructor_of(value) {
            Some(ConstructorId::NIL) => ("no branch matches", Some("add a branch (nil ...)")),
            Some(ConstructorId::CONS) => {
                ("no branch matches", Some("add a branch ((cons h t) ...)"))
            }
            _ => {
                ("match takes only lists", self.class_of(value).map(|_| "open an object with case"))
            }
        };
        let error = (self.match_error(scrutinee, label))
            .with_secondary(scrutinee, format!("this is {}", self.describe(value)));
        help.into_iter().fold(error, Diagnostic::with_help)
    }

    fn cond_failed(&self) -> Diagnostic {
        self.match_error(self.failure.span, "no test holds")
            .with_help("add a last clause (else ...)")
    }

    fn with_object_advice(
        &self,
        error: Diagnostic,
        value: ValueRef<'_>,
        for_lists: &str,
    ) -> Diagnostic {
        if let Some(class) = self.class_used_as(value) {
            let error = self.with_declaration(error, class);
            return error.with_help(format!("write {} to make an object", self.shape(class)));
        }
        match self.constructor_of(value) {
            Some(ConstructorId::NIL | ConstructorId::CONS) => error.with_help(for_lists),
            Some(ConstructorId::ARRAY) => error.with_help("read an array with (array-ref i a)"),
            Some(ConstructorId::DICT) => {
                error.with_help("read a dictionary with (dict-get key default d)")
            }
            _ => error,
        }
    }

    fn with_declaration(&self, error: Diagnostic, class: ConstructorId) -> Diagnostic {
        let program = self.failure.program;
        let span = program.site(program.constructor(class).site).span;
        error.with_secondary(span, format!("{} is declared here", self.class_name(class)))
    }
}
