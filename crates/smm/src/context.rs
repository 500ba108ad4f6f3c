//! What every subcommand is given.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use smm_driver::{Input, Language, Options, ReadError, Source};

use crate::flags::RunFlags;
use crate::streams;
use crate::terminal::{Style, Terminal};
use crate::watchdog::Watchdog;

pub(crate) struct Context {
    pub(crate) flags: RunFlags,
    pub(crate) terminal: Terminal,
    /// Set by Ctrl-C. Whoever acts on it clears it.
    pub(crate) interrupt: Arc<AtomicBool>,
    watchdog: Option<Watchdog>,
}

/// A program, with all that running it takes.
pub(crate) struct Job {
    pub(crate) source: Source,
    pub(crate) options: Options,
    pub(crate) input: Input,
}

impl Context {
    pub(crate) fn new(flags: RunFlags, style: Style) -> Self {
        Self { flags, terminal: Terminal::new(style), interrupt: Arc::default(), watchdog: None }
    }

    /// The options that the flags ask for, for a program in this file if it is in one.
    pub(crate) fn options(&self, file: Option<&Path>) -> Options {
        let mut options = Options::default();
        options.language = file.and_then(Language::of_path).unwrap_or_default();
        options.interrupt = Arc::clone(&self.interrupt);
        self.flags.apply(&mut options);
        options
    }

    /// Reads a program from a file, or for `-` from standard input.
    pub(crate) fn open(&self, file: &Path) -> Result<Job, ReadError> {
        let (source, input) = if file.as_os_str() == "-" {
            (Source::from_reader("<stdin>", streams::stdin())?, Input::default())
        } else {
            (Source::read(file)?, Input::reader(streams::stdin()))
        };
        Ok(Job { source, options: self.options(Some(file)), input })
    }

    /// Counts `--timeout` from now for writes that block, to the end of the command.
    pub(crate) fn watch_writes(&mut self) {
        self.watchdog = self.flags.timeout.map(|limit| Watchdog::start(limit, &self.terminal));
    }

    /// Whether Ctrl-C was pressed and nothing has acted on it yet.
    pub(crate) fn take_interrupt(&self) -> bool {
        self.interrupt.swap(false, Ordering::Relaxed)
    }
}
