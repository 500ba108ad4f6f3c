//! Making objects, reading them and changing them.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value as Word};
use smm_core::{ConstructorId, Name, Prim};

use super::Translator;
use super::builder::{TRUSTED, field, offset};
use super::state::{Content, Known};
use crate::bytecode::{Address, Operands, Reg};
use crate::heap::{Header, SLACK_WORDS, Shape, Tag};

/// A `sel` tests for this many classes in line.
const MAX_INLINE_OWNERS: usize = 4;

/// The offset of a field from a tagged pointer.
pub(super) fn field_offset(tag: Tag, index: u32) -> i32 {
    offset(1 + index as usize) - tag as i32
}

impl Translator<'_, '_> {
    pub(super) fn allocate(&mut self, header: Header, fields: &Operands) {
        let words = 1 + fields.count as usize;
        if words > SLACK_WORDS {
            return self.interpret();
        }
        if words > self.state.room {
            self.record_allocations();
        }
        let (top, used) =
            self.state.allocation.unwrap_or_else(|| (self.ir.get(field!(nursery.top)), 0));
        if words > self.state.room {
            // The nursery has spare words past its end, so one check serves several objects.
            let end = self.ir.get(field!(nursery.end));
            let is_full = self.ir.ins().icmp(IntCC::UnsignedGreaterThan, top, end);
            self.exit_when(is_full, true);
            self.state.room = SLACK_WORDS;
        }
        let first = self.ir.constant(header.0.cast_signed());
        self.ir.store(top, used, first);
        for (index, register) in self.code.registers(fields).enumerate() {
            let word = self.read(register);
            self.ir.store(top, used + offset(1 + index), word);
        }
        self.state.allocation = Some((top, used + offset(words)));
        self.state.room -= words;
        let known = match header.tag() {
            Tag::Data => Known::Data(header.constructor()),
            Tag::Function | Tag::Immediate => Known::Evaluated,
            Tag::Suspension => {
                self.state.uncounted_thunks += 1;
                Known::Nothing
            }
        };
        let pointer = self.ir.add(top, used + header.tag() as i32);
        self.give(Content::fresh(pointer, known));
    }

    /// Loads an object's first fields into the destination and on, as far as `user` needs them.
    pub(super) fn unpack(&mut self, object: Word, tag: Tag, count: u32, user: Address) {
        let (dst, live) = (self.dst(), self.live_before(user));
        for index in (0..count).filter(|&index| live.contains(dst.plus(index as usize))) {
            let word = self.ir.load(object, field_offset(tag, index));
            self.write(dst.plus(index as usize), Content::fresh(word, Known::Nothing));
        }
    }

    /// A field of data of a constructor.
    pub(super) fn field(&mut self, src: Reg, constructor: ConstructorId, index: u32) -> Word {
        // Any other value is a fault, or makes a speculation fail.
        let data = self.test_data(src, constructor, |this, fails| this.fall_back_when(fails, true));
        self.ir.load(data, field_offset(Tag::Data, index))
    }

    pub(super) fn select(&mut self, src: Reg, label: Name) {
        let owners = self.code.layouts.owners(label);
        let give_field = |this: &mut Self, (constructor, index)| {
            let field = this.field(src, constructor, index);
            this.give(Content::fresh(field, Known::Nothing));
        };
        let known = owners.iter().find(|(it, _)| self.known(src) == Known::Data(*it));
        if let Some(&owner) = known.or(owners.first().filter(|_| owners.len() == 1)) {
            return give_field(self, owner);
        }
        for &owner in owners.iter().rev().take(MAX_INLINE_OWNERS) {
            self.if_data(src, owner.0, |this| give_field(this, owner));
        }
        if owners.len() > MAX_INLINE_OWNERS { self.interpret() } else { self.exit() }
    }

    /// A word that is not zero if a pointer lies in the young generation.
    pub(super) fn is_young(&mut self, pointer: Word) -> Word {
        let start = self.ir.get(field!(young.start));
        let distance = self.ir.ins().isub(pointer, start);
        let length = self.ir.get(field!(young.length));
        self.ir.ins().icmp(IntCC::UnsignedLessThan, distance, length)
    }

    pub(super) fn store(&mut self, cell: Reg, src: Reg) {
        let cell =
            self.test_data(cell, ConstructorId::CELL, |this, fails| this.exit_when(fails, true));
        self.write_field(cell, field_offset(Tag::Data, 0), src);
    }

    pub(super) fn patch(&mut self, object: Reg, index: u32, src: Reg) {
        let pointer = self.read(object);
        let object = self.ir.mask(pointer, !0b111);
        self.write_field(object, offset(1 + index as usize), src);
    }

    /// The interpreter makes the stores that the write barrier must remember.
    fn write_field(&mut self, object: Word, offset: i32, src: Reg) {
        let word = self.read(src);
        if !self.known(src).is_small_int() && !matches!(self.known(src), Known::Constant(_)) {
            let (value_is_young, object_is_young) = (self.is_young(word), self.is_young(object));
            let enters =
                self.ir.ins().icmp(IntCC::UnsignedGreaterThan, value_is_young, object_is_young);
            self.seldom(enters, true, Self::interpret);
        }
        self.commit();
        self.ir.store(object, offset, word);
        self.set_checkpoint(self.address.next());
        self.advance();
    }

    #[expect(clippy::wildcard_enum_match_arm, reason = "the interpreter can apply any primitive")]
    pub(super) fn primitive(&mut self, prim: Prim, operands: &Operands) {
        let [a, b, ..] = operands.inline;
        match prim {
            Prim::BitAnd => self.bitwise(a, b, |ir, x, y| ir.ins().band(x, y)),
            Prim::BitOr => self.bitwise(a, b, |ir, x, y| ir.ins().bor(x, y)),
            Prim::BitXor => self.bitwise(a, b, |ir, x, y| ir.ins().bxor(x, y)),
            Prim::Shift => self.shift(a, b),
            Prim::Order => self.order_keys(a, b),
            Prim::Abbreviate => self.abbreviate(a),
            Prim::Unseal if matches!(self.known(a), Known::Data(_)) => self.unseal(a),
            Prim::Host(_) => {
                self.commit();
                self.set_checkpoint(self.address);
                self.exit();
            }
            _ => self.interpret(),
        }
    }

    fn unseal(&mut self, subject: Reg) {
        // Doing this twice is harmless, so the checkpoint still holds.
        let data = self.read(subject);
        let shape = self.ir.ins().uload8(
            cranelift_codegen::ir::types::I64,
            TRUSTED,
            data,
            -(Tag::Data as i32),
        );
        let unsealed = self.ir.mask(shape, !(Shape::Sealed as i32));
        self.ir.ins().istore8(TRUSTED, unsealed, data, -(Tag::Data as i32));
        let copy = self.copy_of(subject);
        self.give(copy);
    }
}
