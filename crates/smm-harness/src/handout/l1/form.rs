//! The part of L1++ that published interpreters share, as trees that can be cut down.
//!
//! They disagree on precedence, so whatever could be read in two ways is written in parentheses.

use std::fmt;

use smm_diagnostics::FileId;
use smm_parser::l1::{self as ast, BinaryOp, ExprKind, Statement, UnaryOp};

use super::LazyCons;
use crate::handout::tree::{Form, Node};

/// The children of each form are its subexpressions, in the order written.
#[derive(Clone, PartialEq)]
pub(super) enum L1 {
    Int(i32),
    Nil,
    Var(String),
    /// Its children are the value and the rest of the body.
    Let(String),
    Function(String),
    Call,
    Println,
    If,
    /// Arithmetic, a comparison or `::`.
    Binary(BinaryOp),
    LazyCons(LazyCons),
    /// With the names of the head and the tail. The arm for `nil` comes first.
    Match([String; 2]),
}

pub(super) type Tree = Node<L1>;

impl Tree {
    pub(super) fn is_atom(&self) -> bool {
        self.children.is_empty()
    }

    fn operand(&self) -> String {
        if self.is_atom() { self.to_string() } else { format!("({self})") }
    }
}

impl Form for L1 {
    fn write(&self, children: &[Tree], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let operand = |index: usize| children[index].operand();
        match self {
            Self::Int(number) => write!(f, "{number}"),
            Self::Nil => f.write_str("nil"),
            Self::Var(name) => f.write_str(name),
            Self::Let(name) => match children[0].form {
                Self::Let(_) | Self::Binary(BinaryOp::Cons) => {
                    write!(f, "let {name} = {}; {}", operand(0), children[1])
                }
                Self::LazyCons(spelling) if spelling != LazyCons::Keyword => {
                    write!(f, "let {name} = {}; {}", operand(0), children[1])
                }
                _ => write!(f, "let {name} = {}; {}", children[0], children[1]),
            },
            Self::Function(name) => write!(f, "fn {name} => {{ {} }}", children[0]),
            Self::Call => match children[1].form {
                Self::Binary(BinaryOp::Add | BinaryOp::Subtract) => {
                    write!(f, "{}({})", operand(0), children[1])
                }
                _ => write!(f, "{}({})", operand(0), operand(1)),
            },
            Self::Println => write!(f, "println {}", operand(0)),
            Self::If => {
                write!(f, "if {} {{ {} }} else {{ {} }}", operand(0), children[1], children[2])
            }
            Self::Binary(BinaryOp::Cons) => write!(f, "{} :: {}", operand(0), operand(1)),
            Self::Binary(operator) => write!(f, "{} {operator} {}", operand(0), operand(1)),
            Self::LazyCons(LazyCons::Keyword) => write!(f, "lcons({}, {})", operand(0), operand(1)),
            Self::LazyCons(spelling) => write!(f, "{} {spelling} {}", operand(0), operand(1)),
            Self::Match([head, tail]) => {
                let [subject, empty, cell] = [0, 1, 2].map(operand);
                write!(f, "match {subject} {{ | nil -> {empty} | {head} :: {tail} -> {cell} }}")
            }
        }
    }

    fn uses(&self) -> Vec<&str> {
        if let Self::Var(name) = self { vec![name] } else { Vec::new() }
    }

    fn binds(&self, child: usize) -> Vec<&str> {
        match (self, child) {
            (Self::Let(name) | Self::Function(name), _) => vec![name],
            (Self::Match([head, tail]), 2) => vec![head, tail],
            _ => Vec::new(),
        }
    }

    fn simplifications(_: &Tree) -> Vec<Tree> {
        [Self::Int(0), Self::Int(1), Self::Nil].map(Node::leaf).to_vec()
    }
}

/// The phrases of a text. `None` if one of them needs more than the shared syntax.
pub(super) fn parse(text: &str, spelling: LazyCons) -> Option<Vec<Tree>> {
    let parsed = ast::parse(FileId::default(), text);
    let phrases = parsed.tree.phrases.iter().map(|phrase| convert(phrase, spelling));
    phrases.collect::<Option<_>>().filter(|_| !parsed.has_errors())
}

fn convert(expr: &ast::Expr, spelling: LazyCons) -> Option<Tree> {
    use BinaryOp::{And, Assign, NotEqual, Or};
    let (form, children): (_, Vec<&ast::Expr>) = match &expr.kind {
        ExprKind::Int(number) => (L1::Int(number.try_into().ok()?), vec![]),
        ExprKind::Nil => (L1::Nil, vec![]),
        ExprKind::Var(name) => (L1::Var(name.text.to_string()), vec![]),
        ExprKind::Unary(UnaryOp::Println, operand) => (L1::Println, vec![operand]),
        ExprKind::Binary(And | Or | Assign | NotEqual, _) => return None,
        ExprKind::Binary(BinaryOp::LazyCons, parts) => {
            (L1::LazyCons(spelling), parts.iter().collect())
        }
        ExprKind::Binary(operator, parts) => (L1::Binary(*operator), parts.iter().collect()),
        ExprKind::Call(callee, arguments) => {
            return arguments.iter().try_fold(convert(callee, spelling)?, |callee, argument| {
                Some(Node { form: L1::Call, children: vec![callee, convert(argument, spelling)?] })
            });
        }
        ExprKind::Function(names, body) => {
            return Some(names.iter().rfold(convert(body, spelling)?, |body, name| Node {
                form: L1::Function(name.text.to_string()),
                children: vec![body],
            }));
        }
        ExprKind::If(it) => (L1::If, vec![&it.condition, &it.then, it.otherwise.as_ref()?]),
        ExprKind::Match(it) => {
            let names = [&it.head, &it.tail].map(|name| name.text.to_string());
            (L1::Match(names), vec![&it.subject, &it.empty, &it.cell])
        }
        ExprKind::Sequence(statements, last) => {
            return statements.iter().try_rfold(convert(last, spelling)?, |rest, statement| {
                let Statement::Let(binding) = statement else { return None };
                let children = vec![convert(&binding.value, spelling)?, rest];
                Some(Node { form: L1::Let(binding.name.text.to_string()), children })
            });
        }
        _ => return None,
    };
    let children = children.into_iter().map(|child| convert(child, spelling));
    Some(Node { form, children: children.collect::<Option<_>>()? })
}
