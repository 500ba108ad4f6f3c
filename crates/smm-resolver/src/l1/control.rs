//! `if`, `while`, and the making and matching of lazy cells.

use smm_core::{Arm, ConstructorId, Expr, Form, Lambda, Name, Prim, Site, SiteId, Statement};
use smm_diagnostics::Span;
use smm_parser::l1 as ast;

use super::{Lowering, Note, Operation, Type, boolean, is_quiet};
use crate::Role;

impl Lowering<'_> {
    pub(super) fn conditional(&mut self, parts: &ast::If) -> Expr {
        let condition = self.checked(Operation::If, Type::Bool, &parts.condition);
        let then = self.expr(&parts.then);
        let otherwise = parts.otherwise.as_ref().map_or(boolean(true), |block| self.expr(block));
        choose(condition, then, otherwise)
    }

    pub(super) fn repetition(&mut self, parts: &ast::While, span: Span) -> Expr {
        let name = self.program.intern("while");
        let repeat = self.program.add_var(Some(name));
        let site = self.program.add_site(Site::new(span, None));
        let turn = |site| Expr::call(Expr::var(repeat), Vec::new(), site);

        let condition = self.checked(Operation::While, Type::Bool, &parts.condition);
        let again = Expr::block(vec![Statement::Do(self.expr(&parts.body))], turn(site));
        let function = Lambda::new(Vec::new(), choose(condition, again, boolean(true)));
        let definition = Statement::Recursive(vec![(repeat, Expr::lambda(function, site))]);
        // The user wrote no call, so reports should show none.
        Expr::block(vec![definition], turn(SiteId::NONE))
    }

    /// `owner` is the name that a `let` gives the cell.
    pub(super) fn lazy_cell(
        &mut self,
        [head, tail]: &[ast::Expr; 2],
        owner: Option<Name>,
        span: Span,
    ) -> Expr {
        let fields = vec![
            self.part(head, Note::Part(Role::Head, owner)),
            self.part(tail, Note::Part(Role::Tail, owner)),
        ];
        let cell = Form::Construct { constructor: ConstructorId::CONS, fields, sealed: true };
        Expr::new(cell, self.program.add_site(Site::new(span, None)))
    }

    fn part(&mut self, part: &ast::Expr, note: Note) -> Expr {
        let value = self.delayed(|this| this.expr(part));
        if is_quiet(&value) {
            return value;
        }
        Expr::suspend(value, self.site(part.span, note))
    }

    pub(super) fn matching(&mut self, parts: &ast::Match, span: Span) -> Expr {
        let opening = Span { end: parts.subject.span.end, ..span };
        let site = self.site(opening, Note::Match(parts.subject.span));
        let mut statements = Vec::new();
        let subject = self.expr(&parts.subject);
        let subject = self.hold(subject, &mut statements);

        let body = self.expr(&parts.empty);
        let empty = Arm { constructor: ConstructorId::NIL, fields: Vec::new(), body };
        let cell = self.scoped(|this| this.cell_arm(parts, Expr::var(subject), site));
        let no_list = Expr::raise(vec![Expr::var(subject)], site);
        Expr::block(statements, Expr::switch(Expr::var(subject), vec![empty, cell], no_list))
    }

    /// Forcing and unsealing do nothing to a cell that is strict or already open.
    fn cell_arm(&mut self, parts: &ast::Match, cell: Expr, site: SiteId) -> Arm {
        let (mut fields, mut statements) = (Vec::new(), Vec::new());
        for name in [&parts.head, &parts.tail] {
            let field = self.program.add_var(None);
            fields.push(field);
            statements.push(Statement::Let(self.bind(name), Expr::force(Expr::var(field), site)));
        }
        statements.push(Statement::Do(Expr::prim(Prim::Unseal, vec![cell], site)));
        let body = Expr::block(statements, self.expr(&parts.cell));
        Arm { constructor: ConstructorId::CONS, fields, body }
    }
}

/// Branches on a value that is known to be a boolean.
pub(super) fn choose(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
    let arm = Arm { constructor: ConstructorId::TRUE, fields: Vec::new(), body: then };
    Expr::switch(condition, vec![arm], otherwise)
}
