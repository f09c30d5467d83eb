//! The schemas and rules in force: the built-in modules, and any that a user adds.

use super::rules::{AttributeRule, Rules, Source};
use super::tree::Tree;
use crate::arm::Name;
use crate::arm::dictionary::Dictionary;
use std::borrow::Cow;
use std::sync::{Arc, LazyLock};
use stepgraph_ontology::builtin;
use stepgraph_ontology::schema::{EntityId, Schema};

macro_rules! rule_files {
    ($($module:literal)*) => {
        &[$((concat!($module, ".rules"), include_str!(concat!("../../rules/", $module, ".rules")))),*]
    };
}

pub(super) const BUILTIN_RULES: &[(&str, &str)] = rule_files!(
    "common" "product" "individual" "environment_definition" "observed_environment" "product_group"
    "location" "location_assignment" "classification" "identification" "property" "value"
    "organization" "date" "material" "file"
);

/// An ARM schema, a MIM schema and the rules between them. Cloning is cheap.
///
/// ```
/// use stepgraph_loaders::mapping::Modules;
///
/// let modules = Modules::with(&[
///     ("seal/arm.exp", "SCHEMA Seal_arm; ENTITY Seal; code : STRING; END_ENTITY; END_SCHEMA;"),
///     ("seal/mim.exp", "SCHEMA Seal_mim; ENTITY seal; id : STRING; END_ENTITY; END_SCHEMA;"),
///     ("seal/seal.rules", "entity Seal = seal\n  code = id"),
/// ])?;
/// assert!(modules.arm().find_entity("Seal").is_some());
/// # Ok::<(), stepgraph_loaders::mapping::ModuleError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Modules(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    arm: Cow<'static, Schema>,
    mim: Cow<'static, Schema>,
    rules: Rules,
    tree: Tree,
    dictionary: Dictionary,
}

/// A module that cannot be used. The message names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct ModuleError(String);

impl Modules {
    /// The modules that are part of the program.
    pub fn builtin() -> Self {
        static BUILTIN: LazyLock<Modules> = LazyLock::new(|| {
            Modules::with(&[]).unwrap_or_else(|error| unreachable!("a test compiles them: {error}"))
        });
        BUILTIN.clone()
    }

    /// The built-in modules and further ones, given as `(file name, text)`. A name ends in
    /// `arm.exp`, `mim.exp` or `.rules`.
    pub fn with(files: &[(&str, &str)]) -> Result<Self, ModuleError> {
        const ENDINGS: [&str; 3] = ["arm.exp", "mim.exp", ".rules"];
        let ends = |name: &str, ending: &str| name.to_ascii_lowercase().ends_with(ending);
        if let Some((name, _)) =
            files.iter().find(|(name, _)| !ENDINGS.iter().any(|it| ends(name, it)))
        {
            return Err(ModuleError(format!(
                "{name}: a module's files are arm.exp, mim.exp and *.rules"
            )));
        }
        let [arm, mim, rules] = ENDINGS.map(|ending| {
            files.iter().copied().filter(|(name, _)| ends(name, ending)).collect::<Vec<_>>()
        });
        let failed = |error: &dyn std::error::Error| ModuleError(error.to_string());
        let arm = match arm.as_slice() {
            [] => Cow::Borrowed(builtin::arm()),
            more => Cow::Owned(builtin::arm_with(more).map_err(|error| failed(&error))?),
        };
        let mim = match mim.as_slice() {
            [] => Cow::Borrowed(builtin::mim()),
            more => Cow::Owned(builtin::mim_with(more).map_err(|error| failed(&error))?),
        };
        let rules = [BUILTIN_RULES, &rules].concat();
        let rules = Rules::compile(&rules, &arm, &mim).map_err(|error| failed(&error))?;
        let dictionary = Dictionary::new(&arm, &rules);
        let tree = Tree::new(&arm, &rules);
        Ok(Self(Arc::new(Compiled { arm, mim, rules, tree, dictionary })))
    }

    /// The application reference model.
    pub fn arm(&self) -> &Schema {
        &self.0.arm
    }

    /// The interpreted model.
    pub fn mim(&self) -> &Schema {
        &self.0.mim
    }

    /// The MIM entities that an ARM entity's rules read. The first is the one that is written.
    pub fn mim_entities(&self, entity: EntityId) -> Vec<&str> {
        let mut names = Vec::new();
        for form in self.rules().of(entity).flat_map(|rule| &rule.forms) {
            let name = self.mim().entity(form.entity).name.as_str();
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    }

    pub(crate) fn rules(&self) -> &Rules {
        &self.0.rules
    }

    /// The entities and attributes whose object is stated by the very same MIM instance.
    pub(crate) fn embedding_attributes(&self) -> impl Iterator<Item = (Name, Name)> {
        self.rules().rules.iter().flat_map(|rule| {
            let embeds = |it: &&AttributeRule| {
                matches!(&it.choices[0].source, Source::Path(path) if path.is_empty())
            };
            let entity = self.dictionary().entry(rule.entity).name;
            rule.attributes.iter().filter(embeds).map(move |attribute| (entity, attribute.name))
        })
    }

    pub(super) fn tree(&self) -> &Tree {
        &self.0.tree
    }

    pub(crate) fn dictionary(&self) -> &Dictionary {
        &self.0.dictionary
    }
}
