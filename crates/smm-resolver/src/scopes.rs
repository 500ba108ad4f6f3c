//! Nested lexical scopes, with every operation in constant time.

use smm_core::Name;

/// What names mean at one point of a walk over a tree.
#[derive(Debug)]
pub(crate) struct Scopes<T> {
    bindings: Vec<Binding<T>>,
    /// By [`Name::index`], the position of the name's innermost binding.
    innermost: Vec<Option<usize>>,
}

#[derive(Debug)]
struct Binding<T> {
    name: Name,
    meaning: T,
    shadowed: Option<usize>,
}

/// A point that [`Scopes::leave`] goes back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark(usize);

impl<T> Default for Scopes<T> {
    fn default() -> Self {
        Self { bindings: Vec::new(), innermost: Vec::new() }
    }
}

impl<T> Scopes<T> {
    pub(crate) fn mark(&self) -> Mark {
        Mark(self.bindings.len())
    }

    pub(crate) fn bind(&mut self, name: Name, meaning: T) {
        if self.innermost.len() <= name.index() {
            self.innermost.resize(name.index() + 1, None);
        }
        let shadowed = self.innermost[name.index()].replace(self.bindings.len());
        self.bindings.push(Binding { name, meaning, shadowed });
    }

    pub(crate) fn get(&self, name: Name) -> Option<&T> {
        let position = (*self.innermost.get(name.index())?)?;
        Some(&self.bindings[position].meaning)
    }

    pub(crate) fn is_bound_since(&self, name: Name, mark: Mark) -> bool {
        matches!(self.innermost.get(name.index()), Some(&Some(position)) if position >= mark.0)
    }

    /// Undoes every binding made since `mark`.
    pub(crate) fn leave(&mut self, mark: Mark) {
        for binding in self.bindings.drain(mark.0..).rev() {
            self.innermost[binding.name.index()] = binding.shadowed;
        }
    }

    /// The names in scope, innermost first. A shadowed name comes more than once.
    pub(crate) fn names(&self) -> impl Iterator<Item = Name> {
        self.bindings.iter().rev().map(|binding| binding.name)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leaving_a_scope_uncovers_what_it_shadowed() {
        let [x, y] = [3, 1].map(Name::from_index);
        let mut scopes = Scopes::default();
        scopes.bind(x, "outer");
        let mark = scopes.mark();
        scopes.bind(x, "first");
        scopes.bind(x, "second");
        scopes.bind(y, "other");
        assert_eq!(scopes.get(x), Some(&"second"));
        scopes.leave(mark);
        assert_eq!((scopes.get(x), scopes.get(y)), (Some(&"outer"), None));
    }
}
