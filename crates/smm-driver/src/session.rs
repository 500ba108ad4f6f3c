//! Evaluation that goes on from one text to the next.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

use smm_eval::{Handle, ValueRef};
use smm_resolver::{Purpose, Results, Scope};

use crate::console::Discard;
use crate::engine::Engine;
use crate::host::Audience;
use crate::mode::Mode;
use crate::{
    Console, Error, Input, Observer, Options, Outcome, Source, Stats, Strategy, Value, View,
    library,
};

/// How much of a value [`Session::preview`] shows.
const PREVIEW_CHARS: usize = 2000;

/// Keeps declarations and their evaluated values from one text to the next.
///
/// A declaration may mention a name that a later text declares. An error or an interrupt leaves the
/// declarations intact. The time and step limits apply to each call separately.
///
/// The methods that take a [`Value`] panic if it comes from another session, or from before a call
/// of [`Session::set_strategy`].
pub struct Session {
    engine: Engine,
    /// Marks the values of this engine.
    id: u64,
    /// The sources accepted so far, from which a new engine can be set up.
    history: Vec<(Source, Scope)>,
}

fn new_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Session {
    /// A session with no declarations and no input.
    pub fn new(options: Options) -> Self {
        Self { engine: Engine::new(options, Mode::Session), id: new_id(), history: Vec::new() }
    }

    /// The options that it runs under.
    pub fn options(&self) -> &Options {
        &self.engine.options
    }

    /// What it has cost so far.
    pub fn stats(&self) -> Stats {
        self.engine.machine.stats()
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
        let mut engine =
            self.redeclare(Options { strategy, ..self.options().clone() }, Mode::Session);
        engine.set_input(std::mem::take(&mut self.engine.streams.input));
        (self.engine, self.id) = (engine, new_id());
    }

    /// Like [`observe`](crate::observe), on a copy of the declarations in which nothing has been
    /// evaluated. The session stays as it is.
    pub fn observe(&self, source: &Source, observer: &mut dyn Observer) -> Outcome {
        let mut engine = self.redeclare(self.options().clone(), Mode::Observed);
        let purpose = Purpose { scope: Scope::Typed, results: Results::Print };
        let result = engine.run(source, purpose, &mut Audience::Observer(observer));
        engine.outcome(result)
    }

    fn print(
        &mut self,
        source: &Source,
        scope: Scope,
        console: &mut dyn Console,
    ) -> Result<(), Error> {
        let result = self.enter(source, Purpose { scope, results: Results::Print }, console);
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
        self.history.push((source.clone(), purpose.scope));
        self.engine.execute(&unit, &mut Audience::Console(console), Engine::explain)
    }

    fn redeclare(&self, options: Options, mode: Mode) -> Engine {
        let mut engine = Engine::new(options, mode);
        for (source, scope) in &self.history {
            // This fails only if an import has changed since, and then that source is left out.
            let _ =
                engine.lower(source, Purpose { scope: *scope, ..Purpose::default() }, &mut Discard);
        }
        engine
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
