//! Observed environments, and the products that they belong to.

use super::{Data, Row, terms};
use crate::html::Labels;
use crate::http::Failure;
use jiff::Timestamp;
use oxrdf::NamedNode;
use spareval::QuerySolution;
use std::collections::BTreeSet;
use stepgraph_queries::{Series, natural_order, series};

const MEMBERS: &str = "SELECT ?it FROM sg:armLayer { ?it sg:product ?this }";

pub(crate) struct Environment {
    pub assignments: Vec<Assignment>,
    pub series: Vec<Series>,
    /// Of the items and the views.
    pub labels: Labels,
}

pub(crate) struct Assignment {
    pub iri: NamedNode,
    pub view: NamedNode,
    pub item: NamedNode,
}

impl Environment {
    pub fn read(data: &Data, iri: &NamedNode) -> Result<Self, Failure> {
        let text = "SELECT ?it ?view ?item FROM sg:armLayer {
            ?view sg:product ?this .
            ?it arm:Observed_environment_assignment.environment ?view ;
                arm:Observed_environment_assignment.item ?item }";
        let assignment = |row: &QuerySolution| {
            Some(Assignment {
                iri: row.node("it")?,
                view: row.node("view")?,
                item: row.node("item")?,
            })
        };
        let rows = data.rows(text, &terms([iri.clone()]))?;
        let mut assignments: Vec<_> = rows.iter().filter_map(assignment).collect();
        assignments.sort_by(|a, b| natural_order(a.item.as_str(), b.item.as_str()));
        let series = series(&*data.state, iri, data.cancel)?;
        let items = assignments.iter().map(|assignment| assignment.item.clone());
        let labels = data.labels(items.chain(series.iter().map(|it| it.view.clone())))?;
        Ok(Self { assignments, series, labels })
    }

    /// Drops what concerns only other products, and gives the views that went with that.
    pub fn narrow_to(&mut self, family: &Family) -> BTreeSet<NamedNode> {
        let views =
            |all: &[Assignment]| -> BTreeSet<_> { all.iter().map(|it| it.view.clone()).collect() };
        let assigned = views(&self.assignments);
        self.assignments.retain(|assignment| family.contains(&assignment.item));
        let dropped = &assigned - &views(&self.assignments);
        self.series.retain(|Series { view, products, .. }| {
            !dropped.contains(view)
                && (products.is_empty() || products.iter().any(|it| family.contains(it)))
        });
        dropped
    }

    /// The times of the first and the last reading.
    pub fn span(&self) -> Option<(Timestamp, Timestamp)> {
        let ends = self.series.iter().flat_map(|Series { points, .. }| {
            let timed = &points[points.partition_point(|point| point.time.is_none())..];
            [timed.first(), timed.last()].into_iter().filter_map(|point| point?.time)
        });
        ends.clone().min().zip(ends.max())
    }
}

/// A product with its versions and views, and likewise each individual made from it.
pub(crate) struct Family(BTreeSet<NamedNode>);

impl Family {
    pub fn read(data: &Data, product: &NamedNode) -> Result<Self, Failure> {
        let mut members = BTreeSet::from_iter(data.nodes(MEMBERS, &terms([product.clone()]))?);
        let (mut made, mut latest) = (BTreeSet::new(), terms(members.clone()));
        while !latest.is_empty() {
            let next =
                data.nodes("SELECT ?it FROM sg:armLayer { ?it sg:madeFrom ?this }", &latest)?;
            latest = terms(next.into_iter().filter(|node| made.insert(node.clone())));
        }
        let individuals =
            data.nodes("SELECT ?it FROM sg:armLayer { ?this sg:product ?it }", &terms(made))?;
        members.extend(data.nodes(MEMBERS, &terms(individuals))?);
        Ok(Self(members))
    }

    pub fn contains(&self, member: &NamedNode) -> bool {
        self.0.contains(member)
    }

    /// Each `?Environment` that has been `?Observed_on` a member.
    pub fn assignments(&self, data: &Data) -> Result<Vec<QuerySolution>, Failure> {
        let text = "SELECT ?Environment (?this AS ?Observed_on) FROM sg:armLayer {
            ?assignment arm:Observed_environment_assignment.item ?this ;
                        arm:Observed_environment_assignment.environment ?view .
            ?view sg:product ?Environment }";
        data.rows(text, &terms(self.0.clone()))
    }
}
