//! A program written against the documented Rust items of the first release. It must keep
//! compiling as it is: add to it, and change nothing.

#![allow(dead_code, unused_imports, reason = "that it compiles is the test")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out")]

use oxrdf::{NamedNode, Quad, Triple};
use spareval::QueryResults;
use spargebra::Query;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use stepgraph_loaders::export::{Form, StepExport};
use stepgraph_loaders::mapping::{ModuleError, Modules};
use stepgraph_loaders::part21::{
    self, Anchor, Diagnostic, Encoding, Exchange, ExternalReference, Instance, List, MAX_BYTES,
    MAX_INSTANCES, MAX_NESTING, MAX_STRING_BYTES, ReadOptions, Record, Section, Severity, Typed,
    Value, Values, Writer,
};
use stepgraph_loaders::source::{self, Group, Level, Prepared, Setup};
use stepgraph_loaders::tables::{self, Table};
use stepgraph_loaders::validation::{self, Check, Findings, Verdict};
use stepgraph_ontology::schema::{
    Aggregate, AggregateKind, Attribute, AttributeId, DefinedType, Entity, EntityId, Family,
    Inverse, OneOf, Redeclaration, Rename, Schema, Select, Shape, Type, TypeId, TypeKind,
};
use stepgraph_ontology::vocab::{ARM, MIM, PREFIXES, SG};
use stepgraph_ontology::{builtin, express, owl};
use stepgraph_queries::results::{self, ResultsFormat, WriteError};
use stepgraph_queries::{Answer, Candidate, Catalogue, Cell, Column, ColumnKind, Format, Question};
use stepgraph_server::{PublishError, Published, Server, Settings};
use stepgraph_store::query::{self, Limits, Metered, QueryError, STACK_SIZE};
use stepgraph_store::{
    Access, Attachment, CancellationToken, Claim, Credentials, Derived, Deriver, Embedded,
    Endpoint, Engine, Error, Event, Finding, Graphs, IfTaken, OpenOptions, Outcome, Push,
    PushReport, Quads, Refusal, RemoteOptions, Repository, Source, SourceInfo, Sparql, Status,
};

type Files<'a> = &'a [(&'a str, &'a [u8])];

/// Implements the store's traits with no more than their required methods.
struct Wrapper(Embedded);

impl Sparql for Wrapper {
    fn base(&self) -> String {
        self.0.base()
    }
    fn query(
        &self,
        it: &Query,
        cancel: &CancellationToken,
    ) -> Result<QueryResults<'static>, Error> {
        self.0.query(it, cancel)
    }
    fn snapshot(&self) -> Result<Box<dyn Sparql + '_>, Error> {
        self.0.snapshot()
    }
}

impl Repository for Wrapper {
    fn sources(&self) -> Result<Vec<SourceInfo>, Error> {
        self.0.sources()
    }
    fn original(&self, name: &str) -> Result<Vec<u8>, Error> {
        self.0.original(name)
    }
    fn attachments(&self, name: &str) -> Result<Vec<Attachment>, Error> {
        self.0.attachments(name)
    }
    fn add(
        &self,
        sources: &mut (dyn Iterator<Item = Source> + Send),
        if_taken: IfTaken,
        observe: &mut dyn FnMut(Event),
    ) -> Result<(), Error> {
        self.0.add(sources, if_taken, observe)
    }
    fn remove(&self, names: &[String]) -> Result<(), Error> {
        self.0.remove(names)
    }
    fn backup(&self, folder: &Path) -> Result<(), Error> {
        self.0.backup(folder)
    }
    fn rebuild(&self, base: Option<&str>) -> Result<(), Error> {
        self.0.rebuild(base)
    }
    fn check(&self) -> Result<Vec<Finding>, Error> {
        self.0.check()
    }
}

/// Joins the loaders to the store, which each program then had to do itself.
struct Loaders;

impl Deriver for Loaders {
    fn version(&self) -> String {
        source::VERSION.into()
    }

    fn derive(
        &self,
        it: &Source,
        base: &str,
        emit: &mut dyn FnMut(Quad),
    ) -> Result<Derived, Refusal> {
        let options = serde_json::from_value(it.options.clone()).unwrap_or_default();
        let prepared = source::derive(&it.name, &it.bytes, &options, &[], base, emit)
            .map_err(|refusal| Refusal::new(refusal.message))?;
        let mut derived = Derived::default();
        (derived.products, derived.claims) = (prepared.products(), prepared.claims());
        Ok(derived)
    }
}

#[test]
fn a_program_that_joins_the_crates_itself_finds_its_exceedance() {
    let folder = tempfile::tempdir().unwrap();
    let options = OpenOptions::new(Access::Create);
    let store = Wrapper(Embedded::open(&folder, Arc::new(Loaders), &options).unwrap());
    let limits = "definition,property,lower,upper,unit\nCOLD,temperature,2,8,degC\n";
    let log = "time,temperature (degC)\n2024-01-01T00:00Z,5\n2024-01-01T01:00Z,9\n";
    let flags = [("environment", "TRIP"), ("definition", "COLD")];
    for (kind, text, flags) in [("limits", limits, &flags[..0]), ("readings", log, &flags)] {
        let mut options = source::Options::default();
        options.table = Some(tables::Options::from_pairs(kind, flags.iter().copied()).unwrap());
        let mut source = Source::new(kind, text.into());
        source.options = serde_json::json!(options);
        assert_eq!(store.add_one(source, IfTaken::Refuse).unwrap().status, Status::Added);
    }
    let (catalogue, cancel) = (Catalogue::builtin(), CancellationToken::new());
    let answer = catalogue.get("exceedances").unwrap().ask(&store, &flags[..1], &cancel).unwrap();
    let mut csv = Vec::new();
    answer.write(Format::Csv, &mut csv).unwrap();
    assert_eq!(answer.rows.len(), 1);
    assert!(String::from_utf8(csv).unwrap().contains("TRIP,temperature,2024-01-01T01:00:00Z,9,"));
}

fn signatures() {
    use source::{Options, Refusal};
    let _: fn(&str, &[u8], &Options, Files, &str) -> Result<Prepared, Refusal> = source::prepare;
    let _: fn(&str, &[u8], &Options) -> Result<Exchange, Refusal> = source::read;
    let _: fn(&str, &[u8], &Options, Vec<u8>) -> io::Result<()> = source::write_instances;
    let _: fn(Option<&Path>, &[PathBuf]) -> io::Result<Vec<(String, Vec<u8>)>> =
        source::read_attachments;
    let _: fn(Files) -> Result<Setup, Refusal> = Setup::compile;
    let _: fn(&Prepared) -> &source::Report = Prepared::report;
    let _: fn(&Prepared, &mut dyn FnMut(Quad)) = Prepared::emit;
    let _: fn(&Prepared, &mut dyn FnMut(Triple)) = Prepared::emit_arm_layer;
    let _: fn(&Prepared, Vec<u8>) -> io::Result<()> = Prepared::write_instances;
    let _: fn(&str, &[u8], &Options, &Setup) -> Verdict = validation::validate;
    let _: fn(&str, &[u8], &ReadOptions) -> Result<Exchange, Diagnostic> = Exchange::read;
    let _: fn(&str) -> Result<Encoding, String> = str::parse;
    let _: fn(&str) -> Result<Level, String> = str::parse;
    let _: fn(&str) -> Result<tables::Kind, String> = str::parse;
    let _: fn(&str, &[u8], &tables::Options) -> Result<Table, Vec<Diagnostic>> = tables::read;
    let _: fn(tables::Kind) -> tables::Options = tables::Options::new;
    let _: fn(&mut tables::Options, &str, &str) -> Result<(), String> = tables::Options::set;
    let _: fn(&tables::Options, &tables::Options) -> bool = tables::Options::has_same_flags;
    let _: fn(&[(&str, &str)]) -> Result<Modules, ModuleError> = Modules::with;
    let _: fn(&[(&str, &str)]) -> Result<Schema, express::Error> = express::compile;
    let _: [fn() -> &'static Schema; 2] = [builtin::arm, builtin::mim];
    let _: [fn() -> Vec<Triple>; 2] = [owl::vocabulary, owl::core];
    let _: fn(&Schema) -> Vec<Triple> = owl::of_schema;
    let _: fn(&str) -> Result<String, Error> = stepgraph_store::checked_base;
    let _: fn(&str, &Limits) -> Result<Query, QueryError> = query::parse;
    let _: fn(&str, Option<&str>, &Limits) -> Result<Query, QueryError> = query::parse_with_base;
    let _: fn(&mut Query, Vec<NamedNode>, Vec<NamedNode>) = query::set_dataset;
    let _: fn(&str, Option<&str>, &RemoteOptions) -> Result<Endpoint, Error> = Endpoint::connect;
    let _: fn(&Path) -> Result<Credentials, Error> = Credentials::from_file;
    let _: fn(QueryResults, ResultsFormat, Vec<u8>) -> Result<(), WriteError> = results::write;
    let _: fn(Catalogue, &Path) -> Result<Catalogue, stepgraph_queries::Error> =
        Catalogue::with_folder;
    let _: fn(Vec<Column>, Vec<Vec<Cell>>) -> Answer = Answer::new;
    let _: fn(&str, ColumnKind) -> Column = Column::new;
    let _: fn(Arc<dyn Repository>, &Path, Settings) -> io::Result<Server> = Server::for_store;
    let _: fn(Arc<dyn Sparql>, Settings) -> io::Result<Server> = Server::for_endpoint;
    let _: fn(&dyn Sparql, &Path, Option<&str>) -> Result<Published, PublishError> =
        stepgraph_server::publish;
}

fn export_and_push(prepared: &Prepared, store: &dyn Repository) -> anyhow::Result<PushReport> {
    let mut export = StepExport::new(prepared.setup().modules());
    prepared.emit_arm_layer(&mut |triple| export.add(triple));
    let _: Vec<String> = export.write(Form::Mim, io::sink())?;
    let mut push = Push::new(store, Path::new("store"), "1");
    (push.vocabulary, push.chunk_bytes, push.take_over) = (owl::vocabulary(), 1 << 20, false);
    Ok(push.run("", &RemoteOptions::default(), &mut |so_far| _ = so_far.triples)?)
}

/// These may be matched in full, so they can gain no variant.
fn whole_matches(all: (Form, Severity, Access, IfTaken, Graphs, Status, Value)) {
    let (Form::Mim | Form::Arm) = all.0;
    let (Severity::Error | Severity::Warning) = all.1;
    let (Access::Read | Access::Write | Access::Create) = all.2;
    let (IfTaken::Refuse | IfTaken::Replace) = all.3;
    let (Graphs::All | Graphs::Default | Graphs::Named(_)) = all.4;
    match all.5 {
        Status::Added | Status::Replaced | Status::Unchanged => {}
        Status::NameTaken(_) | Status::Refused(_) => {}
    }
    match all.6 {
        Value::Unset | Value::Derived | Value::Integer(_) | Value::Real(_) | Value::Text(_) => {}
        Value::Enumeration(_) | Value::Binary(_) | Value::Reference(_) | Value::List(_) => {}
        Value::Typed(_) | Value::Resource(_) | Value::Name(_) => {}
    }
}

/// Reads each named field of each type.
macro_rules! fields {
    ($($type:ty: $($field:ident)+;)+) => { $(let _ = |it: &$type| { $(let _ = &it.$field;)+ };)+ };
}

fn fields() {
    fields! {
        Diagnostic: severity file line column instance message quote;
        ReadOptions: encoding skip_invalid;
        source::Options: namespace encoding level containment no_geometry strict skip_invalid table;
        source::Report: instances geometry_left_out schemas found warnings groups skipped remarks;
        source::Refusal: message diagnostics warnings;
        tables::Report: form columns rows preview notes warnings warning_count;
        tables::Column: header meaning;
        Table: report;
        Verdict: instances findings;
        Findings: listed unlisted;
        validation::Finding: check diagnostic;
        express::Error: file line column message;
        Entity: id name schema module definition is_abstract supertypes ancestors subtypes one_of
            attributes redeclarations inverses parameters;
        Source: name bytes options attachments is_stored;
        SourceInfo: name bytes sha256 loaded options instances triples warnings;
        Derived: instances warnings report products claims;
        Outcome: name status info report joined;
        Finding: problem remedy;
        OpenOptions: access engine base wait compact holder notify;
        RemoteOptions: credentials retries notify;
        PushReport: changed done unchanged removed triples;
        Limits: bytes depth operators;
        Answer: columns rows notes;
        Column: name kind description;
        Candidate: iri id name;
        stepgraph_queries::Parameter: name kind required default description;
        Settings: bind write_token read_token private allowed_hosts cors_origins log_requests
            questions limits;
        stepgraph_server::Limits: query time memory result concurrency upload;
        Published: environments readings triples;
    }
}
