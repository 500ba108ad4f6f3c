//! Lowers L1++ to core.
//!
//! L1++ is strict, as core is, so most forms carry over. Booleans are atoms, a box is a
//! [cell](smm_core::ConstructorId::CELL), and a loop is a function that calls itself. A lazy list
//! cell is a sealed cell of two suspensions, which `match` forces and then unseals.
//!
//! ```
//! use smm_resolver::l1::Resolver;
//! use smm_resolver::{Purpose, Workspace};
//!
//! let tree = smm_parser::l1::parse(Default::default(), "1;; let one = 1; one + two").tree;
//! let mut workspace = Workspace::default();
//! let unit = Resolver::new(false).lower(&tree, Purpose::default(), &mut workspace);
//! assert_eq!(unit.roots.len(), 2);
//! assert_eq!(workspace.diagnostics[0].message, "undefined: two");
//! ```

mod control;
mod functions;
mod note;
mod operators;
mod scope;
#[cfg(test)]
mod tests;

use smm_core::{Constant, ConstructorId, Expr, Program, SiteId, Statement, Var, with_stack};
use smm_diagnostics::{Diagnostic, Span};
use smm_parser::IBig;
use smm_parser::l1::{self as ast, ExprKind};

pub use self::note::{Check, Note, Operand, Operation, Type};
use self::scope::Environment;
use crate::{Notes, Purpose, Speller, Unit, Workspace, strict};

/// How many bits an integer has in the course's own interpreter.
const COURSE_BITS: u8 = 32;

/// Lowers phrases, and remembers what their sites stand for.
#[derive(Debug)]
pub struct Resolver {
    course: bool,
    notes: Notes<Note>,
    speller: Speller,
    /// The right operand of each `::`.
    strict_tails: Vec<Span>,
}

impl Resolver {
    /// With `course`, integers wrap at 32 bits.
    pub fn new(course: bool) -> Self {
        Self {
            course,
            notes: Notes::default(),
            speller: Speller::default(),
            strict_tails: Vec::new(),
        }
    }

    /// Lowers a tree that was parsed without errors, to a root for each phrase.
    pub fn lower(
        &mut self,
        tree: &ast::Program,
        purpose: Purpose,
        workspace: &mut Workspace,
    ) -> Unit {
        let (program, warnings) = (&mut workspace.program, Vec::new());
        let mut lowering =
            Lowering { resolver: self, program, warnings, environment: Environment::default() };
        let root = |phrase| {
            strict::root(lowering.expr(phrase), phrase.span, purpose.results, lowering.program)
        };
        let roots = tree.phrases.iter().map(root).collect();
        strict::unit(roots, lowering.warnings, purpose, workspace)
    }

    /// Whether the text at `span` is part of the tail of a cell that is not lazy.
    pub fn is_in_strict_tail(&self, span: Span) -> bool {
        self.strict_tails.iter().any(|tail| tail.contains(span))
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
    environment: Environment,
}

impl Lowering<'_> {
    fn expr(&mut self, expr: &ast::Expr) -> Expr {
        with_stack(|| match &expr.kind {
            ExprKind::Int(value) => self.integer(value),
            ExprKind::Text(text) => self.text(text),
            ExprKind::Bool(value) => boolean(*value),
            ExprKind::Nil => Expr::atom(ConstructorId::NIL),
            ExprKind::Var(name) => self.variable(name),
            ExprKind::Unary(operator, operand) => self.unary(*operator, operand, expr.span),
            ExprKind::Binary(operator, operands) => self.binary(*operator, operands, expr.span),
            ExprKind::Call(..) => self.call(expr),
            ExprKind::Function(..) => self.function(expr),
            ExprKind::If(parts) => self.conditional(parts),
            ExprKind::While(parts) => self.repetition(parts, expr.span),
            ExprKind::Match(parts) => self.matching(parts, expr.span),
            ExprKind::Sequence(statements, result) => self.sequence(statements, result),
            ExprKind::Missing => Expr::raise(Vec::new(), SiteId::NONE),
            _ => crate::unknown_form(),
        })
    }

    fn integer(&mut self, value: &IBig) -> Expr {
        if self.resolver.course {
            let low_bits = u32::try_from(value & IBig::from(u32::MAX)).unwrap_or_default();
            return Expr::int(low_bits.cast_signed());
        }
        Expr::literal(self.program.integer(value))
    }

    fn text(&mut self, text: &str) -> Expr {
        Expr::literal(self.program.add_constant(Constant::Text(text.into())))
    }

    fn site(&mut self, span: Span, note: Note) -> SiteId {
        self.resolver.notes.site(self.program, span, note)
    }

    /// Evaluates `value` among the statements, and gives the variable that holds it.
    fn hold(&mut self, value: Expr, statements: &mut Vec<Statement>) -> Var {
        let var = self.program.add_var(None);
        statements.push(Statement::Let(var, value));
        var
    }
}

fn boolean(value: bool) -> Expr {
    Expr::atom(if value { ConstructorId::TRUE } else { ConstructorId::FALSE })
}

/// Whether evaluating it can neither fail nor be noticed.
fn is_quiet(expr: &Expr) -> bool {
    expr.is_trivial() || matches!(expr.form, smm_core::Form::Lambda(_))
}
