//! Names whose case has been checked.

use std::fmt;

use super::Dialect;

/// A name is spelled wrongly for its place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NameError {
    /// It cannot name a class.
    #[error("malformed class: {0}")]
    Class(String),
    /// It cannot name a field.
    #[error("malformed field: {0}")]
    Field(String),
    /// It cannot name a variable.
    #[error("malformed parameter: {0}")]
    Parameter(String),
}

macro_rules! name {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name<'src>(&'src str);

        impl<'src> $name<'src> {
            /// The name as it is written.
            pub fn as_str(self) -> &'src str {
                self.0
            }
        }

        impl fmt::Display for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.0)
            }
        }
    };
}

name! {
    /// The name of a class.
    ClassName
}
name! {
    /// The name of a field.
    FieldName
}
name! {
    /// The name of a declared variable.
    VarName
}

impl<'src> ClassName<'src> {
    /// Checks that `symbol` starts with an upper-case letter.
    pub fn new(symbol: &'src str) -> Result<Self, NameError> {
        Self::recognise(symbol).ok_or_else(|| NameError::Class(symbol.to_owned()))
    }

    pub(super) fn recognise(symbol: &'src str) -> Option<Self> {
        symbol.starts_with(char::is_uppercase).then_some(Self(symbol))
    }
}

impl<'src> FieldName<'src> {
    /// Checks `symbol` by the same rule as [`VarName::new`].
    pub fn new(symbol: &'src str, dialect: Dialect) -> Result<Self, NameError> {
        let valid = is_lower_case(symbol, dialect);
        valid.then_some(Self(symbol)).ok_or_else(|| NameError::Field(symbol.to_owned()))
    }
}

impl<'src> VarName<'src> {
    /// Checks that `symbol` starts with a lower-case letter or, in the course dialect, with
    /// anything but an upper-case one.
    pub fn new(symbol: &'src str, dialect: Dialect) -> Result<Self, NameError> {
        let valid = is_lower_case(symbol, dialect);
        valid.then_some(Self(symbol)).ok_or_else(|| NameError::Parameter(symbol.to_owned()))
    }
}

fn is_lower_case(symbol: &str, dialect: Dialect) -> bool {
    symbol.starts_with(|first: char| match dialect {
        Dialect::Standard => first.is_lowercase(),
        Dialect::Course => !first.is_uppercase(),
    })
}
