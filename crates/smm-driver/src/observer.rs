//! What an observer is told about each suspension.

use std::fmt;

use smm_core::SiteId;
use smm_diagnostics::SourceMap;
use smm_eval::{SuspensionId, ValueRef};

use crate::console::Console;
use crate::role::{Origin, Role};
use crate::sites::Sites;

/// Receives the events of each suspension (thunk), in order with the output and the reports.
pub trait Observer: Console {
    /// Something happened to the suspension `id`. Later suspensions have higher ids, but not every
    /// id is used.
    fn event(&mut self, id: u64, event: Event<'_>, sources: &SourceMap);
}

/// What happened to a suspension.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// It was made. Passing a literal, a lambda or a variable makes no suspension.
    Suspended {
        /// The suspended expression.
        at: Origin,
        /// Why it is suspended.
        role: Role<'a>,
        /// Whether its value is kept. If not, it is evaluated at each use.
        shared: bool,
    },
    /// Its evaluation to weak head normal form (WHNF) starts.
    Forced {
        /// What demands it; `None` if printing does.
        by: Option<Origin>,
    },
    /// Its evaluation has ended.
    Evaluated {
        /// The result.
        value: Preview<'a>,
    },
    /// It was demanded, and its value was ready.
    Reused {
        /// What demands it; `None` if printing does.
        by: Option<Origin>,
    },
}

/// A value that is formatted only on request.
#[derive(Clone, Copy)]
pub struct Preview<'a> {
    value: ValueRef<'a>,
    sites: Sites<'a>,
}

impl Preview<'_> {
    /// Shows the value as far as it is evaluated, clipped to about `max_chars` characters.
    pub fn show(self, max_chars: usize) -> String {
        self.sites.frontend.preview(self.sites.program, self.value, max_chars)
    }
}

impl fmt::Debug for Preview<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.show(80))
    }
}

/// Turns the machine's events into an observer's. It drops the events of suspensions that have no
/// [`Role`], since those are details of the lowering.
#[derive(Default)]
pub(crate) struct Watch {
    /// One bit for each suspension, set if the observer is told about it.
    visible: Vec<u64>,
}

impl Watch {
    pub(crate) fn relay(
        &mut self,
        SuspensionId(id): SuspensionId,
        event: smm_eval::Event<'_>,
        sites: Sites<'_>,
        observer: &mut dyn Observer,
    ) {
        let (word, bit) = ((id / 64) as usize, 1 << (id % 64));
        let demander = |site| (site != SiteId::NONE).then(|| sites.origin(site));
        let event = match event {
            smm_eval::Event::Suspended(site) => {
                let Some(role) = sites.role(site) else { return };
                self.visible.resize(self.visible.len().max(word + 1), 0);
                self.visible[word] |= bit;
                let shared = sites.frontend.is_shared(sites.program, site);
                Event::Suspended { at: sites.origin(site), role, shared }
            }
            _ if self.visible.get(word).is_none_or(|bits| bits & bit == 0) => return,
            smm_eval::Event::Forced(site) => Event::Forced { by: demander(site) },
            smm_eval::Event::Reused(site) => Event::Reused { by: demander(site) },
            smm_eval::Event::Evaluated(value) => {
                Event::Evaluated { value: Preview { value, sites } }
            }
            _ => return,
        };
        observer.event(id, event, sites.sources);
    }
}
