//! Selector thunks, which the collector evaluates so that they do not keep a whole object alive
//! (Wadler's leak).
//!
//! A selector thunk only picks a part out of its *subject*. Once the subject is evaluated, the
//! collector picks that part itself, and turns the thunk into its *residue*: a thunk that holds
//! only the part and forces it. The residue is still suspended, so nobody can see the change.
//!
//! Subject and part may be selector thunks too, in chains of any length. The collector passes over
//! those that nothing else has reached, which is why it comes to selector thunks last. At the end it
//! mends these shortcuts, so that a cycle is still reported at the force that closes it.

use smm_core::Selector;

use super::collect::Collection;
use super::header::{Header, Shape};
use super::memory::Object;
use super::value::{Tag, Value};

/// What the collector must know of the code of selector thunks.
pub(crate) trait Selectors {
    /// What a selector thunk selects from, as it stands.
    fn subject(&self, thunk: Object) -> Value;

    /// The fields that it selects, one from another. A residue selects none.
    fn path(&self, code: u32) -> &[Selector];

    /// A field as it stands, if the value has it.
    fn select(&self, value: Value, selector: Selector) -> Option<Value>;

    /// The code of its residue, if this is the code of a selector thunk.
    fn residue(&self, code: u32) -> Option<u32>;
}

/// A selector thunk that must be tried before the current one can go on.
struct Blocked(Object);

/// A residue whose part was another residue, and that now holds the suspension at the chain's end.
pub(super) struct Shortcut {
    residue: Object,
    skipped: Object,
}

impl Collection<'_> {
    /// Selects what can be selected for the copy of a selector thunk, whose fields are not yet moved.
    pub(super) fn resolve(&mut self, copy: Object, selectors: &impl Selectors) {
        // The shape says how far each thunk has got: `Selector` is untried, `Running` is on this
        // path, and `Pending` is tried.
        let (mut path, mut residues) = (vec![copy], Vec::new());
        while let Some(&thunk) = path.last() {
            let header = thunk.header();
            thunk.set_header(header.with_shape(Shape::Running));
            let part = match self.selected_part(thunk, selectors) {
                Ok(part) => part,
                Err(Blocked(inner)) => {
                    path.push(inner);
                    continue;
                }
            };
            if let Some(((part, end), residue)) = part.zip(selectors.residue(header.id())) {
                thunk.set_header(Header::new(Shape::Pending, 1, residue));
                thunk.slot(0).set(end);
                if part != end && end.has(Tag::Suspension) {
                    let skipped = part.as_object(Tag::Suspension);
                    self.shortcuts
                        .extend(skipped.map(|skipped| Shortcut { residue: thunk, skipped }));
                }
                residues.push(thunk);
            } else {
                // It stays marked to the end of the collection, or a chain would take quadratic time.
                thunk.set_header(header.with_shape(Shape::Pending));
                self.stuck_selectors.push(thunk);
            }
            path.pop();
        }
        residues.into_iter().chain([copy]).for_each(make_selector);
    }

    /// The part that a thunk selects, and what that part stands for.
    fn selected_part(
        &self,
        thunk: Object,
        selectors: &impl Selectors,
    ) -> Result<Option<(Value, Value)>, Blocked> {
        let code = thunk.header().id();
        let mut part = selectors.subject(thunk);
        for &selector in selectors.path(code) {
            let whole = self.look_through(part, selectors)?;
            let Some(field) = selectors.select(whole, selector) else { return Ok(None) };
            part = field;
        }
        Ok(Some((self.current(part), self.look_through(part, selectors)?)))
    }

    /// What a value stands for, past evaluated thunks and past a residue that only it leads to.
    fn look_through(&self, value: Value, selectors: &impl Selectors) -> Result<Value, Blocked> {
        let value = self.current(value);
        let Some(thunk) = value.as_object(Tag::Suspension).filter(|_| self.is_unreached(value))
        else {
            return Ok(value);
        };
        let header = thunk.header();
        if header.is(Shape::Selector) {
            Err(Blocked(thunk))
        } else if header.is(Shape::Pending) && selectors.residue(header.id()) == Some(header.id()) {
            // A residue keeps the value of a by-name part, which the part itself would not.
            let part = self.current(thunk.field(0));
            let repeats = part.as_any_object().is_some_and(|it| it.header().is(Shape::Repeating));
            Ok(if repeats { value } else { part })
        } else {
            Ok(value)
        }
    }

    /// A value, or that of an evaluated thunk, where it now lies.
    fn current(&self, value: Value) -> Value {
        let moved = |value: Value| {
            value.as_any_object().and_then(|it| it.header().forwarding()).unwrap_or(value)
        };
        moved(moved(value).settled())
    }

    /// Makes each residue hold the first thunk of its chain that turned out to be alive, and force it
    /// with the code of the one before that. Inner shortcuts come first, so one pass suffices.
    pub(super) fn mend_shortcuts(&mut self) {
        let copy_of = |object: Object| object.header().forwarding()?.as_any_object();
        for Shortcut { residue, skipped } in std::mem::take(&mut self.shortcuts) {
            let residue = copy_of(residue).unwrap_or(residue);
            let part = skipped.header().forwarding().unwrap_or_else(|| {
                residue.set_header(skipped.header());
                skipped.field(0)
            });
            // Otherwise it is the chain's end where that used to be, and the residue has it already.
            if !self.is_unreached(part) {
                self.set_part(residue, part);
            }
        }
    }

    /// Lets the next collection try the stuck thunks that turned out to be alive.
    pub(super) fn restore_selectors(&mut self) {
        let copies = self.stuck_selectors.drain(..).filter_map(|it| it.header().forwarding());
        copies.filter_map(Value::as_any_object).for_each(make_selector);
    }
}

fn make_selector(thunk: Object) {
    thunk.set_header(thunk.header().with_shape(Shape::Selector));
}
