//! Labels a report with its backtrace: the waiting calls, and what demanded each suspension.

use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;
use smm_core::SiteId;
use smm_diagnostics::{Diagnostic, Span, clip};
use smm_eval::Activity;

use crate::Role;
use crate::sites::Sites;

/// How many different suspensions and calls a report shows.
const MOST_DEMANDS: usize = 3;
const MOST_CALLS: usize = 2;
const NAME_CHARS: usize = 30;

/// A backtrace, with the suspensions that the optimiser removed put back. Innermost first.
pub(super) struct Chain<'a> {
    pub(super) activities: Vec<Activity>,
    sites: Sites<'a>,
}

/// One entry of the backtrace, in terms of the user's code.
#[derive(Clone, Copy)]
enum Link<'a> {
    Call(Span),
    Demand(Demand<'a>),
}

#[derive(Clone, Copy)]
struct Demand<'a> {
    /// `None` for a suspension of the library, which is shown at the user's call.
    role: Option<Role<'a>>,
    suspended: Span,
    demander: Demander,
}

#[derive(Clone, Copy)]
enum Demander {
    Expression(Span),
    /// The library, on behalf of this call.
    Call(Span),
    Printing,
    Unknown,
}

impl<'a> Chain<'a> {
    pub(super) fn new(fault: SiteId, backtrace: &[Activity], sites: Sites<'a>) -> Self {
        let mut chain = Self { activities: Vec::new(), sites };
        let mut inside = fault;
        for &activity in backtrace {
            chain.restore_inlined(inside);
            chain.activities.push(activity);
            inside = match activity {
                Activity::Call(site) | Activity::Demand { demanded: site, .. } => site,
                _ => SiteId::NONE,
            };
        }
        chain.restore_inlined(inside);
        chain
    }

    fn restore_inlined(&mut self, mut site: SiteId) {
        while let Some(inlined) = self.sites.program.site(site).inlined {
            let (suspended, demanded) = (inlined.suspended, inlined.demanded);
            self.activities.push(match suspended {
                SiteId::NONE => Activity::Call(demanded),
                _ => Activity::Demand { suspended, demanded },
            });
            site = demanded;
        }
    }

    /// How many calls and suspensions were waiting.
    pub(super) fn depth(&self) -> usize {
        let size =
            |activity: &Activity| if let Activity::Omitted(count) = activity { *count } else { 1 };
        self.activities.iter().map(size).sum()
    }

    /// The innermost call that waits so many times over that it must be a deep recursion.
    pub(super) fn recursive_call(&self) -> Option<SiteId> {
        const OFTEN: usize = 20;
        let mut counts = FxHashMap::default();
        self.activities.iter().find_map(|activity| {
            let &Activity::Call(site) = activity else { return None };
            let count = counts.entry(site).or_insert(0);
            *count += 1;
            (*count == OFTEN).then_some(site)
        })
    }

    pub(super) fn nearest_user_span(&self) -> Option<Span> {
        self.activities.iter().find_map(|activity| match *activity {
            Activity::Call(site) => self.sites.user_span(site),
            Activity::Demand { suspended, demanded } => {
                self.sites.user_span(suspended).or_else(|| self.sites.user_span(demanded))
            }
            _ => None,
        })
    }

    fn link(&self, index: usize) -> Option<Link<'a>> {
        let sites = self.sites;
        let (suspended, demanded) = match self.activities[index] {
            Activity::Call(site) => return sites.user_span(site).map(Link::Call),
            Activity::Demand { suspended, demanded } => (suspended, demanded),
            _ => return None,
        };
        let role = Some(sites.role(suspended)?).filter(|_| !sites.is_library(suspended));
        let suspended = sites.user_span(suspended)?;
        let demander = match sites.user_span(demanded).or_else(|| self.call_around(index)) {
            Some(span) if !sites.is_library(demanded) => Demander::Expression(span),
            Some(span) => Demander::Call(span),
            None if demanded == SiteId::NONE && sites.form.is_some() => Demander::Printing,
            None => Demander::Unknown,
        };
        let is_within_library = match demander {
            Demander::Call(call) => call == suspended,
            Demander::Expression(_) => false,
            Demander::Printing | Demander::Unknown => true,
        };
        (role.is_some() || !is_within_library).then_some(Link::Demand(Demand {
            role,
            suspended,
            demander,
        }))
    }

    /// The user's call that led straight to the activity at `index`, such as that of `=`.
    fn call_around(&self, index: usize) -> Option<Span> {
        let calls = self.activities[index + 1..].iter().map_while(|activity| match *activity {
            Activity::Call(site) => Some(site),
            _ => None,
        });
        calls.filter_map(|site| self.sites.user_span(site)).next()
    }

    /// The links without their repeats, each with a flag that says whether it had any.
    fn folded_links(&self) -> Vec<(Link<'a>, bool)> {
        let mut folded: Vec<(Link<'a>, bool)> = Vec::new();
        let mut positions = FxHashMap::default();
        for link in (0..self.activities.len()).filter_map(|index| self.link(index)) {
            match *positions.entry(link.identity()).or_insert(folded.len()) {
                new if new == folded.len() => folded.push((link, false)),
                seen => folded[seen].1 = true,
            }
        }
        folded
    }

    pub(super) fn add_labels(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        let (mut calls, mut demands) = (0, 0);
        for (link, repeats) in self.folded_links() {
            let again = if repeats { " (repeatedly)" } else { "" };
            match link {
                Link::Call(span) if calls < MOST_CALLS && !has_label(&diagnostic, span) => {
                    calls += 1;
                    diagnostic = diagnostic.with_secondary(span, format!("in this call{again}"));
                }
                Link::Call(_) => {}
                Link::Demand(demand) => {
                    demands += 1;
                    if demands <= MOST_DEMANDS {
                        diagnostic = demand.add_labels(diagnostic, again);
                    }
                }
            }
        }
        if demands > MOST_DEMANDS {
            diagnostic = diagnostic.with_note("the chain of demands goes on beyond those shown");
        }
        match self.sites.form {
            Some(form) if !diagnostic.labels().any(|label| form.contains(label.span)) => {
                diagnostic.with_secondary(form, "while evaluating this")
            }
            _ => diagnostic,
        }
    }
}

impl Link<'_> {
    /// Two links with the same identity count as repeats of each other.
    fn identity(self) -> (Discriminant<Self>, Span) {
        let (Self::Call(span) | Self::Demand(Demand { suspended: span, .. })) = self;
        (discriminant(&self), span)
    }
}

impl Demand<'_> {
    fn add_labels(self, mut diagnostic: Diagnostic, again: &str) -> Diagnostic {
        let subject = self.role.map_or_else(|| "a part of the result".to_owned(), subject);
        if self.role.is_some() || !has_label(&diagnostic, self.suspended) {
            let by_printing = matches!(self.demander, Demander::Printing);
            let end = if by_printing { ", and demanded by printing" } else { "" };
            let label = format!("{subject} is suspended here{again}{end}");
            diagnostic = diagnostic.with_secondary(self.suspended, label);
        }
        let (span, how) = match self.demander {
            Demander::Expression(span) => (span, "here"),
            Demander::Call(span) => (span, "here, inside the call"),
            Demander::Printing | Demander::Unknown => return diagnostic,
        };
        diagnostic.with_secondary(span, format!("{subject} is demanded {how}"))
    }
}

fn has_label(diagnostic: &Diagnostic, span: Span) -> bool {
    diagnostic.labels().any(|label| label.span == span)
}

fn subject(role: Role<'_>) -> String {
    match role {
        Role::Val(name) | Role::Def(name) | Role::Argument { parameter: Some(name) } => {
            clip(name, NAME_CHARS).into_owned()
        }
        Role::Argument { parameter: None } => "an argument".to_owned(),
        Role::Field { field, .. } => format!("field {}", clip(field, NAME_CHARS)),
        Role::Head => "the head".to_owned(),
        Role::Tail => "the tail".to_owned(),
    }
}
