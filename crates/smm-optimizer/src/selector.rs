//! Recognises suspensions that only select a part of something.
//!
//! The collector evaluates such a selector thunk, and so frees the rest of the object. Making the thunk
//! later would keep the whole object alive until then, so the passes leave it where it is.

use smm_core::{Expr, Form, Statement, Timing};

use crate::functions::Functions;
use crate::tree;

const MAX_SIZE: usize = 40;

pub(crate) fn is_selector(suspension: &Expr, functions: &Functions) -> bool {
    matches!(&suspension.form, Form::Suspend(Timing::Once | Timing::Speculative, body) if only_selects(body, functions))
}

/// Whether all that the code can do is force, take apart and call accessors.
pub(crate) fn only_selects(body: &Expr, functions: &Functions) -> bool {
    if tree::size_within(body, MAX_SIZE).is_none() {
        return false;
    }
    let (mut selects, mut does_more) = (false, false);
    body.walk(&mut |expr| match &expr.form {
        Form::Project(..) => selects = true,
        Form::Switch { arms, .. } => selects |= arms.iter().any(|arm| !arm.fields.is_empty()),
        Form::Call { callee, .. } => {
            let callee = tree::as_global(tree::callee_name(callee));
            let is_accessor =
                callee.and_then(|it| functions.template(it)).is_some_and(|it| it.is_accessor);
            selects |= is_accessor;
            does_more |= !is_accessor;
        }
        Form::Block(statements, _) => {
            does_more |= !statements.iter().all(|it| matches!(it, Statement::Let(..)))
        }
        Form::Lambda(_) | Form::Prim(..) | Form::Construct { .. } | Form::If(_) => does_more = true,
        Form::Literal(_)
        | Form::Var(_)
        | Form::Global(_)
        | Form::Suspend(..)
        | Form::Force(_)
        | Form::Raise(_) => {}
        form => tree::unknown_form(form),
    });
    selects && !does_more
}
