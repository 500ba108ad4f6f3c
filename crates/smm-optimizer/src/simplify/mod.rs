//! The simplifier: one walk over a definition, in the order of evaluation, that builds a better one.
//!
//! It names every intermediate result (A-normal form). So it can remember what has been forced,
//! projected or tested on the way to each point, and never do that twice. A suspension's binding waits
//! for its first use. If that is a force, no thunk is ever made.

mod binding;
mod branch;
mod call;
mod closure;
mod facts;
mod operation;

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{Expr, Form, GlobalId, Inlined, Program, SiteId, Statement, Var, with_stack};

use self::binding::Binding;
use self::facts::{Atom, Facts};
use crate::Options;
use crate::functions::Functions;
use crate::occurrences::Occurrences;
use crate::tree::{self, unknown_form};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The result will be rewritten further, so it commits to nothing that would hinder that.
    Rewriting,
    /// The result will run. Calls become direct, and suspensions speculative.
    Final,
}

#[derive(Clone, Copy)]
pub(crate) struct Job {
    pub(crate) global: GlobalId,
    pub(crate) stage: Stage,
    pub(crate) runs_once: bool,
    pub(crate) options: Options,
}

pub(crate) struct Simplified {
    pub(crate) definition: Expr,
    /// The variables that are bound to projections which cannot fail.
    pub(crate) safe_fields: FxHashSet<Var>,
    /// Whether another round may get further.
    pub(crate) has_changed: bool,
}

/// `growth` is the number of nodes that may still be added.
pub(crate) fn definition(
    source: &Expr,
    job: Job,
    program: &mut Program,
    functions: &Functions,
    growth: &mut usize,
) -> Simplified {
    let occurrences = Occurrences::of(source);
    let scope = Scope { instance: 0, depth: 0, occurrences: &occurrences };
    let mut simplifier = Simplifier {
        may_repeat: !job.runs_once && tree::as_lambda(source).is_some(),
        is_shared: program.is_shared_library_code(job.global),
        // Without speculation there may be later batches, whose knots are not known yet.
        may_close_cycle: !job.options.speculate || program.global(job.global).may_close_cycle,
        program,
        functions,
        job,
        bindings: FxHashMap::default(),
        instances: 0,
        facts: Facts::default(),
        statements: Vec::new(),
        safe_fields: FxHashSet::default(),
        inlined: None,
        marked_sites: FxHashMap::default(),
        growth: *growth,
        has_changed: false,
    };
    let definition = if let Some(lambda) = tree::as_lambda(source) {
        let demands =
            functions.strictness(job.global).map_or(&lambda.demands[..], |it| &it.demands);
        simplifier.function(lambda, demands, source.site, scope)
    } else if let Form::Suspend(timing, body) = &source.form {
        simplifier.suspension(*timing, body, source.site, scope)
    } else {
        source.clone()
    };
    *growth = simplifier.growth;
    Simplified {
        definition,
        safe_fields: simplifier.safe_fields,
        has_changed: simplifier.has_changed,
    }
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
    job: Job,
    /// Whether the definition is library code that does not know its caller.
    is_shared: bool,
    /// Whether a force could meet a running thunk. Each force must then keep its own site.
    may_close_cycle: bool,
    /// What each variable of the source stands for.
    bindings: FxHashMap<(u32, Var), Binding<'s>>,
    instances: u32,
    facts: Facts,
    /// The statements so far of the block being built.
    statements: Vec<Statement>,
    safe_fields: FxHashSet<Var>,
    /// The suspension or the library call in whose place the current code runs.
    inlined: Option<Inlined>,
    /// The answers of [`Simplifier::site`] under the current `inlined`.
    marked_sites: FxHashMap<SiteId, SiteId>,
    /// Whether the current code can run more than once, and so is worth more code.
    may_repeat: bool,
    /// How many nodes may still be added.
    growth: usize,
    has_changed: bool,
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
            form => unknown_form(form),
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

    /// Binds a simplified expression to a new variable. That is named after `like`, or else after the
    /// variable that the expression forces.
    fn name(&mut self, simplified: Expr, like: Option<Var>) -> Atom {
        Atom::of(&simplified).unwrap_or_else(|| {
            // A forced value keeps the name of what was forced, so that a census can say what holds it.
            let name =
                like.and_then(|var| self.program.var_name(var)).or_else(|| {
                    match Atom::of(tree::as_force(&simplified)?)? {
                        Atom::Var(var) => self.program.var_name(var),
                        Atom::Global(global) => self.program.global(global).name,
                        Atom::Literal(_) => None,
                    }
                });
            let var = self.program.add_var(name);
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
        // If the last statement only names the result, undo that, or a tail call would stop being
        // one.
        if let Form::Var(named) = result.form
            && let Some(Statement::Let(_, value)) =
                statements.pop_if(|last| matches!(last, Statement::Let(var, _) if *var == named))
        {
            result = value;
        }
        Expr::block(statements, result)
    }

    /// A source site, marked with the suspension that the code now stands in for. A mark from an earlier
    /// round stays, and this one is added at the outer end of its chain.
    fn site(&mut self, source: SiteId) -> SiteId {
        let Some(Inlined { suspended, demanded }) = self.inlined else { return source };
        if source == SiteId::NONE {
            // Code without a source is reported at its call.
            return if suspended == SiteId::NONE { demanded } else { source };
        }
        if let Some(&marked) = self.marked_sites.get(&source) {
            return marked;
        }
        let mut site = self.program.site(source);
        site.inlined = match site.inlined {
            Some(inner) => {
                Some(Inlined { demanded: with_stack(|| self.site(inner.demanded)), ..inner })
            }
            None => self.inlined,
        };
        let marked = self.program.add_site(site);
        self.marked_sites.insert(source, marked);
        marked
    }

    fn within<T>(&mut self, inlined: Option<Inlined>, build: impl FnOnce(&mut Self) -> T) -> T {
        let outer =
            (std::mem::replace(&mut self.inlined, inlined), std::mem::take(&mut self.marked_sites));
        let built = build(self);
        (self.inlined, self.marked_sites) = outer;
        built
    }

    /// Takes from the allowance for growth, if there is enough.
    fn may_grow(&mut self, nodes: usize) -> bool {
        self.growth.checked_sub(nodes).map(|left| self.growth = left).is_some()
    }
}
