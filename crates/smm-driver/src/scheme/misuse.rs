//! The wording of the errors that built-ins and prelude functions raise.

use smm_core::ConstructorId;
use smm_diagnostics::Diagnostic;
use smm_eval::{ValueRef, View};
use smm_resolver::scheme::Builtin;

use super::describe::Wording;
use super::errors::MESSAGE_CHARS;

/// How much of the text that a program passes to `error` is shown.
const USER_MESSAGE_CHARS: usize = 10_000;

impl Wording<'_> {
    pub(super) fn builtin_failed(&self, builtin: &Builtin) -> Diagnostic {
        let (name, operands) = (builtin.name(), self.failure.operands.as_slice());
        match (name, operands) {
            ("error", &[message]) => {
                self.error("UserError", self.show(message, USER_MESSAGE_CHARS), "raised here")
            }
            ("expected", &[needs, value]) => self.misuse(&self.show(needs, MESSAGE_CHARS), value),
            ("abbreviate", &[key]) => self.misuse(builtin.needs(), key),
            ("order", &[a, b]) => {
                let is_unit = self.constructor_of(a) == Some(ConstructorId::UNIT);
                let is_first = is_unit || matches!(a.view(), View::Function(_));
                self.misuse(builtin.needs(), if is_first { a } else { b })
            }
            ("empty?", &[value]) => {
                let name = self.called_function().or(self.prelude_function()).unwrap_or_default();
                let error = self.misuse(builtin.needs(), value);
                self.counterpart(name, value).into_iter().fold(error, Diagnostic::with_help)
            }
            _ => self.wrong_operands(builtin),
        }
    }

    /// The error for a value that a prelude function has checked and refused. The prelude's source
    /// would not help here, so it is not shown.
    fn misuse(&self, needs: &str, value: ValueRef<'_>) -> Diagnostic {
        let name = self.called_function().or(self.prelude_function()).unwrap_or_default();
        let message = format!("{name} needs {needs}, but got {}", self.describe(value));
        let label = self.within_prelude().unwrap_or_default();
        self.with_usage(
            Diagnostic::error("TypeError", message).with_primary(self.failure.span, label),
        )
    }

    fn wrong_operands(&self, builtin: &Builtin) -> Diagnostic {
        let operands = &self.failure.operands;
        let got = enumerate(operands.iter().map(|&value| self.describe(value)).collect());
        // The user may never have written the built-in's name.
        let within = self.prelude_function().map(|inner| self.called_function().unwrap_or(inner));
        let place = within.map(|name| format!("in {name}, ")).unwrap_or_default();
        let message = format!("{place}{} needs {}, but got {got}", builtin.name(), builtin.needs());
        let shown = enumerate(operands.iter().map(|&value| self.show_quoted(value)).collect());
        let error = self.error("TypeError", message, format!("{} got {shown}", builtin.name()));
        let has = |test: fn(View<'_>) -> bool| operands.iter().any(|value| test(value.view()));
        let got_nil =
            operands.iter().any(|&it| self.constructor_of(it) == Some(ConstructorId::NIL));
        let help = match builtin.name() {
            _ if within.is_some() => return error,
            _ if has(|view| matches!(view, View::Function(_))) => {
                "to call a function, put it in brackets"
            }
            "car" | "cdr" if got_nil => "test the list with null? first",
            "cons" => "end a list with nil, as in (cons 1 (cons 2 nil))",
            "+" if !self.course && has(|view| matches!(view, View::Text(_))) => {
                "(show v) makes a string of any value, and (parse-int s) an integer of a string"
            }
            name => {
                let is_text = has(|view| matches!(view, View::Text(_)));
                let is_mistaken = matches!(name, "car" | "cdr")
                    || !is_text && matches!(name, "string-length" | "substring" | "+");
                let first = operands.first().filter(|_| is_mistaken);
                let Some(help) = first.and_then(|&it| self.counterpart(name, it)) else {
                    return error;
                };
                help
            }
        };
        error.with_help(help)
    }

    /// What does for `value` the job that `function` does for another kind of value.
    fn counterpart(&self, function: &str, value: ValueRef<'_>) -> Option<&'static str> {
        let is = |constructor| self.constructor_of(value) == Some(constructor);
        let is_list = is(ConstructorId::NIL) || is(ConstructorId::CONS);
        Some(match (function, value.view()) {
            _ if self.course => return None,
            ("length", View::Text(_)) => "a string is not a list: write (string-length s)",
            ("append", View::Text(_)) => "a string is not a list: join two with (+ a b)",
            ("take" | "drop" | "nth" | "car" | "cdr", View::Text(_)) => {
                "a string is not a list: write (substring s from to)"
            }
            (_, View::Text(_)) => "(split s \"\") makes a list of a string's characters",
            ("length", _) if is(ConstructorId::ARRAY) => "write (array-length a)",
            ("nth", _) if is(ConstructorId::ARRAY) => "write (array-ref i a)",
            _ if is(ConstructorId::ARRAY) => "(array-items a) makes a list of an array's elements",
            ("length", _) if is(ConstructorId::DICT) => "write (dict-size d)",
            _ if is(ConstructorId::DICT) => "(dict-items d) makes a list of a dictionary's items",
            ("string-length", _) if is_list => "for a list, write (length xs)",
            ("substring", _) if is_list => "for a list, write (take n xs) or (drop n xs)",
            ("+", _) if is_list => "join two lists with (append xs ys)",
            _ => return None,
        })
    }
}

/// Joins items as in `a, b and c`.
fn enumerate(mut items: Vec<String>) -> String {
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) }
}
