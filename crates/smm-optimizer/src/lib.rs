//! The core-to-core optimiser of smm.
//!
//! It never changes what a program prints, the order in which it does, or which fault stops it and
//! where. In particular it evaluates an expression early only if that is the very next thing that
//! the program would do, or if it cannot fail, loop or print.
//!
//! The passes are the usual ones for a lazy language: a simplifier that inlines, strictness analysis
//! with a worker/wrapper split, let-floating, case-of-case, lambda lifting, specialisation and fusion.
//! The module `pipeline` has their order.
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

// A new form must be handled wherever forms are told apart.
#![warn(clippy::wildcard_enum_match_arm)]

mod commute;
mod demand;
mod functions;
mod fuse;
mod hoist;
mod knots;
mod occurrences;
mod pipeline;
mod prune;
mod rewrite;
mod selector;
mod simplify;
mod sink;
mod specialise;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{Expr, GlobalId, Program, with_stack};

use crate::functions::Functions;
use crate::pipeline::{Pipeline, Variants};

/// New globals may have this many nodes in one batch, and this many times the nodes of the batch.
const VARIANT_ALLOWANCE: usize = 4000;
const VARIANT_FACTOR: usize = 4;

/// What the optimiser may do.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Whether to compute cheap values instead of suspending them. A host that looks at values
    /// without forcing them can then see parts evaluated that nothing has demanded. It also
    /// assumes that a later batch will not lead this one's code into a cycle, or else that may be
    /// reported at another demand of the same value.
    pub speculate: bool,
}

/// Optimises one [`Program`], batch by batch as it grows.
#[derive(Debug)]
pub struct Optimizer {
    options: Options,
    functions: Functions,
    variants: Variants,
    /// The definitions that the templates were made from. A global that has another since is
    /// optimised again.
    sources: FxHashMap<GlobalId, Arc<Expr>>,
    /// The globals that have their final definition.
    finished: FxHashSet<GlobalId>,
}

impl Optimizer {
    /// An optimiser that has seen nothing yet.
    pub fn new(options: Options) -> Self {
        let (functions, variants, sources, finished) = Default::default();
        Self { options, functions, variants, sources, finished }
    }

    /// Redefines each global that the roots reach and that is not optimised yet. It may declare
    /// new globals.
    ///
    /// A root without a name must run at most once. A [by-name](smm_core::Timing::EachTime)
    /// suspension must only be forced through the variable or global that it is bound to, and never
    /// be passed on.
    pub fn optimize(&mut self, program: &mut Program, roots: &[GlobalId]) {
        // Asking for the stack once here makes all later requests cheap.
        with_stack(|| self.optimize_batch(program, roots));
    }

    fn optimize_batch(&mut self, program: &mut Program, roots: &[GlobalId]) {
        let unnamed = roots.iter().filter(|&&root| program.global(root).name.is_none());
        let runs_once: FxHashSet<_> = unnamed.copied().collect();
        let mut globals = Vec::new();
        for global in program.reachable(roots, |global| self.has_template(program, global)) {
            self.finished.remove(&global);
            self.functions.forget(global);
            // Malformed core is left for the machine to refuse.
            if program.definition(global).is_some_and(|it| program.verify(it).is_err()) {
                return;
            }
            globals.extend(hoist::hoist_functions(program, global, runs_once.contains(&global)));
            globals.push(global);
        }
        knots::mark(program, &globals);
        let size = self.survey(program, &globals);
        let mut pipeline = Pipeline {
            program,
            functions: &mut self.functions,
            variants: &mut self.variants,
            options: self.options,
            allowance: VARIANT_ALLOWANCE + VARIANT_FACTOR * size,
            depth: 0,
        };
        globals
            .iter()
            .for_each(|&global| pipeline.make_template(global, runs_once.contains(&global)));

        // Direct calls rely on their callee's strictness, which stays as it is from here on.
        let mut unfinished = roots.to_vec();
        while let Some(global) = unfinished.pop() {
            if self.finished.insert(global)
                && let Some(definition) = pipeline.finish(global, runs_once.contains(&global))
            {
                definition.walk(&mut |expr| unfinished.extend(tree::as_global(expr)));
                pipeline.program.define(global, definition);
                globals.push(global);
            }
        }
        for global in globals {
            self.sources.extend(program.definition(global).map(|it| (global, Arc::clone(it))));
        }
        // Nothing will inline a root that runs once.
        runs_once.into_iter().for_each(|root| self.functions.forget(root));
    }

    /// Learns what can be known of a batch before it is rewritten, and gives its number of nodes.
    fn survey(&mut self, program: &Program, globals: &[GlobalId]) -> usize {
        let (mut size, mut mentions) = (0, FxHashMap::<_, usize>::default());
        let definitions = || globals.iter().filter_map(|&it| Some((it, program.definition(it)?)));
        for (global, definition) in definitions() {
            self.functions.study(program, global, definition);
            definition.walk(&mut |expr| {
                size += 1;
                tree::as_global(expr)
                    .into_iter()
                    .for_each(|it| *mentions.entry(it).or_default() += 1);
            });
        }
        // The first look assumed nothing of recursive calls. What it found holds, so it can be used.
        for (global, definition) in definitions() {
            self.functions.study(program, global, definition);
            self.functions
                .called_once
                .extend((mentions.get(&global) == Some(&1)).then_some(global));
        }
        size
    }

    fn has_template(&self, program: &Program, global: GlobalId) -> bool {
        let both = self.sources.get(&global).zip(program.definition(global));
        both.is_some_and(|(known, current)| Arc::ptr_eq(known, current))
    }
}
