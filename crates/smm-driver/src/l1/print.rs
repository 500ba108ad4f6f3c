//! The printed forms of L1++'s values. Nothing here evaluates, or recurses over the data.

use rustc_hash::FxHashSet;
use smm_core::{ConstructorId, Program};
use smm_eval::{DataRef, FunctionRef, Identity, ValueRef, View};
use smm_resolver::l1::{Note, Resolver};

use crate::sink::Sink;

#[derive(Clone, Copy)]
pub(super) struct Printer<'a> {
    pub(super) program: &'a Program,
    pub(super) resolver: &'a Resolver,
}

enum Task<'m> {
    Value(ValueRef<'m>),
    Comma,
    /// Ends the box or cell with this identity.
    Close(Identity),
}

impl Printer<'_> {
    pub(super) fn print<S: Sink>(self, value: ValueRef<'_>, sink: &mut S) -> Result<(), S::Stop> {
        let mut tasks = Vec::new();
        let mut enclosing = FxHashSet::default();
        let mut next = Some(Task::Value(value));
        while let Some(task) = next {
            match task {
                Task::Comma => sink.text(", ")?,
                Task::Close(identity) => {
                    enclosing.remove(&identity);
                    sink.text(")")?;
                }
                Task::Value(value) => match value.view() {
                    View::Int(value) => sink.integer(&value)?,
                    View::Text(text) => sink.text(text)?,
                    View::Function(function) => sink.text(&self.function(function))?,
                    View::Data(data) => {
                        sink.text(open(data, value.identity(), &mut enclosing, &mut tasks))?;
                    }
                    _ => sink.text("<unknown>")?,
                },
            }
            next = tasks.pop();
        }
        Ok(())
    }

    fn function(self, function: FunctionRef<'_>) -> String {
        let awaited = match self.resolver.note(self.program, function.site()) {
            Some(Note::Function { parameters, given }) => &parameters[*given..],
            _ => &[],
        };
        format!("app({})", awaited.iter().map(|name| &*name.text).collect::<Vec<_>>().join(" "))
    }
}

/// Returns the opening text of a data value, and pushes the rest of the work onto `tasks`.
fn open<'m>(
    data: DataRef<'m>,
    identity: Identity,
    enclosing: &mut FxHashSet<Identity>,
    tasks: &mut Vec<Task<'m>>,
) -> &'static str {
    let opening = match data.constructor() {
        ConstructorId::TRUE => return "true",
        ConstructorId::FALSE => return "false",
        ConstructorId::CONS if data.is_sealed() => return "lcons(<unknown>, <unknown>)",
        ConstructorId::CONS => "cons(",
        ConstructorId::CELL => "box(",
        _ => return "nil",
    };
    if !enclosing.insert(identity) {
        return "...";
    }
    tasks.push(Task::Close(identity));
    tasks.extend(data.field(1).into_iter().flat_map(|tail| [Task::Value(tail), Task::Comma]));
    tasks.extend(data.field(0).map(Task::Value));
    opening
}
