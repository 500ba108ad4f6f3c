//! The forms of the course's Scheme--, as trees that can be cut down.

use std::fmt;

use smm_diagnostics::{FileId, Span};
use smm_parser::scheme::{self as ast, BindingKind, Dialect, ExprKind, ItemKind};

use crate::handout::tree::{Form, Node};

const BUILT_INS: [&str; 10] = ["+", "-", "*", "/", "=", "nil", "cons", "car", "cdr", "null?"];

/// The children of each form are its subexpressions, in the order written.
#[derive(Clone, PartialEq)]
pub(in crate::handout) enum Scheme {
    /// A constant as written, such as an integer, a string or a quotation.
    Literal(String),
    Name(String),
    Val(String),
    Def(String),
    Lambda(Vec<String>),
    If,
    Call,
    /// A call of the built-in of this name, which is no child.
    BuiltIn(String),
    Class(String, Vec<String>),
    Sel(String),
    Case(Vec<Pattern>),
}

#[derive(Clone, PartialEq)]
pub(in crate::handout) enum Pattern {
    Class(String, Vec<String>),
    Any(String),
    /// A whole branch as written. Its child is a stand-in.
    Invalid(String),
}

type Tree = Node<Scheme>;

fn literal(text: &str) -> Tree {
    Node::leaf(Scheme::Literal(text.into()))
}

fn header(name: &str, names: &[String]) -> String {
    format!("({})", [&[name.to_owned()], names].concat().join(" "))
}

impl Form for Scheme {
    fn write(&self, children: &[Tree], f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut parts: Vec<String> = children.iter().map(Tree::to_string).collect();
        let start = match self {
            Self::Literal(text) | Self::Name(text) => return f.write_str(text),
            Self::Call => return write!(f, "({})", parts.join(" ")),
            Self::BuiltIn(name) => name.clone(),
            Self::Val(name) => format!("val {name}"),
            Self::Def(name) => format!("def {name}"),
            Self::Lambda(names) => format!("lambda ({})", names.join(" ")),
            Self::If => "if".into(),
            Self::Class(name, fields) => format!("class {}", header(name, fields)),
            Self::Sel(field) => {
                parts.push(field.clone());
                "sel".into()
            }
            Self::Case(patterns) => {
                for (part, pattern) in parts.iter_mut().skip(1).zip(patterns) {
                    *part = match pattern {
                        Pattern::Class(name, names) => format!("({} {part})", header(name, names)),
                        Pattern::Any(name) => format!("({name} {part})"),
                        Pattern::Invalid(text) => text.clone(),
                    };
                }
                "case".into()
            }
        };
        f.write_str(&header(&start, &parts))
    }

    fn uses(&self) -> Vec<&str> {
        match self {
            Self::Name(name) if !BUILT_INS.contains(&name.as_str()) => vec![name],
            Self::Case(patterns) => patterns.iter().filter_map(Pattern::class).collect(),
            _ => Vec::new(),
        }
    }

    fn binds(&self, child: usize) -> Vec<&str> {
        let names = match (self, child) {
            (Self::Val(name), 1) | (Self::Def(name) | Self::Class(name, _), _) => {
                std::slice::from_ref(name)
            }
            (Self::Lambda(names), _) => names,
            (Self::Case(patterns), 1..) => match &patterns[child - 1] {
                Pattern::Class(_, names) => names,
                Pattern::Any(name) => std::slice::from_ref(name),
                Pattern::Invalid(_) => &[],
            },
            _ => &[],
        };
        names.iter().map(String::as_str).collect()
    }

    fn simplifications(node: &Tree) -> Vec<Tree> {
        simplifications(node)
    }
}

impl Pattern {
    fn class(&self) -> Option<&str> {
        if let Self::Class(name, _) = self { Some(name) } else { None }
    }
}

pub(in crate::handout) fn parse(text: &str) -> Option<Tree> {
    let parsed = ast::parse(FileId::default(), text, Dialect::Course);
    let ItemKind::Expr(expr) = &parsed.tree.items.first()?.kind else { return None };
    if parsed.has_errors() { None } else { convert(expr, text) }
}

fn convert(expr: &ast::Expr<'_>, text: &str) -> Option<Tree> {
    let written = |span: Span| text[span.range()].to_owned();
    let names = |binders: &[ast::Binder<'_>]| binders.iter().map(|it| written(it.span)).collect();
    let (form, children): (_, Vec<&ast::Expr<'_>>) = match &expr.kind {
        ExprKind::Int(_) | ExprKind::String(_) | ExprKind::Quote(_) => {
            return Some(literal(&written(expr.span)));
        }
        ExprKind::Missing => return Some(literal("0")),
        ExprKind::Var(_) | ExprKind::Constructor(_) => (Scheme::Name(written(expr.span)), vec![]),
        ExprKind::Let(binding, rest) => {
            let form = if binding.kind == BindingKind::Val { Scheme::Val } else { Scheme::Def };
            (form(written(binding.binder.span)), vec![&binding.value, rest])
        }
        ExprKind::Class(class, rest) => {
            let fields = class.fields.iter().map(|field| written(field.span)).collect();
            (Scheme::Class(written(class.name.span), fields), vec![rest])
        }
        ExprKind::Lambda(lambda) => (Scheme::Lambda(names(&lambda.parameters)), vec![&lambda.body]),
        ExprKind::If(parts) => (Scheme::If, parts.iter().collect()),
        ExprKind::Call(call) => match call.callee().kind {
            ExprKind::Var(name) if BUILT_INS.contains(&name) => {
                (Scheme::BuiltIn(name.into()), call.arguments().iter().collect())
            }
            _ => (Scheme::Call, [call.callee()].into_iter().chain(call.arguments()).collect()),
        },
        ExprKind::Select(select) => (Scheme::Sel(written(select.field.span)), vec![&select.object]),
        ExprKind::Case(case) => {
            let patterns = case.branches.iter().map(|branch| match &branch.pattern.value {
                ast::Pattern::Class(name, binders) => {
                    Pattern::Class(written(name.span), names(binders))
                }
                ast::Pattern::Any(binder) => Pattern::Any(written(binder.span)),
                _ => Pattern::Invalid(written(branch.span)),
            });
            let bodies = case.branches.iter().map(|branch| match branch.pattern.value {
                ast::Pattern::Invalid { .. } => Some(literal("0")),
                _ => convert(&branch.body, text),
            });
            let children = [convert(&case.scrutinee, text)].into_iter().chain(bodies);
            let form = Scheme::Case(patterns.collect());
            return Some(Node { form, children: children.collect::<Option<_>>()? });
        }
        _ => return None,
    };
    let children = children.into_iter().map(|child| convert(child, text));
    Some(Node { form, children: children.collect::<Option<_>>()? })
}

fn simplifications(node: &Tree) -> Vec<Tree> {
    // The plainest way to fail counts as a constant, so that findings read alike.
    let mut simpler = ["0", "1", "nil", "(/ 1 0)"].map(literal).to_vec();
    let with_form = |form, node: Tree| Node { form, children: node.children };
    match (&node.form, node.children.first()) {
        (Scheme::Case(patterns), _) => simpler.extend((0..patterns.len()).map(|index| {
            with_form(Scheme::Case(removing(patterns, index)), node.without(index + 1))
        })),
        (Scheme::Class(name, fields), _) => {
            simpler.extend((0..fields.len()).map(|index| without_field(node, name, index)));
        }
        (Scheme::Call, Some(callee @ Node { form: Scheme::Lambda(names), .. })) => {
            simpler.extend((0..names.len().min(node.children.len() - 1)).map(|index| {
                let callee = with_form(Scheme::Lambda(removing(names, index)), callee.clone());
                node.without(index + 1).replacing(1, &callee)
            }));
        }
        _ => {}
    }
    simpler
}

fn removing<T: Clone>(items: &[T], index: usize) -> Vec<T> {
    let others = items.iter().enumerate().filter(|(at, _)| *at != index);
    others.map(|(_, item)| item.clone()).collect()
}

/// Drops one field from a class's declarations, constructions and patterns.
fn without_field(node: &Tree, class: &str, index: usize) -> Tree {
    let children = node.children.iter().map(|child| without_field(child, class, index));
    let mut node = Node { form: node.form.clone(), children: children.collect() };
    let constructs = matches!(node.children.first(), Some(callee) if callee.form.uses() == [class]);
    match &mut node.form {
        Scheme::Call if constructs => node.children = removing(&node.children, index + 1),
        Scheme::Class(name, fields) if name == class => *fields = removing(fields, index),
        Scheme::Case(patterns) => {
            for pattern in patterns {
                if let Pattern::Class(name, names) = pattern
                    && name == class
                {
                    *names = removing(names, index);
                }
            }
        }
        _ => {}
    }
    node
}
