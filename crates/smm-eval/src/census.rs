//! What fills the memory: a heap profile by the place that made each thing.

use smm_core::{ConstructorId, GlobalId, Name, SiteId};

/// The live objects and frames at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Census {
    /// The largest first.
    pub groups: Vec<Group>,
}

/// The things of one kind that were made at one place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// What they are.
    pub population: Population,
    /// Where they were made, or [`SiteId::NONE`] if that is not known.
    pub site: SiteId,
    /// How many there are.
    pub count: usize,
    /// What they take, without what they point to.
    pub bytes: usize,
    /// The name through which most of them are reached, if there is one.
    pub holder: Option<Holder>,
}

/// A kind of thing that takes memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Population {
    /// Suspensions that nothing has demanded yet.
    Suspensions,
    /// Suspensions of which most need another that has no value yet: a thunk chain.
    Chain,
    /// Calls, or suspensions that make more of their kind, which wait for the next on the stack.
    Recursion,
    /// Data of this constructor.
    Data(ConstructorId),
    /// Functions.
    Functions,
    /// Strings too long to fit in a value.
    Strings,
    /// Integers too large to fit in a value.
    Integers,
}

/// A name that keeps something alive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Holder {
    /// A top-level definition.
    Global(GlobalId),
    /// A variable that code still to run will use.
    Variable {
        /// Its name.
        name: Name,
        /// The function or suspension whose code that is.
        user: SiteId,
    },
}

impl Census {
    /// What all groups take together.
    pub fn bytes(&self) -> usize {
        self.groups.iter().map(|group| group.bytes).sum()
    }
}
