//! The index of all that the language provides.

use smm_parser::scheme::Keyword;

use super::builtin::{ADDITIONS, COURSE};
use super::library::{Definition, Volume};
use crate::{Entry, EntryKind};

/// The keywords of the course's or the standard dialect.
pub(super) fn keywords(course: bool) -> impl Iterator<Item = Keyword> {
    Keyword::ALL.iter().copied().filter(move |keyword| !(course && keyword.gives_way()))
}

/// The special forms, built-ins and prelude functions of the course's or the standard dialect.
pub fn entries(course: bool) -> Vec<Entry> {
    let (additions, volumes) =
        if course { (&[][..], &[][..]) } else { (ADDITIONS, Volume::PRELUDE) };
    let prelude = volumes.iter().flat_map(|it| it.definitions()).filter(|it| !it.is_helper);
    let forms =
        keywords(course).map(|it| Entry::new(EntryKind::Form, it.name(), it.shape(), form_doc(it)));
    let builtins = (COURSE.iter().chain(additions))
        .map(|it| Entry::new(EntryKind::BuiltIn, it.name, &it.usage(), it.doc));
    forms.chain(builtins).chain(prelude.map(prelude_entry)).collect()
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
    let text = definition.volume.text();
    let form = &text[definition.extent.start..];
    let head = form.strip_prefix("(def ").filter(|head| head.starts_with('('));
    let usage = head.and_then(|head| head.split_inclusive(')').next()).unwrap_or(definition.name);
    let above = text[..definition.extent.start].lines().rev();
    let mut doc: Vec<_> = above.map_while(|line| line.strip_prefix("; ")).collect();
    doc.reverse();
    Entry::new(EntryKind::Prelude, definition.name, usage, &doc.join(" "))
}
