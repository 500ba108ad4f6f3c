//! The general implementation of the instructions that the dispatch loop gives up on.

use smm_core::{ConstructorId, Program, Selector};

use super::Machine;
use super::fast::Trap;
use super::stack::Position;
use crate::bytecode::{Address, Instr, Op, Operands, Reg};
use crate::heap::{CELL_WORDS, Header, Need, Shape, Tag, Value};
use crate::{Cause, Handle, Host, primitive};

/// When the stack grows, it gets room for frames this far beyond the next. Native code needs some.
const STACK_HEADROOM: usize = 128;

/// What a run needs from outside the machine.
pub(super) struct World<'w> {
    pub(super) program: &'w Program,
    pub(super) host: &'w mut dyn Host,
}

/// A fault before its site and backtrace are read off the stack.
pub(super) struct Unplaced {
    pub(super) cause: Cause,
    pub(super) operands: Vec<Handle>,
}

impl From<Cause> for Unplaced {
    fn from(cause: Cause) -> Self {
        Self { cause, operands: Vec::new() }
    }
}

impl Machine {
    /// Runs from the current position to the end.
    pub(super) fn execute(&mut self, world: &mut World<'_>) -> Result<Value, Unplaced> {
        loop {
            let trap = self.run_until_trap(world.program);
            let Instr { op, dst, .. } = *self.code.instr(self.position.pc);
            match (trap, op) {
                (Trap::StackFull, _) => self.reserve_stack(dst.index() + STACK_HEADROOM)?,
                #[cfg(native_tier)]
                (Trap::Hook | Trap::Hot, _) => {}
                (Trap::OutOfFuel, _) => {
                    self.meter.refuel()?;
                    #[cfg(native_tier)]
                    self.catch_up_tier();
                    self.make_room(Need::default())?;
                }
                (Trap::Uncommon, Op::Halt { src }) => return Ok(self.register(src)),
                (Trap::Uncommon, _) => self.step_slowly(op, world)?,
            }
        }
    }

    fn step_slowly(&mut self, op: Op, world: &mut World<'_>) -> Result<(), Unplaced> {
        if let Some(application) = op.application() {
            return self.compute(application, world);
        }
        match op {
            Op::Construct { shape, maker, constructor, fields } => {
                let header = Header::new(shape, fields.count as usize, constructor.index() as u32);
                self.allocate(header.made_by(maker), &fields)
            }
            Op::Close { code, captures } => self
                .allocate(Header::new(Shape::Function, captures.count as usize, code.0), &captures),
            Op::Suspend { shape, code, captures } => {
                self.allocate(Header::new(shape, captures.count as usize, code.0), &captures)
            }
            Op::Field { src, constructor, index } => {
                Err(self.no_such_field(src, Selector::Position(constructor, index)))
            }
            Op::Select { src, label, .. } => Err(self.no_such_field(src, Selector::Label(label))),

            Op::Force { src } | Op::Demand { parameter: src } => {
                self.force_slowly(self.register(src))
            }
            Op::ForceField { src, constructor, index } => {
                match self.register(src).field(constructor, index) {
                    Some(field) => self.force_slowly(field),
                    None => Err(self.no_such_field(src, Selector::Position(constructor, index))),
                }
            }

            Op::Apply { callee, arguments } | Op::TailApply { callee, arguments, .. } => {
                self.check_call(callee, arguments.count)?;
                self.call_variadic(callee, &arguments)
            }
            Op::Raise { operands } => Err(self.unplaced(Cause::Raised, &self.values(&operands))),
            Op::Observe { moment } => self.observe(moment, world.host),
            Op::Barrier {} => {
                let after = self.stack.pass_barrier(self.routines.barrier, &self.code);
                self.position = after.expect("only the barrier leads here");
                Ok(())
            }
            Op::Add { .. }
            | Op::AddImm { .. }
            | Op::Subtract { .. }
            | Op::SubtractImm { .. }
            | Op::Multiply { .. }
            | Op::MultiplyImm { .. }
            | Op::Divide { .. }
            | Op::QuotientImm { .. }
            | Op::RemainderImm { .. }
            | Op::Wrap { .. }
            | Op::Expect { .. }
            | Op::ExpectCallable { .. }
            | Op::Store { .. }
            | Op::Prim { .. }
            | Op::JumpIfLess { .. }
            | Op::JumpIfLessImm { .. }
            | Op::JumpIfAtMost { .. }
            | Op::JumpIfAtMostImm { .. }
            | Op::JumpIfGreater { .. }
            | Op::JumpIfGreaterImm { .. }
            | Op::JumpIfAtLeast { .. }
            | Op::JumpIfAtLeastImm { .. } => {
                unreachable!("{op:?} applies a primitive")
            }
            Op::Move { .. }
            | Op::Load { .. }
            | Op::Constant { .. }
            | Op::Global { .. }
            | Op::Jump { .. }
            | Op::JumpIfSame { .. }
            | Op::JumpUnlessSame { .. }
            | Op::JumpOnEqual { .. }
            | Op::JumpOnKind { .. }
            | Op::JumpUnlessDemandsAll { .. }
            | Op::Match { .. }
            | Op::Switch { .. }
            | Op::Patch { .. }
            | Op::Peek { .. }
            | Op::Replace { .. }
            | Op::Start { .. }
            | Op::Update { .. }
            | Op::Enter { .. }
            | Op::Call { .. }
            | Op::TailCall { .. }
            | Op::Loop { .. }
            | Op::Return { .. }
            | Op::ReturnImm { .. }
            | Op::Halt { .. } => unreachable!("the dispatch loop always completes {op:?}"),
        }
    }

    pub(super) fn register(&self, register: Reg) -> Value {
        self.stack.words[self.position.frame + register.index()]
    }

    fn values(&self, operands: &Operands) -> Vec<Value> {
        self.code.registers(operands).map(|register| self.register(register)).collect()
    }

    pub(super) fn advance(&mut self) -> Result<(), Unplaced> {
        self.position.pc = self.position.pc.next();
        Ok(())
    }

    /// Ends the current instruction with its result.
    pub(super) fn give(&mut self, value: Value) -> Result<(), Unplaced> {
        let dst = self.code.instr(self.position.pc).dst;
        self.stack.words[self.position.frame + dst.index()] = value;
        self.advance()
    }

    pub(super) fn unplaced(&self, cause: Cause, operands: &[Value]) -> Unplaced {
        Unplaced {
            cause,
            operands: operands.iter().map(|&it| self.heap.handles.hold(it)).collect(),
        }
    }

    fn no_such_field(&self, subject: Reg, selector: Selector) -> Unplaced {
        self.unplaced(Cause::NoSuchField(selector), &[self.register(subject)])
    }

    fn allocate(&mut self, header: Header, fields: &Operands) -> Result<(), Unplaced> {
        let need = Need::words(1 + header.size());
        self.make_room(need)?;
        self.stats.suspensions_made += u64::from(header.tag() == Tag::Suspension);
        let object = self.heap.allocate(need, header, &self.values(fields));
        self.give(object)
    }

    fn check_call(&self, callee: Reg, count: u32) -> Result<(), Unplaced> {
        let callee = self.register(callee);
        primitive::check_call(&self.code, callee, count).map_err(|it| self.unplaced(it, &[callee]))
    }

    fn call_variadic(&mut self, callee: Reg, arguments: &Operands) -> Result<(), Unplaced> {
        let need = Need::words(CELL_WORDS * arguments.count as usize);
        self.make_room(need)?;
        let height = self.code.instr(self.position.pc).dst.index() + 1;
        if self.stack.length_for(self.position.frame + height, &self.code).is_some() {
            // That may use up the room again, so the instruction runs again.
            return Ok(self.reserve_stack(height)?);
        }
        let (maker, nil) = (self.position.pc.maker(), Value::atom(ConstructorId::NIL));
        let items = self.values(arguments).into_iter();
        let list = items.rfold(nil, |tail, head| self.heap.cons(need, maker, head, tail));
        let closure = self.register(callee);
        let entry = closure.as_object(Tag::Function).ok_or(Cause::NotCallable)?.header().id();
        let frame = self.stack.push_frame(self.position, &self.code);
        self.stack.words[frame..][..2].copy_from_slice(&[list, closure]);
        self.position = Position { frame, pc: Address(entry) };
        Ok(())
    }
}
