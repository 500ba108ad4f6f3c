//! A language server for Scheme--, L1++ and Orange.
