//! The choice of an instruction for each primitive.

use smm_core::{Expr, Form, Literal, Prim, SiteId};

use super::emit::Emitter;
use crate::bytecode::{Divisor, Immediate, Op, Reg};
use crate::heap::Value;
use crate::number::Arithmetic;

/// A right operand. The instruction has one form for a register and one for a constant.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(Reg),
    Immediate(Immediate),
}

fn small_int(expr: &Expr) -> Option<i32> {
    if let Form::Literal(Literal::Int(value)) = expr.form { Some(value) } else { None }
}

pub(super) fn argument_count(expr: &Expr) -> Option<u32> {
    small_int(expr)?.try_into().ok()
}

impl<'p> Emitter<'p, '_> {
    pub(super) fn operand(&mut self, expr: &'p Expr) -> Operand {
        match self.immediate(expr) {
            Some(value) => Operand::Immediate(value),
            None => Operand::Register(self.value(expr)),
        }
    }

    pub(super) fn primitive(&mut self, whole: &'p Expr, prim: Prim, operands: &'p [Expr]) -> Reg {
        use Prim::*;
        let (dst, site) = (self.top, whole.site);
        let op = match (prim, operands) {
            (Equal | Is(_) | Less | LessOrEqual | Greater | GreaterOrEqual, _) => {
                return self.truth_value(whole);
            }
            (Expect(kind), [operand]) => {
                let src = self.value(operand);
                self.emit(Op::Expect { kind, src }, site);
                return src;
            }
            (ExpectCallable, [callee, count]) if let Some(count) = self.immediate(count) => {
                let src = self.value(callee);
                self.emit(Op::ExpectCallable { src, count }, site);
                return src;
            }
            (Store, [cell, content]) => {
                let (cell, src) = (self.value(cell), self.value(content));
                self.emit(Op::Store { cell, src }, site);
                return src;
            }
            (_, [a, b]) if let Some(kind) = Arithmetic::of(prim) => {
                self.arithmetic(prim, kind, a, b)
            }
            (Wrap(bits), [a]) => Op::Wrap { bits, a: self.value(a) },
            _ => Op::Prim { prim, operands: self.operands(operands) },
        };
        self.emit_into(dst, op, site);
        dst
    }

    fn arithmetic(&mut self, prim: Prim, kind: Arithmetic, a: &'p Expr, b: &'p Expr) -> Op {
        use Arithmetic::*;
        let a = self.value(a);
        match (kind, small_int(b).and_then(Divisor::new)) {
            (Divide, Some(b)) => Op::QuotientImm { a, b },
            (Remainder | Modulo, Some(b)) => Op::RemainderImm { kind, a, b },
            (Divide | Remainder | Modulo, None) => Op::Divide { kind, a, b: self.value(b) },
            (Add, _) => match self.operand(b) {
                Operand::Register(b) => Op::Add { prim, a, b },
                Operand::Immediate(b) => Op::AddImm { prim, a, b },
            },
            (Subtract, _) => match self.operand(b) {
                Operand::Register(b) => Op::Subtract { a, b },
                Operand::Immediate(b) => Op::SubtractImm { a, b },
            },
            (Multiply, _) => match self.operand(b) {
                Operand::Register(b) => Op::Multiply { a, b },
                Operand::Immediate(b) => Op::MultiplyImm { a, b },
            },
        }
    }

    /// Turns a test whose only instruction is a jump into the value 1 or 0.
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
