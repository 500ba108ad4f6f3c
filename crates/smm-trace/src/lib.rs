//! Shows what a lazy program suspended, evaluated, reused and never needed.
//!
//! [`trace`] runs a program by its language's rules and writes what happened as text, as JSON lines
//! of [`Event`]s, or as a web page. [`compare_strategies`] runs it by need, by name and by value.
//!
//! ```
//! use smm_driver::{Capture, Input, Options, Source};
//! use smm_trace::{Format, Settings, trace};
//!
//! let source = Source::text("square.smm", "(val x (+ 1 2) (* x x))");
//! let mut console = Capture::default();
//! let settings = Settings::new(Format::Text);
//! trace(&source, &Options::default(), Input::default(), &settings, &mut console).result?;
//! assert!(console.output.contains("(+ 1 2) was evaluated once and used twice"));
//! # Ok::<(), smm_driver::Error>(())
//! ```

mod event;
mod excerpts;
mod narrator;
mod outline;
mod paint;
mod recorder;
mod render;
mod sentence;
mod strategies;
mod summary;
mod tracer;

use smm_driver::{Console, Input, Options, Outcome, Session, Source};

pub use crate::event::{Demand, Event, Excerpt, Role, Suspension, Timing};
pub use crate::strategies::compare_strategies;
use crate::tracer::Tracer;

/// How a trace is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An indented tree in words, with a summary.
    Text,
    /// One [`Event`] a line.
    Json,
    /// A self-contained page to step through.
    Html,
}

/// What to record, and how to write it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// How the trace is written.
    pub format: Format,
    /// Whether text is coloured for a terminal.
    pub color: bool,
    /// Whether the prelude's own suspensions are shown.
    pub prelude: bool,
    /// Recording stops after this many events. The run goes on, and its output is still shown.
    pub max_events: Option<u64>,
}

impl Settings {
    /// No colour, the prelude folded, and at most 10,000 events as text or 100,000 otherwise.
    pub fn new(format: Format) -> Self {
        let max_events = Some(if format == Format::Text { 10_000 } else { 100_000 });
        Self { format, color: false, prelude: false, max_events }
    }
}

/// Runs a program and writes its trace, which holds its output, to the console. Reports go to the
/// console as in any run.
pub fn trace(
    source: &Source,
    options: &Options,
    input: Input,
    settings: &Settings,
    console: &mut dyn Console,
) -> Outcome {
    let mut tracer = Tracer::new(source, options, settings, console);
    let outcome = smm_driver::observe(source, options, input, &mut tracer);
    tracer.finish(outcome)
}

/// Like [`trace`], in the scope of a session's declarations. They start unevaluated, and the session
/// is left as it was.
pub fn trace_in(
    session: &Session,
    source: &Source,
    settings: &Settings,
    console: &mut dyn Console,
) -> Outcome {
    let mut tracer = Tracer::new(source, session.options(), settings, console);
    let outcome = session.observe(source, &mut tracer);
    tracer.finish(outcome)
}
