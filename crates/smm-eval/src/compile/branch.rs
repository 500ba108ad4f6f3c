//! Conditionals and switches. A test becomes jumps, without a value in between.

use smm_core::{Arm, Expr, Form, Prim, SiteId};

use super::emit::{Emitter, Goal, Label};
use super::primitive::{Operand, argument_count};
use crate::bytecode::{Callee, Immediate, Offset, Op, Reg, Test};
use crate::heap::Value;

/// With fewer arms than this, trying each in turn is as quick as a jump table.
const MIN_TABLE_ARMS: usize = 3;

/// What a two-way choice depends on.
#[derive(Clone, Copy)]
enum Condition<'p> {
    Holds(&'p Expr),
    Is(Reg, Immediate),
}

impl<'p> Emitter<'p, '_> {
    pub(super) fn conditional(&mut self, [test, then, otherwise]: &'p [Expr; 3], goal: Goal) {
        self.choose(Condition::Holds(test), then, otherwise, goal);
    }

    fn choose(
        &mut self,
        condition: Condition<'p>,
        then: &'p Expr,
        otherwise: &'p Expr,
        goal: Goal,
    ) {
        let (base, end) = (self.top, self.label());
        // When the goal is a jump, a branch that is a literal needs no code, since its target is
        // known.
        let shortcut = |branch| match (goal, self.immediate(branch)) {
            (Goal::Jump { when, to }, Some(value)) => {
                Some(if (value.get() != Value::ZERO) == when { to } else { end })
            }
            _ => None,
        };
        match (shortcut(then), shortcut(otherwise)) {
            (Some(target), other) if target != end || other.is_none() => {
                self.jump_when(condition, true, target);
                self.nested(otherwise, goal);
            }
            (_, Some(target)) => {
                self.jump_when(condition, false, target);
                self.nested(then, goal);
            }
            _ => {
                let second = self.label();
                self.jump_when(condition, false, second);
                self.alternative(then, goal, end);
                self.top = base;
                self.place(second);
                self.nested(otherwise, goal);
            }
        }
        self.place(end);
    }

    /// A branch that is not the last.
    fn alternative(&mut self, branch: &'p Expr, goal: Goal, end: Label) {
        self.nested(branch, goal);
        if !matches!(goal, Goal::Return) {
            self.jump(end);
        }
    }

    fn jump_when(&mut self, condition: Condition<'p>, when: bool, to: Label) {
        match condition {
            Condition::Holds(test) => self.expr(test, Goal::Jump { when, to }),
            Condition::Is(a, b) if when => {
                self.emit_jump(to, SiteId::NONE, |to| Op::JumpIfSame { a, b, to });
            }
            Condition::Is(a, b) => {
                self.emit_jump(to, SiteId::NONE, |to| Op::JumpUnlessSame { a, b, to });
            }
        }
    }

    /// Emits a jump that is taken if the expression's truth equals `when`. The expression is no
    /// conditional.
    pub(super) fn test(&mut self, test: &'p Expr, when: bool, to: Label) {
        if let Some(value) = self.immediate(test) {
            if (value.get() != Value::ZERO) == when {
                self.jump(to);
            }
            return;
        }
        use Prim::*;
        let site = test.site;
        let fused = if let Form::Prim(prim, operands) = &test.form {
            Some((*prim, &operands[..]))
        } else {
            None
        };
        match fused {
            Some((prim @ (Less | LessOrEqual | Greater | GreaterOrEqual), [a, b])) => {
                let (a, b) = (self.value(a), self.operand(b));
                self.emit_jump(to, site, |to| ordering(Test { prim, jump_if: when }, a, b, to));
            }
            Some((Equal, [a, b])) => self.equality(a, b, when, to, site),
            Some((Is(kind), [operand])) => {
                let src = self.value(operand);
                self.emit_jump(to, site, |to| Op::JumpOnKind { jump_if: when, kind, src, to });
            }
            Some((DemandsAll, [callee, count]))
                if !when && let Some(count) = argument_count(count) =>
            {
                let src = self.value(callee);
                self.emit_jump(to, site, |to| Op::JumpUnlessDemandsAll { src, count, to });
            }
            _ => {
                let value = self.value(test);
                self.jump_when(Condition::Is(value, Immediate(Value::ZERO)), !when, to);
            }
        }
    }

    fn equality(&mut self, a: &'p Expr, b: &'p Expr, when: bool, to: Label, site: SiteId) {
        // A long string's buffer can hold a short text, so only integers and atoms are compared as words.
        let word = |expr| self.immediate(expr).filter(|it| !it.get().is_short_text());
        if let Some((other, word)) = word(a).map(|it| (b, it)).or(word(b).map(|it| (a, it))) {
            let other = self.value(other);
            return self.jump_when(Condition::Is(other, word), when, to);
        }
        let (a, b) = (self.value(a), self.value(b));
        self.emit_jump(to, site, |to| Op::JumpOnEqual { jump_if: when, a, b, to });
        if let Some(fallback) = self.speculation.as_ref().map(|it| it.fallback) {
            // Two instructions, since a quick answer skips that many.
            return (0..2).for_each(|_| self.jump(fallback));
        }
        let arguments = self.code.operands(&[a, b]);
        let routine = Callee(self.code.next_address().offset_to(self.compiler.equality));
        let answer = self.push(Op::Call { to: routine, arguments }, site);
        self.jump_when(Condition::Is(answer, Immediate(Value::ZERO)), !when, to);
    }

    pub(super) fn switch(
        &mut self,
        subject: &'p Expr,
        arms: &'p [Arm],
        default: &'p Expr,
        goal: Goal,
    ) {
        let src = self.value(subject);
        if let [arm] = arms
            && let Some(atom) = self.atom(arm)
        {
            return self.choose(Condition::Is(src, atom), &arm.body, default, goal);
        }
        let (base, end) = (self.top, self.label());
        let table = self.jump_table(src, arms);
        for (index, arm) in arms.iter().enumerate() {
            let next = self.label();
            match (&table, self.atom(arm)) {
                (Some(labels), _) => self.place(labels[index]),
                (None, Some(atom)) => self.jump_when(Condition::Is(src, atom), false, next),
                (None, None) => {
                    let (constructor, fields) = (arm.constructor, arm.fields.len() as u32);
                    self.emit_jump(next, SiteId::NONE, |to| Op::Match {
                        src,
                        constructor,
                        fields,
                        to,
                    });
                }
            }
            self.bind_next(&arm.fields);
            self.alternative(&arm.body, goal, end);
            self.top = base;
            self.place(next);
        }
        if let Some(labels) = table {
            self.place(labels[arms.len()]);
        }
        self.nested(default, goal);
        self.place(end);
    }

    fn atom(&self, arm: &Arm) -> Option<Immediate> {
        let fields = &self.compiler.program.constructor(arm.constructor).fields;
        fields.is_empty().then(|| Immediate(Value::atom(arm.constructor)))
    }

    /// Emits a table if the arms are many and their constructors close together. Gives the label
    /// of each arm, and then the default's.
    fn jump_table(&mut self, src: Reg, arms: &[Arm]) -> Option<Vec<Label>> {
        let first = arms.iter().map(|arm| arm.constructor).min()?;
        let place = |arm: &Arm| arm.constructor.index() - first.index();
        let count = arms.iter().map(place).max()? + 1;
        if arms.len() < MIN_TABLE_ARMS || count > 4 * arms.len() {
            return None;
        }
        let labels: Vec<_> = (0..=arms.len()).map(|_| self.label()).collect();
        let mut table = vec![labels[arms.len()]; count + 1];
        for (arm, &label) in arms.iter().zip(&labels).rev() {
            table[place(arm)] = label;
        }
        let fields = arms.iter().map(|arm| arm.fields.len()).max()?;
        let op = Op::Switch { src, first, count: count as u32, fields: fields as u32 };
        self.emit(op, SiteId::NONE);
        self.code.widest_frame = self.code.widest_frame.max(self.top.index() + fields);
        table.into_iter().for_each(|label| self.jump(label));
        Some(labels)
    }
}

/// The jump for a comparison. Integers are totally ordered, so to jump when one relation fails is
/// to jump when its opposite holds.
fn ordering(test: Test, a: Reg, b: Operand, to: Offset) -> Op {
    use Operand::{Immediate, Register};
    match (test.prim, test.jump_if) {
        (Prim::Less, true) | (Prim::GreaterOrEqual, false) => match b {
            Register(b) => Op::JumpIfLess { test, a, b, to },
            Immediate(b) => Op::JumpIfLessImm { test, a, b, to },
        },
        (Prim::LessOrEqual, true) | (Prim::Greater, false) => match b {
            Register(b) => Op::JumpIfAtMost { test, a, b, to },
            Immediate(b) => Op::JumpIfAtMostImm { test, a, b, to },
        },
        (Prim::Greater, true) | (Prim::LessOrEqual, false) => match b {
            Register(b) => Op::JumpIfGreater { test, a, b, to },
            Immediate(b) => Op::JumpIfGreaterImm { test, a, b, to },
        },
        _ => match b {
            Register(b) => Op::JumpIfAtLeast { test, a, b, to },
            Immediate(b) => Op::JumpIfAtLeastImm { test, a, b, to },
        },
    }
}
