//! The top level of a file.

use super::{Form, Recogniser};
use crate::scheme::{
    Dialect, Item, ItemKind, Keyword, Program, Reading, Rebound, Sexp, SexpKind, StringLiteral,
};
use crate::{Parsed, Spanned};

impl<'src> Reading<'src> {
    /// The paths of the [`ItemKind::Import`]s that [`parse`](Self::parse) will give for the same
    /// `outer`, in order.
    pub fn imports(&self, outer: Rebound) -> Vec<Spanned<StringLiteral<'src>>> {
        // Searching the text is far quicker than visiting every form.
        if !self.text.contains(Keyword::Import.name()) {
            return Vec::new();
        }
        self.scoped_forms(outer).filter_map(|(sexp, rebound)| self.import(sexp, rebound)).collect()
    }

    /// Recognises the forms. `outer` is what was bound before this text, as by earlier entries of
    /// a REPL, and `imported` is what its [`imports`](Self::imports) bind. The diagnostics start
    /// with those of reading.
    pub fn parse(&self, outer: Rebound, imported: Rebound) -> Parsed<Program<'src>> {
        let mut recogniser = Recogniser {
            reading: self,
            problems: self.problems.clone(),
            rebound: outer,
            fault: None,
            quiet: false,
        };
        let mut items = Vec::with_capacity(self.forms().len());
        for (sexp, rebound) in self.scoped_forms(outer) {
            recogniser.rebound = rebound.union(imported);
            recogniser.quiet = self.is_damaged(sexp);
            let kind = match self.import(sexp, rebound) {
                Some(path) => ItemKind::Import(path),
                None => recogniser.item(sexp),
            };
            items.push(Item { kind, span: sexp.span });
        }
        Parsed { tree: Program { items }, diagnostics: recogniser.problems.list }
    }

    /// Each top-level form with what is rebound there: a `def` counts in the whole file, and a
    /// `val` below itself.
    fn scoped_forms(&self, outer: Rebound) -> impl Iterator<Item = (&Sexp, Rebound)> {
        let defs = self.forms().iter().filter_map(|sexp| self.declared(sexp, Keyword::Def));
        let everywhere = match self.dialect {
            Dialect::Standard => defs.fold(outer, Rebound::with),
            Dialect::Course => Rebound::matching(|_| true),
        };
        self.forms().iter().scan(everywhere, |rebound, sexp| {
            let here = *rebound;
            *rebound = self.declared(sexp, Keyword::Val).map_or(here, |name| here.with(name));
            Some((sexp, here))
        })
    }

    /// The name that `sexp` declares for the file, if it does so with `keyword`.
    fn declared(&self, sexp: &Sexp, keyword: Keyword) -> Option<&'src str> {
        let [head, target, _] = self.list(sexp)? else { return None };
        self.symbol(head).and_then(Keyword::from_name).filter(|&head| head == keyword)?;
        self.symbol(self.list(target).and_then(<[Sexp]>::first).unwrap_or(target))
    }

    fn import(&self, sexp: &Sexp, rebound: Rebound) -> Option<Spanned<StringLiteral<'src>>> {
        let [head, path] = self.list(sexp)? else { return None };
        let is_import = path.kind == SexpKind::String
            && self.symbol(head) == Some(Keyword::Import.name())
            && !rebound.contains(Keyword::Import);
        is_import.then(|| Spanned { value: StringLiteral(self.text(path)), span: path.span })
    }
}

impl<'src> Recogniser<'_, 'src> {
    fn item(&mut self, sexp: &Sexp) -> ItemKind<'src> {
        let form = Form::of(self.reading, sexp).filter(|_| self.dialect() == Dialect::Standard);
        match form.map(|form| (form, form.keyword, form.operands.len())) {
            Some((form, Keyword::Val | Keyword::Def, count @ ..=2)) => {
                if count < 2 {
                    self.expect_operands(form, 2);
                }
                ItemKind::Binding(self.binding(form))
            }
            Some((form, Keyword::Class, 1)) => match self.class(form) {
                Some(class) => ItemKind::Class(class),
                None => ItemKind::Expr(super::missing(form.span)),
            },
            _ => ItemKind::Expr(self.expr(sexp)),
        }
    }
}
