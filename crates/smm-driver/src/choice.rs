//! Reads an option whose value is one of a few names.

use std::fmt;

/// The error of parsing a [`Language`](crate::Language) or a [`Strategy`](crate::Strategy) from an
/// unknown name.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{name:?} is not one of {choices}")]
pub struct UnknownName {
    name: String,
    choices: String,
}

/// The choice that is displayed as `name`.
pub(crate) fn choose<T: Copy + fmt::Display>(choices: &[T], name: &str) -> Result<T, UnknownName> {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    match names.iter().position(|choice| choice == name) {
        Some(index) => Ok(choices[index]),
        None => Err(UnknownName { name: name.to_owned(), choices: names.join(", ") }),
    }
}
