//! Tells each event in a sentence.

use std::collections::HashSet;

use crate::event::{Demand, Event, Role, Suspension, Timing};
use crate::sentence::Sentence;

/// Like a lecturer, it explains each kind of step the first time and is brief from then on.
#[derive(Default)]
pub(crate) struct Narrator {
    explained: HashSet<(&'static str, Timing)>,
    /// The by-name suspensions that have been evaluated.
    repeatable: HashSet<usize>,
}

impl Narrator {
    pub(crate) fn tell(&mut self, event: &Event) -> Sentence {
        let sentence = self.facts(event);
        match event.suspension() {
            Some(suspension) if self.explained.insert((event.name(), suspension.timing)) => {
                sentence.prose(explanation(event, suspension.timing))
            }
            _ => sentence,
        }
    }

    fn facts(&mut self, event: &Event) -> Sentence {
        let start = Sentence::new();
        match event {
            Event::Suspend(suspension) => {
                let verb = if suspension.name.is_some() { " stands for " } else { " is " };
                subject(suspension).prose(verb).code(&suspension.expression)
            }
            Event::Force { suspension, by } => self.force(suspension, by.as_ref()),
            Event::Value { suspension, value } => {
                start.code(&suspension.expression).prose(" gives ").result(visible(value))
            }
            Event::Reuse { suspension, value, by } => {
                need(suspension, by.as_ref(), " again").prose(", and gets ").result(visible(value))
            }
            Event::Unused(suspension) => {
                start.code(&suspension.expression).prose(" was never needed")
            }
            Event::Output { text } => start.result(text.strip_suffix('\n').unwrap_or(text)),
            Event::Error { kind, message, .. } => start.result(kind).prose(": ").prose(message),
        }
    }

    fn force(&mut self, suspension: &Suspension, by: Option<&Demand>) -> Sentence {
        let expression = &suspension.expression;
        if suspension.timing == Timing::Value {
            return Sentence::new().code(expression).prose(" is evaluated at once");
        }
        let repeated = suspension.timing == Timing::Name && !self.repeatable.insert(suspension.id);
        let again = if repeated { " again" } else { "" };
        need(suspension, by, "").prose(", so ").code(expression).prose(" is evaluated").prose(again)
    }
}

fn explanation(event: &Event, timing: Timing) -> &'static str {
    match (event, timing) {
        (Event::Suspend(_), Timing::Need) => ", which waits until something needs it",
        (Event::Suspend(_), Timing::Name) => ", which will be evaluated at every use",
        (Event::Force { .. }, Timing::Value) => ", whether or not anything will need it",
        (Event::Value { .. }, Timing::Need) => ", which is kept for the next use",
        (Event::Value { .. }, Timing::Name) => ", which is not kept",
        (Event::Reuse { .. }, _) => " without evaluating anything",
        _ => "",
    }
}

fn visible(value: &str) -> &str {
    if value.is_empty() { "\"\"" } else { value }
}

/// What the program calls a suspension.
pub(crate) fn subject(suspension: &Suspension) -> Sentence {
    let start = Sentence::new();
    match (suspension.role, &suspension.name, &suspension.owner) {
        (Role::Head, ..) => start.prose("a cell's head"),
        (Role::Tail, ..) => start.prose("a cell's tail"),
        (Role::Field, Some(name), Some(owner)) => start.name(owner).prose("'s field ").name(name),
        (_, Some(name), Some(owner)) => start.name(owner).prose("'s ").name(name),
        (_, Some(name), None) => start.name(name),
        (_, None, Some(owner)) => start.prose("an argument of ").name(owner),
        (_, None, None) => start.prose("an argument"),
    }
}

/// Who needs a suspension, and by what name.
fn need(suspension: &Suspension, by: Option<&Demand>, again: &str) -> Sentence {
    let start = Sentence::new();
    let who = match by {
        None => start.prose("printing"),
        Some(Demand { prelude: Some(function), .. }) => {
            let who = start.prose("the prelude's ").name(function);
            match &suspension.name {
                Some(name) if suspension.owner.as_ref() == Some(function) => {
                    return who.prose(" needs its ").name(name).prose(again);
                }
                _ => who,
            }
        }
        Some(Demand { expression: variable, within: Some(within), .. }) => {
            let sentence = start.code(within).prose(" needs ").code(variable).prose(again);
            let renamed = suspension.name.as_ref().is_some_and(|name| *name != variable.source);
            if renamed && again.is_empty() {
                return sentence.prose(", which is ").then(subject(suspension));
            }
            return sentence;
        }
        Some(by) if suspension.name.as_ref() == Some(&by.expression.source) => {
            start.prose("the top level")
        }
        Some(by) => start.code(&by.expression),
    };
    who.prose(" needs ").then(subject(suspension)).prose(again)
}
