//! From the ARM layer back to Part 21, at either level.

mod current;
mod drafts;
mod form;
mod from_graph;
mod logs;
mod prepare;
mod readings;
mod spelling;
mod to_arm;
mod to_mim;
mod units;

use crate::arm::findings::Findings;
use crate::arm::tidy;
use crate::arm::units::Units;
use crate::mapping::Modules;
use crate::part21::Writer;
use from_graph::Gatherer;
use oxrdf::Triple;
use std::io::{self, Write};
use stepgraph_ontology::builtin;
use stepgraph_series::Recording;

pub use form::{Edition, Form};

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
    edition: Edition,
}

impl<'a> StepExport<'a> {
    /// An export of the entities that these modules know.
    pub fn new(modules: &'a Modules) -> Self {
        Self { modules, gatherer: Gatherer::new(modules.dictionary()), edition: Edition::First }
    }

    /// Chooses the edition of AP239. Without this it is the first.
    pub fn set_edition(&mut self, edition: Edition) {
        self.edition = edition;
    }

    /// Takes a triple of the default graph. The order makes no difference.
    pub fn add(&mut self, triple: Triple) {
        self.gatherer.add(triple);
    }

    /// Takes readings as columns, in place of their triples. They are not read until they are
    /// written. Their logs come as triples, like all other objects.
    #[doc(hidden)]
    pub fn add_recordings(&mut self, recordings: impl IntoIterator<Item = Recording>) {
        self.gatherer.recordings.extend(recordings);
    }

    /// Writes the file, and returns what the user should know about it: what had to be left out,
    /// and where sources disagree.
    pub fn write(self, form: Form, out: impl Write) -> io::Result<Vec<String>> {
        let (modules, dictionary) = (self.modules, self.modules.dictionary());
        let mut findings = Findings::default();
        let (mut model, logged) = self.gatherer.finish(&mut findings);
        prepare::lend_items_to_materials(&mut model);
        let is_current = self.edition == Edition::Current;
        if is_current {
            current::replace_lacking(&mut model, dictionary, &mut findings);
        }
        prepare::drop_incomplete(&mut model, modules, &mut findings);
        prepare::name_by_id(&mut model);
        let mut tracks = logs::state(&mut model, logged, &mut findings);
        tidy::regularize(&mut model, dictionary);
        match form {
            Form::Arm => to_arm::assign_location_ids(&mut model),
            Form::Mim => {
                units::restate_in_kelvin(&mut model, &mut tracks);
                prepare::move_materials_to_views(&mut model);
                prepare::split_embedded_lists(&mut model, modules);
            }
        }
        if is_current {
            current::fit(&mut model, &mut findings);
        }
        logs::keep_units(&mut model, &tracks);
        prepare::settle(&mut model, dictionary);
        let units = Units::of(&model);
        prepare::name_measures(&mut model, &units);
        let drafts = match (form, is_current) {
            (Form::Mim, false) => to_mim::map(&model, &units, modules),
            (Form::Arm, false) => to_arm::map(&model, modules.arm()),
            (Form::Mim, true) => {
                current::mim::restate(&mut model);
                current::mim::adjusted(to_mim::map(&model, &units, modules))
            }
            (Form::Arm, true) => {
                current::arm::restate(&mut model, dictionary, &mut findings);
                to_arm::map(&model, builtin::current_arm())
            }
        };
        let schema = match form {
            Form::Mim => "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF",
            Form::Arm => "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
        };
        let now = jiff::Timestamp::now().strftime("%Y-%m-%dT%H:%M:%SZ").to_string();
        let mut writer = Writer::new(out, schema, "", &now)?;
        let numbers = spelling::write(drafts, &mut writer)?;
        readings::write(&tracks, &model, &units, (form, self.edition), &numbers, &mut writer)?;
        writer.finish()?;
        Ok(findings.remarks)
    }
}
