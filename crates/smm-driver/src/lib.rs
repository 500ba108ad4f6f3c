//! Embed smm: evaluate Scheme--, L1++ and Orange under limits.
