//! Turns what the driver observes into events, and keeps each suspension's history.

use std::collections::HashMap;
use std::sync::Arc;

use smm_diagnostics::{Diagnostic, SourceFile, SourceMap};
use smm_driver::{Event as Observed, Language, Options, Origin, Strategy};

use crate::event::{Event, Role, Suspension, Timing};
use crate::excerpts::Excerpts;
use crate::summary::History;

/// The most characters of a value that an event holds.
const VALUE_CHARS: usize = 60;

pub(crate) struct Recorder {
    excerpts: Excerpts,
    by_value: bool,
    histories: Vec<History>,
    /// From the driver's number for a suspension to its history. Folded ones have none.
    indices: HashMap<u64, usize>,
    /// The cost so far of each evaluation that is open, innermost last.
    open: Vec<u64>,
}

impl Recorder {
    pub(crate) fn new(options: &Options, prelude: bool) -> Self {
        Self {
            excerpts: Excerpts::new(options.language, prelude),
            by_value: options.language == Language::Scheme && options.strategy == Strategy::Value,
            histories: Vec::new(),
            indices: HashMap::new(),
            open: Vec::new(),
        }
    }

    pub(crate) fn histories(&self) -> &[History] {
        &self.histories
    }

    pub(crate) fn files(&self) -> Vec<&SourceFile> {
        self.excerpts.files()
    }

    /// Counts a use of a recorded suspension, and says whether the observation is one to show.
    /// This goes on after recording has stopped, so that "never needed" stays true.
    pub(crate) fn count(&mut self, id: u64, observed: &Observed<'_>) -> bool {
        if let Observed::Suspended { at, .. } = observed {
            return !self.excerpts.is_folded(*at);
        }
        let Some(&index) = self.indices.get(&id) else { return false };
        let history = &mut self.histories[index];
        match observed {
            Observed::Forced { .. } => {
                history.evaluations += 1;
                self.open.push(1);
                return true;
            }
            Observed::Evaluated { .. } => history.cost = self.open.pop().unwrap_or(1),
            Observed::Reused { .. } => history.reuses += 1,
            _ => return false,
        }
        if let Some(outer) = self.open.last_mut() {
            *outer = outer.saturating_add(history.cost);
        }
        true
    }

    pub(crate) fn record(
        &mut self,
        id: u64,
        observed: Observed<'_>,
        sources: &SourceMap,
    ) -> Option<Event> {
        if let Observed::Suspended { at, role, shared } = observed {
            let suspension = self.suspension(at, role, shared, sources)?;
            self.indices.insert(id, self.histories.len());
            self.histories.push(History::new(suspension.clone()));
            return Some(Event::Suspend(suspension));
        }
        let history = &mut self.histories[*self.indices.get(&id)?];
        let suspension = history.suspension.clone();
        let mut demand = |by: Option<Origin>| by.map(|by| self.excerpts.demand(by, sources));
        match observed {
            Observed::Forced { by } => Some(Event::Force { suspension, by: demand(by) }),
            Observed::Evaluated { value } => {
                history.value = value.show(VALUE_CHARS).into();
                Some(Event::Value { suspension, value: Arc::clone(&history.value) })
            }
            Observed::Reused { by } => {
                Some(Event::Reuse { suspension, value: Arc::clone(&history.value), by: demand(by) })
            }
            _ => None,
        }
    }

    fn suspension(
        &mut self,
        at: Origin,
        role: smm_driver::Role<'_>,
        shared: bool,
        sources: &SourceMap,
    ) -> Option<Suspension> {
        use smm_driver::Role as Given;
        let (role, name, owner) = match role {
            Given::Val(name) => (Role::Val, Some(name), None),
            Given::Def(name) => (Role::Def, Some(name), None),
            Given::Argument { parameter } => {
                (Role::Argument, parameter, self.excerpts.callee(at.span, sources))
            }
            Given::Field { class, field } => (Role::Field, Some(field), Some(class.into())),
            Given::Head => (Role::Head, None, None),
            Given::Tail => (Role::Tail, None, None),
            _ => return None,
        };
        let timing = match role {
            Role::Val | Role::Argument | Role::Field if self.by_value => Timing::Value,
            _ if shared => Timing::Need,
            _ => Timing::Name,
        };
        let (id, expression) = (self.histories.len() + 1, self.excerpts.show(at.span, sources));
        Some(Suspension { id, expression, role, name: name.map(Arc::from), owner, timing })
    }

    pub(crate) fn error(&mut self, error: &Diagnostic, sources: &SourceMap) -> Event {
        let at = error.span().map(|span| self.excerpts.show(span, sources));
        Event::Error { kind: error.kind.to_string(), message: error.message.clone(), at }
    }
}
