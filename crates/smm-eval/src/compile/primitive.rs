//! The choice of an instruction for each primitive.

use smm_core::{Expr, Form, Literal, Prim, SiteId};

use super::emit::Emitter;
use super::expr::immediate;
use crate::bytecode::{Divisor, Immediate, Op, Reg};
use crate::heap::Value;

/// The right operand of an instruction that has a form for each.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(Reg),
    Immediate(Immediate),
}

pub(super) fn small_int(expr: &Expr) -> Option<i32> {
    if let Form::Literal(Literal::Int(value)) = expr.form { Some(value) } else { None }
}

pub(super) fn argument_count(expr: &Expr) -> Option<u32> {
    small_int(expr)?.try_into().ok()
}

impl<'p> Emitter<'p, '_> {
    pub(super) fn operand(&mut self, expr: &'p Expr) -> Operand {
        match immediate(expr) {
            Some(value) => Operand::Immediate(value),
            None => Operand::Register(self.value(expr)),
        }
    }

    pub(super) fn primitive(&mut self, whole: &'p Expr, prim: Prim, operands: &'p [Expr]) -> Reg {
        use Prim::*;
        let (dst, site) = (self.top, whole.site);
        let op = match (prim, operands) {
            (Equal | Is(_), _) => return self.truth_value(whole),
            (Expect(kind), [operand]) => {
                let src = self.value(operand);
                self.emit(Op::Expect { kind, src }, site);
                return src;
            }
            (ExpectCallable, [callee, count]) if let Some(count) = argument_count(count) => {
                let src = self.value(callee);
                self.emit(Op::ExpectCallable { src, count }, site);
                return src;
            }
            (Store, [cell, content]) => {
                let (cell, src) = (self.value(cell), self.value(content));
                self.emit(Op::Store { cell, src }, site);
                return src;
            }
            (Remainder | Modulo, [a, b]) if let Some(b) = small_int(b).and_then(Divisor::new) => {
                Op::RemainderImm { prim, a: self.value(a), b }
            }
            (Remainder, [a, b]) => Op::Remainder { a: self.value(a), b: self.value(b) },
            (Add | AddOrJoin | Subtract | Multiply, [a, b]) => {
                arithmetic(prim, self.value(a), self.operand(b))
            }
            (Divide | Modulo | Less | LessOrEqual | Greater | GreaterOrEqual, [a, b]) => {
                Op::Arithmetic { prim, a: self.value(a), b: self.value(b) }
            }
            (Wrap(_), [a]) => {
                let a = self.value(a);
                Op::Arithmetic { prim, a, b: a }
            }
            _ => Op::Prim { prim, operands: self.operands(operands) },
        };
        self.emit_into(dst, op, site);
        dst
    }

    /// The 1 or 0 of a test that only exists as a jump.
    fn truth_value(&mut self, test: &'p Expr) -> Reg {
        let dst = self.top;
        let (fails, end) = (self.label(), self.label());
        let load = |holds| Op::Load { value: Immediate(Value::truth(holds)) };
        self.test(test, false, fails);
        self.emit_into(dst, load(true), SiteId::NONE);
        self.jump(end);
        self.place(fails);
        self.emit_into(dst, load(false), SiteId::NONE);
        self.place(end);
        dst
    }
}

fn arithmetic(prim: Prim, a: Reg, b: Operand) -> Op {
    match (prim, b) {
        (Prim::Subtract, Operand::Register(b)) => Op::Subtract { a, b },
        (Prim::Subtract, Operand::Immediate(b)) => Op::SubtractImm { a, b },
        (Prim::Multiply, Operand::Register(b)) => Op::Multiply { a, b },
        (Prim::Multiply, Operand::Immediate(b)) => Op::MultiplyImm { a, b },
        (_, Operand::Register(b)) => Op::Add { prim, a, b },
        (_, Operand::Immediate(b)) => Op::AddImm { prim, a, b },
    }
}
