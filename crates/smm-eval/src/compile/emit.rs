//! The state of compiling one definition: registers, labels and the instructions so far.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smm_core::{Expr, GlobalId, SiteId, Var};

use super::captures::{Captures, Uses, Variables};
use super::speculate::Speculation;
use super::{Compiler, Link};
use crate::bytecode::{Address, Code, NamedRegister, Offset, Op, Reg, RegisterSet, UnitKind};

/// The target of a forward jump, whose address is filled in later.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Label(usize);

/// What becomes of an expression's result.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    /// It is the unit's result.
    Return,
    /// It goes to this register, which is the first free one.
    Into(Reg),
    /// It decides whether to jump.
    Jump { when: bool, to: Label },
}

/// A function or thunk whose code is still to be emitted.
pub(super) struct Inner<'p> {
    pub(super) closure: &'p Expr,
    pub(super) variables: Variables,
    /// The variable through which the current function calls itself.
    pub(super) itself: Option<Var>,
    /// Whether some of its captures are filled in after it is made.
    pub(super) is_patched: bool,
    /// The instruction that makes it.
    pub(super) made_at: Option<Address>,
}

/// What is known of the unit being emitted.
pub(super) struct Frame {
    pub(super) kind: UnitKind,
    pub(super) itself: Option<Var>,
    /// Where a call of itself starts over, and how many arguments such a call must have.
    pub(super) loop_target: Option<(Address, usize)>,
    pub(super) registers: FxHashMap<Var, Reg>,
    uses: Uses,
    /// For each register, how many uses of its variables are still to be emitted.
    uses_left: Vec<u32>,
    /// The registers below this hold what the unit needs to the end.
    pub(super) reserved: Reg,
    /// For each label, the instructions that wait for it.
    labels: Vec<Vec<Waiting>>,
}

/// An instruction with a target still to be filled in.
#[derive(Clone, Copy)]
enum Waiting {
    Jump(Address),
    Fallback(Address),
}

impl Frame {
    pub(super) fn new(kind: UnitKind, itself: Option<Var>, uses: Uses) -> Self {
        let (loop_target, registers, uses_left, reserved, labels) = Default::default();
        Self { kind, itself, loop_target, registers, uses, uses_left, reserved, labels }
    }
}

pub(super) struct Emitter<'p, 'c> {
    pub(super) compiler: Compiler<'p>,
    pub(super) code: &'c mut Code,
    pub(super) links: &'c mut Vec<Link>,
    pub(super) global: GlobalId,
    pub(super) captures: Captures<'p>,
    pub(super) queue: VecDeque<Inner<'p>>,
    pub(super) frame: Frame,
    /// The first free register.
    pub(super) top: Reg,
    /// Set while the body of a speculative suspension is emitted in line.
    pub(super) speculation: Option<Speculation>,
}

impl<'p, 'c> Emitter<'p, 'c> {
    pub(super) fn new(
        compiler: Compiler<'p>,
        code: &'c mut Code,
        links: &'c mut Vec<Link>,
        global: GlobalId,
        captures: Captures<'p>,
    ) -> Self {
        Self {
            compiler,
            code,
            links,
            global,
            captures,
            queue: VecDeque::new(),
            frame: Frame::new(UnitKind::Function, None, Uses::default()),
            top: Reg(0),
            speculation: None,
        }
    }

    /// Emits an operation without a result.
    pub(super) fn emit(&mut self, op: Op, site: SiteId) -> Address {
        let address = self.code.push(op, self.top, site);
        if let Some(speculation) = &self.speculation
            && (op.application().is_some() || matches!(op, Op::Field { .. } | Op::Select { .. }))
        {
            self.frame.labels[speculation.fallback.0].push(Waiting::Fallback(address));
        }
        address
    }

    /// Emits an operation whose result goes to `dst`, which frees the registers above it.
    pub(super) fn emit_into(&mut self, dst: Reg, op: Op, site: SiteId) -> Address {
        self.top = dst;
        let address = self.emit(op, site);
        self.top = dst.plus(1);
        address
    }

    /// Emits an operation whose result goes to a new register.
    pub(super) fn push(&mut self, op: Op, site: SiteId) -> Reg {
        let dst = self.top;
        self.emit_into(dst, op, site);
        dst
    }

    /// Gives each variable the next register.
    pub(super) fn bind_next(&mut self, vars: &[Var]) {
        for &var in vars {
            self.bind(var, self.top);
            self.top = self.top.plus(1);
        }
    }

    pub(super) fn bind(&mut self, var: Var, register: Reg) {
        self.frame.registers.insert(var, register);
        if register.0 < RegisterSet::CAPACITY {
            let (from, name) = (self.code.next_address(), self.compiler.program.var_name(var));
            self.code.variables.push(NamedRegister { from, register, name });
        }
        let uses_left = &mut self.frame.uses_left;
        uses_left.resize(uses_left.len().max(register.index() + 1), 0);
        uses_left[register.index()] += self.frame.uses.get(&var).copied().unwrap_or_default();
    }

    /// A variable's register, for one of its uses.
    pub(super) fn use_of(&mut self, var: Var) -> Reg {
        let register = self.frame.registers[&var];
        // The uses in a speculated body were counted for its thunk, not for this unit.
        if self.speculation.is_none() {
            self.frame.uses_left[register.index()] -= 1;
        }
        register
    }

    /// Gives the call just emitted a lower destination, over registers that are no longer needed.
    /// The frame is then smaller while it waits. No temporary may still be in use.
    pub(super) fn shrink_frame(&mut self, mut dst: Reg) -> Reg {
        let is_done = |index: usize| self.frame.uses_left.get(index).is_none_or(|&left| left == 0);
        while dst > self.frame.reserved && is_done(dst.index() - 1) {
            dst = Reg(dst.0 - 1);
        }
        if let Some(call) = self.code.instrs.last_mut() {
            call.dst = dst;
        }
        self.top = dst.plus(1);
        dst
    }

    pub(super) fn label(&mut self) -> Label {
        self.frame.labels.push(Vec::new());
        Label(self.frame.labels.len() - 1)
    }

    /// Emits a jump to a label. `op` builds the instruction, and its offset is filled in later.
    pub(super) fn emit_jump(&mut self, to: Label, site: SiteId, op: impl FnOnce(Offset) -> Op) {
        let address = self.emit(op(Offset::default()), site);
        self.frame.labels[to.0].push(Waiting::Jump(address));
    }

    pub(super) fn jump(&mut self, to: Label) {
        self.emit_jump(to, SiteId::NONE, |to| Op::Jump { to });
    }

    /// Makes the jumps to a label lead to the next instruction.
    pub(super) fn place(&mut self, label: Label) {
        let here = self.code.next_address();
        for waiting in std::mem::take(&mut self.frame.labels[label.0]) {
            match waiting {
                Waiting::Jump(from) => {
                    if let Some(to) = self.code.instrs[from.index()].op.jump_mut() {
                        *to = from.offset_to(here);
                    }
                }
                Waiting::Fallback(from) => {
                    self.code.annotations[from.index()].fallback = from.offset_to(here);
                }
            }
        }
    }
}
