//! Takes a source through every phase: lower, optimise, load, run, and report.

use rustc_hash::FxHashSet;
use smm_core::{ConstructorId, Form, GlobalId};
use smm_diagnostics::Span;
use smm_eval::{Cause, Fault, Handle, Machine, Settings, View, platform};
use smm_optimizer::Optimizer;
use smm_resolver::{Purpose, Root, Unit, Workspace};

use crate::console::report_problems;
use crate::frontend::Frontend;
use crate::host::{Audience, Services};
use crate::misfit::{note_on_sound_text, suggest_language};
use crate::mode::Mode;
use crate::observer::Watch;
use crate::sites::Sites;
use crate::streams::Streams;
use crate::{
    Console, Error, HeapShare, Input, Options, Outcome, Report, Source, Strategy, dispatch,
    explain, worker,
};

/// Each call of a prelude function gets its own copy of the function, so that an error inside it
/// can point at the call. This is the most copies in one run or session; later calls share the
/// function, and an error inside it is traced through the stack.
const LIBRARY_COPIES: usize = 4000;

/// A fault, and the top-level form in which it happened.
pub(crate) struct Stop {
    pub(crate) fault: Fault,
    pub(crate) form: Option<Span>,
}

/// The front end, the optimiser and the machine for one run or session.
pub(crate) struct Engine {
    pub(crate) options: Options,
    pub(crate) workspace: Workspace,
    pub(crate) frontend: Box<dyn Frontend>,
    pub(crate) machine: Machine,
    pub(crate) streams: Streams,
    /// Whether it must outlast a run that meets a limit.
    pub(crate) is_lasting: bool,
    /// The top-level forms that are known to run for less time than optimising them would take.
    pub(crate) quick_roots: FxHashSet<GlobalId>,
    mode: Mode,
    optimizer: Option<Optimizer>,
    /// The globals whose prelude calls have been given their copies.
    prepared: FxHashSet<GlobalId>,
    library_copies_left: usize,
    watch: Watch,
}

impl Engine {
    pub(crate) fn new(options: Options, mode: Mode) -> Self {
        let mut optimization = smm_optimizer::Options::default();
        optimization.speculate = mode == Mode::SingleUse;
        // The optimiser assumes that an argument is evaluated at most once, which call by name does
        // not promise. It also removes suspensions that an observer must see.
        let optimize =
            options.optimize && options.strategy != Strategy::Name && mode != Mode::Observed;
        Self {
            workspace: Workspace::default(),
            frontend: dispatch::frontend(&options, mode),
            machine: new_machine(&options, mode),
            streams: Streams::default(),
            is_lasting: mode == Mode::Session,
            quick_roots: FxHashSet::default(),
            mode,
            optimizer: optimize.then(|| Optimizer::new(optimization)),
            prepared: FxHashSet::default(),
            library_copies_left: LIBRARY_COPIES,
            watch: Watch::default(),
            options,
        }
    }

    /// Forgets all that has been evaluated, printed or observed, and keeps the declarations.
    pub(crate) fn restart(&mut self) {
        self.machine = new_machine(&self.options, self.mode);
        (self.streams, self.watch) = Default::default();
    }

    pub(crate) fn set_input(&mut self, input: Input) {
        self.streams.input = input;
    }

    pub(crate) fn is_optimizing(&self) -> bool {
        self.optimizer.is_some()
    }

    pub(crate) fn outcome<T>(&self, result: Result<T, Error>) -> Outcome {
        Outcome { result: result.map(drop), stats: self.machine.stats(), census: self.census() }
    }

    pub(crate) fn census(&self) -> Vec<HeapShare> {
        let sites = Sites::new(&self.workspace, &*self.frontend, None);
        self.machine.peak_census().map_or_else(Vec::new, |census| explain::shares(census, sites))
    }

    /// Lowers and runs a source, and returns the value of its last top-level expression.
    pub(crate) fn run(
        &mut self,
        source: &Source,
        purpose: Purpose,
        audience: &mut Audience<'_>,
    ) -> Result<Option<Handle>, Error> {
        let unit = self.lower(source, purpose, audience.console())?;
        self.execute(&unit, audience, Self::explain)
    }

    /// Lowers a source and reports its problems.
    pub(crate) fn lower(
        &mut self,
        source: &Source,
        purpose: Purpose,
        console: &mut dyn Console,
    ) -> Result<Unit, Error> {
        let file = source.add_to(&mut self.workspace);
        if let Some(path) = source.path() {
            self.frontend.locate(file, path);
        }
        let unit = match source.is_too_large() {
            true => Ok(Unit::default()),
            false => self.in_time(move |it| it.frontend.lower(file, purpose, &mut it.workspace)),
        };
        let unit =
            unit.map_err(|fault| self.fail(Stop { fault, form: None }, console, Self::explain))?;
        let Workspace { diagnostics, sources, .. } = &mut self.workspace;
        if let Some(first) = diagnostics.iter_mut().find(|it| it.kind != "Encoding") {
            suggest_language(first, sources, self.options.language);
        } else {
            diagnostics.extend(note_on_sound_text(source.contents(), self.options.language));
        }
        report_problems(&mut self.workspace, console)?;
        Ok(unit)
    }

    /// Loads and runs a unit. `explain` turns a fault into a report.
    pub(crate) fn execute(
        &mut self,
        unit: &Unit,
        audience: &mut Audience<'_>,
        explain: impl Fn(&Self, &Stop) -> Report,
    ) -> Result<Option<Handle>, Error> {
        if let Err(stop) = self.load_unit(unit) {
            return Err(self.fail(stop, audience.console(), &explain));
        }
        self.run_roots(&unit.roots, audience, explain)
    }

    /// Runs loaded roots (top-level forms) in order.
    pub(crate) fn run_roots(
        &mut self,
        roots: &[Root],
        audience: &mut Audience<'_>,
        explain: impl Fn(&Self, &Stop) -> Report,
    ) -> Result<Option<Handle>, Error> {
        let (mut last, mut first_error) = (None, None);
        for &root in roots {
            match self.run_root(root, audience) {
                Ok(value) => last = self.result(value).or(last),
                Err(stop) => match self.fail(stop, audience.console(), &explain) {
                    Error::Program(report) if self.error_result(&report).is_some() => {
                        first_error.get_or_insert(Error::Program(report));
                    }
                    error => return Err(error),
                },
            }
        }
        audience.console().flush()?;
        first_error.map_or(Ok(last), Err)
    }

    /// A root's value, unless it ran only for its effect.
    fn result(&self, value: Handle) -> Option<Handle> {
        let view = self.machine.inspect(&value).view();
        let is_unit = matches!(view, View::Data(data) if data.constructor() == ConstructorId::UNIT);
        (!is_unit).then_some(value)
    }

    pub(crate) fn load_unit(&mut self, unit: &Unit) -> Result<(), Stop> {
        let declared = if self.mode == Mode::Observed { &unit.declared[..] } else { &[] };
        let roots = unit.roots.iter().map(|root| root.global);
        let roots: Vec<_> = declared.iter().copied().chain(roots).collect();
        let form = unit.roots.first().map(|root| root.span);
        self.reload(&unit.redefined).map_err(|fault| Stop { fault, form })?;
        let prepared = self.in_time(move |engine| {
            engine.prepare(&roots);
            roots
        });
        let roots = prepared.map_err(|fault| Stop { fault, form: None })?;
        self.machine.load(&self.workspace.program, &roots).map_err(|fault| Stop { fault, form })
    }

    /// Runs a phase that does not look at the clock itself. If time runs out first, the phase is
    /// abandoned with all that was lowered, so a session, which must go on, lets it finish.
    fn in_time<T: Send + 'static>(
        &mut self,
        phase: impl FnOnce(&mut Self) -> T + Send + 'static,
    ) -> Result<T, Fault> {
        if self.options.limits.time.is_none() || self.is_lasting || !platform::HAS_THREADS {
            return Ok(phase(self));
        }
        // An empty engine stands in, and keeps the machine with its clock.
        let mut busy = std::mem::replace(self, Self::new(self.options.clone(), self.mode));
        std::mem::swap(&mut busy.machine, &mut self.machine);
        let work = move || (phase(&mut busy), busy);
        let (result, mut done) = worker::abandonably(work, || self.machine.poll())?;
        std::mem::swap(&mut done.machine, &mut self.machine);
        *self = done;
        Ok(result)
    }

    /// Compiles again each redefined global that the machine has already loaded.
    fn reload(&mut self, redefined: &[GlobalId]) -> Result<(), Fault> {
        let loaded: Vec<_> =
            redefined.iter().filter(|&&it| self.machine.global(it).is_some()).collect();
        let mut mentioned = Vec::new();
        for definition in loaded.iter().filter_map(|&&it| self.workspace.program.definition(it)) {
            definition.walk(&mut |expr| {
                if let Form::Global(global) = expr.form {
                    mentioned.push(global);
                }
            });
        }
        if !mentioned.is_empty() {
            self.load(&mentioned)?;
        }
        loaded.into_iter().try_for_each(|&it| self.machine.reload(&self.workspace.program, it))
    }

    pub(crate) fn load(&mut self, roots: &[GlobalId]) -> Result<(), Fault> {
        self.prepare(roots);
        self.machine.load(&self.workspace.program, roots)
    }

    /// Runs the core-to-core passes on every global that the roots can reach.
    pub(crate) fn prepare(&mut self, roots: &[GlobalId]) {
        self.copy_library_calls(roots);
        if let Some(optimizer) = &mut self.optimizer {
            let slow: Vec<_> =
                roots.iter().copied().filter(|it| !self.quick_roots.contains(it)).collect();
            optimizer.optimize(&mut self.workspace.program, &slow);
        }
    }

    pub(crate) fn copy_library_calls(&mut self, roots: &[GlobalId]) {
        let program = &mut self.workspace.program;
        for global in program.reachable(roots, |global| self.prepared.contains(&global)) {
            program.attribute_library_calls(global, &mut self.library_copies_left);
            self.prepared.insert(global);
        }
    }

    fn run_root(&mut self, root: Root, audience: &mut Audience<'_>) -> Result<Handle, Stop> {
        self.on_machine(Some(root.span), audience, |machine, host| {
            machine.run(host.sites.program, root.global, host)
        })
    }

    /// Calls `evaluate` with the machine and a host that does its input and output.
    pub(crate) fn on_machine(
        &mut self,
        form: Option<Span>,
        audience: &mut Audience<'_>,
        evaluate: impl FnOnce(&mut Machine, &mut Services<'_, '_>) -> Result<Handle, Fault>,
    ) -> Result<Handle, Stop> {
        self.streams.forget_result();
        let mut host = Services {
            sites: Sites::new(&self.workspace, &*self.frontend, form),
            streams: &mut self.streams,
            watch: &mut self.watch,
            audience,
            print_limit: self.options.print_limit,
        };
        evaluate(&mut self.machine, &mut host).map_err(|fault| Stop { fault, form })
    }

    /// Builds the report for a fault. Values are shown as far as this run has evaluated them.
    pub(crate) fn explain(&self, stop: &Stop) -> Report {
        let sites = Sites::new(&self.workspace, &*self.frontend, stop.form);
        let mut error = explain::explain(&stop.fault, &self.machine, sites);
        if error.kind == "UndefinedSymbol" {
            suggest_language(&mut error, sites.sources, self.options.language);
        }
        Report::new(error, sites.sources)
    }

    /// Reports a fault, after the output that came before it.
    pub(crate) fn fail(
        &mut self,
        stop: Stop,
        console: &mut dyn Console,
        explain: impl Fn(&Self, &Stop) -> Report,
    ) -> Error {
        let was_cut_off = matches!(stop.fault.cause, Cause::Limit(_) | Cause::Interrupted);
        let ended = self.streams.abandon_result(was_cut_off, console);
        match stop.fault.cause {
            Cause::Host(error) if !explain::is_limit(&error) => Error::Io(error),
            _ => {
                // The fault happened first, so it is reported even if flushing the output fails.
                let _ = ended.and_then(|()| console.flush());
                let report = explain(self, &stop);
                self.deliver(report, console).unwrap_or_else(Error::Io)
            }
        }
    }

    fn deliver(&mut self, report: Report, console: &mut dyn Console) -> std::io::Result<Error> {
        if let Some(line) = self.error_result(&report) {
            self.streams.output(console).write(&format!("{line}\n"))?;
            console.flush()?;
        }
        console.report(report.diagnostic(), report.sources());
        Ok(Error::new(report))
    }

    fn error_result(&self, report: &Report) -> Option<String> {
        self.frontend.error_result(report.diagnostic())
    }
}

fn new_machine(options: &Options, mode: Mode) -> Machine {
    let mut settings = Settings::default();
    settings.limits = options.limits.clone();
    settings.interrupt = options.interrupt.clone();
    settings.single_use = mode != Mode::Session;
    settings.observed = mode == Mode::Observed;
    settings.stress_collector = options.stress_collector;
    settings.census = options.census;
    settings.native_code = options.native_code;
    Machine::new(settings)
}
