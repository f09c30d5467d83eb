//! What a Part 21 file says beside its ARM objects.

use jiff::Timestamp;

/// Items go by the numbers of their instances.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// Whether the source is a Part 21 file.
    pub is_exchange: bool,
    /// When its header says that it was written.
    pub written: Option<Timestamp>,
    /// The views that other files define, each with the path that it gives.
    pub references: Vec<(u64, String)>,
    /// The products, versions and views that have records.
    pub records: Vec<(u64, Record)>,
}

/// An approval, a responsibility, a date or a security class. A text is empty where it is not given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    pub kind: &'static str,
    pub role: String,
    pub status: String,
    pub person: String,
    pub organization: String,
    pub time: Option<Timestamp>,
}
