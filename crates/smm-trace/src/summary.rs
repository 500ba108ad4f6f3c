//! What was never evaluated, and what sharing saved.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use smm_diagnostics::Span;
use smm_driver::Language;

use crate::event::{Excerpt, Suspension, Timing};
use crate::sentence::{Sentence, counted, number, times};

/// The most expressions that one heading of the summary lists.
const LISTED: usize = 10;

/// All that has happened to one suspension.
pub(crate) struct History {
    pub(crate) suspension: Suspension,
    pub(crate) evaluations: u64,
    pub(crate) reuses: u64,
    /// How many evaluations it would take without sharing: its own, and those of all that it uses.
    pub(crate) cost: u64,
    /// Its latest value; empty until it has one.
    pub(crate) value: Arc<str>,
}

impl History {
    pub(crate) fn new(suspension: Suspension) -> Self {
        Self { suspension, evaluations: 0, reuses: 0, cost: 0, value: Arc::default() }
    }
}

/// A heading, or an item under one if it is about an expression.
pub(crate) struct Line<'h> {
    pub(crate) about: Option<&'h Excerpt>,
    pub(crate) sentence: Sentence,
}

/// The histories of one expression's suspensions, added up.
#[derive(Default)]
struct Tally {
    made: u64,
    unused: u64,
    evaluations: u64,
    reuses: u64,
    /// This grows exponentially in some programs, so it saturates.
    saved: u64,
}

impl Tally {
    fn add(&mut self, history: &History) {
        self.made += 1;
        self.unused += u64::from(history.evaluations == 0);
        self.evaluations += history.evaluations;
        self.reuses += history.reuses;
        self.saved = self.saved.saturating_add(history.reuses.saturating_mul(history.cost));
    }

    fn forced(&self) -> u64 {
        self.made - self.unused
    }

    fn repeats(&self) -> u64 {
        self.evaluations - self.forced()
    }

    fn waste_avoided(&self) -> String {
        match (self.made, self.forced()) {
            (1, _) => String::new(),
            (made, 0) => format!(", suspended {}", times(made)),
            (made, _) => format!(", {} of {}", number(self.unused), counted(made, "time")),
        }
    }

    fn sharing(&self) -> String {
        let uses = self.evaluations + self.reuses;
        let text = format!(" was evaluated {} and used {}", times(self.evaluations), times(uses));
        if self.saved == self.reuses { text } else { format!("{text}, saving {}", self.savings()) }
    }

    fn savings(&self) -> String {
        match self.saved {
            u64::MAX => "more than 10^19 evaluations".to_owned(),
            saved => counted(saved, "evaluation"),
        }
    }

    fn repetition(&self) -> String {
        format!(" was suspended {} and evaluated {}", times(self.made), times(self.evaluations))
    }
}

/// How the run went, as far as the summary cares.
#[derive(Clone, Copy, Default)]
pub(crate) struct Ending {
    pub(crate) failed: bool,
    pub(crate) truncated: bool,
}

pub(crate) fn summarize(
    histories: &[History],
    ending: Ending,
    language: Language,
) -> Vec<Line<'_>> {
    let mut summary = Summary::default();
    let mut total = Tally::default();
    for history in histories {
        let expression = &history.suspension.expression;
        let entry = summary.expressions.entry(expression.span);
        entry.or_insert_with(|| (expression, Tally::default())).1.add(history);
        total.add(history);
    }
    summary.heading(&overview(&total, ending));
    if total.made == 0 && !ending.failed && !ending.truncated {
        why_nothing_waited(language).iter().for_each(|line| summary.heading(line));
    }
    if total.unused > 0 {
        summary.heading("Never evaluated:");
        summary.list(|tally| tally.unused, Tally::waste_avoided);
    }
    if total.reuses > 0 {
        summary.heading(&format!("Sharing saved {}:", total.savings()));
        summary.list(|tally| tally.saved, Tally::sharing);
    }
    if total.repeats() > 0 {
        let repeats = counted(total.repeats(), "evaluation");
        summary.heading(&format!("Without sharing, {repeats} had to be repeated:"));
        summary.list(Tally::repeats, Tally::repetition);
    } else if histories.iter().any(|history| history.suspension.timing == Timing::Value) {
        summary.heading("Call by value evaluates once, however often the value is used.");
    } else if total.reuses == 0 && total.evaluations > 0 {
        summary.heading("No suspension was needed twice, so sharing saved nothing.");
    }
    summary.lines
}

fn overview(total: &Tally, ending: Ending) -> String {
    if total.made == 0 {
        return "Nothing was suspended.".to_owned();
    }
    let unused = number(total.unused);
    format!(
        "{}{}: {} {}, {unused} never needed{}.",
        counted(total.made, "suspension"),
        if ending.truncated { " recorded" } else { "" },
        number(total.forced()),
        if ending.failed { "forced" } else { "evaluated" },
        if ending.failed { " before the run stopped" } else { "" },
    )
}

fn why_nothing_waited(language: Language) -> &'static [&'static str] {
    match language {
        Language::Scheme => &[
            "A literal, a name or a lambda has no work to put off, and built-ins evaluate their operands at once.",
            "Bind or pass a computation to see one wait, as in (val x (+ 2 3) (* x x)).",
        ],
        Language::L1 => &["Only the parts of a lazy cell wait, as in 1 :? f(2)."],
        _ => &["This language evaluates everything at once."],
    }
}

#[derive(Default)]
struct Summary<'h> {
    expressions: BTreeMap<Span, (&'h Excerpt, Tally)>,
    lines: Vec<Line<'h>>,
}

impl Summary<'_> {
    fn heading(&mut self, text: &str) {
        self.lines.push(Line { about: None, sentence: Sentence::new().prose(text) });
    }

    /// Lists the expressions that weigh anything, the heaviest first.
    fn list(&mut self, weight: fn(&Tally) -> u64, describe: fn(&Tally) -> String) {
        let mut items: Vec<_> =
            self.expressions.values().filter(|(_, tally)| weight(tally) > 0).collect();
        items.sort_by_key(|(_, tally)| Reverse(weight(tally)));
        self.lines.extend(items.iter().take(LISTED).map(|(expression, tally)| Line {
            about: Some(*expression),
            sentence: Sentence::new().code(expression).prose(&describe(tally)),
        }));
        if items.len() > LISTED {
            let more = counted((items.len() - LISTED) as u64, "more expression");
            self.heading(&format!("… and {more}."));
        }
    }
}
