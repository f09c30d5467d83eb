//! What the reader refuses to go beyond. Each limit is far above what exporters write.

/// The size of one source, unpacked.
pub const MAX_BYTES: u64 = 2 << 30;
/// The instances in one exchange structure.
pub const MAX_INSTANCES: usize = 20_000_000;
/// Lists and typed values inside one another.
pub const MAX_NESTING: usize = 64;
/// The length of one string or binary value, as written.
pub const MAX_STRING_BYTES: usize = 16 << 20;

/// Warnings beyond this many are counted, not kept.
pub(super) const MAX_WARNINGS: usize = 10_000;
