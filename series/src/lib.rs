//! Readings as columns.
