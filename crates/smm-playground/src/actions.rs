//! Each action, as a call of the crate that the command uses for it.

use std::io::Cursor;
use std::time::Duration;

use serde_json::{Value, json};
use smm_diagnostics::SourceMap;
use smm_driver::{Console, EntryKind, Error, Input, Options, Source};
use smm_parser::scheme::Dialect;
use smm_trace::{Format, Settings};

use crate::request::{Action, Request};

/// A run reads the clock only if it has a time limit, and the worker uses those moments to send
/// output that it has held back. So a run without a limit gets one that it will not reach.
const A_YEAR: Duration = Duration::from_secs(365 * 24 * 60 * 60);

/// A trace appears only when its run has ended, so an endless program must be cut off.
const TRACE_STEPS: u64 = 1_000_000;
const TRACE_EVENTS: u64 = 20_000;

pub(crate) fn carry_out(request: &Request, console: &mut dyn Console) -> Result<(), Error> {
    let (source, mut options) = (request.source(), request.options());
    let input = || Input::text(request.stdin.as_str());
    match request.action {
        Action::Run => {
            options.limits.time.get_or_insert(A_YEAR);
            smm_driver::run(&source, &options, input(), console).result
        }
        Action::Check => smm_driver::check(&source, &options, console),
        Action::Format => format(&source, &options, console),
        Action::Trace => {
            options.limits.steps.get_or_insert(TRACE_STEPS);
            let mut settings = Settings::new(Format::Html);
            settings.max_events = Some(TRACE_EVENTS);
            smm_trace::trace(&source, &options, input(), &settings, console).result
        }
        Action::Strategies => {
            let (input, settings) =
                (Cursor::new(request.stdin.clone()), Settings::new(Format::Json));
            smm_trace::compare_strategies(&source, &options, input, &settings, console)
        }
        Action::Library => Ok(console.write(&library(&options).to_string())?),
    }
}

fn format(source: &Source, options: &Options, console: &mut dyn Console) -> Result<(), Error> {
    let mut sources = SourceMap::new();
    let file = sources.add(source.name(), source.contents());
    let dialect = if options.course { Dialect::Course } else { Dialect::Standard };
    match smm_fmt::format(file, source.contents(), dialect) {
        Ok(formatted) => console.write(&formatted)?,
        Err(error) => error.diagnostics.iter().for_each(|it| console.report(it, &sources)),
    }
    Ok(())
}

fn library(options: &Options) -> Value {
    let describe = |entry: smm_driver::Entry| {
        let is_form = entry.kind == EntryKind::Form;
        json!({ "name": entry.name, "isForm": is_form, "usage": entry.usage, "doc": entry.doc })
    };
    smm_driver::library(options).into_iter().map(describe).collect()
}
