//! The readings' triples that fit a pattern.

use super::bounds::Bounds;
use super::index::ReadingIndex;
use super::node::{Link, Node, Observation};
use super::series::shared;
use oxrdf::Term;
use std::iter;
use std::sync::Arc;
use stepgraph_series::Error;
use stepgraph_series::triples::Predicate;

/// Subject and object.
pub(super) type Pair = (Node, Node);
type Found<T> = Box<dyn Iterator<Item = Result<T, Error>>>;

/// The triples with one link, and with the given subject and object. Those of readings outside
/// `bounds` may be left out.
pub(super) fn matching(
    index: &Arc<ReadingIndex>,
    link: Link,
    (subject, object): (Option<&Node>, Option<&Node>),
    bounds: Bounds,
) -> Found<Pair> {
    let (reading, end) =
        if link == Link::ToReading { (object, subject) } else { (subject, object) };
    let readings: Found<Arc<Observation>> = match reading {
        Some(Node::Reading(reading)) => Box::new(iter::once(Ok(Arc::clone(reading)))),
        Some(_) => return Box::new(iter::empty()),
        None => candidates(index, link, end, bounds),
    };
    let (index, wanted) = (Arc::clone(index), end.cloned());
    let is_certain = reading.is_none() && end.is_some_and(|end| is_scanned_by(link, end));
    Box::new(readings.flat_map(move |reading| {
        let found = reading.and_then(|reading| match &wanted {
            Some(end) if is_certain => Ok((reading, [end.clone()].into())),
            _ => index.series[reading.series].ends(&reading, link).map(|ends| (reading, ends)),
        });
        let (error, found) = (found.as_ref().err().cloned(), found.ok());
        let pairs = found.into_iter().flat_map({
            let wanted = wanted.clone();
            move |(reading, mut ends)| {
                ends.retain(|end| wanted.as_ref().is_none_or(|wanted| wanted == end));
                ends.into_iter().map(move |end| Ok(pair(link, &reading, end)))
            }
        });
        error.map(Err).into_iter().chain(pairs)
    }))
}

pub(super) fn pair(link: Link, reading: &Arc<Observation>, end: Node) -> Pair {
    let reading = Node::Reading(Arc::clone(reading));
    if link == Link::ToReading { (end, reading) } else { (reading, end) }
}

/// Whether the candidates are just the readings of the channels that have this end.
fn is_scanned_by(link: Link, end: &Node) -> bool {
    end.as_iri().is_some() && link != Link::From(Predicate::Origin)
}

/// Readings, each once, among which are all that have `end` at this link.
fn candidates(
    index: &Arc<ReadingIndex>,
    link: Link,
    end: Option<&Node>,
    mut bounds: Bounds,
) -> Found<Arc<Observation>> {
    let mut only = None;
    match (link, end) {
        (_, None) => {}
        (Link::From(Predicate::Time), Some(Node::Time(time))) => bounds.time.narrow_to(*time),
        (Link::From(Predicate::Value), Some(Node::Number(bits))) => {
            bounds.value.narrow_to(f64::from_bits(*bits));
        }
        (Link::From(Predicate::SiValue), Some(Node::Number(bits))) => {
            bounds.si_value.narrow_to(f64::from_bits(*bits));
        }
        (Link::From(Predicate::Value), Some(Node::Other(term)))
            if matches!(**term, Term::Literal(_)) =>
        {
            bounds.is_text = true;
        }
        (Link::From(Predicate::Origin), Some(end)) => {
            return match end.as_iri().map_or(Ok(Vec::new()), |iri| index.stated_by(iri)) {
                Ok(readings) => Box::new(readings.into_iter().map(Arc::new).map(Ok)),
                Err(error) => Box::new(iter::once(Err(error))),
            };
        }
        (_, Some(end)) => match end.as_iri() {
            Some(iri) => only = Some(iri.to_owned()),
            None => return Box::new(iter::empty()),
        },
    }
    let places = match &only {
        Some(iri) => index.linked_to(link, iri),
        None => (0..index.series.len()).collect(),
    };
    let index = Arc::clone(index);
    Box::new(places.into_iter().flat_map(move |series| {
        let own = &index.series[series];
        let scan = own.merged.scan(bounds.period(), |place, block| {
            let channel = own.recordings[place].channel();
            bounds.may_be_in(block, channel.scale)
                && only.as_deref().is_none_or(|iri| shared(link, channel) == Some(iri))
        });
        let within =
            scan.distinct().filter(move |it| !it.as_ref().is_ok_and(|it| !bounds.may_have(it)));
        within.map(move |it| {
            it.map(|it| Arc::new(Observation { series, time: it.time, value: it.value }))
        })
    }))
}

/// Every reading, once.
pub(super) fn all(index: &Arc<ReadingIndex>) -> Found<Arc<Observation>> {
    candidates(index, Link::ToReading, None, Bounds::default())
}
