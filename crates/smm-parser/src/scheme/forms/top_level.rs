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
        self.items(outer, imported).into_program()
    }

    /// Like [`parse`](Self::parse), one item at a time. A large file is dealt with much sooner if
    /// its whole tree never exists at once.
    pub fn items(&self, outer: Rebound, imported: Rebound) -> Items<'_, 'src> {
        let recogniser = Recogniser {
            reading: self,
            problems: self.problems.clone(),
            rebound: outer,
            fault: None,
            quiet: false,
            outline_only: false,
        };
        Items { recogniser, forms: Box::new(self.scoped_forms(outer)), imported }
    }

    /// Like [`parse`](Self::parse), but only as far as it takes to tell what each item declares.
    /// Every compound expression other than a lambda or a quotation is left
    /// [missing](crate::scheme::ExprKind::Missing), with its problems unreported.
    pub fn outline(&self, outer: Rebound, imported: Rebound) -> Parsed<Program<'src>> {
        let mut items = self.items(outer, imported);
        items.recogniser.outline_only = true;
        items.into_program()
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

/// The items of a file, recognised as they are asked for.
pub struct Items<'r, 'src> {
    recogniser: Recogniser<'r, 'src>,
    forms: Box<dyn Iterator<Item = (&'r Sexp, Rebound)> + 'r>,
    imported: Rebound,
}

impl<'src> Iterator for Items<'_, 'src> {
    type Item = Item<'src>;

    fn next(&mut self) -> Option<Item<'src>> {
        let (sexp, rebound) = self.forms.next()?;
        let reading = self.recogniser.reading;
        self.recogniser.rebound = rebound.union(self.imported);
        self.recogniser.quiet = reading.is_damaged(sexp);
        let kind = match reading.import(sexp, rebound) {
            Some(path) => ItemKind::Import(path),
            None => self.recogniser.item(sexp),
        };
        Some(Item { kind, span: sexp.span })
    }
}

impl<'src> Items<'_, 'src> {
    /// Whether reading, or any item so far, has met an error.
    pub fn has_errors(&self) -> bool {
        self.recogniser.problems.has_errors()
    }

    /// The items that are left, with the problems of the whole file.
    pub fn into_program(mut self) -> Parsed<Program<'src>> {
        let items = self.by_ref().collect();
        Parsed { tree: Program { items }, diagnostics: self.recogniser.problems.list }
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
