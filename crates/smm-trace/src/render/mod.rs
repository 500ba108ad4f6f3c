//! The three formats of a trace.

mod listing;
mod page;
mod text;

use std::io;

use smm_diagnostics::SourceFile;
use smm_driver::{Console, Options, Source};

use crate::event::Event;
use crate::summary::Line;
use crate::{Format, Settings};

/// Writes a trace out, as it comes if the format allows.
pub(crate) trait Renderer {
    fn event(&mut self, event: &Event, console: &mut dyn Console) -> io::Result<()>;

    /// Recording stops here. Only output, errors and unused suspensions follow.
    fn truncate(&mut self, _notice: &str, _console: &mut dyn Console) -> io::Result<()> {
        Ok(())
    }

    /// The run is over. `files` are those that the events speak of.
    fn finish(
        &mut self,
        _: &[Line<'_>],
        _files: &[&SourceFile],
        _: &mut dyn Console,
    ) -> io::Result<()> {
        Ok(())
    }
}

pub(crate) fn renderer(
    source: &Source,
    options: &Options,
    settings: &Settings,
) -> Box<dyn Renderer> {
    match settings.format {
        Format::Text => Box::new(text::Text::new(source.name(), settings.color)),
        Format::Json => Box::new(JsonLines),
        Format::Html => Box::new(page::Page::new(source, options)),
    }
}

struct JsonLines;

impl Renderer for JsonLines {
    fn event(&mut self, event: &Event, console: &mut dyn Console) -> io::Result<()> {
        console.write(&(serde_json::to_string(event)? + "\n"))
    }
}
