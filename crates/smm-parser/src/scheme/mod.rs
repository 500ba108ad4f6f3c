//! The parser of Scheme--.
//!
//! Parsing has two steps. [`read`] turns text into S-expressions and recovers from unbalanced
//! brackets. [`Reading::parse`] then recognises the forms among them, once each, and builds a
//! [`Program`]. [`parse`] does both, and a [`Visitor`] walks the result.
//!
//! # Forms that give way
//!
//! `and`, `or`, `cond`, `do`, `lcons`, `match` and `import` are forms only where the user has not
//! bound that name. The parser follows the scopes of these seven names, so the tree already says
//! which is meant. It must be told of bindings from outside the text, as a [`Rebound`]:
//!
//! ```
//! use smm_parser::diagnostics::FileId;
//! use smm_parser::scheme::{Dialect, Rebound, read};
//!
//! let reading = read(FileId::default(), r#"(import "logic.smm") (cond 1 2)"#, Dialect::Standard);
//! let none = Rebound::default();
//! assert_eq!(reading.imports(none)[0].value.value(), "logic.smm");
//!
//! // Suppose that logic.smm turns out to define a function named cond.
//! assert!(!reading.parse(none, Rebound::matching(|name| name == "cond")).has_errors());
//! ```

mod ast;
mod dump;
mod forms;
mod keyword;
mod literal;
mod name;
mod problems;
mod read;
mod text;
mod visit;

use smm_diagnostics::FileId;

pub use self::ast::*;
pub use self::dump::{dump_ast, dump_tokens};
pub use self::forms::Items;
pub use self::keyword::{Keyword, Rebound};
pub use self::literal::{IntLiteral, StringLiteral};
pub use self::name::{ClassName, FieldName, NameError, VarName};
pub use self::read::{Reading, Sexp, SexpKind, read};
pub use self::text::{is_incomplete, one_line};
pub use self::visit::{Visitor, walk_branch, walk_expr, walk_item, walk_program};
use crate::Parsed;

/// The variants of the language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// The whole language.
    #[default]
    Standard,
    /// The course's language: one expression, only the basic forms, 32-bit literals, freer names,
    /// and every `SyntaxError` a warning until evaluation reaches it.
    Course,
}

impl Dialect {
    /// How to take a list apart, for one who has tried that with `case`.
    pub fn list_advice(self) -> &'static str {
        match self {
            Self::Standard => "a list is no object: open it with (match xs (nil a) ((cons h t) b))",
            Self::Course => "a list is no object: take it apart with null?, car and cdr",
        }
    }
}

/// Parses `text`, which is the text of `file`, taking nothing outside it to rebind a keyword.
pub fn parse(file: FileId, text: &str, dialect: Dialect) -> Parsed<Program<'_>> {
    read(file, text, dialect).parse(Rebound::default(), Rebound::default())
}
