//! Primitives on strings and big integers that are brief enough to apply without leaving the loop.

use smm_core::Prim;

use super::Env;
use crate::bytecode::Address;
use crate::heap::{Fresh, Need, Value};
use crate::number::{self, Arithmetic};
use crate::primitive::Primitives;

/// A longer operand, or a larger result, is left to code that watches the clock and the limits.
const BRIEF_BYTES: usize = 1 << 10;
const BRIEF_NEED: Need = Need { words: 64, bytes: 16 << 10, old: false };

/// Arithmetic on operands of this size takes about as long as a few instructions.
const FEW_WORDS_BYTES: usize = 128;

/// After brief primitives on this many bytes, the loop stops so that the clock is looked at.
const MAX_EFFORT: usize = 1 << 20;

impl Env<'_> {
    /// The result of the primitive at an address. `None` if it fails, takes long or needs a
    /// collection; nothing has changed then.
    #[inline(always)]
    pub(in crate::machine) fn apply_briefly(
        &mut self,
        prim: Prim,
        [a, b, c]: [Value; 3],
        at: Address,
    ) -> Option<Value> {
        if matches!(prim, Prim::Host(_)) {
            return None;
        }
        if matches!(prim, Prim::Order | Prim::Abbreviate) {
            return self.look_at_keys(prim, a, b);
        }
        self.calculate_briefly(prim, a, b, at).or_else(|| self.apply_any(prim, a, b, c, at))
    }

    /// A shortcut for what dictionaries and sorting do to keys, which needs no memory.
    #[inline(never)]
    fn look_at_keys(&mut self, prim: Prim, a: Value, b: Value) -> Option<Value> {
        if prim == Prim::Abbreviate {
            return self.primitives(Address::default()).abbreviate(a);
        }
        self.spend_effort(self.heap.blob_length(a))
            .then(|| self.primitives(Address::default()).order_of_any(a, b))?
    }

    /// A shortcut for comparisons and arithmetic on integers of a few words.
    #[inline(never)]
    fn calculate_briefly(&mut self, prim: Prim, a: Value, b: Value, at: Address) -> Option<Value> {
        let (x, y) = (self.heap.integer(a)?, self.heap.integer(b)?);
        let bytes = number::size_in_bytes(&x) + number::size_in_bytes(&y);
        if bytes > FEW_WORDS_BYTES {
            return None;
        }
        if let Some(holds) = number::comparison(prim) {
            return Some(Value::truth(holds(x.cmp(&y))));
        }
        let result = number::arithmetic(Arithmetic::of(prim)?, &x, &y, self.meter).ok()?;
        let need = Need::blob(bytes);
        self.heap.nursery.catch_up(self.context.nursery);
        if !self.heap.has_room(need) || need.words > self.context.nursery.free() {
            return None;
        }
        let result = self.heap.adopt(need, at.maker(), Fresh::integer(result));
        self.context.nursery.catch_up(self.heap.nursery);
        Some(result)
    }

    #[inline(never)]
    fn apply_any(
        &mut self,
        prim: Prim,
        a: Value,
        b: Value,
        c: Value,
        at: Address,
    ) -> Option<Value> {
        let operands = [a, b, c];
        // These take no longer on a long string, unless they need memory in proportion.
        let is_local =
            matches!(prim, Prim::TextLength | Prim::Substring | Prim::AddOrJoin | Prim::Append);
        let bytes =
            if is_local { 0 } else { operands.iter().map(|&it| self.heap.blob_length(it)).sum() };
        if !self.spend_effort(bytes) {
            return None;
        }
        self.heap.nursery.catch_up(self.context.nursery);
        let mut primitives = self.primitives(at);
        let need = primitives.need(prim, operands);
        let fits = need.words <= BRIEF_NEED.words && need.bytes <= BRIEF_NEED.bytes;
        let allocates = need.words > 0 || need.bytes > 0;
        if allocates && !(fits && primitives.heap.has_room(need)) {
            return None;
        }
        if need.words > self.context.nursery.free() {
            return None;
        }
        primitives = self.primitives(at);
        let result = primitives.apply(prim, operands, need).ok();
        self.context.nursery.catch_up(self.heap.nursery);
        result
    }

    /// Whether two values are equal, if one is a string or a big integer and that is brief.
    #[inline(never)]
    pub(in crate::machine) fn compare_briefly(&mut self, a: Value, b: Value) -> Option<bool> {
        let bytes = self.heap.blob_length(a).min(self.heap.blob_length(b));
        let is_brief = (a.is_blob() || b.is_blob()) && self.spend_effort(bytes);
        is_brief
            .then(|| self.primitives(Address::default()).compare(a, b).is_some_and(|it| it.is_eq()))
    }

    fn spend_effort(&mut self, bytes: usize) -> bool {
        self.effort += bytes;
        bytes <= BRIEF_BYTES && self.effort <= MAX_EFFORT
    }

    fn primitives(&mut self, at: Address) -> Primitives<'_> {
        let Self { code, program, meter, .. } = *self;
        Primitives { heap: self.heap, code, program, meter, maker: at.maker() }
    }
}
