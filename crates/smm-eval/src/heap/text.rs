//! Strings in their three forms: short ones inside a value, those with bytes of their own, and
//! slices of a shared buffer. Joining and slicing choose the form, so that loops stay linear.

use std::ops::{Deref, Range};

use super::Heap;
use super::blobs::{Blob, Blobs, Slice};
use super::buffer::{Buffer, Room};
use super::short_text::{MAX_SHORT_BYTES, ShortText};
use super::value::Value;

/// Copying fewer bytes than this is cheaper than sharing them.
const MIN_SHARED_BYTES: usize = 128;

/// A string to read.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Text<'h> {
    Short(ShortText),
    Long { string: &'h str, characters: usize },
}

impl Text<'_> {
    pub(crate) fn characters(&self) -> usize {
        match self {
            Self::Short(text) => text.chars().count(),
            Self::Long { characters, .. } => *characters,
        }
    }
}

impl Deref for Text<'_> {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        match self {
            Self::Short(text) => text,
            Self::Long { string, .. } => string,
        }
    }
}

/// A result that is a value already, or that still needs an owner on the heap.
#[derive(Debug)]
pub(crate) enum Fresh {
    Value(Value),
    Blob(Blob),
}

impl Fresh {
    pub(crate) fn text(text: impl AsRef<str> + Into<String>) -> Self {
        match Value::short_text(text.as_ref()) {
            Some(short) => Self::Value(short),
            None => Self::Blob(Blob::text(text.into())),
        }
    }
}

/// How two strings are joined.
enum Join {
    /// The right one is written behind this slice.
    Append(Slice),
    /// The left one is written before this slice.
    Prepend(Slice),
    /// Both are copied to a new buffer.
    Share(Room),
    Copy,
}

impl Heap {
    #[inline]
    pub(crate) fn text(&self, value: Value) -> Option<Text<'_>> {
        if let Some(short) = value.as_short_text() {
            return Some(Text::Short(short));
        }
        match self.blobs.get(value)? {
            Blob::Int(_) => None,
            Blob::Text { string, characters } => {
                Some(Text::Long { string, characters: *characters })
            }
            Blob::Slice(Slice { buffer, range, characters }) => {
                let string = self.blobs.buffers[*buffer].get(range.clone());
                Some(Text::Long { string, characters: *characters })
            }
        }
    }

    /// The memory that [`Heap::join`] takes.
    pub(crate) fn bytes_to_join(&self, left: Value, right: Value) -> Option<usize> {
        let (left_bytes, right_bytes) = (self.text(left)?.len(), self.text(right)?.len());
        Some(match self.plan_join((left, left_bytes), (right, right_bytes)) {
            Join::Append(_) => right_bytes,
            Join::Prepend(_) => left_bytes,
            Join::Share(room) => room.front + left_bytes + right_bytes + room.back,
            Join::Copy => left_bytes + right_bytes,
        })
    }

    /// Two strings as one. The result must be allocated before the next collection.
    pub(crate) fn join(&mut self, left: Value, right: Value) -> Option<Fresh> {
        let (left_text, right_text) = (self.text(left)?, self.text(right)?);
        let (a, b) = (&*left_text, &*right_text);
        if a.len() + b.len() <= MAX_SHORT_BYTES {
            let mut bytes = [0; MAX_SHORT_BYTES];
            bytes.iter_mut().zip(a.bytes().chain(b.bytes())).for_each(|(to, byte)| *to = byte);
            return Some(Fresh::text(str::from_utf8(&bytes[..a.len() + b.len()]).ok()?));
        }
        let characters = left_text.characters() + right_text.characters();
        Some(Fresh::Blob(match self.plan_join((left, a.len()), (right, b.len())) {
            Join::Copy => Blob::Text { string: [a, b].concat(), characters },
            Join::Share(room) => {
                let buffer = Buffer::joining(a, b, room);
                Blob::Slice(self.blobs.add_buffer(buffer, characters))
            }
            // The addition is copied first, as it may lie in the same buffer.
            Join::Append(Slice { buffer, range, .. }) => {
                let addition = b.to_owned();
                self.blobs.buffers[buffer].append(&addition);
                let range = range.start..range.end + addition.len();
                Blob::Slice(Slice { buffer, range, characters })
            }
            Join::Prepend(Slice { buffer, range, .. }) => {
                let addition = a.to_owned();
                self.blobs.buffers[buffer].prepend(&addition);
                let range = range.start - addition.len()..range.end;
                Blob::Slice(Slice { buffer, range, characters })
            }
        }))
    }

    fn plan_join(
        &self,
        (left, left_bytes): (Value, usize),
        (right, right_bytes): (Value, usize),
    ) -> Join {
        let total = left_bytes + right_bytes;
        let sliced = |value| match self.blobs.get(value)? {
            Blob::Slice(slice) => Some((slice, &self.blobs.buffers[slice.buffer])),
            Blob::Int(_) | Blob::Text { .. } => None,
        };
        // Spare room pays only when a long string grows by a little. Joining like lengths doubles
        // the length, which keeps the copying linear by itself.
        let spare = total / 2;
        match (sliced(left), sliced(right)) {
            _ if total < MIN_SHARED_BYTES => Join::Copy,
            (Some((slice, buffer)), _) if buffer.can_append(slice.range.end, right_bytes) => {
                Join::Append(slice.clone())
            }
            (_, Some((slice, buffer))) if buffer.can_prepend(slice.range.start, left_bytes) => {
                Join::Prepend(slice.clone())
            }
            (left, _) if right_bytes < left_bytes / 4 => {
                let both_ends = left.is_some_and(|(_, buffer)| buffer.grows_at_front());
                Join::Share(Room { front: if both_ends { spare } else { 0 }, back: spare })
            }
            _ if left_bytes < right_bytes / 4 => Join::Share(Room { front: spare, back: 0 }),
            _ => Join::Copy,
        }
    }

    /// The characters in a range of positions. The result must be allocated before the next
    /// collection.
    pub(crate) fn substring(&mut self, value: Value, positions: Range<usize>) -> Option<Fresh> {
        let text = self.text(value)?;
        let characters = text.characters();
        if positions.start > positions.end || positions.end > characters {
            return None;
        }
        if text.len() == characters && positions.len() < MIN_SHARED_BYTES {
            return Some(Fresh::text(&text[positions]));
        }
        if text.len() < MIN_SHARED_BYTES {
            let byte = |position| text.char_indices().nth(position).map_or(text.len(), |it| it.0);
            return Some(Fresh::text(&text[byte(positions.start)..byte(positions.end)]));
        }
        let whole = self.share(Blobs::index_of(value)?)?;
        let buffer = &mut self.blobs.buffers[whole.buffer];
        let mut byte = |position| buffer.locate(whole.range.clone(), characters, position);
        let range = byte(positions.start)..byte(positions.end);
        Some(if range.len() < MIN_SHARED_BYTES {
            Fresh::text(buffer.get(range))
        } else {
            Fresh::Blob(Blob::Slice(Slice { range, characters: positions.len(), ..whole }))
        })
    }

    /// A string as a slice. If it has bytes of its own, they become a buffer.
    fn share(&mut self, index: usize) -> Option<Slice> {
        if let Blob::Text { .. } = self.blobs.table[index]
            && let Blob::Text { mut string, characters } = self.blobs.take_out(index)
        {
            string.shrink_to_fit();
            let slice = self.blobs.add_buffer(Buffer::holding(string), characters);
            self.blobs.put_back(index, Blob::Slice(slice));
        }
        let Blob::Slice(slice) = &self.blobs.table[index] else { return None };
        Some(slice.clone())
    }

    /// The memory that [`Heap::append`] takes.
    pub(crate) fn bytes_to_append(&self, target: Value, addition: Value) -> Option<usize> {
        let length = self.text(target)?.len() + self.text(addition)?.len();
        let fits = matches!(self.blobs.get(target)?, Blob::Text { string, .. } if length <= string.capacity());
        Some(if fits { 0 } else { 2 * length })
    }

    /// Adds to a string in place. `None` if either is no string, or the target is a short one.
    pub(crate) fn append(&mut self, target: Value, addition: Value) -> Option<()> {
        let index = Blobs::index_of(target).filter(|_| target != addition)?;
        self.text(target).and(self.text(addition))?;
        self.blobs.detach(index);
        let mut blob = self.blobs.take_out(index);
        if let (Blob::Text { string, characters }, Some(addition)) =
            (&mut blob, self.text(addition))
        {
            let capacity = string.capacity();
            string.push_str(&addition);
            *characters += addition.characters();
            self.blobs.bytes_since_collection += string.capacity() - capacity;
        }
        self.blobs.put_back(index, blob);
        Some(())
    }
}
