//! The bracket structure of a Scheme-- file, which tells what an expression is a part of.

use smm_diagnostics::{FileId, Span};
use smm_lexer::scheme::{TokenKind, tokens};

/// A pair of brackets.
struct Form {
    span: Span,
    parent: Option<usize>,
    /// The index of the top-level form that it lies in.
    top: usize,
}

pub(crate) struct Outline {
    /// In the order of their opening brackets.
    forms: Vec<Form>,
    /// Where each token starts, and the innermost form around it.
    enclosing: Vec<(u32, usize)>,
}

impl Outline {
    pub(crate) fn new(file: FileId, text: &str) -> Self {
        let (mut forms, mut enclosing) = (Vec::<Form>::new(), Vec::new());
        let mut open = None;
        for token in tokens(file, text) {
            enclosing.extend(open.map(|form| (token.span.start, form)));
            match (token.kind, open) {
                (TokenKind::Open(_), parent) => {
                    let top = parent.map_or(forms.len(), |parent: usize| forms[parent].top);
                    open = Some(forms.len());
                    forms.push(Form { span: token.span, parent, top });
                }
                (TokenKind::Close(_), Some(form)) => {
                    forms[form].span.end = token.span.end;
                    open = forms[form].parent;
                }
                _ => {}
            }
        }
        Self { forms, enclosing }
    }

    fn around(&self, expression: Span) -> Option<&Form> {
        let token = self.enclosing.binary_search_by_key(&expression.start, |&(start, _)| start);
        token.ok().map(|token| &self.forms[self.enclosing[token].1])
    }

    /// The innermost form that an expression is a part of.
    pub(crate) fn parent(&self, expression: Span) -> Option<Span> {
        self.around(expression).map(|form| form.span)
    }

    /// The top-level form that an expression is a part of.
    pub(crate) fn top(&self, expression: Span) -> Option<Span> {
        self.around(expression).map(|form| self.forms[form.top].span)
    }
}

/// The name that a form starts with, as `f` in `(f x)`.
pub(crate) fn operator(form: &str) -> Option<&str> {
    let token = tokens(FileId::default(), form).nth(1)?;
    (token.kind == TokenKind::Symbol).then(|| &form[token.span.range()])
}

/// The name that a definition declares, as `f` in `(def (f x) x)`.
pub(crate) fn declared(definition: &str) -> Option<&str> {
    let symbols = tokens(FileId::default(), definition).filter(|t| t.kind == TokenKind::Symbol);
    symbols.map(|token| &definition[token.span.range()]).nth(1)
}

pub(crate) fn comments(text: &str) -> impl Iterator<Item = Span> {
    let tokens = tokens(FileId::default(), text);
    tokens.filter(|token| token.kind == TokenKind::Comment).map(|token| token.span)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "a (def (f n) ; )\n (g \")\" (h b) c))";

    fn check(part: &str, expected: Option<&str>) {
        let (file, start) = (FileId::default(), TEXT.find(part).unwrap());
        let parent = Outline::new(file, TEXT).parent(Span::new(file, start..start + part.len()));
        assert_eq!(parent.map(|span| &TEXT[span.range()]), expected);
    }

    #[test]
    fn brackets_in_strings_and_comments_do_not_count() {
        check("b", Some("(h b)"));
        check("(h b)", Some("(g \")\" (h b) c)"));
        check("c", Some("(g \")\" (h b) c)"));
        check("a", None);
    }

    #[test]
    fn forms_are_known_by_their_names() {
        assert_eq!(["(f x)", "((f) x)"].map(operator), [Some("f"), None]);
        assert_eq!(["(def (f x) x)", "(def f 1)"].map(declared), [Some("f"); 2]);
    }
}
