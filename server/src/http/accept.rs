//! Content negotiation.

use super::Failure;
use axum::http::StatusCode;
use oxrdfio::RdfFormat;

/// One form in which a resource can be had.
#[derive(Clone, Copy)]
pub(crate) struct Offer<T> {
    pub value: T,
    /// What the `format` parameter calls it.
    pub name: &'static str,
    /// Its media type, then others that clients mean it by.
    pub media_types: &'static [&'static str],
}

impl<T> Offer<T> {
    pub const fn new(value: T, name: &'static str, media_types: &'static [&'static str]) -> Self {
        Self { value, name, media_types }
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Offer<U> {
        Offer::new(change(self.value), self.name, self.media_types)
    }

    pub fn media_type(&self) -> &'static str {
        self.media_types[0]
    }
}

pub(crate) const fn html<T>(value: T) -> Offer<T> {
    Offer::new(value, "html", &["text/html"])
}

pub(crate) const fn json<T>(value: T) -> Offer<T> {
    Offer::new(value, "json", &["application/json"])
}

pub(crate) fn json_ld() -> RdfFormat {
    RdfFormat::JsonLd { profile: oxrdfio::JsonLdProfileSet::empty() }
}

/// The forms of a graph, the preferred one first.
pub(crate) fn rdf() -> [Offer<RdfFormat>; 6] {
    [
        Offer::new(RdfFormat::Turtle, "turtle", &["text/turtle", "application/x-turtle"]),
        Offer::new(RdfFormat::NTriples, "ntriples", &["application/n-triples", "text/plain"]),
        Offer::new(json_ld(), "jsonld", &["application/ld+json", "application/json"]),
        Offer::new(RdfFormat::RdfXml, "rdfxml", &["application/rdf+xml", "application/xml"]),
        Offer::new(RdfFormat::NQuads, "nquads", &["application/n-quads"]),
        Offer::new(RdfFormat::TriG, "trig", &["application/trig"]),
    ]
}

/// A page, as `None`, or a graph.
pub(crate) fn page_or_rdf() -> Vec<Offer<Option<RdfFormat>>> {
    [html(None)].into_iter().chain(rdf().map(|offer| offer.map(Some))).collect()
}

pub(crate) fn by_name<T: Copy>(name: &str, offers: &[Offer<T>]) -> Result<Offer<T>, Failure> {
    let named = |offer: &&Offer<T>| offer.name == name || offer.media_types.contains(&name);
    offers.iter().find(named).copied().ok_or_else(|| {
        let names: Vec<_> = offers.iter().map(|offer| offer.name).collect();
        Failure::bad_request(format!("format '{name}' is not one of {}", names.join(", ")))
    })
}

/// The offer that an `Accept` header rates highest. A type that it names beats one that a wildcard
/// covers, and then the earlier offer wins.
pub(crate) fn negotiate<T: Copy>(accept: &str, offers: &[Offer<T>]) -> Result<Offer<T>, Failure> {
    let accept = if accept.trim().is_empty() { "*/*".into() } else { accept.to_ascii_lowercase() };
    let ranges: Vec<_> = accept.split(',').filter_map(range).collect();
    let rated = offers.iter().rev().filter_map(|offer| Some((rating(&ranges, offer)?, *offer)));
    rated.max_by_key(|(rating, _)| *rating).map(|(_, offer)| offer).ok_or_else(|| {
        let types: Vec<_> = offers.iter().map(Offer::media_type).collect();
        let message = format!("the Accept header allows none of {}", types.join(", "));
        Failure::new(StatusCode::NOT_ACCEPTABLE, message)
    })
}

/// A media range with its quality in thousandths.
fn range(text: &str) -> Option<(&str, u16)> {
    let mut parts = text.split(';').map(str::trim);
    let media_range = parts.next()?;
    let quality = parts.find_map(|part| part.strip_prefix("q=")).map_or(Ok(1.0), str::parse::<f32>);
    Some((media_range, (quality.ok()?.clamp(0.0, 1.0) * 1000.0).round() as u16))
}

/// The quality of the most specific range that covers an offer, and how specific that is.
fn rating<T>(ranges: &[(&str, u16)], offer: &Offer<T>) -> Option<(u16, u8)> {
    let own = offer.media_type();
    let specificity = |range: &str| match range.strip_suffix('*') {
        None if range == own => Some(3),
        None => offer.media_types.contains(&range).then_some(2),
        Some("*/" | "") => Some(0),
        Some(family) => own.starts_with(family).then_some(1),
    };
    let covering = ranges.iter().filter_map(|&(range, q)| Some((specificity(range)?, q)));
    covering.max().filter(|&(_, q)| q > 0).map(|(specificity, q)| (q, specificity))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn chosen(accept: &str) -> Option<&'static str> {
        negotiate(accept, &page_or_rdf()).ok().map(|offer| offer.name)
    }

    #[test]
    fn quality_rules_then_specificity_then_our_order() {
        assert_eq!(chosen(""), Some("html"));
        assert_eq!(chosen("text/html,application/xml;q=0.9,*/*;q=0.8"), Some("html"));
        assert_eq!(chosen("text/html;q=0.5, Application/LD+JSON"), Some("jsonld"));
        assert_eq!(chosen("*/*, application/rdf+xml"), Some("rdfxml"));
        assert_eq!(chosen("application/*"), Some("ntriples"));
        assert_eq!(chosen("text/turtle; charset=utf-8; q=.2"), Some("turtle"));
    }

    #[test]
    fn a_refused_type_stays_refused_under_a_wildcard() {
        assert_eq!(chosen("text/html;q=0, */*"), Some("turtle"));
        assert_eq!(chosen("image/png"), None);
        assert_eq!(chosen("text/html;q=nonsense"), None);
    }

    #[test]
    fn any_header_gives_a_choice_that_it_mentions_or_none() {
        let pieces = ["text/turtle", "*", "/", ";", "q=", "0", ".5", "nan", ",", " ", "é", "text"];
        let mut random = fastrand::Rng::with_seed(5);
        for _ in 0..5000 {
            let header: String = (0..6).map(|_| pieces[random.usize(..pieces.len())]).collect();
            if let Some(name) = chosen(&header) {
                assert!(name == "turtle" || header.contains('*') || header.trim().is_empty());
            }
        }
    }
}
