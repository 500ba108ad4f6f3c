//! The table of built-ins.

use smm_core::{ConstructorId, Family, Kind, Prim};

use crate::host;

/// A name that the language itself provides.
#[derive(Debug)]
pub struct Builtin {
    pub(super) name: &'static str,
    pub(super) parameters: &'static [&'static str],
    pub(super) operation: Operation,
    pub(super) needs: &'static str,
    pub(super) doc: &'static str,
    /// See [`is_provisional`](super::session::is_provisional).
    pub(super) is_provisional: bool,
}

/// What a built-in does with its evaluated operands.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Constant(Constant),
    Prim(Prim),
    /// A primitive whose result wraps in the course's dialect.
    Arithmetic(Prim),
    /// Calls the function of the same name in the runtime.
    Runtime,
    Cons,
    Field(u32),
    /// Whether the operand was made by this constructor.
    Has(ConstructorId),
    IsEmpty,
    /// Whether a variable holds an integer as it stands. It evaluates nothing.
    IsReadyInt,
    Not,
    List,
    /// Raises an error that holds the printed form of the operand.
    Error,
    /// Raises an error that holds the operands.
    Raise,
}

/// A built-in that is not a function.
#[derive(Clone, Copy, Debug)]
pub(super) enum Constant {
    Nil,
    Void,
    Args,
    InputLines,
    PrintLimit,
    HidesFields,
}

impl Builtin {
    /// Its name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The operands that it accepts, in words: "two integers".
    pub fn needs(&self) -> &'static str {
        self.needs
    }

    /// How it is written: `(cons head tail)`.
    pub fn usage(&self) -> String {
        match self.operation {
            Operation::Constant(_) => self.name.to_owned(),
            _ => format!("({} {})", self.name, self.parameters.join(" ")),
        }
    }

    /// Whether it can be called with this many arguments.
    pub(super) fn accepts(&self, count: usize) -> bool {
        match self.operation {
            Operation::Constant(_) => false,
            Operation::List => true,
            _ => self.parameters.len() == count,
        }
    }

    /// Whether evaluating the name itself does work.
    pub(super) fn is_suspended(&self) -> bool {
        matches!(self.operation, Operation::Constant(Constant::InputLines))
    }

    const fn new(
        name: &'static str,
        parameters: &'static [&'static str],
        operation: Operation,
    ) -> Self {
        Self { name, parameters, operation, needs: "", doc: "", is_provisional: false }
    }

    const fn prim(name: &'static str, parameters: &'static [&'static str], prim: Prim) -> Self {
        Self::new(name, parameters, Operation::Prim(prim))
    }

    const fn arithmetic(name: &'static str, prim: Prim) -> Self {
        Self::new(name, &["a", "b"], Operation::Arithmetic(prim)).needing("two integers")
    }

    const fn bitwise(name: &'static str, prim: Prim) -> Self {
        Self::prim(name, &["a", "b"], prim).needing("two integers")
    }

    const fn comparison(name: &'static str, prim: Prim) -> Self {
        Self::prim(name, &["a", "b"], prim).needing(INTEGERS_OR_STRINGS)
    }

    const fn test(name: &'static str, kind: Kind) -> Self {
        Self::prim(name, &["v"], Prim::Is(kind))
    }

    const fn constant(name: &'static str, constant: Constant) -> Self {
        Self::new(name, &[], Operation::Constant(constant))
    }

    const fn needing(self, needs: &'static str) -> Self {
        Self { needs, ..self }
    }

    const fn provisional(self) -> Self {
        Self { is_provisional: true, ..self }
    }

    const fn doc(self, doc: &'static str) -> Self {
        Self { doc, ..self }
    }
}

const INTEGERS_OR_STRINGS: &str = "two integers or two strings";

/// The built-ins of the course's language.
pub(super) static COURSE: &[Builtin] = &[
    Builtin::arithmetic("+", Prim::AddOrJoin)
        .needing(INTEGERS_OR_STRINGS)
        .doc("The sum of two integers, or two strings joined."),
    Builtin::arithmetic("-", Prim::Subtract).doc("The difference of two integers."),
    Builtin::arithmetic("*", Prim::Multiply).doc("The product of two integers."),
    Builtin::arithmetic("/", Prim::Divide)
        .doc("The quotient of two integers, truncated toward zero."),
    Builtin::prim("=", &["a", "b"], Prim::Equal)
        .doc("1 if the values have the same structure, else 0. It stops at the first difference."),
    Builtin::constant("nil", Constant::Nil).doc("The empty list."),
    Builtin::new("cons", &["head", "tail"], Operation::Cons)
        .needing("a list as its second argument")
        .doc("A list cell. Both parts are evaluated, and `tail` must be a list."),
    Builtin::new("car", &["xs"], Operation::Field(0))
        .needing("a list that is not empty")
        .doc("The head of a list."),
    Builtin::new("cdr", &["xs"], Operation::Field(1))
        .needing("a list that is not empty")
        .doc("The tail of a list."),
    Builtin::new("null?", &["v"], Operation::Has(ConstructorId::NIL))
        .doc("1 for the empty list, else 0."),
];

/// The built-ins that the standard dialect adds.
pub(super) static ADDITIONS: &[Builtin] = &[
    Builtin::comparison("<", Prim::Less).doc("1 if `a` comes before `b`, else 0."),
    Builtin::comparison("<=", Prim::LessOrEqual).doc("1 unless `a` comes after `b`, else 0."),
    Builtin::comparison(">", Prim::Greater).doc("1 if `a` comes after `b`, else 0."),
    Builtin::comparison(">=", Prim::GreaterOrEqual).doc("1 unless `a` comes before `b`, else 0."),
    Builtin::arithmetic("rem", Prim::Remainder).doc("The remainder, with the sign of `a`."),
    Builtin::arithmetic("mod", Prim::Modulo).doc("The remainder, with the sign of `b`."),
    Builtin::bitwise("bit-and", Prim::BitAnd)
        .provisional()
        .doc("The bits that both integers have, in two's complement."),
    Builtin::bitwise("bit-or", Prim::BitOr).provisional().doc("The bits that either integer has."),
    Builtin::bitwise("bit-xor", Prim::BitXor)
        .provisional()
        .doc("The bits that just one of two integers has."),
    Builtin::prim("shift", &["n", "places"], Prim::Shift)
        .needing("two integers")
        .provisional()
        .doc("`n` shifted left, or for negative `places` right, which rounds down."),
    Builtin::new("not", &["v"], Operation::Not).doc("1 for the integer 0, else 0."),
    Builtin::new("list", &["item", "..."], Operation::List)
        .doc("The list of its arguments, all evaluated."),
    Builtin::test("int?", Kind::Int).doc("1 for an integer, else 0."),
    Builtin::test("string?", Kind::Text).doc("1 for a string, else 0."),
    Builtin::test("symbol?", Kind::Data(Family::Symbol)).doc("1 for a symbol, else 0."),
    Builtin::test("list?", Kind::Data(Family::List))
        .doc("1 for the empty list or a list cell, else 0."),
    Builtin::test("object?", Kind::Data(Family::Record)).doc("1 for an object, else 0."),
    Builtin::new("array?", &["v"], Operation::Has(ConstructorId::ARRAY))
        .provisional()
        .doc("1 for an array, else 0."),
    Builtin::new("dict?", &["v"], Operation::Has(ConstructorId::DICT))
        .provisional()
        .doc("1 for a dictionary, else 0."),
    Builtin::test("function?", Kind::Function).doc("1 for a function, else 0."),
    Builtin::new("error", &["v"], Operation::Error)
        .doc("Raises a UserError whose message is `v`, printed."),
    Builtin::new("show", &["v"], Operation::Runtime).doc("The printed form of `v`, as a string."),
    Builtin::prim("string-length", &["s"], Prim::TextLength)
        .needing("a string")
        .doc("The number of characters in a string."),
    Builtin::prim("substring", &["s", "from", "to"], Prim::Substring)
        .needing("a string and two positions with 0 <= from <= to <= its length")
        .doc("The characters from position `from` up to, but without, position `to`."),
    Builtin::prim("split", &["s", "separator"], Prim::Split)
        .needing("two strings")
        .doc("The list of the pieces between separators. An empty separator gives the characters."),
    Builtin::prim("words", &["s"], Prim::Words)
        .needing("a string")
        .provisional()
        .doc("The list of the pieces between runs of white space. None is empty."),
    Builtin::prim("trim", &["s"], Prim::Trim)
        .needing("a string")
        .provisional()
        .doc("The string without the white space at its ends."),
    Builtin::prim("char-code", &["s"], Prim::CharCode)
        .needing("a string of one character")
        .provisional()
        .doc("The Unicode code point of a string's only character."),
    Builtin::prim("code-char", &["n"], Prim::CodeChar)
        .needing("the code point of a Unicode character")
        .provisional()
        .doc("The string of the one character with this Unicode code point."),
    Builtin::prim("parse-int", &["s"], Prim::ParseInt)
        .needing("a string that spells an integer")
        .doc("The decimal integer that a string spells. A sign and spaces around it are allowed."),
    Builtin::constant("input-lines", Constant::InputLines)
        .doc("Standard input, as a lazy list of strings without their line ends."),
    Builtin::constant("args", Constant::Args).doc("The program's arguments, as a list of strings."),
    Builtin::new("print", &["v"], Operation::Runtime)
        .doc("Writes the printed form of `v`. The top level does not print its result."),
    Builtin::new("println", &["v"], Operation::Runtime).doc("Like `print`, and ends the line."),
];

/// What only the prelude and the runtime see.
pub(super) static PRIVATE: &[Builtin] = &[
    Builtin::new("empty?", &["xs"], Operation::IsEmpty).needing("a list"),
    Builtin::new("ready-int?", &["x"], Operation::IsReadyInt),
    Builtin::new("expected", &["what", "v"], Operation::Raise),
    Builtin::new("cell?", &["v"], Operation::Has(ConstructorId::CONS)),
    Builtin::test("collection?", Kind::Data(Family::Collection)),
    Builtin::prim("order", &["a", "b"], Prim::Order).needing("values that have an order"),
    Builtin::prim("abbreviate", &["key"], Prim::Abbreviate).needing("a key that has an order"),
    Builtin::prim("pack", &["xs", "count"], Prim::Pack),
    Builtin::test("void?", Kind::Data(Family::Unit)),
    Builtin::constant("void", Constant::Void),
    Builtin::constant("print-limit", Constant::PrintLimit),
    Builtin::constant("hides-fields", Constant::HidesFields),
    Builtin::prim("sealed?", &["data"], Prim::IsSealed),
    Builtin::prim("part-count", &["data"], Prim::PartCount),
    Builtin::prim("part", &["data", "index"], Prim::Part),
    Builtin::prim("to-text", &["v"], Prim::ToText),
    Builtin::prim("new-buffer", &[], Prim::NewBuffer),
    Builtin::prim("append!", &["buffer", "text"], Prim::Append),
    Builtin::prim("write", &["text"], Prim::Host(host::WRITE)),
    Builtin::prim("write-result", &["text"], Prim::Host(host::WRITE_RESULT)),
    Builtin::prim("end-result", &["cut"], Prim::Host(host::END_RESULT)),
    Builtin::prim("read-line", &[], Prim::Host(host::READ_LINE)),
];

pub(super) fn find(table: &'static [Builtin], name: &str) -> Option<&'static Builtin> {
    table.iter().find(|builtin| builtin.name == name)
}
