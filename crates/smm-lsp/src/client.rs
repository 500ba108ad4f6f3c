//! What the client has said that it can do. The server sends it nothing else.

use lsp_types::CompletionItemKind;
use serde_json::{Value, json};

/// The default is a client that has offered nothing.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Client {
    pub(crate) hover_markup: Markup,
    pub(crate) nests_symbols: bool,
    pub(crate) prepares_renames: bool,
    pub(crate) watches_files: bool,
    /// Whether it knows this kind of completion, which the first protocol lacked.
    pub(crate) knows_constants: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Markup {
    #[default]
    PlainText,
    Markdown,
}

impl Client {
    /// Picks from the JSON, so that a capability which is newer than the server does no harm.
    pub(crate) fn new(capabilities: &Value) -> Self {
        let offers = |path| capabilities.pointer(path) == Some(&Value::Bool(true));
        let list =
            |path| capabilities.pointer(path).and_then(Value::as_array).into_iter().flatten();
        // The formats are in the client's order of preference.
        let preferred =
            list("/textDocument/hover/contentFormat").find_map(|it| match it.as_str()? {
                "markdown" => Some(Markup::Markdown),
                "plaintext" => Some(Markup::PlainText),
                _ => None,
            });
        Self {
            hover_markup: preferred.unwrap_or_default(),
            nests_symbols: offers("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            prepares_renames: offers("/textDocument/rename/prepareSupport"),
            watches_files: offers("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            knows_constants: list("/textDocument/completion/completionItemKind/valueSet")
                .any(|kind| *kind == json!(CompletionItemKind::CONSTANT)),
        }
    }
}
