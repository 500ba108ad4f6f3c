//! Arithmetic on integers of any size, within the run's limits.

use std::cmp::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dashu_int::{IBig, Sign, UBig, Word};
use smm_core::Prim;

use crate::limits::Meter;
use crate::{Cause, Limit, platform};

/// Multiplying, dividing or converting fewer bytes than this takes only milliseconds.
const QUICK_BYTES: usize = 64 << 10;

/// The room that the superlinear algorithms take, as a multiple of their operands' size.
pub(crate) const SCRATCH_FACTOR: usize = 8;

pub(crate) fn size_in_bytes(value: &IBig) -> usize {
    size_of_val(value.as_sign_words().1)
}

/// The binary operations on integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Modulo,
}

impl Arithmetic {
    pub(crate) fn of(prim: Prim) -> Option<Self> {
        let all = [
            Self::Add,
            Self::Subtract,
            Self::Multiply,
            Self::Divide,
            Self::Remainder,
            Self::Modulo,
        ];
        let found = all.into_iter().find(|it| it.prim() == prim);
        found.or((prim == Prim::AddOrJoin).then_some(Self::Add))
    }

    pub(crate) fn prim(self) -> Prim {
        match self {
            Self::Add => Prim::Add,
            Self::Subtract => Prim::Subtract,
            Self::Multiply => Prim::Multiply,
            Self::Divide => Prim::Divide,
            Self::Remainder => Prim::Remainder,
            Self::Modulo => Prim::Modulo,
        }
    }
}

/// For a primitive that compares, the orders of its operands in which it holds.
#[inline(always)]
#[expect(clippy::wildcard_enum_match_arm, reason = "no other primitive compares")]
pub(crate) fn comparison(prim: Prim) -> Option<fn(Ordering) -> bool> {
    match prim {
        Prim::Less => Some(Ordering::is_lt),
        Prim::LessOrEqual => Some(Ordering::is_le),
        Prim::Greater => Some(Ordering::is_gt),
        Prim::GreaterOrEqual => Some(Ordering::is_ge),
        _ => None,
    }
}

#[inline]
pub(crate) fn arithmetic(
    operation: Arithmetic,
    a: &IBig,
    b: &IBig,
    meter: &Meter,
) -> Result<IBig, Cause> {
    use Arithmetic::*;
    let operation: fn(&IBig, &IBig) -> IBig = match operation {
        Add => return Ok(a + b),
        Subtract => return Ok(a - b),
        Multiply => |a, b| a * b,
        Divide | Remainder | Modulo if b.is_zero() => return Err(Cause::DivisionByZero),
        Divide if let Some(quotient) = small_quotient(a, b) => return Ok(quotient),
        Divide => |a, b| a / b,
        Remainder => |a, b| a % b,
        Modulo => modulo,
    };
    if size_in_bytes(a).max(size_in_bytes(b)) < QUICK_BYTES {
        return Ok(operation(a, b));
    }
    let (a, b) = (a.clone(), b.clone());
    interruptibly(meter, move || operation(&a, &b))
}

/// The quotient of two long integers of like length, if their leading bits settle it. They nearly always
/// do, and a full division would take several passes over both.
fn small_quotient(a: &IBig, b: &IBig) -> Option<IBig> {
    let ((a_sign, a), (b_sign, b)) = (a.as_sign_words(), b.as_sign_words());
    let bits = |words: &[Word]| {
        Some(words.len() * Word::BITS as usize - words.last()?.leading_zeros() as usize)
    };
    let dropped = bits(a)?.checked_sub(127)?;
    let leading = |words: &[Word]| {
        let (skipped, shift) = (dropped / Word::BITS as usize, dropped % Word::BITS as usize);
        u128::try_from(UBig::from_words(words.get(skipped..)?) >> shift).ok()
    };
    let (a, b) = (leading(a)?, leading(b).filter(|&b| b < u128::MAX)?);
    // The true dividend lies in `a..a + 1` and the divisor in `b..b + 1`, both scaled alike.
    let (least, most) = (a / (b + 1), (a + 1).checked_div(b)?);
    (least == most).then(|| IBig::from_parts(a_sign * b_sign, least.into()))
}

fn modulo(a: &IBig, b: &IBig) -> IBig {
    let remainder = a % b;
    if remainder.is_zero() || remainder.sign() == b.sign() { remainder } else { remainder + b }
}

/// Reduces to two's complement of 1 to 64 bits.
pub(crate) fn wrap(value: &IBig, bits: u8) -> i64 {
    let low = u64::try_from(value & IBig::from(u64::MAX)).unwrap_or_default();
    wrap_small(low.cast_signed(), bits)
}

#[inline(always)]
pub(crate) fn wrap_small(value: i64, bits: u8) -> i64 {
    let spare = 64_u32.wrapping_sub(bits.into());
    value.wrapping_shl(spare).wrapping_shr(spare)
}

pub(crate) fn decimal(value: &IBig, meter: &Meter) -> Result<String, Cause> {
    if size_in_bytes(value) < QUICK_BYTES {
        return Ok(value.to_string());
    }
    let value = value.clone();
    interruptibly(meter, move || value.to_string())
}

/// The integer that the text spells, if it does.
pub(crate) fn parse(text: &str, meter: &Meter) -> Result<Option<IBig>, Cause> {
    let text = text.trim();
    if let Ok(small) = text.parse::<i64>() {
        return Ok(Some(small.into()));
    }
    let sign = if text.starts_with('-') { Sign::Negative } else { Sign::Positive };
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(None);
    }
    let magnitude = if digits.len() < QUICK_BYTES {
        digits.parse().ok()
    } else {
        let digits = digits.to_owned();
        interruptibly(meter, move || digits.parse().ok())?
    };
    Ok(magnitude.map(|magnitude| IBig::from_parts(sign, magnitude)))
}

/// The library's operations cannot be stopped, so a long one runs on a thread that is left to
/// finish by itself if time runs out.
fn interruptibly<T: Send + 'static>(
    meter: &Meter,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T, Cause> {
    const NO_MEMORY: Cause = Cause::Limit(Limit::SystemMemory);
    if !platform::HAS_THREADS {
        return Ok(work());
    }
    let (sender, receiver) = mpsc::channel();
    thread::Builder::new().spawn(move || drop(sender.send(work()))).map_err(|_| NO_MEMORY)?;
    loop {
        match receiver.recv_timeout(Duration::from_millis(10)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => meter.poll()?,
            // The big-integer library panics when it cannot allocate.
            Err(RecvTimeoutError::Disconnected) => return Err(NO_MEMORY),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    fn meter(time: Option<Duration>) -> Meter {
        Meter::new(Limits { time, ..Limits::default() }, Default::default())
    }

    #[test]
    fn wraps_as_twos_complement() {
        assert_eq!(wrap(&IBig::from(1_i64 << 31), 32), i64::from(i32::MIN));
        assert_eq!(wrap(&(IBig::from(i64::MIN) - 1), 64), i64::MAX);
        assert_eq!(wrap(&((IBig::from(-1) << 200) - 5), 64), -5);
    }

    #[test]
    fn leading_bits_give_the_exact_quotient_or_none() {
        let big = |seed: u32, bits: usize| {
            (IBig::from(seed).pow(400) % (IBig::ONE << bits)) | IBig::ONE << bits
        };
        let mut settled = 0;
        for (seed, bits) in (3..60).zip((120..).step_by(7)) {
            let b = big(seed, bits);
            for a in
                [big(seed + 1, bits + 9), -big(seed + 2, bits - 3), &b * 7, &b * 7 - 1, &b * -7 + 1]
            {
                let quotient = small_quotient(&a, &b);
                assert!(quotient.as_ref().is_none_or(|it| *it == &a / &b), "{a} / {b}");
                settled += usize::from(quotient.is_some());
            }
        }
        // Of each five, only the first is sure to be settled.
        assert!(settled >= 57, "{settled}");
    }

    #[test]
    fn parses_only_decimal_integers() {
        let parse = |text| parse(text, &meter(None)).unwrap();
        assert_eq!(parse(" -12\t"), Some((-12).into()));
        assert_eq!(parse("+007"), Some(7.into()));
        for bad in ["", "-", "1_000", "0x10", "1.5", "--1", "1 2"] {
            assert_eq!(parse(bad), None, "{bad:?}");
        }
    }

    #[test]
    fn a_long_operation_stops_when_time_is_up() {
        let (_keep_waiting, never) = mpsc::channel::<()>();
        let outcome = interruptibly(&meter(Some(Duration::ZERO)), move || never.recv());
        assert!(matches!(outcome, Err(Cause::Limit(Limit::Time(_)))));
    }
}
