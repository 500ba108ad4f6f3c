//! Division by a constant without the instruction for it, which takes a processor dozens of cycles.

use std::fmt;

use crate::heap::Value;

/// A positive small integer with its reciprocal.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(crate) struct Divisor {
    value: Value,
    /// 2⁶⁴ divided by the value's word, rounded down.
    reciprocal: u64,
}

impl Divisor {
    pub(crate) fn new(value: i32) -> Option<Self> {
        let value = (value > 0).then(|| Value::small(value))?;
        Some(Self { value, reciprocal: ((1 << 64) / u128::from(value.0)) as u64 })
    }

    #[inline(always)]
    pub(crate) fn get(&self) -> Value {
        self.value
    }

    /// The quotient and the remainder of a small integer that is not negative, by Barrett's method:
    /// the estimated quotient is at most one too small.
    #[inline(always)]
    pub(crate) fn divide(&self, dividend: Value) -> Option<(Value, Value)> {
        dividend.as_int().filter(|&it| it >= 0)?;
        let estimate = ((u128::from(dividend.0) * u128::from(self.reciprocal)) >> 64) as u64;
        // Both words are doubled, and so is the rest.
        let rest = dividend.0 - estimate * self.get().0;
        let corrected = rest.checked_sub(self.get().0);
        let quotient = estimate + u64::from(corrected.is_some());
        Some((Value(quotient << 1), Value(corrected.unwrap_or(rest))))
    }
}

impl fmt::Debug for Divisor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.get().0 >> 1).fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_division() {
        for divisor in [1, 2, 3, 7, 10, 1 << 20, 1_000_003, i32::MAX] {
            let (d, max) = (i64::from(divisor), i64::MAX / 2);
            let last_multiple = max - max % d;
            for n in
                [0, 1, d - 1, d, d + 1, d * d - 1, d * d, last_multiple - 1, last_multiple, max]
            {
                let result = Divisor::new(divisor).unwrap().divide(Value::int(n).unwrap());
                assert_eq!(result, Value::int(n / d).zip(Value::int(n % d)), "{n} by {d}");
            }
        }
    }
}
