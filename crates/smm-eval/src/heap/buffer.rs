//! The bytes that long strings share.
//!
//! A long string is a slice of a buffer. A substring is another slice of it. A join whose left
//! part ends where the buffer's text ends writes the right part into the spare room there, and
//! likewise at the front. Text that is written never changes, so the older slices see no difference.

use std::ops::Range;

/// How many bytes lie between two entries of the character index.
const STRIDE: usize = 128;

/// The room to leave at each end of a new buffer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Room {
    pub(super) front: usize,
    pub(super) back: usize,
}

#[derive(Debug, Default)]
pub(super) struct Buffer {
    /// The room at the front is filled with NULs. That at the back is the spare capacity.
    text: String,
    /// Where the room at the front ends.
    start: usize,
    /// Where the text first started. Characters are counted from here, in both directions.
    anchor: usize,
    /// The number of characters in the first one, two and more strides after the anchor, and in
    /// those before it. They are counted when first needed.
    counts_after: Vec<usize>,
    counts_before: Vec<usize>,
    /// The total length of the slices of it.
    pub(super) sliced_bytes: u64,
}

impl Buffer {
    pub(super) fn holding(text: String) -> Self {
        Self { text, ..Self::default() }
    }

    pub(super) fn joining(left: &str, right: &str, room: Room) -> Self {
        let mut text = String::with_capacity(room.front + left.len() + right.len() + room.back);
        text.extend(std::iter::repeat_n('\0', room.front));
        text.extend([left, right]);
        Self { text, start: room.front, anchor: room.front, ..Self::default() }
    }

    pub(super) fn capacity(&self) -> usize {
        self.text.capacity()
    }

    pub(super) fn filled(&self) -> Range<usize> {
        self.start..self.text.len()
    }

    pub(super) fn get(&self, range: Range<usize>) -> &str {
        &self.text[range]
    }

    /// Whether it has been given room at the front, or has grown there.
    pub(super) fn grows_at_front(&self) -> bool {
        self.anchor > 0
    }

    /// Whether this many bytes can follow a slice that ends here.
    pub(super) fn can_append(&self, end: usize, bytes: usize) -> bool {
        end == self.text.len() && bytes <= self.text.capacity() - end
    }

    /// Whether this many bytes can precede a slice that starts here.
    pub(super) fn can_prepend(&self, start: usize, bytes: usize) -> bool {
        start == self.start && bytes <= start
    }

    pub(super) fn append(&mut self, addition: &str) {
        self.text.push_str(addition);
    }

    pub(super) fn prepend(&mut self, addition: &str) {
        let start = self.start - addition.len();
        self.text.replace_range(start..self.start, addition);
        self.start = start;
    }

    /// Where the character at `position` starts, in a slice of `characters` characters.
    pub(super) fn locate(
        &mut self,
        slice: Range<usize>,
        characters: usize,
        position: usize,
    ) -> usize {
        // Every character takes at least a byte, so for ASCII there is nothing to search.
        let (mut low, mut high) = (slice.start + position, slice.end - (characters - position));
        if low == high || position == characters {
            return high;
        }
        // `low` becomes a nearby byte, and `ahead` the number of characters from there to the one wanted.
        let mut ahead = position;
        if position < STRIDE {
            low = slice.start;
        } else {
            let wanted = self.rank(slice.start) + position.cast_signed();
            while high - low > 2 * STRIDE {
                // At the edge of a stride, the rank is in the index.
                let middle = low.midpoint(high);
                let middle = middle - (middle + STRIDE - self.anchor % STRIDE) % STRIDE;
                if self.rank(middle) <= wanted { low = middle } else { high = middle }
            }
            ahead = (wanted - self.rank(low)).cast_unsigned();
        }
        let mut starts = (low..slice.end).filter(|&byte| self.text.is_char_boundary(byte));
        starts.nth(ahead).unwrap_or(slice.end)
    }

    /// The number of characters that start between the anchor and this byte; negative before it.
    fn rank(&mut self, byte: usize) -> isize {
        let (bytes, anchor) = (self.text.as_bytes(), self.anchor);
        let count =
            |range: Range<usize>| bytes[range].iter().filter(|&&it| it & 0xc0 != 0x80).count();
        let strides = byte.abs_diff(anchor) / STRIDE;
        if byte >= anchor {
            let edge = |strides| anchor + strides * STRIDE;
            let whole = total(&mut self.counts_after, strides, |i| count(edge(i)..edge(i + 1)));
            (whole + count(edge(strides)..byte)).cast_signed()
        } else {
            let edge = |strides| anchor - strides * STRIDE;
            let whole = total(&mut self.counts_before, strides, |i| count(edge(i + 1)..edge(i)));
            -(whole + count(byte..edge(strides))).cast_signed()
        }
    }
}

/// The sum of `count` over the first `strides` strides. `totals` remembers the sums so far.
fn total(totals: &mut Vec<usize>, strides: usize, count: impl Fn(usize) -> usize) -> usize {
    while totals.len() < strides {
        totals.push(totals.last().copied().unwrap_or_default() + count(totals.len()));
    }
    strides.checked_sub(1).map_or(0, |last| totals[last])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_are_found_after_growth_at_both_ends() {
        let mut buffer = Buffer::joining("aé", "日", Room { front: 900, back: 900 });
        for round in 0..70 {
            buffer.prepend(["😀x", "é", "abc"][round % 3]);
            buffer.append(["y", "日本", "\0é"][round % 3]);
            let slice = buffer.filled();
            let text = buffer.get(slice.clone()).to_owned();
            let starts: Vec<_> = text.char_indices().map(|it| it.0).chain([text.len()]).collect();
            for (position, start) in starts.iter().enumerate() {
                let found = buffer.locate(slice.clone(), starts.len() - 1, position);
                assert_eq!(found, slice.start + start);
            }
        }
    }
}
