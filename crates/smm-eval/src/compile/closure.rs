//! Functions and thunks: the instruction that makes one, and the unit of its code.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, Lambda, SiteId, Timing, Var};

use super::emit::{Emitter, Frame, Goal, Inner};
use crate::Cause;
use crate::bytecode::{Address, Immediate, Moment, Op, Prototype, Reg, Unit, UnitKind};
use crate::heap::{Shape, Value};
use crate::limits::Budget;

impl<'p> Emitter<'p, '_> {
    /// Emits the definition's unit, and then those of the closures inside it.
    pub(super) fn definition(
        mut self,
        closure: &'p Expr,
        budget: &mut Budget<'_>,
    ) -> Result<(), Cause> {
        let variables = self.captures.take(closure);
        self.queue.push_back(Inner {
            closure,
            variables,
            itself: None,
            is_patched: false,
            made_at: None,
        });
        while let Some(mut inner) = self.queue.pop_front() {
            let entry = self.code.next_address();
            if let Form::Lambda(lambda) = &inner.closure.form {
                self.function(&mut inner, lambda);
            } else if let Form::Suspend(timing, body) = &inner.closure.form {
                self.thunk(&mut inner, *timing, body);
            }
            if let Some(made_at) = inner.made_at {
                let thunk_shape = self.code.thunk_shape(entry);
                let op = &mut self.code.instrs[made_at.index()].op;
                if let Op::Close { code, .. } = op {
                    *code = entry;
                } else if let Op::Suspend { code, shape, .. } = op {
                    (*code, *shape) = (entry, thunk_shape);
                }
            }
            let work = self.code.instrs.len() - entry.index() + inner.variables.captures.len();
            budget.spend(work, 0)?;
        }
        Ok(())
    }

    /// Starts a unit with the instruction that brings its captures into the frame.
    pub(super) fn start_unit(&mut self, kind: UnitKind, head: Op, site: SiteId) {
        let (Op::Enter { captures, .. } | Op::Start { captures, .. }) = head else { return };
        let (entry, parameters) = (self.emit(head, site), self.top.0);
        let owner = Some(self.global);
        self.code.units.push(Unit {
            entry,
            body: entry.next(),
            kind,
            site,
            owner,
            parameters,
            captures,
        });
    }

    fn function(&mut self, inner: &mut Inner<'p>, lambda: &'p Lambda) {
        let arity = lambda.parameters.len();
        let prototype = Prototype {
            arity: if lambda.variadic { Prototype::VARIADIC } else { arity as u32 },
            demands_all: lambda.demands.iter().map(|demand| demand.parameter).eq(0..arity),
            blames_caller: inner.made_at.is_none() && self.blames_caller(self.global),
            described: lambda.description.is_some(),
        };
        let uses = std::mem::take(&mut inner.variables.uses);
        self.frame = Frame::new(UnitKind::Function, inner.itself, uses);
        self.top = Reg(arity as u32);
        let captures = inner.variables.captures.len() as u32;
        let head = Op::Enter { closure: self.top, captures, prototype };
        self.start_unit(UnitKind::Function, head, inner.closure.site);
        self.top = Reg(0);
        self.bind_next(&lambda.parameters);
        self.bind_next(&inner.variables.captures);
        if inner.itself.is_some() {
            // A loop leaves the captures where they are.
            self.frame.reserved = self.top;
        }
        for demand in &lambda.demands {
            let (parameter, src) = (Reg(demand.parameter as u32), self.top);
            self.emit(Op::Demand { parameter }, demand.site);
            self.emit(Op::Replace { parameter, src }, SiteId::NONE);
        }
        let body = self.code.next_address();
        self.code.units.last_mut().into_iter().for_each(|unit| unit.body = body);
        self.frame.loop_target = (!lambda.variadic).then_some((body, arity));
        self.expr(&lambda.body, Goal::Return);
    }

    fn thunk(&mut self, inner: &mut Inner<'p>, timing: Timing, body: &'p Expr) {
        let (repeated, observed) = (timing == Timing::EachTime, self.compiler.observed);
        let kind = if repeated { UnitKind::Repeated } else { UnitKind::Memoised };
        let (site, captured) = (inner.closure.site, &inner.variables.captures);
        self.frame = Frame::new(kind, inner.itself, std::mem::take(&mut inner.variables.uses));
        self.top = Reg(1);
        let entry = self.code.next_address();
        // An observed thunk has its id before its captures.
        let captures = captured.len() as u32 + u32::from(observed);
        self.start_unit(
            kind,
            Op::Start { thunk: Reg(0), captures, repeated, selection: None },
            site,
        );
        if observed {
            self.top = Reg(2);
            self.emit(Op::Observe { moment: Moment::Start }, SiteId::NONE);
        }
        self.frame.reserved = self.top;
        self.bind_next(captured);
        self.expr(body, Goal::Return);
        // The collector must not rewrite a thunk whose captures are still to be filled in.
        if !repeated && !observed && !inner.is_patched {
            self.mark_if_selector(entry, body, captured);
        }
    }

    /// Makes a function or a thunk.
    pub(super) fn closure(&mut self, closure: &'p Expr) -> Reg {
        let (dst, done) = (self.top, self.label());
        let variables = self.captures.take(closure);
        if let Form::Suspend(Timing::Speculative, body) = &closure.form
            && !self.compiler.observed
            && body.can_be_speculated()
        {
            self.speculate(body, done);
        }
        let registers = variables.captures.iter().map(|&var| self.use_of(var)).collect();
        self.make(
            dst,
            Inner { closure, variables, itself: None, is_patched: false, made_at: None },
            registers,
        );
        self.place(done);
        dst
    }

    /// Makes closures that capture one another. Each is made with blanks for the later ones, which
    /// are filled in afterwards.
    pub(super) fn recursive(&mut self, group: &'p [(Var, Expr)]) {
        let blank = self.push(Op::Load { value: Immediate(Value::ZERO) }, SiteId::NONE);
        let mut unmade: FxHashMap<_, _> =
            group.iter().enumerate().map(|(i, (var, _))| (*var, self.top.plus(i))).collect();
        let mut patches = Vec::new();
        for (var, closure) in group {
            let object = self.top;
            let variables = self.captures.take(closure);
            let first = u32::from(self.has_suspension_id(closure));
            let mut registers = Vec::new();
            for (index, captured) in (first..).zip(&variables.captures) {
                let later = unmade.get(captured).map(|&src| Op::Patch { object, index, src });
                registers.push(if later.is_some() { blank } else { self.use_of(*captured) });
                patches.extend(later);
            }
            let is_patched = registers.contains(&blank);
            let inner = Inner { closure, variables, itself: Some(*var), is_patched, made_at: None };
            self.make(object, inner, registers);
            self.bind(*var, object);
            unmade.remove(var);
        }
        for patch in patches {
            self.emit(patch, SiteId::NONE);
        }
    }

    /// An observed thunk has its id as its first field.
    fn has_suspension_id(&self, closure: &Expr) -> bool {
        self.compiler.observed && matches!(closure.form, Form::Suspend(..))
    }

    fn make(&mut self, dst: Reg, inner: Inner<'p>, mut fields: Vec<Reg>) {
        let (closure, code) = (inner.closure, Address::default());
        if self.has_suspension_id(closure) {
            fields.insert(0, self.push(Op::Observe { moment: Moment::Suspend }, closure.site));
        }
        let op = if let Form::Lambda(lambda) = &closure.form {
            fields.extend(lambda.description.as_ref().map(|it| self.value(it)));
            Op::Close { code, captures: self.code.operands(&fields) }
        } else {
            if fields.is_empty() {
                // The value will need a field.
                fields.push(self.push(Op::Load { value: Immediate(Value::ZERO) }, SiteId::NONE));
            }
            Op::Suspend { shape: Shape::Pending, code, captures: self.code.operands(&fields) }
        };
        let made_at = Some(self.emit_into(dst, op, closure.site));
        self.queue.push_back(Inner { made_at, ..inner });
    }
}
