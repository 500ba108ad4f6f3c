//! Between `file:` URIs and paths.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode,
};
use serde_json::Value;

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The file that `uri` names, with links resolved if it exists, so that a file has one path.
pub(crate) fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = percent_decode_str(uri.path().as_str()).decode_utf8().ok()?;
    Some(canonical(Path::new(if cfg!(windows) { path.trim_start_matches('/') } else { &path })))
}

pub(crate) fn from_path(path: &Path) -> Option<Uri> {
    let path = path.to_str().filter(|_| path.is_absolute())?;
    let path = path.trim_start_matches(r"\\?\").replace(std::path::MAIN_SEPARATOR, "/");
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), ESCAPED)).parse().ok()
}

pub(crate) fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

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
