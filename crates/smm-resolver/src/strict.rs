//! The top level of the strict languages, whose values are printed without evaluating anything.

use smm_core::{Constant, ConstructorId, Expr, Global, Lambda, Prim, Program, Site, Statement};
use smm_diagnostics::{Diagnostic, Span};

use crate::{Purpose, Results, Root, Scope, Unit, Workspace, host};

/// The root that evaluates `value`, and gives it or prints it on a line of its own.
pub(crate) fn root(value: Expr, span: Span, results: Results, program: &mut Program) -> Root {
    let site = program.add_site(Site::new(span, None));
    let body = match results {
        Results::Return => value,
        Results::Print => {
            let ask = |op, operands| Statement::Do(Expr::prim(Prim::Host(op), operands, site));
            let result = program.add_var(None);
            let line_end = Expr::literal(program.add_constant(Constant::Text("\n".into())));
            let statements = vec![
                Statement::Let(result, value),
                ask(host::END_LINE, Vec::new()),
                ask(host::PRINT, vec![Expr::var(result)]),
                ask(host::WRITE, vec![line_end]),
            ];
            Expr::block(statements, Expr::atom(ConstructorId::UNIT))
        }
    };
    let global = program.declare(Global::default());
    program.define(global, Expr::lambda(Lambda::new(Vec::new(), body), site));
    Root { global, span }
}

/// Typed input runs at once and leaves nothing behind, so a warning would only repeat its error.
pub(crate) fn unit(
    roots: Vec<Root>,
    warnings: Vec<Diagnostic>,
    purpose: Purpose,
    workspace: &mut Workspace,
) -> Unit {
    if purpose.scope != Scope::Typed {
        workspace.diagnostics.extend(warnings);
    }
    Unit { roots, ..Unit::default() }
}

#[cfg(test)]
pub(crate) const RETURNING: Purpose = Purpose { scope: Scope::File, results: Results::Return };

/// The core of the only root on one line, without the numbers of its variables, and its warnings.
#[cfg(test)]
pub(crate) fn summary(unit: &Unit, workspace: &Workspace) -> String {
    let shown = workspace.program.show(unit.roots[0].global);
    let mut pieces = shown.split('.');
    let first = pieces.next().unwrap_or_default().to_owned();
    let bare = pieces.fold(first, |text, piece| {
        let nameless = if text.ends_with([' ', '(']) { "_" } else { "" };
        text + nameless + piece.trim_start_matches(|c: char| c.is_ascii_digit())
    });
    let line = bare.split_whitespace().collect::<Vec<_>>().join(" ");
    let body = &line["@0 = (lambda () ".len()..line.len() - 1];
    workspace
        .diagnostics
        .iter()
        .fold(body.to_owned(), |text, warning| format!("{text} [{warning}]"))
}
