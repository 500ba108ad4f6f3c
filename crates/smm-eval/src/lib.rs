//! The bytecode machine, heap and collector of smm.
