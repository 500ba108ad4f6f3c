//! The console that passes output and reports on to the page.

use std::io;

use smm_diagnostics::{Diagnostic, Format, SourceMap, Throttle};
use smm_driver::Console;

use crate::{Page, report};

pub(crate) struct PageConsole<'p> {
    page: &'p mut dyn Page,
    output_limit: Option<usize>,
    written: usize,
    throttle: Throttle,
    has_error: bool,
}

impl<'p> PageConsole<'p> {
    pub(crate) fn new(page: &'p mut dyn Page, output_limit: Option<usize>) -> Self {
        let throttle = Throttle::new(Format::Human);
        Self { page, output_limit, written: 0, throttle, has_error: false }
    }

    /// Says how many reports were left out, if any, and returns whether none was an error.
    pub(crate) fn finish(mut self) -> bool {
        for note in self.throttle.finish() {
            self.page.report(&report::to_json(&note, &SourceMap::new()));
        }
        !self.has_error
    }
}

impl Console for PageConsole<'_> {
    fn write(&mut self, text: &str) -> io::Result<()> {
        let limit = self.output_limit.unwrap_or(usize::MAX);
        let fitting = &text[..text.floor_char_boundary(limit - self.written)];
        self.page.write(fitting);
        self.written += fitting.len();
        if fitting.len() < text.len() {
            let message = format!("the output limit of {}M was reached", limit >> 20);
            return Err(io::Error::new(io::ErrorKind::OutOfMemory, message));
        }
        Ok(())
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        self.has_error |= diagnostic.is_error();
        if self.throttle.admit(diagnostic) {
            self.page.report(&report::to_json(diagnostic, sources));
        }
    }
}
