//! Entering and leaving functions and thunks. A call is a native call, but its frame and its link
//! are laid out as the interpreter's would be.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{InstBuilder, Value as Word};

use super::builder::{REGISTER_ARGUMENTS, TRUSTED, field, native_signature, offset};
use super::data::field_offset;
use super::state::{Content, Known};
use super::{EQUAL, Translator, register_arguments};
use crate::bytecode::{Address, Callee, Detour, Offset, Op, Operands, Prototype, Reg, Source};
use crate::heap::{Header, Shape, Tag, Value};
use crate::native::profile::Slot;

impl Translator<'_, '_> {
    /// The checks that come before all else: that a thunk can be started, and that the stack has room.
    pub(super) fn check_entry(&mut self, start: Address) {
        if let Op::Start { repeated: false, .. } = self.code.instr(start).op {
            let thunk = self.read(Reg(0));
            let (shape, mask) = (
                self.shape(thunk, Tag::Suspension),
                self.ir.ins().iconst(I8, i64::from(Header::SHAPE_MASK)),
            );
            let shape = self.ir.ins().band(shape, mask);
            let is_pending = self.ir.compare(EQUAL, shape, Shape::Pending as u8);
            self.seldom(is_pending, false, |this| {
                let stub = this.ir.constant(this.stubs.force as i64);
                this.ir.tail_call(stub, &[this.state.frame, thunk]);
            });
        }
        if self.code.rest_of_unit(start).any(|it| self.code.instr(it).op.may_call()) {
            let highest = self.ir.get(field!(native.highest_frame));
            let is_full = self.ir.ins().icmp(IntCC::UnsignedGreaterThan, self.state.frame, highest);
            self.exit_when(is_full, true);
        }
    }

    pub(super) fn enter(&mut self, closure: Reg, captures: u32) {
        let closure = self.read(closure);
        self.unpack(closure, Tag::Function, captures, self.address.next());
        self.advance();
    }

    pub(super) fn start(&mut self, captures: u32, repeated: bool) {
        let thunk = self.read(Reg(0));
        self.unpack(thunk, Tag::Suspension, captures, self.address.next());
        if repeated {
            self.spend_fuel();
            self.ir.count(field!(suspensions_evaluated), 1);
            self.set_checkpoint(self.address.next());
        }
        self.state.is_starting = !repeated;
        self.advance();
    }

    pub(super) fn leave(&mut self, result: Source) {
        self.commit();
        let result = self.read(result);
        self.ir.ins().return_(&[result, self.state.frame]);
    }

    pub(super) fn update(&mut self, src: Reg) {
        self.record_allocations();
        let (thunk, result) = (self.read(Reg(0)), self.read(src));
        self.set_thunk(Shape::Evaluated, result);
        if !self.known(src).is_small_int() {
            let is_young = self.is_young(thunk);
            self.when(is_young, false, |this| {
                let stub = this.ir.constant(this.stubs.update_old as i64);
                this.ir.tail_call(stub, &[this.state.frame, thunk, result]);
            });
        }
        self.leave(src.into());
    }

    /// Puts a value, or that of an evaluated thunk, in a register and skips some instructions. The
    /// current path goes on with a thunk that has no value yet, if there can be one.
    fn unless_suspended(&mut self, content: Content, into: Reg, skip: u32) -> Option<Word> {
        let next = Address(self.address.0 + skip);
        let give = |this: &mut Self, content| {
            this.write(into, content);
            this.go(next);
        };
        let Some(word) = content.word.filter(|_| content.known == Known::Nothing) else {
            give(self, content);
            return None;
        };
        let is_value = self.lacks_tag(word, Tag::Suspension);
        let may_be_pending = self.needs(Detour::PendingThunk);
        // Where thunks are evaluated, evaluated ones are likely to turn up too.
        if !may_be_pending && !self.needs(Detour::EvaluatedThunk) {
            self.exit_when(is_value, false);
            give(self, Content::fresh(word, Known::Evaluated));
            return None;
        }
        self.when(is_value, true, |this| give(this, Content::fresh(word, Known::Evaluated)));
        let shape = self.shape(word, Tag::Suspension);
        let is_evaluated = self.ir.compare(EQUAL, shape, Shape::Evaluated as u8);
        self.when(is_evaluated, true, |this| {
            let value = this.ir.load(word, field_offset(Tag::Suspension, 0));
            give(this, Content::fresh(value, Known::Evaluated));
        });
        if !may_be_pending {
            self.exit();
        }
        may_be_pending.then_some(word)
    }

    pub(super) fn peek(&mut self, src: Reg, to: Offset) {
        let content = self.copy_of(src);
        if self.unless_suspended(content, self.dst(), 1).is_some() {
            self.go(self.address.plus(to));
        }
    }

    pub(super) fn force(&mut self, content: Content, into: Reg, skip: u32) {
        if let Some(thunk) = self.unless_suspended(content, into, skip) {
            let slot = self.slot_of(thunk, Tag::Suspension);
            let target = self.ir.load(slot, offset_of!(Slot, code) as i32);
            self.call_native(target, &[thunk]);
        }
    }

    /// The address of the slot for an object's code.
    fn slot_of(&mut self, object: Word, tag: Tag) -> Word {
        const _: () = assert!(size_of::<Slot>().is_power_of_two());
        let id = self.ir.ins().uload32(TRUSTED, object, 4 - tag as i32);
        let distance = self.ir.shift_left(id, size_of::<Slot>().ilog2());
        let slots = self.ir.address(self.slots.as_ptr());
        self.ir.ins().iadd(slots, distance)
    }

    /// The code in the slot of a known function. It exits if there is none.
    fn code_at(&mut self, address: Address) -> Word {
        let slot = &self.slots[address.index()];
        let base = self.ir.address(slot);
        let target = self.ir.load(base, offset_of!(Slot, code) as i32);
        if !slot.is_compiled.get() && address != self.entry_point {
            self.exit_when(target, false);
        }
        target
    }

    /// This must be an instruction's last check, as an exit does not give the step back.
    fn spend_fuel(&mut self) {
        let context = self.ir.context();
        let fuel = self.ir.load(context, field!(fuel));
        self.exit_when(fuel, false);
        let left = self.ir.add(fuel, -1);
        self.ir.store(context, field!(fuel), left);
    }

    fn read_all(&mut self, operands: &Operands) -> Vec<Word> {
        self.code.registers(operands).map(|register| self.read(register)).collect()
    }

    /// Stores the registers that the processor's cannot hold, and gives the native arguments.
    fn pass(&mut self, frame: Word, registers: &[Word]) -> Vec<Word> {
        for (index, &word) in registers.iter().enumerate().skip(REGISTER_ARGUMENTS) {
            self.ir.store(frame, offset(index), word);
        }
        std::iter::once(frame).chain(registers.iter().copied().take(REGISTER_ARGUMENTS)).collect()
    }

    fn call_native(&mut self, target: Word, registers: &[Word]) {
        let (dst, next) = (self.dst(), self.address.next());
        let live = self.live_before(next).below(dst);
        self.commit();
        self.flush(live);
        let link = self.ir.address(self.code.instr(self.address));
        self.ir.store(self.state.frame, offset(dst.index()), link);
        let height = offset(dst.index() + 1);
        let frame = self.ir.add(self.state.frame, height);
        let arguments = self.pass(frame, registers);
        let results = self.ir.call(native_signature(arguments.len() - 1), target, &arguments);
        let frame = self.ir.add(results[1], -height);
        self.reenter(frame);
        self.write(dst, Content::fresh(results[0], Known::Evaluated));
        self.set_checkpoint(next);
        self.advance();
    }

    pub(super) fn call(&mut self, to: Callee, arguments: &Operands) {
        let (target, registers) = (self.code_at(self.address.plus(to.0)), self.read_all(arguments));
        self.spend_fuel();
        self.call_native(target, &registers);
    }

    /// If the unit calls itself in tail position, starts the loop that those calls become.
    pub(super) fn start_loop(&mut self) {
        let (code, body) = (self.code, self.unit.body);
        let loops = |at: Address| matches!(code.instr(at).op, Op::TailCall { to, .. } | Op::Loop { to, .. } if at.plus(to.0) == body);
        if !code.rest_of_unit(body).any(loops) {
            return;
        }
        let (header, in_processor) = (self.ir.block(), register_arguments(code, body));
        let live = self.live_before(body);
        let words: Vec<_> =
            (0..in_processor as u32).map(|index| self.read_if_live(Reg(index), body)).collect();
        self.commit();
        self.flush(live.at_least(Reg(in_processor as u32)));
        let arguments = self.pass(self.state.frame, &words);
        self.ir.jump(header, &arguments);
        self.ir.switch_to(header);
        let frame = self.ir.parameter(header);
        self.reenter(frame);
        self.state.registers.fill(Content::default());
        for index in 0..in_processor {
            self.state.registers[index] = Content::fresh(self.ir.parameter(header), Known::Nothing);
        }
        self.set_checkpoint(body);
        self.loop_header = Some(header);
    }

    fn read_if_live(&mut self, register: Reg, at: Address) -> Word {
        if self.live_before(at).contains(register) {
            self.read(register)
        } else {
            self.ir.constant(0)
        }
    }

    pub(super) fn tail_call(&mut self, to: Callee, arguments: &Operands) {
        let body = self.address.plus(to.0);
        let header = self.loop_header.filter(|_| body == self.unit.body);
        let target = header.ok_or_else(|| self.code_at(body));
        let mut registers = self.read_all(arguments);
        if let Op::Loop { .. } = self.code.instr(self.address).op {
            // The captures stay in their registers.
            let (first, end) = (arguments.count, arguments.count + self.unit.captures);
            let in_processor =
                (first..end).take_while(|&index| (index as usize) < REGISTER_ARGUMENTS);
            registers.extend(in_processor.map(|index| self.read(Reg(index))));
            self.spend_fuel();
            let live = self.live_before(self.address);
            self.flush(live.below(Reg(end)).at_least(Reg(registers.len() as u32)));
        } else {
            self.spend_fuel();
        }
        self.commit();
        let arguments = self.pass(self.state.frame, &registers);
        match target {
            Ok(header) => self.ir.jump(header, &arguments),
            Err(target) => self.ir.tail_call(target, &arguments),
        }
    }

    /// The slot of a function, and its key without the flags that are not asked for. `otherwise` gets
    /// a test that is not zero if the value is no function.
    fn key_of(
        &mut self,
        src: Reg,
        flags: u16,
        otherwise: impl FnOnce(&mut Self, Word),
    ) -> (Word, Word) {
        let closure = self.read(src);
        let is_other = self.lacks_tag(closure, Tag::Function);
        otherwise(self, is_other);
        let slot = self.slot_of(closure, Tag::Function);
        let key = self.ir.ins().uload16(I64, TRUSTED, slot, offset_of!(Slot, key) as i32);
        let unasked = (Slot::DEMANDS_ALL | Slot::BLAMES_CALLER) & !flags;
        (slot, self.ir.mask(key, !i32::from(unasked)))
    }

    /// The slot of a function of this many parameters and none of these flags. It exits for all else.
    fn callable(&mut self, src: Reg, arity: u32, flags: u16) -> Word {
        let (slot, key) = self.key_of(src, flags, |this, fails| this.exit_when(fails, true));
        let fits =
            self.ir.compare(EQUAL, key, Slot::key(Prototype { arity, ..Prototype::default() }));
        self.exit_when(fits, false);
        slot
    }

    pub(super) fn expect_callable(&mut self, src: Reg, count: Value) {
        match count.as_index().and_then(|count| u8::try_from(count).ok()) {
            Some(count) => {
                self.callable(src, count.into(), 0);
                self.advance();
            }
            None => self.interpret(),
        }
    }

    pub(super) fn demands_all(&mut self, src: Reg, arity: u32, to: Offset) {
        let otherwise = self.address.plus(to);
        if arity > u8::MAX.into() {
            return self.interpret();
        }
        let leave = |this: &mut Self, fails| this.seldom(fails, true, |this| this.go(otherwise));
        let (_, key) = self.key_of(src, Slot::DEMANDS_ALL, leave);
        let wanted = Slot::key(Prototype { arity, demands_all: true, ..Prototype::default() });
        let fits = self.ir.compare(EQUAL, key, wanted);
        self.when(fits, false, |this| this.go(otherwise));
        self.advance();
    }

    /// Checks a call of a closure, and gives its code and its registers.
    fn prepare_apply(
        &mut self,
        callee: Reg,
        arguments: &Operands,
        flags: u16,
    ) -> (Word, Vec<Word>) {
        let slot = self.callable(callee, arguments.count, flags);
        let target = self.ir.load(slot, offset_of!(Slot, code) as i32);
        self.exit_when(target, false);
        let mut registers = self.read_all(arguments);
        registers.push(self.read(callee));
        self.spend_fuel();
        (target, registers)
    }

    pub(super) fn apply(&mut self, callee: Reg, arguments: &Operands) {
        if arguments.count > u8::MAX.into() {
            return self.exit();
        }
        let (target, registers) = self.prepare_apply(callee, arguments, 0);
        self.call_native(target, &registers);
    }

    pub(super) fn tail_apply(&mut self, callee: Reg, arguments: &Operands, takes_blame: bool) {
        if arguments.count > u8::MAX.into() {
            return self.exit();
        }
        let flags = if takes_blame { Slot::BLAMES_CALLER } else { 0 };
        if takes_blame && self.needs(Detour::General) {
            let (_, key) = self.key_of(callee, flags, |this, fails| this.exit_when(fails, true));
            let blames = self.ir.mask(key, flags);
            self.when(blames, true, |this| this.apply(callee, arguments));
        }
        let (target, registers) = self.prepare_apply(callee, arguments, flags);
        self.commit();
        let arguments = self.pass(self.state.frame, &registers);
        self.ir.tail_call(target, &arguments);
    }
}
