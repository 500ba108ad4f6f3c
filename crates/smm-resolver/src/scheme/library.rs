//! The parts of the language that are written in it.
//!
//! Each text is parsed once in a process, and only if one of its names is used. A definition is
//! lowered when a program first mentions it.
//!
//! The comment above a definition is its documentation. The definitions below a text's `private`
//! line are *helpers*: programs do not see them, and under every strategy they are called by
//! value and suspend nothing but the parts of an `lcons`. Its callers evaluate a helper's
//! arguments, so it must be called by its name and never passed on.

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use rustc_hash::FxHashMap;
use smm_core::{ConstructorId, GlobalId, Literal};
use smm_diagnostics::{FileId, SourceMap, Span};
use smm_parser::scheme::{self as ast, Dialect};

use super::meaning::Variable;

const PRIVATE_LINE: &str = "\n; ---- private ----\n";

/// One of the texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Volume {
    /// The functions that most programs use. New ones go elsewhere, since these are not
    /// [provisional](super::session::is_provisional).
    Basics,
    Lists,
    Order,
    Dictionaries,
    Arrays,
    Text,
    Numbers,
    /// What the built-ins are made of. It is no part of the prelude.
    Runtime,
}

/// A top-level `def` of a volume.
#[derive(Debug)]
pub(super) struct Definition {
    pub(super) name: &'static str,
    pub(super) binding: ast::Binding<'static>,
    pub(super) volume: Volume,
    pub(super) is_helper: bool,
    /// Where it lies in the volume's text.
    pub(super) extent: Range<usize>,
}

impl Volume {
    pub(super) const PRELUDE: &[Self] = &[
        Self::Basics,
        Self::Lists,
        Self::Order,
        Self::Dictionaries,
        Self::Arrays,
        Self::Text,
        Self::Numbers,
    ];

    /// What reports call it, and its text.
    fn source(self) -> (&'static str, &'static str) {
        match self {
            Self::Basics => ("<prelude>", include_str!("prelude.smm")),
            Self::Lists => ("<prelude/lists>", include_str!("library/lists.smm")),
            Self::Order => ("<prelude/order>", include_str!("library/order.smm")),
            Self::Dictionaries => {
                ("<prelude/dictionaries>", include_str!("library/dictionaries.smm"))
            }
            Self::Arrays => ("<prelude/arrays>", include_str!("library/arrays.smm")),
            Self::Text => ("<prelude/text>", include_str!("library/text.smm")),
            Self::Numbers => ("<prelude/numbers>", include_str!("library/numbers.smm")),
            Self::Runtime => ("<runtime>", include_str!("runtime.smm")),
        }
    }

    pub(super) fn text(self) -> &'static str {
        self.source().1
    }

    pub(super) fn definitions(self) -> &'static [Definition] {
        const COUNT: usize = Volume::PRELUDE.len() + 1;
        static PARSED: [OnceLock<Vec<Definition>>; COUNT] = [const { OnceLock::new() }; COUNT];
        PARSED[self as usize].get_or_init(|| self.parse())
    }

    pub(super) fn find(self, name: &str) -> Option<&'static Definition> {
        self.definitions().iter().find(|definition| definition.name == name)
    }

    /// The offset from which the definitions are helpers.
    fn private_start(self) -> usize {
        self.text().find(PRIVATE_LINE).unwrap_or(self.text().len())
    }

    fn parse(self) -> Vec<Definition> {
        let parsed = ast::parse(FileId::default(), self.text(), Dialect::Standard);
        debug_assert_eq!(parsed.diagnostics, []);
        let private_start = self.private_start();
        let definition = |item: ast::Item<'static>| {
            let ast::ItemKind::Binding(binding) = item.kind else { return None };
            let (name, extent) = (binding.binder.name?.as_str(), item.span.range());
            Some(Definition {
                name,
                binding,
                volume: self,
                is_helper: extent.start > private_start,
                extent,
            })
        };
        parsed.tree.items.into_iter().filter_map(definition).collect()
    }
}

/// A name of the prelude, and where to find it.
pub(super) struct Heading {
    pub(super) name: &'static str,
    pub(super) volume: Volume,
    pub(super) is_helper: bool,
}

/// Every name of the prelude. This parses nothing: the texts are formatted, so the top-level
/// definitions are the lines that start with `(def`.
pub(super) fn headings() -> &'static [Heading] {
    static HEADINGS: LazyLock<Vec<Heading>> = LazyLock::new(|| {
        let of_volume = |&volume: &Volume| {
            let (text, private_start) = (volume.text(), volume.private_start());
            text.match_indices("\n(def ").filter_map(move |(offset, start)| {
                let mut words =
                    text[offset + start.len()..].trim_start_matches('(').split([' ', ')', '\n']);
                Some(Heading { name: words.next()?, volume, is_helper: offset > private_start })
            })
        };
        Volume::PRELUDE.iter().flat_map(of_volume).collect()
    });
    &HEADINGS
}

/// The names that the prelude gives to programs.
pub(super) fn public_names() -> impl Iterator<Item = &'static str> {
    headings().iter().filter(|it| !it.is_helper).map(|it| it.name)
}

/// The classes that only the prelude sees.
pub(super) fn private_class(name: &str) -> Option<ConstructorId> {
    Some(match name {
        "Array" => ConstructorId::ARRAY,
        "Dict" => ConstructorId::DICT,
        "Leaf" => ConstructorId::LEAF,
        "Node" => ConstructorId::NODE,
        _ => return None,
    })
}

/// How much of the library one program has mentioned.
#[derive(Debug, Default)]
pub(super) struct Library {
    pub(super) declared: FxHashMap<(Volume, &'static str), Variable>,
    pub(super) undefined: Vec<(&'static Definition, Variable)>,
    pub(super) builtin_functions: FxHashMap<&'static str, GlobalId>,
    pub(super) args: Option<Literal>,
    files: Vec<(FileId, Volume)>,
}

impl Library {
    /// The id of a volume's text, which is added to `sources` the first time.
    pub(super) fn file(&mut self, volume: Volume, sources: &mut SourceMap) -> FileId {
        if let Some(&(file, _)) = self.files.iter().find(|it| it.1 == volume) {
            return file;
        }
        let (name, text) = volume.source();
        let file = sources.add(name, text);
        self.files.push((file, volume));
        file
    }

    pub(super) fn volume_at(&self, span: Span) -> Option<Volume> {
        self.files.iter().find(|it| it.0 == span.file).map(|it| it.1)
    }

    pub(super) fn function_at(&self, span: Span) -> Option<&'static str> {
        let definitions = self.volume_at(span)?.definitions();
        definitions.iter().find(|it| it.extent.contains(&span.range().start)).map(|it| it.name)
    }
}

#[cfg(test)]
mod tests {
    use rustc_hash::FxHashSet;

    use super::*;
    use crate::scheme::builtin::{ADDITIONS, COURSE, PRIVATE};

    #[test]
    fn the_headings_are_those_that_parsing_finds() {
        let parsed = Volume::PRELUDE.iter().flat_map(|volume| volume.definitions());
        let parsed: Vec<_> = parsed.map(|it| (it.name, it.volume, it.is_helper)).collect();
        let scanned: Vec<_> =
            headings().iter().map(|it| (it.name, it.volume, it.is_helper)).collect();
        assert_eq!(scanned, parsed);
    }

    #[test]
    fn no_name_is_given_twice() {
        let builtins = [COURSE, ADDITIONS, PRIVATE].into_iter().flatten().map(|it| it.name);
        let mut seen = FxHashSet::default();
        for name in builtins.chain(headings().iter().map(|it| it.name)) {
            assert!(seen.insert(name), "{name}");
        }
    }
}
