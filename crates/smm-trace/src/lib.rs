//! Traces of lazy evaluation as text, JSON or a web page.
