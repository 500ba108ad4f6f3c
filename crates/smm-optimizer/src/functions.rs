//! What is known of global functions: how strict they are, and what can be done with their code.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use smm_core::{Expr, Form, GlobalId, Lambda, Program};

use crate::demand::{self, Strictness, Surroundings};
use crate::occurrences::Occurrences;
use crate::{fuse, selector, specialise, tree};

/// A function of more nodes than this is called, not inlined.
const MAX_INLINE_SIZE: usize = 64;

/// The same for a function that is called from only one place, where inlining adds no code.
const MAX_INLINE_SIZE_IF_CALLED_ONCE: usize = 400;

/// A function of more nodes than this is not copied for particular arguments.
const MAX_VARIANT_SIZE: usize = 1000;

/// A definition after all rewriting but the last pass (GHC's unfolding). It is what callers inline,
/// specialise and fuse.
#[derive(Debug)]
pub(crate) struct Template {
    pub(crate) definition: Arc<Expr>,
    pub(crate) size: usize,
    /// Set if it is a function that can be inlined.
    pub(crate) occurrences: Option<Occurrences>,
    /// Whether it only selects a part of an argument.
    pub(crate) is_accessor: bool,
    /// For each parameter that is only ever called, the number of arguments that it gets.
    pub(crate) function_parameters: Vec<Option<usize>>,
    pub(crate) fusion: fuse::Abilities,
}

#[derive(Debug, Default)]
pub(crate) struct Functions {
    strictness: FxHashMap<GlobalId, Strictness>,
    templates: FxHashMap<GlobalId, Template>,
    /// The globals that are mentioned in just one place.
    pub(crate) called_once: FxHashSet<GlobalId>,
}

impl Functions {
    pub(crate) fn strictness(&self, global: GlobalId) -> Option<&Strictness> {
        self.strictness.get(&global)
    }

    pub(crate) fn template(&self, global: GlobalId) -> Option<&Template> {
        self.templates.get(&global)
    }

    /// Drops what is known of a global that has a new definition.
    pub(crate) fn forget(&mut self, global: GlobalId) {
        self.strictness.remove(&global);
        self.templates.remove(&global);
    }

    /// Finds what a function demands, from any version of its code.
    pub(crate) fn study(&mut self, program: &Program, global: GlobalId, definition: &Expr) {
        if let Some(lambda) = tree::as_lambda(definition) {
            let mut found = demand::of_function(lambda, &TopLevel { program, functions: self });
            found.blames_caller = program.blames_caller(global);
            self.strictness.extend((!lambda.variadic).then_some((global, found)));
        }
    }

    pub(crate) fn register(&mut self, program: &Program, global: GlobalId, definition: Arc<Expr>) {
        let size = tree::size(&definition);
        let mut template = Template {
            definition: Arc::clone(&definition),
            size,
            occurrences: None,
            is_accessor: false,
            function_parameters: Vec::new(),
            fusion: fuse::Abilities::default(),
        };
        if let Some(lambda) =
            tree::as_plain_lambda(&definition).filter(|_| size <= MAX_VARIANT_SIZE)
        {
            let is_recursive = tree::mentions_global(&definition, global);
            template.is_accessor = !is_recursive && selector::only_selects(&lambda.body, self);
            let is_shared = program.is_shared_library_code(global);
            if !is_fixed(program, global) {
                template.function_parameters =
                    specialise::function_parameters(global, lambda, self);
                template.fusion = fuse::Abilities::of(global, lambda, size);
            }
            let limit = if self.called_once.contains(&global) {
                MAX_INLINE_SIZE_IF_CALLED_ONCE
            } else {
                MAX_INLINE_SIZE
            };
            if size <= limit && !is_recursive && (!is_shared || needs_no_frame(lambda)) {
                template.occurrences = Some(Occurrences::of(&definition));
            }
        }
        self.templates.insert(global, template);
    }
}

/// Whether a global gets only the last pass, and no copies for particular uses.
pub(crate) fn is_fixed(program: &Program, global: GlobalId) -> bool {
    program.global(global).tuned || program.is_shared_library_code(global)
}

/// A fault in shared library code is traced to the user's call through the stack. An inlined copy can
/// name that call itself, but only for what happens before the call returns.
fn needs_no_frame(lambda: &Lambda) -> bool {
    let outlasts =
        |it: &Expr| matches!(it.form, Form::Lambda(_) | Form::Suspend(..) | Form::Call { .. });
    tree::count(&lambda.body, outlasts) == 0
}

/// What the strictness analysis may assume in a global function, which has no free variables.
pub(crate) struct TopLevel<'a> {
    pub(crate) program: &'a Program,
    pub(crate) functions: &'a Functions,
}

impl TopLevel<'_> {
    pub(crate) fn holds_value(&self, global: GlobalId) -> bool {
        self.program.definition(global).is_some_and(|it| !matches!(it.form, Form::Suspend(..)))
    }
}

impl Surroundings for TopLevel<'_> {
    fn is_value(&self, name: &Expr) -> bool {
        tree::as_global(name).is_some_and(|global| self.holds_value(global))
    }

    fn strictness(&self, name: &Expr) -> Option<Strictness> {
        self.functions.strictness(tree::as_global(name)?).cloned()
    }
}
