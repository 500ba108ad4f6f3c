//! Scope resolution and lowering of Scheme--, L1++ and Orange to smm's core.
