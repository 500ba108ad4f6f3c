//! What the machine asks of the program that embeds it.

use dashu_int::IBig;
use smm_core::{HostOp, Literal, SiteId};

use crate::limits::Meter;
use crate::{Cause, ValueRef, number};

/// Carries out [`Prim::Host`](smm_core::Prim::Host), and hears of suspensions when the machine is
/// [observed](crate::Settings::observed).
pub trait Host {
    /// Does one operation. An error stops the evaluation.
    fn call(
        &mut self,
        op: HostOp,
        operands: &[ValueRef<'_>],
        context: &Context<'_>,
    ) -> Result<Reply, Cause>;

    /// Something happened to a suspension.
    fn observe(&mut self, _suspension: SuspensionId, _event: Event<'_>) {}
}

/// The result of a host operation.
#[derive(Debug)]
#[non_exhaustive]
pub enum Reply {
    /// A small integer, an atom or a constant that has been loaded.
    Literal(Literal),
    /// A new string.
    Text(String),
}

/// Lets a host operation keep to the run's limits.
#[derive(Debug)]
pub struct Context<'m> {
    pub(crate) meter: &'m Meter,
    pub(crate) memory: usize,
}

impl Context<'_> {
    /// Fails if time is up or the run is interrupted. A long operation calls this now and then.
    pub fn poll(&self) -> Result<(), Cause> {
        self.meter.poll()
    }

    /// The run's memory limit in bytes, which no reply may exceed.
    pub fn memory_limit(&self) -> usize {
        self.memory
    }

    /// An integer in decimal. It keeps to the time limit however large the integer is.
    pub fn decimal(&self, value: &IBig) -> Result<String, Cause> {
        number::decimal(value, self.meter)
    }
}

/// Tells an observed machine's suspensions apart. They count up from 0 in the order of making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SuspensionId(pub u64);

/// What happened to a suspension.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'m> {
    /// It was made by the `suspend` at this site. A global's is made when it is loaded.
    Suspended(SiteId),
    /// Its evaluation starts, for the `force` at this site.
    Forced(SiteId),
    /// Its evaluation ended with this value.
    Evaluated(ValueRef<'m>),
    /// The `force` at this site found its value ready.
    Reused(SiteId),
}
