//! The limits of a run, and the meter that holds a run to its time and steps.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::platform::Instant;
use crate::{Cause, Limit};

/// What a run may use.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Time on the clock.
    pub time: Option<Duration>,
    /// Calls, turns of loops and evaluations of by-name suspensions.
    pub steps: Option<u64>,
    /// Bytes of heap, stack, strings and big integers. Long-lived heap data counts twice, since
    /// the collector needs room to copy it.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { time: None, steps: None, memory: 2 << 30 }
    }
}

/// The steps between two looks at the clock and the interrupt flag.
const SLICE: u64 = 1 << 16;

/// Hands out steps in slices of fuel.
#[derive(Debug)]
pub(crate) struct Meter {
    pub(crate) limits: Limits,
    /// What is left of the current slice.
    pub(crate) fuel: u64,
    interrupt: Arc<AtomicBool>,
    started: Instant,
    granted: u64,
    steps_at_start: u64,
}

impl Meter {
    pub(crate) fn new(limits: Limits, interrupt: Arc<AtomicBool>) -> Self {
        Self { limits, fuel: 0, interrupt, started: Instant::now(), granted: 0, steps_at_start: 0 }
    }

    pub(crate) fn steps(&self) -> u64 {
        self.granted - self.fuel
    }

    pub(crate) fn restart(&mut self) {
        self.started = Instant::now();
        self.steps_at_start = self.steps();
        self.end_slice();
    }

    pub(crate) fn end_slice(&mut self) {
        self.granted -= std::mem::take(&mut self.fuel);
    }

    /// Hands out the next slice of steps, unless a limit or an interrupt stops the run.
    pub(crate) fn refuel(&mut self) -> Result<(), Cause> {
        self.poll()?;
        let limit = self.limits.steps.unwrap_or(u64::MAX);
        let slice = limit.saturating_sub(self.steps() - self.steps_at_start).min(SLICE);
        if slice == 0 {
            return Err(Cause::Limit(Limit::Steps(limit)));
        }
        self.fuel += slice;
        self.granted += slice;
        Ok(())
    }

    pub(crate) fn poll(&self) -> Result<(), Cause> {
        if self.interrupt.load(Ordering::Relaxed) {
            self.interrupt.store(false, Ordering::Relaxed);
            return Err(Cause::Interrupted);
        }
        match self.limits.time {
            Some(limit) if self.started.elapsed() >= limit => Err(Cause::Limit(Limit::Time(limit))),
            _ => Ok(()),
        }
    }
}

/// Holds the compiler to the limits of the run that it prepares.
pub(crate) struct Budget<'m> {
    meter: Option<&'m Meter>,
    work_since_poll: usize,
    bytes: usize,
}

impl<'m> Budget<'m> {
    /// How many instructions or variables are compiled between two looks at the clock.
    const WORK_BETWEEN_POLLS: usize = 1 << 14;
    /// Ordinary code is not counted against the memory limit, so this much is always allowed.
    const FREE_BYTES: usize = 8 << 20;

    pub(crate) fn new(meter: &'m Meter) -> Self {
        Self { meter: Some(meter), ..Self::unlimited() }
    }

    pub(crate) fn unlimited() -> Self {
        Self { meter: None, work_since_poll: 0, bytes: 0 }
    }

    pub(crate) fn spend(&mut self, work: usize, bytes: usize) -> Result<(), Cause> {
        let Some(meter) = self.meter else { return Ok(()) };
        self.bytes = self.bytes.saturating_add(bytes);
        if self.bytes > meter.limits.memory.max(Self::FREE_BYTES) {
            return Err(Cause::Limit(Limit::Memory(meter.limits.memory)));
        }
        self.work_since_poll += work;
        if self.work_since_poll >= Self::WORK_BETWEEN_POLLS {
            self.work_since_poll = 0;
            meter.poll()?;
        }
        Ok(())
    }
}
