//! The readings of a table that is not stored yet, for a front end to draw.

use oxrdf::{NamedOrBlankNode, Term};
use std::collections::HashMap;
use stepgraph_loaders::source::Prepared;
use stepgraph_series::Recording;

/// The readings of one log in one unit.
#[derive(Clone, Debug)]
pub struct Curve {
    /// The property, and the sensor if the log names one.
    pub title: String,
    /// The unit's symbol; empty if there is none.
    pub unit: String,
    /// The readings.
    pub recording: Recording,
}

pub(crate) fn of(prepared: &Prepared) -> Vec<Curve> {
    // A property has only a name, a unit only a symbol and a log only a sensor among these.
    let mut texts = HashMap::new();
    prepared.emit_objects(&mut |triple| {
        let name = triple.predicate.as_str().rsplit('#').next();
        if matches!(name, Some("Assigned_property.name" | "symbol" | "sensor"))
            && let (NamedOrBlankNode::NamedNode(thing), Term::Literal(text)) =
                (triple.subject, triple.object)
        {
            texts.insert(thing.into_string(), text.value().to_owned());
        }
    });
    let curve = |recording: Recording| {
        let channel = recording.channel();
        let title: Vec<&str> = [&channel.property, &channel.log]
            .iter()
            .filter_map(|it| Some(&**texts.get(*it)?))
            .collect();
        let unit = channel.unit.as_ref().and_then(|unit| texts.get(unit)).cloned();
        Curve { title: title.join(", "), unit: unit.unwrap_or_default(), recording }
    };
    prepared.readings().recordings().map(curve).collect()
}
