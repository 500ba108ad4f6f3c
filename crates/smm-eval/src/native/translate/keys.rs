//! The primitives that a dictionary applies to its key at each use. A key that fits in a word needs
//! no call.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value as Word};

use super::state::{Content, Known};
use super::{EQUAL, Translator};
use crate::bytecode::Reg;
use crate::heap::Value;
use crate::primitive::order::{INT_BOUND, TEXT, VALUE_BITS};

impl Translator<'_, '_> {
    pub(super) fn is_short_text(&mut self, word: Word) -> Word {
        let low_bits = self.ir.mask(word, Value::SHORT_TEXT);
        self.ir.compare(EQUAL, low_bits, Value::SHORT_TEXT)
    }

    pub(super) fn order_keys(&mut self, a: Reg, b: Reg) {
        let (x, y) = (self.read(a), self.read(b));
        let both = self.ir.ins().band(x, y);
        let are_short_texts = self.is_short_text(both);
        self.when(are_short_texts, true, |this| {
            let [less, same, greater] = [-1, 0, 1].map(|sign| this.ir.constant(2 * sign));
            let is_greater = this.ir.ins().icmp(IntCC::UnsignedGreaterThan, x, y);
            let otherwise = this.ir.ins().select(is_greater, greater, same);
            let is_less = this.ir.ins().icmp(IntCC::UnsignedLessThan, x, y);
            let sign = this.ir.ins().select(is_less, less, otherwise);
            this.give(Content::fresh(sign, Known::SmallInt));
        });
        self.interpret();
    }

    pub(super) fn abbreviate(&mut self, key: Reg) {
        let word = self.read(key);
        // An integer within the bounds is its own abbreviation. Once moved up by the lower bound,
        // it has neither a tag nor high bits.
        let moved = self.ir.add(word, 2 * INT_BOUND);
        let other_bits = self.ir.mask(moved, !(4 * INT_BOUND - 2));
        self.when(other_bits, false, |this| this.give(Content::fresh(word, Known::SmallInt)));
        let is_short_text = self.is_short_text(word);
        self.when(is_short_text, true, |this| {
            let places = this.ir.constant(u64::BITS - VALUE_BITS);
            let bytes = this.ir.ins().ushr(word, places);
            let abbreviation = this.ir.add(bytes, TEXT << VALUE_BITS);
            let doubled = this.ir.shift_left(abbreviation, 1);
            this.give(Content::fresh(doubled, Known::SmallInt));
        });
        self.interpret();
    }
}
