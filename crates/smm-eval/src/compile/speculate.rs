//! Cheap eagerness: an attempt to get a suspension's value without making its thunk.
//!
//! The body is emitted in line, as ordinary instructions with a *fallback*. Where one would fail,
//! raise or have to evaluate something, control goes to the fallback, which makes the thunk after all.

use smm_core::{Expr, Form, SiteId};

use super::emit::{Emitter, Goal, Label};
use crate::bytecode::{Offset, Op, Reg};

pub(super) struct Speculation {
    pub(super) fallback: Label,
    /// The forces that end the body. What such a one would force is as good as its value.
    final_forces: Vec<*const Expr>,
}

impl<'p> Emitter<'p, '_> {
    /// Emits the attempt, which goes to `done` if it succeeds. The code that makes the thunk must follow.
    pub(super) fn speculate(&mut self, body: &'p Expr, done: Label) {
        let (dst, fallback) = (self.top, self.label());
        let mut final_forces = Vec::new();
        // A cycle must be reported at the body's own force, so no thunk stands in where there could be one.
        if !self.compiler.program.global(self.global).may_close_cycle {
            find_final_forces(body, &mut final_forces);
        }
        self.speculation = Some(Speculation { fallback, final_forces });
        self.expr(body, Goal::Into(dst));
        self.speculation = None;
        self.jump(done);
        self.top = dst;
        self.place(fallback);
    }

    /// A force in a speculated body.
    pub(super) fn peek(&mut self, force: &Expr, operand: &'p Expr) -> Reg {
        let (dst, src) = (self.top, self.value(operand));
        let Some(speculation) = &self.speculation else { return src };
        if speculation.final_forces.contains(&std::ptr::from_ref(force)) {
            return src;
        }
        let fallback = speculation.fallback;
        self.top = dst;
        self.emit_jump(fallback, SiteId::NONE, |to: Offset| Op::Peek { src, to });
        self.top = dst.plus(1);
        dst
    }
}

fn find_final_forces(expr: &Expr, found: &mut Vec<*const Expr>) {
    if let Form::Force(_) = expr.form {
        found.push(expr);
    }
    expr.for_each_tail(|tail| find_final_forces(tail, found));
}
