//! All readings of a store, by whatever a triple pattern can know of them.

use super::node::{Link, Node, Observation, to_date_time};
use super::series::{Series, shared};
use crate::query::outside_memory_limit;
use jiff::Timestamp;
use oxrdf::{Literal, NamedNode, Term};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};
use stepgraph_series::{Error, Namer, Period, Readings, Recording};

pub(in crate::embedded) struct ReadingIndex {
    pub(super) series: Vec<Series>,
    /// For the IRI of each log, property, view and so on, the series that link to it, in order.
    by_iri: FxHashMap<String, Vec<(Link, usize)>>,
    /// For what the IRIs of a source's rows or instances start with, its recordings and their series.
    by_origin: FxHashMap<String, Vec<(usize, Recording)>>,
    /// For what readings' IRIs start with, the series; and their readings, once one is asked for.
    by_prefix: FxHashMap<String, (Vec<usize>, Digests)>,
}

type Digests = OnceLock<Result<Vec<Digest>, Error>>;

/// Enough to find a reading by its IRI, in 16 bytes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Digest {
    last_digits: u32,
    series: u32,
    /// Or [`NO_TIME`].
    microsecond: i64,
}

const NO_TIME: i64 = i64::MIN;

impl ReadingIndex {
    pub fn new(sources: &[Readings]) -> Self {
        let mut by_iri = FxHashMap::<_, Vec<_>>::default();
        let mut by_origin = FxHashMap::<_, Vec<_>>::default();
        let mut by_prefix = FxHashMap::<_, (Vec<_>, _)>::default();
        let (mut places, mut members) = (FxHashMap::default(), Vec::<(Namer, Vec<_>)>::new());
        for recording in sources.iter().flat_map(Readings::recordings) {
            let channel = recording.channel();
            let series = *places.entry(channel.namer()).or_insert_with_key(|namer| {
                by_prefix.entry(namer.prefix().to_owned()).or_default().0.push(members.len());
                members.push((namer.clone(), Vec::new()));
                members.len() - 1
            });
            for (link, iri) in Link::all().filter_map(|link| Some((link, shared(link, channel)?))) {
                by_iri.entry(iri.to_owned()).or_default().push((link, series));
            }
            by_origin.entry(channel.origin_prefix()).or_default().push((series, recording.clone()));
            members[series].1.push(recording);
        }
        for links in by_iri.values_mut() {
            links.sort_by_key(|&(link, series)| (series, link.iri()));
            links.dedup();
        }
        let series = members.into_iter().map(|(namer, recordings)| Series::new(namer, recordings));
        Self { series: series.collect(), by_iri, by_origin, by_prefix }
    }

    /// The series in which some channel has `iri` at the end of `link`.
    pub(super) fn linked_to(&self, link: Link, iri: &str) -> Vec<usize> {
        let links = self.by_iri.get(iri).into_iter().flatten();
        links.filter(|(own, _)| *own == link).map(|(_, series)| *series).collect()
    }

    /// The readings that the row or instance with this IRI states.
    pub(super) fn stated_by(&self, iri: &str) -> Result<Vec<Observation>, Error> {
        let prefix = iri.trim_end_matches(|it: char| it.is_ascii_digit());
        let (Some(recordings), Ok(number)) =
            (self.by_origin.get(prefix), iri[prefix.len()..].parse())
        else {
            return Ok(Vec::new());
        };
        let mut found = Vec::new();
        for (series, recording) in recordings {
            for reading in recording.stated_at(number)? {
                let next =
                    Observation { series: *series, time: reading.time, value: reading.value };
                if !found.contains(&next) {
                    found.push(next);
                }
            }
        }
        Ok(found)
    }

    pub(super) fn node(&self, term: Term) -> Result<Node, Error> {
        Ok(match term {
            Term::NamedNode(iri) => match Link::of(iri.as_str()) {
                Some(link) => Node::Link(link, 0),
                None => self.reading(&iri)?.map_or_else(|| Node::other(iri), Node::Reading),
            },
            Term::Literal(literal) => Node::literal(literal),
            blank @ Term::BlankNode(_) => Node::other(blank),
        })
    }

    pub(super) fn term(&self, node: &Node) -> Term {
        match node {
            Node::Reading(it) => self.series[it.series].namer.iri(it.time, &it.value).into(),
            Node::Link(link, _) => link.iri().into(),
            Node::Time(time) => Literal::from(to_date_time(*time)).into(),
            Node::Number(bits) => {
                Literal::from(oxsdatatypes::Double::from(f64::from_bits(*bits))).into()
            }
            Node::Other(term) => Term::clone(term),
        }
    }

    fn reading(&self, iri: &NamedNode) -> Result<Option<Arc<Observation>>, Error> {
        let Some((prefix, digest)) = Namer::split(iri.as_str()) else { return Ok(None) };
        let Some((series, digests)) = self.by_prefix.get(prefix) else { return Ok(None) };
        let digests = digests.get_or_init(|| outside_memory_limit(|| self.digests(series)));
        let digests = digests.as_ref().map_err(Error::clone)?;
        let first = digests.partition_point(|it| it.last_digits < digest as u32);
        for near in digests[first..].iter().take_while(|it| it.last_digits == digest as u32) {
            let series = near.series as usize;
            let Series { namer, merged, .. } = &self.series[series];
            let [from, to] = [-1, 1].map(|it| near.microsecond.saturating_add(it));
            let [from, to] = [from, to].map(|it| Timestamp::from_microsecond(it).ok());
            let readings = match near.microsecond {
                NO_TIME => merged.at(None),
                _ => merged.scan(Period { from, to }, |_, _| true),
            };
            for next in readings {
                let (_, reading) = next?;
                if namer.digest(reading.time, &reading.value) == digest {
                    let (time, value) = (reading.time, reading.value);
                    return Ok(Some(Arc::new(Observation { series, time, value })));
                }
            }
        }
        Ok(None)
    }

    fn digests(&self, series: &[usize]) -> Result<Vec<Digest>, Error> {
        let mut digests = Vec::new();
        for &place in series {
            let Series { namer, merged, .. } = &self.series[place];
            for next in merged.scan(Period::ALL, |_, _| true).distinct() {
                let reading = next?;
                digests.push(Digest {
                    last_digits: namer.digest(reading.time, &reading.value) as u32,
                    series: place as u32,
                    microsecond: reading.time.map_or(NO_TIME, Timestamp::as_microsecond),
                });
            }
        }
        digests.sort_unstable();
        Ok(digests)
    }
}
