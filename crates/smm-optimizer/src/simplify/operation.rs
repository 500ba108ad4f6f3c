//! Primitives and projections whose result is known.

use smm_core::{Expr, Literal, Prim, Selector, SiteId, Statement};

use super::facts::{Atom, Question};
use super::{Scope, Simplifier};

impl<'s> Simplifier<'s> {
    pub(super) fn primitive(
        &mut self,
        prim: Prim,
        operands: &'s [Expr],
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        let atoms: Vec<_> = operands.iter().map(|operand| self.atom(operand, scope)).collect();
        if let Some(result) = self.known_result(prim, &atoms) {
            return result.into();
        }
        let operation =
            Expr::prim(prim, atoms.iter().copied().map(Expr::from).collect(), self.site(site));
        // These give back an operand. Saying so keeps what is known of it.
        let result = match (prim, atoms.as_slice()) {
            (Prim::Expect(kind), &[checked]) => {
                self.facts.learn(Question::Is(checked, kind), checked);
                checked
            }
            (Prim::ExpectCallable, &[callee, count]) => {
                self.facts.learn(Question::Callable(callee, count), callee);
                callee
            }
            (Prim::Unseal, &[same]) | (Prim::Store, &[_, same]) => same,
            _ => return operation,
        };
        self.statements.push(Statement::Do(operation));
        result.into()
    }

    fn known_result(&self, prim: Prim, operands: &[Atom]) -> Option<Atom> {
        let int = |value: i32| Atom::Literal(Literal::Int(value));
        match (prim, operands) {
            (Prim::Is(kind), &[a]) => self.facts.is(a, kind, self.program).map(|is| int(is.into())),
            (Prim::Expect(kind), &[a]) => self.facts.is(a, kind, self.program)?.then_some(a),
            (Prim::ExpectCallable, &[f, count]) if self.signature(f).is_none() => {
                self.facts.ask(Question::Callable(f, count))
            }
            (Prim::ExpectCallable, &[f, count]) => {
                (self.signature(f)?.arity.try_into() == Ok(count.as_int()?)).then_some(f)
            }
            (Prim::Wrap(32..), &[a]) => a.as_int().map(int),
            (_, &[a, b]) => fold(prim, a.as_int()?, b.as_int()?).map(int),
            _ => None,
        }
    }

    pub(super) fn project(
        &mut self,
        selector: Selector,
        subject: &'s Expr,
        site: SiteId,
        scope: Scope<'s>,
    ) -> Expr {
        let data = self.atom(subject, scope);
        self.field(data, selector, site)
    }

    pub(super) fn field(&mut self, data: Atom, selector: Selector, site: SiteId) -> Expr {
        let selector = self.facts.sharpen(data, selector, self.program);
        match self.facts.ask(Question::Field(data, selector)) {
            Some(field) => field.into(),
            None => Expr::project(selector, data.into(), self.site(site)),
        }
    }
}

/// The result, unless it is a fault or is large.
fn fold(prim: Prim, a: i32, b: i32) -> Option<i32> {
    match prim {
        Prim::Add | Prim::AddOrJoin => a.checked_add(b),
        Prim::Subtract => a.checked_sub(b),
        Prim::Multiply => a.checked_mul(b),
        Prim::Divide => a.checked_div(b),
        Prim::Remainder => a.checked_rem(b),
        Prim::Less => Some((a < b).into()),
        Prim::LessOrEqual => Some((a <= b).into()),
        Prim::Greater => Some((a > b).into()),
        Prim::GreaterOrEqual => Some((a >= b).into()),
        Prim::Equal => Some((a == b).into()),
        _ => None,
    }
}
