//! The order of the passes, and the new globals that they ask for.
//!
//! Definitions are rewritten callees first, in a few rounds each, until they are
//! [templates](crate::functions::Template). When all templates stand, strictness is settled, and one
//! last pass makes the code that runs.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smm_core::{Expr, Form, GlobalId, Lambda, Name, Program, SiteId, with_stack};

use crate::functions::{Functions, is_fixed};
use crate::simplify::{self, Stage};
use crate::{Options, fuse, prune, rewrite, sink, specialise, tree};

/// Each round can open chances for the next, but few programs need this many.
const MAX_ROUNDS: usize = 8;

/// A larger definition is no hot loop, and gets one round.
const MAX_ITERATED_SIZE: usize = 5000;

/// Copying may add this many nodes to a definition, and this many times its size.
const GROWTH_ALLOWANCE: usize = 500;
const GROWTH_FACTOR: usize = 4;

/// How many variants may be under construction, one for the sake of another.
const MAX_VARIANT_DEPTH: usize = 8;

/// A copy of a function for a particular use.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variant {
    /// By parameter: the global that is passed there, and how many arguments lead its own.
    Specialised(GlobalId, Vec<Option<(GlobalId, usize)>>),
    Fused(GlobalId, fuse::Step),
}

pub(crate) type Variants = FxHashMap<Variant, GlobalId>;

pub(crate) struct Pipeline<'p> {
    pub(crate) program: &'p mut Program,
    pub(crate) functions: &'p mut Functions,
    pub(crate) variants: &'p mut Variants,
    pub(crate) options: Options,
    /// How many nodes of new globals may still be made in this batch.
    pub(crate) allowance: usize,
    pub(crate) depth: usize,
}

impl Pipeline<'_> {
    /// Rewrites a global's definition into its template.
    pub(crate) fn make_template(&mut self, global: GlobalId, runs_once: bool) {
        let Some(mut current) = self.program.definition(global).cloned() else { return };
        let is_worth_it = !is_fixed(self.program, global) && !current.is_trivial();
        let size = tree::size(&current);
        let rounds = if size > MAX_ITERATED_SIZE { 1 } else { MAX_ROUNDS };
        let mut growth = GROWTH_ALLOWANCE + GROWTH_FACTOR * size;
        for _ in (0..rounds).filter(|_| is_worth_it) {
            let (next, has_changed) = self.round(global, &current, runs_once, &mut growth);
            self.functions.study(self.program, global, &next);
            current = Arc::new(next);
            if !has_changed {
                break;
            }
        }
        self.functions.register(self.program, global, Arc::clone(&current));
        // A function that applies its own result can only be raised in arity once it has a template.
        if is_worth_it && self.returns_function(global) && tree::mentions_global(&current, global) {
            let (next, _) = self.round(global, &current, runs_once, &mut growth);
            self.functions.register(self.program, global, Arc::new(next));
        }
    }

    fn round(
        &mut self,
        global: GlobalId,
        source: &Expr,
        runs_once: bool,
        growth: &mut usize,
    ) -> (Expr, bool) {
        let job =
            simplify::Job { global, stage: Stage::Rewriting, runs_once, options: self.options };
        let simplify::Simplified { mut definition, safe_fields, mut has_changed } =
            simplify::definition(source, job, self.program, self.functions, growth);
        self.check(&definition, "simplifying");
        has_changed |= prune::prune(&mut definition, &safe_fields);
        self.check(&definition, "pruning");
        has_changed |=
            sink::sink(&mut definition, self.program, self.functions, &safe_fields, growth);
        self.check(&definition, "sinking");
        has_changed |= rewrite::rewrite(&mut definition, self, growth);
        self.check(&definition, "rewriting");
        has_changed |= specialise::specialise(&mut definition, global, self);
        self.check(&definition, "specialising");
        (definition, has_changed)
    }

    /// The code that runs, from a global's template.
    pub(crate) fn finish(&mut self, global: GlobalId, runs_once: bool) -> Option<Expr> {
        let template = self.functions.template(global)?;
        let (source, mut growth) =
            (Arc::clone(&template.definition), GROWTH_ALLOWANCE + template.size);
        let job = simplify::Job { global, stage: Stage::Final, runs_once, options: self.options };
        let simplify::Simplified { mut definition, safe_fields, .. } =
            simplify::definition(&source, job, self.program, self.functions, &mut growth);
        prune::prune(&mut definition, &safe_fields);
        if !self.program.global(global).tuned {
            sink::sink(&mut definition, self.program, self.functions, &safe_fields, &mut 0);
        }
        prune::join_forced_fields(&mut definition);
        self.check(&definition, "the last pass");
        Some(definition)
    }

    /// Core Lint. The machine verifies what it loads, but this says which pass is at fault.
    fn check(&self, definition: &Expr, pass: &str) {
        if cfg!(debug_assertions)
            && let Err(error) = self.program.verify(definition)
        {
            panic!("after {pass}: {error}");
        }
    }

    /// Whether new globals may be made.
    pub(crate) fn may_grow(&self) -> bool {
        self.allowance > 0 && self.depth < MAX_VARIANT_DEPTH
    }

    pub(crate) fn declare_like(&mut self, other: GlobalId, name: Option<Name>) -> GlobalId {
        let mut global = self.program.global(other);
        global.name = name.or(global.name);
        self.program.declare(global)
    }

    /// Defines a new global for the time being, so that code can mention it while its own is rewritten.
    /// Nothing is known of it but that it is a function.
    pub(crate) fn reserve(&mut self, global: GlobalId, site: SiteId) {
        self.program.define(global, Expr::lambda(Lambda::new(Vec::new(), Expr::int(0)), site));
    }

    /// Defines a new global, and makes its template.
    pub(crate) fn define(&mut self, global: GlobalId, definition: Expr) {
        let size = tree::size(&definition);
        self.allowance = self.allowance.saturating_sub(size);
        self.functions.study(self.program, global, &definition);
        self.program.define(global, definition);
        self.depth += 1;
        with_stack(|| self.make_template(global, false));
        self.depth -= 1;
        // What inlining has added counts too.
        let added = self.functions.template(global).map_or(0, |it| it.size.saturating_sub(size));
        self.allowance = self.allowance.saturating_sub(added);
    }

    /// Whether a variant exists or may be made.
    pub(crate) fn may_have(&self, variant: &Variant) -> bool {
        self.variants.contains_key(variant) || self.may_grow()
    }

    /// The global of a variant, which is built if it is new and there is room for it.
    pub(crate) fn variant(
        &mut self,
        variant: Variant,
        like: GlobalId,
        build: impl FnOnce(&mut Self) -> Option<Expr>,
    ) -> Option<GlobalId> {
        self.may_have(&variant).then(|| self.required_variant(variant, like, build))?
    }

    /// Like [`Pipeline::variant`], even if that takes more than the allowance.
    pub(crate) fn required_variant(
        &mut self,
        variant: Variant,
        like: GlobalId,
        build: impl FnOnce(&mut Self) -> Option<Expr>,
    ) -> Option<GlobalId> {
        if let Some(&known) = self.variants.get(&variant) {
            return Some(known);
        }
        let global = self.declare_like(like, None);
        self.reserve(global, self.program.definition(like)?.site);
        // Recursive calls in it ask for the same variant, and so tie the knot.
        self.variants.insert(variant, global);
        let definition = with_stack(|| build(self))?;
        debug_assert!(matches!(definition.form, Form::Lambda(_)));
        self.define(global, definition);
        Some(global)
    }
}
