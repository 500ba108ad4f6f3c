//! Error-tolerant parsers and typed syntax trees for Scheme--, L1++ and Orange.
