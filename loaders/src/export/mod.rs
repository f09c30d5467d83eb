//! From the ARM layer back to Part 21, at either level.

mod drafts;
mod from_graph;
mod prepare;
mod spelling;
mod to_arm;
mod to_mim;
mod units;

use crate::arm::findings::Findings;
use crate::arm::readings;
use crate::arm::units::Units;
use crate::mapping::Modules;
use crate::part21::Writer;
use from_graph::Gatherer;
use oxrdf::Triple;
use std::io::{self, Write};

/// The schema that a file is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The interpreted model, as the modules' mappings give it.
    Mim,
    /// The reference model, as PLCS data is usually exchanged.
    Arm,
}

/// Collects the triples of an ARM layer, and writes them as one Part 21 file.
///
/// ```
/// use stepgraph_loaders::export::{Form, StepExport};
/// use stepgraph_loaders::source::{Options, prepare};
/// use stepgraph_loaders::tables::{self, Kind};
///
/// let mut options = Options::default();
/// options.table = Some(tables::Options::new(Kind::Locations));
/// let places = prepare("places.csv", b"id,name\nL4,Bergen", &options, &[], "http://example.com/")?;
/// let mut export = StepExport::new(places.setup().modules());
/// places.emit_arm_layer(&mut |triple| export.add(triple));
/// let mut file = Vec::new();
/// export.write(Form::Mim, &mut file)?;
/// assert!(String::from_utf8(file)?.contains("#1=LOCATION('L4','Bergen',$);"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct StepExport<'a> {
    modules: &'a Modules,
    gatherer: Gatherer<'a>,
}

impl<'a> StepExport<'a> {
    /// An export of the entities that these modules know.
    pub fn new(modules: &'a Modules) -> Self {
        Self { modules, gatherer: Gatherer::new(modules.dictionary()) }
    }

    /// Takes a triple of the default graph. The order makes no difference.
    pub fn add(&mut self, triple: Triple) {
        self.gatherer.add(triple);
    }

    /// Writes the file, and returns what the user should know about it: what had to be left out,
    /// and where sources disagree.
    pub fn write(self, form: Form, out: impl Write) -> io::Result<Vec<String>> {
        let (modules, dictionary) = (self.modules, self.modules.dictionary());
        let mut findings = Findings::default();
        let mut model = self.gatherer.finish(&mut findings);
        prepare::lend_items_to_materials(&mut model);
        prepare::drop_incomplete(&mut model, modules, &mut findings);
        prepare::name_by_id(&mut model);
        readings::unfold(&mut model);
        prepare::settle(&mut model, dictionary);
        match form {
            Form::Arm => to_arm::assign_location_ids(&mut model),
            Form::Mim => {
                units::restate_in_kelvin(&mut model);
                prepare::move_materials_to_views(&mut model);
                prepare::split_embedded_lists(&mut model, modules);
            }
        }
        prepare::settle(&mut model, dictionary);
        let units = Units::of(&model);
        prepare::name_measures(&mut model, &units);
        let (schema, drafts) = match form {
            Form::Mim => {
                ("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF", to_mim::map(&model, &units, modules))
            }
            Form::Arm => ("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF", to_arm::map(&model, modules)),
        };
        let now = jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string();
        spelling::write(drafts, Writer::new(out, schema, "", &now)?)?;
        Ok(findings.remarks)
    }
}
