//! Calls: inlined, direct with the demanded arguments evaluated, or left to find out at run time.

use smm_core::{Demand, Entry, Expr, Form, Lambda, Prim, SiteId, Statement};

use super::binding::Delayed;
use super::facts::Atom;
use super::{Scope, Simplifier};

/// A call with more nodes in its arguments than this is not compiled in two ways.
const MAX_DUPLICATED_SIZE: usize = 30;

/// A function that is passed itself could be inlined without end.
const MAX_INLINE_DEPTH: u8 = 3;

/// A call of the source.
#[derive(Clone, Copy)]
struct Call<'s> {
    arguments: &'s [Expr],
    site: SiteId,
    scope: Scope<'s>,
}

impl<'s> Simplifier<'s> {
    pub(super) fn call(
        &mut self,
        callee: &'s Expr,
        arguments: &'s [Expr],
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        let call = Call { arguments, site, scope };
        let callee = self.atom(callee, scope);
        match self.signature(callee) {
            Some(signature) if signature.arity == arguments.len() => self
                .inline(callee, &signature.demands, call)
                .unwrap_or_else(|| self.direct_call(callee, &signature.demands, call)),
            _ => self.unknown_call(callee, call),
        }
    }

    fn inline(&mut self, callee: Atom, demands: &[Demand], call: Call<'s>) -> Option<Expr> {
        let Atom::Global(global) = callee else { return None };
        let function = self.functions.inlinable(global)?;
        let Form::Lambda(lambda) = &function.definition.form else { return None };
        (call.scope.depth < MAX_INLINE_DEPTH && self.may_grow(function.size)).then(|| {
            self.instances += 1;
            let scope = Scope {
                instance: self.instances,
                depth: call.scope.depth + 1,
                occurrences: &function.occurrences,
            };
            self.substitute(lambda, scope, demands, call)
        })
    }

    fn substitute(
        &mut self,
        lambda: &'s Lambda,
        scope: Scope<'s>,
        demands: &[Demand],
        call: Call<'s>,
    ) -> Expr {
        let evaluated = self.evaluate_arguments(demands, call);
        for ((&parameter, argument), evaluated) in
            lambda.parameters.iter().zip(call.arguments).zip(evaluated)
        {
            match evaluated {
                Some(atom) => self.bind(parameter, scope, atom),
                None => self.define(parameter, scope, argument, call.scope, |_| None),
            }
        }
        self.simplify(&lambda.body, scope)
    }

    /// Evaluates the arguments that take work, and then forces those that the callee demands. The
    /// rest are left for last, since they may use what that reveals.
    fn evaluate_arguments(&mut self, demands: &[Demand], call: Call<'s>) -> Vec<Option<Atom>> {
        let can_wait = |it: &'s Expr| it.is_trivial() || Delayed::of(it, call.scope).is_some();
        let arguments = call.arguments.iter();
        let mut evaluated: Vec<_> =
            arguments.map(|it| (!can_wait(it)).then(|| self.atom(it, call.scope))).collect();
        for &Demand { parameter, site } in demands {
            let value = match evaluated[parameter] {
                Some(atom) => self.force_simplified(atom.into(), site),
                None => self.force(&call.arguments[parameter], site, call.scope),
            };
            evaluated[parameter] = Some(self.name(value, None));
        }
        evaluated
    }

    fn direct_call(&mut self, callee: Atom, demands: &[Demand], call: Call<'s>) -> Expr {
        let evaluated = self.evaluate_arguments(demands, call).into_iter().zip(call.arguments);
        let arguments = evaluated
            .map(|(atom, it)| atom.unwrap_or_else(|| self.atom(it, call.scope)).into())
            .collect();
        let form = Form::Call { callee: Box::new(callee.into()), arguments, entry: Entry::Direct };
        Expr::new(form, self.site(call.site))
    }

    fn checked_call(&mut self, callee: Atom, call: Call<'s>) -> Expr {
        let arguments = self.operands(call.arguments, call.scope);
        Expr::call(callee.into(), arguments, self.site(call.site))
    }

    /// Most functions that are passed around, such as predicates, demand their arguments at once.
    /// A call that would make suspensions asks the function, and if so evaluates them instead.
    fn unknown_call(&mut self, callee: Atom, call: Call<'s>) -> Expr {
        let suspends = call.arguments.iter().any(|it| Delayed::of(it, call.scope).is_some());
        let Some(nodes) =
            small_tree(call.arguments).filter(|it| suspends && self.may_grow(it.len()))
        else {
            return self.checked_call(callee, call);
        };
        // Both ways must share the suspensions that are still waiting to be made.
        for node in nodes {
            if let Form::Var(var) = node.form {
                self.variable(var, call.scope);
            }
        }
        let lazy = self.region(|this| this.checked_call(callee, call));
        if !makes_suspension(&lazy) {
            return self.splice(lazy);
        }
        let count = call.arguments.len();
        let all: Vec<_> =
            (0..count).map(|parameter| Demand { parameter, site: call.site }).collect();
        let eager = self.region(|this| this.direct_call(callee, &all, call));
        let test = Expr::prim(
            Prim::DemandsAll,
            vec![callee.into(), Expr::int(count as i32)],
            SiteId::NONE,
        );
        Expr::branch(test, eager, lazy)
    }
}

/// All nodes of the expressions, if they are few and bind nothing.
fn small_tree(roots: &[Expr]) -> Option<Vec<&Expr>> {
    let mut nodes: Vec<_> = roots.iter().collect();
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        let binds = match &node.form {
            Form::Lambda(_) | Form::Block(..) => true,
            Form::Switch { arms, .. } => arms.iter().any(|arm| !arm.fields.is_empty()),
            _ => false,
        };
        if binds || nodes.len() > MAX_DUPLICATED_SIZE {
            return None;
        }
        node.for_each_child(|child| nodes.push(child));
        next += 1;
    }
    Some(nodes)
}

fn makes_suspension(simplified: &Expr) -> bool {
    let Form::Block(statements, _) = &simplified.form else { return false };
    statements
        .iter()
        .any(|it| matches!(it, Statement::Let(_, Expr { form: Form::Suspend(..), .. })))
}
