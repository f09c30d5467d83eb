//! The logs that may bear on a question. Which of them do is known once they are fetched.

use crate::Error;
use crate::algebra::Values;
use crate::resolve::term;
use crate::row::Row;
use crate::session::{Nodes, Session, step};
use oxrdf::NamedNode;

/// With more placed environments than this, a place's stays are likelier to be the fewer.
const FEW_ENVIRONMENTS: usize = 400;

pub(crate) fn all(session: &Session<'_>) -> Result<Nodes, Error> {
    session.nodes(step!("all-logs"), Vec::new(), "log")
}

pub(crate) fn of_environment(
    session: &Session<'_>,
    environment: &NamedNode,
) -> Result<Nodes, Error> {
    let values = vec![Values::one("environment", environment.clone())];
    session.nodes(step!("logs-of-environment"), values, "log")
}

/// The logs that name some products or groups, and those that name none in their environments.
pub(crate) fn of_products(session: &Session<'_>, products: &[NamedNode]) -> Result<Nodes, Error> {
    let (mut logs, mut environments) = (Nodes::new(), Nodes::new());
    session.about(step!("logs-of-product"), "product", Some(products), |row| {
        logs.extend(row.iri("log").cloned());
        environments.extend(row.iri("environment").cloned());
    })?;
    logs.extend(lacking(session, "sg:countsFor", environments)?);
    Ok(logs)
}

/// The logs that name some places, and those that name none in the environments there.
pub(crate) fn at_places(session: &Session<'_>, places: &[NamedNode]) -> Result<Nodes, Error> {
    if places.is_empty() {
        return Ok(Nodes::new());
    }
    let list = |variable| Values::list(variable, places.iter().cloned());
    let of_type = vec![
        Values::one("predicate", oxrdf::vocab::rdf::TYPE.into_owned()),
        Values::one("near", term("Observed_environment")),
    ];
    let placed = match session.first(FEW_ENVIRONMENTS, step!("to"), of_type)?.len() {
        FEW_ENVIRONMENTS => session.rows(step!("environments-at"), vec![list("place")])?,
        _ => session.rows(step!("environment-places"), Vec::new())?,
    };
    let places: Nodes = places.iter().cloned().collect();
    let here = placed.iter().filter(|row| row.iri("place").is_some_and(|it| places.contains(it)));
    let environments = here.filter_map(|row| row.iri("environment").cloned()).collect();
    let naming = vec![Values::one("predicate", term("sg:measuredAt")), list("near")];
    let naming = session.nodes(step!("to"), naming, "far")?;
    Ok(&naming | &lacking(session, "sg:measuredAt", environments)?)
}

fn lacking(session: &Session<'_>, predicate: &str, environments: Nodes) -> Result<Nodes, Error> {
    let values =
        vec![Values::one("lacking", term(predicate)), Values::list("environment", environments)];
    session.nodes(step!("logs-of-environment"), values, "log")
}
