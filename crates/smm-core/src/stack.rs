//! Growing the thread's stack, so that passes can recurse over source of any depth.

use std::cell::Cell;

/// What one level of a pass may use, and how much is added when less than that is left.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 4 << 20;

/// Addresses of the current stack segment that have at least [`RED_ZONE`] below them.
#[derive(Clone, Copy)]
struct Roomy {
    lowest: usize,
    length: usize,
}

thread_local! {
    static ROOMY: Cell<Roomy> = const { Cell::new(Roomy { lowest: 0, length: 0 }) };
}

/// Runs one level of a recursive pass, on a new stack segment if the current one is nearly full.
#[inline]
pub fn with_stack<T>(level: impl FnOnce() -> T) -> T {
    // Asking `stacker` takes three calls, which is much for a step that visits one node.
    let roomy = ROOMY.get();
    if position().wrapping_sub(roomy.lowest) < roomy.length {
        return level();
    }
    let (mut level, mut result) = (Some(level), None);
    measure_and_run(&mut || result = level.take().map(|level| level()));
    result.expect("the level has run")
}

#[inline(always)]
fn position() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

#[cold]
fn measure_and_run(level: &mut dyn FnMut()) {
    /// Puts back the outer range, also after a panic, since the segment may be freed.
    struct Restore(Roomy);

    impl Drop for Restore {
        fn drop(&mut self) {
            ROOMY.set(self.0);
        }
    }

    stacker::maybe_grow(2 * RED_ZONE, SEGMENT, || {
        let length = stacker::remaining_stack().map_or(0, |left| left.saturating_sub(RED_ZONE));
        let lowest = position().saturating_sub(length);
        let _restore = Restore(ROOMY.replace(Roomy { lowest, length }));
        level();
    });
}
