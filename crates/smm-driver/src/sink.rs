//! Where the printed form of a value goes: to the output, or into a short preview.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use smm_diagnostics::clip;
use smm_eval::{Cause, Context};

use crate::streams::Output;

/// A preview gives only the size of a longer integer, because converting it to decimal is slow.
const MAX_PREVIEW_BITS: usize = 1 << 16;

/// A long host operation checks the limits once in this many steps.
const POLL_INTERVAL: u32 = 1024;

/// Receives text piece by piece. It returns an error to make the writer stop.
pub(crate) trait Sink {
    type Stop;

    fn text(&mut self, text: &str) -> Result<(), Self::Stop>;

    fn integer(&mut self, value: &IBig) -> Result<(), Self::Stop>;
}

/// Counts the steps of a long host operation, and checks the run's limits now and then.
pub(crate) struct Pace<'a, 'm> {
    context: &'a Context<'m>,
    steps: u32,
}

impl<'a, 'm> Pace<'a, 'm> {
    pub(crate) fn new(context: &'a Context<'m>) -> Self {
        Self { context, steps: 0 }
    }

    pub(crate) fn step(&mut self) -> Result<(), Cause> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(POLL_INTERVAL) { self.context.poll() } else { Ok(()) }
    }
}

/// A sink that writes to standard output, and stops when the run reaches a limit.
pub(crate) struct Stream<'a, 'o, 'm> {
    output: Output<'o>,
    pace: Pace<'a, 'm>,
}

impl<'a, 'o, 'm> Stream<'a, 'o, 'm> {
    pub(crate) fn new(output: Output<'o>, context: &'a Context<'m>) -> Self {
        Self { output, pace: Pace::new(context) }
    }

    pub(crate) fn memory_limit(&self) -> usize {
        self.pace.context.memory_limit()
    }
}

impl Sink for Stream<'_, '_, '_> {
    type Stop = Cause;

    fn text(&mut self, text: &str) -> Result<(), Cause> {
        self.pace.step()?;
        Ok(self.output.write(text)?)
    }

    fn integer(&mut self, value: &IBig) -> Result<(), Cause> {
        self.text(&self.pace.context.decimal(value)?)
    }
}

/// A sink that collects text, and stops at a given length.
pub(crate) struct Excerpt {
    text: String,
    room: usize,
}

/// An [`Excerpt`] has no more room.
pub(crate) struct Full;

impl Excerpt {
    /// The first `max_chars` characters of what `write` writes, and a `…` if there are more.
    pub(crate) fn of(
        max_chars: usize,
        write: impl FnOnce(&mut Self) -> Result<(), Full>,
    ) -> String {
        let mut excerpt = Self { text: String::new(), room: max_chars };
        let (Ok(()) | Err(Full)) = write(&mut excerpt);
        excerpt.text
    }
}

impl Sink for Excerpt {
    type Stop = Full;

    fn text(&mut self, text: &str) -> Result<(), Full> {
        let text = clip(text, self.room);
        self.text.push_str(&text);
        self.room = self.room.checked_sub(text.chars().count()).ok_or(Full)?;
        Ok(())
    }

    fn integer(&mut self, value: &IBig) -> Result<(), Full> {
        self.text(&preview_integer(value))
    }
}

pub(crate) fn preview_integer(value: &IBig) -> String {
    match value.bit_len() {
        0..=MAX_PREVIEW_BITS => value.to_string(),
        bits => format!("<an integer of about {} digits>", (bits as f64 * 2f64.log10()).ceil()),
    }
}
