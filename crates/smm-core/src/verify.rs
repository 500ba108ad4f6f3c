//! The verifier for core, in the manner of GHC's Core Lint.
//!
//! The machine reads fields and registers without bounds checks. It may do so only because it
//! loads nothing that fails these checks.

use rustc_hash::FxHashMap;

use crate::{
    Constant, ConstantId, ConstructorId, Entry, Expr, Form, GlobalId, Lambda, Literal, Name, Prim,
    Program, Selector, SiteId, Statement, Var, with_stack,
};

/// The most fields, operands or parameters that one form may have.
const MAX_WIDTH: usize = (1 << 24) - 2;

/// Why core is not well formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Malformed {
    /// An id is in none of the program's tables. The text says what it is an id of.
    #[error("a {0} is not in the program")]
    UnknownId(&'static str),
    /// A global is mentioned but has no definition.
    #[error("global {} has no definition", .0.index())]
    Undefined(GlobalId),
    /// A variable is used outside its scope.
    #[error("variable {} is used outside its scope", .0.index())]
    Unbound(Var),
    /// One definition binds a variable twice.
    #[error("variable {} is bound twice", .0.index())]
    Rebound(Var),
    /// Data is made with, or read at, fields that its constructor does not have.
    #[error("constructor {} is used with the wrong number of fields", .0.index())]
    WrongFields(ConstructorId),
    /// A primitive has the wrong number of operands, or a parameter that is out of range.
    #[error("the primitive {0:?} is applied wrongly")]
    WrongPrimitive(Prim),
    /// A function demands a parameter that it lacks, or is variadic without exactly one parameter.
    #[error("a function has the wrong parameters")]
    WrongParameters,
    /// A [direct](Entry::Direct) call names a global that is no function of that many parameters.
    #[error("global {} cannot be called directly with these arguments", .0.index())]
    WrongDirectCall(GlobalId),
    /// A recursive binding is neither a lambda nor a suspension.
    #[error("variable {} is recursive, but is no function or suspension", .0.index())]
    WrongRecursion(Var),
    /// The code is not of the program that a machine has been loading.
    #[error("the program is not the one that was loaded")]
    OtherProgram,
    /// One form has more parts than an object can hold.
    #[error("a form has too many parts")]
    TooWide,
}

type Verdict = Result<(), Malformed>;

fn require(holds: bool, otherwise: Malformed) -> Verdict {
    if holds { Ok(()) } else { Err(otherwise) }
}

impl Program {
    /// Checks that an expression is well formed and has no free variables, as a definition must.
    pub fn verify(&self, definition: &Expr) -> Result<(), Malformed> {
        Verifier { program: self, in_scope: FxHashMap::default(), scope: Vec::new() }
            .expr(definition)
    }

    /// Checks a pooled constant, whose parts must have been pooled before it.
    pub fn verify_constant(&self, id: ConstantId) -> Result<(), Malformed> {
        let unknown = Malformed::UnknownId("constant");
        let Constant::Data(constructor, fields) =
            self.constants().get(id.index()).ok_or(unknown)?
        else {
            return Ok(());
        };
        let fits = !fields.is_empty() && self.arity(*constructor)? == fields.len();
        require(fits, Malformed::WrongFields(*constructor))?;
        fields.iter().try_for_each(|&field| {
            require(!matches!(field, Literal::Pooled(part) if part >= id), unknown)?;
            self.verify_literal(field)
        })
    }

    /// Checks that a literal names a constant of the pool, or a constructor without fields.
    pub fn verify_literal(&self, literal: Literal) -> Result<(), Malformed> {
        match literal {
            Literal::Int(_) => Ok(()),
            Literal::Atom(atom) => require(self.arity(atom)? == 0, Malformed::WrongFields(atom)),
            Literal::Pooled(id) => {
                require(id.index() < self.constants().len(), Malformed::UnknownId("constant"))
            }
        }
    }

    fn arity(&self, constructor: ConstructorId) -> Result<usize, Malformed> {
        let declared = self.constructors().get(constructor.index());
        let arity = declared.ok_or(Malformed::UnknownId("constructor"))?.fields.len();
        require(arity <= MAX_WIDTH, Malformed::TooWide).map(|()| arity)
    }
}

struct Verifier<'p> {
    program: &'p Program,
    /// Every variable bound so far, and whether it is still in scope.
    in_scope: FxHashMap<Var, bool>,
    /// The variables in scope, innermost last.
    scope: Vec<Var>,
}

impl Verifier<'_> {
    fn expr(&mut self, expr: &Expr) -> Verdict {
        self.site(expr.site)?;
        let program = self.program;
        with_stack(|| match &expr.form {
            Form::Literal(literal) => program.verify_literal(*literal),
            Form::Var(var) => {
                require(self.in_scope.get(var) == Some(&true), Malformed::Unbound(*var))
            }
            Form::Global(global) => self.definition(*global).map(drop),
            Form::Lambda(lambda) => {
                self.all(lambda.description.as_slice())?;
                self.function(lambda)
            }
            Form::Suspend(_, operand) | Form::Force(operand) => self.expr(operand),
            Form::Call { callee, arguments, entry } => self.call(callee, arguments, *entry),
            Form::Prim(prim, operands) => {
                require(prim.accepts(operands.len()), Malformed::WrongPrimitive(*prim))?;
                self.all(operands)
            }
            Form::Construct { constructor, fields, .. } => {
                let fits = program.arity(*constructor)? == fields.len();
                require(fits, Malformed::WrongFields(*constructor))?;
                self.all(fields)
            }
            Form::Project(selector, subject) => {
                self.selector(*selector)?;
                self.expr(subject)
            }
            Form::If(parts) => self.all(&**parts),
            Form::Switch { subject, arms, default } => {
                self.expr(subject)?;
                for arm in arms {
                    let fits = arm.fields.len() <= program.arity(arm.constructor)?;
                    require(fits, Malformed::WrongFields(arm.constructor))?;
                    self.scoped(&arm.fields, |this| this.expr(&arm.body))?;
                }
                self.expr(default)
            }
            Form::Block(statements, result) => self.scoped(&[], |this| {
                statements.iter().try_for_each(|statement| this.statement(statement))?;
                this.expr(result)
            }),
            Form::Raise(operands) => self.all(operands),
        })
    }

    fn all(&mut self, exprs: &[Expr]) -> Verdict {
        require(exprs.len() <= MAX_WIDTH, Malformed::TooWide)?;
        exprs.iter().try_for_each(|expr| self.expr(expr))
    }

    fn site(&self, site: SiteId) -> Verdict {
        require(self.program.has_site(site), Malformed::UnknownId("site"))
    }

    fn name(&self, name: Name) -> Verdict {
        require(self.program.has_name(name), Malformed::UnknownId("name"))
    }

    fn definition(&self, global: GlobalId) -> Result<&Expr, Malformed> {
        require(global.index() < self.program.global_count(), Malformed::UnknownId("global"))?;
        self.program.definition(global).map(|it| &**it).ok_or(Malformed::Undefined(global))
    }

    fn selector(&self, selector: Selector) -> Verdict {
        match selector {
            Selector::Label(label) => self.name(label),
            Selector::Position(constructor, index) => require(
                (index as usize) < self.program.arity(constructor)?,
                Malformed::WrongFields(constructor),
            ),
        }
    }

    /// Checks all of a function but its description, which is evaluated outside it.
    fn function(&mut self, lambda: &Lambda) -> Verdict {
        let arity = lambda.parameters.len();
        require(!lambda.variadic || arity == 1, Malformed::WrongParameters)?;
        for demand in &lambda.demands {
            require(demand.parameter < arity, Malformed::WrongParameters)?;
            self.site(demand.site)?;
        }
        self.scoped(&lambda.parameters, |this| this.expr(&lambda.body))
    }

    fn call(&mut self, callee: &Expr, arguments: &[Expr], entry: Entry) -> Verdict {
        if let (&Form::Global(global), Entry::Direct) = (&callee.form, entry) {
            let fits = matches!(&self.definition(global)?.form, Form::Lambda(lambda)
                if !lambda.variadic && lambda.parameters.len() == arguments.len());
            require(fits, Malformed::WrongDirectCall(global))?;
        }
        self.expr(callee)?;
        self.all(arguments)
    }

    fn statement(&mut self, statement: &Statement) -> Verdict {
        match statement {
            Statement::Do(effect) => self.expr(effect),
            Statement::Let(var, value) => {
                self.expr(value)?;
                self.bind(*var)
            }
            Statement::Recursive(group) => {
                // A description is needed when its function is made, before the group exists.
                for (_, value) in group {
                    if let Form::Lambda(lambda) = &value.form {
                        self.all(lambda.description.as_slice())?;
                    }
                }
                group.iter().try_for_each(|(var, _)| self.bind(*var))?;
                group.iter().try_for_each(|(var, value)| {
                    if let Form::Lambda(lambda) = &value.form {
                        return self.site(value.site).and_then(|()| self.function(lambda));
                    }
                    require(
                        matches!(value.form, Form::Suspend(..)),
                        Malformed::WrongRecursion(*var),
                    )?;
                    self.expr(value)
                })
            }
        }
    }

    fn bind(&mut self, var: Var) -> Verdict {
        require(self.program.has_var(var), Malformed::UnknownId("variable"))?;
        require(self.in_scope.insert(var, true).is_none(), Malformed::Rebound(var))?;
        self.scope.push(var);
        // A closure may capture all that is in scope.
        require(self.scope.len() <= MAX_WIDTH, Malformed::TooWide)
    }

    fn scoped(&mut self, vars: &[Var], inside: impl FnOnce(&mut Self) -> Verdict) -> Verdict {
        let outer = self.scope.len();
        vars.iter().try_for_each(|&var| self.bind(var))?;
        inside(self)?;
        self.in_scope.extend(self.scope.drain(outer..).map(|var| (var, false)));
        Ok(())
    }
}

#[cfg(test)]
mod tests;
