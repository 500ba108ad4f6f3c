//! The outline of a document.

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind};
use smm_diagnostics::Span;

use super::hover::signature;
use crate::document::Document;
use crate::params::Whole;
use crate::scheme::{Declaration, DeclarationKind, Project};
use crate::workspace::Workspace;

/// Two levels: the outermost declarations, and under each all that are inside it. The links of a
/// chain of declarations are not inside each other.
pub(crate) fn symbols(workspace: &Workspace, params: &Whole) -> Option<DocumentSymbolResponse> {
    let document = workspace.scheme_document(&params.text_document.uri)?;
    let project = Project::new(workspace, document.clone());
    let mut declarations: Vec<_> = project.main().index.declarations.iter().collect();
    declarations.sort_unstable_by_key(|declaration| declaration.name);

    let mut outline: Vec<(Span, DocumentSymbol)> = Vec::new();
    for declaration in declarations {
        let Some(symbol) = symbol(document, declaration) else { continue };
        match outline.last_mut() {
            Some((extent, parent)) if extent.contains(declaration.name) => {
                parent.children.get_or_insert_default().push(symbol);
            }
            _ => outline.push((declaration.extent, symbol)),
        }
    }
    let outline = outline.into_iter().map(|(_, symbol)| symbol);
    Some(if workspace.client.nests_symbols {
        DocumentSymbolResponse::Nested(outline.collect())
    } else {
        DocumentSymbolResponse::Flat(outline.flat_map(|it| flattened(document, &it)).collect())
    })
}

/// A symbol and those under it, each of which names it as its container.
fn flattened(document: &Document, parent: &DocumentSymbol) -> Vec<SymbolInformation> {
    #[expect(deprecated, reason = "the struct cannot be built without naming the field")]
    let flat = |symbol: &DocumentSymbol, container_name| SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        tags: None,
        deprecated: None,
        location: Location::new(document.uri.clone(), symbol.range),
        container_name,
    };
    let children = parent.children.iter().flatten().map(|it| flat(it, Some(parent.name.clone())));
    [flat(parent, None)].into_iter().chain(children).collect()
}

fn symbol(document: &Document, declaration: &Declaration) -> Option<DocumentSymbol> {
    let called = || Some(signature(document, declaration));
    let (kind, extent, detail) = match declaration.kind {
        DeclarationKind::Function => (SymbolKind::FUNCTION, declaration.extent, called()),
        DeclarationKind::Class => (SymbolKind::CLASS, declaration.extent, called()),
        DeclarationKind::Value => (SymbolKind::VARIABLE, declaration.extent, None),
        DeclarationKind::Field => (SymbolKind::FIELD, declaration.name, None),
        DeclarationKind::Parameter | DeclarationKind::PatternVariable => return None,
    };
    #[expect(deprecated, reason = "the struct cannot be built without naming the field")]
    Some(DocumentSymbol {
        name: document.slice(declaration.name).to_owned(),
        detail,
        kind,
        tags: None,
        deprecated: None,
        range: document.range(extent),
        selection_range: document.range(declaration.name),
        children: None,
    })
}
