//! IRIs are permanent: these pin how they are made.

use crate::layer::{ArmLayer, arm, file, mim};
use stepgraph_loaders::export::Form;
use stepgraph_loaders::source::{self, Options};
use stepgraph_loaders::tables::{self, Kind};
use xxhash_rust::xxh3::xxh3_64;

#[test]
fn keys_are_spelled_out_and_everything_else_is_digested() {
    let layer = ArmLayer::of(include_bytes!("fixtures/environments.mim.stp"));
    assert_eq!(layer.members("arm:Observed_environment_version"), ["version/LOG-1/1"]);
    assert_eq!(layer.values("sosa:hasFeatureOfInterest"), ["view/LOG-1/1/log/c1f4a524"]);
    assert_eq!(
        layer.members("arm:Thermodynamic_temperature_unit"),
        ["object/f0e7cb7ba50775c7c47ffcfb4e42f89a"]
    );
    assert_eq!(layer.members("sosa:Observation")[0], "reading/0cea6c9dd868d92dca7a6a4613d7b7bb");
    let layer = ArmLayer::of(include_bytes!("fixtures/locations.mim.stp"));
    assert_eq!(
        layer.members("arm:Organization"),
        ["organization/ORG-1", "organization/Port%20authority"]
    );
    assert_eq!(
        layer.members("arm:Location_assignment")[0],
        "stay/6f8d602e33a336b14df103fecb37d311"
    );
    assert_eq!(layer.members("arm:Person"), ["source/a.stp/local/35-Person"]);
    let layer = ArmLayer::of(include_bytes!("fixtures/products.mim.stp"));
    assert_eq!(
        layer.members("arm:Next_assembly_usage"),
        ["usage/46a16a76a67aa80b80daf4c3e1f70f71"]
    );
}

#[test]
fn no_key_can_leave_its_path_segment() {
    let layer =
        arm("#1=PRODUCT('..',$,$);#2=PRODUCT_VERSION('',$,#1);#3=PRODUCT('a/b?c#> @',$,$);");
    assert_eq!(layer.members("arm:Product"), ["product/@..", "product/a%2Fb%3Fc%23%3E%20%40"]);
    assert_eq!(layer.members("arm:Product_version"), ["version/@../@"]);
}

#[test]
fn an_object_without_a_key_of_its_own_stays_local_with_all_that_hangs_on_it() {
    let layer = arm("#1=PRODUCT('/IGNORE',$,$);#2=PRODUCT('nut',$,$);#3=PRODUCT('nut',$,$);
        #4=PRODUCT_VERSION('A',$,#3);#5=PRODUCT('bolt',$,$);")
    .reporting("more than once, whose objects join nothing in other sources: 'nut'");
    let local = |name| format!("source/a.stp/local/{name}");
    let products =
        ["product/bolt".into(), local("1-Product"), local("2-Product"), local("3-Product")];
    assert_eq!(layer.members("arm:Product"), products);
    assert_eq!(layer.members("arm:Product_version"), [local("4-Product_version")]);
}

#[test]
fn usages_that_cannot_be_told_apart_all_count() {
    let layer = mim(&["#10=PRODUCT('N','',$,(#2));#11=PRODUCT_DEFINITION_FORMATION('',$,#10);
        #12=PRODUCT_DEFINITION('',$,#11,#3);#13=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#8,#12,$);
        #14=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#8,#12,$);"]);
    assert_eq!(layer.pairs("sg:quantity").len(), 2);
    assert_eq!(layer.through(Form::Mim).pairs("sg:quantity").len(), 2);
}

#[test]
fn plcs_objects_take_the_identifier_that_they_are_assigned() {
    let layer = arm("#1=PART('/IGNORE','/IGNORE','/IGNORE');#2=IDENTIFICATION_ASSIGNMENT('P-7','/IGNORE','/IGNORE',(#1));
        #3=LOCATION('Airport',$,());#4=IDENTIFICATION_ASSIGNMENT('ENBR','ICAO code',$,(#3));
        #5=LOCATION('Harbour',$,());#6=ALIAS_IDENTIFICATION('H',*,$,(#5));");
    assert_eq!(layer.members("arm:Part"), ["product/P-7"]);
    assert_eq!(layer.members("arm:Location"), ["location/ENBR", "location/Harbour"]);
    layer.assert_same(&layer.through(Form::Arm), "as ARM");
    layer.assert_same(&layer.through(Form::Mim), "as MIM");
}

#[test]
fn a_namespace_keeps_keys_apart() {
    let mut options = Options::default();
    options.namespace = Some("acme/1".into());
    let file = file("ARM", "#1=PRODUCT('nut',$,$);#2=PRODUCT_VERSION('A',$,#1);");
    let layer = ArmLayer::with(file.as_bytes(), &options);
    assert_eq!(
        layer.pairs("arm:Product_version.of_product"),
        ["ns/acme%2F1/version/nut/A -> ns/acme%2F1/product/nut"]
    );
}

/// Stores keep the graphs of one version, so other quads under the same version would go unnoticed.
#[test]
fn other_quads_come_with_another_version() {
    let fixtures = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/modules/fixtures");
    let files = std::fs::read_dir(fixtures).unwrap().map(|entry| entry.unwrap().path());
    let mut sources: Vec<_> =
        files.map(|path| (std::fs::read(path).unwrap(), Options::default())).collect();
    let mut readings = Options::default();
    readings.table = Some(tables::Options::new(Kind::Readings));
    let log = "environment,product,time,Temp (°F)\nLOG,SN-1,2024-06-01T12:00:00Z,68\n";
    sources.push((log.into(), readings));

    let mut quads = Vec::new();
    for (bytes, options) in sources {
        let prepared = source::prepare("a", &bytes, &options, &[], "http://example.com/").unwrap();
        prepared.emit(&mut |quad| quads.push(quad.to_string()));
        let claimed = prepared.claims().into_iter().flat_map(|(_, triples)| triples);
        quads.extend(claimed.map(|triple| triple.to_string()));
    }
    quads.sort();
    let digest = format!("{:016x}", xxh3_64(quads.concat().as_bytes()));
    assert_eq!((source::VERSION, &*digest), ("2", "6e6907854ba4b699"));
}

#[test]
fn a_large_file_gives_the_same_quads_when_it_is_mapped_on_a_second_thread() {
    let padding = format!("/*{}*/", " ".repeat(1 << 20));
    let file = padding + include_str!("fixtures/products.mim.stp");
    let (options, base) = (Options::default(), "http://example.com/");
    let (mut in_turn, mut side_by_side) = (Vec::new(), Vec::new());
    let prepared = source::prepare("a", file.as_bytes(), &options, &[], base).unwrap();
    prepared.emit(&mut |quad| in_turn.push(quad));
    let sink = &mut |quad| side_by_side.push(quad);
    let derived = source::derive("a", file.as_bytes(), &options, &[], base, sink).unwrap();
    assert_eq!(side_by_side, in_turn);
    assert_eq!(derived.report(), prepared.report());
}
