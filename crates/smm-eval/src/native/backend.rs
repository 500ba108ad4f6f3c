//! Cranelift, set up for this processor, and the code that it has made.

use std::fmt;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};

use super::gate::Gate;
use super::memory::CodeMemory;
use super::profile::Slot;
use super::translate::{self, Stubs, Surroundings, stubs};
use crate::bytecode::{Address, Code, Liveness, Op};

/// A frame pointer and a return address.
const LINKAGE_BYTES: usize = 16;

pub(super) struct Backend {
    isa: OwnedTargetIsa,
    context: cranelift_codegen::Context,
    /// The stubs outlast all other code.
    stub_memory: CodeMemory,
    memory: CodeMemory,
    stubs: Stubs,
    /// The most that any function takes of the processor's stack.
    frame_bytes: usize,
    is_broken: bool,
}

impl Backend {
    /// `None` if Cranelift does not know this processor, or the system gives no executable memory.
    pub(super) fn new() -> Option<Self> {
        let mut flags = settings::builder();
        for (name, value) in [
            // The translator has done what pays. Cranelift's own optimiser costs more than it gains.
            ("opt_level", "none"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("enable_pinned_reg", "true"),
            // Tail calls need this.
            ("preserve_frame_pointers", "true"),
            ("unwind_info", "false"),
        ] {
            flags.set(name, value).ok()?;
        }
        let mut backend = Self {
            isa: cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?,
            context: cranelift_codegen::Context::new(),
            stub_memory: CodeMemory::default(),
            memory: CodeMemory::default(),
            stubs: Stubs::default(),
            frame_bytes: LINKAGE_BYTES,
            is_broken: false,
        };
        let convention = backend.isa.default_call_conv();
        backend.stubs = Stubs {
            trampoline: backend.emit(stubs::trampoline)?.0,
            force: backend.emit(stubs::force)?.0,
            update_old: backend.emit(|function| stubs::update_old(function, convention))?.0,
        };
        backend.stub_memory = std::mem::take(&mut backend.memory);
        Some(backend)
    }

    /// Gives the address and the size of new code for an entry point.
    pub(super) fn compile(
        &mut self,
        address: Address,
        code: &Code,
        liveness: &mut Liveness,
        slots: &[Slot],
    ) -> Option<(usize, usize)> {
        let (stubs, helper_convention) = (self.stubs, self.isa.default_call_conv());
        let surroundings = Surroundings { code, slots, stubs, helper_convention };
        self.emit(|function| translate::entry_point(function, address, surroundings, liveness))
    }

    fn emit(&mut self, build: impl FnOnce(&mut Function)) -> Option<(usize, usize)> {
        self.context.clear();
        build(&mut self.context.func);
        let compiled = self.context.compile(&*self.isa, &mut ControlPlane::default());
        debug_assert!(compiled.is_ok(), "{:?}", compiled.as_ref().err());
        let buffer = &compiled.ok()?.buffer;
        let frame_bytes = LINKAGE_BYTES + buffer.frame_layout()?.frame_to_fp_offset as usize;
        self.frame_bytes = self.frame_bytes.max(frame_bytes);
        // All addresses are built in as numbers, so there is nothing to link.
        let bytes = Some(buffer.data()).filter(|_| buffer.relocs().is_empty())?;
        let added = self.memory.add(bytes);
        self.is_broken |= added.is_err();
        Some((added.ok()?, bytes.len()))
    }

    /// Whether code that it gave out before may be gone.
    pub(super) fn is_broken(&self) -> bool {
        self.is_broken
    }

    pub(super) fn forget_code(&mut self) {
        self.memory = CodeMemory::default();
    }

    /// Gives the thunks from this instruction on the stub that exits, so that a native force can
    /// call any thunk's slot without a test.
    pub(super) fn point_thunks_at_interpreter(&self, code: &Code, slots: &[Slot], first: usize) {
        let all = code.instrs.iter().zip(slots).skip(first);
        for (_, slot) in all.filter(|(instr, _)| matches!(instr.op, Op::Start { .. })) {
            slot.code.set(self.stubs.force);
        }
    }

    pub(super) fn gate(&self) -> Option<Gate> {
        Gate::new(self.stubs.trampoline, self.frame_bytes)
    }
}

impl fmt::Debug for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Backend").field("isa", &self.isa.name()).finish_non_exhaustive()
    }
}
