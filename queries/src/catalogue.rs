//! The built-in questions, and those from users' folders.

use crate::asking::Finisher;
use crate::history::Table;
use crate::{Error, Question, finish, resolve};
use std::fs;
use std::path::{Path, PathBuf};

macro_rules! builtin {
    ($($name:literal $(=> $finisher:expr)?,)*) => {
        &[$(($name, include_str!(concat!("../questions/", $name, ".rq")), builtin!(@ $($finisher)?))),*]
    };
    (@) => { None };
    (@ $finisher:expr) => { Some(&$finisher) };
}

/// The questions on an item's history are headers that share one query.
macro_rules! history {
    ($($name:literal => $finisher:expr,)*) => {
        &[$(($name, concat!(
            include_str!(concat!("../questions/", $name, ".rq")),
            include_str!("../questions/steps/in-effect.rq")
        ), Some(&$finisher))),*]
    };
}

type Builtin = (&'static str, &'static str, Option<&'static dyn Finisher>);

const HISTORY: &[Builtin] = history![
    "compliance" => Table::Compliance,
    "excursions" => Table::Excursions,
    "history" => Table::Stretches,
    "dose" => Table::Dose,
];

const BUILTIN: &[Builtin] = builtin![
    "environments-for-version",
    "items-in-class-at-location" => finish::rarer_side::FromRarerSide,
    "exceedances" => finish::exceedances::Exceedances,
    "readings" => finish::readings::Readings,
    "exposure" => finish::exposure::Exposure,
    "materials-of" => finish::materials_of::MaterialsOf,
    "items-made-of",
    "items-containing" => finish::materials_of::ItemsContaining,
    "material-properties" => finish::material_properties::MaterialProperties,
    "materials-exposed" => finish::materials_exposed::MaterialsExposed,
    "location-history" => finish::location_history::LocationHistory,
    "locations-near" => finish::locations_near::LocationsNear,
    "describe-location" => finish::representations::DescribeLocation,
    "classes-of",
    "products",
    "bom" => finish::bom::Bom,
    "where-used" => finish::where_used::WhereUsed,
    "properties-of" => finish::statements::PropertiesOf,
    "records-of" => finish::statements::RecordsOf,
    "changes" => finish::changes::Changes,
];

/// The questions that can be asked.
///
/// ```
/// let catalogue = stepgraph_queries::Catalogue::builtin();
/// let question = catalogue.get("bom").unwrap();
/// assert_eq!(question.parameters()[0].name, "product");
/// assert!(catalogue.get("bomb").is_err());
/// ```
pub struct Catalogue {
    questions: Vec<Question>,
}

impl Catalogue {
    /// The questions that come with stepgraph.
    pub fn builtin() -> Self {
        let question = |&(name, text, finisher)| Question::builtin(name, text, finisher);
        Self { questions: HISTORY.iter().chain(BUILTIN).map(question).collect() }
    }

    /// Adds each `NAME.rq` of a folder as the question `NAME`.
    pub fn with_folder(mut self, folder: &Path) -> Result<Self, Error> {
        let fault = |path: &Path, cause| Error::Definition { path: path.to_owned(), cause };
        for path in question_files(folder).map_err(|cause| fault(folder, cause.to_string()))? {
            let name = path.file_stem().unwrap_or_default().to_string_lossy();
            if self.iter().any(|question| question.name() == name) {
                return Err(fault(&path, format!("there already is a question '{name}'")));
            }
            let text = fs::read_to_string(&path).map_err(|it| fault(&path, it.to_string()))?;
            let question = Question::parse(&name, text.trim_start_matches('\u{feff}'));
            self.questions.push(question.map_err(|cause| fault(&path, cause))?);
        }
        Ok(self)
    }

    /// The built-in questions, then the others by name.
    pub fn iter(&self) -> impl Iterator<Item = &Question> {
        self.questions.iter()
    }

    /// The question of this name.
    pub fn get(&self, name: &str) -> Result<&Question, Error> {
        self.iter().find(|question| question.name() == name).ok_or_else(|| {
            let near = resolve::nearest(name, self.iter().map(Question::name));
            Error::UnknownQuestion { name: name.to_owned(), near }
        })
    }
}

fn question_files(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        if !hidden && entry.path().extension().is_some_and(|ending| ending == "rq") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}
