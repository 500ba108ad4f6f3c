//! What the machine knows of constructors, and the questions about values that need it.

use rustc_hash::FxHashMap;
use smm_core::{Constructor, ConstructorId, Family, Kind, Name, Selector};

use crate::heap::{Header, Tag, Value};

/// Up to this many labels are searched one by one.
const FEW_LABELS: usize = 8;

#[derive(Debug)]
struct Layout {
    family: Family,
    #[cfg(native_tier)]
    arity: u32,
    /// The first labels of a record.
    first_labels: Box<[Name]>,
}

#[derive(Debug, Default)]
pub(crate) struct Layouts {
    /// By [`ConstructorId::index`].
    layouts: Vec<Layout>,
    #[cfg(native_tier)]
    family_codes: Vec<u8>,
    positions: FxHashMap<(ConstructorId, Name), u32>,
    /// The records that have each label, with its position, oldest first.
    owners: FxHashMap<Name, Vec<(ConstructorId, u32)>>,
}

impl Layouts {
    /// Learns the constructors that it does not know yet.
    pub(crate) fn catch_up(&mut self, constructors: &[Constructor]) {
        for (id, constructor) in constructors.iter().enumerate().skip(self.layouts.len()) {
            let (id, family) = (ConstructorId::from_index(id), constructor.family);
            let labels = if family == Family::Record { &*constructor.fields } else { &[] };
            for (position, &label) in (0..).zip(labels) {
                let position = *self.positions.entry((id, label)).or_insert(position);
                self.owners.entry(label).or_default().push((id, position));
            }
            let first_labels = labels.iter().copied().take(FEW_LABELS).collect();
            self.layouts.push(Layout {
                family,
                #[cfg(native_tier)]
                arity: constructor.fields.len() as u32,
                first_labels,
            });
            #[cfg(native_tier)]
            self.family_codes.push(family as u8);
        }
    }

    pub(crate) fn owners(&self, label: Name) -> &[(ConstructorId, u32)] {
        self.owners.get(&label).map_or(&[], Vec::as_slice)
    }

    #[inline(always)]
    pub(crate) fn is_kind(&self, value: Value, kind: Kind) -> bool {
        let has_id = |id: u32| value.as_data(ConstructorId::from_index(id as usize)).is_some();
        match kind {
            Kind::Int => value.is_int() || has_id(Header::BIG_INT),
            Kind::Text => value.is_short_text() || has_id(Header::TEXT),
            Kind::Function => value.has(Tag::Function),
            Kind::Data(family) => self.of(value).is_some_and(|layout| layout.family == family),
            _ => false,
        }
    }

    /// The field with this label, as it stands, if it is among the first few.
    #[inline(always)]
    pub(crate) fn select_early(&self, value: Value, label: Name) -> Option<Value> {
        let index = self.of(value)?.first_labels.iter().position(|&other| other == label)?;
        Some(value.as_object(Tag::Data)?.field(index))
    }

    /// A field as it stands.
    pub(crate) fn select(&self, value: Value, selector: Selector) -> Option<Value> {
        let (constructor, index) = match selector {
            Selector::Position(constructor, index) => (constructor, index),
            Selector::Label(label) => {
                let constructor = value.tag_id()?;
                (constructor, *self.positions.get(&(constructor, label))?)
            }
        };
        value.field(constructor, index)
    }

    #[inline(always)]
    fn of(&self, value: Value) -> Option<&Layout> {
        self.layouts.get(value.tag_id()?.index())
    }
}

#[cfg(native_tier)]
impl Layouts {
    pub(crate) fn arity(&self, constructor: ConstructorId) -> u32 {
        self.layouts[constructor.index()].arity
    }

    pub(crate) fn family(&self, constructor: ConstructorId) -> Family {
        self.layouts[constructor.index()].family
    }

    /// The family of each constructor as a byte, for native code.
    pub(crate) fn family_codes(&self) -> &[u8] {
        &self.family_codes
    }
}
