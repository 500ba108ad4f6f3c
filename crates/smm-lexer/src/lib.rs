//! Lexers for Scheme--, L1++ and Orange.
