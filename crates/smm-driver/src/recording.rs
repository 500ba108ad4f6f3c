//! Output and reports that are held back, to be shown later or not at all.

use std::io;

use smm_diagnostics::{Diagnostic, SourceMap};

use crate::error::LIMIT_EXCEEDED;
use crate::{Capture, Console, Error, Report, explain};

/// A console that keeps output and reports in their order.
pub(crate) struct Recording {
    capture: Capture,
    /// For each report, the length of the output before it.
    positions: Vec<usize>,
}

impl Recording {
    pub(crate) fn with_limit(output_bytes: usize) -> Self {
        Self { capture: Capture::with_limit(output_bytes), positions: Vec::new() }
    }

    pub(crate) fn play(&self, console: &mut dyn Console) -> Result<(), Error> {
        match self.play_until_refused(console) {
            Err(error) if explain::is_limit(&error) => {
                let diagnostic = Diagnostic::error(LIMIT_EXCEEDED, error.to_string());
                let report = Report::new(diagnostic, &SourceMap::default());
                console.report(report.diagnostic(), report.sources());
                Err(Error::new(report))
            }
            result => Ok(result?),
        }
    }

    fn play_until_refused(&self, console: &mut dyn Console) -> io::Result<()> {
        let Capture { output, reports, .. } = &self.capture;
        let mut written = 0;
        for (report, &position) in reports.iter().zip(&self.positions) {
            write_lines(&output[written..position], console)?;
            written = position;
            let flushed = console.flush();
            // An error is reported even if flushing the output fails, as in any other run.
            if !report.diagnostic().is_error() {
                flushed?;
            }
            console.report(report.diagnostic(), report.sources());
        }
        write_lines(&output[written..], console)?;
        if written < output.len() { console.flush() } else { Ok(()) }
    }
}

impl Console for Recording {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.capture.write(text)
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        self.positions.push(self.capture.output.len());
        self.capture.report(diagnostic, sources);
    }
}

fn write_lines(text: &str, console: &mut dyn Console) -> io::Result<()> {
    text.split_inclusive('\n').try_for_each(|line| console.write(line))
}
