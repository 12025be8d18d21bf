//! Hand-written recursive-descent reference parsers for five lab languages.
