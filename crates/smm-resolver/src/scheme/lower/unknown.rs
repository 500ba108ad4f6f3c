//! Names that are not declared, or in a session not yet.

use smm_core::{Arm, Expr, Global, GlobalId, Lambda, Name, Prim, SiteId, Statement, Timing};
use smm_diagnostics::{Diagnostic, Span, did_you_mean};

use super::passing::suspend;
use super::{Author, Lowering};
use crate::host;
use crate::scheme::builtin::{ADDITIONS, COURSE};
use crate::scheme::entries::keywords;
use crate::scheme::library::public_names;
use crate::scheme::meaning::{Declaration, Extent, Meaning};
use crate::scheme::session::{Forward, Usage};
use crate::scheme::{Exports, Note, Resolver, advice, foreign};

impl Lowering<'_> {
    fn is_in_session(&self) -> bool {
        matches!(self.author, Author::User(scope) if scope.is_in_session())
    }

    /// The code for a name that is not declared: a raise, or a global that a later input can redefine.
    pub(super) fn unknown(&mut self, name: &str, span: Span, usage: Usage) -> Expr {
        // Only a provisional name comes here though the library has it.
        if let Some(meaning) = self.provided(name) {
            return self.forward(name, span, usage, |this, _| this.evaluate(&meaning, span));
        }
        let error = self.undefined(name, span, usage);
        if !(self.in_declaration && self.is_in_session()) {
            return self.mistake(error);
        }
        self.warn(&error, "it may still be declared before it is needed");
        // A suspension that fails is taken up again at the operation that failed. That is a question
        // to the host here, and no raise, so that it can succeed once the name has been declared.
        self.forward(name, span, usage, |this, mention| {
            let site = this.noted_site(span, Note::Mistake(Box::new(error)));
            let operands = vec![Expr::literal(this.string(name))];
            let require = Expr::prim(Prim::Host(host::REQUIRE), operands, site);
            Expr::block(vec![Statement::Do(require)], mention)
        })
    }

    /// A mention of a name that a later input may declare. `meanwhile` is given that mention, and
    /// builds what it means until then.
    fn forward(
        &mut self,
        text: &str,
        span: Span,
        usage: Usage,
        meanwhile: impl FnOnce(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let name = self.intern(text);
        let global = self.program().declare(Global::named(name));
        let mention = Expr::force(Expr::global(global), self.site(span));
        let body = meanwhile(self, mention.clone());
        self.define(global, suspend(Timing::EachTime, body, SiteId::NONE));
        self.resolver.session.wait_for(name, Forward { global, span, usage });
        mention
    }

    pub(super) fn undefined(&mut self, text: &str, span: Span, usage: Usage) -> Diagnostic {
        let is_class = text.starts_with(char::is_uppercase);
        let label =
            if is_class { "no class of this name is in scope" } else { "not in scope here" };
        let error = Diagnostic::error("UndefinedSymbol", format!("undefined: {text}"))
            .with_primary(span, label);
        let name = self.intern(text);
        if let Some(&val) = self.resolver.unseen_vals.get(name) {
            return error
                .with_secondary(val, "a val is in scope only after its expression")
                .with_help("write def in place of val");
        }
        if let Some(&declared) = self.resolver.imported_elsewhere.get(&name) {
            let file = self.workspace.sources[declared.file].name();
            return error
                .with_secondary(declared, "declared here")
                .with_help(format!("imports are not passed on: import {file} in this file too"));
        }
        let course = self.is_course();
        if let Some(&declared) = self.resolver.later_locals.get(name) {
            return advice::declared_below(error, text, declared, course);
        }
        let has_ended = |extent: &&Extent| extent.end.start <= span.start;
        if let Some(extent) = self.resolver.past_locals.get(name).filter(has_ended) {
            return advice::out_of_scope(error, text, *extent, course);
        }
        let in_pattern = matches!(usage, Usage::Pattern { .. });
        let help = advice::about_known_name(text, course)
            .or_else(|| {
                advice::about_list_pattern(text, course).filter(|_| in_pattern).map(str::to_owned)
            })
            .or_else(|| self.about_field(name))
            .or_else(|| foreign::advice(text, course).filter(|_| !in_pattern).map(str::to_owned))
            .or_else(|| advice::about_notation(text).map(str::to_owned))
            .or_else(|| self.about_infix(text))
            .or_else(|| self.nearest_name(text, in_pattern).map(|name| did_you_mean(text, name)))
            .or_else(|| is_class.then(|| format!("declare it: (class ({text} field ...) rest)")));
        help.into_iter().fold(error, Diagnostic::with_help)
    }

    /// Advice for `n-1`, where `n` is in scope.
    fn about_infix(&mut self, text: &str) -> Option<String> {
        let at = text.rfind(['+', '-', '*', '/', '=', '<', '>'])?;
        let (left, operator, right) = (&text[..at], &text[at..=at], &text[at + 1..]);
        let mut is_operand = |part: &str| {
            let name = self.intern(part);
            part.parse::<u64>().is_ok() || self.resolver.scopes.get(name).is_some()
        };
        (is_operand(left) && is_operand(right))
            .then(|| format!("this is one name: write ({operator} {left} {right})"))
    }

    fn about_field(&self, name: Name) -> Option<String> {
        let class = self.workspace.program.text(*self.resolver.field_owners.get(&name)?);
        let field = self.workspace.program.text(name);
        Some(format!(
            "{field} is a field of {class}: write (sel object {field}), or bind it with case"
        ))
    }

    fn nearest_name(&mut self, wanted: &str, in_pattern: bool) -> Option<&str> {
        let (in_session, standard) = (self.is_in_session(), !self.is_course());
        let Resolver { scopes, session, speller, .. } = &mut *self.resolver;
        let declared = scopes.names().chain(session.names().take_while(|_| in_session));
        let declared = declared.map(|name| self.workspace.program.text(name));
        if in_pattern {
            return speller
                .nearest(wanted, declared.filter(|it| it.starts_with(char::is_uppercase)));
        }
        let basic = COURSE.iter().map(|it| it.name).chain(keywords(!standard).map(|it| it.name()));
        let added =
            (ADDITIONS.iter().map(|it| it.name)).chain(public_names().map(|name| -> &str { name }));
        speller.nearest_of(wanted, declared, basic.chain(added.take_while(|_| standard)))
    }

    /// Adds a file's names to the session. Gives the globals that were waiting for them.
    pub(in crate::scheme) fn join_session(
        &mut self,
        imports: &[Exports],
        own: &Exports,
    ) -> Vec<GlobalId> {
        let imported = || imports.iter().flat_map(|exports| exports.0.iter());
        for Declaration { name, meaning, .. } in imported() {
            self.resolver.session.import(*name, meaning.clone());
        }
        for Declaration { name, meaning, .. } in own.0.iter() {
            self.resolver.session.declare(*name, meaning.clone());
        }
        let mut redefined = Vec::new();
        for Declaration { name, meaning, .. } in own.0.iter().chain(imported().rev()) {
            for forward in self.resolver.session.take_awaited(*name) {
                let body = self.fulfil(forward, meaning);
                self.define(forward.global, suspend(Timing::EachTime, body, SiteId::NONE));
                redefined.push(forward.global);
            }
        }
        redefined
    }

    fn fulfil(&mut self, forward: Forward, meaning: &Meaning) -> Expr {
        let (Usage::Pattern { variables }, &Meaning::Class(class)) = (forward.usage, meaning)
        else {
            return self.evaluate(meaning, forward.span);
        };
        let constructor = match self.check_pattern(class, variables, forward.span) {
            Ok(constructor) => constructor,
            Err(raise) => return raise,
        };
        let object = self.program().add_var(None);
        let arm = Arm { constructor, fields: Vec::new(), body: Expr::int(1) };
        let test = Expr::switch(Expr::var(object), vec![arm], Expr::int(0));
        Expr::lambda(Lambda::new(vec![object], test), SiteId::NONE)
    }
}
