//! The primitives on the bits of integers, which are in two's complement of any width.

use dashu_int::{IBig, Sign};
use smm_core::Prim;

use super::Primitives;
use crate::heap::{Fresh, Need, Value};

/// The result, if the operands and it are all small integers.
#[inline(always)]
#[expect(clippy::wildcard_enum_match_arm, reason = "no other primitive works on bits")]
pub(super) fn of_small(prim: Prim, a: Value, b: Value) -> Option<Value> {
    let (a, b) = (a.as_int()?, b.as_int()?);
    Value::int(match prim {
        Prim::BitAnd => a & b,
        Prim::BitOr => a | b,
        Prim::BitXor => a ^ b,
        Prim::Shift if b <= 0 => a >> b.unsigned_abs().min(63),
        Prim::Shift if b < 63 => a.checked_mul(1 << b)?,
        _ => return None,
    })
}

/// How far a shift goes, either way. No memory could hold more bits than this can count.
fn distance(places: &IBig) -> usize {
    places.clone().into_parts().1.try_into().unwrap_or(usize::MAX)
}

impl Primitives<'_> {
    pub(super) fn bitwise(
        &self,
        a: Value,
        b: Value,
        operation: fn(&IBig, &IBig) -> IBig,
    ) -> Option<Fresh> {
        Some(Fresh::integer(operation(&*self.heap.integer(a)?, &*self.heap.integer(b)?)))
    }

    pub(super) fn need_to_shift(&self, n: Value, places: Value) -> Need {
        let growth = match (self.heap.integer(n), self.heap.integer(places)) {
            (Some(n), Some(places)) if !n.is_zero() && places.sign() == Sign::Positive => {
                distance(&places) / 8
            }
            _ => 0,
        };
        Need::blob(self.heap.blob_length(n).saturating_add(growth))
    }
}

pub(super) fn shift(n: &IBig, places: &IBig) -> IBig {
    match places.sign() {
        _ if n.is_zero() => IBig::ZERO,
        Sign::Positive => n << distance(places),
        Sign::Negative => n >> distance(places),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_small_shift_agrees_with_a_big_one_or_declines() {
        let edges = [i64::MIN / 2, -5, -1, 0, 1, 3, 1 << 31, i64::MAX / 2];
        for (n, places) in edges.iter().flat_map(|&n| (-70..70).map(move |places| (n, places))) {
            let exact = shift(&n.into(), &places.into());
            let small = of_small(Prim::Shift, Value::int(n).unwrap(), Value::int(places).unwrap());
            assert!(small.is_none() || small == Value::from_big(&exact), "{n} {places}");
            assert!(small.is_some() || places > 0, "{n} {places}");
        }
    }
}
