//! Why an evaluation stopped.

use std::time::Duration;

use smm_core::{Malformed, Prim, Selector, SiteId};

use crate::{Census, Handle};

/// An evaluation that did not give a value. The front end turns it into words.
#[derive(Debug, thiserror::Error)]
#[error("{cause}")]
#[non_exhaustive]
pub struct Fault {
    /// What went wrong.
    pub cause: Cause,
    /// The operation that failed, or where the program was.
    pub site: SiteId,
    /// The values involved, as each [`Cause`] says.
    pub operands: Vec<Handle>,
    /// What was under way, innermost first. The middle of a very deep stack is left out.
    pub backtrace: Vec<Activity>,
    /// If memory ran out, what filled it.
    pub census: Option<Census>,
}

/// What went wrong.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The program reached a `raise`. Operands: its own.
    #[error("the program raised an error")]
    Raised,
    /// Operands: the primitive's.
    #[error("a primitive got a wrong value")]
    BadOperands(Prim),
    /// Operands: the dividend and the divisor.
    #[error("division by zero")]
    DivisionByZero,
    /// Operand: the value that lacks the field.
    #[error("no such field")]
    NoSuchField(Selector),
    /// Operand: the callee.
    #[error("a call of something that is not a function")]
    NotCallable,
    /// Operand: the callee.
    #[error("a call with {given} arguments of a function that takes another number")]
    WrongArity {
        /// How many arguments the call has.
        given: usize,
    },
    /// A suspension was demanded during its own evaluation.
    #[error("a value needs itself")]
    Cycle {
        /// How many leading entries of the backtrace lie on the cycle. The last of them is the
        /// suspension that was demanded again.
        length: usize,
    },
    /// The run went past a limit.
    #[error("{0}")]
    Limit(Limit),
    /// The interrupt flag was set.
    #[error("interrupted")]
    Interrupted,
    /// The host could not do what it was asked.
    #[error(transparent)]
    Host(#[from] std::io::Error),
    /// The machine was given core that it cannot run safely.
    #[error("malformed core: {0}")]
    Malformed(#[from] Malformed),
}

impl Cause {
    /// Whether it is about the values involved, and not about the run as a whole.
    pub(crate) fn has_operands(&self) -> bool {
        !matches!(self, Self::Limit(_) | Self::Interrupted | Self::Host(_) | Self::Malformed(_))
    }

    pub(crate) fn is_lack_of_memory(&self) -> bool {
        matches!(self, Self::Limit(Limit::Memory(_) | Limit::SystemMemory))
    }
}

/// The limit that a run went past.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Limit {
    /// [`Limits::time`](crate::Limits::time).
    #[error("the time limit of {0:?} was reached")]
    Time(Duration),
    /// [`Limits::steps`](crate::Limits::steps).
    #[error("the limit of {0} steps was reached")]
    Steps(u64),
    /// [`Limits::memory`](crate::Limits::memory).
    #[error("the memory limit of {0} bytes was reached")]
    Memory(usize),
    /// The system refused memory before the limit was reached.
    #[error("the system has no more memory to give")]
    SystemMemory,
}

/// One entry of a backtrace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Activity {
    /// A call that has yet to return. Tail calls leave no entry.
    Call(SiteId),
    /// A suspension that is being evaluated.
    Demand {
        /// The site of the `suspend`.
        suspended: SiteId,
        /// The site of the `force`, or [`SiteId::NONE`] if the host asked.
        demanded: SiteId,
    },
    /// This many frames are left out here.
    Omitted(usize),
}
