//! The forms of Orange, as trees that can be cut down.

use std::fmt;

use smm_diagnostics::FileId;
use smm_parser::orange::{self as ast, BinaryOp, ExprKind, Integers, UnaryOp};

use crate::handout::tree::{Form, Node};

/// The children of each form are its subexpressions, in the order written.
#[derive(Clone, PartialEq)]
pub(super) enum Orange {
    /// The whole of `(Literal v)`.
    Literal(String),
    Var(String),
    Unary(UnaryOp),
    Binary(BinaryOp),
    If,
    Lambda(Vec<String>),
    App,
}

pub(super) type Tree = Node<Orange>;

/// A literal of a value that is written as an argument would be.
fn literal(value: &str) -> Tree {
    Node::leaf(Orange::Literal(format!("(Literal {value})")))
}

impl Form for Orange {
    fn write(&self, children: &[Tree], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts: Vec<String> = children.iter().map(Tree::to_string).collect();
        match self {
            Self::Literal(text) => f.write_str(text),
            Self::Var(name) => write!(f, "(Var {name:?})"),
            Self::Unary(operator) => write!(f, "({} {})", operator.constructor(), parts.join(" ")),
            Self::Binary(operator) => write!(f, "({} {})", operator.constructor(), parts.join(" ")),
            Self::If => write!(f, "(If {})", parts.join(" ")),
            Self::Lambda(names) => write!(f, "(Lambda {names:?} {})", parts.join(" ")),
            Self::App => write!(f, "(App {} [{}])", parts[0], parts[1..].join(", ")),
        }
    }

    fn uses(&self) -> Vec<&str> {
        if let Self::Var(name) = self { vec![name] } else { Vec::new() }
    }

    fn binds(&self, _child: usize) -> Vec<&str> {
        let Self::Lambda(names) = self else { return Vec::new() };
        names.iter().map(String::as_str).collect()
    }

    fn simplifications(node: &Tree) -> Vec<Tree> {
        simplifications(node)
    }
}

/// Reads either notation. `None` unless the text is exactly one expression.
pub(super) fn parse(text: &str) -> Option<Tree> {
    let parsed = ast::parse(FileId::default(), text, Integers::Exact);
    let [expr] = &parsed.tree.expressions[..] else { return None };
    convert(expr)
}

fn convert(expr: &ast::Expr) -> Option<Tree> {
    let (form, children): (_, Vec<&ast::Expr>) = match &expr.kind {
        ExprKind::Literal(_) => (Orange::Literal(expr.to_string()), vec![]),
        ExprKind::Var(name) => (Orange::Var(name.text.to_string()), vec![]),
        ExprKind::Unary(operator, operand) => (Orange::Unary(*operator), vec![operand]),
        ExprKind::Binary(operator, parts) => (Orange::Binary(*operator), parts.iter().collect()),
        ExprKind::If(parts) => (Orange::If, parts.iter().collect()),
        ExprKind::Lambda(lambda) => {
            let names = lambda.parameters.iter().map(|name| name.text.to_string());
            (Orange::Lambda(names.collect()), vec![&lambda.body])
        }
        ExprKind::App(callee, arguments) => {
            (Orange::App, [&**callee].into_iter().chain(arguments).collect())
        }
        ExprKind::Missing => return None,
    };
    Some(Node { form, children: children.into_iter().map(convert).collect::<Option<_>>()? })
}

fn simplifications(node: &Tree) -> Vec<Tree> {
    let mut simpler = vec![literal("T"), literal("F"), literal("(Num 1)")];
    if node.form == Orange::App {
        for argument in 1..node.children.len() {
            let mut fewer = node.without(argument);
            simpler.push(fewer.clone());
            if let Orange::Lambda(names) = &mut fewer.children[0].form
                && argument <= names.len()
            {
                names.remove(argument - 1);
                simpler.push(fewer);
            }
        }
    }
    simpler
}
