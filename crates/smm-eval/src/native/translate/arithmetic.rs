//! Arithmetic on small integers. They stay doubled, so sums need no shifting.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value as Word};

use super::Translator;
use super::builder::Builder;
use super::state::{Content, Known};
use crate::bytecode::{Reg, Source};
use crate::number::Arithmetic;

impl Translator<'_, '_> {
    /// A word whose low bit is set unless all operands are small integers. `None` if they are known to be.
    pub(super) fn any_not_small(&mut self, operands: &[Source]) -> Option<Word> {
        let unknown: Vec<_> =
            operands.iter().filter(|&&it| !self.known(it).is_small_int()).collect();
        let words: Vec<_> = unknown.into_iter().map(|&it| self.read(it)).collect();
        let all = words.into_iter().reduce(|a, b| self.ir.ins().bor(a, b))?;
        Some(self.ir.mask(all, 1))
    }

    pub(super) fn learn_small(&mut self, operands: &[Source]) {
        for &operand in operands {
            if let Source::Register(register) = operand {
                self.learn(register, Known::SmallInt);
            }
        }
    }

    /// Leaves the shortcut unless all operands are small integers.
    pub(super) fn require_small(&mut self, operands: &[Source]) {
        if let Some(other) = self.any_not_small(operands) {
            self.uncommon_when(other, true);
            self.learn_small(operands);
        }
    }

    pub(super) fn arithmetic(&mut self, kind: Arithmetic, a: Reg, b: Source) {
        self.require_small(&[a.into(), b]);
        let constant = self.small_constant(b);
        let (x, y) = (self.read(a), self.read(b));
        let result = match (kind, constant) {
            (Arithmetic::Add, Some(addend)) => self.add_constant(x, addend),
            (Arithmetic::Subtract, Some(subtrahend)) if subtrahend != i64::MIN / 2 => {
                self.add_constant(x, -subtrahend)
            }
            (Arithmetic::Add, _) => {
                let sum = self.ir.ins().sadd_overflow(x, y);
                self.unless_overflow(sum)
            }
            (Arithmetic::Subtract, _) => {
                let difference = self.ir.ins().ssub_overflow(x, y);
                self.unless_overflow(difference)
            }
            (Arithmetic::Multiply, _) => {
                let factor = match constant {
                    Some(factor) => self.ir.constant(factor),
                    None => self.ir.shift_right(y, 1),
                };
                let product = self.ir.ins().smul_overflow(x, factor);
                self.unless_overflow(product)
            }
            (_, Some(divisor @ 2..)) if divisor.count_ones() == 1 => {
                self.divide_by_power_of_two(kind, x, divisor)
            }
            (_, Some(divisor @ 2..)) => self.divide_by_constant(kind, x, divisor),
            _ => self.divide(kind, x, y),
        };
        self.give(Content::fresh(result, Known::SmallInt));
    }

    fn add_constant(&mut self, doubled: Word, addend: i64) -> Word {
        // A sum that has wrapped lies on the wrong side. Cranelift joins this test to its branch.
        let wrong_side = if addend < 0 { IntCC::SignedGreaterThan } else { IntCC::SignedLessThan };
        let addend = self.ir.constant(2 * addend);
        let sum = self.ir.ins().iadd(doubled, addend);
        let overflow = self.ir.ins().icmp(wrong_side, sum, doubled);
        self.unless_overflow((sum, overflow))
    }

    fn unless_overflow(&mut self, (result, overflow): (Word, Word)) -> Word {
        self.uncommon_when(overflow, true);
        result
    }

    fn divide(&mut self, kind: Arithmetic, x: Word, y: Word) -> Word {
        self.uncommon_when(y, false);
        if kind == Arithmetic::Divide {
            let quotient = self.ir.ins().sdiv(x, y);
            let doubled = self.ir.ins().sadd_overflow(quotient, quotient);
            return self.unless_overflow(doubled);
        }
        let remainder = self.ir.ins().srem(x, y);
        if kind == Arithmetic::Remainder {
            return remainder;
        }
        // A remainder that is not zero and lacks the divisor's sign is moved by the divisor.
        let signs = self.ir.ins().bxor(remainder, y);
        let differ = self.ir.compare(IntCC::SignedLessThan, signs, 0);
        let moved = self.ir.ins().iadd(remainder, y);
        let adjusted = self.ir.ins().select(differ, moved, remainder);
        self.ir.ins().select(remainder, adjusted, remainder)
    }

    fn divide_by_power_of_two(&mut self, kind: Arithmetic, x: Word, divisor: i64) -> Word {
        let low_bits = 2 * divisor - 2;
        if kind == Arithmetic::Modulo {
            return self.ir.mask(x, low_bits);
        }
        // Masking rounds down, so a negative dividend is first moved up to round towards zero.
        let sign = self.ir.shift_right(x, 63);
        let bias = self.ir.mask(sign, low_bits);
        let biased = self.ir.ins().iadd(x, bias);
        let multiple = self.ir.mask(biased, !low_bits);
        if kind == Arithmetic::Divide {
            self.ir.shift_right(multiple, divisor.ilog2())
        } else {
            self.ir.ins().isub(x, multiple)
        }
    }

    /// Multiplies by a reciprocal, after Granlund and Montgomery. It is exact for 63-bit dividends.
    fn divide_by_constant(&mut self, kind: Arithmetic, x: Word, divisor: i64) -> Word {
        let bits = (divisor - 1).ilog2() + 1;
        let reciprocal =
            self.ir.constant(((1_i128 << (62 + bits)) / i128::from(divisor) + 1) as i64);
        let high = self.ir.ins().smulhi(x, reciprocal);
        let (floor, sign) = (self.ir.shift_right(high, bits - 1), self.ir.shift_right(x, 63));
        let quotient = self.ir.ins().isub(floor, sign);
        if kind == Arithmetic::Divide {
            return self.ir.ins().iadd(quotient, quotient);
        }
        let doubled = self.ir.constant(2 * divisor);
        let multiple = self.ir.ins().imul(quotient, doubled);
        let remainder = self.ir.ins().isub(x, multiple);
        if kind == Arithmetic::Remainder {
            return remainder;
        }
        let negative = self.ir.shift_right(remainder, 63);
        let correction = self.ir.ins().band(negative, doubled);
        self.ir.ins().iadd(remainder, correction)
    }

    /// Doubling both operands doubles the result, so the words are combined as they are.
    pub(super) fn bitwise(
        &mut self,
        a: Reg,
        b: Reg,
        combine: fn(&mut Builder<'_>, Word, Word) -> Word,
    ) {
        self.require_small(&[a.into(), b.into()]);
        let (x, y) = (self.read(a), self.read(b));
        let result = combine(&mut self.ir, x, y);
        self.give(Content::fresh(result, Known::SmallInt));
    }

    /// Only a shift by a constant has a shortcut.
    pub(super) fn shift(&mut self, a: Reg, places: Reg) {
        let Some(places @ -62..=62) = self.small_constant(places.into()) else {
            return self.interpret();
        };
        self.require_small(&[a.into()]);
        let x = self.read(a);
        let result = if places > 0 {
            let factor = self.ir.constant(1_i64 << places);
            let product = self.ir.ins().smul_overflow(x, factor);
            self.unless_overflow(product)
        } else {
            let shifted = self.ir.shift_right(x, places.unsigned_abs() as u32);
            self.ir.mask(shifted, !1)
        };
        self.give(Content::fresh(result, Known::SmallInt));
    }

    fn small_constant(&self, operand: Source) -> Option<i64> {
        if let Known::Constant(value) = self.known(operand) { value.as_int() } else { None }
    }

    pub(super) fn wrap(&mut self, bits: u8, a: Reg) {
        self.require_small(&[a.into()]);
        let mut word = self.read(a);
        // A small integer has 63 bits, so a wider wrap leaves it as it is.
        if let Some(spare @ 1..) = 63_u32.checked_sub(bits.into()) {
            word = self.ir.shift_left(word, spare);
            word = self.ir.shift_right(word, spare);
        }
        self.give(Content::fresh(word, Known::SmallInt));
    }
}
