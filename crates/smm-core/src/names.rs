//! Interned strings.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::Name;

/// All texts lie end to end in one string, so a name costs no allocation of its own.
#[derive(Debug, Default)]
pub(crate) struct Names {
    texts: String,
    /// Where each name's text ends.
    ends: Vec<usize>,
    /// Each name with its hash, so that growing the table reads no text.
    table: HashTable<(Name, u32)>,
}

impl Names {
    pub(crate) fn intern(&mut self, text: &str) -> Name {
        // The table takes bits from both ends of a hash.
        let widen = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let hash = FxBuildHasher.hash_one(text) as u32;
        let is_it = |&(name, other): &(Name, u32)| other == hash && self.text(name) == text;
        if let Some(&(name, _)) = self.table.find(widen(hash), is_it) {
            return name;
        }
        let name = Name::from_index(self.ends.len());
        self.texts.push_str(text);
        self.ends.push(self.texts.len());
        self.table.insert_unique(widen(hash), (name, hash), |&(_, hash)| widen(hash));
        name
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn text(&self, name: Name) -> &str {
        let start = name.index().checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.texts[start..self.ends[name.index()]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_text_has_one_name() {
        let mut names = Names::default();
        let texts: Vec<_> = (0..1000).map(|n| "é".repeat(n % 7) + &"x".repeat(n / 7)).collect();
        let first: Vec<_> = texts.iter().map(|text| names.intern(text)).collect();
        for (text, name) in texts.iter().zip(first) {
            assert_eq!((names.intern(text), names.text(name)), (name, text.as_str()));
        }
    }
}
