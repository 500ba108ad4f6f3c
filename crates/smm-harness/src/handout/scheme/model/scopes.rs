//! Names, and the rules that decide what they mean.

use smm_parser::scheme::Sexp;

use super::suspensions::SuspensionId;
use super::{Model, Stop, left_open};
use crate::handout::Rule;
use crate::handout::scheme::rules::*;

/// An index into the model's bindings. That of a class is its identity.
pub(super) type BindingId = usize;

/// The innermost binding, if there is one.
pub(super) type Scope = Option<BindingId>;

pub(super) struct Binding<'t> {
    pub(super) name: &'t str,
    pub(super) meaning: Meaning<'t>,
    outer: Scope,
}

#[derive(Clone, Copy)]
pub(super) enum Meaning<'t> {
    Variable(SuspensionId),
    /// With the names of its fields.
    Class(&'t [Sexp]),
}

impl<'t> Model<'t> {
    /// From the innermost outwards, shadowed ones included.
    pub(super) fn bindings_in(&self, scope: Scope) -> impl Iterator<Item = BindingId> {
        std::iter::successors(scope, |&id| self.bindings[id].outer)
    }

    pub(super) fn look_up(&self, name: &str, scope: Scope) -> Option<BindingId> {
        self.bindings_in(scope).find(|&id| self.bindings[id].name == name)
    }

    /// `rule` says how far the new binding reaches.
    pub(super) fn bind(
        &mut self,
        name: &'t Sexp,
        meaning: Meaning<'t>,
        rule: Rule,
        outer: Scope,
    ) -> Scope {
        self.note_declaration(name, rule);
        self.bindings.push(Binding { name: self.reading.text(name), meaning, outer });
        Some(self.bindings.len() - 1)
    }

    /// How far a declaration reaches matters once another has the same name.
    pub(super) fn note_declaration(&mut self, name: &'t Sexp, rule: Rule) {
        let (place, name) = (name.span.start, self.reading.text(name));
        let namesakes = self.declarations.entry(name).or_default();
        if !namesakes.contains(&(place, rule)) {
            namesakes.push((place, rule));
        }
        if namesakes.len() > 1 {
            self.relies_on.extend(namesakes.iter().map(|(_, rule)| *rule));
        }
        if Self::is_built_in(name) || name == "nil" {
            self.rely_on(BUILT_IN_VALUES);
        }
    }

    pub(super) fn undefined<T>(&mut self, name: &str) -> Result<T, Stop> {
        let out_of_reach = self.declarations.get(name).into_iter().flatten();
        self.relies_on.extend(out_of_reach.map(|(_, rule)| *rule));
        let rule = if name.starts_with(char::is_uppercase) { UNKNOWN_CLASS } else { UNDEFINED };
        self.fail(rule, Stop::Error("UndefinedSymbol"))
    }

    /// Every symbol in an expression, which is a little more than its free names.
    pub(super) fn names_in(&self, expr: &'t Sexp) -> Vec<&'t str> {
        let inside = self.reading.elements(expr).iter().flat_map(|part| self.names_in(part));
        inside.chain(self.reading.symbol(expr)).collect()
    }

    /// Whether a name in `expr`, those in `bound` aside, has different meanings in two scopes.
    pub(super) fn means_otherwise(
        &self,
        expr: &'t Sexp,
        bound: &[Sexp],
        [a, b]: [Scope; 2],
    ) -> bool {
        let is_bound = |name: &str| bound.iter().any(|it| self.reading.text(it) == name);
        let differs = |name: &&str| self.look_up(name, a) != self.look_up(name, b);
        a != b && self.names_in(expr).iter().filter(|name| !is_bound(name)).any(differs)
    }

    /// Checks the names that one form declares side by side.
    pub(super) fn check_variables(&mut self, names: &[Sexp]) -> Result<(), Stop> {
        for (index, name) in names.iter().enumerate() {
            self.check_name(name, char::is_lowercase)?;
            if names[..index].iter().any(|it| self.reading.text(it) == self.reading.text(name)) {
                return left_open(
                    "the handout does not say what a repeated field or variable means",
                );
            }
        }
        Ok(())
    }

    pub(super) fn check_name(&mut self, name: &Sexp, case: fn(char) -> bool) -> Result<(), Stop> {
        match self.reading.symbol(name) {
            None => self.malformed(),
            Some(name) if name.starts_with(case) => Ok(()),
            Some(name) if name.starts_with(char::is_alphabetic) => {
                self.met_malformed_form = true;
                self.fail(NAMES, Stop::Error("SyntaxError"))
            }
            Some(_) => left_open("the handout has no name that starts with other than a letter"),
        }
    }
}
