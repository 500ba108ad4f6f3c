//! The main pass: one walk over a definition, in the order of evaluation, that builds a better one.
//!
//! It names every intermediate result, so it can remember what has been forced, projected or
//! tested on the way to each point, and never do that twice. A suspension's binding waits for its
//! first use; if that is a force, the suspension is never made.

mod binding;
mod branch;
mod call;
mod closure;
mod facts;
mod operation;

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, GlobalId, Inlined, Program, SiteId, Statement, Var, with_stack};

use self::binding::Binding;
use self::facts::{Atom, Facts};
use crate::Options;
use crate::functions::Functions;
use crate::occurrences::Occurrences;

/// Inlining and duplicating may add this many nodes to a definition, and this many times its size.
const GROWTH_ALLOWANCE: usize = 200;
const GROWTH_FACTOR: usize = 3;

pub(crate) fn definition(
    program: &mut Program,
    functions: &Functions,
    options: Options,
    global: GlobalId,
    source: &Expr,
    runs_once: bool,
) -> Expr {
    let occurrences = Occurrences::of(source);
    let scope = Scope { instance: 0, depth: 0, occurrences: &occurrences };
    let mut simplifier = Simplifier {
        program,
        functions,
        options,
        bindings: FxHashMap::default(),
        instances: 0,
        facts: Facts::default(),
        statements: Vec::new(),
        inlined: None,
        may_repeat: !runs_once && matches!(source.form, Form::Lambda(_)),
        growth: GROWTH_ALLOWANCE + GROWTH_FACTOR * size(source),
    };
    match &source.form {
        Form::Lambda(lambda) => {
            let demands = functions.signature(global).map_or(&[][..], |it| &it.demands);
            simplifier.function(lambda, demands, source.site, scope)
        }
        Form::Suspend(timing, body) => simplifier.suspension(*timing, body, source.site, scope),
        _ => source.clone(),
    }
}

fn size(expr: &Expr) -> usize {
    let mut size = 0;
    expr.walk(&mut |_| size += 1);
    size
}

/// One copy of a definition's variables. Each inlined call has its own.
#[derive(Clone, Copy)]
struct Scope<'s> {
    instance: u32,
    /// How many inlined calls it lies in.
    depth: u8,
    occurrences: &'s Occurrences,
}

struct Simplifier<'s> {
    program: &'s mut Program,
    functions: &'s Functions,
    options: Options,
    /// What each variable of the source stands for.
    bindings: FxHashMap<(u32, Var), Binding<'s>>,
    instances: u32,
    facts: Facts,
    /// The statements so far of the block being built.
    statements: Vec<Statement>,
    /// The suspension in whose place the current code runs.
    inlined: Option<Inlined>,
    /// Whether the current code can run more than once, and so is worth more code.
    may_repeat: bool,
    /// How many nodes may still be added.
    growth: usize,
}

impl<'s> Simplifier<'s> {
    /// Emits the statements that an expression needs, and gives what remains to be evaluated.
    fn simplify(&mut self, expr: &'s Expr, scope: Scope<'s>) -> Expr {
        let site = expr.site;
        with_stack(|| match &expr.form {
            Form::Literal(literal) => Expr::literal(*literal),
            Form::Var(var) => self.variable(*var, scope).into(),
            Form::Global(global) => self.global(*global).into(),
            Form::Lambda(lambda) => self.lambda(lambda, site, scope),
            Form::Suspend(timing, body) => self.suspend(*timing, body, site, scope),
            Form::Force(operand) => self.force(operand, site, scope),
            Form::Call { callee, arguments, .. } => self.call(callee, arguments, site, scope),
            Form::Prim(prim, operands) => self.primitive(*prim, operands, site, scope),
            &Form::Construct { constructor, ref fields, .. } if fields.is_empty() => {
                Expr::atom(constructor)
            }
            &Form::Construct { constructor, ref fields, sealed } => {
                let fields = self.operands(fields, scope);
                Expr::new(Form::Construct { constructor, fields, sealed }, self.site(site))
            }
            Form::Project(selector, subject) => self.project(*selector, subject, site, scope),
            Form::If(parts) => self.conditional(parts, scope),
            Form::Switch { subject, arms, default } => self.switch(subject, arms, default, scope),
            Form::Block(statements, result) => self.block(statements, result, scope),
            Form::Raise(operands) => Expr::raise(self.operands(operands, scope), self.site(site)),
            form => unreachable!("the core of this version has no {form:?}"),
        })
    }

    /// Evaluates an expression here and now.
    fn atom(&mut self, expr: &'s Expr, scope: Scope<'s>) -> Atom {
        let simplified = self.simplify(expr, scope);
        self.name(simplified, None)
    }

    fn operands(&mut self, exprs: &'s [Expr], scope: Scope<'s>) -> Vec<Expr> {
        exprs.iter().map(|expr| self.atom(expr, scope).into()).collect()
    }

    /// Binds a simplified expression, after the source variable `like` if there is one.
    fn name(&mut self, simplified: Expr, like: Option<Var>) -> Atom {
        Atom::of(&simplified).unwrap_or_else(|| {
            let var = self.new_var(like);
            self.facts.learn_binding(var, &simplified, self.program);
            self.statements.push(Statement::Let(var, simplified));
            Atom::Var(var)
        })
    }

    fn new_var(&mut self, like: Option<Var>) -> Var {
        let name = like.and_then(|var| self.program.var_name(var));
        self.program.add_var(name)
    }

    /// Builds code that may not run, so that nothing learned in it holds afterwards.
    fn region(&mut self, build: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let (outer, mark) = (std::mem::take(&mut self.statements), self.facts.mark());
        let mut result = build(self);
        let mut statements = std::mem::replace(&mut self.statements, outer);
        self.facts.forget_since(mark);
        // A result that was named for nothing would spoil a tail call.
        if let Form::Var(named) = result.form
            && let Some(Statement::Let(_, value)) =
                statements.pop_if(|last| matches!(last, Statement::Let(var, _) if *var == named))
        {
            result = value;
        }
        Expr::block(statements, result)
    }

    /// A source site, marked with the suspension that the code now stands in for.
    fn site(&mut self, source: SiteId) -> SiteId {
        if self.inlined.is_none() || source == SiteId::NONE {
            return source;
        }
        let mut site = self.program.site(source);
        site.inlined = self.inlined;
        self.program.add_site(site)
    }

    fn within<T>(&mut self, inlined: Option<Inlined>, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.inlined, inlined);
        let built = build(self);
        self.inlined = outer;
        built
    }

    /// Takes from the allowance for growth, if there is enough.
    fn may_grow(&mut self, nodes: usize) -> bool {
        self.may_repeat && self.growth.checked_sub(nodes).map(|left| self.growth = left).is_some()
    }
}
