//! Which suspensions the machine can try to do without (cheap eagerness).

use crate::{ConstructorId, Expr, Form, Selector, Statement};

/// The most nodes in a body that is tried at once. It bounds the work that may be wasted.
const MAX_NODES: usize = 64;

impl Expr {
    /// Whether a [speculative](crate::Timing::Speculative) suspension can have this body: a small
    /// one that calls nothing, makes no closure, and neither reads nor changes mutable state.
    pub fn can_be_speculated(&self) -> bool {
        let mut nodes_left = MAX_NODES;
        self.is_cheap(&mut nodes_left)
    }

    fn is_cheap(&self, nodes_left: &mut usize) -> bool {
        let mut cheap = *nodes_left > 0
            && match &self.form {
                Form::Lambda(_) | Form::Suspend(..) | Form::Call { .. } => false,
                Form::Prim(prim, _) => prim.is_pure(),
                Form::Project(selector, _) => {
                    !matches!(selector, Selector::Position(ConstructorId::CELL, _))
                }
                Form::Switch { arms, .. } => {
                    arms.iter().all(|arm| arm.constructor != ConstructorId::CELL)
                }
                Form::Block(statements, _) => {
                    statements.len() <= MAX_NODES
                        && !statements.iter().any(|it| matches!(it, Statement::Recursive(_)))
                }
                Form::Literal(_)
                | Form::Var(_)
                | Form::Global(_)
                | Form::Force(_)
                | Form::Construct { .. }
                | Form::If(_)
                | Form::Raise(_) => true,
            };
        if cheap {
            *nodes_left -= 1;
            self.for_each_child(|child| cheap = cheap && child.is_cheap(nodes_left));
        }
        cheap
    }
}
