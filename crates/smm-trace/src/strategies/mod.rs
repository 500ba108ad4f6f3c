//! One program under call by need, by name and by value.

mod replay;
mod table;

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::time::Duration;

use serde::Serialize;
use smm_diagnostics::{Diagnostic, SourceMap, Span};
use smm_driver::{Console, Error, Event, Input, Observer, Options, Source, Strategy};

use self::replay::Replay;
use crate::event::Excerpt;
use crate::excerpts::Excerpts;
use crate::paint::Painter;
use crate::{Format, Settings};

/// What each run may take when the options set neither a time nor a number of steps.
const STEPS: u64 = 2_000_000;
const TIME: Duration = Duration::from_secs(10);

/// How much of the end of a run's output is kept.
const OUTPUT_BYTES: usize = 64 << 10;

/// Runs a Scheme-- program under each strategy, and writes how often each suspended expression was
/// evaluated and how each run ended: as one object a strategy for [`Format::Json`], else as a table.
///
/// Each run reads the same `input`. Unless the options limit time or steps, each gets two million
/// steps and ten seconds. A run that fails is a finding and not an error; a program that cannot
/// start is one.
pub fn compare_strategies(
    source: &Source,
    options: &Options,
    input: impl Read + Send + 'static,
    settings: &Settings,
    console: &mut dyn Console,
) -> Result<(), Error> {
    smm_driver::check(source, options, console)?;
    let mut options = options.clone();
    if options.limits.time.is_none() && options.limits.steps.is_none() {
        (options.limits.time, options.limits.steps) = (Some(TIME), Some(STEPS));
    }
    let input = Replay::new(input);
    let mut runs = Vec::new();
    for strategy in Strategy::ALL {
        options.strategy = strategy;
        runs.push(run(source, &options, Input::reader(input.clone()), settings, console)?);
    }
    let text = match settings.format {
        Format::Json => runs.iter().map(json_line).collect(),
        _ => Ok(table::table(&runs, source.name(), Painter { color: settings.color })),
    };
    text.and_then(|text| console.write(&text)).and_then(|()| console.flush()).map_err(Error::Io)
}

/// How one strategy fared.
#[derive(Serialize)]
struct Run {
    strategy: String,
    #[serde(flatten)]
    ending: Ending,
    output: String,
    expressions: Vec<Count>,
}

#[derive(Serialize)]
#[serde(tag = "ending", rename_all = "lowercase")]
enum Ending {
    Finished,
    Failed { kind: String, message: String },
    Stopped { message: String },
}

#[derive(Serialize)]
struct Count {
    #[serde(flatten)]
    expression: Excerpt,
    suspensions: u64,
    evaluations: u64,
}

fn json_line(run: &Run) -> io::Result<String> {
    Ok(serde_json::to_string(run)? + "\n")
}

fn run(
    source: &Source,
    options: &Options,
    input: Input,
    settings: &Settings,
    console: &mut dyn Console,
) -> Result<Run, Error> {
    let mut counter = Counter {
        excerpts: Excerpts::new(options.language, settings.prelude),
        rows: BTreeMap::new(),
        counts: Vec::new(),
        suspensions: Vec::new(),
        output: String::new(),
    };
    let ending = match smm_driver::observe(source, options, input, &mut counter).result {
        Ok(()) => Ending::Finished,
        Err(Error::Limit(report)) => Ending::Stopped { message: report.message().into() },
        Err(Error::Program(report)) => {
            Ending::Failed { kind: report.kind().into(), message: report.message().into() }
        }
        Err(error) => {
            if let Some(report) = error.report() {
                console.report(report.diagnostic(), report.sources());
            }
            return Err(error);
        }
    };
    let Counter { counts: mut expressions, output, .. } = counter;
    expressions.sort_by_key(|count| count.expression.span);
    Ok(Run { strategy: options.strategy.to_string(), ending, output, expressions })
}

/// Counts evaluations by expression.
struct Counter {
    excerpts: Excerpts,
    rows: BTreeMap<Span, usize>,
    counts: Vec<Count>,
    /// Each suspension's number, which rises, and its row.
    suspensions: Vec<(u64, usize)>,
    output: String,
}

impl Observer for Counter {
    fn event(&mut self, id: u64, event: Event<'_>, sources: &SourceMap) {
        match event {
            Event::Suspended { at, .. } if !self.excerpts.is_folded(at) => {
                let row = *self.rows.entry(at.span).or_insert_with(|| {
                    let expression = self.excerpts.show(at.span, sources);
                    self.counts.push(Count { expression, suspensions: 0, evaluations: 0 });
                    self.counts.len() - 1
                });
                self.counts[row].suspensions += 1;
                self.suspensions.push((id, row));
            }
            Event::Forced { .. } => {
                if let Ok(index) = self.suspensions.binary_search_by_key(&id, |&(id, _)| id) {
                    self.counts[self.suspensions[index].1].evaluations += 1;
                }
            }
            _ => {}
        }
    }
}

impl Console for Counter {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.output += text;
        if self.output.len() > 2 * OUTPUT_BYTES {
            let kept = self.output.ceil_char_boundary(self.output.len() - OUTPUT_BYTES);
            self.output.replace_range(..kept, "…");
        }
        Ok(())
    }

    /// The check has given the warnings, and the run's result gives the error.
    fn report(&mut self, _: &Diagnostic, _: &SourceMap) {}
}
