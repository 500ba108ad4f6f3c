//! Case files and differential testing for interpreters of smm's languages.
