//! The core-to-core optimiser of smm.
//!
//! It never changes what a program prints, the order in which it does, or which fault stops it and
//! where. In particular it evaluates an expression early only if that is the very next thing that
//! the program would do, or if it cannot fail, loop or print.
//!
//! ```
//! use smm_core::{Expr, Global, Prim, Program, SiteId, Statement};
//! use smm_optimizer::{Optimizer, Options};
//!
//! let mut program = Program::new();
//! let x = program.add_var(None);
//! let add = |a, b| Expr::prim(Prim::Add, vec![a, b], SiteId::NONE);
//! let use_x = || Expr::force(Expr::var(x), SiteId::NONE);
//! let bind_x = Statement::Let(x, Expr::suspend(add(Expr::int(1), Expr::int(2)), SiteId::NONE));
//! let main = program.declare(Global::default());
//! program.define(main, Expr::block(vec![bind_x], add(use_x(), use_x())));
//!
//! Optimizer::new(Options::default()).optimize(&mut program, &[main]);
//! assert_eq!(program.show(main), "@0 = (suspend 6)\n");
//! ```

mod demand;
mod functions;
mod hoist;
mod occurrences;
mod prune;
mod simplify;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{Expr, GlobalId, Program};

use crate::functions::Functions;

/// What the optimiser may do.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to compute cheap values instead of suspending them. A host that looks at values
    /// without forcing them can then see parts evaluated that nothing has demanded.
    pub speculate: bool,
}

/// Optimises one [`Program`], batch by batch as it grows.
#[derive(Debug)]
pub struct Optimizer {
    options: Options,
    functions: Functions,
    /// The definitions that it has made. A global that has another since is optimised again.
    results: FxHashMap<GlobalId, Arc<Expr>>,
}

impl Optimizer {
    /// An optimiser that has seen nothing yet.
    pub fn new(options: Options) -> Self {
        Self { options, functions: Functions::default(), results: FxHashMap::default() }
    }

    /// Redefines each global that the roots reach and that is not optimised yet. It may declare
    /// new globals.
    ///
    /// A root without a name must run at most once. A [by-name](smm_core::Timing::EachTime)
    /// suspension must only be forced through the variable or global that it is bound to, and never
    /// be passed on.
    pub fn optimize(&mut self, program: &mut Program, roots: &[GlobalId]) {
        let unnamed = roots.iter().filter(|&&root| program.global(root).name.is_none());
        let runs_once: FxHashSet<_> = unnamed.copied().collect();
        let mut globals = Vec::new();
        for global in program.reachable(roots, |global| self.is_done(program, global)) {
            globals.extend(hoist::hoist_functions(program, global, runs_once.contains(&global)));
            globals.push(global);
        }
        self.functions.study(program, &globals);
        for global in globals {
            let Some(source) = program.definition(global).cloned() else { continue };
            let mut result = simplify::definition(
                program,
                &self.functions,
                self.options,
                global,
                &source,
                runs_once.contains(&global),
            );
            prune::prune(&mut result);
            program.define(global, result);
            self.results.extend(program.definition(global).map(|it| (global, Arc::clone(it))));
        }
    }

    fn is_done(&self, program: &Program, global: GlobalId) -> bool {
        let both = self.results.get(&global).zip(program.definition(global));
        both.is_some_and(|(result, current)| Arc::ptr_eq(result, current))
    }
}
