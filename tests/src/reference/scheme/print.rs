//! Printed forms.

use std::cell::RefCell;

use super::Interpreter;
use super::value::{State, Thunk, Value};
use crate::reference::Stop;

struct Printer<'i> {
    interpreter: &'i Interpreter<'i>,
    /// Shared with the program, whose lazy parts may print while they are being printed.
    text: &'i RefCell<String>,
    /// Whether a suspended part is evaluated, or shown as `_`.
    demands: bool,
    /// Whether a string is written as in a program.
    quotes: bool,
}

impl Interpreter<'_> {
    pub(super) fn print(&self, value: &Value<'_>, ending: &str) -> Result<(), Stop> {
        let printer =
            Printer { interpreter: self, text: &self.output, demands: true, quotes: false };
        printer.value(value)?;
        printer.write(ending)
    }

    pub(super) fn show(&self, value: &Value<'_>) -> Result<String, Stop> {
        self.printed(value, true)
    }

    pub(super) fn repr(&self, value: &Value<'_>) -> Result<String, Stop> {
        let text = RefCell::default();
        Printer { interpreter: self, text: &text, demands: true, quotes: true }.value(value)?;
        Ok(text.into_inner())
    }

    /// The value as a message shows it.
    pub(super) fn preview(&self, value: &Value<'_>) -> Result<String, Stop> {
        self.printed(value, false)
    }

    fn printed(&self, value: &Value<'_>, demands: bool) -> Result<String, Stop> {
        let text = RefCell::default();
        Printer { interpreter: self, text: &text, demands, quotes: false }.value(value)?;
        Ok(text.into_inner())
    }
}

impl Printer<'_> {
    fn write(&self, text: &str) -> Result<(), Stop> {
        self.text.borrow_mut().push_str(text);
        self.interpreter.fuel.burn(1)
    }

    fn open<'p>(&self, thunk: &Thunk<'p>) -> Result<Option<Value<'p>>, Stop> {
        if self.demands {
            return self.interpreter.force(thunk).map(Some);
        }
        Ok(if let State::Done(value) = &*thunk.borrow() { Some(value.clone()) } else { None })
    }

    fn part(&self, thunk: &Thunk<'_>) -> Result<(), Stop> {
        self.open(thunk)?.map_or_else(|| self.write("_"), |value| self.value(&value))
    }

    fn value(&self, value: &Value<'_>) -> Result<(), Stop> {
        match value {
            Value::Int(number) => self.write(&number.to_string()),
            Value::Text(text) if self.quotes => {
                let text = text.replace('\\', r"\\").replace('"', r#"\""#);
                self.write(&format!("\"{}\"", text.replace('\n', r"\n").replace('\t', r"\t")))
            }
            Value::Collection(kind, items) => {
                self.write("(")?;
                self.cells(&Value::Symbol(kind.clone()).ready(), items)
            }
            Value::Text(text) | Value::Symbol(text) => self.write(text),
            Value::Nil => self.write("()"),
            Value::Unit => self.write("<void>"),
            Value::Closure(_) | Value::BuiltIn(_) | Value::Class(_) => self.write("<function>"),
            Value::Cell(head, tail) => {
                self.write("(")?;
                self.cells(head, tail)
            }
            Value::Object(class, fields) => {
                self.write(&format!("({}", class.name))?;
                for field in fields {
                    self.write(" ")?;
                    let untouched = self.interpreter.settings.course;
                    if untouched { self.write("_")? } else { self.part(field)? }
                }
                self.write(")")
            }
        }
    }

    fn cells(&self, head: &Thunk<'_>, tail: &Thunk<'_>) -> Result<(), Stop> {
        self.part(head)?;
        match self.open(tail)? {
            Some(Value::Nil) => self.write(")"),
            Some(Value::Cell(head, tail)) => {
                self.write(" ")?;
                self.cells(&head, &tail)
            }
            Some(end) => {
                self.write(" . ")?;
                self.value(&end)?;
                self.write(")")
            }
            None => self.write(" . _)"),
        }
    }
}
