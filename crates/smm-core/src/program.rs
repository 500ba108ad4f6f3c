//! The tables that expressions refer to.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::constructor::PREDEFINED;
use crate::names::Names;
use crate::{
    Constant, ConstantId, Constructor, ConstructorId, Expr, Family, Form, GlobalId, Literal, Name,
    Site, SiteId, Var,
};

/// What is known of a top-level definition besides its expression.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Global {
    /// Its name, for people.
    pub name: Option<Name>,
    /// Whether faults in it are its caller's: see [`Program::attribute_library_calls`].
    pub library: bool,
    /// Whether it is written as it should run. The optimiser then spends little time on it, which
    /// matters for code that every run includes, such as a printer. Its faults are
    /// [its caller's](Program::blames_caller).
    pub tuned: bool,
    /// Whether its code could demand a suspension that is already running. That is reported at the
    /// demand, so no suspension may [stand in](crate::Timing::Speculative) for another here.
    pub may_close_cycle: bool,
}

impl Global {
    /// A global of the user's.
    pub fn named(name: Name) -> Self {
        Self { name: Some(name), ..Self::default() }
    }
}

/// Tells one [`Program`] from every other in the process.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProgramId(u64);

/// Everything lowered so far. It only grows, so an interactive session keeps one throughout.
#[derive(Debug)]
pub struct Program {
    id: ProgramId,
    names: Names,
    vars: Vec<Option<Name>>,
    sites: Vec<Site>,
    constants: Vec<Constant>,
    constructors: Vec<Constructor>,
    symbols: FxHashMap<Name, ConstructorId>,
    globals: Vec<(Global, Option<Arc<Expr>>)>,
}

impl Default for Program {
    fn default() -> Self {
        Self::new()
    }
}

impl Program {
    /// A program with only the predefined constructors.
    pub fn new() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let mut program = Self {
            id: ProgramId(NEXT_ID.fetch_add(1, Ordering::Relaxed)),
            names: Names::default(),
            vars: Vec::new(),
            sites: vec![Site::default()],
            constants: Vec::new(),
            constructors: Vec::new(),
            symbols: FxHashMap::default(),
            globals: Vec::new(),
        };
        for (name, family, fields) in PREDEFINED {
            let name = program.intern(name);
            let fields = fields.iter().map(|field| program.intern(field)).collect();
            program.add_constructor(Constructor { name, family, fields, site: SiteId::NONE });
        }
        program
    }

    /// Its identity. The ids in one program mean nothing in another.
    pub fn id(&self) -> ProgramId {
        self.id
    }

    pub(crate) fn has_name(&self, name: Name) -> bool {
        name.index() < self.names.len()
    }

    pub(crate) fn has_var(&self, var: Var) -> bool {
        var.index() < self.vars.len()
    }

    pub(crate) fn has_site(&self, site: SiteId) -> bool {
        site.index() < self.sites.len()
    }

    /// The one name with this text.
    pub fn intern(&mut self, text: &str) -> Name {
        self.names.intern(text)
    }

    /// A name's text.
    pub fn text(&self, name: Name) -> &str {
        self.names.text(name)
    }

    /// A new variable. The name is for people.
    pub fn add_var(&mut self, name: Option<Name>) -> Var {
        Var::from_index(push(&mut self.vars, name))
    }

    /// The name that a variable was made with.
    pub fn var_name(&self, var: Var) -> Option<Name> {
        self.vars[var.index()]
    }

    /// Records a site.
    pub fn add_site(&mut self, site: Site) -> SiteId {
        SiteId::from_index(push(&mut self.sites, site))
    }

    /// Looks a site up.
    pub fn site(&self, site: SiteId) -> Site {
        self.sites[site.index()]
    }

    /// Pools a constant.
    pub fn add_constant(&mut self, constant: Constant) -> Literal {
        Literal::Pooled(ConstantId::from_index(push(&mut self.constants, constant)))
    }

    /// An integer of any size as a literal.
    pub fn integer(&mut self, value: &IBig) -> Literal {
        match i32::try_from(value) {
            Ok(small) => Literal::Int(small),
            Err(_) => self.add_constant(Constant::Int(value.clone())),
        }
    }

    /// The pool, by [`ConstantId::index`].
    pub fn constants(&self) -> &[Constant] {
        &self.constants
    }

    /// Declares a constructor, distinct from every other.
    pub fn add_constructor(&mut self, constructor: Constructor) -> ConstructorId {
        ConstructorId::from_index(push(&mut self.constructors, constructor))
    }

    /// The one constructor of [`Family::Symbol`] with this name.
    pub fn symbol(&mut self, name: Name) -> ConstructorId {
        if let Some(&symbol) = self.symbols.get(&name) {
            return symbol;
        }
        let (family, fields, site) = (Family::Symbol, Box::default(), SiteId::NONE);
        let symbol = self.add_constructor(Constructor { name, family, fields, site });
        self.symbols.insert(name, symbol);
        symbol
    }

    /// Looks a constructor up.
    pub fn constructor(&self, constructor: ConstructorId) -> &Constructor {
        &self.constructors[constructor.index()]
    }

    /// All constructors, by [`ConstructorId::index`].
    pub fn constructors(&self) -> &[Constructor] {
        &self.constructors
    }

    /// A new global, which can be mentioned before it is [defined](Program::define).
    pub fn declare(&mut self, global: Global) -> GlobalId {
        GlobalId::from_index(push(&mut self.globals, (global, None)))
    }

    /// Gives a global its definition, which has no free variables. A lambda without a description,
    /// a suspension or a literal is what the global holds. Any other expression is suspended.
    pub fn define(&mut self, global: GlobalId, definition: Expr) {
        let site = definition.site;
        let is_held = matches!(definition.form, Form::Literal(_) | Form::Suspend(..))
            || matches!(&definition.form, Form::Lambda(lambda) if lambda.description.is_none());
        let definition =
            if is_held { definition } else { Expr::suspend(Expr::force(definition, site), site) };
        self.globals[global.index()].1 = Some(Arc::new(definition));
    }

    /// Looks a global up.
    pub fn global(&self, global: GlobalId) -> Global {
        self.globals[global.index()].0
    }

    /// Looks a global up, to change what is known of it.
    pub fn global_mut(&mut self, global: GlobalId) -> &mut Global {
        &mut self.globals[global.index()].0
    }

    /// A global's definition, if it has one yet. It is shared, so that a pass can read it while
    /// it adds to the program.
    pub fn definition(&self, global: GlobalId) -> Option<&Arc<Expr>> {
        self.globals.get(global.index())?.1.as_ref()
    }

    /// The number of globals declared.
    pub fn global_count(&self) -> usize {
        self.globals.len()
    }

    /// The defined globals that the roots lead to, roots included, each after those that it
    /// mentions unless they form a cycle. The search does not enter a global that is `settled`.
    pub fn reachable(
        &self,
        roots: &[GlobalId],
        settled: impl Fn(GlobalId) -> bool,
    ) -> Vec<GlobalId> {
        enum Step {
            Enter(GlobalId),
            Leave(GlobalId),
        }
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        let mut steps: Vec<_> = roots.iter().rev().map(|&root| Step::Enter(root)).collect();
        while let Some(step) = steps.pop() {
            match step {
                Step::Leave(global) => found.push(global),
                Step::Enter(global) if settled(global) || !seen.insert(global) => {}
                Step::Enter(global) => {
                    let Some(definition) = self.definition(global) else { continue };
                    steps.push(Step::Leave(global));
                    definition.walk(&mut |expr| {
                        if let Form::Global(mentioned) = expr.form {
                            steps.push(Step::Enter(mentioned));
                        }
                    });
                }
            }
        }
        found
    }
}

fn push<T>(table: &mut Vec<T>, entry: T) -> usize {
    table.push(entry);
    table.len() - 1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn symbols_are_interned_and_records_are_not() {
        let mut program = Program::new();
        let name = program.intern("a");
        let symbol = program.symbol(name);
        assert_eq!(program.symbol(name), symbol);
        assert_ne!(program.add_constructor(program.constructor(symbol).clone()), symbol);
    }

    #[test]
    fn reachable_lists_what_is_mentioned_first() {
        let mut program = Program::new();
        let [main, helper, unused, settled] = [(); 4].map(|()| program.declare(Global::default()));
        let mentions = |all: [GlobalId; 2]| Expr::raise(all.map(Expr::global).into(), SiteId::NONE);
        program.define(main, mentions([helper, settled]));
        program.define(helper, mentions([main, helper]));
        program.define(unused, Expr::int(0));
        program.define(settled, Expr::global(unused));
        assert_eq!(program.reachable(&[main], |global| global == settled), [helper, main]);
    }
}
