//! Evaluation that goes on from one text to the next.

use std::cell::Cell;
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use smm_eval::{Handle, ValueRef};
use smm_resolver::{Purpose, Results, Scope};

use crate::engine::Engine;
use crate::history::History;
use crate::host::Audience;
use crate::mode::Mode;
use crate::{
    Console, Error, HeapShare, Input, Observer, Options, Outcome, Source, Stats, Strategy, Value,
    View, library,
};

/// How much of a value [`Session::preview`] shows.
const PREVIEW_CHARS: usize = 2000;

/// Keeps declarations and their evaluated values from one text to the next.
///
/// A declaration may mention a name that a later text declares. An error or an interrupt leaves the
/// declarations intact. The time and step limits apply to each call separately.
///
/// The methods that take a [`Value`] panic if it comes from another session, or from before a call
/// of [`Session::set_strategy`] or [`Session::reload`].
pub struct Session {
    engine: Engine,
    /// Marks the values of this engine.
    id: u64,
    history: History,
    /// The declarations as lowered for an observer, and how much of the history that covers.
    observed: Cell<Option<Box<(Engine, usize)>>>,
}

fn new_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Session {
    /// A session with no declarations and no input.
    pub fn new(options: Options) -> Self {
        Self {
            engine: Engine::new(options, Mode::Session),
            id: new_id(),
            history: History::default(),
            observed: Cell::new(None),
        }
    }

    /// The options that it runs under.
    pub fn options(&self) -> &Options {
        &self.engine.options
    }

    /// What it has cost so far.
    pub fn stats(&self) -> Stats {
        self.engine.machine.stats()
    }

    /// What took most of the memory at its peak, if [`Options::census`] asks.
    pub fn census(&self) -> Vec<HeapShare> {
        self.engine.census()
    }

    /// Sets where `input-lines` reads the lines that it has not read yet.
    pub fn set_input(&mut self, input: Input) {
        self.engine.set_input(input);
    }

    /// Runs text as if it stood below all that came before, and prints the value of each
    /// expression. The output ends with a whole line.
    pub fn run(&mut self, source: &Source, console: &mut dyn Console) -> Result<(), Error> {
        self.print(source, Scope::Typed, console)
    }

    /// Like [`Session::run`], for a file that may have been loaded before: its own declarations
    /// come before the session's, and its imports are read again.
    pub fn load(&mut self, source: &Source, console: &mut dyn Console) -> Result<(), Error> {
        self.print(source, Scope::Loaded, console)
    }

    /// Declares everything again, with each of `files` in the place of the text that was loaded from
    /// its path, and with every import read anew. Then it runs `files`, and loads those that are new.
    ///
    /// What had been evaluated is forgotten. If a text can no longer be declared, nothing changes.
    /// After any other error it goes on with the next file, and gives the first error at the end.
    pub fn reload(&mut self, files: &[Source], console: &mut dyn Console) -> Result<(), Error> {
        let mut history = self.history.clone();
        let (known, new): (Vec<_>, Vec<_>) = files.iter().partition(|file| history.replace(file));
        let mut engine = Engine::new(self.options().clone(), Mode::Session);
        let units = history.redo(&mut engine, &known, console)?;
        self.history = history;
        self.switch_to(engine);
        let mut result = Ok(());
        for unit in &units {
            self.engine.machine.restart_limits();
            let ran = self.engine.execute(unit, &mut Audience::Console(console), Engine::explain);
            result = result.and(self.end_line(ran, console));
        }
        new.into_iter().fold(result, |result, file| result.and(self.load(file, console)))
    }

    /// Whether any text of the session has imported a file.
    pub fn has_imports(&self) -> bool {
        self.engine.frontend.has_imports()
    }

    /// Like [`Session::run`], but prints no values. It gives the last one that would be printed.
    pub fn eval(&mut self, text: &str, console: &mut dyn Console) -> Result<Option<Value>, Error> {
        let purpose = Purpose { scope: Scope::Typed, results: Results::Return };
        let last = self.enter(&Source::text("<eval>", text), purpose, console)?;
        Ok(last.map(|handle| Value { handle, owner: self.id }))
    }

    /// The outermost level of a value. This evaluates nothing.
    pub fn view(&self, value: &Value) -> View {
        View::of(self.inspect(value), &self.engine.workspace.program, self.id)
    }

    /// Evaluates a [suspended](View::Suspended) value to weak head normal form (WHNF): as far as
    /// its outermost level.
    pub fn force(&mut self, value: &Value, console: &mut dyn Console) -> Result<Value, Error> {
        let handle = self.handle(value);
        self.engine.machine.restart_limits();
        let forced =
            self.engine.on_machine(None, &mut Audience::Console(console), |machine, host| {
                machine.force(host.sites.program, handle, host)
            });
        let handle = forced.map_err(|stop| self.engine.fail(stop, console, Engine::explain))?;
        console.flush()?;
        Ok(Value { handle, owner: self.id })
    }

    /// Shows a value with `_` for the parts that are not evaluated yet. A long one is clipped.
    pub fn preview(&self, value: &Value) -> String {
        self.show(self.inspect(value))
    }

    /// The [preview](Session::preview) of a name's value, if the name is in scope.
    pub fn peek(&mut self, name: &str) -> Option<String> {
        let global = self.engine.frontend.global(name, &mut self.engine.workspace)?;
        self.engine.machine.restart_limits();
        self.engine.load(&[global]).ok()?;
        Some(self.show(self.engine.machine.global(global)?))
    }

    /// Every name in scope, sorted.
    pub fn names(&self) -> Vec<String> {
        let mut names = self.engine.frontend.names(&self.engine.workspace.program);
        names.extend(library(self.options()).into_iter().map(|entry| entry.name));
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Declares everything again under another strategy. Nothing is run, and what had been
    /// evaluated is forgotten.
    pub fn set_strategy(&mut self, strategy: Strategy) {
        let mut engine = Engine::new(Options { strategy, ..self.options().clone() }, Mode::Session);
        self.history.declare(&mut engine, 0);
        self.switch_to(engine);
    }

    /// Like [`observe`](crate::observe), on a copy of the declarations in which nothing has been
    /// evaluated. The session stays as it is.
    pub fn observe(&self, source: &Source, observer: &mut dyn Observer) -> Outcome {
        let fresh = || (Engine::new(self.options().clone(), Mode::Observed), 0);
        let (mut engine, known) = self.observed.take().map_or_else(fresh, |kept| *kept);
        engine.is_lasting = true;
        self.history.declare(&mut engine, known);
        engine.restart();
        let purpose = Purpose { scope: Scope::Typed, results: Results::Print };
        let mut audience = Audience::Observer(observer);
        let unit = engine.lower(source, purpose, audience.console());
        let is_unchanged = unit.as_ref().is_ok_and(|unit| !unit.declares);
        let result = unit.and_then(|unit| engine.execute(&unit, &mut audience, Engine::explain));
        let outcome = engine.outcome(result);
        engine.restart();
        self.observed.set(is_unchanged.then(|| Box::new((engine, self.history.len()))));
        outcome
    }

    fn print(
        &mut self,
        source: &Source,
        scope: Scope,
        console: &mut dyn Console,
    ) -> Result<(), Error> {
        let result = self.enter(source, Purpose { scope, results: Results::Print }, console);
        self.end_line(result, console)
    }

    fn end_line<T>(
        &mut self,
        result: Result<T, Error>,
        console: &mut dyn Console,
    ) -> Result<(), Error> {
        let ended = self.engine.streams.output(console).end_line().and_then(|()| console.flush());
        result?;
        Ok(ended?)
    }

    fn enter(
        &mut self,
        source: &Source,
        purpose: Purpose,
        console: &mut dyn Console,
    ) -> Result<Option<Handle>, Error> {
        self.engine.machine.restart_limits();
        let unit = self.engine.lower(source, purpose, console)?;
        if unit.declares || purpose.scope == Scope::Loaded {
            self.history.record(source, purpose.scope);
        }
        self.engine.execute(&unit, &mut Audience::Console(console), Engine::explain)
    }

    fn switch_to(&mut self, mut engine: Engine) {
        engine.set_input(std::mem::take(&mut self.engine.streams.input));
        (self.engine, self.id) = (engine, new_id());
        self.observed.set(None);
    }

    fn handle<'v>(&self, value: &'v Value) -> &'v Handle {
        assert_eq!(value.owner, self.id, "the value belongs to another session");
        &value.handle
    }

    fn inspect(&self, value: &Value) -> ValueRef<'_> {
        self.engine.machine.inspect(self.handle(value))
    }

    fn show(&self, value: ValueRef<'_>) -> String {
        self.engine.frontend.preview(&self.engine.workspace.program, value, PREVIEW_CHARS)
    }
}

impl fmt::Debug for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session").field("options", self.options()).finish_non_exhaustive()
    }
}
