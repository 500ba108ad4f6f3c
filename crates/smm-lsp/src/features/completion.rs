//! Completion of the names that are in scope, and of fields in a `sel`.

use std::collections::BTreeMap;

use lsp_types::{
    CompletionItem, CompletionItemKind, Documentation, TextDocumentPositionParams, TextEdit,
};
use smm_diagnostics::Span;
use smm_driver::{Entry, EntryKind, Language, library};

use super::cursor;
use super::hover::signature;
use crate::client::Client;
use crate::scheme::{Declaration, DeclarationKind, Module, Project, Target, symbol_at};
use crate::workspace::Workspace;

pub(crate) fn completion(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Option<Vec<CompletionItem>> {
    let (document, offset) = cursor(workspace, place)?;
    // With a letter typed at the cursor there is a name there, and the parser says of what sort.
    let mut text = document.text().to_owned();
    text.insert(offset as usize, 'x');
    let Some(word) = symbol_at(&text, offset) else { return Some(Vec::new()) };
    let project = Project::watching(workspace, document.with_text(text), offset);

    let items: Vec<_> = match project.main().index.occurrence_at(offset) {
        Some(name) if name.declares => Vec::new(),
        Some(name) if name.target == Target::Field => project.fields().map(declared).collect(),
        _ => {
            let entries = library(&workspace.options(Language::Scheme)).into_iter();
            let entries = entries.map(|entry| from_library(entry, workspace.client));
            entries.chain(in_scope(&project).map(declared)).collect()
        }
    };
    // Of two items with one name the later stays, as it shadows the earlier.
    let distinct: BTreeMap<_, _> = items.into_iter().map(|it| (it.label.clone(), it)).collect();
    // Editors do not know that `-` and `?` belong to a name, so each item says what it replaces.
    let range = document.range(Span { end: offset, ..word.span });
    let replacing = |(name, item)| CompletionItem {
        text_edit: Some(TextEdit::new(range, name).into()),
        ..item
    };
    Some(distinct.into_iter().map(replacing).collect())
}

/// Outermost first. Where the text is too broken to tell, the top-level names are in scope.
fn in_scope(project: &Project) -> impl Iterator<Item = (&Module, &Declaration)> {
    let main = project.main();
    let imported = project.imports(main).flat_map(|(_, module)| {
        module.index.exports.values().map(move |&id| (module, module.index.declaration(id)))
    });
    let top_level = || main.index.exports.values().copied().collect();
    let own = main.index.in_scope.clone().unwrap_or_else(top_level);
    imported.chain(own.into_iter().map(move |id| (main, main.index.declaration(id))))
}

fn declared((module, declaration): (&Module, &Declaration)) -> CompletionItem {
    let kind = match declaration.kind {
        DeclarationKind::Function => CompletionItemKind::FUNCTION,
        DeclarationKind::Class => CompletionItemKind::CLASS,
        DeclarationKind::Field => CompletionItemKind::FIELD,
        _ => CompletionItemKind::VARIABLE,
    };
    let has_detail = kind != CompletionItemKind::VARIABLE;
    CompletionItem {
        label: module.document.slice(declaration.name).to_owned(),
        kind: Some(kind),
        detail: has_detail.then(|| signature(&module.document, declaration)),
        ..CompletionItem::default()
    }
}

fn from_library(entry: Entry, client: Client) -> CompletionItem {
    let kind = match entry.kind {
        EntryKind::Form => CompletionItemKind::KEYWORD,
        _ if entry.usage != entry.name => CompletionItemKind::FUNCTION,
        _ if client.knows_constants => CompletionItemKind::CONSTANT,
        _ => CompletionItemKind::VALUE,
    };
    CompletionItem {
        label: entry.name,
        kind: Some(kind),
        detail: Some(entry.usage),
        documentation: Some(Documentation::String(entry.doc)),
        ..CompletionItem::default()
    }
}
