//! Functions and suspensions: the instruction that makes one, and the unit of its code.

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, Lambda, SiteId, Timing, Var};

use super::emit::{Emitter, Frame, Goal, Inner};
use crate::bytecode::{Address, Immediate, Moment, Op, Reg, Signature, Unit, UnitKind};
use crate::heap::{Shape, Value};

impl<'p> Emitter<'p, '_> {
    /// Emits the definition's unit, and then those of the closures inside it.
    pub(super) fn definition(mut self) {
        while let Some(mut inner) = self.queue.pop_front() {
            let entry = self.code.next_address();
            if let Some(made_at) = inner.made_at
                && let Op::Close { code, .. } | Op::Suspend { code, .. } =
                    &mut self.code.instrs[made_at.index()].op
            {
                *code = entry;
            }
            match &inner.closure.form {
                Form::Lambda(lambda) => self.function(&mut inner, lambda),
                Form::Suspend(timing, body) => self.suspension(&mut inner, *timing, body),
                _ => {}
            }
        }
    }

    fn start_unit(&mut self, inner: &mut Inner<'p>, kind: UnitKind, parameters: usize) -> Address {
        self.frame = Frame::new(kind, inner.itself, std::mem::take(&mut inner.variables.uses));
        self.top = Reg(0);
        let entry = self.emit(Op::Entry(Signature::default()), inner.closure.site);
        self.code.units.push(Unit {
            entry,
            kind,
            site: inner.closure.site,
            owner: Some(self.global),
            parameters: parameters as u32,
            captures: inner.variables.captures.len() as u32,
        });
        entry
    }

    fn function(&mut self, inner: &mut Inner<'p>, lambda: &'p Lambda) {
        let arity = lambda.parameters.len();
        let entry = self.start_unit(inner, UnitKind::Function, arity);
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
        self.frame.body = self.code.next_address();
        self.code.instrs[entry.index()].op = Op::Entry(Signature {
            arity: if lambda.variadic { Signature::VARIADIC } else { arity as u32 },
            body: entry.offset_to(self.frame.body),
            demands_all: lambda.demands.iter().map(|demand| demand.parameter).eq(0..arity),
            blames_caller: inner.made_at.is_none() && self.blames_caller(self.global),
            described: lambda.description.is_some(),
        });
        self.expr(&lambda.body, Goal::Return);
    }

    fn suspension(&mut self, inner: &mut Inner<'p>, timing: Timing, body: &'p Expr) {
        let kind = if timing == Timing::EachTime { UnitKind::Repeated } else { UnitKind::Memoised };
        self.start_unit(inner, kind, 1);
        self.top = Reg(1);
        if self.compiler.observed {
            self.top = Reg(2);
            self.emit(Op::Observe(Moment::Start), SiteId::NONE);
        }
        self.frame.reserved = self.top;
        self.bind_next(&inner.variables.captures);
        self.expr(body, Goal::Return);
    }

    /// Makes a function or a suspension.
    pub(super) fn closure(&mut self, closure: &'p Expr) -> Reg {
        let dst = self.top;
        let variables = self.captures.take(closure);
        if let Form::Suspend(Timing::Speculative, body) = &closure.form
            && !variables.captures.is_empty()
            && !self.compiler.observed
        {
            self.speculate(body);
        }
        let registers = variables.captures.iter().map(|&var| self.use_of(var)).collect();
        self.make(dst, Inner { closure, variables, itself: None, made_at: None }, registers);
        dst
    }

    /// Makes closures that capture one another: first each with blanks for those not yet made.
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
            let inner = Inner { closure, variables, itself: Some(*var), made_at: None };
            self.make(object, inner, registers);
            self.bind(*var, object);
            unmade.remove(var);
        }
        for patch in patches {
            self.emit(patch, SiteId::NONE);
        }
    }

    /// An observed suspension has its id as its first field.
    fn has_suspension_id(&self, closure: &Expr) -> bool {
        self.compiler.observed && matches!(closure.form, Form::Suspend(..))
    }

    fn make(&mut self, dst: Reg, inner: Inner<'p>, mut fields: Vec<Reg>) {
        let (closure, code) = (inner.closure, Address::default());
        if self.has_suspension_id(closure) {
            fields.insert(0, self.push(Op::Observe(Moment::Suspend), closure.site));
        }
        let op = match &closure.form {
            Form::Suspend(timing, _) => {
                if fields.is_empty() {
                    // The value will need a field.
                    fields
                        .push(self.push(Op::Load { value: Immediate(Value::ZERO) }, SiteId::NONE));
                }
                let shape =
                    if *timing == Timing::EachTime { Shape::Repeating } else { Shape::Pending };
                Op::Suspend { shape, code, captures: self.code.operands(&fields) }
            }
            form => {
                if let Form::Lambda(lambda) = form {
                    fields.extend(lambda.description.as_ref().map(|it| self.value(it)));
                }
                Op::Close { code, captures: self.code.operands(&fields) }
            }
        };
        let made_at = Some(self.emit_into(dst, op, closure.site));
        self.queue.push_back(Inner { made_at, ..inner });
    }
}
