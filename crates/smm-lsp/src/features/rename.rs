//! Renaming, which is refused where it would change what the program means.

use lsp_types::{Range, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit};
use smm_parser::scheme::{ClassName, Dialect, VarName};

use super::cursor;
use crate::scheme::{Meaning, Module, Project, symbol_at};
use crate::workspace::Workspace;

#[derive(Debug, thiserror::Error)]
pub(crate) enum RenameError {
    #[error("{0} is not declared in your files, so it cannot be renamed")]
    NotDeclared(String),
    #[error("{0:?} is not a name")]
    NotASymbol(String),
    #[error("a class name starts with an upper-case letter")]
    ClassCase,
    #[error("the name of a variable or field starts with a lower-case letter")]
    VariableCase,
    #[error("{0} would clash with another use of that name")]
    Clash(String),
}

pub(crate) fn prepare_rename(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Result<Option<Range>, RenameError> {
    let Some((document, offset)) = cursor(workspace, place) else { return Ok(None) };
    match Project::new(workspace, document.clone()).name_at(offset) {
        Some((_, Meaning::Free(name))) => Err(RenameError::NotDeclared(name.to_owned())),
        name => Ok(name.map(|(span, _)| document.range(span))),
    }
}

pub(crate) fn rename(
    workspace: &Workspace,
    params: &RenameParams,
) -> Result<Option<WorkspaceEdit>, RenameError> {
    let Some((document, offset)) = cursor(workspace, &params.text_document_position) else {
        return Ok(None);
    };
    let project = Project::with_importers(workspace, document);
    let Some((span, meaning)) = project.name_at(offset) else { return Ok(None) };
    if let Meaning::Free(name) = meaning {
        return Err(RenameError::NotDeclared(name.to_owned()));
    }
    let (old, new) = (document.slice(span), params.new_name.as_str());
    check_spelling(old, new, workspace.dialect())?;
    if old != new && !keeps_meanings(workspace, &project, meaning, new) {
        return Err(RenameError::Clash(new.to_owned()));
    }
    let changes = project.modules().iter().filter_map(|module| {
        let ranges = project.occurrences(module, meaning).map(|it| module.document.range(it.span));
        let edits: Vec<_> = ranges.map(|range| TextEdit::new(range, new.to_owned())).collect();
        (!edits.is_empty()).then(|| (module.document.uri.clone(), edits))
    });
    Ok(Some(WorkspaceEdit::new(changes.collect())))
}

fn check_spelling(old: &str, new: &str, dialect: Dialect) -> Result<(), RenameError> {
    if symbol_at(new, 0).is_none_or(|symbol| symbol.span.range() != (0..new.len())) {
        return Err(RenameError::NotASymbol(new.to_owned()));
    }
    match ClassName::new(old) {
        Ok(_) => ClassName::new(new).map(drop).map_err(|_| RenameError::ClassCase),
        Err(_) => VarName::new(new, dialect).map(drop).map_err(|_| RenameError::VariableCase),
    }
}

/// Tries the renaming out. This finds every kind of capture, that of a keyword included.
fn keeps_meanings(workspace: &Workspace, before: &Project, renamed: Meaning, new: &str) -> bool {
    let after = before.edited(workspace, |module| {
        let (source, mut text, mut done) = (module.document.text(), String::new(), 0);
        for name in before.occurrences(module, renamed).map(|name| name.span.range()) {
            text.extend([&source[done..name.start], new]);
            done = name.end;
        }
        text + &source[done..]
    });
    let restored = meanings(&after).map(|it| match renamed {
        Meaning::Field(_) if it == Meaning::Field(new) => renamed,
        _ => it,
    });
    meanings(before).eq(restored)
}

fn meanings<'a>(project: &'a Project) -> impl Iterator<Item = Meaning<'a>> {
    project.modules().iter().flat_map(move |module: &'a Module| {
        module.index.occurrences.iter().map(move |name| project.meaning(module, name))
    })
}
