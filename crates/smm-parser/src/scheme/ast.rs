//! The typed syntax tree. It borrows its names and literals from the source text.

use std::{fmt, mem};

use smm_diagnostics::{Diagnostic, Span};

use super::{ClassName, FieldName, IntLiteral, StringLiteral, VarName};
use crate::{Spanned, stack::with_stack};

/// A whole file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Program<'src> {
    /// The top-level forms in order. In the course dialect there is at most one, an expression.
    pub items: Vec<Item<'src>>,
}

/// A top-level form.
#[derive(Debug)]
#[non_exhaustive]
pub struct Item<'src> {
    /// Which form it is.
    pub kind: ItemKind<'src>,
    /// The whole form, with its brackets.
    pub span: Span,
}

/// The top-level forms.
#[derive(Debug)]
#[non_exhaustive]
pub enum ItemKind<'src> {
    /// `(val x e)`, `(def x e)` or `(def (f x ...) body)`
    Binding(Binding<'src>),
    /// `(class (C field ...))`
    Class(Class<'src>),
    /// `(import "path")`
    Import(Spanned<StringLiteral<'src>>),
    /// An expression whose value is printed.
    Expr(Expr<'src>),
}

/// An expression.
#[non_exhaustive]
pub struct Expr<'src> {
    /// Which form it is.
    pub kind: ExprKind<'src>,
    /// The whole expression, with its brackets.
    pub span: Span,
}

/// The forms of expression.
#[derive(Debug)]
#[non_exhaustive]
pub enum ExprKind<'src> {
    /// `42`
    Int(IntLiteral<'src>),
    /// `"text"`
    String(StringLiteral<'src>),
    /// A use of any symbol that is not a class name, such as `x` or `+`.
    Var(&'src str),
    /// A use of a class name: a function value, or the callee of a construction.
    Constructor(ClassName<'src>),
    /// `(quote d)` or `'d`
    Quote(Box<Datum<'src>>),
    /// `(val x e rest)`, `(def x e rest)` or `(def (f x ...) body rest)`
    Let(Box<Binding<'src>>, Box<Expr<'src>>),
    /// `(class (C field ...) rest)`
    Class(Box<Class<'src>>, Box<Expr<'src>>),
    /// `(lambda (x ...) body)`
    Lambda(Box<Lambda<'src>>),
    /// `(if test then otherwise)`
    If(Box<[Expr<'src>; 3]>),
    /// `(f a ...)`, and also `(C a ...)`
    Call(Call<'src>),
    /// `(sel e field)`
    Select(Box<Select<'src>>),
    /// `(case e branch ...)`
    Case(Box<Case<'src>>),
    /// `(and a ...)`, with at least one operand
    And(Box<[Expr<'src>]>),
    /// `(or a ...)`, with at least one operand
    Or(Box<[Expr<'src>]>),
    /// `(do a ... z)`, with at least one operand
    Do(Box<[Expr<'src>]>),
    /// `(cond (test e) ... (else e))`
    Cond(Box<Cond<'src>>),
    /// `(lcons head tail)`
    LazyCons(Box<[Expr<'src>; 2]>),
    /// `(match e (nil a) ((cons h t) b))`
    Match(Box<Match<'src>>),
    /// A malformed form.
    Invalid(Box<Invalid<'src>>),
    /// Stands for a part that is absent or unreadable. It occurs only among the parts of an
    /// [`Invalid`] form, or in a program that has errors.
    Missing,
}

/// A `val` or a `def`, without the code that it scopes over.
#[derive(Debug)]
#[non_exhaustive]
pub struct Binding<'src> {
    /// Whether the value sees the name.
    pub kind: BindingKind,
    /// What is bound.
    pub binder: Binder<'src>,
    /// The suspended expression. For `(def (f x ...) body)` it is a lambda, whose span runs from
    /// `(f` to the end of `body`.
    pub value: Expr<'src>,
}

/// The keyword of a [`Binding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    /// `val`: the value does not see the name.
    Val,
    /// `def`: the value sees the name.
    Def,
}

/// A place where a variable is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binder<'src> {
    /// The name; `None` for `_`, and for a name that was reported as malformed.
    pub name: Option<VarName<'src>>,
    /// Where it is written.
    pub span: Span,
}

/// The `(C field ...)` of a class declaration.
#[derive(Debug)]
#[non_exhaustive]
pub struct Class<'src> {
    /// The name of the class.
    pub name: Spanned<ClassName<'src>>,
    /// Its fields, all different.
    pub fields: Box<[Spanned<FieldName<'src>>]>,
    /// The span of `(C field ...)`.
    pub span: Span,
}

/// A function.
#[derive(Debug)]
#[non_exhaustive]
pub struct Lambda<'src> {
    /// Its parameters. A name may be repeated.
    pub parameters: Box<[Binder<'src>]>,
    /// Its body.
    pub body: Expr<'src>,
}

/// A call or a construction.
#[derive(Debug)]
pub struct Call<'src> {
    /// The callee and then the arguments, in one allocation; never empty.
    pub(super) parts: Box<[Expr<'src>]>,
}

impl<'src> Call<'src> {
    /// What is called.
    pub fn callee(&self) -> &Expr<'src> {
        &self.parts[0]
    }

    /// What it is given.
    pub fn arguments(&self) -> &[Expr<'src>] {
        &self.parts[1..]
    }
}

/// A selection of a field.
#[derive(Debug)]
#[non_exhaustive]
pub struct Select<'src> {
    /// What is selected from.
    pub object: Expr<'src>,
    /// The field.
    pub field: Spanned<FieldName<'src>>,
}

/// A `case` form.
#[derive(Debug)]
#[non_exhaustive]
pub struct Case<'src> {
    /// What is examined.
    pub scrutinee: Expr<'src>,
    /// The branches, in order.
    pub branches: Box<[Branch<'src>]>,
}

/// A branch of a `case`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Branch<'src> {
    /// What it matches.
    pub pattern: Spanned<Pattern<'src>>,
    /// What it gives. After an invalid pattern it only serves tools, and is never evaluated.
    pub body: Expr<'src>,
    /// The whole branch, with its brackets.
    pub span: Span,
}

/// The pattern of a [`Branch`].
#[derive(Debug)]
#[non_exhaustive]
pub enum Pattern<'src> {
    /// `(C x ...)`. A variable may be repeated.
    Class(Spanned<ClassName<'src>>, Box<[Binder<'src>]>),
    /// `x`, which matches any object.
    Any(Binder<'src>),
    /// The branch is malformed.
    Invalid {
        /// What reaching it raises.
        error: Box<Diagnostic>,
        /// The pattern that it seems to start with, so that tools lose none of its names.
        intended: Option<Box<Pattern<'src>>>,
    },
}

impl<'src> Pattern<'src> {
    /// The variables that it declares.
    pub fn binders(&self) -> &[Binder<'src>] {
        match self {
            Self::Class(_, binders) => binders,
            Self::Any(binder) => std::slice::from_ref(binder),
            Self::Invalid { intended, .. } => intended.as_deref().map_or(&[], Self::binders),
        }
    }

    /// The class that it names.
    pub fn class(&self) -> Option<&Spanned<ClassName<'src>>> {
        match self {
            Self::Class(class, _) => Some(class),
            Self::Any(_) => None,
            Self::Invalid { intended, .. } => intended.as_deref()?.class(),
        }
    }
}

/// A `cond` form.
#[derive(Debug)]
#[non_exhaustive]
pub struct Cond<'src> {
    /// Each test with its result, in order.
    pub clauses: Box<[(Expr<'src>, Expr<'src>)]>,
    /// The result of the `else` clause.
    pub otherwise: Option<Expr<'src>>,
}

/// A `match` form. Either branch may be absent.
#[derive(Debug)]
#[non_exhaustive]
pub struct Match<'src> {
    /// The list that is opened.
    pub scrutinee: Expr<'src>,
    /// The body of the `nil` branch.
    pub nil: Option<Expr<'src>>,
    /// The `cons` branch.
    pub cons: Option<ConsBranch<'src>>,
}

/// `((cons head tail) body)`
#[derive(Debug)]
#[non_exhaustive]
pub struct ConsBranch<'src> {
    /// The variable for the head.
    pub head: Binder<'src>,
    /// The variable for the tail.
    pub tail: Binder<'src>,
    /// What the branch gives.
    pub body: Expr<'src>,
}

/// A form of the wrong shape. Evaluating it raises its error, and evaluates none of its parts.
#[derive(Debug)]
#[non_exhaustive]
pub struct Invalid<'src> {
    /// The `SyntaxError`. The parser has also reported it: as a warning in the course dialect,
    /// otherwise as an error.
    pub error: Diagnostic,
    /// What could be made of the form, for tools that work on broken text.
    pub parts: Box<[Expr<'src>]>,
}

/// Quoted data.
#[non_exhaustive]
pub struct Datum<'src> {
    /// What it is.
    pub kind: DatumKind<'src>,
    /// Where it is written.
    pub span: Span,
}

/// The kinds of quoted data.
#[derive(Debug)]
#[non_exhaustive]
pub enum DatumKind<'src> {
    /// An integer.
    Int(IntLiteral<'src>),
    /// A string.
    String(StringLiteral<'src>),
    /// A symbol.
    Symbol(&'src str),
    /// A list. Within data, `'d` is the list `(quote d)`.
    List(Box<[Datum<'src>]>),
}

// Every recursion through the tree passes through `Expr` or `Datum`, so these keep dropping and
// printing safe at any depth.

impl Drop for Expr<'_> {
    #[inline]
    fn drop(&mut self) {
        use ExprKind::{Constructor, Int, Missing, String, Var};
        if !matches!(self.kind, Int(_) | String(_) | Var(_) | Constructor(_)) {
            let kind = mem::replace(&mut self.kind, Missing);
            with_stack(|| drop(kind));
        }
    }
}

impl Drop for Datum<'_> {
    fn drop(&mut self) {
        if let DatumKind::List(items) = &mut self.kind {
            with_stack(|| drop(mem::take(items)));
        }
    }
}

impl fmt::Debug for Expr<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack(|| self.kind.fmt(f))
    }
}

impl fmt::Debug for Datum<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_stack(|| self.kind.fmt(f))
    }
}
