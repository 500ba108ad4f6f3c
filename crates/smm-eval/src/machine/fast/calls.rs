//! Entering and leaving functions and thunks.

use super::{Cpu, Step, Trap, common, trap};
use crate::bytecode::{Callee, Detour, Offset, Op, Operands, Prototype, Reg};
use crate::heap::{Object, Shape, Tag, Value};
use crate::raw::{Cursor, Frame};

/// The code of a function value.
#[derive(Clone, Copy)]
struct Function<'m> {
    entry: Cursor<'m>,
    prototype: &'m Prototype,
}

impl<'m, const LEAN: bool> Cpu<'_, 'm, LEAN> {
    #[inline(always)]
    fn spend_fuel(&mut self) -> Step {
        let Some(left) = self.env.context.fuel.checked_sub(1) else { return trap(Trap::OutOfFuel) };
        self.env.context.fuel = left;
        Ok(())
    }

    /// The frame that a call from this instruction gives its callee.
    #[inline(always)]
    fn next_frame(&self) -> Result<Frame<'m>, Trap> {
        let frame = self.frame.up(self.dst().index() + 1);
        if frame > self.env.highest_frame { trap(Trap::StackFull) } else { Ok(frame) }
    }

    #[inline(always)]
    fn push_frame(&mut self, frame: Frame<'m>) {
        frame.down(1).set(Reg(0), self.pc.to_link());
        self.frame = frame;
    }

    /// Spends the call's step, and moves its arguments to the start of a frame, which may overlap
    /// where they are.
    #[inline(always)]
    fn pass(&mut self, arguments: &Operands, to: Frame<'m>) -> Step {
        let (from, count) = (self.frame, arguments.count as usize);
        let read = |index: usize| from.get(arguments.inline[index]);
        if count <= 2 {
            self.spend_fuel()?;
            to.set_all(&[read(0), read(1)]);
        } else if count <= Operands::INLINE {
            self.spend_fuel()?;
            to.set_all(&[read(0), read(1), read(2), read(3)]);
        } else {
            self.check_width(count)?;
            self.spend_fuel()?;
            let gathered = &mut self.env.scratch[..count];
            for (place, register) in gathered.iter_mut().zip(self.env.code.registers(arguments)) {
                *place = from.get(register);
            }
            to.set_all(gathered);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn call(&mut self, to: &Callee, arguments: &Operands) -> Step {
        let frame = self.next_frame()?;
        self.pass(arguments, frame)?;
        self.push_frame(frame);
        self.pc = self.pc.jump(to.0);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_call(&mut self, to: &Callee, arguments: &Operands) -> Step {
        self.pass(arguments, self.frame)?;
        self.pc = self.pc.jump(to.0);
        Ok(())
    }

    /// The function, if the value is one with exactly this many parameters.
    #[inline(always)]
    fn function(&self, value: Value, count: u32) -> Option<Function<'m>> {
        let entry = self.env.first_instr.skip(value.as_object(Tag::Function)?.header().id());
        let Op::Enter { prototype, .. } = &entry.instr().op else { return None };
        (prototype.arity == count).then_some(Function { entry, prototype })
    }

    #[inline(always)]
    pub(super) fn expect_callable(&mut self, value: Value, count: Value) -> Step {
        let count = common(count.as_index())? as u32;
        self.require(self.function(value, count).is_some())
    }

    #[inline(always)]
    pub(super) fn demands_all(&self, value: Value, count: u32) -> bool {
        self.function(value, count).is_some_and(|function| function.prototype.demands_all)
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, closure: Value, arguments: &Operands) -> Step {
        let function = common(self.function(closure, arguments.count))?;
        let frame = self.next_frame()?;
        self.pass(arguments, frame)?;
        self.push_frame(frame);
        frame.set(Reg(arguments.count), closure);
        self.pc = function.entry;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_apply(
        &mut self,
        closure: Value,
        arguments: &Operands,
        takes_blame: bool,
    ) -> Step {
        let function = common(self.function(closure, arguments.count))?;
        if function.prototype.blames_caller && takes_blame {
            self.note(Detour::General);
            return self.apply(closure, arguments);
        }
        self.pass(arguments, self.frame)?;
        self.frame.set(Reg(arguments.count), closure);
        self.pc = function.entry;
        Ok(())
    }

    #[inline(always)]
    pub(super) fn enter(&mut self, closure: Reg, captures: u32) -> Step {
        self.check_width(captures as usize)?;
        let object = common(self.frame.get(closure).as_object(Tag::Function))?;
        Self::unpack(object, captures as usize, self.frame.up(closure.index()));
        self.advance(1)
    }

    /// Returns. The result takes the place of the link.
    #[inline(always)]
    pub(super) fn leave(&mut self, result: Value) -> Step {
        let link = self.frame.down(1);
        self.pc = Cursor::from_link(link.get(Reg(0)));
        link.set(Reg(0), result);
        self.frame = link.down(self.dst().index());
        self.advance(1)
    }

    #[inline(always)]
    pub(super) fn force(&mut self, value: Value) -> Step {
        match value.as_object(Tag::Suspension) {
            None => self.give(value),
            Some(object) if object.header().is(Shape::Evaluated) => {
                self.note(Detour::EvaluatedThunk);
                self.give(object.field(0))
            }
            Some(object) => self.evaluate(object),
        }
    }

    #[inline(always)]
    pub(super) fn demand(&mut self, parameter: Reg) -> Step {
        match self.frame.get(parameter).as_object(Tag::Suspension) {
            None => self.advance(2),
            Some(object) if object.header().is(Shape::Evaluated) => {
                self.note(Detour::EvaluatedThunk);
                self.replace(parameter, object.field(0), 2)
            }
            Some(object) => self.evaluate(object),
        }
    }

    #[inline(always)]
    pub(super) fn peek(&mut self, value: Value, to: Offset) -> Step {
        match value.as_object(Tag::Suspension) {
            None => self.give(value),
            Some(object) if object.header().is(Shape::Evaluated) => {
                self.note(Detour::EvaluatedThunk);
                self.give(object.field(0))
            }
            Some(_) => {
                self.note(Detour::PendingThunk);
                self.jump_if(true, to)
            }
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, thunk: Object) -> Step {
        self.note(Detour::PendingThunk);
        let (header, frame) = (thunk.header(), self.next_frame()?);
        if !header.is(Shape::Pending) && !header.is(Shape::Repeating) {
            return trap(Trap::Uncommon);
        }
        frame.set(Reg(0), Value::pointer(thunk, Tag::Suspension));
        self.push_frame(frame);
        self.pc = self.env.first_instr.skip(header.id());
        Ok(())
    }

    #[inline(always)]
    pub(super) fn start(&mut self, captures: u32, repeated: bool) -> Step {
        self.check_width(captures as usize)?;
        let thunk = common(self.frame.get(Reg(0)).as_object(Tag::Suspension))?;
        if repeated {
            self.spend_fuel()?;
        }
        Self::unpack(thunk, captures as usize, self.frame.up(1));
        if !repeated {
            thunk.set_state(Shape::Running);
            thunk.slot(0).set(Value::ZERO);
        }
        self.env.context.suspensions_evaluated += 1;
        self.advance(1)
    }

    #[inline(always)]
    pub(super) fn update(&mut self, result: Value) -> Step {
        let thunk = common(self.frame.get(Reg(0)).as_object(Tag::Suspension))?;
        self.write(thunk, 0, result)?;
        thunk.set_state(Shape::Evaluated);
        self.leave(result)
    }
}
