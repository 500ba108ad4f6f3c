//! Expressions.

use crate::{ConstructorId, GlobalId, Literal, Name, Prim, SiteId, Var, with_stack};

/// An expression. Its parts are evaluated left to right, and nothing is delayed or demanded
/// implicitly.
///
/// A variable, a global, a field or a [`Form::Suspend`] may give a suspension. One may be bound,
/// passed as an argument, stored in a field or forced. Everything else takes values: operands,
/// tests, callees, and what the body of a function or of a suspension gives.
#[derive(Debug)]
pub struct Expr {
    /// What it does.
    pub form: Form,
    /// Where it came from.
    pub site: SiteId,
}

/// The forms of core.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Form {
    /// A value written in the program.
    Literal(Literal),
    /// What a variable holds, as it stands.
    Var(Var),
    /// What a global holds, as it stands.
    Global(GlobalId),
    /// A new function, distinct from every other.
    Lambda(Box<Lambda>),
    /// A new suspension of the body.
    Suspend(Timing, Box<Expr>),
    /// The value of a suspension, or the operand itself if it is none.
    Force(Box<Expr>),
    /// Evaluates the callee and the arguments, checks that they fit, and calls. A call in tail
    /// position takes no space.
    Call {
        /// The function.
        callee: Box<Expr>,
        /// What its parameters are bound to.
        arguments: Vec<Expr>,
        /// What is already known to hold.
        entry: Entry,
    },
    /// A primitive operation.
    Prim(Prim, Vec<Expr>),
    /// New data.
    Construct {
        /// Its tag.
        constructor: ConstructorId,
        /// One expression for each of the constructor's fields.
        fields: Vec<Expr>,
        /// One bit that only [`Prim::IsSealed`] sees. Front ends mark lazy data with it, because
        /// whether a field still holds a suspension depends on the optimiser.
        sealed: bool,
    },
    /// A field of data as it stands, or a fault if the value has no such field.
    Project(Selector, Box<Expr>),
    /// Test, then, else. Every value but the integer 0 is true.
    If(Box<[Expr; 3]>),
    /// Chooses by constructor.
    Switch {
        /// Any value.
        subject: Box<Expr>,
        /// At most one for each constructor.
        arms: Vec<Arm>,
        /// For every other value, data or not.
        default: Box<Expr>,
    },
    /// Statements in order, then the result in their scope.
    Block(Vec<Statement>, Box<Expr>),
    /// Evaluates the operands and stops with a fault that holds them. The site's note says why.
    Raise(Vec<Expr>),
}

/// A function.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lambda {
    /// What the arguments are bound to.
    pub parameters: Vec<Var>,
    /// Whether it takes any number of arguments, as a list in its one parameter.
    pub variadic: bool,
    /// Parameters that are forced on entry, in this order, and then hold their values.
    pub demands: Vec<Demand>,
    /// A value that is computed where the function is made and travels with it, for a host
    /// that shows or compares functions by what they hold.
    pub description: Option<Expr>,
    /// What a call evaluates.
    pub body: Expr,
}

/// A parameter that a function forces before anything else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Demand {
    /// Its position.
    pub parameter: usize,
    /// The expression that needs it.
    pub site: SiteId,
}

/// When a suspension's body runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Timing {
    /// When first forced; the value is kept.
    Once,
    /// Whenever forced.
    EachTime,
    /// Like `Once`, but the machine skips the suspension when its operands are already evaluated
    /// and nothing can go wrong. It tries that only if the body
    /// [can be speculated](Expr::can_be_speculated). If the body ends by forcing another
    /// suspension, that one may stand in for this one, unless the global
    /// [may close a cycle](crate::Global::may_close_cycle).
    Speculative,
}

/// What a call may take for granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Entry {
    /// Nothing.
    Checked,
    /// The callee takes this many arguments, and those that it demands are values.
    Direct,
}

/// Names a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    /// By position, in data of one constructor.
    Position(ConstructorId, u32),
    /// By label, in any [record](crate::Family::Record).
    Label(Name),
}

/// One choice of a [`Form::Switch`].
#[derive(Clone, Debug)]
pub struct Arm {
    /// The tag that it takes.
    pub constructor: ConstructorId,
    /// Bound to the leading fields as they stand. There may be fewer than the data has.
    pub fields: Vec<Var>,
    /// Its result.
    pub body: Expr,
}

/// One step of a [`Form::Block`].
#[derive(Clone, Debug)]
pub enum Statement {
    /// Evaluates an expression and binds the result.
    Let(Var, Expr),
    /// Binds lambdas and suspensions, and nothing else, that see one another.
    Recursive(Vec<(Var, Expr)>),
    /// Evaluates an expression for its effect.
    Do(Expr),
}

impl Lambda {
    /// A plain function.
    pub fn new(parameters: Vec<Var>, body: Expr) -> Self {
        Self { parameters, variadic: false, demands: Vec::new(), description: None, body }
    }
}

impl Expr {
    /// An expression of any form.
    pub fn new(form: Form, site: SiteId) -> Self {
        Self { form, site }
    }

    /// A [`Form::Literal`].
    pub fn literal(literal: Literal) -> Self {
        Self::new(Form::Literal(literal), SiteId::NONE)
    }

    /// A small integer.
    pub fn int(value: i32) -> Self {
        Self::literal(Literal::Int(value))
    }

    /// The value of a constructor without fields.
    pub fn atom(constructor: ConstructorId) -> Self {
        Self::literal(Literal::Atom(constructor))
    }

    /// A [`Form::Var`].
    pub fn var(var: Var) -> Self {
        Self::new(Form::Var(var), SiteId::NONE)
    }

    /// A [`Form::Global`].
    pub fn global(global: GlobalId) -> Self {
        Self::new(Form::Global(global), SiteId::NONE)
    }

    /// A [`Form::Lambda`].
    pub fn lambda(lambda: Lambda, site: SiteId) -> Self {
        Self::new(Form::Lambda(Box::new(lambda)), site)
    }

    /// A suspension that is evaluated at most once.
    pub fn suspend(body: Self, site: SiteId) -> Self {
        Self::new(Form::Suspend(Timing::Once, Box::new(body)), site)
    }

    /// A [`Form::Force`].
    pub fn force(operand: Self, site: SiteId) -> Self {
        Self::new(Form::Force(Box::new(operand)), site)
    }

    /// A checked [`Form::Call`].
    pub fn call(callee: Self, arguments: Vec<Self>, site: SiteId) -> Self {
        Self::new(Form::Call { callee: Box::new(callee), arguments, entry: Entry::Checked }, site)
    }

    /// A [`Form::Prim`].
    pub fn prim(prim: Prim, operands: Vec<Self>, site: SiteId) -> Self {
        Self::new(Form::Prim(prim, operands), site)
    }

    /// Unsealed data.
    pub fn construct(constructor: ConstructorId, fields: Vec<Self>, site: SiteId) -> Self {
        Self::new(Form::Construct { constructor, fields, sealed: false }, site)
    }

    /// A [`Form::Project`].
    pub fn project(selector: Selector, subject: Self, site: SiteId) -> Self {
        Self::new(Form::Project(selector, Box::new(subject)), site)
    }

    /// A [`Form::If`].
    pub fn branch(test: Self, then: Self, otherwise: Self) -> Self {
        Self::new(Form::If(Box::new([test, then, otherwise])), SiteId::NONE)
    }

    /// A [`Form::Switch`].
    pub fn switch(subject: Self, arms: Vec<Arm>, default: Self) -> Self {
        let form = Form::Switch { subject: Box::new(subject), arms, default: Box::new(default) };
        Self::new(form, SiteId::NONE)
    }

    /// A [`Form::Block`], or just the result if there are no statements.
    pub fn block(statements: Vec<Statement>, result: Self) -> Self {
        if statements.is_empty() {
            return result;
        }
        Self::new(Form::Block(statements, Box::new(result)), SiteId::NONE)
    }

    /// A [`Form::Raise`].
    pub fn raise(operands: Vec<Self>, site: SiteId) -> Self {
        Self::new(Form::Raise(operands), site)
    }

    /// Whether it is a literal, a variable or a global, which cost nothing and do nothing.
    pub fn is_trivial(&self) -> bool {
        matches!(self.form, Form::Literal(_) | Form::Var(_) | Form::Global(_))
    }

    /// Takes the expression apart. A pattern cannot, as it has a destructor.
    pub fn into_form(mut self) -> Form {
        self.take_form()
    }

    fn take_form(&mut self) -> Form {
        std::mem::replace(&mut self.form, Form::Literal(Literal::Int(0)))
    }
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        Self::new(with_stack(|| self.form.clone()), self.site)
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !self.is_trivial() {
            with_stack(|| drop(self.take_form()));
        }
    }
}
