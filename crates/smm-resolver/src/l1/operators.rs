//! Prefix and infix operators, and the checks on their operands.
//!
//! An operand is checked before the next is evaluated. A check is left out where the operand's form
//! shows its type, or where the primitive makes the same check with nothing happening in between.

use smm_core::{ConstructorId, Expr, Prim, Selector, Site, SiteId, Statement};
use smm_diagnostics::Span;
use smm_parser::l1::{self as ast, BinaryOp, UnaryOp};

use super::control::choose;
use super::{COURSE_BITS, Check, Lowering, Note, Operand, Operation, Type, boolean, is_quiet};
use crate::host;

type Operands = [ast::Expr; 2];

impl Lowering<'_> {
    pub(super) fn unary(&mut self, operator: UnaryOp, operand: &ast::Expr, span: Span) -> Expr {
        let operation = Operation::Unary(operator);
        match operator {
            UnaryOp::Negate => {
                let site = self.check_site(span, operation, Type::Int, [operand; 2]);
                let operands = vec![Expr::int(0), self.expr(operand)];
                self.wrapped(Expr::prim(Prim::Subtract, operands, site))
            }
            UnaryOp::Not => {
                choose(self.checked(operation, Type::Bool, operand), boolean(false), boolean(true))
            }
            UnaryOp::Box => {
                self.construct(ConstructorId::CELL, std::slice::from_ref(operand), span)
            }
            UnaryOp::Read => {
                let site = self.check_site(span, operation, Type::Box, [operand; 2]);
                Expr::project(Selector::Position(ConstructorId::CELL, 0), self.expr(operand), site)
            }
            UnaryOp::Print | UnaryOp::Println => self.print(operator, operand, span),
            _ => crate::unknown_form(),
        }
    }

    pub(super) fn binary(&mut self, operator: BinaryOp, operands: &Operands, span: Span) -> Expr {
        let mut on_integers = |prim| self.primitive(operator, prim, Type::Int, operands, span);
        let number = match operator {
            BinaryOp::Add => on_integers(Prim::Add),
            BinaryOp::Subtract => on_integers(Prim::Subtract),
            BinaryOp::Multiply => on_integers(Prim::Multiply),
            BinaryOp::Divide => on_integers(Prim::Divide),
            BinaryOp::Less => return truth(on_integers(Prim::Less), true),
            BinaryOp::LessOrEqual => return truth(on_integers(Prim::LessOrEqual), true),
            BinaryOp::Greater => return truth(on_integers(Prim::Greater), true),
            BinaryOp::GreaterOrEqual => return truth(on_integers(Prim::GreaterOrEqual), true),
            BinaryOp::Equal => return truth(self.equality(operator, operands, span), true),
            BinaryOp::NotEqual => return truth(self.equality(operator, operands, span), false),
            BinaryOp::And | BinaryOp::Or => return self.logic(operator, operands),
            BinaryOp::Cons => {
                self.resolver.strict_tails.push(operands[1].span);
                return self.construct(ConstructorId::CONS, operands, span);
            }
            BinaryOp::LazyCons => return self.lazy_cell(operands, None, span),
            BinaryOp::Assign => {
                return self.primitive(operator, Prim::Store, Type::Box, operands, span);
            }
            _ => crate::unknown_form(),
        };
        self.wrapped(number)
    }

    /// The operand's value, which is sure to be of the wanted type.
    pub(super) fn checked(&mut self, by: Operation, wanted: Type, operand: &ast::Expr) -> Expr {
        let value = self.expr(operand);
        self.expect(value, by, wanted, [operand; 2])
    }

    /// Checks the value of `operand`. `other` is the operation's other operand, if it has one.
    fn expect(
        &mut self,
        value: Expr,
        by: Operation,
        wanted: Type,
        [operand, other]: [&ast::Expr; 2],
    ) -> Expr {
        if Type::of(operand) == Some(wanted) {
            return value;
        }
        let site = self.check_site(operand.span, by, wanted, [operand, other]);
        Expr::prim(Prim::Expect(wanted.kind()), vec![value], site)
    }

    fn check_site(
        &mut self,
        span: Span,
        operation: Operation,
        wanted: Type,
        operands: [&ast::Expr; 2],
    ) -> SiteId {
        let operands = operands.map(Operand::of);
        self.site(span, Note::Check(Check { operation, wanted, operands }))
    }

    /// A primitive whose left operand must be of the wanted type. It checks the right one itself.
    fn primitive(
        &mut self,
        operator: BinaryOp,
        prim: Prim,
        wanted: Type,
        [left, right]: &Operands,
        span: Span,
    ) -> Expr {
        let operation = Operation::Binary(operator);
        let (mut first, second) = (self.expr(left), self.expr(right));
        let orders =
            matches!(prim, Prim::Less | Prim::LessOrEqual | Prim::Greater | Prim::GreaterOrEqual);
        let might_take_strings = orders && Type::of(right) != Some(Type::Int);
        if !is_quiet(&second) || might_take_strings {
            first = self.expect(first, operation, wanted, [left, right]);
        }
        let site = self.check_site(span, operation, wanted, [left, right]);
        Expr::prim(prim, vec![first, second], site)
    }

    fn wrapped(&self, number: Expr) -> Expr {
        if !self.resolver.course {
            return number;
        }
        let site = number.site;
        Expr::prim(Prim::Wrap(COURSE_BITS), vec![number], site)
    }

    /// Gives 1 or 0.
    fn equality(&mut self, operator: BinaryOp, [left, right]: &Operands, span: Span) -> Expr {
        let (first, second) = (self.expr(left), self.expr(right));
        let site = self.site(span, Note::Comparison(operator, [left.span, right.span]));
        let shown = Type::of(left).or(Type::of(right).filter(|_| second.is_trivial()));
        let Some(wanted) = shown.filter(|shown| Type::COMPARABLE.contains(shown)) else {
            return self.equality_of_any(first, second, site);
        };
        let operation = Operation::Binary(operator);
        let first = self.expect(first, operation, wanted, [left, right]);
        let second = self.expect(second, operation, wanted, [right, left]);
        Expr::prim(Prim::Equal, vec![first, second], site)
    }

    fn equality_of_any(&mut self, first: Expr, second: Expr, site: SiteId) -> Expr {
        let is =
            |wanted: Type, var| Expr::prim(Prim::Is(wanted.kind()), vec![Expr::var(var)], site);
        let mut statements = Vec::new();
        let left = self.hold(first, &mut statements);
        // Takes the branch for the left operand's type, or fails if `==` does not take that type.
        let by_type = |branch: &dyn Fn(Type) -> Expr| {
            let refusal = Expr::raise(vec![Expr::var(left)], site);
            let types = Type::COMPARABLE.into_iter();
            types.rfold(refusal, |other, each| Expr::branch(is(each, left), branch(each), other))
        };
        if !second.is_trivial() {
            statements.push(Statement::Do(by_type(&|_| Expr::int(0))));
        }
        let right = self.hold(second, &mut statements);
        let both = || vec![Expr::var(left), Expr::var(right)];
        statements.push(Statement::Do(by_type(&|each| {
            Expr::branch(is(each, right), Expr::int(0), Expr::raise(both(), site))
        })));
        Expr::block(statements, Expr::prim(Prim::Equal, both(), site))
    }

    fn logic(&mut self, operator: BinaryOp, operands: &Operands) -> Expr {
        let mut statements = Vec::new();
        let [left, right] = operands.each_ref().map(|operand| {
            let value = self.checked(Operation::Binary(operator), Type::Bool, operand);
            Expr::var(self.hold(value, &mut statements))
        });
        let result = match operator {
            BinaryOp::And => choose(left, right, boolean(false)),
            _ => choose(left, boolean(true), right),
        };
        Expr::block(statements, result)
    }

    fn construct(&mut self, constructor: ConstructorId, fields: &[ast::Expr], span: Span) -> Expr {
        let fields = fields.iter().map(|field| self.expr(field)).collect();
        Expr::construct(constructor, fields, self.program.add_site(Site::new(span, None)))
    }

    fn print(&mut self, operator: UnaryOp, operand: &ast::Expr, span: Span) -> Expr {
        let site = self.program.add_site(Site::new(span, None));
        let ask = |op, operand| Statement::Do(Expr::prim(Prim::Host(op), vec![operand], site));
        let mut statements = vec![ask(host::PRINT, self.expr(operand))];
        if operator == UnaryOp::Println {
            statements.push(ask(host::WRITE, self.text("\n")));
        }
        Expr::block(statements, boolean(true))
    }
}

/// The boolean that is `when_true` if the test gives 1, and its opposite if it gives 0.
fn truth(test: Expr, when_true: bool) -> Expr {
    Expr::branch(test, boolean(when_true), boolean(!when_true))
}
