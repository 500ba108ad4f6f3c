//! L1++: how its values and errors are put into words.

mod errors;
mod print;

use smm_core::{Program, SiteId};
use smm_diagnostics::{Diagnostic, FileId};
use smm_eval::{Cause, ValueRef};
use smm_parser::l1 as syntax;
use smm_resolver::l1::{Note, Resolver};

use self::print::Printer;
use crate::frontend::{FailedOperation, Frontend, Purpose, Role, Unit, Workspace};
use crate::sink::{Excerpt, Stream};
use crate::{Entry, EntryKind, Options};

pub(crate) struct L1 {
    resolver: Resolver,
}

impl L1 {
    pub(crate) fn new(options: &Options) -> Self {
        Self { resolver: Resolver::new(options.course) }
    }

    fn printer<'a>(&'a self, program: &'a Program) -> Printer<'a> {
        Printer { program, resolver: &self.resolver }
    }
}

impl Frontend for L1 {
    fn lower(&mut self, file: FileId, purpose: Purpose, workspace: &mut Workspace) -> Unit {
        let tree = parse(file, workspace);
        if workspace.has_errors() {
            return Unit::default();
        }
        self.resolver.lower(&tree, purpose, workspace)
    }

    fn explain(&self, failure: &FailedOperation<'_>) -> Diagnostic {
        errors::explain(failure, self.printer(failure.program))
    }

    fn about_recursion(&self, program: &Program, call: SiteId) -> Option<&'static str> {
        let advice = ":: evaluates its tail at once; for an endless list write head :? tail";
        self.resolver.is_in_strict_tail(program.site(call).span).then_some(advice)
    }

    fn role(&self, program: &Program, site: SiteId) -> Option<Role> {
        let &Note::Part(role, _) = self.resolver.note(program, site)? else { return None };
        Some(role)
    }

    fn suspension_name(&self, program: &Program, site: SiteId) -> Option<String> {
        let &Note::Part(role, Some(owner)) = self.resolver.note(program, site)? else {
            return None;
        };
        let part = if role == Role::Head { "head" } else { "tail" };
        Some(format!("the {part} of {}", program.text(owner)))
    }

    fn preview(&self, program: &Program, value: ValueRef<'_>, max_chars: usize) -> String {
        Excerpt::of(max_chars, |excerpt| self.printer(program).print(value, excerpt))
    }

    fn print(&self, program: &Program, value: ValueRef<'_>, to: &mut Stream) -> Result<(), Cause> {
        self.printer(program).print(value, to)
    }
}

fn parse(file: FileId, workspace: &mut Workspace) -> syntax::Program {
    let parsed = syntax::parse(file, workspace.sources[file].text());
    workspace.diagnostics.extend(parsed.diagnostics);
    parsed.tree
}

pub(crate) fn dump_ast(file: FileId, workspace: &mut Workspace) -> String {
    let tree = parse(file, workspace);
    syntax::dump_ast(&workspace.sources[file], &tree)
}

/// Each keyword, with its usage and meaning.
const KEYWORDS: [(&str, &str, &str); 14] = [
    ("box", "box e", "A new mutable cell, which `!r` reads and `r := e` writes."),
    ("cons", "cons(head, tail)", "A list cell, also written `head :: tail`."),
    ("else", "if c { a } else { b }", "The block for a false condition."),
    ("false", "false", "One of the two booleans."),
    ("fn", "fn a, b => { body }", "A curried function."),
    ("if", "if c { a } else { b }", "The chosen block, or `true` if that is a missing `else`."),
    ("lcons", "lcons(head, tail)", "A cell whose parts wait for a `match`; also `head :? tail`."),
    ("let", "let name = e; body", "Binds a name. Consecutive `let`s share one scope."),
    (
        "match",
        "match e { nil -> a | h :: t -> b }",
        "Opens a list, evaluating a lazy cell's parts.",
    ),
    ("nil", "nil", "The empty list."),
    ("print", "print e", "Writes the printed form, and gives `true`."),
    ("println", "println e", "Writes the printed form and a newline, and gives `true`."),
    ("true", "true", "One of the two booleans."),
    ("while", "while c { body }", "Repeats the block while `c` holds, and gives `true`."),
];

pub(crate) fn entries() -> Vec<Entry> {
    KEYWORDS.map(|(name, usage, doc)| Entry::new(EntryKind::Form, name, usage, doc)).into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_keyword_is_documented() {
        assert_eq!(super::KEYWORDS.map(|(name, ..)| name), super::syntax::KEYWORDS);
    }
}
