//! The machine's state, and what a host can do with it.

mod backtrace;
mod census;
mod compute;
mod fast;
mod load;
mod observe;
mod pause;
mod roots;
mod slow;
mod squeeze;
mod stack;
#[cfg(native_tier)]
mod tiering;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use smm_core::{GlobalId, Program, ProgramId, SiteId};

use self::census::Peak;
use self::slow::{Unplaced, World};
use self::stack::{Position, Stack};
use crate::bytecode::{Address, Code, Liveness};
use crate::compile::{Entries, Routines};
use crate::heap::{Heap, Value};
use crate::limits::Meter;
use crate::{Cause, Census, Event, Fault, Handle, Host, Limits, SuspensionId, ValueRef};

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
    /// Whether to keep a [census](Machine::peak_census) of the heap at its fullest.
    pub census: bool,
    /// When to compile bytecode to native code.
    pub native_code: NativeCode,
}

/// When a machine compiles bytecode to native code. One that is observed, or that is built without
/// the `jit` feature or for another processor than x86-64 and AArch64, never does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum NativeCode {
    /// Once the code has run often enough to pay for that.
    #[default]
    WhenHot,
    /// Everything is interpreted.
    Never,
    /// When the code first runs, to test the compiler.
    Always,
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
    /// Pieces of bytecode compiled to native code: functions, suspensions, and the rests of those.
    pub native_pieces: u64,
    /// The size of that native code.
    pub native_bytes: usize,
    /// The time that compiling it took.
    pub native_time: Duration,
}

/// Compiles and runs one [`Program`], which may grow between runs.
#[derive(Debug)]
pub struct Machine {
    program: Option<ProgramId>,
    code: Code,
    entries: Entries,
    routines: Routines,
    liveness: Liveness,
    #[cfg(native_tier)]
    tier: crate::native::Tier,

    heap: Heap,
    /// Constants and globals are always old, so minor collections pass them over.
    constants: Vec<Value>,
    globals: Vec<Value>,
    loaded: Vec<bool>,
    library: Vec<bool>,
    /// In a single-use machine, the roots that have yet to run.
    pending_roots: Option<BTreeSet<GlobalId>>,

    stack: Stack,
    position: Position,
    /// Whether the stack holds frames. Between runs it does only if the host has panicked.
    running: bool,
    /// Whether the last collection saw frames worth squeezing.
    has_long_runs: bool,
    /// Scratch space for moving the arguments of a call that has many. It is as long as the widest
    /// frame.
    scratch: Vec<Value>,

    meter: Meter,
    stats: Stats,
    peak: Option<Peak>,
    stress_collector: bool,
    next_suspension_id: u32,
    /// The suspensions of globals that the observer has yet to hear of.
    unannounced: Vec<(u32, SiteId)>,
}

// A machine recovers from a panic of its host. Cranelift's types would hide that from the compiler.
impl std::panic::UnwindSafe for Machine {}

impl Machine {
    /// A machine with nothing loaded. Its clock starts now.
    pub fn new(settings: Settings) -> Self {
        let mut code = Code::default();
        let routines = Routines::install(&mut code, settings.observed);
        let mut machine = Self {
            program: None,
            routines,
            code,
            entries: Entries::default(),
            liveness: Liveness::default(),
            #[cfg(native_tier)]
            tier: crate::native::Tier::new(if settings.observed {
                NativeCode::Never
            } else {
                settings.native_code
            }),
            heap: Heap::new(settings.limits.memory, settings.observed),
            constants: Vec::new(),
            globals: Vec::new(),
            loaded: Vec::new(),
            library: Vec::new(),
            pending_roots: settings.single_use.then(BTreeSet::new),
            stack: Stack::default(),
            position: Position::default(),
            running: false,
            has_long_runs: false,
            scratch: Vec::new(),
            meter: Meter::new(settings.limits, settings.interrupt),
            stats: Stats::default(),
            peak: settings.census.then(Peak::default),
            stress_collector: settings.stress_collector,
            next_suspension_id: 0,
            unannounced: Vec::new(),
        };
        machine.prepare_code(Address::default());
        machine
    }

    /// Verifies and compiles what the roots reach and is not loaded yet. Core that is not well
    /// formed is refused with [`Cause::Malformed`].
    pub fn load(&mut self, program: &Program, roots: &[GlobalId]) -> Result<(), Fault> {
        self.recover();
        self.load_globals(program, roots, Self::is_loaded).map_err(unplaced)?;
        self.pending_roots.iter_mut().for_each(|pending| pending.extend(roots));
        Ok(())
    }

    /// Replaces a loaded global with its current definition. The loaded one must be a
    /// [by-name](smm_core::Timing::EachTime) suspension, since compiled code relies on the value of
    /// any other.
    pub fn reload(&mut self, program: &Program, global: GlobalId) -> Result<(), Fault> {
        self.recover();
        let settled = |machine: &Self, other| other != global && machine.is_loaded(other);
        self.load_globals(program, &[global], settled).map_err(unplaced)
    }

    /// Calls a loaded global without arguments. After a fault, the suspensions that were under
    /// evaluation carry on from where they were when they are next demanded. A panic of the host
    /// that the caller catches counts as an interrupt.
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

    /// Fails if time is up or the interrupt flag is set. Long work between runs can call this.
    pub fn poll(&self) -> Result<(), Fault> {
        self.meter.poll().map_err(unplaced)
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
        let stats = Stats { steps: self.meter.steps(), peak_heap, ..self.stats };
        #[cfg(native_tier)]
        let stats = self.tier.add_cost(stats);
        stats
    }

    /// The largest census so far, if [`Settings::census`] is set. One is taken after a collection
    /// whenever the memory in use has grown by an eighth.
    pub fn peak_census(&self) -> Option<&Census> {
        self.peak.as_ref().map(|peak| &peak.census)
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

    /// Makes the code from this address on ready to run.
    fn prepare_code(&mut self, first_new: Address) {
        fast::thread(&mut self.code.instrs[first_new.index()..]);
        self.scratch.resize(self.code.widest_frame, Value::ZERO);
    }

    /// Runs a routine with the subject in its register 0.
    fn start(
        &mut self,
        routine: Address,
        subject: Handle,
        mut world: World<'_>,
    ) -> Result<Handle, Fault> {
        self.recover();
        self.check_program(world.program).map_err(unplaced)?;
        for (id, site) in self.unannounced.drain(..) {
            world.host.observe(SuspensionId(id.into()), Event::Suspended(site));
        }
        self.reserve_stack(0).map_err(unplaced)?;
        #[cfg(native_tier)]
        self.catch_up_tier();
        self.stack.words[0] = self.heap.handles.get(&subject);
        drop(subject);
        self.position = Position { frame: 0, pc: routine };
        self.running = true;
        let result = match self.execute(&mut world) {
            Ok(value) => Ok(self.heap.handles.hold(value)),
            Err(failure) => Err(self.fail(failure)),
        };
        self.leave_stack();
        result
    }

    /// Ends a run that a panic has cut short. The host is only called between two instructions, so
    /// the stack is whole.
    fn recover(&mut self) {
        if self.running {
            self.fail(Cause::Interrupted.into());
            self.leave_stack();
        }
    }

    fn leave_stack(&mut self) {
        self.stats.peak_heap = self.stats().peak_heap;
        self.running = false;
        self.position = Position::default();
        self.stack.clear(&self.code);
    }

    fn fail(&mut self, Unplaced { mut cause, mut operands }: Unplaced) -> Fault {
        let running = operands.pop_if(|_| matches!(cause, Cause::Cycle { .. }));
        let whereabouts = self.whereabouts(running.map(|it| self.heap.handles.get(&it)));
        if let Cause::Cycle { length } = &mut cause {
            *length = whereabouts.cycle_length;
        }
        let census = cause.is_lack_of_memory().then(|| self.census()).flatten();
        if self.pending_roots.is_none() {
            self.pause_suspensions(&cause);
        }
        Fault { cause, site: whereabouts.site, operands, backtrace: whereabouts.backtrace, census }
    }
}

/// A fault outside any run.
fn unplaced(cause: Cause) -> Fault {
    Fault { cause, site: SiteId::NONE, operands: Vec::new(), backtrace: Vec::new(), census: None }
}
