//! The primitive operations.

use crate::Family;

/// A class of values that a program can test for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// Integers of any size.
    Int,
    /// Strings.
    Text,
    /// Functions.
    Function,
    /// Data whose constructor is of this family.
    Data(Family),
}

/// An operation that the machine's host carries out. The front end and the host agree on the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HostOp(pub u8);

/// An operation on evaluated operands. Tests give 1 or 0. An operand of the wrong kind is a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Prim {
    /// `(a, b)`: the sum of two integers.
    Add,
    /// `(a, b)`: the sum of two integers, or two strings joined.
    AddOrJoin,
    /// `(a, b)`: the difference of two integers.
    Subtract,
    /// `(a, b)`: the product of two integers.
    Multiply,
    /// `(a, b)`: the quotient, truncated toward zero.
    Divide,
    /// `(a, b)`: the remainder, with the sign of `a`.
    Remainder,
    /// `(a, b)`: the remainder, with the sign of `b`.
    Modulo,
    /// `(a, b)`: the bits that both integers have, in two's complement.
    BitAnd,
    /// `(a, b)`: the bits that either has.
    BitOr,
    /// `(a, b)`: the bits that just one has.
    BitXor,
    /// `(a, places)`: `a` times 2 to the power of `places`, rounded down.
    Shift,
    /// `(a)`: an integer reduced to two's complement of this many bits, from 1 to 64.
    Wrap(u8),
    /// `(a, b)`: `a < b`, on two integers or two strings.
    Less,
    /// `(a, b)`: `a <= b`, on two integers or two strings.
    LessOrEqual,
    /// `(a, b)`: `a > b`, on two integers or two strings.
    Greater,
    /// `(a, b)`: `a >= b`, on two integers or two strings.
    GreaterOrEqual,
    /// `(a, b)`: structural equality of any two values. It forces fields left to right, first
    /// `a`'s and then `b`'s, up to the first difference. A function equals only itself.
    Equal,
    /// `(a, b)`: one level of [`Prim::Equal`]: -1 if they differ here, else the number of parts
    /// left to compare.
    PartsToCompare,
    /// `(a, b)`: -1, 0 or 1, by the order of their outermost levels. Integers come first, then
    /// strings, symbols, lists, records and collections. Symbols and records go by name.
    Order,
    /// `(a)`: an integer that stands for `a` in comparisons. If those of two values differ, the
    /// values are in the same [order](Prim::Order).
    Abbreviate,
    /// `(a)`: whether it is of this kind. Here `a` may be a suspension, which is of none until it
    /// has been evaluated.
    Is(Kind),
    /// `(a)`: `a` if it is of this kind, else a fault.
    Expect(Kind),
    /// `(f, n)`: `f` if it can be called with `n` arguments, else the fault of such a call.
    ExpectCallable,
    /// `(f, n)`: whether `f` is a function of `n` parameters whose
    /// [demands](crate::Lambda::demands) are all of them, in order.
    DemandsAll,
    /// `(data)`: the number of fields.
    PartCount,
    /// `(data, i)`: field `i` as it stands, perhaps suspended.
    Part,
    /// `(list, count)`: a [block](crate::ConstructorId::BLOCK) of up to `count` items as they stand.
    /// The list must have been evaluated that far.
    Pack,
    /// `(a)`: whether it is data that was [constructed](crate::Form::Construct) sealed, and still is.
    IsSealed,
    /// `(data)`: clears the seal, and gives the data.
    Unseal,
    /// `(cell, a)`: stores `a`, and gives it.
    Store,
    /// `(a)`: an integer in decimal, a string itself, or the name of data's constructor.
    ToText,
    /// `(text)`: its length in characters.
    TextLength,
    /// `(text, from, to)`: the characters from one position up to another.
    Substring,
    /// `(text, separator)`: the list of pieces. An empty separator gives the characters.
    Split,
    /// `(text)`: the list of the pieces between runs of white space.
    Words,
    /// `(text)`: the text without the white space at its ends.
    Trim,
    /// `(text)`: the code point of its only character.
    CharCode,
    /// `(code)`: the string of the character with this code point.
    CodeChar,
    /// `(text)`: the decimal integer that it spells, with an optional sign and surrounding spaces.
    ParseInt,
    /// `()`: a new, empty string for [`Prim::Append`].
    NewBuffer,
    /// `(buffer, text)`: adds to a string made by [`Prim::NewBuffer`], in place, and gives it.
    Append,
    /// Up to three operands, handed to the host.
    Host(HostOp),
}

impl Prim {
    /// Whether it gives a result for all operands and has no effect.
    pub fn is_total(self) -> bool {
        matches!(self, Self::Is(_) | Self::DemandsAll | Self::IsSealed)
    }

    /// Whether it has no effect, and its result or fault depends on nothing but its operands.
    pub fn is_pure(self) -> bool {
        use Prim::*;
        match self {
            Add | AddOrJoin | Subtract | Multiply | Divide | Remainder | Modulo | Wrap(_)
            | Less | LessOrEqual | Greater | GreaterOrEqual | Equal | PartsToCompare | Is(_)
            | Expect(_) | ExpectCallable | DemandsAll | PartCount | ToText | TextLength
            | Substring | Split | ParseInt | Order | Abbreviate | BitAnd | BitOr | BitXor
            | Shift | Words | Trim | CharCode | CodeChar => true,
            // It fails on a list that has not been evaluated yet.
            Pack => false,
            // `Part` can read a mutable cell.
            Part | IsSealed | Unseal | Store | NewBuffer | Append | Host(_) => false,
        }
    }

    /// Whether it can be applied to this many operands.
    pub(crate) fn accepts(self, count: usize) -> bool {
        use Prim::*;
        match self {
            NewBuffer => count == 0,
            Wrap(bits) => count == 1 && (1..=64).contains(&bits),
            Is(_) | Expect(_) | PartCount | IsSealed | Unseal | ToText | TextLength | ParseInt => {
                count == 1
            }
            Add | AddOrJoin | Subtract | Multiply | Divide | Remainder | Modulo | Less
            | LessOrEqual | Greater | GreaterOrEqual | Equal | PartsToCompare | ExpectCallable
            | DemandsAll | Part | Store | Split | Append => count == 2,
            Abbreviate | Words | Trim | CharCode | CodeChar => count == 1,
            Order | BitAnd | BitOr | BitXor | Shift | Pack => count == 2,
            Substring => count == 3,
            Host(_) => count <= 3,
        }
    }
}
