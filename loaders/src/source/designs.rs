//! What a Part 21 file makes its individuals from, found out before the file is stored.

use super::intake::{Intake, read};
use super::options::Options;
use super::report::Refusal;
use crate::arm::{Individual, Layer};
use crate::{input, mapping};
use memchr::memmem;

/// A file that links an individual to a design has one of these in an entity's long or short name.
const MARKS: [&str; 4] = ["_TO_INDIVIDUAL", "_to_individual", "PDTI", "PDVTI"];

/// What decides the ids of individuals and designs, and what links them.
const ENTITIES: [&str; 4] = [
    "Product",
    "Identification_assignment",
    "Product_design_to_individual",
    "Product_design_version_to_individual",
];

/// The individuals that have designs. Most files have none, and are not even parsed.
pub fn individuals(
    name: &str,
    bytes: &[u8],
    options: &Options,
    attachments: &[(&str, &[u8])],
    base: &str,
) -> Result<Vec<Individual>, Refusal> {
    let bytes = input::unpack(bytes).map_err(Refusal::because)?;
    if !MARKS.iter().any(|mark| memmem::find(&bytes, mark.as_bytes()).is_some()) {
        return Ok(Vec::new());
    }
    let intake = Intake::new(name, options, attachments, base)?;
    let exchange = read(name, &bytes, options)?;
    let modules = intake.setup.modules();
    let model = mapping::read_some(&intake.bind(&exchange), modules, &|it| ENTITIES.contains(&it));
    Ok(Layer::new(model, modules, &intake.settings).individuals())
}
