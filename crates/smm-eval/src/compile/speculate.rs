//! Attempts to get a suspension's value without making the suspension.

use smm_core::{Expr, Form, Prim, Selector, SiteId, Statement};

use super::emit::{Emitter, Label};
use super::primitive::small_int;
use crate::bytecode::{Immediate, Op, Reg};
use crate::heap::Value;

/// The tries look through evaluated suspensions themselves, and fail on any other. A result that
/// is a field still suspended is as good as a suspension that forces it.
fn without_force(expr: &Expr) -> &Expr {
    if let Form::Force(operand) = &expr.form { without_force(operand) } else { expr }
}

impl<'p> Emitter<'p, '_> {
    /// Emits the tries. The next instruction must make the suspension: success skips it.
    pub(super) fn speculate(&mut self, body: &'p Expr) {
        let (dst, fails) = (self.top, self.label());
        let (steps, result) = match &body.form {
            Form::Block(steps, result) => (steps.as_slice(), &**result),
            _ => (&[][..], body),
        };
        for step in steps {
            if let Statement::Let(var, value) = step {
                let register = self.tried(value, fails);
                self.frame.registers.insert(*var, register);
            }
        }
        if let Some(last) = self.last_try(result, fails) {
            self.emit_into(dst, last, SiteId::NONE);
        }
        self.place(fails);
    }

    /// Emits the tries of the operands, and gives the try of the expression itself if it needs one.
    fn last_try(&mut self, expr: &'p Expr, fails: Label) -> Option<Op> {
        Some(match &without_force(expr).form {
            Form::Project(selector, subject) => match (*selector, self.tried(subject, fails)) {
                (Selector::Label(label), src) => Op::TrySelect { src, label },
                (Selector::Position(constructor, index), src) => {
                    Op::TryField { src, constructor, index }
                }
            },
            &Form::Prim(prim, ref operands) => {
                let a = self.tried(operands.first()?, fails);
                let addend = operands.get(1).and_then(small_int).and_then(|b| match prim {
                    Prim::Add | Prim::AddOrJoin => Some(b),
                    Prim::Subtract => b.checked_neg(),
                    _ => None,
                });
                match addend {
                    Some(b) => Op::TryAddImm { a, b: Immediate(Value::small(b)) },
                    None => {
                        let b = operands.get(1).map_or(a, |b| self.tried(b, fails));
                        Op::TryArithmetic { prim, a, b }
                    }
                }
            }
            _ => return None,
        })
    }

    fn tried(&mut self, expr: &'p Expr, fails: Label) -> Reg {
        let dst = self.top;
        let Some(op) = self.last_try(expr, fails) else {
            return match &without_force(expr).form {
                // This is no use by this unit's own code, so it is not counted.
                Form::Var(var) => self.frame.registers[var],
                _ => self.value(without_force(expr)),
            };
        };
        self.emit_into(dst, op, SiteId::NONE);
        self.jump(fails);
        dst
    }
}
