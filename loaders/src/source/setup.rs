//! The schemas and rules that a source is read by, and the attachments that they come from.

use super::Refusal;
use crate::mapping::Modules;
use crate::population::{Level, Schemas};
use std::borrow::Cow;
use std::hash::Hash;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::{fs, io};
use stepgraph_ontology::express::{self, Rules};
use stepgraph_ontology::schema::Schema;
use xxhash_rust::xxh3::Xxh3;

const SCHEMA: &str = "schema/";
const MODULE: &str = "module/";

/// The modules in force and the user's schema, compiled. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Setup {
    modules: Modules,
    given: Option<Arc<Given>>,
}

/// The user's schema. Its texts are kept, since its rules are compiled only when they are needed.
#[derive(Debug)]
struct Given {
    schema: Schema,
    files: Vec<(String, String)>,
    rules: OnceLock<Option<Rules>>,
}

impl Setup {
    /// Compiles attachments. The last result is kept, since a batch asks for it with every file.
    pub fn compile(attachments: &[(&str, &[u8])]) -> Result<Self, Refusal> {
        static LAST: Mutex<Option<(u128, Setup)>> = Mutex::new(None);
        if attachments.is_empty() {
            return Ok(Self { modules: Modules::builtin(), given: None });
        }
        let mut hasher = Xxh3::new();
        attachments.hash(&mut hasher);
        let digest = hasher.digest128();
        let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
        match &*last {
            Some((known, setup)) if *known == digest => Ok(setup.clone()),
            _ => Ok(last.insert((digest, Self::compile_anew(attachments)?)).1.clone()),
        }
    }

    fn compile_anew(attachments: &[(&str, &[u8])]) -> Result<Self, Refusal> {
        let texts: Vec<_> = attachments.iter().map(|(name, bytes)| (*name, text(bytes))).collect();
        let under = |folder: &str| -> Vec<(&str, &str)> {
            let texts = texts.iter();
            texts.filter_map(|(name, text)| Some((name.strip_prefix(folder)?, &**text))).collect()
        };
        let modules = match under(MODULE).as_slice() {
            [] => Modules::builtin(),
            files => Modules::with(files).map_err(Refusal::because)?,
        };
        let given = match under(SCHEMA).as_slice() {
            [] => None,
            files => Some(Arc::new(Given {
                schema: express::compile(files).map_err(Refusal::because)?,
                files: files.iter().map(|&(name, text)| (name.into(), text.into())).collect(),
                rules: OnceLock::new(),
            })),
        };
        Ok(Self { modules, given })
    }

    /// The built-in modules, with the user's.
    pub fn modules(&self) -> &Modules {
        &self.modules
    }

    /// What to bind a population to.
    #[doc(hidden)]
    pub fn schemas(&self, level: Option<Level>) -> Schemas<'_> {
        let (arm, mim) = (self.modules.arm(), self.modules.mim());
        Schemas { arm, mim, given: self.given.as_ref().map(|given| &given.schema), level }
    }

    /// The rules of the user's schema, if there is one.
    pub(crate) fn rules(&self) -> Option<&Rules> {
        let given = self.given.as_ref()?;
        let files: Vec<_> = given.files.iter().map(|(name, text)| (&**name, &**text)).collect();
        given.rules.get_or_init(|| express::compile_rules(&files).ok()).as_ref()
    }
}

/// A byte order mark says what the encoding is. Other bytes beyond UTF-8 occur only in remarks.
fn text(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}

/// The attachments for a long form and for module folders: `schema/FILE` and `module/FOLDER/FILE`.
/// A module's folder holds `arm.exp`, `mim.exp` and `*.rules`.
pub fn read_attachments(
    schema: Option<&Path>,
    modules: &[PathBuf],
) -> io::Result<Vec<(String, Vec<u8>)>> {
    let attach = |folder: &str, path: &Path| {
        let bytes = fs::read(path).map_err(|error| at(path, &error))?;
        Ok((format!("{folder}{}", file_name(path)), bytes))
    };
    let mut attachments: Vec<_> = schema.map(|path| attach(SCHEMA, path)).into_iter().collect();
    for folder in modules {
        let whole = fs::canonicalize(folder).map_err(|error| at(folder, &error))?;
        let prefix = format!("{MODULE}{}/", file_name(&whole));
        attachments.extend(module_files(folder)?.iter().map(|path| attach(&prefix, path)));
    }
    attachments.into_iter().collect()
}

fn module_files(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = fs::read_dir(folder).and_then(|list| list.map(|it| Ok(it?.path())).collect());
    let mut paths: Vec<PathBuf> = entries.map_err(|error| at(folder, &error))?;
    paths.retain(|path| {
        let name = file_name(path).to_ascii_lowercase();
        !name.starts_with('.') && (name.ends_with(".exp") || name.ends_with(".rules"))
    });
    paths.sort();
    if paths.is_empty() {
        return Err(at(folder, &io::Error::other("it holds no arm.exp, mim.exp or .rules file")));
    }
    Ok(paths)
}

fn file_name(path: &Path) -> Cow<'_, str> {
    path.file_name().unwrap_or_default().to_string_lossy()
}

fn at(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}
