//! The operations that lowered programs ask of whoever runs them.

use smm_core::HostOp;

/// `(text)`: writes to standard output, and gives unit.
pub const WRITE: HostOp = HostOp(0);
/// `()`: ends the last line of output if it is unfinished, and gives unit.
pub const END_LINE: HostOp = HostOp(1);
/// `(value)`: writes the language's printed form, evaluating nothing, and gives unit.
pub const PRINT: HostOp = HostOp(2);
/// `()`: the next line of standard input, or the empty list at its end.
pub const READ_LINE: HostOp = HostOp(3);
/// `(text)`: adds to the text of the top-level result being printed, and gives unit.
pub const WRITE_RESULT: HostOp = HostOp(4);
/// `(cut)`: puts that text on a line of its own, and gives unit. The operand is 1 if the print
/// limit cut the result short, else 0.
pub const END_RESULT: HostOp = HostOp(5);
/// `(a, b)`: 1 or 0, by the language's own equality.
pub const EQUAL: HostOp = HostOp(6);
/// `(name)`: gives unit if the session has declared the name, and raises an error if not.
pub const REQUIRE: HostOp = HostOp(7);
