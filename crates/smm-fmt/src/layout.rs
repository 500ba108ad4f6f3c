//! The style: which lists stay on one line, and where the others break.

use smm_parser::scheme::{Keyword, Reading, Sexp, SexpKind};
use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 80;
/// Past this column lines no longer break, so the output stays linear in the source at any depth.
pub(crate) const MAX_INDENT: usize = 60;
/// Operands that need several lines hang under the first only after a head this short, and only
/// up to this column.
const MAX_HANGING_HEAD: usize = 6;
const MAX_HANGING_COLUMN: usize = 40;
/// The brackets that end a long chain would fit after nothing, so only this many count.
const MAX_CLOSERS: usize = 8;

/// What an S-expression is to the list around it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Code,
    /// The last part of a `val`, `def` or `class`, and itself such a form.
    Link,
    /// A branch of `case`, `cond` or `match`.
    Clause,
    /// Quoted data, or a list of names.
    Data,
}

/// Where an S-expression is to be written.
#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub(crate) role: Role,
    /// How many closing brackets follow it directly.
    pub(crate) closers: usize,
}

/// How the elements of a list are placed. Indents are columns.
#[derive(Clone, Copy)]
pub(crate) enum Layout {
    /// All on one line.
    Flat,
    /// As many on each line as fit.
    Fill { indent: usize },
    /// The first `header` elements on one line, and each other on its own.
    Stack { header: usize, indent: usize },
    /// A declaration with the code that it scopes over, which starts a line at `rest_indent`. The
    /// value follows the name if it fits, and otherwise starts a line at `indent`.
    Chain { indent: usize, rest_indent: usize },
}

pub(crate) struct Style<'r, 'src> {
    pub(crate) reading: &'r Reading<'src>,
    pub(crate) source: &'src str,
}

impl Style<'_, '_> {
    /// The layout of `list`, whose opening bracket is at `column`.
    pub(crate) fn layout(&self, list: &Sexp, slot: Slot, column: usize) -> Layout {
        if column > MAX_INDENT || (slot.role != Role::Link && self.fits(list, slot, column)) {
            return Layout::Flat;
        }
        let elements = self.reading.elements(list);
        match (slot.role, self.keyword(list, slot.role)) {
            (Role::Data, _) if elements.iter().all(|it| self.is_atom(it)) => {
                Layout::Fill { indent: column + 1 }
            }
            (Role::Data | Role::Clause, _) => Layout::Stack { header: 1, indent: column + 1 },
            _ if self.starts_chain(list) => {
                Layout::Chain { indent: column + 2, rest_indent: column }
            }
            _ if self.rest(list).is_some() => {
                Layout::Chain { indent: column + 4, rest_indent: column + 2 }
            }
            (_, Some(keyword)) if has_header(keyword) => {
                Layout::Stack { header: 2, indent: column + 2 }
            }
            _ => self.call_layout(list, slot, column),
        }
    }

    fn call_layout(&self, list: &Sexp, slot: Slot, column: usize) -> Layout {
        let elements = self.reading.elements(list);
        let Some(head) = elements.first().and_then(|head| self.reading.symbol(head)) else {
            return Layout::Stack { header: 1, indent: column + 1 };
        };
        let hanging = column + head.width() + 2;
        let each_fits = || {
            let fits = |index| self.fits(&elements[index], self.slot(list, slot, index), hanging);
            (1..elements.len()).all(fits)
        };
        let is_short = head.width() <= MAX_HANGING_HEAD && hanging <= MAX_HANGING_COLUMN;
        let hangs = is_short || (hanging <= MAX_INDENT && each_fits());
        let is_call = self.keyword(list, slot.role).is_none();
        match hangs {
            true if is_call && elements.iter().all(|it| self.is_word(it)) => {
                Layout::Fill { indent: hanging }
            }
            true => Layout::Stack { header: 2, indent: hanging },
            false => Layout::Stack { header: 1, indent: column + 2 },
        }
    }

    /// The slot of the element at `index` of `parent`, which is in `slot`.
    pub(crate) fn slot(&self, parent: &Sexp, slot: Slot, index: usize) -> Slot {
        use Keyword::{Case, Class, Cond, Def, Lambda, Match, Quote, Val};
        let elements = self.reading.elements(parent);
        let is_last = index + 1 == elements.len();
        let role = match (self.keyword(parent, slot.role), index) {
            _ if slot.role == Role::Data || parent.kind == SexpKind::Quoted => Role::Data,
            (Some(Quote), _) | (Some(Val | Def | Class | Lambda), 1) => Role::Data,
            (Some(Cond), 1..) | (Some(Case | Match), 2..) => Role::Clause,
            (Some(_), _) if is_last && self.starts_chain(parent) => Role::Link,
            _ => Role::Code,
        };
        let bracket = usize::from(parent.kind != SexpKind::Quoted);
        Slot { role, closers: if is_last { (slot.closers + bracket).min(MAX_CLOSERS) } else { 0 } }
    }

    /// Whether `sexp` may be written on one line from `column`.
    pub(crate) fn fits(&self, sexp: &Sexp, slot: Slot, column: usize) -> bool {
        let room = WIDTH.checked_sub(column + slot.closers);
        room.and_then(|room| self.room_after(sexp, slot, room)).is_some()
    }

    /// Every level uses up room, which bounds both the time and the depth of this.
    fn room_after(&self, sexp: &Sexp, slot: Slot, room: usize) -> Option<usize> {
        let elements = self.reading.elements(sexp);
        let mut room = match sexp.kind {
            SexpKind::List(_) if self.always_breaks(sexp, slot.role) => return None,
            SexpKind::List(_) => room.checked_sub(elements.len().max(1) + 1)?,
            SexpKind::Quoted => room.checked_sub(1)?,
            _ => return room.checked_sub(one_line_width(self.reading.text(sexp))?),
        };
        let has_comment =
            |start: u32, end: u32| self.source[start as usize..end as usize].contains(';');
        let mut done = sexp.span.start;
        for (index, element) in elements.iter().enumerate() {
            if has_comment(done, element.span.start) {
                return None;
            }
            room = self.room_after(element, self.slot(sexp, slot, index), room)?;
            done = element.span.end;
        }
        (!has_comment(done, sexp.span.end)).then_some(room)
    }

    /// Several branches or declarations read better on a line each, however short.
    fn always_breaks(&self, list: &Sexp, role: Role) -> bool {
        let length = self.reading.elements(list).len();
        match self.keyword(list, role) {
            Some(Keyword::Cond) => length > 2,
            Some(Keyword::Case | Keyword::Match) => length > 3,
            Some(_) => self.starts_chain(list),
            None => false,
        }
    }

    fn starts_chain(&self, list: &Sexp) -> bool {
        self.rest(list).is_some_and(|rest| self.rest(rest).is_some())
    }

    /// The code that `sexp` scopes over, if it is a `val`, `def` or `class` that has any.
    fn rest(&self, sexp: &Sexp) -> Option<&Sexp> {
        match (self.keyword(sexp, Role::Code)?, self.reading.elements(sexp)) {
            (Keyword::Val | Keyword::Def, [_, _, _, rest]) | (Keyword::Class, [_, _, rest]) => {
                Some(rest)
            }
            _ => None,
        }
    }

    fn keyword(&self, sexp: &Sexp, role: Role) -> Option<Keyword> {
        let head = self.reading.list(sexp)?.first()?;
        Keyword::from_name(self.reading.symbol(head)?)
            .filter(|_| matches!(role, Role::Code | Role::Link))
    }

    fn is_atom(&self, sexp: &Sexp) -> bool {
        self.reading.elements(sexp).is_empty()
    }

    /// A name, a number or a quoted one: a long run of these is filled like prose.
    fn is_word(&self, sexp: &Sexp) -> bool {
        match sexp.kind {
            SexpKind::Quoted => self.reading.elements(sexp).iter().all(|it| self.is_atom(it)),
            _ => self.is_atom(sexp),
        }
    }
}

/// Whether the form's first operand stays beside the keyword while the others are indented.
fn has_header(keyword: Keyword) -> bool {
    use Keyword::{Case, Class, Def, Lambda, Match, Val};
    matches!(keyword, Val | Def | Class | Lambda | Case | Match)
}

fn one_line_width(atom: &str) -> Option<usize> {
    let may_fit = atom.len() <= WIDTH * char::MAX_LEN_UTF8 && !atom.contains('\n');
    may_fit.then(|| atom.width())
}
