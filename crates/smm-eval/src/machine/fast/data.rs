//! Making objects and taking them apart.
//!
//! Fields are copied two at a time even if only one is wanted, since that is cheaper than counting.
//! The surplus lands in free memory, or in registers that are not in use.

use smm_core::{ConstructorId, Name, Selector};

use super::{Cpu, Step, Trap, common};
use crate::bytecode::{Address, Offset, Op, Operands, Reg};
use crate::heap::{Header, Maker, Object, Shape, Tag, Value};
use crate::raw::Frame;

impl<const LEAN: bool> Cpu<'_, '_, LEAN> {
    /// Copies an object's first `count` fields to the start of a window.
    #[inline(always)]
    pub(super) fn unpack(object: Object, count: usize, window: Frame<'_>) {
        let copy = |index: usize| window.set(Reg(index as u32), object.field(index));
        copy(0);
        copy(1);
        if count > 2 {
            copy(2);
            copy(3);
            if !LEAN {
                (Operands::INLINE..count).for_each(copy);
            }
        }
    }

    #[inline(always)]
    pub(super) fn write(&mut self, object: Object, index: usize, value: Value) -> Step {
        if LEAN {
            self.unless_lean(self.env.context.young.is_entered_by(object, value))?;
            object.slot(index).set(value);
        } else {
            self.env.heap.store(object, index, value);
        }
        Ok(())
    }

    #[inline(always)]
    fn allocate(&mut self, header: Header, fields: &Operands) -> Result<Object, Trap> {
        let (count, frame) = (fields.count as usize, self.frame);
        self.check_width(count)?;
        let object = common(self.env.context.nursery.allocate(count))?;
        object.set_header(header);
        let copy = |index: usize| object.slot(index).set(frame.get(fields.inline[index]));
        copy(0);
        copy(1);
        if count > Operands::INLINE {
            for (index, register) in self.env.code.registers(fields).enumerate() {
                object.slot(index).set(frame.get(register));
            }
        } else if count > 2 {
            copy(2);
            copy(3);
        }
        Ok(object)
    }

    #[inline(always)]
    pub(super) fn construct(
        &mut self,
        shape: Shape,
        maker: Maker,
        tag: ConstructorId,
        fields: &Operands,
    ) -> Step {
        self.check_width(fields.count as usize)?;
        let header = Header::new(shape, fields.count as usize, tag.index() as u32);
        let object = self.allocate(header.made_by(maker), fields)?;
        self.give(Value::pointer(object, Tag::Data))
    }

    #[inline(always)]
    pub(super) fn close(&mut self, code: Address, captures: &Operands) -> Step {
        let header = Header::new(Shape::Function, captures.count as usize, code.0);
        let object = self.allocate(header, captures)?;
        self.give(Value::pointer(object, Tag::Function))
    }

    #[inline(always)]
    pub(super) fn suspend(&mut self, shape: Shape, code: Address, captures: &Operands) -> Step {
        let object =
            self.allocate(Header::new(shape, captures.count as usize, code.0), captures)?;
        self.env.context.suspensions_made += 1;
        self.give(Value::pointer(object, Tag::Suspension))
    }

    #[inline(always)]
    pub(super) fn select(
        &mut self,
        value: Value,
        label: Name,
        likely: ConstructorId,
        index: u32,
    ) -> Step {
        let layouts = &self.env.code.layouts;
        self.try_give(match value.field(likely, index) {
            None if LEAN => layouts.select_early(value, label),
            None => layouts.select(value, Selector::Label(label)),
            field => field,
        })
    }

    #[inline(always)]
    pub(super) fn store(&mut self, cell: Value, content: Value) -> Step {
        self.write(common(cell.as_data(ConstructorId::CELL))?, 0, content)?;
        self.advance(1)
    }

    #[inline(always)]
    pub(super) fn patch(&mut self, closure: Value, index: u32, capture: Value) -> Step {
        self.write(common(closure.as_any_object())?, index as usize, capture)?;
        self.advance(1)
    }

    #[inline(always)]
    pub(super) fn match_one(
        &mut self,
        value: Value,
        tag: ConstructorId,
        fields: u32,
        to: Offset,
    ) -> Step {
        let Some(object) = value.as_data(tag) else { return self.jump_if(true, to) };
        self.check_width(fields as usize)?;
        Self::unpack(object, fields as usize, self.frame.up(self.dst().index()));
        self.advance(1)
    }

    #[inline(always)]
    pub(super) fn switch(
        &mut self,
        value: Value,
        first: ConstructorId,
        count: u32,
        fields: u32,
    ) -> Step {
        self.check_width(fields as usize)?;
        let tag = value.tag_id();
        if let Some(object) = value.as_object(Tag::Data) {
            let fields =
                if LEAN { fields as usize } else { object.header().size().min(fields as usize) };
            Self::unpack(object, fields, self.frame.up(self.dst().index()));
        }
        let place = tag.map_or(count, |tag| tag.index().wrapping_sub(first.index()) as u32);
        self.pc = self.pc.skip(place.min(count)).skip(1);
        if let Op::Jump { to } = self.pc.instr().op {
            self.pc = self.pc.jump(to);
        }
        Ok(())
    }
}
