//! Calls: inlined, direct with the demanded arguments evaluated, or left to find out at run time.

use smm_core::{Demand, Entry, Expr, Form, GlobalId, Inlined, Lambda, Prim, SiteId, Statement};

use super::binding::{Binding, Closure, Delayed};
use super::facts::Atom;
use super::{Scope, Simplifier, Stage};
use crate::demand::{self, Act, Comparand, Strictness, Surroundings};
use crate::tree;

/// A call with more nodes in its suspended arguments than this is not compiled in two ways.
const MAX_DUPLICATED_SIZE: usize = 40;

/// Inlining nests no deeper than this, since a function that is passed itself could be inlined
/// without end.
const MAX_INLINE_DEPTH: u8 = 4;

/// An argument on its way to the callee.
#[derive(Clone, Copy)]
enum Argument<'s> {
    Ready(Atom),
    /// A name that is looked up last, since forcing other arguments may reveal its value.
    Name(&'s Expr, Scope<'s>),
    /// A suspension that nothing else uses, and that is not made yet.
    Delayed(Delayed<'s>),
}

impl Argument<'_> {
    fn is_delayed(&self) -> bool {
        matches!(self, Self::Delayed(_))
    }
}

impl<'s> Simplifier<'s> {
    pub(super) fn call(
        &mut self,
        callee: &'s Expr,
        arguments: &'s [Expr],
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        if let Some(Closure { lambda, scope: own, .. }) =
            self.local_callee(callee, arguments.len(), scope)
        {
            let demands = demand::of_function(lambda, &self.seen_from(own)).demands;
            let arguments = self.arguments(arguments, scope);
            return self.substitute(lambda, own, &demands, arguments, self.inlined);
        }
        let callee = self.atom(callee, scope);
        let mut arguments = self.arguments(arguments, scope);
        let Some(strictness) = self.strictness(callee).filter(|it| it.arity == arguments.len())
        else {
            return self.unknown_call(callee, arguments, site);
        };
        if let Atom::Global(global) = callee
            && let Some(inlined) = self.inline(global, &strictness, &arguments, site, scope)
        {
            return inlined;
        }
        let is_final = self.job.stage == Stage::Final;
        let inlined = self.on_behalf_of(&strictness, site);
        self.within(inlined, |this| {
            this.evaluate_demanded(&strictness.demands, &mut arguments);
            if is_final {
                this.evaluate_guarded(&strictness.guarded, &mut arguments);
            }
        });
        self.emit_call(
            callee,
            arguments,
            if is_final { Entry::Direct } else { Entry::Checked },
            site,
        )
    }

    /// The mark for work that is done in a callee's place. Library code needs it to name the call.
    fn on_behalf_of(&mut self, callee: &Strictness, site: SiteId) -> Option<Inlined> {
        let as_call = || Inlined { suspended: SiteId::NONE, demanded: self.site(site) };
        callee.blames_caller.then(as_call).or(self.inlined)
    }

    /// The callee, if it is a lambda that only this call uses.
    fn local_callee(
        &self,
        callee: &'s Expr,
        count: usize,
        scope: Scope<'s>,
    ) -> Option<Closure<'s>> {
        let name = tree::as_force(callee).unwrap_or(callee);
        let closure = match tree::as_var(name).and_then(|var| self.binding(var, scope)) {
            Some(Binding::Function(closure)) => closure,
            Some(Binding::Bound(_) | Binding::Waiting(_)) | None => Closure::of(callee, scope)?,
        };
        (closure.lambda.parameters.len() == count).then_some(closure)
    }

    /// Evaluates the arguments that take work, in order.
    fn arguments(&mut self, arguments: &'s [Expr], scope: Scope<'s>) -> Vec<Argument<'s>> {
        let prepare = |argument: &'s Expr| match self.delayed(argument, scope) {
            Some(delayed) => Argument::Delayed(delayed),
            None if argument.is_trivial() => Argument::Name(argument, scope),
            None => Argument::Ready(self.atom(argument, scope)),
        };
        arguments.iter().map(prepare).collect()
    }

    fn pass(&mut self, argument: Argument<'s>) -> Atom {
        match argument {
            Argument::Ready(atom) => atom,
            Argument::Name(name, scope) => self.atom(name, scope),
            Argument::Delayed(delayed) => {
                let suspension = self.delay(delayed);
                self.name(suspension, None)
            }
        }
    }

    fn evaluate_demanded(&mut self, demands: &[Demand], arguments: &mut [Argument<'s>]) {
        for &Demand { parameter, site } in demands {
            let value = match arguments[parameter] {
                Argument::Ready(atom) => self.force_simplified(atom.into(), site),
                Argument::Name(name, scope) => self.force(name, site, scope),
                Argument::Delayed(delayed) => self.evaluate(delayed, site),
            };
            arguments[parameter] = Argument::Ready(self.name(value, None));
        }
    }

    /// Does what the callee would do next, as far as that spares a thunk.
    fn evaluate_guarded(&mut self, acts: &[Act], arguments: &mut [Argument<'s>]) {
        let spares =
            |act: &Act| act.demand().is_some_and(|it| arguments[it.parameter].is_delayed());
        let count = acts.iter().rposition(spares).map_or(0, |last| last + 1);
        for act in &acts[..count] {
            match *act {
                Act::ForceInBranches(demand)
                    if self.could_be_running(arguments[demand.parameter]) =>
                {
                    return;
                }
                Act::Force(demand) | Act::ForceInBranches(demand) => {
                    self.evaluate_demanded(&[demand], arguments);
                }
                Act::Compare { prim, operands, site } => {
                    let operands = operands.map(|operand| match operand {
                        Comparand::Parameter(parameter) => self.pass(arguments[parameter]).into(),
                        Comparand::Literal(literal) => Expr::literal(literal),
                    });
                    let comparison = Expr::prim(prim, operands.into(), self.site(site));
                    self.statements.push(Statement::Do(comparison));
                }
            }
        }
    }

    /// Whether forcing an argument could close a cycle, which must be reported at the callee's own force.
    fn could_be_running(&self, argument: Argument<'s>) -> bool {
        self.may_close_cycle
            && match argument {
                Argument::Ready(atom) => self.value_of(atom).is_none(),
                Argument::Name(name, scope) => !self.seen_from(scope).is_value(name),
                Argument::Delayed(_) => false,
            }
    }

    fn emit_call(
        &mut self,
        callee: Atom,
        arguments: Vec<Argument<'s>>,
        entry: Entry,
        site: SiteId,
    ) -> Expr {
        let arguments = arguments.into_iter().map(|argument| self.pass(argument).into()).collect();
        Expr::new(Form::Call { callee: Box::new(callee.into()), arguments, entry }, self.site(site))
    }

    fn inline(
        &mut self,
        callee: GlobalId,
        strictness: &Strictness,
        arguments: &[Argument<'s>],
        site: SiteId,
        scope: Scope<'s>,
    ) -> Option<Expr> {
        let template = self.functions.template(callee)?;
        let (occurrences, lambda) =
            (template.occurrences.as_ref()?, tree::as_lambda(&template.definition)?);
        let is_shared = self.program.is_shared_library_code(callee);
        // A call of the prelude has a copy of its own, so inlining that adds nothing, and may lead to fusion.
        let is_own_copy = self.program.global(callee).library && !is_shared;
        let is_worthwhile = self.job.stage == Stage::Rewriting
            && !self.is_shared
            && (self.may_repeat || is_own_copy);
        if !is_worthwhile || scope.depth >= MAX_INLINE_DEPTH || !self.may_grow(template.size) {
            return None;
        }
        self.instances += 1;
        let own = Scope { instance: self.instances, depth: scope.depth + 1, occurrences };
        let inlined = self.on_behalf_of(strictness, site);
        Some(self.substitute(lambda, own, &strictness.demands, arguments.to_vec(), inlined))
    }

    /// Puts a function's body in the place of its call.
    fn substitute(
        &mut self,
        lambda: &'s Lambda,
        scope: Scope<'s>,
        demands: &[Demand],
        mut arguments: Vec<Argument<'s>>,
        inlined: Option<Inlined>,
    ) -> Expr {
        self.has_changed = true;
        self.within(inlined, |this| {
            this.evaluate_demanded(demands, &mut arguments);
            for (&parameter, argument) in lambda.parameters.iter().zip(arguments) {
                if let Argument::Delayed(delayed) = argument {
                    this.define(parameter, scope, delayed, |_| None);
                } else {
                    let atom = this.pass(argument);
                    this.bind(parameter, scope, atom);
                }
            }
            this.simplify(&lambda.body, scope)
        })
    }

    /// Most functions that are passed around, such as predicates, demand their arguments at once.
    /// A call that would make thunks asks the function, and if so evaluates the arguments instead.
    fn unknown_call(
        &mut self,
        callee: Atom,
        mut arguments: Vec<Argument<'s>>,
        site: SiteId,
    ) -> Expr {
        // Any other callee is known, and known not to fit.
        let may_fit = matches!(callee, Atom::Var(_));
        let is_worth_asking = may_fit && self.job.stage == Stage::Final && self.may_repeat;
        if !is_worth_asking || !self.may_duplicate(&arguments) {
            return self.emit_call(callee, arguments, Entry::Checked, site);
        }
        for argument in &mut arguments {
            *argument = self.prepare_for_both_ways(*argument);
        }
        let lazy =
            self.region(|this| this.emit_call(callee, arguments.clone(), Entry::Checked, site));
        // The callee can force the arguments after the last thunk itself.
        let early = arguments.iter().rposition(Argument::is_delayed).map_or(0, |last| last + 1);
        if !makes_thunk(&lazy) || arguments[..early].iter().any(|&it| self.could_be_running(it)) {
            return self.splice(lazy);
        }
        let count = arguments.len();
        let eager = self.region(|this| {
            let demands: Vec<_> = (0..early).map(|parameter| Demand { parameter, site }).collect();
            this.evaluate_demanded(&demands, &mut arguments);
            let entry = if early == count { Entry::Direct } else { Entry::Checked };
            this.emit_call(callee, arguments, entry, site)
        });
        let test = Expr::prim(
            Prim::DemandsAll,
            vec![callee.into(), Expr::int(count as i32)],
            SiteId::NONE,
        );
        Expr::branch(test, eager, lazy)
    }

    fn may_duplicate(&mut self, arguments: &[Argument<'s>]) -> bool {
        let sizes = arguments.iter().map(|argument| match argument {
            Argument::Delayed(delayed) => tree::size_within(delayed.body, MAX_DUPLICATED_SIZE),
            Argument::Ready(_) | Argument::Name(..) => Some(0),
        });
        sizes
            .sum::<Option<usize>>()
            .is_some_and(|size| (1..=MAX_DUPLICATED_SIZE).contains(&size) && self.may_grow(size))
    }

    /// Both ways of a call must share the thunks that other code uses too, so those are made first.
    fn prepare_for_both_ways(&mut self, argument: Argument<'s>) -> Argument<'s> {
        let Argument::Delayed(Delayed { body, scope, .. }) = argument else {
            return Argument::Ready(self.pass(argument));
        };
        for var in tree::free_variables(&mut body.clone()) {
            // A variable that is bound already stays so: its value may be known only in this region.
            if !matches!(self.binding(var, scope), Some(Binding::Bound(_))) {
                let atom = self.variable(var, scope);
                self.bind(var, scope, atom);
            }
        }
        argument
    }
}

fn makes_thunk(simplified: &Expr) -> bool {
    let Form::Block(statements, _) = &simplified.form else { return false };
    statements
        .iter()
        .any(|it| matches!(it, Statement::Let(_, Expr { form: Form::Suspend(..), .. })))
}
