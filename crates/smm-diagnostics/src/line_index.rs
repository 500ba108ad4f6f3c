//! Finds lines and columns without scanning a whole file, or a whole line.

use crate::span::narrow;

/// The distance between running totals, in bytes, and so the most that a lookup scans.
const BLOCK: usize = 256;

/// The length of some text, in both units that columns are counted in.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Length {
    pub(crate) chars: u32,
    pub(crate) utf16: u32,
}

impl Length {
    /// Adds the characters that start within `bytes`.
    fn plus(mut self, bytes: &[u8]) -> Self {
        for &byte in bytes {
            let starts_char = u32::from(byte & 0xc0 != 0x80);
            self.chars += starts_char;
            self.utf16 += starts_char + u32::from(byte >= 0xf0);
        }
        self
    }
}

#[derive(Clone, Debug)]
pub(crate) struct LineIndex {
    line_starts: Vec<u32>,
    /// The length of the text before each block.
    totals: Vec<Length>,
}

impl LineIndex {
    pub(crate) fn new(text: &str) -> Self {
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(offset, _)| narrow(offset + 1)));
        let mut total = Length::default();
        let mut totals = vec![total];
        for block in text.as_bytes().chunks_exact(BLOCK) {
            total = total.plus(block);
            totals.push(total);
        }
        Self { line_starts, totals }
    }

    /// The line, from 0, that holds `offset`.
    pub(crate) fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset) - 1
    }

    pub(crate) fn line_start(&self, line: usize) -> Option<usize> {
        self.line_starts.get(line).map(|&start| start as usize)
    }

    /// The length of `text[..offset]`.
    pub(crate) fn length_before(&self, text: &str, offset: usize) -> Length {
        let block = offset / BLOCK;
        self.totals[block].plus(&text.as_bytes()[block * BLOCK..offset])
    }

    /// The offset of the character that holds the text's UTF-16 unit number `unit`.
    pub(crate) fn offset_of_utf16(&self, text: &str, unit: u32) -> usize {
        let block = self.totals.partition_point(|total| total.utf16 <= unit) - 1;
        let start = text.floor_char_boundary(block * BLOCK);
        let mut seen = self.length_before(text, start).utf16;
        let within = text[start..].find(|c: char| {
            seen += narrow(c.len_utf16());
            seen > unit
        });
        within.map_or(text.len(), |within| start + within)
    }
}
