//! Where results and messages go, and how they look.

use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;
use std::{env, mem};

use clap::{Args, ValueEnum};
use smm_diagnostics::{Diagnostic, Format, Renderer, Severity, SourceMap, Throttle};
use smm_driver::Console;

use crate::output::Output;
use crate::streams;

/// A Windows console obeys colour codes only once it has been asked to, and an old one refuses.
static TAKES_COLOR_CODES: LazyLock<bool> = LazyLock::new(|| {
    let ask = |stream: console::Term| stream.features().colors_supported();
    !cfg!(windows) || ask(console::Term::stdout()) | ask(console::Term::stderr())
});

#[derive(Args, Clone, Copy)]
#[command(about = None, long_about = None, next_help_heading = "Messages")]
pub(crate) struct Style {
    /// How to write errors, warnings and notes; json is one object a line
    #[arg(long, global = true, value_enum, value_name = "FORMAT", default_value_t)]
    pub(crate) message_format: MessageFormat,

    /// When to use colour; auto honours NO_COLOR, CLICOLOR_FORCE and pipes
    #[arg(long, global = true, value_enum, value_name = "WHEN", default_value_t)]
    pub(crate) color: Color,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum MessageFormat {
    #[default]
    Human,
    Json,
}

impl From<MessageFormat> for Format {
    fn from(format: MessageFormat) -> Self {
        match format {
            MessageFormat::Human => Self::Human,
            MessageFormat::Json => Self::Json,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Color {
    #[default]
    Auto,
    Always,
    Never,
}

impl Color {
    pub(crate) fn applies_to(self, stream: &impl IsTerminal) -> bool {
        let setting = |name| env::var_os(name).filter(|value| !value.is_empty());
        let is = |name, wanted: &str| setting(name).is_some_and(|value| value == wanted);
        let takes_codes = *TAKES_COLOR_CODES;
        match self {
            Self::Always => true,
            Self::Never => false,
            Self::Auto if setting("NO_COLOR").is_some() => false,
            Self::Auto if setting("CLICOLOR_FORCE").is_some_and(|value| value != "0") => true,
            Self::Auto if is("CLICOLOR", "0") || is("TERM", "dumb") => false,
            Self::Auto => stream.is_terminal() && takes_codes,
        }
    }
}

/// Results go to standard output and all else to standard error, in the order they arise.
pub(crate) struct Terminal {
    style: Style,
    output: Output,
    throttle: Throttle,
    /// Whether the output so far ends in the middle of a line.
    mid_line: bool,
}

impl Terminal {
    pub(crate) fn new(style: Style) -> Self {
        Self {
            style,
            output: Output::default(),
            throttle: Throttle::new(style.message_format.into()),
            mid_line: false,
        }
    }

    pub(crate) fn colors_output(&self) -> bool {
        self.style.color.applies_to(&io::stdout())
    }

    pub(crate) fn is_json(&self) -> bool {
        self.style.message_format == MessageFormat::Json
    }

    /// Gives a message that is about no place in a program.
    pub(crate) fn say(&mut self, severity: Severity, kind: &'static str, text: &str) {
        self.show(&Diagnostic::note(kind, text).with_severity(severity), &SourceMap::new());
    }

    /// Writes output that comes with a verdict, which a closed pipe must not turn into a success.
    pub(crate) fn write_verdict(&mut self, text: &str) -> io::Result<()> {
        match self.write(text) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            other => other,
        }
    }

    /// Writes to standard error, after all the output so far.
    pub(crate) fn write_message(&mut self, text: &str) {
        self.output.catch_up();
        // On a screen that both streams share, a message starts on a line of its own.
        let shared = || io::stdout().is_terminal() && io::stderr().is_terminal();
        let lead = if mem::take(&mut self.mid_line) && shared() { "\n" } else { "" };
        // If this cannot be written, there is nowhere left to say so.
        let _ = streams::stderr().write_all([lead, text].concat().as_bytes());
    }

    /// How many warnings the current program has had.
    pub(crate) fn warnings(&self) -> usize {
        self.throttle.warnings()
    }

    /// Says how many of a program's reports were left out, and starts counting for the next one.
    pub(crate) fn count_omitted(&mut self) {
        for note in self.throttle.finish() {
            self.show(&note, &SourceMap::new());
        }
    }

    /// A report as it is written to standard error.
    pub(crate) fn render(&self, diagnostic: &Diagnostic, sources: &SourceMap) -> String {
        let color = self.style.color.applies_to(&io::stderr());
        let renderer = Renderer::new(self.style.message_format.into()).with_color(color);
        renderer.render(sources, diagnostic)
    }

    fn show(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        self.write_message(&self.render(diagnostic, sources));
    }
}

impl Console for Terminal {
    fn write(&mut self, text: &str) -> io::Result<()> {
        self.mid_line = text.bytes().last().map_or(self.mid_line, |last| last != b'\n');
        self.output.write(text)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }

    fn report(&mut self, diagnostic: &Diagnostic, sources: &SourceMap) {
        // A terminal has echoed ^C.
        self.mid_line |= diagnostic.kind == "Interrupted";
        if let Some(diagnostic) = self.throttle.abridge(diagnostic, sources) {
            self.show(&diagnostic, sources);
        }
    }
}
