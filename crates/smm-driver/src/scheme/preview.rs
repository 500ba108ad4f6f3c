//! Shows values for messages, traces and `:peek`, without evaluating any part of them.

use rustc_hash::FxHashSet;
use smm_core::{ConstructorId, Family, Program, with_stack};
use smm_diagnostics::clip;
use smm_eval::{DataRef, Identity, ValueRef, View};

use crate::collection;
use crate::sink::preview_integer;

/// The printed form, with `_` for a suspension and `...` where data contains itself.
pub(super) fn preview(
    program: &Program,
    value: ValueRef<'_>,
    max_chars: usize,
    hides_fields: bool,
) -> String {
    let (text, enclosing) = (String::new(), FxHashSet::default());
    let mut writer = Writer { program, hides_fields, text, room: Some(max_chars), enclosing };
    writer.value(value);
    clip(&writer.text, max_chars).into_owned()
}

struct Writer<'a> {
    program: &'a Program,
    hides_fields: bool,
    text: String,
    /// How many more characters fit; `None` once there are too many.
    room: Option<usize>,
    enclosing: FxHashSet<Identity>,
}

impl Writer<'_> {
    fn put(&mut self, text: &str) {
        let Some(room) = self.room else { return };
        let text = clip(text, room);
        self.room = room.checked_sub(text.chars().count());
        self.text.push_str(&text);
    }

    fn value(&mut self, value: ValueRef<'_>) {
        match value.view() {
            _ if self.room.is_none() => {}
            View::Int(value) => self.put(&preview_integer(&value)),
            View::Text(text) => self.put(text),
            View::Function(_) => self.put("<function>"),
            View::Data(_) if self.enclosing.contains(&value.identity()) => self.put("..."),
            View::Data(data) => with_stack(|| self.data(value, data)),
            _ => self.put("_"),
        }
    }

    fn data(&mut self, value: ValueRef<'_>, data: DataRef<'_>) {
        let constructor = self.program.constructor(data.constructor());
        let name = self.program.text(constructor.name);
        match constructor.family {
            Family::List => self.list(value),
            Family::Unit => self.put("<void>"),
            Family::Record => self.object(name, value.identity(), data),
            Family::Collection => self.collection(name, value.identity(), data),
            _ => self.put(name),
        }
    }

    fn object(&mut self, class: &str, identity: Identity, data: DataRef<'_>) {
        self.enclosing.insert(identity);
        self.put("(");
        self.put(class);
        for field in data.fields() {
            self.put(" ");
            if self.hides_fields { self.put("_") } else { self.value(field) }
        }
        self.put(")");
        self.enclosing.remove(&identity);
    }

    fn collection(&mut self, name: &str, identity: Identity, data: DataRef<'_>) {
        self.enclosing.insert(identity);
        self.put("(");
        self.put(name);
        if data.constructor() == ConstructorId::ARRAY {
            let mut elements = collection::elements(data);
            while let Some(element) = elements.next().filter(|_| self.room.is_some()) {
                self.put(" ");
                self.value(element);
            }
        } else {
            let mut items = collection::items(data);
            while let Some((key, value)) = items.next().filter(|_| self.room.is_some()) {
                self.put(" (");
                self.value(key);
                self.put(" ");
                self.value(value);
                self.put(")");
            }
        }
        self.put(")");
        self.enclosing.remove(&identity);
    }

    fn list(&mut self, mut rest: ValueRef<'_>) {
        let mut cells = Vec::new();
        self.put("(");
        while let Some((head, tail)) = cell(rest)
            && self.room.is_some()
            && self.enclosing.insert(rest.identity())
        {
            self.put(if cells.is_empty() { "" } else { " " });
            cells.push(rest.identity());
            self.value(head);
            rest = tail;
        }
        match rest.view() {
            View::Data(data) if data.constructor() == ConstructorId::NIL => {}
            View::Data(data) if data.constructor() == ConstructorId::CONS => self.put(" ..."),
            _ => {
                self.put(" . ");
                self.value(rest);
            }
        }
        self.put(")");
        for cell in &cells {
            self.enclosing.remove(cell);
        }
    }
}

fn cell(value: ValueRef<'_>) -> Option<(ValueRef<'_>, ValueRef<'_>)> {
    match value.view() {
        View::Data(data) if data.constructor() == ConstructorId::CONS => {
            data.field(0).zip(data.field(1))
        }
        _ => None,
    }
}
