//! Watches a run, and passes its events on to a renderer as they happen.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::{io, mem};

use smm_diagnostics::{Diagnostic, SourceMap};
use smm_driver::{Console, Error, Language, Observer, Options, Outcome, Source};

use crate::Settings;
use crate::event::Event;
use crate::recorder::Recorder;
use crate::render::{Renderer, renderer};
use crate::sentence::counted;
use crate::summary::{Ending, summarize};

/// A longer line of output becomes several events.
const LONGEST_OUTPUT: usize = 4096;

pub(crate) struct Tracer<'c> {
    recorder: Recorder,
    renderer: Box<dyn Renderer>,
    console: &'c mut dyn Console,
    max_events: Option<u64>,
    events: u64,
    ending: Ending,
    language: Language,
    /// Output that is not an event yet, since more of its line may follow.
    unfinished: String,
    /// The first write that failed. An observer cannot fail, so it interrupts the run instead.
    broken: Option<io::Error>,
    interrupt: Arc<AtomicBool>,
}

impl<'c> Tracer<'c> {
    pub(crate) fn new(
        source: &Source,
        options: &Options,
        settings: &Settings,
        console: &'c mut dyn Console,
    ) -> Self {
        Self {
            recorder: Recorder::new(options, settings.prelude),
            renderer: renderer(source, options, settings),
            console,
            max_events: settings.max_events,
            events: 0,
            ending: Ending::default(),
            language: options.language,
            unfinished: String::new(),
            broken: None,
            interrupt: Arc::clone(&options.interrupt),
        }
    }

    /// Ends the trace. The outcome is the run's, unless the trace could not be written.
    pub(crate) fn finish(mut self, mut outcome: Outcome) -> Outcome {
        self.emit_output();
        let written = match self.broken.take() {
            Some(error) => {
                self.interrupt.store(false, Ordering::Relaxed);
                Err(error)
            }
            None => self.conclude(),
        };
        if let Err(error) = written {
            outcome.result = Err(Error::Io(error));
        }
        outcome
    }

    fn conclude(&mut self) -> io::Result<()> {
        let histories = self.recorder.histories();
        for history in histories.iter().filter(|history| history.evaluations == 0) {
            self.renderer.event(&Event::Unused(history.suspension.clone()), self.console)?;
        }
        let summary = summarize(histories, self.ending, self.language);
        self.renderer.finish(&summary, &self.recorder.files(), self.console)?;
        self.console.flush()
    }

    /// Whether there is room for one more event. The first time that there is not, it says so.
    fn has_room(&mut self) -> bool {
        if !self.ending.truncated && self.max_events.is_some_and(|most| self.events >= most) {
            self.ending.truncated = true;
            let events = counted(self.events, "event");
            let notice = format!("recording stopped after {events}, and the program ran on");
            let written = self.renderer.truncate(&notice, self.console);
            self.check(written);
            let note = Diagnostic::note("TraceLimit", notice)
                .with_help("--max-events N sets the limit, and 0 lifts it");
            self.console.report(&note, &SourceMap::new());
        }
        !self.ending.truncated
    }

    fn emit(&mut self, event: &Event) {
        self.events += 1;
        if self.broken.is_none() {
            let written = self.renderer.event(event, self.console);
            self.check(written);
        }
    }

    fn emit_output(&mut self) {
        if !self.unfinished.is_empty() {
            let text = mem::take(&mut self.unfinished);
            self.emit(&Event::Output { text });
        }
    }

    fn check(&mut self, written: io::Result<()>) {
        if let Err(error) = written {
            self.broken.get_or_insert(error);
            self.interrupt.store(true, Ordering::Relaxed);
        }
    }
}

impl Console for Tracer<'_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        for piece in text.split_inclusive('\n') {
            self.unfinished += piece;
            if piece.ends_with('\n') || self.unfinished.len() >= LONGEST_OUTPUT {
                // Output is shown whatever the limit, but a page keeps less of it afterwards.
                if self.max_events.is_some_and(|most| self.events > most) {
                    self.has_room();
                }
                self.emit_output();
            }
        }
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.emit_output();
        self.console.flush()
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        if diagnostic.is_error() {
            self.emit_output();
            self.ending.failed = true;
            let error = self.recorder.error(diagnostic, sources);
            self.emit(&error);
        }
        if self.broken.is_none() {
            self.console.report(diagnostic, sources);
        }
    }
}

impl Observer for Tracer<'_> {
    fn event(&mut self, id: u64, observed: smm_driver::Event<'_>, sources: &SourceMap) {
        if !self.recorder.count(id, &observed) || self.ending.truncated {
            return;
        }
        self.emit_output();
        if self.has_room()
            && let Some(event) = self.recorder.record(id, observed, sources)
        {
            self.emit(&event);
        }
    }
}
