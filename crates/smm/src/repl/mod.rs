//! The interactive session.

mod completion;
mod editor;
mod entry;
mod piped;

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Instant;

use smm_driver::{Console, Language, Session, Source, Strategy, file_identity};
use smm_trace::{Format, Settings};

use self::editor::Editor;
use self::entry::{COMMANDS, ReplEntry, Verb};
use self::piped::Piped;
use crate::context::Context;
use crate::status::Failure;
use crate::{stats, streams};

const PRINT_LIMIT: u32 = 100;

/// Where a session's text comes from.
trait Reader {
    /// The next complete piece of text, or `None` at the end.
    fn read(&mut self, session: &Session) -> io::Result<Option<String>>;
}

/// Loads the files, then reads and evaluates until the input ends.
pub(crate) fn run(files: &[PathBuf], context: &mut Context) -> Result<(), Failure> {
    let mut options = context.options(files.first().map(PathBuf::as_path));
    if context.flags.print_limit.is_none() {
        options.print_limit = Some(PRINT_LIMIT);
    }
    let interactive = io::stdin().is_terminal();
    let mut reader: Box<dyn Reader> = if interactive {
        Box::new(Editor::new(options.language, context.terminal.colors_output())?)
    } else {
        Box::new(Piped::new(streams::stdin())?)
    };
    let (session, timing) = (Session::new(options), context.flags.stats);
    let mut repl = Repl { session, context, interactive, timing, loaded: Vec::new(), entries: 0 };
    repl.chat(concat!("smm ", env!("CARGO_PKG_VERSION"), ". Type :help for help, :quit to leave."));
    for file in files {
        repl.watch_writes();
        match repl.load(file) {
            Err(failure @ Failure::Read(_)) => return Err(failure),
            result => repl.recover(result)?,
        }
    }
    while let Some(text) = reader.read(&repl.session)? {
        for entry in entry::split(&text, repl.session.options().language) {
            if matches!(entry, Ok(ReplEntry::Command(Verb::Quit, _))) {
                return Ok(());
            }
            // A Ctrl-C that came while nothing was running is not meant for this entry.
            repl.context.take_interrupt();
            repl.watch_writes();
            let result = entry.and_then(|entry| repl.perform(entry));
            repl.recover(result)?;
        }
    }
    Ok(())
}

struct Repl<'c> {
    session: Session,
    context: &'c mut Context,
    interactive: bool,
    /// Whether each evaluation is followed by its figures.
    timing: bool,
    loaded: Vec<PathBuf>,
    entries: usize,
}

impl Repl<'_> {
    /// Reports a failure and goes on, unless the streams themselves have failed.
    fn recover(&mut self, result: Result<(), Failure>) -> Result<(), Failure> {
        let terminal = &mut self.context.terminal;
        match result {
            Err(failure @ Failure::Io(_)) => return Err(failure),
            Err(failure) => drop(failure.explain(terminal)),
            Ok(()) => {}
        }
        terminal.count_omitted();
        terminal.flush()?;
        self.context.take_interrupt();
        Ok(())
    }

    /// A person who holds the terminal's output back should not lose the session by it.
    fn watch_writes(&mut self) {
        if !io::stdout().is_terminal() {
            self.context.watch_writes();
        }
    }

    fn perform(&mut self, entry: ReplEntry<'_>) -> Result<(), Failure> {
        match entry {
            ReplEntry::Program(text) => self.evaluate(text, self.timing),
            ReplEntry::Command(Verb::Help, "") => self.help(),
            ReplEntry::Command(Verb::Help, name) => self.describe(name),
            ReplEntry::Command(Verb::Load, file) => {
                self.load(file.trim_matches(['"', '\'']).as_ref())
            }
            ReplEntry::Command(Verb::Reload, _) => self.reload(),
            ReplEntry::Command(Verb::Peek, name) => self.peek(name),
            ReplEntry::Command(Verb::Trace, text) => self.trace(text),
            ReplEntry::Command(Verb::Time, "") => {
                self.timing = !self.timing;
                self.chat(if self.timing { "Timing is on." } else { "Timing is off." });
                Ok(())
            }
            ReplEntry::Command(Verb::Time, text) => self.evaluate(text, true),
            ReplEntry::Command(Verb::Strategy, "") => self.show(self.session.options().strategy),
            ReplEntry::Command(Verb::Strategy, name) => self.set_strategy(name),
            ReplEntry::Command(Verb::Quit, _) => Ok(()),
        }
    }

    fn show(&mut self, line: impl std::fmt::Display) -> Result<(), Failure> {
        Ok(self.context.terminal.write(&format!("{line}\n"))?)
    }

    /// Says something that only a person at the keyboard wants to hear.
    fn chat(&mut self, line: &str) {
        if self.interactive && !self.context.terminal.is_json() {
            self.context.terminal.write_message(&format!("{line}\n"));
        }
    }

    /// Entries are numbered, so that a report can point into an earlier one.
    fn source(&mut self, text: &str) -> Source {
        self.entries += 1;
        Source::text(format!("<entry {}>", self.entries), text)
    }

    fn evaluate(&mut self, text: &str, timed: bool) -> Result<(), Failure> {
        let source = self.source(text);
        let (start, before) = (Instant::now(), self.session.stats());
        let result = self.session.run(&source, &mut self.context.terminal);
        if timed {
            let terminal = &mut self.context.terminal;
            stats::report(
                terminal,
                start.elapsed(),
                &before,
                &self.session.stats(),
                &self.session.census(),
            );
        }
        Ok(result?)
    }

    fn trace(&mut self, text: &str) -> Result<(), Failure> {
        let source = self.source(text);
        let terminal = &mut self.context.terminal;
        let mut settings = Settings::new(Format::Text);
        settings.color = terminal.colors_output();
        Ok(smm_trace::trace_in(&self.session, &source, &settings, terminal).result?)
    }

    fn load(&mut self, file: &Path) -> Result<(), Failure> {
        let ours = self.session.options().language;
        let theirs = self.context.options(Some(file)).language;
        if theirs != ours && Language::of_path(file).is_some() {
            let file = file.display();
            let text = format!("{file} is not in this session's language; try `smm repl {file}`");
            return Err(Failure::usage(text));
        }
        let source = Source::read(file)?;
        // A file with errors is remembered too: the next step is to mend it and reload.
        let known = self.loaded.len();
        self.loaded.retain(|other| file_identity(other) != file_identity(file));
        let is_again = self.loaded.len() < known;
        self.loaded.push(file.to_owned());
        if is_again {
            return self.load_again(&[source]);
        }
        self.session.load(&source, &mut self.context.terminal)?;
        self.announce(&source);
        Ok(())
    }

    fn reload(&mut self) -> Result<(), Failure> {
        if self.loaded.is_empty() && !self.session.has_imports() {
            return Err(Failure::usage("no file has been loaded; use :load FILE"));
        }
        let mut sources = Vec::new();
        for file in self.loaded.clone() {
            // A file that has gone keeps its definitions.
            let read = Source::read(file).map(|source| sources.push(source));
            self.recover(read.map_err(Failure::from))?;
        }
        self.load_again(&sources)
    }

    fn load_again(&mut self, sources: &[Source]) -> Result<(), Failure> {
        self.session.reload(sources, &mut self.context.terminal)?;
        sources.iter().for_each(|source| self.announce(source));
        Ok(())
    }

    fn announce(&mut self, source: &Source) {
        self.chat(&format!("Loaded {}.", smm_diagnostics::printable(source.name())));
    }

    fn peek(&mut self, name: &str) -> Result<(), Failure> {
        let unknown = || Failure::usage(format!("there is no variable {name} to peek at"));
        let value = self.session.peek(name).ok_or_else(unknown)?;
        self.show(value)
    }

    fn set_strategy(&mut self, name: &str) -> Result<(), Failure> {
        if self.session.options().language != Language::Scheme {
            return Err(Failure::usage("only Scheme-- has a choice of strategies"));
        }
        let unknown = |_| Failure::usage(format!("{name} is no strategy; try need, name or value"));
        let strategy: Strategy = name.parse().map_err(unknown)?;
        self.session.set_strategy(strategy);
        self.chat(&format!("Call by {strategy}. Every definition starts afresh, unevaluated."));
        Ok(())
    }

    fn help(&mut self) -> Result<(), Failure> {
        self.show(
            "Type a program to run it. It goes on over several lines until it is complete.\n",
        )?;
        for command in &COMMANDS {
            let usage = format!(":{} {}", command.name, command.argument);
            self.show(format_args!("  {usage:<18}{}", command.purpose))?;
        }
        self.show("\nTab completes a name, Up recalls an entry, and Ctrl-C stops an evaluation.")
    }

    fn describe(&mut self, name: &str) -> Result<(), Failure> {
        let library = smm_driver::library(self.session.options());
        let unknown = || Failure::usage(format!("{name} is no form, built-in or prelude function"));
        let entry = library.iter().find(|entry| entry.name == name).ok_or_else(unknown)?;
        self.show(format_args!("{}\n  {}", entry.usage, entry.doc))
    }
}
