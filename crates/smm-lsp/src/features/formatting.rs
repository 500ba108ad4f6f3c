//! Formatting a whole document.

use lsp_types::TextEdit;
use smm_diagnostics::{FileId, Span};

use crate::params::Whole;
use crate::workspace::Workspace;

/// A document that does not parse is left as it is; its diagnostics say why.
pub(crate) fn formatting(workspace: &Workspace, params: &Whole) -> Option<Vec<TextEdit>> {
    let document = workspace.scheme_document(&params.text_document.uri)?;
    let formatted =
        smm_fmt::format(FileId::default(), document.text(), workspace.dialect()).ok()?;
    if formatted == document.text() {
        return Some(Vec::new());
    }
    let whole = document.range(Span::new(FileId::default(), 0..document.text().len()));
    Some(vec![TextEdit::new(whole, formatted.replace('\n', document.line_ending().as_str()))])
}
