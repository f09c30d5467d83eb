//! The five kinds of location representation, spelled out.

use crate::asking::{Asking, Finisher};
use crate::row::Row;
use crate::text::natural;
use crate::{Answer, Cell, Error};
use oxrdf::vocab::rdf;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::vocab::PREFIXES;

pub(crate) struct DescribeLocation;

type Speller = fn(&Facts<'_>, &str) -> Vec<String>;

const KINDS: [(&str, &str, Speller); 5] = [
    ("Address_based_location_representation", "address", address),
    ("Global_location_representation", "global", global),
    ("Organization_based_location_representation", "organization", organization),
    ("Product_based_location_identification", "product", product),
    ("Regional_grid_location_representation", "grid", grid),
];

impl Finisher for DescribeLocation {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let rows = asking.rows(Vec::new())?;
        let mut facts = Facts::default();
        for row in &rows {
            let key = (row.text("part"), local_name(row.text("attribute")));
            facts.0.entry(key).or_default().insert(row.cell("value").to_string());
        }
        for row in rows.iter().filter(|row| row.text("attribute") == rdf::TYPE.as_str()) {
            let entity = local_name(row.text("value"));
            let Some((_, kind, spell)) = KINDS.iter().find(|kind| kind.0 == entity) else {
                continue;
            };
            let text = joined(spell(&facts, row.text("part")), ", ");
            let (kind, text) = (Cell::from(*kind), text.as_str().into());
            answer.rows.push(vec![kind, text, row.cell("location"), row.cell("location_iri")]);
        }
        Ok(())
    }
}

/// The values of each part's properties, by their local names.
#[derive(Default)]
struct Facts<'a>(BTreeMap<(&'a str, &'a str), BTreeSet<String>>);

impl<'a> Facts<'a> {
    fn all(&self, part: &str, property: &str) -> impl Iterator<Item = &str> {
        let found = self.0.iter().find(|(key, _)| **key == (part, property));
        found.into_iter().flat_map(|(_, values)| values).map(String::as_str)
    }

    /// Follows properties from a part; empty where one is missing.
    fn get<'s>(&'s self, part: &'s str, path: &[&str]) -> &'s str {
        path.iter().fold(part, |part, property| self.all(part, property).next().unwrap_or_default())
    }

    fn having(&self, property: &str, value: &str) -> impl Iterator<Item = &'a str> {
        let matches =
            self.0.iter().filter(move |(key, all)| key.1 == property && all.contains(value));
        matches.map(|(key, _)| key.0)
    }

    fn measure(&self, label: &str, part: &str) -> String {
        match self.get(part, &["value"]) {
            "" => String::new(),
            value => joined([label, value, self.get(part, &["unit", "symbol"])], " "),
        }
    }
}

fn address(facts: &Facts<'_>, representation: &str) -> Vec<String> {
    const LINES: [&[&str]; 12] = [
        &["name"],
        &["internal_location"],
        &["street_number", "street"],
        &["postal_box"],
        &["postal_code", "town"],
        &["region"],
        &["country"],
        &["telephone_number"],
        &["facsimile_number"],
        &["telex_number"],
        &["electronic_mail_address"],
        &["url"],
    ];
    let address =
        facts.get(representation, &["Address_based_location_representation.postal_address"]);
    let field = |name: &&str| facts.get(address, &[&format!("Address.{name}")]);
    LINES.iter().map(|line| joined(line.iter().map(field), " ")).collect()
}

fn global(facts: &Facts<'_>, representation: &str) -> Vec<String> {
    let get = |name: &str| facts.get(representation, &[name]);
    let degrees = |name: &str| {
        // To a millimetre, which hides what a conversion from radians leaves.
        let rounded = get(name).parse().map(|it: f64| Cell::from((it * 1e8).round() / 1e8));
        rounded.map(|degrees| format!("{name} {degrees}°")).unwrap_or_default()
    };
    vec![
        degrees("latitude"),
        degrees("longitude"),
        facts.measure("altitude", get("Global_location_representation.altitude")),
        get("Global_location_representation.geographical_area").to_owned(),
    ]
}

fn organization(facts: &Facts<'_>, representation: &str) -> Vec<String> {
    let attribute = |name| format!("Organization_based_location_representation.{name}");
    let owner = facts.get(representation, &[&attribute("organization_for_location"), "label"]);
    let order = facts.get(representation, &[&attribute("location_identifications-order")]);
    let mut steps: Vec<_> =
        facts.all(representation, &attribute("location_identifications")).collect();
    // The list names each member under the base, by a path that ends in a digest of its own.
    steps.sort_by_key(|step| step.rsplit('/').next().and_then(|last| order.find(last)));
    let spell = |step| {
        let part =
            |name| facts.get(step, &[&format!("Organizational_location_identification.{name}")]);
        joined([part("identification_type"), part("location_value")], " ")
    };
    [owner.to_owned()].into_iter().chain(steps.into_iter().map(spell)).collect()
}

fn product(facts: &Facts<'_>, representation: &str) -> Vec<String> {
    let get = |name| {
        facts.get(representation, &[&format!("Product_based_location_identification.{name}")])
    };
    let referenced = get("referenced_product");
    let version = facts.get(referenced, &["version", "id"]);
    let version = if version.is_empty() { String::new() } else { format!("version {version}") };
    let product = joined([facts.get(referenced, &["product", "id"]), &version], " ");
    vec![product, get("location_identification").into(), get("location_name").into()]
}

fn grid(facts: &Facts<'_>, representation: &str) -> Vec<String> {
    let get = |name| {
        facts.get(representation, &[&format!("Regional_grid_location_representation.{name}")])
    };
    let spell = |coordinate| {
        let value = facts.get(coordinate, &["Regional_coordinate.coordinate_value"]);
        facts.measure(facts.get(coordinate, &["Regional_coordinate.name"]), value)
    };
    let coordinates = facts.having("Regional_coordinate.grid_system", representation);
    let mut coordinates: Vec<String> = coordinates.map(spell).collect();
    coordinates.sort_by(|one, other| natural(one, other));
    [vec![get("name").to_owned()], coordinates, vec![get("description").to_owned()]].concat()
}

fn local_name(iri: &str) -> &str {
    PREFIXES.iter().find_map(|(_, namespace)| iri.strip_prefix(namespace)).unwrap_or(iri)
}

fn joined(parts: impl IntoIterator<Item = impl AsRef<str>>, separator: &str) -> String {
    let parts = parts.into_iter().map(|part| part.as_ref().to_owned());
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(separator)
}
