//! The parameters of which the server needs only a part. The rest is not read, so no message is
//! refused for leaving it out, or for a capability that is newer than the server.

use lsp_types::{
    ReferenceContext, TextDocumentContentChangeEvent, TextDocumentIdentifier,
    TextDocumentPositionParams, Uri,
};
use serde::Deserialize;
use serde_json::Value;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Initialize {
    #[serde(default)]
    pub(crate) capabilities: Value,
    pub(crate) workspace_folders: Option<Vec<Folder>>,
    /// Older clients send only this.
    pub(crate) root_uri: Option<Uri>,
}

#[derive(Deserialize)]
pub(crate) struct Folder {
    pub(crate) uri: Uri,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Open {
    pub(crate) text_document: Opened,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Opened {
    pub(crate) uri: Uri,
    #[serde(default)]
    pub(crate) language_id: String,
    pub(crate) text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Change {
    pub(crate) text_document: TextDocumentIdentifier,
    pub(crate) content_changes: Vec<TextDocumentContentChangeEvent>,
}

/// Of a message about a document as a whole.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Whole {
    pub(crate) text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
pub(crate) struct References {
    #[serde(flatten)]
    pub(crate) place: TextDocumentPositionParams,
    context: Option<ReferenceContext>,
}

impl References {
    pub(crate) fn include_declaration(&self) -> bool {
        self.context.is_none_or(|context| context.include_declaration)
    }
}
