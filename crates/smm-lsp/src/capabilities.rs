//! What the server offers to a client, and what it asks of it.

use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::{
    CompletionOptions, OneOf, Registration, RegistrationParams, RenameOptions, ServerCapabilities,
    TextDocumentSyncKind, TextDocumentSyncOptions, TextDocumentSyncSaveOptions,
};
use serde_json::json;

use crate::client::Client;

pub(crate) fn offered(client: Client) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let rename = if client.prepares_renames {
        OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })
    } else {
        OneOf::Left(true)
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        rename_provider: Some(rename),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions::default()),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

/// Asks to hear of Scheme-- files that change outside the editor, since they may be imported.
pub(crate) fn file_watching() -> RegistrationParams {
    let registration = Registration {
        id: "imports".to_owned(),
        method: DidChangeWatchedFiles::METHOD.to_owned(),
        register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.smm" }] })),
    };
    RegistrationParams { registrations: vec![registration] }
}
