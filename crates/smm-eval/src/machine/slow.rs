//! The general implementation of the instructions that the dispatch loop gives up on.

use smm_core::{ConstructorId, Prim, Program, Selector};

use super::Machine;
use super::compute::{MAX_OPERANDS, Source};
use super::fast::Trap;
use super::stack::Position;
use crate::bytecode::{Address, Immediate, Instr, Op, Operands, Reg};
use crate::heap::{Need, Shape, Tag, Value};
use crate::{Cause, Handle, Host, primitive};

/// The size of a list cell.
pub(super) const CELL_WORDS: usize = 3;

/// What a run needs from outside the machine.
pub(super) struct World<'w> {
    pub(super) program: &'w Program,
    pub(super) host: &'w mut dyn Host,
}

/// A fault that is not yet placed.
pub(super) struct Failure {
    pub(super) cause: Cause,
    pub(super) operands: Vec<Handle>,
}

impl From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self { cause, operands: Vec::new() }
    }
}

impl Machine {
    /// Runs from the current position to the end.
    pub(super) fn execute(&mut self, world: &mut World<'_>) -> Result<Value, Failure> {
        loop {
            let trap = self.run_until_trap();
            let Instr { op, dst, .. } = *self.code.instr(self.position.pc);
            match (trap, op) {
                (Trap::StackFull, _) => {
                    self.reserve_stack(self.position.frame + dst.index() + 1)?
                }
                (Trap::OutOfFuel, _) => {
                    self.meter.refuel()?;
                    self.make_room(Need::default())?;
                }
                (Trap::Uncommon, Op::Halt { src }) => return Ok(self.register(src)),
                (Trap::Uncommon, _) => self.step_slowly(op, world)?,
            }
        }
    }

    fn step_slowly(&mut self, op: Op, world: &mut World<'_>) -> Result<(), Failure> {
        use Source::Register as R;
        let imm = |value: Immediate| Source::Immediate(value.get());
        match op {
            Op::Arithmetic { prim: prim @ Prim::Wrap(_), a, .. } => {
                self.compute(prim, &[R(a)], world)
            }
            Op::Add { prim, a, b } | Op::Arithmetic { prim, a, b } => {
                self.compute(prim, &[R(a), R(b)], world)
            }
            Op::AddImm { prim, a, b } => self.compute(prim, &[R(a), imm(b)], world),
            Op::Subtract { a, b } => self.compute(Prim::Subtract, &[R(a), R(b)], world),
            Op::SubtractImm { a, b } => self.compute(Prim::Subtract, &[R(a), imm(b)], world),
            Op::Multiply { a, b } => self.compute(Prim::Multiply, &[R(a), R(b)], world),
            Op::MultiplyImm { a, b } => self.compute(Prim::Multiply, &[R(a), imm(b)], world),
            Op::Remainder { a, b } => self.compute(Prim::Remainder, &[R(a), R(b)], world),
            Op::RemainderImm { prim, a, b } => {
                self.compute(prim, &[R(a), Source::Immediate(b.get())], world)
            }
            Op::Expect { kind, src } => self.compute(Prim::Expect(kind), &[R(src)], world),
            Op::Store { cell, src } => self.compute(Prim::Store, &[R(cell), R(src)], world),
            Op::Prim { prim, operands } => {
                let count = (operands.count as usize).min(MAX_OPERANDS);
                self.compute(prim, &operands.inline.map(R)[..count], world)
            }
            Op::JumpIfLess { test, a, b, to }
            | Op::JumpIfAtMost { test, a, b, to }
            | Op::JumpIfGreater { test, a, b, to }
            | Op::JumpIfAtLeast { test, a, b, to } => self.branch(test, [R(a), R(b)], to, world),
            Op::JumpIfLessImm { test, a, b, to }
            | Op::JumpIfAtMostImm { test, a, b, to }
            | Op::JumpIfGreaterImm { test, a, b, to }
            | Op::JumpIfAtLeastImm { test, a, b, to } => {
                self.branch(test, [R(a), imm(b)], to, world)
            }

            Op::Construct { shape, constructor, fields } => {
                self.allocate(shape, constructor.index() as u32, &fields)
            }
            Op::Close { code, captures } => self.allocate(Shape::Function, code.0, &captures),
            Op::Suspend { shape, code, captures } => self.allocate(shape, code.0, &captures),
            Op::Field { src, constructor, index } => {
                Err(self.no_such_field(src, Selector::Position(constructor, index)))
            }
            Op::Select { src, label } => Err(self.no_such_field(src, Selector::Label(label))),

            Op::Force { src } | Op::Demand { parameter: src } => {
                self.force_slowly(self.register(src))
            }
            Op::ForceField { src, constructor, index } => {
                match self.register(src).as_data(constructor) {
                    Some(object) => self.force_slowly(object.field(index as usize)),
                    None => Err(self.no_such_field(src, Selector::Position(constructor, index))),
                }
            }

            Op::ExpectCallable { src, count } => {
                self.check_call(src, count)?;
                self.advance()
            }
            Op::Apply { callee, arguments, .. } | Op::TailApply { callee, arguments, .. } => {
                self.check_call(callee, arguments.count)?;
                self.call_variadic(callee, &arguments)
            }
            Op::Raise { operands } => Err(self.failure(Cause::Raised, &self.values(&operands))),
            Op::Observe(moment) => self.observe(moment, world.host),
            Op::Barrier => {
                let after = self.stack.pass_barrier(self.routines.barrier, &self.code);
                self.position = after.expect("only the barrier leads here");
                Ok(())
            }
            _ => unreachable!("the dispatch loop always completes {op:?}"),
        }
    }

    pub(super) fn register(&self, register: Reg) -> Value {
        self.stack.words[self.position.frame + register.index()]
    }

    fn values(&self, operands: &Operands) -> Vec<Value> {
        self.code.registers(operands).map(|register| self.register(register)).collect()
    }

    pub(super) fn advance(&mut self) -> Result<(), Failure> {
        self.position.pc = self.position.pc.next();
        Ok(())
    }

    /// Ends the current instruction with its result.
    pub(super) fn give(&mut self, value: Value) -> Result<(), Failure> {
        let dst = self.code.instr(self.position.pc).dst;
        self.stack.words[self.position.frame + dst.index()] = value;
        self.advance()
    }

    pub(super) fn failure(&self, cause: Cause, operands: &[Value]) -> Failure {
        Failure { cause, operands: operands.iter().map(|&it| self.heap.handles.hold(it)).collect() }
    }

    fn no_such_field(&self, subject: Reg, selector: Selector) -> Failure {
        self.failure(Cause::NoSuchField(selector), &[self.register(subject)])
    }

    fn allocate(&mut self, shape: Shape, id: u32, fields: &Operands) -> Result<(), Failure> {
        let need = Need::words(1 + fields.count as usize);
        self.make_room(need)?;
        self.stats.suspensions_made += u64::from(shape.tag() == Tag::Suspension);
        let object = self.heap.allocate(need, shape, id, &self.values(fields));
        self.give(object)
    }

    fn check_call(&self, callee: Reg, count: u32) -> Result<(), Failure> {
        let callee = self.register(callee);
        primitive::check_call(&self.code, callee, count).map_err(|it| self.failure(it, &[callee]))
    }

    fn call_variadic(&mut self, callee: Reg, arguments: &Operands) -> Result<(), Failure> {
        let dst = self.code.instr(self.position.pc).dst;
        self.reserve_stack(self.position.frame + dst.index() + 1)?;
        let need = Need::words(CELL_WORDS * arguments.count as usize);
        self.make_room(need)?;
        let list = self
            .values(arguments)
            .into_iter()
            .rfold(Value::atom(ConstructorId::NIL), |tail, head| self.cons(need, head, tail));
        let Some(closure) = self.register(callee).as_object(Tag::Function) else {
            return Err(Cause::NotCallable.into());
        };
        let header = closure.header();
        let frame = self.stack.push_frame(self.position, &self.code);
        let registers = std::iter::once(list).chain((0..header.size()).map(|i| closure.field(i)));
        self.stack.words[frame..].iter_mut().zip(registers).for_each(|(word, value)| *word = value);
        self.position = Position { frame, pc: Address(header.id()).next() };
        Ok(())
    }

    pub(super) fn cons(&mut self, need: Need, head: Value, tail: Value) -> Value {
        self.heap.allocate(need, Shape::Data, ConstructorId::CONS.index() as u32, &[head, tail])
    }
}
