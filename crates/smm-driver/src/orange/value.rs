//! Shows and compares Orange's values. Nothing here recurses over the data.

use std::collections::BTreeMap;

use dashu_int::IBig;
use rustc_hash::FxHashSet;
use smm_core::{ConstructorId, Program};
use smm_eval::{Cause, FunctionRef, ValueRef, View};
use smm_parser::orange::{Lambda, quote};
use smm_resolver::orange::{Note, Resolver};

use crate::sink::{Pace, Sink};

#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    pub(super) program: &'a Program,
    pub(super) resolver: &'a Resolver,
}

enum Task<'a, 'm> {
    Bare(ValueRef<'m>),
    /// A part of a pair, which is in parentheses unless it is one word.
    Part(ValueRef<'m>),
    Text(&'static str),
    /// The start of a binding, up to its value.
    Name(&'a str),
    /// The end of a closure, after its bindings.
    Body(&'a Lambda),
}

impl<'a> Values<'a> {
    /// Writes a value as Haskell's derived `Show` does.
    pub(super) fn show<S: Sink>(self, value: ValueRef<'_>, sink: &mut S) -> Result<(), S::Stop> {
        let mut tasks = vec![Task::Bare(value)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Bare(value) => self.start(value, sink, &mut tasks)?,
                Task::Part(value) if is_word(value) => {
                    tasks.extend([Task::Bare(value), Task::Text(" ")])
                }
                Task::Part(value) => {
                    tasks.extend([Task::Text(")"), Task::Bare(value), Task::Text(" (")])
                }
                Task::Text(text) => sink.text(text)?,
                Task::Name(name) => sink.text(&format!("({},", quote(name)))?,
                Task::Body(lambda) => sink.text(&format!("]) {}", lambda.body))?,
            }
        }
        Ok(())
    }

    /// Writes the start of a value, and leaves the rest to `tasks`.
    fn start<'m, S: Sink>(
        self,
        value: ValueRef<'m>,
        sink: &mut S,
        tasks: &mut Vec<Task<'a, 'm>>,
    ) -> Result<(), S::Stop> {
        match value.view() {
            View::Int(number) => {
                let (before, after) =
                    if *number < IBig::ZERO { ("Num (", ")") } else { ("Num ", "") };
                sink.text(before)?;
                sink.integer(&number)?;
                sink.text(after)
            }
            View::Data(data) => {
                tasks.extend(data.fields().rev().map(Task::Part));
                sink.text(match data.constructor() {
                    ConstructorId::TRUE => "T",
                    ConstructorId::FALSE => "F",
                    ConstructorId::CONS => "Pair",
                    _ => "Empty",
                })
            }
            View::Function(closure) if let Some(lambda) = self.source(closure) => {
                tasks.push(Task::Body(lambda));
                for (index, (name, value)) in self.bindings(closure).into_iter().rev().enumerate() {
                    let after = if index == 0 { ")" } else { ")," };
                    tasks.extend([Task::Text(after), Task::Bare(value), Task::Name(name)]);
                }
                let names: Vec<_> = lambda.parameters.iter().map(ToString::to_string).collect();
                sink.text(&format!("Closure [{}] (fromList [", names.join(",")))
            }
            _ => sink.text("undefined"),
        }
    }

    pub(super) fn equal(
        self,
        a: ValueRef<'_>,
        b: ValueRef<'_>,
        pace: &mut Pace<'_, '_>,
    ) -> Result<bool, Cause> {
        let mut pending = vec![(a, b)];
        // Each closure holds all the closures bound before it. Without this set, the same pair
        // would be compared exponentially many times.
        let mut compared = FxHashSet::default();
        while let Some((a, b)) = pending.pop() {
            pace.step()?;
            let identities = (a.identity(), b.identity());
            match (a.view(), b.view()) {
                _ if identities.0 == identities.1 => {}
                (View::Int(a), View::Int(b)) if a == b => {}
                (View::Data(a), View::Data(b)) if a.constructor() == b.constructor() => {
                    pending.extend(a.fields().zip(b.fields()).rev());
                }
                (View::Function(_), View::Function(_)) if !compared.insert(identities) => {}
                (View::Function(a), View::Function(b)) if self.same_source(a, b) => {
                    let (a, b) = (self.bindings(a), self.bindings(b));
                    if !a.keys().eq(b.keys()) {
                        return Ok(false);
                    }
                    pending.extend(a.into_values().zip(b.into_values()));
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn same_source(self, a: FunctionRef<'_>, b: FunctionRef<'_>) -> bool {
        let Some((a, b)) = self.source(a).zip(self.source(b)) else { return false };
        let names = |lambda: &'a Lambda| lambda.parameters.iter().map(|name| &name.text);
        // `Show` gives different texts for different trees, and leaves their places out.
        std::ptr::eq(a, b) || names(a).eq(names(b)) && a.body.to_string() == b.body.to_string()
    }

    pub(super) fn source(self, closure: FunctionRef<'_>) -> Option<&'a Lambda> {
        let Note::Lambda(lambda) = self.resolver.note(self.program, closure.site())? else {
            return None;
        };
        Some(lambda)
    }

    /// Every binding in a closure's scope, from the chain of frames that describes it.
    fn bindings<'m>(self, closure: FunctionRef<'m>) -> BTreeMap<&'a str, ValueRef<'m>> {
        let mut bindings = BTreeMap::new();
        let mut next = closure.description();
        while let Some(View::Data(frame)) = next.map(ValueRef::view) {
            let labels = &self.program.constructor(frame.constructor()).fields;
            for (&label, value) in labels.iter().zip(frame.fields()).skip(1) {
                bindings.entry(self.program.text(label)).or_insert(value);
            }
            next = frame.field(0);
        }
        bindings
    }
}

fn is_word(value: ValueRef<'_>) -> bool {
    matches!(value.view(), View::Data(data) if data.constructor() != ConstructorId::CONS)
}
