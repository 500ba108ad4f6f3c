//! What callers know of global functions.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smm_core::{Demand, Expr, Form, GlobalId, Lambda, Program};

use crate::demand::{self, Surroundings};
use crate::occurrences::Occurrences;

/// A function of more nodes than this is called, not inlined.
const MAX_INLINE_SIZE: usize = 40;

/// How to call a function of a fixed number of parameters.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub(crate) arity: usize,
    pub(crate) demands: Arc<[Demand]>,
}

impl Signature {
    pub(crate) fn new(lambda: &Lambda, demands: &[Demand]) -> Option<Self> {
        (!lambda.variadic).then(|| Self { arity: lambda.parameters.len(), demands: demands.into() })
    }
}

/// The definition of a small function, as it was before it was optimised itself.
#[derive(Debug)]
pub(crate) struct Inlinable {
    pub(crate) definition: Arc<Expr>,
    pub(crate) occurrences: Occurrences,
    pub(crate) size: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Functions {
    signatures: FxHashMap<GlobalId, Signature>,
    inlinable: FxHashMap<GlobalId, Inlinable>,
}

impl Functions {
    pub(crate) fn signature(&self, global: GlobalId) -> Option<&Signature> {
        self.signatures.get(&global)
    }

    pub(crate) fn inlinable(&self, global: GlobalId) -> Option<&Inlinable> {
        self.inlinable.get(&global)
    }

    /// Learns of a batch of globals, in which callees come first unless they are recursive.
    pub(crate) fn study(&mut self, program: &Program, globals: &[GlobalId]) {
        for &global in globals {
            self.consider_inlining(program, global);
            self.find_signature(program, global);
        }
        // The first round assumed nothing of recursive calls. What it found holds, so it can be used.
        globals.iter().for_each(|&global| self.find_signature(program, global));
    }

    fn find_signature(&mut self, program: &Program, global: GlobalId) {
        if let Some(Form::Lambda(lambda)) = program.definition(global).map(|it| &it.form) {
            let demands = demand::of_function(lambda, &TopLevel { program, functions: self });
            self.signatures.extend(Signature::new(lambda, &demands).map(|it| (global, it)));
        }
    }

    fn consider_inlining(&mut self, program: &Program, global: GlobalId) {
        let is_function = |global| matches!(program.definition(global), Some(it) if matches!(it.form, Form::Lambda(_)));
        let Some(definition) = program.definition(global).filter(|_| is_function(global)) else {
            return;
        };
        let (mut size, mut recursive) = (0, false);
        definition.walk(&mut |expr| {
            size += 1;
            if let Form::Global(other) = expr.form {
                recursive |= is_function(other) && !self.signatures.contains_key(&other);
            }
        });
        // Faults in shared library code are traced through its frame.
        if size <= MAX_INLINE_SIZE && !recursive && !program.is_shared_library_code(global) {
            let (definition, occurrences) = (Arc::clone(definition), Occurrences::of(definition));
            self.inlinable.insert(global, Inlinable { definition, occurrences, size });
        }
    }
}

/// The surroundings of a global function, which has no free variables.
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
        matches!(name.form, Form::Global(global) if self.holds_value(global))
    }

    fn signature(&self, name: &Expr) -> Option<Signature> {
        let Form::Global(global) = name.form else { return None };
        self.functions.signature(global).cloned()
    }
}
