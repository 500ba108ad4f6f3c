//! Conditional jumps.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32};
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value as Word};
use smm_core::{ConstructorId, Family, Kind};

use super::builder::{TRUSTED, field};
use super::state::Known;
use super::{EQUAL, Translator};
use crate::bytecode::{Address, Detour, Offset, Op, Reg, Source};
use crate::heap::{Tag, Value};

/// With more constructors with fields than this, a switch jumps through a table.
const MAX_COMPARED_ARMS: usize = 4;

/// One choice of a switch.
#[derive(Clone, Copy)]
struct Arm {
    constructor: ConstructorId,
    target: Address,
}

impl Translator<'_, '_> {
    /// A word that is zero if the value has this tag.
    pub(super) fn lacks_tag(&mut self, word: Word, tag: Tag) -> Word {
        let untagged = self.ir.add(word, -(tag as i32));
        self.ir.mask(untagged, 0b111)
    }

    /// The shape of an object, with its flags.
    pub(super) fn shape(&mut self, word: Word, tag: Tag) -> Word {
        self.ir.ins().load(I8, TRUSTED, word, -(tag as i32))
    }

    pub(super) fn constructor_id(&mut self, data: Word) -> Word {
        self.ir.ins().load(I32, TRUSTED, data, 4 - Tag::Data as i32)
    }

    /// Goes on only if the register holds data of a constructor. `otherwise` gets each test, which is
    /// not zero when it fails.
    pub(super) fn test_data(
        &mut self,
        register: Reg,
        constructor: ConstructorId,
        mut otherwise: impl FnMut(&mut Self, Word),
    ) -> Word {
        let word = self.read(register);
        if self.known(register) != Known::Data(constructor) {
            let lacks_tag = self.lacks_tag(word, Tag::Data);
            otherwise(self, lacks_tag);
            let id = self.constructor_id(word);
            let differs = self.ir.compare(IntCC::NotEqual, id, constructor.index() as u32);
            otherwise(self, differs);
            self.learn(register, Known::Data(constructor));
        }
        word
    }

    fn choose(&mut self, condition: Word, then: Address, otherwise: Address) {
        self.when(condition, true, |this| this.go(then));
        self.go(otherwise);
    }

    /// Where a test goes if it holds, and if it does not.
    fn targets(&self, jump_if: bool, to: Offset, skip: u32) -> (Address, Address) {
        let (jump, next) = (self.address.plus(to), Address(self.address.0 + skip));
        if jump_if { (jump, next) } else { (next, jump) }
    }

    pub(super) fn same(&mut self, a: Reg, b: Value, jump_if: bool, to: Offset) {
        let (same, different) = self.targets(jump_if, to, 1);
        match self.known(a) {
            Known::Constant(value) => self.go(if value == b { same } else { different }),
            Known::Data(_) => self.go(different),
            Known::Nothing | Known::Evaluated | Known::SmallInt => {
                let word = self.read(a);
                let is_same = self.ir.compare(EQUAL, word, b.0.cast_signed());
                self.choose(is_same, same, different);
            }
        }
    }

    pub(super) fn order(&mut self, relation: IntCC, a: Reg, b: Source, to: Offset) {
        let (holds, fails) = self.targets(true, to, 1);
        let operands = [a.into(), b];
        let (x, y) = (self.read(a), self.read(b));
        let may_be_text = operands.iter().all(|&it| !self.known(it).is_small_int());
        if may_be_text && self.needs(Detour::General) {
            let both = self.ir.ins().band(x, y);
            let are_short_texts = self.is_short_text(both);
            self.when(are_short_texts, true, |this| {
                let result = this.ir.ins().icmp(relation.unsigned(), x, y);
                this.choose(result, holds, fails);
            });
        }
        self.require_small(&operands);
        let result = self.ir.ins().icmp(relation, x, y);
        self.choose(result, holds, fails);
    }

    pub(super) fn equal(&mut self, a: Reg, b: Reg, jump_if: bool, to: Offset) {
        let (same, different) = self.targets(jump_if, to, 3);
        let (x, y) = (self.read(a), self.read(b));
        let compare_words = |this: &mut Self| {
            let is_same = this.ir.ins().icmp(EQUAL, x, y);
            this.choose(is_same, same, different);
        };
        let operands = [a.into(), b.into()];
        // A small integer equals only the same word.
        if operands.iter().any(|&it: &Source| self.known(it).is_small_int()) {
            return compare_words(self);
        }
        let compare_others = |this: &mut Self| {
            let both = this.ir.ins().band(x, y);
            let is_pointer = this.lacks_tag(both, Tag::Immediate);
            if this.needs(Detour::General) {
                this.when(is_pointer, true, Self::interpret);
            } else if this.needs(Detour::Fallback) {
                this.when(is_pointer, true, Self::advance);
            } else {
                this.exit_when(is_pointer, true);
            }
            compare_words(this);
        };
        let both = self.ir.ins().band(x, y);
        let neither_is_small = self.ir.mask(both, 1);
        if [a, b].iter().any(|&it| matches!(self.known(it), Known::Constant(_))) {
            self.when(neither_is_small, true, compare_others);
        } else {
            self.seldom(neither_is_small, true, compare_others);
        }
        compare_words(self);
    }

    /// The shortcut for a test of a kind: `found` ends each path on which the value is of that kind.
    /// The current path goes on with the values for which that is not quickly seen, if there can be any.
    fn find_kind(&mut self, src: Reg, kind: Kind, mut found: impl FnMut(&mut Self)) -> bool {
        let (word, known) = (self.read(src), self.known(src));
        let members = if let Kind::Data(family) = kind { members(family) } else { &[] };
        let is_certain = kind == Kind::Int && known.is_small_int()
            || matches!(known, Known::Data(it) if kind == Kind::Data(self.code.layouts.family(it)))
            || matches!(known, Known::Constant(it) if self.code.layouts.is_kind(it, kind));
        if is_certain {
            found(self);
            return false;
        }
        if kind == Kind::Int {
            let is_other = self.ir.mask(word, 1);
            self.when(is_other, false, |this| {
                this.learn(src, Known::SmallInt);
                found(this);
            });
        } else if kind == Kind::Function {
            let is_other = self.lacks_tag(word, Tag::Function);
            self.when(is_other, false, &mut found);
        } else if kind == Kind::Text {
            let low_bits = self.ir.mask(word, Value::SHORT_TEXT);
            let is_short = self.ir.compare(EQUAL, low_bits, Value::SHORT_TEXT);
            self.when(is_short, true, &mut found);
        }
        if let Kind::Data(family @ (Family::Record | Family::Symbol)) = kind {
            let is_other = self.lacks_tag(word, Tag::Data);
            self.when_or_on(is_other, false, |this, otherwise| {
                let id = this.ir.ins().uload32(TRUSTED, word, 4 - Tag::Data as i32);
                this.require_family(id, family, otherwise);
                found(this);
            });
            let low_byte = self.ir.mask(word, 0xff);
            let is_atom = self.ir.compare(EQUAL, low_byte, Tag::Immediate as u8);
            self.when_or_on(is_atom, true, |this, otherwise| {
                let id = this.ir.shift_right(word, 8);
                this.require_family(id, family, otherwise);
                found(this);
            });
        }
        for &constructor in members {
            if self.code.layouts.arity(constructor) == 0 {
                let is_it = self.ir.compare(EQUAL, word, Value::atom(constructor).0.cast_signed());
                self.when(is_it, true, &mut found);
            } else {
                self.if_data(src, constructor, &mut found);
            }
        }
        true
    }

    /// Like [`Translator::when`], but `build` may change its mind: it gets the block that goes on here.
    fn when_or_on(&mut self, condition: Word, when: bool, build: impl FnOnce(&mut Self, Block)) {
        let (otherwise, state) = (self.ir.block(), self.state.clone());
        self.ir.branch(condition, !when, otherwise);
        build(self, otherwise);
        self.ir.switch_to(otherwise);
        self.state = state;
    }

    /// Goes to `otherwise` unless a constructor that is known by now is of a family.
    fn require_family(&mut self, id: Word, family: Family, otherwise: Block) {
        let count = self.code.layouts.family_codes().len() as i64;
        let is_known = self.ir.compare(IntCC::UnsignedLessThan, id, count);
        self.ir.branch(is_known, false, otherwise);
        let table = self.ir.get(field!(native.families));
        let place = self.ir.ins().iadd(table, id);
        let code = self.ir.ins().load(I8, TRUSTED, place, 0);
        let is_member = self.ir.compare(EQUAL, code, family as u8);
        self.ir.branch(is_member, false, otherwise);
    }

    /// Splits off the path on which a register holds data of a constructor, and lets `build` end it.
    pub(super) fn if_data(
        &mut self,
        src: Reg,
        constructor: ConstructorId,
        build: impl FnOnce(&mut Self),
    ) {
        self.read(src);
        let (other, state) = (self.ir.block(), self.state.clone());
        self.test_data(src, constructor, |this, fails| this.ir.branch(fails, true, other));
        build(self);
        self.ir.switch_to(other);
        self.state = state;
    }

    pub(super) fn expect(&mut self, kind: Kind, src: Reg) {
        if kind == Kind::Int {
            self.require_small(&[src.into()]);
            self.advance();
        } else if self.find_kind(src, kind, Self::advance) {
            // The interpreter's own shortcut covers these, so it has not counted them.
            if matches!(kind, Kind::Text | Kind::Data(Family::Record | Family::Symbol)) {
                self.interpret();
            } else {
                self.exit();
            }
        }
    }

    pub(super) fn kind(&mut self, src: Reg, kind: Kind, jump_if: bool, to: Offset) {
        let (holds, fails) = self.targets(jump_if, to, 1);
        if !self.find_kind(src, kind, |this| this.go(holds)) {
            return;
        }
        let word = self.read(src);
        if kind != Kind::Int {
            let is_other = self.ir.mask(word, 1);
            self.when(is_other, false, |this| this.go(fails));
        }
        self.interpret();
    }

    pub(super) fn match_one(
        &mut self,
        src: Reg,
        constructor: ConstructorId,
        fields: u32,
        to: Offset,
    ) {
        let (next, otherwise) = self.targets(false, to, 1);
        if self.known(src) == Known::Data(constructor) {
            return self.take_arm(src, Arm { constructor, target: next }, fields);
        }
        self.if_data(src, constructor, |this| {
            this.take_arm(src, Arm { constructor, target: next }, fields)
        });
        self.go(otherwise);
    }

    fn take_arm(&mut self, src: Reg, arm: Arm, fields: u32) {
        let data = self.read(src);
        self.learn(src, Known::Data(arm.constructor));
        let count = fields.min(self.code.layouts.arity(arm.constructor));
        self.unpack(data, Tag::Data, count, arm.target);
        self.go(arm.target);
    }

    pub(super) fn switch(&mut self, src: Reg, first: ConstructorId, count: u32, fields: u32) {
        let target = |place: u32| {
            let jump = Address(self.address.0 + 1 + place);
            if let Op::Jump { to } = self.code.instr(jump).op { jump.plus(to) } else { jump }
        };
        let default = target(count);
        let arms = (0..count).map(|place| Arm {
            constructor: ConstructorId::from_index(first.index() + place as usize),
            target: target(place),
        });
        let (atoms, objects): (Vec<_>, Vec<_>) = (arms.filter(|arm| arm.target != default))
            .partition(|arm| self.code.layouts.arity(arm.constructor) == 0);

        let word = self.read(src);
        let is_other = self.lacks_tag(word, Tag::Data);
        self.when(is_other, true, |this| {
            for arm in atoms {
                let is_it =
                    this.ir.compare(EQUAL, word, Value::atom(arm.constructor).0.cast_signed());
                this.when(is_it, true, |this| this.go(arm.target));
            }
            this.go(default);
        });
        let id = self.constructor_id(word);
        if objects.len() <= MAX_COMPARED_ARMS {
            for arm in objects {
                let is_it = self.ir.compare(EQUAL, id, arm.constructor.index() as u32);
                self.when(is_it, true, |this| this.take_arm(src, arm, fields));
            }
            return self.go(default);
        }
        let otherwise = self.ir.block();
        let mut blocks = vec![otherwise; count as usize];
        for arm in objects {
            let block = self.ir.block();
            blocks[arm.constructor.index() - first.index()] = block;
            self.aside(block, |this| this.take_arm(src, arm, fields));
        }
        self.aside(otherwise, |this| this.go(default));
        let dfg = &mut self.ir.cursor.func.dfg;
        let calls: Vec<_> = blocks.into_iter().map(|block| dfg.block_call(block, &[])).collect();
        let table = JumpTableData::new(dfg.block_call(otherwise, &[]), &calls);
        let table = self.ir.cursor.func.create_jump_table(table);
        let first = self.ir.ins().iconst(I32, first.index() as i64);
        let place = self.ir.ins().isub(id, first);
        self.ir.ins().br_table(place, table);
    }
}

/// The constructors of a family that programs cannot add to.
fn members(family: Family) -> &'static [ConstructorId] {
    match family {
        Family::List => &[ConstructorId::CONS, ConstructorId::NIL],
        Family::Boolean => &[ConstructorId::TRUE, ConstructorId::FALSE],
        Family::Unit => &[ConstructorId::UNIT],
        Family::Cell => &[ConstructorId::CELL],
        Family::Collection => &[ConstructorId::ARRAY, ConstructorId::DICT],
        Family::Storage => &[ConstructorId::NODE, ConstructorId::LEAF, ConstructorId::BLOCK],
        Family::Symbol | Family::Record => &[],
        _ => &[],
    }
}
