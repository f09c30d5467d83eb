//! The triples alone give the instances back.
