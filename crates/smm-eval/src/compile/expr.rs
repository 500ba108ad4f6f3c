//! Expressions in general, and those that move data.

use smm_core::{
    Constant, ConstructorId, Expr, Form, Literal, Selector, SiteId, Statement, with_stack,
};

use super::emit::{Emitter, Goal};
use super::unknown_form;
use crate::bytecode::{Immediate, Moment, Op, Operands, Reg, UnitKind};
use crate::heap::{Shape, Value};

impl<'p> Emitter<'p, '_> {
    /// The expression's value, if it fits an instruction.
    pub(super) fn immediate(&self, expr: &Expr) -> Option<Immediate> {
        if let Form::Construct { constructor, fields, .. } = &expr.form {
            return fields.is_empty().then(|| Immediate(Value::atom(*constructor)));
        }
        let Form::Literal(literal) = expr.form else { return None };
        Some(Immediate(match literal {
            Literal::Int(value) => Value::small(value),
            Literal::Atom(atom) => Value::atom(atom),
            Literal::Pooled(id) => match &self.compiler.program.constants()[id.index()] {
                Constant::Int(value) => Value::from_big(value)?,
                Constant::Text(text) => Value::short_text(text)?,
                Constant::Data(..) => return None,
            },
        }))
    }

    /// Emits code that takes an expression to a goal, and frees its temporaries.
    pub(super) fn expr(&mut self, expr: &'p Expr, goal: Goal) {
        let base = self.top;
        with_stack(|| match (&expr.form, goal) {
            (Form::Block(statements, result), _) => {
                statements.iter().for_each(|statement| self.statement(statement, goal));
                self.nested(result, goal);
            }
            (Form::If(parts), _) => self.conditional(parts, goal),
            (Form::Switch { subject, arms, default }, _) => {
                self.switch(subject, arms, default, goal)
            }
            (Form::Raise(_), _) if let Some(speculation) = &self.speculation => {
                self.jump(speculation.fallback);
            }
            (Form::Raise(operands), _) => {
                let operands = self.operands(operands);
                self.emit(Op::Raise { operands }, expr.site);
            }
            (_, Goal::Jump { when, to }) => self.test(expr, when, to),
            (Form::Call { callee, arguments, entry }, Goal::Return) if self.may_leave_frame() => {
                self.tail_call(callee, arguments, *entry, expr.site);
            }
            (_, Goal::Return) => self.finish(expr),
            (_, Goal::Into(dst)) => {
                let src = self.value(expr);
                self.move_into(dst, src);
            }
        });
        self.top = if let Goal::Into(dst) = goal { dst.plus(1) } else { base };
    }

    /// Like [`Emitter::expr`], but the goal's register may no longer be the first free one.
    pub(super) fn nested(&mut self, expr: &'p Expr, goal: Goal) {
        match goal {
            Goal::Into(dst) if dst != self.top => {
                let src = self.value(expr);
                self.move_into(dst, src);
            }
            Goal::Return | Goal::Into(_) | Goal::Jump { .. } => self.expr(expr, goal),
        }
    }

    fn move_into(&mut self, dst: Reg, src: Reg) {
        if src != dst {
            self.emit_into(dst, Op::Move { src }, SiteId::NONE);
        }
        self.top = dst.plus(1);
    }

    /// A thunk's frame stays to the end: it does the update, and it shows in backtraces.
    fn may_leave_frame(&self) -> bool {
        self.frame.kind == UnitKind::Function
    }

    fn finish(&mut self, expr: &'p Expr) {
        if let Some(value) = self.immediate(expr).filter(|_| self.may_leave_frame()) {
            self.emit(Op::ReturnImm { value }, SiteId::NONE);
            return;
        }
        let src = self.value_towards(expr, Goal::Return);
        if self.compiler.observed && !self.may_leave_frame() {
            self.emit(Op::Observe { moment: Moment::Finish(src) }, SiteId::NONE);
        }
        let op = match self.frame.kind {
            UnitKind::Memoised => Op::Update { thunk: Reg(0), src },
            UnitKind::Function | UnitKind::Repeated => Op::Return { src },
        };
        self.emit(op, SiteId::NONE);
    }

    /// Like [`Emitter::value`], for a statement or the result of a block with this goal.
    fn value_towards(&mut self, expr: &'p Expr, goal: Goal) -> Reg {
        let register = self.value(expr);
        match (&expr.form, goal) {
            (Form::Call { .. } | Form::Force(_), Goal::Return) => self.shrink_frame(register),
            _ => register,
        }
    }

    fn statement(&mut self, statement: &'p Statement, goal: Goal) {
        match statement {
            Statement::Let(var, value) => {
                let register = self.value_towards(value, goal);
                self.bind(*var, register);
            }
            Statement::Recursive(group) => self.recursive(group),
            Statement::Do(effect) if effect.is_trivial() => {}
            Statement::Do(effect) => {
                let base = self.top;
                self.value(effect);
                self.top = base;
            }
        }
    }

    /// Evaluates an expression, and gives the register that holds it: a variable's or a new one.
    pub(super) fn value(&mut self, expr: &'p Expr) -> Reg {
        let (dst, site) = (self.top, expr.site);
        if let Some(value) = self.immediate(expr) {
            return self.push(Op::Load { value }, site);
        }
        with_stack(|| {
            let op = match &expr.form {
                Form::Var(var) => return self.use_of(*var),
                Form::Literal(Literal::Pooled(id)) => Op::Constant { id: *id },
                Form::Literal(_) => unreachable!("any other literal is an immediate"),
                Form::Global(id) => Op::Global { id: *id },
                Form::Lambda(_) | Form::Suspend(..) => return self.closure(expr),
                Form::Force(operand) if self.speculation.is_some() => {
                    return self.peek(expr, operand);
                }
                Form::Force(operand) => return self.force(operand, site),
                Form::Call { callee, arguments, entry } => {
                    return self.call(callee, arguments, *entry, site);
                }
                Form::Prim(prim, operands) => return self.primitive(expr, *prim, operands),
                &Form::Construct { constructor, ref fields, sealed } => {
                    let shape = if sealed { Shape::Sealed } else { Shape::Data };
                    let fields = self.operands(fields);
                    Op::Construct {
                        shape,
                        maker: self.code.next_address().maker(),
                        constructor,
                        fields,
                    }
                }
                Form::Project(selector, subject) => {
                    let src = self.value(subject);
                    self.projection(*selector, src)
                }
                Form::If(_) | Form::Switch { .. } | Form::Block(..) | Form::Raise(_) => {
                    self.expr(expr, Goal::Into(dst));
                    return dst;
                }
                form => unknown_form(form),
            };
            self.emit_into(dst, op, site);
            dst
        })
    }

    fn projection(&self, selector: Selector, src: Reg) -> Op {
        match selector {
            Selector::Position(constructor, index) => Op::Field { src, constructor, index },
            Selector::Label(label) => {
                // No object has the constructor of the empty list, so that guess never holds.
                let owner = self.code.layouts.owners(label).last();
                let (likely, index) = owner.copied().unwrap_or((ConstructorId::NIL, 0));
                Op::Select { src, label, likely, index }
            }
        }
    }

    pub(super) fn operands(&mut self, exprs: &'p [Expr]) -> Operands {
        let registers: Vec<_> = exprs.iter().map(|expr| self.value(expr)).collect();
        self.code.operands(&registers)
    }

    fn force(&mut self, operand: &'p Expr, site: SiteId) -> Reg {
        let dst = self.top;
        if let Form::Project(Selector::Position(constructor, index), subject) = &operand.form
            && !self.compiler.observed
        {
            let (src, constructor, index) = (self.value(subject), *constructor, *index);
            let at = self.emit_into(dst, Op::ForceField { src, constructor, index }, operand.site);
            self.code.annotations[at.index()].demand = site;
        } else {
            let src = self.value(operand);
            if self.compiler.observed {
                self.emit(Op::Observe { moment: Moment::Demand(src) }, site);
            }
            self.emit_into(dst, Op::Force { src }, site);
        }
        dst
    }
}
