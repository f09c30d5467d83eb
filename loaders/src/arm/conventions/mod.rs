//! The modules let one thing be said in several ways. These bring each to one form, so that a MIM
//! file, an ARM-level file and a table that say the same give the same objects.

mod classified;
mod environments;
mod identifiers;
mod locations;
mod products;
mod properties;

pub(crate) use environments::DEFINITION_LINKS;
pub(crate) use identifiers::{LOCATION_ID_ROLE, USAGE_ID_ROLE, VIEW_ROLE};
pub(crate) use properties::{MATERIAL_NAME, NO_UNIT};

use super::findings::Findings;
use super::{Model, calendar, units};

pub(super) fn apply(model: &mut Model, findings: &mut Findings) {
    classified::fill_blanks(model);
    identifiers::take_names_from_assignments(model);
    identifiers::take_ids_from_assignments(model);
    identifiers::name_aliases(model);
    identifiers::narrow_to_views(model);
    products::reconcile_categories(model);
    products::choose_material_names(model);
    products::move_materials_to_individuals(model);
    environments::order_link_ends(model, findings);
    environments::check_assignments(model, findings);
    locations::merge_organization_representations(model);
    properties::name_applied_properties(model);
    properties::name_range_ends(model);
    properties::spell_literals(model);
    properties::mark_numerical_representations(model);
    properties::drop_stand_in_units(model);
    calendar::restate_other_dates(model);
    units::complete(model);
}
