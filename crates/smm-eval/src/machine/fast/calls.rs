//! Entering and leaving functions and suspensions.

use super::{Cpu, Step, Trap, common, trap};
use crate::bytecode::{Offset, Op, Operands, Reg, Signature};
use crate::heap::{Object, Shape, Tag, Value};
use crate::machine::raw::{Cursor, Frame};

/// A function that is about to be called.
#[derive(Clone, Copy)]
struct Callee<'m> {
    closure: Object,
    entry: Cursor<'m>,
    signature: &'m Signature,
}

impl<'m, const LEAN: bool> Cpu<'_, 'm, LEAN> {
    #[inline(always)]
    fn spend_fuel(&mut self) -> Step {
        let Some(left) = self.env.fuel.checked_sub(1) else { return trap(Trap::OutOfFuel) };
        self.env.fuel = left;
        Ok(())
    }

    /// The frame of a call from this instruction.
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
            to.set_all([read(0), read(1)]);
        } else if count <= Operands::INLINE {
            self.spend_fuel()?;
            to.set_all([read(0), read(1), read(2), read(3)]);
        } else {
            self.check_width(count)?;
            self.spend_fuel()?;
            let gathered = &mut self.env.scratch[..count];
            for (place, register) in gathered.iter_mut().zip(self.env.code.registers(arguments)) {
                *place = from.get(register);
            }
            to.set_all(gathered.iter().copied());
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn call(&mut self, to: &Offset, arguments: &Operands) -> Step {
        let frame = self.next_frame()?;
        self.pass(arguments, frame)?;
        self.push_frame(frame);
        self.pc = self.pc.jump(*to);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn tail_call(&mut self, to: &Offset, arguments: &Operands) -> Step {
        self.pass(arguments, self.frame)?;
        self.pc = self.pc.jump(*to);
        Ok(())
    }

    /// The function, if the value is one with exactly this many parameters.
    #[inline(always)]
    fn callee(&self, value: Value, count: u32) -> Option<Callee<'m>> {
        let closure = value.as_object(Tag::Function)?;
        let entry = self.env.first_instr.skip(closure.header().id());
        match &entry.instr().op {
            Op::Entry(signature) if signature.arity == count => {
                Some(Callee { closure, entry, signature })
            }
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn expect_callable(&mut self, value: Value, count: u32) -> Step {
        self.require(self.callee(value, count).is_some())
    }

    #[inline(always)]
    pub(super) fn demands_all(&self, value: Value, count: u32) -> bool {
        self.callee(value, count).is_some_and(|callee| callee.signature.demands_all)
    }

    #[inline(always)]
    pub(super) fn apply(&mut self, value: Value, arguments: &Operands, direct: bool) -> Step {
        let callee = common(self.callee(value, arguments.count))?;
        let frame = self.next_frame()?;
        self.check_width(callee.closure.header().size())?;
        self.pass(arguments, frame)?;
        self.push_frame(frame);
        self.enter(callee, direct)
    }

    #[inline(always)]
    pub(super) fn tail_apply(
        &mut self,
        value: Value,
        arguments: &Operands,
        direct: bool,
        takes_blame: bool,
    ) -> Step {
        let callee = common(self.callee(value, arguments.count))?;
        if callee.signature.blames_caller && takes_blame {
            self.unless_lean(true)?;
            return self.apply(value, arguments, direct);
        }
        self.check_width(callee.closure.header().size())?;
        self.pass(arguments, self.frame)?;
        self.enter(callee, direct)
    }

    #[inline(always)]
    fn enter(&mut self, Callee { closure, entry, signature }: Callee<'m>, direct: bool) -> Step {
        Self::unpack(closure, closure.header().size(), self.frame.up(signature.arity as usize));
        self.pc = if direct { entry.jump(signature.body) } else { entry.skip(1) };
        Ok(())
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
            Some(object) if object.header().is(Shape::Evaluated) => self.give(object.field(0)),
            Some(object) => self.evaluate(object),
        }
    }

    #[inline(always)]
    pub(super) fn demand(&mut self, parameter: Reg) -> Step {
        match self.frame.get(parameter).as_object(Tag::Suspension) {
            None => self.advance(2),
            Some(object) if object.header().is(Shape::Evaluated) => {
                self.replace(parameter, object.field(0), 2)
            }
            Some(object) => self.evaluate(object),
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, suspension: Object) -> Step {
        let (header, frame) = (suspension.header(), self.next_frame()?);
        self.check_width(header.size())?;
        if header.is(Shape::Pending) {
            Self::unpack(suspension, header.size(), frame.up(1));
            suspension.set_state(Shape::Running);
            suspension.slot(0).set(Value::ZERO);
        } else {
            self.unless_lean(true)?;
            common(header.is(Shape::Repeating).then_some(()))?;
            self.spend_fuel()?;
            Self::unpack(suspension, header.size(), frame.up(1));
        }
        self.env.stats.suspensions_evaluated += 1;
        frame.set(Reg(0), Value::pointer(suspension, Tag::Suspension));
        self.push_frame(frame);
        self.pc = self.env.first_instr.skip(header.id());
        self.advance(1)
    }

    #[inline(always)]
    pub(super) fn update(&mut self, result: Value) -> Step {
        let suspension = common(self.frame.get(Reg(0)).as_object(Tag::Suspension))?;
        self.write(suspension, 0, result)?;
        suspension.set_state(Shape::Evaluated);
        self.leave(result)
    }
}
