//! Writes S-expressions in the layouts that the style picks, in one pass.

use smm_parser::scheme::{Reading, Sexp, SexpKind};

use crate::layout::{Layout, MAX_INDENT, Role, Slot, Style};
use crate::writer::{Separator, Writer};

const RED_ZONE: usize = 64 << 10;
const STACK_SEGMENT: usize = 2 << 20;

/// Formats `source`, of which `reading` was made without errors.
pub(crate) fn print<'src>(reading: &Reading<'src>, source: &'src str) -> String {
    let mut printer = Printer { style: Style { reading, source }, writer: Writer::new(source) };
    for form in reading.forms() {
        printer.writer.separate(form.span.start as usize, Separator::Line, 0);
        printer.sexp(form, Slot { role: Role::Code, closers: 0 }, false);
    }
    printer.writer.finish()
}

struct Printer<'r, 'src> {
    style: Style<'r, 'src>,
    writer: Writer<'src>,
}

impl Printer<'_, '_> {
    /// `flat` says that the list around `sexp` is on one line.
    fn sexp(&mut self, sexp: &Sexp, slot: Slot, flat: bool) {
        if matches!(sexp.kind, SexpKind::List(_) | SexpKind::Quoted) {
            stacker::maybe_grow(RED_ZONE, STACK_SEGMENT, || self.compound(sexp, slot, flat));
        } else {
            self.writer.token(sexp.span.end as usize);
        }
    }

    fn compound(&mut self, sexp: &Sexp, slot: Slot, flat: bool) {
        let column = self.writer.column();
        let is_list = sexp.kind != SexpKind::Quoted;
        let layout = (is_list && !flat).then(|| self.style.layout(sexp, slot, column));
        let flat = flat || matches!(layout, Some(Layout::Flat));
        let inside = column.min(MAX_INDENT) + 1;
        let mut indent = inside;

        self.writer.token(sexp.span.start as usize + 1);
        let elements = self.style.reading.elements(sexp);
        for (index, element) in elements.iter().enumerate() {
            let slot = self.style.slot(sexp, slot, index);
            let fits = || self.style.fits(element, slot, self.writer.column() + 1);
            let separator;
            (separator, indent) = match layout {
                _ if index == 0 => (Separator::Nothing, inside),
                None | Some(Layout::Flat) => (Separator::Space, inside),
                Some(Layout::Chain { rest_indent, .. }) if index + 1 == elements.len() => {
                    (Separator::Line, rest_indent)
                }
                Some(Layout::Chain { indent, .. }) => (space_if(index == 1 || fits()), indent),
                Some(Layout::Fill { indent }) => (space_if(index == 1 || fits()), indent),
                Some(Layout::Stack { header, indent }) => (space_if(index < header), indent),
            };
            self.writer.separate(element.span.start as usize, separator, indent);
            self.sexp(element, slot, flat);
        }
        if is_list {
            self.writer.separate(sexp.span.end as usize - 1, Separator::Nothing, indent);
            self.writer.token(sexp.span.end as usize);
        }
    }
}

fn space_if(same_line: bool) -> Separator {
    if same_line { Separator::Space } else { Separator::Line }
}
