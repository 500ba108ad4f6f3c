//! Primitives and projections whose result is known.

use smm_core::{ConstructorId, Expr, Literal, Prim, Selector, SiteId, Statement};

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
            self.has_changed = true;
            return result.into();
        }
        let operation =
            Expr::prim(prim, atoms.iter().copied().map(Expr::from).collect(), self.site(site));
        // These return one of their operands. Using the operand as the result keeps what is known of it.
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
            (Prim::ExpectCallable, &[f, count]) if self.strictness(f).is_none() => {
                self.facts.ask(Question::Callable(f, count))
            }
            (Prim::ExpectCallable, &[f, count]) => {
                (self.strictness(f)?.arity.try_into() == Ok(count.as_int()?)).then_some(f)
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

    /// A field as it stands. Once data has shown its constructor, all its fields are read at once. A
    /// thunk that needs one then holds that field, and not the whole object.
    pub(super) fn field(&mut self, data: Atom, selector: Selector, site: SiteId) -> Expr {
        let selector = self.facts.sharpen(data, selector, self.program);
        if let Some(field) = self.facts.ask(Question::Field(data, selector)) {
            return field.into();
        }
        let projection = Expr::project(selector, data.into(), self.site(site));
        let Selector::Position(tag, _) = selector else { return projection };
        if tag == ConstructorId::CELL {
            return projection;
        }
        let is_safe = self.facts.tag(data) == Some(tag);
        let field = self.name_field(projection, is_safe);
        if self.facts.tag(data).is_none() {
            self.facts.learn_data(data, tag, std::iter::empty());
            for index in 0..self.fields_read_at_once(tag) as u32 {
                let other = Selector::Position(tag, index);
                if other != selector {
                    self.name_field(Expr::project(other, data.into(), SiteId::NONE), true);
                }
            }
        }
        field.into()
    }

    fn name_field(&mut self, projection: Expr, is_safe: bool) -> Atom {
        let field = self.name(projection, None);
        if let (Atom::Var(var), true) = (field, is_safe) {
            self.safe_fields.insert(var);
        }
        field
    }

    pub(super) fn fields_read_at_once(&self, tag: ConstructorId) -> usize {
        const MAX_FIELDS: usize = 12;
        let count = self.program.constructor(tag).fields.len();
        if count <= MAX_FIELDS && tag != ConstructorId::CELL { count } else { 0 }
    }
}

/// Folds a primitive on constants. `None` if it would fail, or if the result would be large.
#[expect(
    clippy::wildcard_enum_match_arm,
    reason = "leaving a primitive to run time is always right"
)]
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
