//! The ARM layer of a file, in a form that is easy to assert on.

use oxrdf::graph::CanonicalizationAlgorithm;
use oxrdf::{BlankNode, Graph, NamedNode, NamedOrBlankNode, Term, Triple};
use std::collections::{BTreeMap, BTreeSet, HashSet};
use stepgraph_loaders::export::{Form, StepExport};
use stepgraph_loaders::mapping::Modules;
use stepgraph_loaders::source::{Options, Prepared, prepare};
use stepgraph_ontology::vocab::PREFIXES;

pub const BASE: &str = "http://example.com/";

/// Instances that most MIM examples need: contexts #1 to #4, °C #5, and part 'P' as #6 to #8.
const COMMON: &str = "
#1=APPLICATION_CONTEXT('support');
#2=PRODUCT_CONTEXT('',#1,'');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');
#4=REPRESENTATION_CONTEXT('','');
#5=(NAMED_UNIT(*)SI_UNIT($,.DEGREE_CELSIUS.)THERMODYNAMIC_TEMPERATURE_UNIT());
#6=PRODUCT('P','',$,(#2));
#7=PRODUCT_DEFINITION_FORMATION('A',$,#6);
#8=PRODUCT_DEFINITION('design',$,#7,#3);
";

/// An observed environment 'LOG' as #10 to #12, and a definition 'DEF' as #13 to #15.
pub const ENVIRONMENTS: &str = "
#10=OBSERVED_ENVIRONMENT('LOG','',$,(#2));
#11=OBSERVED_ENVIRONMENT_VERSION('1',$,#10);
#12=OBSERVED_ENVIRONMENT_VIEW('',$,'log',$,#11,#3);
#13=ENVIRONMENT_DEFINITION('DEF','',$,(#2));
#14=ENVIRONMENT_DEFINITION_VERSION('1',$,#13);
#15=ENVIRONMENT_DEFINITION_VIEW('',$,'limits',$,#14,#3);
";

pub struct ArmLayer {
    triples: Vec<Triple>,
    /// The whole load report, to look for words in.
    pub report: String,
    pub warnings: u64,
}

pub fn file(level: &str, instances: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('AP239_PRODUCT_LIFE_CYCLE_SUPPORT_{level}_LF'));ENDSEC;DATA;\
         {instances}ENDSEC;END-ISO-10303-21;"
    )
}

pub fn mim(instances: &[&str]) -> ArmLayer {
    ArmLayer::of(file("MIM", &(COMMON.to_owned() + &instances.concat())).as_bytes())
}

pub fn arm(instances: &str) -> ArmLayer {
    ArmLayer::of(file("ARM", instances).as_bytes())
}

impl ArmLayer {
    pub fn of(bytes: &[u8]) -> Self {
        Self::with(bytes, &Options::default())
    }

    pub fn with(bytes: &[u8], options: &Options) -> Self {
        let prepared = prepare("a.stp", bytes, options, &[], BASE).unwrap();
        let mut triples: Vec<_> = prepared.claims().into_iter().flat_map(|it| it.1).collect();
        prepared.emit_arm_layer(&mut |triple| triples.push(triple));
        let report = serde_json::to_string(prepared.report()).unwrap();
        Self { triples, report, warnings: prepared.report().warnings }
    }

    /// What several sources state together.
    pub fn of_all(sources: &[Prepared]) -> Self {
        let mut triples = Vec::new();
        for prepared in sources {
            triples.extend(prepared.claims().into_iter().flat_map(|it| it.1));
            prepared.emit_arm_layer(&mut |triple| triples.push(triple));
        }
        Self { triples, report: String::new(), warnings: 0 }
    }

    /// For each subject of a property, its values, sorted.
    pub fn by_subject(&self, property: &str) -> BTreeMap<String, BTreeSet<String>> {
        let mut values = BTreeMap::<_, BTreeSet<_>>::new();
        for triple in self.facts(property) {
            let subject = short(&triple.subject.clone().into());
            values.entry(subject).or_default().insert(short(&triple.object));
        }
        values
    }

    /// Each log as what it names, and then the values of its readings, by the log's IRI.
    pub fn logs(&self) -> BTreeMap<String, String> {
        let terms = ["sg:countsFor", "sg:measuredAt", "sg:checkedAgainst", "sg:sensor"];
        let (named, values) =
            (terms.map(|it| self.by_subject(it)), self.by_subject("sosa:hasSimpleResult"));
        let spell = |(log, readings): (String, BTreeSet<String>)| {
            let named = named.iter().filter_map(|it| it.get(&log)).flatten().cloned();
            let values: BTreeSet<_> = readings.iter().flat_map(|it| &values[it]).cloned().collect();
            let text = format!(
                "{}: {}",
                Vec::from_iter(named).join(" "),
                Vec::from_iter(values).join(" ")
            );
            (log, text)
        };
        self.by_subject("sg:reading").into_iter().map(spell).collect()
    }

    #[track_caller]
    pub fn clean(self) -> Self {
        assert_eq!(self.warnings, 0, "{}", self.report);
        self
    }

    #[track_caller]
    pub fn reporting(self, words: &str) -> Self {
        assert!(self.report.contains(words), "{words:?} is not in {}", self.report);
        self
    }

    /// The distinct values of a property such as `arm:Product.id`, sorted.
    pub fn values(&self, property: &str) -> Vec<String> {
        let values = self.facts(property).map(|triple| short(&triple.object));
        values.collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// `subject -> value` for a property, sorted.
    pub fn pairs(&self, property: &str) -> Vec<String> {
        let pair =
            |it: &Triple| format!("{} -> {}", short(&it.subject.clone().into()), short(&it.object));
        self.facts(property).map(pair).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The members of a class such as `arm:Part`, sorted.
    pub fn members(&self, class: &str) -> Vec<String> {
        let suffix = format!(" -> {class}");
        self.pairs("rdf:type")
            .iter()
            .filter_map(|it| Some(it.strip_suffix(&suffix)?.into()))
            .collect()
    }

    /// The ids of the things that a property leads to, sorted.
    pub fn ids_at(&self, property: &str) -> Vec<String> {
        let targets = self.values(property);
        let ids = self.pairs("sg:id");
        let id =
            |target: &String| ids.iter().find_map(|it| it.strip_prefix(&format!("{target} -> ")));
        targets
            .iter()
            .filter_map(id)
            .map(str::to_owned)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn facts(&self, property: &str) -> impl Iterator<Item = &Triple> {
        self.triples.iter().filter(move |it| short(&it.predicate.clone().into()) == property)
    }

    pub fn len(&self) -> usize {
        self.triples.len()
    }

    pub fn export(&self, form: Form) -> (String, Vec<String>) {
        let modules = Modules::builtin();
        let mut export = StepExport::new(&modules);
        self.triples
            .iter()
            .collect::<HashSet<_>>()
            .into_iter()
            .for_each(|it| export.add(it.clone()));
        let mut file = Vec::new();
        let remarks = export.write(form, &mut file).unwrap();
        (String::from_utf8(file).unwrap(), remarks)
    }

    pub fn through(&self, form: Form) -> Self {
        Self::of(self.export(form).0.as_bytes())
    }

    /// Isomorphic, provenance and source-local names aside.
    #[track_caller]
    pub fn assert_same(&self, other: &Self, what: &str) {
        let (ours, theirs) = (self.canonical(), other.canonical());
        let lost: Vec<_> = ours.difference(&theirs).collect();
        let gained: Vec<_> = theirs.difference(&ours).collect();
        assert!(lost.is_empty() && gained.is_empty(), "{what}: lost {lost:#?}\ngained {gained:#?}");
    }

    fn canonical(&self) -> BTreeSet<String> {
        let unname = |iri: &NamedNode| match iri.as_str().split_once("/local/") {
            Some((_, name)) => NamedOrBlankNode::from(BlankNode::new_unchecked(name)),
            None => iri.clone().into(),
        };
        let mut graph = Graph::new();
        for triple in self.triples.iter().filter(|it| !it.predicate.as_str().contains("/prov#")) {
            let NamedOrBlankNode::NamedNode(subject) = &triple.subject else { unreachable!() };
            let value = match &triple.object {
                Term::NamedNode(iri) => unname(iri).into(),
                literal => literal.clone(),
            };
            graph.insert(&Triple::new(unname(subject), triple.predicate.clone(), value));
        }
        graph.canonicalize(CanonicalizationAlgorithm::Unstable);
        graph
            .iter()
            .map(|triple| triple.to_string().replace("https://w3id.org/stepgraph/", ""))
            .collect()
    }
}

fn short(term: &Term) -> String {
    match term {
        Term::NamedNode(iri) => {
            let prefixed = |(prefix, namespace): &(&str, &str)| {
                Some(format!("{prefix}:{}", iri.as_str().strip_prefix(namespace)?))
            };
            PREFIXES.iter().find_map(prefixed).unwrap_or_else(|| iri.as_str().replace(BASE, ""))
        }
        Term::Literal(literal) => literal.value().to_owned(),
        other => other.to_string(),
    }
}
