//! The state of compiling one definition: registers, labels and the instructions so far.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smm_core::{Expr, GlobalId, SiteId, Var};

use super::captures::Captures;
use super::{Compiler, Link};
use crate::bytecode::{Address, Code, Offset, Op, Reg, UnitKind};

/// A place in the current unit that is jumped to before it is known.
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

/// A function or suspension whose code is still to be emitted.
pub(super) struct Inner<'p> {
    pub(super) closure: &'p Expr,
    pub(super) captures: Vec<Var>,
    /// The variable through which it calls itself.
    pub(super) itself: Option<Var>,
    /// The instruction that makes it.
    pub(super) made_at: Option<Address>,
}

/// What is known of the unit being emitted.
pub(super) struct Frame {
    pub(super) kind: UnitKind,
    pub(super) itself: Option<Var>,
    /// Where a call of itself starts over.
    pub(super) body: Address,
    pub(super) registers: FxHashMap<Var, Reg>,
    /// For each label, the jumps that wait for it.
    labels: Vec<Vec<Address>>,
}

impl Frame {
    pub(super) fn new(kind: UnitKind, itself: Option<Var>) -> Self {
        let (registers, labels) = Default::default();
        Self { kind, itself, body: Address::default(), registers, labels }
    }
}

pub(super) struct Emitter<'p, 'c> {
    pub(super) compiler: Compiler<'p>,
    pub(super) code: &'c mut Code,
    pub(super) links: &'c mut Vec<Link>,
    pub(super) global: GlobalId,
    pub(super) captures: Captures,
    pub(super) queue: VecDeque<Inner<'p>>,
    pub(super) frame: Frame,
    /// The first free register.
    pub(super) top: Reg,
}

impl<'p, 'c> Emitter<'p, 'c> {
    pub(super) fn new(
        compiler: Compiler<'p>,
        code: &'c mut Code,
        links: &'c mut Vec<Link>,
        global: GlobalId,
        definition: &'p Expr,
    ) -> Self {
        let whole =
            Inner { closure: definition, captures: Vec::new(), itself: None, made_at: None };
        Self {
            compiler,
            code,
            links,
            global,
            captures: Captures::of(definition),
            queue: VecDeque::from([whole]),
            frame: Frame::new(UnitKind::Function, None),
            top: Reg(0),
        }
    }

    /// Emits an operation without a result.
    pub(super) fn emit(&mut self, op: Op, site: SiteId) -> Address {
        self.code.push(op, self.top, site)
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
            self.frame.registers.insert(var, self.top);
            self.top = self.top.plus(1);
        }
    }

    pub(super) fn register(&self, var: Var) -> Reg {
        self.frame.registers[&var]
    }

    pub(super) fn label(&mut self) -> Label {
        self.frame.labels.push(Vec::new());
        Label(self.frame.labels.len() - 1)
    }

    /// Emits the jump that `op` makes from an offset that is filled in later.
    pub(super) fn emit_jump(&mut self, to: Label, site: SiteId, op: impl FnOnce(Offset) -> Op) {
        let address = self.emit(op(Offset::default()), site);
        self.frame.labels[to.0].push(address);
    }

    pub(super) fn jump(&mut self, to: Label) {
        self.emit_jump(to, SiteId::NONE, |to| Op::Jump { to });
    }

    /// Makes the jumps to a label lead to the next instruction.
    pub(super) fn place(&mut self, label: Label) {
        let here = self.code.next_address();
        for jump in std::mem::take(&mut self.frame.labels[label.0]) {
            if let Some(to) = self.code.instrs[jump.index()].op.target_mut() {
                *to = jump.offset_to(here);
            }
        }
    }
}
