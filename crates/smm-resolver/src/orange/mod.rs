//! Lowers Orange to core.
//!
//! An Orange closure is shown and compared by its source and by every binding in its scope. The
//! source is the [note](Note::Lambda) of the lambda's site. The bindings are its
//! [description](smm_core::Lambda::description), a chain of *frames*: each is a record whose first
//! field is the enclosing frame or the empty list, and whose other fields are the parameters of one
//! lambda, labelled with their names. Code reads variables directly, so a frame is made only where a
//! closure needs it.
//!
//! ```
//! use smm_parser::orange::{Integers, parse};
//! use smm_resolver::orange::Resolver;
//! use smm_resolver::{Purpose, Workspace};
//!
//! let tree = parse(Default::default(), "(lambda (x) y)", Integers::Exact).tree;
//! let mut workspace = Workspace::default();
//! Resolver::new(Integers::Exact).lower(&tree, Purpose::default(), &mut workspace);
//! assert_eq!(workspace.diagnostics[0].kind, "Var");
//! ```

mod closures;
mod mistakes;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use smm_core::{
    Arm, Constant, ConstructorId, Expr, Literal, Prim, Program, Selector, Site, SiteId, Statement,
    Var, with_stack,
};
use smm_diagnostics::{Diagnostic, Severity, Span};
use smm_parser::orange::{self as ast, BinaryOp, ExprKind, Integers, UnaryOp, ValueKind};

use self::closures::Frame;
use crate::scopes::Scopes;
use crate::{Notes, Purpose, Speller, Unit, Workspace, host, strict};

/// What is needed to explain a fault at a site, or to show the closure that is made there.
#[derive(Debug)]
#[non_exhaustive]
pub enum Note {
    /// An expression that fails whenever it is evaluated, and its error.
    Mistake(Box<Diagnostic>),
    /// `Plus` or `Times`, with the text of its operands.
    Arithmetic(BinaryOp, [Span; 2]),
    /// `First` or `Rest`, with the text of its operand.
    Part(UnaryOp, Span),
    /// `App`, with the text of its callee.
    Call(Span),
    /// The source of a closure.
    Lambda(Arc<ast::Lambda>),
}

/// Lowers expressions, and remembers what their sites stand for.
#[derive(Debug)]
pub struct Resolver {
    integers: Integers,
    notes: Notes<Note>,
    speller: Speller,
}

impl Resolver {
    /// A resolver for trees that were parsed with these integers.
    pub fn new(integers: Integers) -> Self {
        Self { integers, notes: Notes::default(), speller: Speller::default() }
    }

    /// Lowers a tree that was parsed without errors, to a root for each expression.
    pub fn lower(
        &mut self,
        tree: &ast::Program,
        purpose: Purpose,
        workspace: &mut Workspace,
    ) -> Unit {
        let (program, warnings) = (&mut workspace.program, Vec::new());
        let (scopes, frames) = Default::default();
        let mut lowering = Lowering { resolver: self, program, warnings, scopes, frames };
        let root =
            |expr| strict::root(lowering.expr(expr), expr.span, purpose.results, lowering.program);
        let roots = tree.expressions.iter().map(root).collect();
        strict::unit(roots, lowering.warnings, purpose, workspace)
    }

    /// What a site of lowered code stands for.
    pub fn note(&self, program: &Program, site: SiteId) -> Option<&Note> {
        self.notes.of(program, site)
    }
}

/// The walk over one file.
struct Lowering<'a> {
    resolver: &'a mut Resolver,
    program: &'a mut Program,
    warnings: Vec<Diagnostic>,
    scopes: Scopes<Var>,
    frames: Vec<Frame>,
}

impl Lowering<'_> {
    fn expr(&mut self, expr: &ast::Expr) -> Expr {
        with_stack(|| match &expr.kind {
            ExprKind::Literal(value) => match self.constant(value) {
                Ok(literal) => Expr::literal(literal),
                Err(culprit) => self.fail(expr.span, mistakes::bad_literal(culprit)),
            },
            ExprKind::Var(name) => self.variable(name),
            ExprKind::Unary(operator, pair) => self.part(*operator, pair, expr.span),
            ExprKind::Binary(operator, operands) => self.binary(*operator, operands, expr.span),
            ExprKind::If(parts) => {
                let [condition, then, body] = parts.each_ref().map(|part| self.expr(part));
                let otherwise = Arm { constructor: ConstructorId::FALSE, fields: Vec::new(), body };
                Expr::switch(condition, vec![otherwise], then)
            }
            ExprKind::Lambda(lambda) => self.closure(lambda, expr.span),
            ExprKind::App(callee, arguments) => self.application(callee, arguments, expr.span),
            ExprKind::Missing => Expr::raise(Vec::new(), SiteId::NONE),
        })
    }

    /// Pools a value, or gives the first part of it that no literal may hold.
    fn constant<'t>(&mut self, value: &'t ast::Value) -> Result<Literal, &'t ast::Value> {
        with_stack(|| match &value.kind {
            ValueKind::Bool(true) => Ok(Literal::Atom(ConstructorId::TRUE)),
            ValueKind::Bool(false) => Ok(Literal::Atom(ConstructorId::FALSE)),
            ValueKind::Num(number) => Ok(self.program.integer(number)),
            ValueKind::Empty => Ok(Literal::Atom(ConstructorId::NIL)),
            ValueKind::Pair(parts) => {
                let parts = [self.constant(&parts[0])?, self.constant(&parts[1])?];
                Ok(self.program.add_constant(Constant::Data(ConstructorId::CONS, parts.into())))
            }
            ValueKind::Closure(..) | ValueKind::Error(_) | ValueKind::Missing => Err(value),
        })
    }

    fn variable(&mut self, name: &ast::Name) -> Expr {
        if let Some(&var) = self.scopes.get(self.program.intern(&name.text)) {
            return Expr::var(var);
        }
        let in_scope = self.scopes.names().map(|name| self.program.text(name));
        let error = mistakes::unbound(name, self.resolver.speller.nearest(&name.text, in_scope));
        self.fail(name.span, error)
    }

    fn part(&mut self, operator: UnaryOp, pair: &ast::Expr, span: Span) -> Expr {
        let field = Selector::Position(ConstructorId::CONS, u32::from(operator == UnaryOp::Rest));
        Expr::project(field, self.expr(pair), self.site(span, Note::Part(operator, pair.span)))
    }

    fn binary(&mut self, operator: BinaryOp, operands: &[ast::Expr; 2], span: Span) -> Expr {
        let values = operands.each_ref().map(|operand| self.expr(operand));
        let prim = match operator {
            BinaryOp::Plus => Prim::Add,
            BinaryOp::Times => Prim::Multiply,
            BinaryOp::Equal => return self.equality(values, span),
            BinaryOp::Cons => {
                let site = self.program.add_site(Site::new(span, None));
                return Expr::construct(ConstructorId::CONS, values.into(), site);
            }
        };
        let note = Note::Arithmetic(operator, operands.each_ref().map(|operand| operand.span));
        let site = self.site(span, note);
        let number = Expr::prim(prim, values.into(), site);
        match self.resolver.integers {
            Integers::Exact => number,
            Integers::Wrapping => Expr::prim(Prim::Wrap(64), vec![number], site),
        }
    }

    /// Only the host can compare closures. The machine is quicker where one side holds none.
    fn equality(&mut self, values: [Expr; 2], span: Span) -> Expr {
        let site = self.program.add_site(Site::new(span, None));
        let test = if values.iter().any(|value| matches!(value.form, smm_core::Form::Literal(_))) {
            Expr::prim(Prim::Equal, values.into(), site)
        } else {
            let vars = [(); 2].map(|()| self.program.add_var(None));
            let lets = vars.into_iter().zip(values).map(|(var, value)| Statement::Let(var, value));
            let compare = |prim| Expr::prim(prim, vars.map(Expr::var).into(), site);
            let is_number = Prim::Is(smm_core::Kind::Int);
            let is_number = Expr::prim(is_number, vec![Expr::var(vars[0])], site);
            let by_host = compare(Prim::Host(host::EQUAL));
            Expr::block(lets.collect(), Expr::branch(is_number, compare(Prim::Equal), by_host))
        };
        Expr::branch(test, Expr::atom(ConstructorId::TRUE), Expr::atom(ConstructorId::FALSE))
    }

    /// Warns now, and raises the error if evaluation gets here.
    fn fail(&mut self, span: Span, error: Diagnostic) -> Expr {
        self.warnings.push(error.clone().with_severity(Severity::Warning));
        Expr::raise(Vec::new(), self.site(span, Note::Mistake(Box::new(error))))
    }

    fn site(&mut self, span: Span, note: Note) -> SiteId {
        self.resolver.notes.site(self.program, span, note)
    }
}
