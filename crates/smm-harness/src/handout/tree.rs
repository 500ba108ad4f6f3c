//! Programs as trees that can be cut down, whatever their language.

use std::collections::BTreeSet;
use std::fmt;

/// What a node holds apart from its subexpressions.
pub(super) trait Form: Clone + PartialEq {
    /// Writes the whole expression on one line, as a course's reader would take it.
    fn write(&self, children: &[Node<Self>], f: &mut fmt::Formatter<'_>) -> fmt::Result;

    /// The names that the form itself mentions, built-ins aside.
    fn uses(&self) -> Vec<&str>;

    /// The names that it binds for one of its children.
    fn binds(&self, child: usize) -> Vec<&str>;

    /// Simpler expressions to try in place of `node`, besides its own parts.
    fn simplifications(node: &Node<Self>) -> Vec<Node<Self>>;
}

#[derive(Clone, PartialEq)]
pub(super) struct Node<F> {
    pub(super) form: F,
    pub(super) children: Vec<Node<F>>,
}

impl<F: Form> fmt::Display for Node<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.form.write(&self.children, f)
    }
}

impl<F: Form> Node<F> {
    pub(super) fn leaf(form: F) -> Self {
        Self { form, children: Vec::new() }
    }

    /// This node and all below it, parents first. A node's position is its index here.
    pub(super) fn nodes(&self) -> Vec<&Self> {
        [self].into_iter().chain(self.children.iter().flat_map(Self::nodes)).collect()
    }

    pub(super) fn size(&self) -> usize {
        1 + self.children.iter().map(Self::size).sum::<usize>()
    }

    /// A copy with `new` in place of the node at `position`.
    pub(super) fn replacing(&self, position: usize, new: &Self) -> Self {
        if position == 0 {
            return new.clone();
        }
        let mut start = 1;
        let children = self.children.iter().map(|child| {
            let inside = position.checked_sub(start).filter(|inside| *inside < child.size());
            start += child.size();
            inside.map_or_else(|| child.clone(), |inside| child.replacing(inside, new))
        });
        Self { form: self.form.clone(), children: children.collect() }
    }

    /// A copy without one child.
    pub(super) fn without(&self, child: usize) -> Self {
        let mut copy = self.clone();
        copy.children.remove(child);
        copy
    }

    pub(super) fn free_names(&self) -> BTreeSet<&str> {
        let mut free = BTreeSet::from_iter(self.form.uses());
        for (index, child) in self.children.iter().enumerate() {
            let bound = self.form.binds(index);
            free.extend(child.free_names().into_iter().filter(|name| !bound.contains(name)));
        }
        free
    }
}
