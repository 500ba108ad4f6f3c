//! Orange: how its values are compared, and how they and its errors are put into words.

mod errors;
mod value;

use smm_core::{Program, SiteId};
use smm_diagnostics::{Diagnostic, FileId};
use smm_eval::{Cause, Context, ValueRef};
use smm_parser::orange::{self as syntax, Integers};
use smm_resolver::orange::Resolver;

use self::value::Values;
use crate::frontend::{FailedOperation, Frontend, Purpose, Role, Unit, Workspace};
use crate::sink::{Excerpt, Pace, Stream};
use crate::{Entry, EntryKind, Options};

pub(crate) struct Orange {
    resolver: Resolver,
    integers: Integers,
}

fn integers(options: &Options) -> Integers {
    if options.course { Integers::Wrapping } else { Integers::Exact }
}

impl Orange {
    pub(crate) fn new(options: &Options) -> Self {
        Self { resolver: Resolver::new(integers(options)), integers: integers(options) }
    }

    fn values<'a>(&'a self, program: &'a Program) -> Values<'a> {
        Values { program, resolver: &self.resolver }
    }
}

impl Frontend for Orange {
    fn lower(&mut self, file: FileId, purpose: Purpose, workspace: &mut Workspace) -> Unit {
        let tree = parse(file, self.integers, workspace);
        if workspace.has_errors() {
            return Unit::default();
        }
        self.resolver.lower(&tree, purpose, workspace)
    }

    fn explain(&self, failure: &FailedOperation<'_>) -> Diagnostic {
        errors::explain(failure, self.values(failure.program))
    }

    fn role(&self, _program: &Program, _site: SiteId) -> Option<Role> {
        None
    }

    fn preview(&self, program: &Program, value: ValueRef<'_>, max_chars: usize) -> String {
        Excerpt::of(max_chars, |excerpt| self.values(program).show(value, excerpt))
    }

    fn print(&self, program: &Program, value: ValueRef<'_>, to: &mut Stream) -> Result<(), Cause> {
        self.values(program).show(value, to)
    }

    fn equal(
        &self,
        program: &Program,
        a: ValueRef<'_>,
        b: ValueRef<'_>,
        context: &Context<'_>,
    ) -> Result<bool, Cause> {
        self.values(program).equal(a, b, &mut Pace::new(context))
    }

    /// Each of the language's own errors is named after the constructor that raises it.
    fn error_result(&self, diagnostic: &Diagnostic) -> Option<String> {
        let kind = &*diagnostic.kind;
        syntax::CONSTRUCTORS.contains(&kind).then(|| format!("Error {}", syntax::quote(kind)))
    }
}

pub(crate) fn parse(
    file: FileId,
    integers: Integers,
    workspace: &mut Workspace,
) -> syntax::Program {
    let parsed = syntax::parse(file, workspace.sources[file].text(), integers);
    workspace.diagnostics.extend(parsed.diagnostics);
    parsed.tree
}

pub(crate) fn dump_ast(file: FileId, options: &Options, workspace: &mut Workspace) -> String {
    let tree = parse(file, integers(options), workspace);
    syntax::dump_ast(&workspace.sources[file], &tree)
}

/// Each form's usage in constructor notation and in Racket's, and its meaning.
const FORMS: [(&str, &str, &str); 11] = [
    ("Literal (Num 3)", "(quote (1 2))", "A number, a boolean, the empty list or a pair of them."),
    ("Plus a b", "(+ a b)", "The sum of two numbers."),
    ("Times a b", "(* a b)", "The product of two numbers."),
    ("Equal a b", "(equal? a b)", "Whether two values have the same structure."),
    ("Cons a b", "(cons a b)", "A pair of any two values."),
    ("First pair", "(car pair)", "The first part of a pair."),
    ("Rest pair", "(cdr pair)", "The second part of a pair."),
    ("Var \"x\"", "", "The value of a variable."),
    ("If c a b", "(if c a b)", "`b` if `c` is false, else `a`."),
    ("Lambda [\"x\", \"y\"] body", "(lambda (x y) body)", "A closure."),
    ("App f [a, b]", "", "A call."),
];

pub(crate) fn entries() -> Vec<Entry> {
    let entry = |usage: &str, doc| {
        let name = usage.trim_start_matches('(').split_whitespace().next()?;
        Some(Entry::new(EntryKind::Form, name, usage, doc))
    };
    let both = FORMS
        .into_iter()
        .flat_map(|(haskell, racket, doc)| [entry(haskell, doc), entry(racket, doc)]);
    both.flatten().collect()
}
