//! Bytecode to Cranelift's IR, from an entry point to the end of its unit.
//!
//! Registers live in the processor and are written to the frame only before a call. Each instruction
//! becomes its shortcut, with checks that are left out where the answer is known.

mod arithmetic;
mod builder;
mod calls;
mod data;
mod flow;
mod jumps;
mod keys;
mod state;
pub(super) mod stubs;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function};
use cranelift_codegen::isa::CallConv;
use rustc_hash::FxHashMap;

use self::builder::{Builder, REGISTER_ARGUMENTS, field, native_signature, offset};
use self::flow::Path;
use self::state::{Checkpoint, Content, Known, State};
use super::profile::Slot;
use crate::bytecode::{Address, Code, Liveness, Op, Reg, RegisterSet, Unit, UnitKind};
use crate::heap::{Header, Shape};
use crate::number::Arithmetic;

const EQUAL: IntCC = IntCC::Equal;

/// The addresses of the [`stubs`].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Stubs {
    pub(super) trampoline: usize,
    pub(super) force: usize,
    pub(super) update_old: usize,
}

/// What native code is linked against.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'m> {
    pub(super) code: &'m Code,
    pub(super) slots: &'m [Slot],
    pub(super) stubs: Stubs,
    pub(super) helper_convention: CallConv,
}

struct Translator<'m, 'f> {
    ir: Builder<'f>,
    code: &'m Code,
    slots: &'m [Slot],
    stubs: Stubs,
    helper_convention: CallConv,
    liveness: &'m mut Liveness,
    unit: Unit,
    entry_point: Address,
    /// The instruction being translated.
    address: Address,
    state: State,
    checkpoints: Vec<Checkpoint>,
    /// The paths to each later instruction.
    paths: FxHashMap<Address, Vec<Path>>,
    /// The paths that have left the current instruction's shortcut.
    uncommon: Vec<Path>,
    /// Where a tail call of the unit itself goes.
    loop_header: Option<Block>,
}

/// How many of the frame's first registers arrive in the processor's at an entry point.
fn register_arguments(code: &Code, entry_point: Address) -> usize {
    let unit = code.unit(entry_point);
    let count = match unit.kind {
        UnitKind::Function if entry_point == unit.entry => unit.parameters + 1,
        UnitKind::Function if entry_point == unit.body => unit.parameters + unit.captures,
        UnitKind::Memoised | UnitKind::Repeated if entry_point == unit.entry => 1,
        UnitKind::Function | UnitKind::Memoised | UnitKind::Repeated => 0,
    };
    REGISTER_ARGUMENTS.min(count as usize)
}

/// Builds the function that runs from an entry point until its frame returns.
pub(super) fn entry_point(
    function: &mut Function,
    start: Address,
    Surroundings { code, slots, stubs, helper_convention }: Surroundings<'_>,
    liveness: &mut Liveness,
) {
    let (ir, parameters) =
        Builder::new(function, native_signature(register_arguments(code, start)));
    let mut registers = vec![Content::default(); RegisterSet::CAPACITY as usize];
    for (content, &word) in registers.iter_mut().zip(&parameters[1..]) {
        *content = Content::fresh(word, Known::Nothing);
    }
    let state = State {
        frame: parameters[0],
        registers,
        allocation: None,
        room: 0,
        uncounted_thunks: 0,
        is_starting: false,
        checkpoint: 0,
    };
    let translator = Translator {
        ir,
        code,
        slots,
        stubs,
        helper_convention,
        liveness,
        unit: *code.unit(start),
        entry_point: start,
        address: start,
        state,
        checkpoints: Vec::new(),
        paths: FxHashMap::default(),
        uncommon: Vec::new(),
        loop_header: None,
    };
    translator.run(start);
}

impl Translator<'_, '_> {
    fn run(mut self, start: Address) {
        self.set_checkpoint(start);
        self.check_entry(start);
        self.go(start);
        for address in self.code.rest_of_unit(start) {
            self.address = address;
            let paths = self.paths.remove(&address).unwrap_or_default();
            if self.join(paths, address) {
                if address == self.unit.body {
                    self.start_loop();
                }
                self.instruction();
                self.finish_uncommon();
            }
        }
        self.finish_exits();
    }

    fn dst(&self) -> Reg {
        self.code.instr(self.address).dst
    }

    /// Ends the current path at the next instruction.
    fn advance(&mut self) {
        self.go(self.address.next());
    }

    /// Ends the current path with the instruction's result.
    fn give(&mut self, content: Content) {
        self.write(self.dst(), content);
        self.advance();
    }

    fn load_from_table(&mut self, table: i32, index: usize, known: Known) {
        let table = self.ir.get(table);
        let word = self.ir.load(table, offset(index));
        self.give(Content::fresh(word, known));
    }

    /// Translates the current instruction, and ends every path through it.
    #[rustfmt::skip]
    fn instruction(&mut self) {
        use IntCC::{SignedGreaterThan as Greater, SignedGreaterThanOrEqual as AtLeast};
        use IntCC::{SignedLessThan as Less, SignedLessThanOrEqual as AtMost};
        let header = |shape, size: u32, id| Header::new(shape, size as usize, id);
        match self.code.instr(self.address).op {
            Op::Move { src } => {
                let copy = self.copy_of(src);
                self.give(copy);
            }
            Op::Load { value } => self.give(Content::constant(value.get())),
            Op::Constant { id } => self.load_from_table(field!(native.constants), id.index(), Known::Evaluated),
            Op::Global { id } => self.load_from_table(field!(native.globals), id.index(), Known::Nothing),

            Op::Add { a, b, .. } => self.arithmetic(Arithmetic::Add, a, b.into()),
            Op::AddImm { a, b, .. } => self.arithmetic(Arithmetic::Add, a, b.into()),
            Op::Subtract { a, b } => self.arithmetic(Arithmetic::Subtract, a, b.into()),
            Op::SubtractImm { a, b } => self.arithmetic(Arithmetic::Subtract, a, b.into()),
            Op::Multiply { a, b } => self.arithmetic(Arithmetic::Multiply, a, b.into()),
            Op::MultiplyImm { a, b } => self.arithmetic(Arithmetic::Multiply, a, b.into()),
            Op::Divide { kind, a, b } => self.arithmetic(kind, a, b.into()),
            Op::QuotientImm { a, b } => self.arithmetic(Arithmetic::Divide, a, b.into()),
            Op::RemainderImm { kind, a, b } => self.arithmetic(kind, a, b.into()),
            Op::Wrap { bits, a } => self.wrap(bits, a),
            Op::Expect { kind, src } => self.expect(kind, src),
            Op::ExpectCallable { src, count } => self.expect_callable(src, count.get()),
            Op::Store { cell, src } => self.store(cell, src),
            Op::Prim { prim, operands } => self.primitive(prim, &operands),

            Op::Jump { to } => self.go(self.address.plus(to)),
            Op::JumpIfSame { a, b, to } => self.same(a, b.get(), true, to),
            Op::JumpUnlessSame { a, b, to } => self.same(a, b.get(), false, to),
            Op::JumpIfLess { a, b, to, .. } => self.order(Less, a, b.into(), to),
            Op::JumpIfLessImm { a, b, to, .. } => self.order(Less, a, b.into(), to),
            Op::JumpIfAtMost { a, b, to, .. } => self.order(AtMost, a, b.into(), to),
            Op::JumpIfAtMostImm { a, b, to, .. } => self.order(AtMost, a, b.into(), to),
            Op::JumpIfGreater { a, b, to, .. } => self.order(Greater, a, b.into(), to),
            Op::JumpIfGreaterImm { a, b, to, .. } => self.order(Greater, a, b.into(), to),
            Op::JumpIfAtLeast { a, b, to, .. } => self.order(AtLeast, a, b.into(), to),
            Op::JumpIfAtLeastImm { a, b, to, .. } => self.order(AtLeast, a, b.into(), to),
            Op::JumpOnEqual { jump_if, a, b, to } => self.equal(a, b, jump_if, to),
            Op::JumpOnKind { jump_if, kind, src, to } => self.kind(src, kind, jump_if, to),
            Op::JumpUnlessDemandsAll { src, count, to } => self.demands_all(src, count, to),
            Op::Match { src, constructor, fields, to } => self.match_one(src, constructor, fields, to),
            Op::Switch { src, first, count, fields } => self.switch(src, first, count, fields),

            Op::Construct { shape, maker, constructor, fields } => {
                self.allocate(header(shape, fields.count, constructor.index() as u32).made_by(maker), &fields);
            }
            Op::Close { code, captures } => self.allocate(header(Shape::Function, captures.count, code.0), &captures),
            Op::Suspend { shape, code, captures } => self.allocate(header(shape, captures.count, code.0), &captures),
            Op::Patch { object, index, src } => self.patch(object, index, src),
            Op::Field { src, constructor, index } => {
                let field = self.field(src, constructor, index);
                self.give(Content::fresh(field, Known::Nothing));
            }
            Op::Select { src, label, .. } => self.select(src, label),

            Op::Force { src } => {
                let content = self.copy_of(src);
                self.force(content, self.dst(), 1);
            }
            Op::ForceField { src, constructor, index } => {
                let field = self.field(src, constructor, index);
                self.force(Content::fresh(field, Known::Nothing), self.dst(), 1);
            }
            Op::Demand { parameter } => {
                let content = self.copy_of(parameter);
                self.force(content, parameter, 2);
            }
            Op::Replace { parameter, src } => {
                let copy = self.copy_of(src);
                self.write(parameter, copy);
                self.advance();
            }
            Op::Peek { src, to } => self.peek(src, to),
            Op::Start { captures, repeated, .. } => self.start(captures, repeated),
            Op::Update { src, .. } => self.update(src),

            Op::Enter { closure, captures, .. } => self.enter(closure, captures),
            Op::Call { to, arguments } => self.call(to, &arguments),
            Op::TailCall { to, arguments } | Op::Loop { to, arguments } => self.tail_call(to, &arguments),
            Op::Apply { callee, arguments } => self.apply(callee, &arguments),
            Op::TailApply { takes_blame, callee, arguments } => self.tail_apply(callee, &arguments, takes_blame),
            Op::Return { src } => self.leave(src.into()),
            Op::ReturnImm { value } => self.leave(value.into()),

            Op::Raise { .. } | Op::Observe { .. } | Op::Barrier {} | Op::Halt { .. } => self.exit(),
        }
    }
}
