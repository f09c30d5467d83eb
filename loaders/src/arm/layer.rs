//! One source's share of the ARM layer.

use super::cad::{self, Claims};
use super::findings::{Findings, Note};
use super::naming::Names;
use super::triples::Statements;
use super::units::Units;
use super::{Model, ObjectId, Origin, conventions, logs, readings, shortcuts, tidy};
use crate::mapping::Modules;
use oxrdf::{NamedNode, NamedOrBlankNode, Quad, Term, Triple};
use rustc_hash::FxHashSet;
use std::collections::{BTreeMap, BTreeSet};
use stepgraph_ontology::iri;
use stepgraph_series::Readings;

/// What a load report counts, and by which words.
const COUNTED: [(&str, &str); 11] = [
    ("Product", "products"),
    ("Product_as_individual", "individuals"),
    ("Observed_environment", "observed environments"),
    ("Environment_definition", "environment definitions"),
    ("Product_version", "versions"),
    ("Next_assembly_usage", "component uses"),
    ("Material_identification", "materials"),
    ("Class", "classes"),
    ("Classification_assignment", "classifications"),
    ("Location", "locations"),
    ("Location_assignment", "stays"),
];

/// What decides a source's IRIs and shortcuts.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The store's base IRI, ending in a slash.
    pub base: String,
    /// The source's name.
    pub source: String,
    /// Keeps the source's keys apart from those of other namespaces.
    pub namespace: Option<String>,
    /// Further names of location relationships that mean "contains".
    pub containment: Vec<String>,
}

/// An individual that other sources can have too.
#[derive(Clone, Debug)]
pub struct Individual {
    /// Its serial number.
    pub id: String,
    /// Its IRI.
    pub iri: String,
    /// The ids of the designs that it is made from.
    pub designs: BTreeSet<String>,
}

/// The ARM objects of one source, with their IRIs and shortcuts, ready to be stated as triples.
///
/// ```
/// use stepgraph_loaders::arm::{Layer, Model, Origin, Settings};
/// use stepgraph_loaders::mapping::Modules;
///
/// let mut model = Model::default();
/// model.add("Product", Origin::Row(2), [("id", "M6 nut".into())]);
/// let settings = Settings { base: "http://example.com/".into(), ..Settings::default() };
/// let layer = Layer::new(model, &Modules::builtin(), &settings);
/// assert_eq!(layer.products()[0].1.as_str(), "http://example.com/product/M6%20nut");
/// ```
pub struct Layer {
    model: Model,
    modules: Modules,
    names: Names,
    source: String,
    /// The products whose ids a CAD system made up, unless they are local anyway.
    made_up: Vec<ObjectId>,
    readings: Readings,
    findings: Findings,
}

impl Layer {
    /// Completes a model by the conventions that all sources share.
    pub fn new(mut model: Model, modules: &Modules, settings: &Settings) -> Self {
        let dictionary = modules.dictionary();
        let mut findings = Findings::default();
        tidy::regularize(&mut model, dictionary);
        tidy::split_by_policy(&mut model, dictionary);
        conventions::apply(&mut model, &mut findings);
        tidy::regularize(&mut model, dictionary);
        let separated = logs::Separated::take_from(&mut model);
        let units = Units::of(&model);
        shortcuts::add(&mut model, dictionary, &units, &settings.containment, &mut findings);
        let folded = readings::fold(&mut model, dictionary, separated, &mut findings);
        logs::add_reading_units(&mut model);
        tidy::prune(&mut model, dictionary);
        let made_up = cad::made_up_products(&model);
        let names = Names::new(&model, dictionary, settings, &made_up, &mut findings);
        let mut made_up: Vec<_> = made_up.into_iter().filter(|&it| names.is_own(it)).collect();
        made_up.sort_unstable();
        let readings = logs::record(&model, folded, &names, &units);
        findings.remarks.append(&mut model.remarks);
        findings.faults.sort_by(|a, b| (a.origin, &a.message).cmp(&(b.origin, &b.message)));
        findings.faults.dedup();
        let source = settings.source.clone();
        Self { model, modules: modules.clone(), names, source, made_up, readings, findings }
    }

    /// Where the source breaks the modules' own sense: a latitude of 95°, an end before its start.
    pub fn faults(&self) -> &[Note] {
        &self.findings.faults
    }

    /// What is legal but worth knowing.
    pub fn remarks(&self) -> &[String] {
        &self.findings.remarks
    }

    /// How many of the main kinds of thing were found, with their names in the plural.
    pub fn counts(&self) -> Vec<(&'static str, usize)> {
        let objects = COUNTED.map(|(entity, plural)| {
            let distinct: FxHashSet<_> =
                self.model.all(entity).into_iter().map(|id| self.names.path(id)).collect();
            (plural, distinct.len())
        });
        let readings = ("readings", self.readings.columns().count() as usize);
        objects.into_iter().chain([readings]).filter(|(_, count)| *count > 0).collect()
    }

    /// The ids and IRIs of the products that can join those of other sources.
    pub fn products(&self) -> Vec<(String, NamedNode)> {
        let keyed = self.model.all("Product").into_iter().filter(|&id| !self.names.is_local(id));
        keyed.filter_map(|id| self.product(id)).collect()
    }

    /// Those of the [`products`](Self::products) whose ids a CAD system made up.
    #[doc(hidden)]
    pub fn made_up_products(&self) -> Vec<(String, NamedNode)> {
        self.made_up.iter().filter_map(|&id| self.product(id)).collect()
    }

    fn product(&self, id: ObjectId) -> Option<(String, NamedNode)> {
        let iri = NamedNode::new_unchecked([self.names.base(), self.names.path(id)].concat());
        Some((self.model[id].text("id")?.into(), iri))
    }

    /// The individuals that are linked to designs.
    pub fn individuals(&self) -> Vec<Individual> {
        let Self { model, names, .. } = self;
        let mut designs = BTreeMap::<ObjectId, BTreeSet<String>>::new();
        for (id, object) in model.iter() {
            let Some(item) = model.product_of(id).filter(|&it| !names.is_local(it)) else {
                continue;
            };
            let made_from = object.links("sg:madeFrom").filter_map(|it| model.product_of(it));
            for design in made_from.filter(|&it| it != item).filter_map(|it| model[it].text("id")) {
                designs.entry(item).or_default().insert(design.to_owned());
            }
        }
        let individual = |(item, designs): (ObjectId, _)| {
            Some(Individual {
                id: model[item].text("id")?.into(),
                iri: names.iri(item).into_string(),
                designs,
            })
        };
        designs.into_iter().filter_map(individual).collect()
    }

    /// The readings, as columns.
    pub fn readings(&self) -> &Readings {
        &self.readings
    }

    /// States everything that is not in a claim.
    pub fn emit(&self, sink: &mut dyn FnMut(Triple)) {
        self.emit_objects(sink);
        self.emit_readings(sink);
    }

    /// States each reading, and which log it is in.
    pub fn emit_readings(&self, sink: &mut dyn FnMut(Triple)) {
        self.readings.triples(sink).expect(logs::IN_MEMORY);
    }

    /// States everything that is neither in a claim nor a reading.
    pub fn emit_objects(&self, sink: &mut dyn FnMut(Triple)) {
        self.describe_unclaimed(&mut |triple| {
            if !self.mentions_made_up(&triple) {
                sink(triple);
            }
        });
    }

    /// States what the source's own graph says of it as a CAD export.
    pub(crate) fn emit_source(&self, sink: &mut dyn FnMut(Quad)) {
        let graph = self.names.origin(Origin::Source);
        let sink = &mut |triple: Triple| sink(triple.in_graph(graph.clone()));
        cad::describe_source(&self.statements(), &self.source, sink);
    }

    fn describe_unclaimed(&self, sink: &mut dyn FnMut(Triple)) {
        let statements = self.statements();
        let mut described = FxHashSet::default();
        for (id, object) in self.model.iter().filter(|(id, _)| !Claims::include(&statements, *id)) {
            // Equal values share an IRI and need stating once. Other objects may differ in shortcuts.
            let is_value = self.modules.dictionary().is_dependent(object);
            if !is_value || described.insert(self.names.path(id)) {
                statements.describe(id, sink);
            }
            sink(statements.provenance(id));
        }
        statements.logs(sink);
        cad::describe(&statements, &self.source, sink);
    }

    fn mentions_made_up(&self, triple: &Triple) -> bool {
        let is_own = |node: &NamedNode| node.as_str().starts_with(self.names.own_prefix());
        !self.made_up.is_empty()
            && (matches!(&triple.subject, NamedOrBlankNode::NamedNode(it) if is_own(it))
                || matches!(&triple.object, Term::NamedNode(it) if is_own(it)))
    }

    /// The triples that depend on what other sources say, by keys: each view's components, each
    /// version's materials, and all that mentions a made-up id. Of all sources that claim a key,
    /// only one may be in the graph, or quantities would add up.
    pub fn claims(&self) -> Vec<(String, Vec<Triple>)> {
        let share = |triple| iri::shared_triple(self.names.base(), triple);
        let claims = self.claims_kept_apart().into_iter();
        claims.map(|(key, triples)| (key, triples.into_iter().map(share).collect())).collect()
    }

    /// As [`claims`](Self::claims), with the IRIs that hold once another source has one of the
    /// made-up ids too.
    #[doc(hidden)]
    pub fn claims_kept_apart(&self) -> Vec<(String, Vec<Triple>)> {
        let Claims(mut claims) = Claims::of(&self.statements());
        if !self.made_up.is_empty() {
            let own = claims.entry(self.names.own_prefix().to_owned()).or_default();
            self.describe_unclaimed(&mut |triple| {
                own.extend(Some(triple).filter(|it| self.mentions_made_up(it)));
            });
        }
        claims.into_iter().collect()
    }

    /// Of two sources' claims, those of the greater rank rule: the newer export's, and between
    /// equals those of the later name.
    #[doc(hidden)]
    pub fn rank(&self) -> String {
        let written = self.model.cad.written.map(|it| it.strftime("%Y%m%d%H%M%S").to_string());
        format!("{} {}", written.unwrap_or_default(), self.source)
    }

    fn statements(&self) -> Statements<'_> {
        let Self { model, names, .. } = self;
        Statements { model, dictionary: self.modules.dictionary(), names }
    }
}
