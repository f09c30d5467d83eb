//! Which end of a link is the definition, and what an assignment must have.

use crate::arm::Model;
use crate::arm::findings::Findings;

/// Each link, with its defined and its observed end, and the entity that each should be.
pub(crate) const DEFINITION_LINKS: [(&str, [(&str, &str); 2]); 3] = [
    (
        "Observed_environment_to_definition",
        [
            ("defined_environment", "Environment_definition"),
            ("observed_environment", "Observed_environment"),
        ],
    ),
    (
        "Observed_environment_to_definition_version",
        [
            ("defined_environment_version", "Environment_definition_version"),
            ("observed_environment_version", "Observed_environment_version"),
        ],
    ),
    (
        "Observed_environment_to_definition_view",
        [
            ("defined_environment_view", "Environment_definition_view"),
            ("observed_environment_view", "Observed_environment_view"),
        ],
    ),
];

/// Erratum E1 leaves the order of the view link open, so the ends' types decide.
pub(super) fn order_link_ends(model: &mut Model, findings: &mut Findings) {
    for (entity, [(defined, definition), (observed, observation)]) in DEFINITION_LINKS {
        for link in model.all(entity) {
            let joins = |first, second| {
                model.leads_to(link, first, definition) && model.leads_to(link, second, observation)
            };
            if joins(defined, observed) {
                continue;
            }
            if !joins(observed, defined) {
                let message = format!(
                    "{entity} does not join an {definition} and an {observation}, so no limits apply"
                );
                findings.fault(model[link].origin, message);
                continue;
            }
            for (name, _) in &mut model[link].attributes {
                *name = if *name == defined { observed } else { defined };
            }
        }
    }
}

pub(super) fn check_assignments(model: &Model, findings: &mut Findings) {
    let kinds = [
        ("Observed_environment_assignment", "Observed_environment_view"),
        ("Environment_assignment", "Environment_definition_view"),
    ];
    for (entity, view) in kinds {
        for id in model.all(entity) {
            let origin = model[id].origin;
            match model.follow(id, "environment") {
                None => findings.fault(origin, format!("{entity} has no environment")),
                Some(environment) if environment.is(view) => {}
                Some(_) => {
                    findings.fault(origin, format!("the environment of {entity} is no {view}"))
                }
            }
            if model[id].get("item").is_none() {
                findings.fault(origin, format!("{entity} has no item"));
            }
        }
    }
}
