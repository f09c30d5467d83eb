//! The channels, of all sources, in which a reading of one time and value is one node.

use super::node::{Link, Node, Observation};
use oxrdf::Literal;
use smallvec::SmallVec;
use stepgraph_series::triples::{Object, Predicate};
use stepgraph_series::{Channel, Error, Merged, Namer, Reading, Recording};

pub(super) type Nodes = SmallVec<[Node; 1]>;

pub(super) struct Series {
    pub namer: Namer,
    pub recordings: Vec<Recording>,
    pub merged: Merged,
    /// For each link on which all channels agree, what the readings have there. The others depend
    /// on which sources state a reading, and that takes a look into the columns.
    agreed: Vec<(Link, Option<Node>)>,
}

/// The IRI at the other end of a link, if all readings of a channel have the same one.
pub(super) fn shared(link: Link, channel: &Channel) -> Option<&str> {
    match link {
        Link::From(predicate) => predicate.shared(channel),
        Link::ToReading => Some(&channel.log),
    }
}

impl Series {
    /// There is at least one recording.
    pub fn new(namer: Namer, recordings: Vec<Recording>) -> Self {
        let (first, channels) =
            (recordings[0].channel(), recordings.iter().map(Recording::channel));
        let agree = |link: &Link| match link {
            Link::From(Predicate::Origin) => false,
            Link::From(Predicate::SiValue) => channels.clone().all(|it| it.scale == first.scale),
            _ => channels.clone().all(|it| shared(*link, it) == shared(*link, first)),
        };
        let agreed = Link::all().filter(agree).map(|it| (it, shared(it, first).map(Node::iri)));
        Self { agreed: agreed.collect(), namer, merged: Recording::merge(&recordings), recordings }
    }

    /// What is at the other end of one of a reading's links, each once.
    pub fn ends(&self, reading: &Observation, link: Link) -> Result<Nodes, Error> {
        match self.agreed.iter().find(|(agreed, _)| *agreed == link) {
            Some((_, Some(node))) => return Ok([node.clone()].into()),
            Some((_, None)) => {
                let reading =
                    Reading { time: reading.time, value: reading.value.clone(), origin: 0 };
                return Ok(end(link, self.recordings[0].channel(), &reading).into_iter().collect());
            }
            None => {}
        }
        let mut ends = Nodes::new();
        self.merged.find(reading.time, &reading.value, |place, reading| {
            ends.extend(end(link, self.recordings[place].channel(), reading));
        })?;
        if ends.len() > 1 {
            let mut seen = rustc_hash::FxHashSet::default();
            ends.retain(|end| seen.insert(end.clone()));
        }
        Ok(ends)
    }
}

fn end(link: Link, channel: &Channel, reading: &Reading) -> Option<Node> {
    let Link::From(predicate) = link else { return Some(Node::iri(&channel.log)) };
    Some(match predicate.object(channel, reading)? {
        Object::Time(time) => Node::Time(time),
        Object::Number(number) => Node::Number(number.to_bits()),
        Object::Text(text) => Node::other(Literal::new_simple_literal(text)),
        iri @ (Object::Iri(_) | Object::Origin(_)) => Node::other(iri.term(channel)),
    })
}
