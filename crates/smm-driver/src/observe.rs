//! Runs that tell what happens to each suspension.

use std::fmt;

use smm_core::{Program, SiteId};
use smm_diagnostics::{SourceMap, Span};
use smm_eval::{SuspensionId, ValueRef};
use smm_resolver::Purpose;

use crate::engine::{Engine, Mode};
use crate::explain::Sites;
use crate::host::Audience;
use crate::{Console, Input, Options, Outcome, Source};

/// Hears of each suspension, in order with the output and the reports.
pub trait Observer: Console {
    /// Something happened to the suspension `id`. Ids rise in the order of making, with gaps.
    fn event(&mut self, id: u64, event: Event<'_>, sources: &SourceMap);
}

/// What happened to a suspension.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// It was made. Literals, lambdas and variables that are passed on make none.
    Suspended {
        /// The suspended expression.
        at: Origin,
        /// Why it is suspended.
        role: Role<'a>,
        /// Whether its value is kept. If not, it is evaluated at each use.
        shared: bool,
    },
    /// Its evaluation starts.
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

/// An expression that takes part in an [`Event`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// Its text. For a built-in that was passed as a value, which has none, the top-level form's.
    pub span: Span,
    /// Whether it lies in the prelude or in a built-in.
    pub library: bool,
    /// For the library, the user's call on whose behalf it runs, if that is known.
    pub caller: Option<Span>,
}

/// Why an expression is suspended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role<'a> {
    /// `val` binds it to this name.
    Val(&'a str),
    /// `def` binds it to this name.
    Def(&'a str),
    /// It is an argument.
    Argument {
        /// The parameter that gets it, if the callee is known before the run.
        parameter: Option<&'a str>,
    },
    /// It is a field of an object.
    Field {
        /// The object's class.
        class: &'a str,
        /// The field.
        field: &'a str,
    },
    /// It is the head of a lazy cell.
    Head,
    /// It is the tail of a lazy cell.
    Tail,
}

impl<'a> Role<'a> {
    pub(crate) fn spell(role: smm_resolver::Role, program: &'a Program) -> Self {
        let text = |name| program.text(name);
        match role {
            smm_resolver::Role::Val(name) => Self::Val(text(name)),
            smm_resolver::Role::Def(name) => Self::Def(text(name)),
            smm_resolver::Role::Argument(name) => Self::Argument { parameter: name.map(text) },
            smm_resolver::Role::Field { class, field } => {
                Self::Field { class: text(class), field: text(field) }
            }
            smm_resolver::Role::Head => Self::Head,
            smm_resolver::Role::Tail => Self::Tail,
        }
    }
}

/// A value that is put into words only on request.
#[derive(Clone, Copy)]
pub struct Preview<'a> {
    value: ValueRef<'a>,
    sites: Sites<'a>,
}

impl Preview<'_> {
    /// The value as it stands, clipped to about `max_chars` characters. This evaluates nothing.
    pub fn show(self, max_chars: usize) -> String {
        self.sites.frontend.preview(self.sites.program, self.value, max_chars)
    }
}

impl fmt::Debug for Preview<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.show(80))
    }
}

/// Runs a program without optimisation, and tells `observer` what the language's rules suspend and
/// evaluate. Under [`Strategy::Value`](crate::Strategy::Value) an expression is suspended and
/// forced at once.
pub fn observe(
    source: &Source,
    options: &Options,
    input: Input,
    observer: &mut dyn Observer,
) -> Outcome {
    let mut engine = Engine::new(options.clone(), Mode::Observed);
    engine.set_input(input);
    let result = engine.run(source, Purpose::default(), &mut Audience::Observer(observer));
    engine.outcome(result)
}

/// Turns the machine's events into an observer's, and drops those of suspensions that the
/// language does not speak of.
#[derive(Default)]
pub(crate) struct Watch {
    /// One bit for each suspension.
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
