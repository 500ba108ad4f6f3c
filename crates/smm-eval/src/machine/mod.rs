//! The machine's state, and what a host can do with it.

mod backtrace;
mod compute;
mod fast;
mod load;
mod observe;
mod pause;
mod raw;
mod roots;
mod slow;
mod stack;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use smm_core::{GlobalId, Program, SiteId};

use self::roots::LivenessCache;
use self::slow::{Failure, World};
use self::stack::{Position, Stack};
use crate::bytecode::{Address, Code};
use crate::compile::{Entries, Routines};
use crate::heap::{Heap, Value};
use crate::limits::Meter;
use crate::{Cause, Event, Fault, Handle, Host, Limits, SuspensionId, ValueRef};

/// How a machine is set up.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// What its runs may use.
    pub limits: Limits,
    /// Set this to stop a run. The machine clears it when it reports [`Cause::Interrupted`].
    pub interrupt: Arc<AtomicBool>,
    /// A promise that [`Machine::load`] is called once, each root is run at most once, and no
    /// suspension is demanded again after a fault. Globals that no root still to be run can reach
    /// are then collected.
    pub single_use: bool,
    /// Whether to tell [`Host::observe`] what happens to each suspension.
    pub observed: bool,
    /// Collect at every allocation, to test the collector.
    pub stress_collector: bool,
}

/// What a machine has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// As counted for [`Limits::steps`].
    pub steps: u64,
    /// Suspensions allocated.
    pub suspensions_made: u64,
    /// Evaluations of suspensions started.
    pub suspensions_evaluated: u64,
    /// Collections of the young generation.
    pub minor_collections: u64,
    /// Collections of the whole heap.
    pub major_collections: u64,
    /// The most bytes of heap and stack in use at once.
    pub peak_heap: usize,
}

/// Compiles and runs one [`Program`], which may grow between runs.
#[derive(Debug)]
pub struct Machine {
    code: Code,
    entries: Entries,
    routines: Routines,
    liveness: LivenessCache,

    heap: Heap,
    /// Constants and globals are always old, so minor collections pass them over.
    constants: Vec<Value>,
    globals: Vec<Value>,
    loaded: Vec<bool>,
    /// In a single-use machine, the roots that have yet to run.
    pending_roots: Option<BTreeSet<GlobalId>>,

    stack: Stack,
    position: Position,
    /// Whether `position` is that of a frame.
    running: bool,
    /// For the arguments of calls that have many. It is as long as the widest frame.
    scratch: Vec<Value>,

    meter: Meter,
    stats: Stats,
    stress_collector: bool,
    next_suspension_id: u32,
    /// The suspensions of globals that the observer has yet to hear of.
    unannounced: Vec<(u32, SiteId)>,
}

impl Machine {
    /// A machine with nothing loaded. Its clock starts now.
    pub fn new(settings: Settings) -> Self {
        let mut code = Code::default();
        let routines = Routines::install(&mut code, settings.observed);
        fast::thread(&mut code.instrs);
        Self {
            routines,
            code,
            entries: Entries::default(),
            liveness: LivenessCache::default(),
            heap: Heap::new(settings.limits.memory, settings.observed),
            constants: Vec::new(),
            globals: Vec::new(),
            loaded: Vec::new(),
            pending_roots: settings.single_use.then(BTreeSet::new),
            stack: Stack::default(),
            position: Position::default(),
            running: false,
            scratch: Vec::new(),
            meter: Meter::new(settings.limits, settings.interrupt),
            stats: Stats::default(),
            stress_collector: settings.stress_collector,
            next_suspension_id: 0,
            unannounced: Vec::new(),
        }
    }

    /// Compiles what the roots reach and is not loaded yet. Every such global must be defined.
    pub fn load(&mut self, program: &Program, roots: &[GlobalId]) -> Result<(), Fault> {
        let globals = program.reachable(roots, |global| self.is_loaded(global));
        self.load_globals(program, &globals).map_err(unplaced)?;
        self.pending_roots.iter_mut().for_each(|pending| pending.extend(roots));
        Ok(())
    }

    /// Loads a global's current definition in place of the loaded one. That must be a
    /// [by-name](smm_core::Timing::EachTime) suspension, of which no code assumes anything.
    pub fn reload(&mut self, program: &Program, global: GlobalId) -> Result<(), Fault> {
        let globals = program.reachable(&[global], |it| it != global && self.is_loaded(it));
        self.load_globals(program, &globals).map_err(unplaced)
    }

    /// Calls a loaded global without arguments. After a fault, the suspensions that were under
    /// evaluation carry on from where they were when they are next demanded.
    pub fn run(
        &mut self,
        program: &Program,
        root: GlobalId,
        host: &mut dyn Host,
    ) -> Result<Handle, Fault> {
        let function = self.global(root).ok_or_else(|| unplaced(Cause::NotCallable))?.keep();
        if let Some(pending) = &mut self.pending_roots {
            pending.remove(&root);
        }
        self.start(self.routines.run, function, World { program, host })
    }

    /// Evaluates a suspension. Anything else is its own value.
    pub fn force(
        &mut self,
        program: &Program,
        value: &Handle,
        host: &mut dyn Host,
    ) -> Result<Handle, Fault> {
        self.start(self.routines.force, value.clone(), World { program, host })
    }

    /// Makes time and steps count from now. Otherwise they add up over all runs.
    pub fn restart_limits(&mut self) {
        self.meter.restart();
    }

    /// Changes what later runs may use.
    pub fn set_limits(&mut self, limits: Limits) {
        self.meter.limits = limits;
        self.meter.end_slice();
    }

    /// Looks at a value.
    ///
    /// # Panics
    ///
    /// If the handle is another machine's.
    pub fn inspect(&self, value: &Handle) -> ValueRef<'_> {
        self.value_ref(self.heap.handles.get(value))
    }

    /// A global as it stands, if it is loaded.
    pub fn global(&self, global: GlobalId) -> Option<ValueRef<'_>> {
        self.is_loaded(global).then(|| self.value_ref(self.globals[global.index()]))
    }

    /// What it has done so far.
    pub fn stats(&self) -> Stats {
        let peak_heap = self.stats.peak_heap.max(self.bytes_in_use());
        Stats { steps: self.meter.steps(), peak_heap, ..self.stats }
    }

    /// The bytecode of a loaded global, with its inner functions and suspensions.
    pub fn disassemble(&self, program: &Program, global: GlobalId) -> String {
        match self.entries.get(&global) {
            Some(&entry) => self.code.disassemble(program, global, entry),
            None => program.show(global),
        }
    }

    fn value_ref(&self, value: Value) -> ValueRef<'_> {
        ValueRef { value, heap: &self.heap, code: &self.code }
    }

    /// Runs a routine with the subject in its register 0.
    fn start(
        &mut self,
        routine: Address,
        subject: Handle,
        mut world: World<'_>,
    ) -> Result<Handle, Fault> {
        for (id, site) in self.unannounced.drain(..) {
            world.host.observe(SuspensionId(id.into()), Event::Suspended(site));
        }
        self.reserve_stack(0).map_err(unplaced)?;
        self.stack.words[0] = self.heap.handles.get(&subject);
        drop(subject);
        self.position = Position { frame: 0, pc: routine };
        self.running = true;
        let result = match self.execute(&mut world) {
            Ok(value) => Ok(self.heap.handles.hold(value)),
            Err(failure) => Err(self.fail(failure)),
        };
        self.stats.peak_heap = self.stats().peak_heap;
        self.running = false;
        self.position = Position::default();
        self.stack.clear(&self.code);
        result
    }

    fn fail(&mut self, Failure { mut cause, mut operands }: Failure) -> Fault {
        let running = operands.pop_if(|_| matches!(cause, Cause::Cycle { .. }));
        let whereabouts = self.whereabouts(running.map(|it| self.heap.handles.get(&it)));
        if let Cause::Cycle { length } = &mut cause {
            *length = whereabouts.cycle_length;
        }
        if self.pending_roots.is_none() {
            self.pause_suspensions(&cause);
        }
        Fault { cause, site: whereabouts.site, operands, backtrace: whereabouts.backtrace }
    }
}

/// A fault outside any run.
fn unplaced(cause: Cause) -> Fault {
    Fault { cause, site: SiteId::NONE, operands: Vec::new(), backtrace: Vec::new() }
}
