//! The parts of the language that are written in it, and the index of all that it provides.
//!
//! Each text is parsed once in a process, and only if it is needed. A definition is lowered when
//! a program first mentions it.

use std::ops::Range;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use smm_core::{GlobalId, Literal};
use smm_diagnostics::{FileId, SourceMap, Span};
use smm_parser::scheme::{self as ast, Dialect, Keyword};

use super::builtin::{ADDITIONS, COURSE};
use super::meaning::Variable;
use crate::{Entry, EntryKind};

/// One of the two texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Volume {
    Prelude,
    Runtime,
}

/// A top-level `def` of a volume.
#[derive(Debug)]
pub(super) struct Definition {
    pub(super) name: &'static str,
    pub(super) binding: ast::Binding<'static>,
    /// Where it lies in the volume's text.
    extent: Range<usize>,
}

const PRELUDE: &str = include_str!("prelude.smm");
const RUNTIME: &str = include_str!("runtime.smm");

impl Volume {
    pub(super) fn definitions(self) -> &'static [Definition] {
        static OF_PRELUDE: LazyLock<Vec<Definition>> = LazyLock::new(|| parse(PRELUDE));
        static OF_RUNTIME: LazyLock<Vec<Definition>> = LazyLock::new(|| parse(RUNTIME));
        match self {
            Self::Prelude => &OF_PRELUDE,
            Self::Runtime => &OF_RUNTIME,
        }
    }

    pub(super) fn find(self, name: &str) -> Option<&'static Definition> {
        self.definitions().iter().find(|definition| definition.name == name)
    }
}

fn parse(text: &'static str) -> Vec<Definition> {
    let parsed = ast::parse(FileId::default(), text, Dialect::Standard);
    debug_assert_eq!(parsed.diagnostics, []);
    let definition = |item: ast::Item<'static>| {
        let ast::ItemKind::Binding(binding) = item.kind else { return None };
        let name = binding.binder.name?.as_str();
        Some(Definition { name, binding, extent: item.span.range() })
    };
    parsed.tree.items.into_iter().filter_map(definition).collect()
}

/// How much of the library one program has mentioned.
#[derive(Debug, Default)]
pub(super) struct Library {
    pub(super) declared: FxHashMap<(Volume, &'static str), Variable>,
    pub(super) undefined: Vec<(Volume, &'static Definition, Variable)>,
    pub(super) builtin_functions: FxHashMap<&'static str, GlobalId>,
    pub(super) args: Option<Literal>,
    prelude_file: Option<FileId>,
}

impl Library {
    pub(super) fn prelude_file(&mut self, sources: &mut SourceMap) -> FileId {
        *self.prelude_file.get_or_insert_with(|| sources.add("<prelude>", PRELUDE))
    }

    pub(super) fn holds(&self, span: Span) -> bool {
        self.prelude_file == Some(span.file)
    }

    pub(super) fn function_at(&self, span: Span) -> Option<&'static str> {
        let definitions = self.holds(span).then(|| Volume::Prelude.definitions())?;
        definitions.iter().find(|it| it.extent.contains(&span.range().start)).map(|it| it.name)
    }
}

/// The keywords of the course's or the standard dialect.
pub(super) fn keywords(course: bool) -> impl Iterator<Item = Keyword> {
    Keyword::ALL.iter().copied().filter(move |keyword| !(course && keyword.gives_way()))
}

/// The special forms, built-ins and prelude functions of the course's or the standard dialect.
pub fn entries(course: bool) -> Vec<Entry> {
    let (additions, prelude) =
        if course { (&[][..], &[][..]) } else { (ADDITIONS, Volume::Prelude.definitions()) };
    let forms =
        keywords(course).map(|it| Entry::new(EntryKind::Form, it.name(), it.shape(), form_doc(it)));
    let builtins = (COURSE.iter().chain(additions))
        .map(|it| Entry::new(EntryKind::BuiltIn, it.name, &it.usage(), it.doc));
    forms.chain(builtins).chain(prelude.iter().map(prelude_entry)).collect()
}

fn form_doc(keyword: Keyword) -> &'static str {
    match keyword {
        Keyword::Val => "Binds `name` to the suspended `value`, which does not see `name`.",
        Keyword::Def => "Binds `name` to the suspended `value`, which sees `name`.",
        Keyword::Lambda => "A function of exactly that many arguments.",
        Keyword::If => "`else` when `test` is the integer 0, otherwise `then`.",
        Keyword::Quote => "`datum` as data: an integer, string, symbol or list.",
        Keyword::Class => "Declares a class, distinct from every other.",
        Keyword::Sel => "Evaluates `object`, then that field of it.",
        Keyword::Case => "Takes the first branch that matches the object.",
        Keyword::And => "0 at the first false operand, else the last operand.",
        Keyword::Or => "1 at the first true operand before the last, else the last operand.",
        Keyword::Cond => "The result of the first test that holds.",
        Keyword::Do => "Evaluates each in turn, and gives the last.",
        Keyword::Lcons => "A list cell with both parts suspended.",
        Keyword::Match => "Opens a list. On a cell it evaluates the head, then the tail.",
        Keyword::Import => "Brings in the declarations of another file.",
        _ => "",
    }
}

fn prelude_entry(definition: &Definition) -> Entry {
    let from_head = &PRELUDE[definition.binding.value.span.range()];
    let usage = from_head.split_inclusive(')').next().unwrap_or(definition.name);
    let above = PRELUDE[..definition.extent.start].lines().rev();
    let mut doc: Vec<_> = above.map_while(|line| line.strip_prefix("; ")).collect();
    doc.reverse();
    Entry::new(EntryKind::Prelude, definition.name, usage, &doc.join(" "))
}
