//! The schemas in `modules/`, which are embedded and compiled on first use.
//!
//! ```
//! let view = stepgraph_ontology::builtin::mim().find_entity("observed_environment_view");
//! assert_eq!(view.map(|view| view.parameters.len()), Some(6));
//! ```

mod short_names;

pub use short_names::long_name;

use crate::express::{Error, Whole, compile_as, compile_revised};
use crate::schema::{Family, Schema};
use std::sync::LazyLock;

type Sources<'a> = &'a [(&'a str, &'a str)];

macro_rules! modules {
    ($file:literal: $($module:ident)*) => {
        &[$((
            concat!(stringify!($module), "/", $file),
            include_str!(concat!("../../modules/", stringify!($module), "/", $file)),
        )),*]
    };
}

const ARM_MODULES: Sources<'_> = modules!("arm.exp":
    product individual environment_definition observed_environment product_group location
    location_assignment classification identification property value organization date material file
);

const MIM_MODULES: Sources<'_> = modules!("mim.exp":
    product individual environment_definition observed_environment product_group location
    location_assignment classification identification property value organization date material file
    structure management configuration document shape geometry topology tessellation presentation
    annotation tolerance electronics
);

/// The application reference model: the entities of the ARM layer and of ARM-level files.
pub fn arm() -> &'static Schema {
    static ARM: LazyLock<Schema> = LazyLock::new(|| arm_with(&[]).expect("tests compile the ARM"));
    &ARM
}

/// The ARM as the current edition of AP239 spells it. Only files are in it: objects and their
/// vocabulary are those of [`arm`].
#[doc(hidden)]
pub fn current_arm() -> &'static Schema {
    static CURRENT: LazyLock<Schema> = LazyLock::new(|| {
        let sources = [ARM_MODULES, modules!("arm.exp": current_edition)].concat();
        let mut schema = compile_revised(&sources).expect("tests compile the current edition");
        schema.set_family(Family::Arm);
        schema
    });
    &CURRENT
}

/// The interpreted model: what the ARM maps to, and what CAD exporters write around it.
pub fn mim() -> &'static Schema {
    static MIM: LazyLock<Schema> = LazyLock::new(|| mim_with(&[]).expect("tests compile the MIM"));
    &MIM
}

/// The ARM with further modules, each text after its file's name. They import the built-in ones
/// by name, as in `USE FROM Product_arm;`. Built-in entities and types keep their ids.
pub fn arm_with(modules: Sources<'_>) -> Result<Schema, Error> {
    assemble("stepgraph_arm", Family::Arm, &[ARM_MODULES, modules].concat())
}

/// The MIM with further modules, as [`arm_with`] takes them.
pub fn mim_with(modules: Sources<'_>) -> Result<Schema, Error> {
    assemble("stepgraph_mim", Family::Mim, &[MIM_MODULES, modules].concat())
}

fn assemble(name: &str, family: Family, modules: Sources<'_>) -> Result<Schema, Error> {
    let mut schema = compile_as(Whole::Modules, modules)?;
    schema.name = name.into();
    schema.set_family(family);
    Ok(schema)
}
