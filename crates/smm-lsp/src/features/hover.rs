//! Hover: how a name is declared, with the comment above it.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, TextDocumentPositionParams};
use smm_diagnostics::{Span, clip};
use smm_driver::{Entry, EntryKind, Language, library};
use smm_parser::scheme::one_line;

use super::cursor;
use crate::client::Markup;
use crate::document::Document;
use crate::scheme::{Declaration, DeclarationKind, Meaning, Project, symbol_at};
use crate::workspace::Workspace;

const MAX_SIGNATURE_CHARS: usize = 160;
const MAX_CLASSES: usize = 10;

pub(crate) fn hover(workspace: &Workspace, place: &TextDocumentPositionParams) -> Option<Hover> {
    let (document, offset) = cursor(workspace, place)?;
    let project = Project::new(workspace, document.clone());
    let span = symbol_at(document.text(), offset)?.span;
    let entry = |is_form: bool| {
        library(&workspace.options(Language::Scheme)).into_iter().find(|entry| {
            entry.name == document.slice(span) && (entry.kind == EntryKind::Form) == is_form
        })
    };
    let before = document.text()[..span.start as usize].trim_end();
    let description = match project.name_at(offset) {
        Some((_, Meaning::Free(_))) => describe_entry(entry(false)?),
        Some((_, meaning)) => describe_declarations(&project, meaning)?,
        None if before.ends_with(['(', '[']) => describe_entry(entry(true)?),
        None => return None,
    };
    let contents = HoverContents::Markup(description.written_in(workspace.client.hover_markup));
    Some(Hover { contents, range: Some(document.range(span)) })
}

struct Description {
    code: String,
    prose: String,
}

impl Description {
    fn written_in(self, markup: Markup) -> MarkupContent {
        let (kind, code) = match markup {
            Markup::PlainText => (MarkupKind::PlainText, self.code),
            Markup::Markdown => (MarkupKind::Markdown, code_block(&self.code)),
        };
        MarkupContent { kind, value: format!("{code}\n{}", self.prose) }
    }
}

fn describe_entry(entry: Entry) -> Description {
    Description { code: entry.usage, prose: entry.doc }
}

fn describe_declarations(project: &Project, meaning: Meaning<'_>) -> Option<Description> {
    let declarations = project.declarations(meaning);
    let role = match declarations.first()?.1.kind {
        DeclarationKind::Function => "function",
        DeclarationKind::Value => "value",
        DeclarationKind::Parameter => "parameter",
        DeclarationKind::PatternVariable => "pattern variable",
        DeclarationKind::Class => "class",
        DeclarationKind::Field => "field",
    };
    let described = declarations.iter().take(MAX_CLASSES).map(|(module, declaration)| {
        let document = &module.document;
        comment_above(document, declaration.extent) + &signature(document, declaration)
    });
    Some(Description { code: described.collect::<Vec<_>>().join("\n"), prose: role.to_owned() })
}

/// How a function or class is called, or else the declaration itself, on one short line.
pub(super) fn signature(document: &Document, declaration: &Declaration) -> String {
    match declaration.kind {
        DeclarationKind::Function | DeclarationKind::Class => {
            let names = [&declaration.name].into_iter().chain(&declaration.parts);
            let names: Vec<_> = names.map(|&name| document.slice(name)).collect();
            clip(&format!("({})", names.join(" ")), MAX_SIGNATURE_CHARS).into_owned()
        }
        _ => {
            let line = one_line(&clip(document.slice(declaration.extent), MAX_SIGNATURE_CHARS));
            // The extent of a local declaration stops before the code that it scopes over.
            if smm_parser::scheme::is_incomplete(&line) { line + " …)" } else { line }
        }
    }
}

/// The comment lines directly above a form that starts its line.
fn comment_above(document: &Document, form: Span) -> String {
    let mut lines = document.text()[..form.start as usize].rsplit('\n').map(str::trim);
    if lines.next() != Some("") {
        return String::new();
    }
    let comments: Vec<_> = lines.take_while(|line| line.starts_with(';')).collect();
    comments.iter().rev().flat_map(|&line| [line, "\n"]).collect()
}

/// The fence is longer than any in `code`, so that a user's text stays text.
fn code_block(code: &str) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}scheme\n{code}\n{fence}")
}
