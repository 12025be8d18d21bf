//! From a grammar to cases. No I/O.
