//! URIs as careless clients spell them.

use std::collections::HashMap;

use lsp_types::Uri;
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde_json::Value;

/// What no URI may hold, though some clients leave it in the name of a file.
const FORBIDDEN: &AsciiSet = &CONTROLS
    .add(b' ')
    .add(b'"')
    .add(b'<')
    .add(b'>')
    .add(b'[')
    .add(b'\\')
    .add(b']')
    .add(b'^')
    .add(b'`')
    .add(b'{')
    .add(b'|')
    .add(b'}');

/// Mends the URIs that a client has not escaped, and gives them back as the client spelled them,
/// since it may know its documents by that text alone.
#[derive(Default)]
pub(crate) struct Spellings {
    /// The client's spelling of each mended URI.
    original: HashMap<String, String>,
}

impl Spellings {
    pub(crate) fn normalise(&mut self, params: &mut Value) {
        edit_uris(params, &mut |uri| {
            if uri.parse::<Uri>().is_err() {
                let mended = utf8_percent_encode(uri, FORBIDDEN).to_string();
                self.original.insert(mended.clone(), std::mem::replace(uri, mended));
            }
        });
    }

    pub(crate) fn restored(&self, mut answer: Value) -> Value {
        if !self.original.is_empty() {
            edit_uris(&mut answer, &mut |uri| {
                if let Some(original) = self.original.get(uri) {
                    uri.clone_from(original);
                }
            });
        }
        answer
    }
}

/// Calls `edit` on each URI in a part of a message.
fn edit_uris(value: &mut Value, edit: &mut impl FnMut(&mut String)) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| edit_uris(item, edit)),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field) {
                    ("uri" | "rootUri", Value::String(uri)) => edit(uri),
                    ("changes", Value::Object(by_uri)) => {
                        for (mut uri, edits) in std::mem::take(by_uri) {
                            edit(&mut uri);
                            by_uri.insert(uri, edits);
                        }
                    }
                    (_, field) => edit_uris(field, edit),
                }
            }
        }
        _ => {}
    }
}
