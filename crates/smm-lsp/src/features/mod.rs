//! The features, one a file. A request about a document that is not open, or not Scheme--, has no
//! answer.

mod completion;
mod diagnostics;
mod formatting;
mod hover;
mod navigation;
mod rename;
mod symbols;

use lsp_types::TextDocumentPositionParams;

pub(crate) use self::completion::completion;
pub(crate) use self::diagnostics::diagnostics;
pub(crate) use self::formatting::formatting;
pub(crate) use self::hover::hover;
pub(crate) use self::navigation::{definition, references};
pub(crate) use self::rename::{RenameError, prepare_rename, rename};
pub(crate) use self::symbols::symbols;
use crate::document::Document;
use crate::workspace::Workspace;

/// The document and the offset that a request is about.
fn cursor<'a>(
    workspace: &'a Workspace,
    place: &TextDocumentPositionParams,
) -> Option<(&'a Document, u32)> {
    let document = workspace.scheme_document(&place.text_document.uri)?;
    Some((document, document.offset(place.position)))
}
