//! The actions of the grammar: they store S-expressions, and report what is wrong with them.

use smm_diagnostics::{Diagnostic, Span};
use smm_lexer::scheme::{Bracket, LexError, Token, TokenKind, bad_escapes};

use super::{Reading, Sexp, SexpKind, error};
use crate::scheme::Dialect;

type Delimiter<'a> = (Bracket, &'a Span);

pub(super) struct Builder<'src> {
    pub(super) reading: Reading<'src>,
    /// The S-expressions that have been read, and are not yet part of a list or a form.
    pending: Vec<Sexp>,
    /// The run of surplus brackets since the last form.
    surplus: Option<Span>,
    /// The first string with a line break in it, which may be where a quote was forgotten.
    multiline_string: Option<Span>,
}

impl<'src> Builder<'src> {
    pub(super) fn new(reading: Reading<'src>) -> Self {
        Self { reading, pending: Vec::new(), surplus: None, multiline_string: None }
    }

    pub(super) fn finish(mut self) -> Reading<'src> {
        self.report_surplus();
        self.reading.damage.sort_unstable();
        self.reading.problems.list.sort_by_key(|it| it.span().map(|span| span.start));
        self.reading
    }

    pub(super) fn form(&mut self) {
        self.report_surplus();
        self.reading.forms.extend(self.pending.pop());
    }

    pub(super) fn surplus_bracket(&mut self, span: Span) {
        self.surplus = Some(self.surplus.map_or(span, |run| run.to(span)));
    }

    /// Passes over what follows the one expression of a course program.
    pub(super) fn ignore_rest(&mut self, tokens: impl Iterator<Item = Token>) {
        for token in tokens {
            match token.kind {
                TokenKind::Comment => {}
                TokenKind::Close(_) => self.surplus_bracket(token.span),
                _ => {
                    let rest = token.span.start as usize..self.reading.text.trim_end().len();
                    return self.report(error::ignored_rest(Span::new(token.span.file, rest)));
                }
            }
        }
    }

    #[inline]
    pub(super) fn atom(&mut self, &Token { kind, span }: &Token) {
        let kind = match kind {
            TokenKind::Int => self.integer(span),
            TokenKind::String => self.string(span),
            TokenKind::Error(cause) => self.unreadable(cause, span),
            _ => SexpKind::Symbol,
        };
        self.pending.push(Sexp { kind, span, first_element: 0, element_count: 0 });
    }

    /// Makes a list of the last `length` S-expressions.
    #[inline]
    pub(super) fn list(
        &mut self,
        open: Delimiter<'_>,
        length: usize,
        close: Option<Delimiter<'_>>,
    ) {
        let ((bracket, &start), (closed_by, &end)) = (open, close.unwrap_or(open));
        if closed_by != bracket {
            self.report_damage(end, error::mismatched((bracket, start), (closed_by, end)));
        }
        self.compound(SexpKind::List(bracket), start.to(end), length);
    }

    pub(super) fn quoted(&mut self, mark: Span, has_datum: bool) {
        match self.pending.last().filter(|_| has_datum) {
            Some(datum) => self.compound(SexpKind::Quoted, mark.to(datum.span), 1),
            None => {
                self.report(error::nothing_quoted(mark));
                self.compound(SexpKind::Unreadable, mark, 0);
            }
        }
    }

    /// Reports a problem that leaves the structure around `place` in doubt.
    pub(super) fn report_damage(&mut self, place: Span, problem: Diagnostic) {
        self.mark_damage(place);
        self.report(problem);
    }

    pub(super) fn mark_damage(&mut self, place: Span) {
        self.reading.damage.push(place.start);
    }

    #[inline]
    fn compound(&mut self, kind: SexpKind, span: Span, length: usize) {
        // Each element takes a byte of the text, whose size is limited.
        let (first_element, element_count) = (self.reading.elements.len() as u32, length as u32);
        let start = self.pending.len() - length;
        self.reading.elements.extend_from_slice(&self.pending[start..]);
        self.pending.truncate(start);
        self.pending.push(Sexp { kind, span, first_element, element_count });
    }

    #[inline]
    fn integer(&mut self, span: Span) -> SexpKind {
        if self.reading.dialect == Dialect::Course {
            self.check_range(span);
        }
        SexpKind::Int
    }

    #[inline(never)]
    fn check_range(&mut self, span: Span) {
        if self.text(span).parse::<i32>().is_err() {
            self.report(error::out_of_range(self.text(span), span));
        }
    }

    #[inline(never)]
    fn string(&mut self, span: Span) -> SexpKind {
        let string = self.text(span);
        if self.multiline_string.is_none() && string.contains('\n') {
            self.multiline_string = Some(span);
        }
        for escape in bad_escapes(string) {
            let start = span.start as usize;
            let place = Span::new(span.file, start + escape.start..start + escape.end);
            self.report(error::bad_escape(&string[escape], place));
        }
        SexpKind::String
    }

    #[cold]
    fn unreadable(&mut self, cause: LexError, span: Span) -> SexpKind {
        let text = self.text(span);
        match cause {
            LexError::UnclosedString => {
                self.report_damage(span, error::unclosed_string(text, span, self.multiline_string));
            }
            LexError::CurlyQuote => self.report_damage(span, error::curly_quote(text, span)),
            _ => self.report(error::malformed_number(text, span)),
        }
        SexpKind::Unreadable
    }

    fn report_surplus(&mut self) {
        if let Some(run) = self.surplus.take() {
            self.report(match self.reading.forms.last() {
                Some(form) => error::surplus(run, form.span),
                None => error::unmatched(run),
            });
        }
    }

    fn report(&mut self, problem: Diagnostic) {
        self.reading.problems.push(problem);
    }

    fn text(&self, span: Span) -> &'src str {
        &self.reading.text[span.range()]
    }
}
