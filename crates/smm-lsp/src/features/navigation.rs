//! Go to definition, and find references.

use lsp_types::{Location, TextDocumentPositionParams};
use smm_diagnostics::Span;

use super::cursor;
use crate::params::References;
use crate::scheme::Project;
use crate::workspace::Workspace;

pub(crate) fn definition(
    workspace: &Workspace,
    place: &TextDocumentPositionParams,
) -> Option<Vec<Location>> {
    let (document, offset) = cursor(workspace, place)?;
    let project = Project::new(workspace, document.clone());
    let mut imports = project.imports(project.main());
    if let Some((_, file)) = imports.find(|(path, _)| (path.start..path.end).contains(&offset)) {
        return Some(vec![file.document.location(Span::default())]);
    }
    let declarations = project.declarations(project.name_at(offset)?.1);
    let locations = declarations.iter().map(|(module, it)| module.document.location(it.name));
    (!declarations.is_empty()).then(|| locations.collect())
}

pub(crate) fn references(workspace: &Workspace, params: &References) -> Option<Vec<Location>> {
    let (document, offset) = cursor(workspace, &params.place)?;
    let project = Project::with_importers(workspace, document);
    let (_, meaning) = project.name_at(offset)?;
    let locations = project.modules().iter().flat_map(|module| {
        let names = project.occurrences(module, meaning);
        let wanted = names.filter(|name| params.include_declaration() || !name.declares);
        wanted.map(|name| module.document.location(name.span))
    });
    Some(locations.collect())
}
