//! What one source says that a view or a version consists of.

use serde::{Deserialize, Serialize};

/// The value of `sg:content`. The graph has the usages and materials of the newest export only,
/// and accounts keep those of every export, in a form that is small and quick to compare.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Account {
    /// The direct components of one view.
    Components {
        /// The view's life cycle stage, in lower case.
        stage: String,
        /// In the order of their views.
        lines: Vec<Line>,
    },
    /// The names of the materials, sorted.
    Materials(Vec<String>),
    /// An external reference: the name that the source would have which defines the view.
    File(String),
}

/// All uses of one component that have the same unit and dates.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Line {
    /// The IRI of the component's view, without the base.
    pub view: String,
    /// Whether the view belongs to a made-up id, so that its IRI begins as the account's does.
    #[serde(skip_serializing_if = "is_default")]
    pub own: bool,
    /// The component's id.
    pub id: String,
    /// The component's description.
    #[serde(skip_serializing_if = "is_default")]
    pub description: String,
    /// The sum of the uses' quantities.
    pub quantity: f64,
    /// The IRI of the quantity's unit, without the base.
    #[serde(skip_serializing_if = "is_default")]
    pub unit: String,
    /// The uses' reference designators, sorted.
    #[serde(skip_serializing_if = "is_default")]
    pub designators: Vec<String>,
    /// When the uses begin, in UTC.
    #[serde(skip_serializing_if = "is_default")]
    pub start: String,
    /// When they end.
    #[serde(skip_serializing_if = "is_default")]
    pub end: String,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// What a reference finds a file by: its name without folders, case, compression or kind of ending.
pub fn file_key(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path).trim().to_lowercase();
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    let endings = [".stp", ".step", ".p21", ".stpz", ".stepz", ".p21z"];
    endings.iter().find_map(|ending| name.strip_suffix(ending)).unwrap_or(name).to_owned()
}
