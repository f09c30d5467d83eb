//! `items-in-class-at-location` and `classes-of`.

use crate::data::Data;
use crate::fleet::{Fleet, NO_ROWS};

fn items(fleet: &Fleet, flags: &str) -> Vec<String> {
    fleet.rows(&format!("items-in-class-at-location {flags}"), "item class location")
}

fn inheritance() -> Data {
    let mut data = Data::default();
    let classes = [
        ("pump", "on product"),
        ("pump/A", "on A"),
        ("pump/A/design", "on view of A"),
        ("pump/B", "on B"),
        ("pump/B/design", "on view of B"),
        ("SN-1/built/view", "own"),
    ];
    for (item, class) in classes {
        data.classify(item, class);
        data.subclass(class, "any");
    }
    data.made_from("SN-1/built", "pump/A");
    data.made_from("SN-1", "pump");
    data.made_from("SN-2", "pump");
    data.made_from("SN-3/planned", "pump/B");
    data.made_from("SN-3/built", "SN-3/planned");
    data
}

#[test]
fn an_individual_inherits_from_its_own_design_version_only() {
    let fleet = Fleet::of(&[&inheritance(), &inheritance()]);
    let classes = |product| fleet.rows(&format!("classes-of --product {product}"), "class");
    assert_eq!(classes("SN-1"), ["on A", "on product", "on view of A", "own"]);
    assert_eq!(classes("SN-2"), ["on product"]);
    assert_eq!(classes("SN-3"), ["on B", "on product", "on view of B"]);
    assert_eq!(classes("pump"), ["on A", "on B", "on product", "on view of A", "on view of B"]);
    assert_eq!(fleet.rows("classes-of --product SN-2", "class role"), ["on product|type"]);
}

#[test]
fn a_stay_may_be_of_a_product_a_version_or_a_view() {
    let mut data = inheritance();
    let stays =
        [("SN-1/repaired", "a"), ("SN-3/built/view", "b"), ("pump/B/other", "c"), ("pump", "d")];
    for (item, location) in stays {
        data.place(item, location, "..");
    }
    let fleet = Fleet::of(&[&data]);
    let classes = |location| {
        fleet
            .rows(&format!("items-in-class-at-location --class any --location {location}"), "class")
    };
    assert_eq!(classes("a"), ["on A", "on product", "on view of A", "own"]);
    assert_eq!(classes("b"), ["on B", "on product", "on view of B"]);
    assert_eq!(classes("c"), ["on B", "on product", "on view of B"]);
    assert_eq!(classes("d"), ["on A", "on B", "on product", "on view of A", "on view of B"]);
}

#[test]
fn cycles_end_and_aliases_are_one_place() {
    let mut data = Data::default();
    for (narrow, wide) in [("a", "b"), ("b", "c"), ("c", "a"), ("c", "top"), ("other", "top")] {
        data.subclass(narrow, wide);
    }
    data.relate("north", "contains", "depot");
    data.relate("depot", "", "bay");
    data.relate("bay", "Hierarchy", "depot");
    data.relate("Lager", "also known as", "depot");
    data.relate("Lager", "refinement", "shelf");
    data.relate("depot", "supplies", "ship");
    for (item, class, location) in [
        ("SN-1", "a", "bay"),
        ("SN-2", "c", "shelf"),
        ("SN-3", "a", "ship"),
        ("SN-4", "other", "north"),
    ] {
        data.classify(item, class);
        data.place(item, location, "..");
    }
    let fleet = Fleet::of(&[&data]);
    for location in ["north", "depot", "bay", "Lager"] {
        let flags = format!("--class b --location {location}");
        assert_eq!(items(&fleet, &flags), ["SN-1|a|bay", "SN-2|c|shelf"]);
    }
    assert_eq!(items(&fleet, "--class top --location shelf"), ["SN-2|c|shelf"]);
    assert_eq!(items(&fleet, "--class C-other --location north"), ["SN-4|other|north"]);
    assert_eq!(items(&fleet, "--class other --location depot"), NO_ROWS);
}

#[test]
fn a_stay_holds_from_its_start_up_to_its_end() {
    let (mut data, mut later) = (Data::default(), Data::default());
    let periods = ["2020..2022", "2020..", "..2022", "2999..", "2020.."];
    for (number, period) in (1..).zip(periods) {
        data.classify(&format!("SN-{number}"), "pump");
        data.place(&format!("SN-{number}"), "depot", period);
    }
    later.place("SN-5", "depot", "2020..2021");
    let fleet = Fleet::of(&[&data, &later]);
    let at = |flag| {
        let line = format!("items-in-class-at-location --class pump --location depot {flag}");
        fleet.rows(&line, "item").join(" ")
    };
    assert_eq!(at("--at 2019-12-31T23:59:59.5"), "SN-3");
    assert_eq!(at("--at 2020-01-01"), "SN-1 SN-2 SN-3 SN-5");
    assert_eq!(at("--at 2022-01-01T00:30:00+01:00"), "SN-1 SN-2 SN-3");
    assert_eq!(at("--at 2022-01-01T00:00:00Z"), "SN-2");
    assert_eq!(at(""), "SN-2");
}

#[test]
fn two_names_for_one_class_do_not_double_a_row() {
    let (mut one, mut other) = (Data::default(), Data::default());
    one.classify("SN-1", "pump");
    one.place("SN-1", "depot", "..");
    other.add("CLASS('C-pump','water pump',$)");
    let fleet = Fleet::of(&[&other, &one]);
    let line = r#"items-in-class-at-location --class "water pump" --location depot"#;
    assert_eq!(fleet.ask(line, "item class"), ["SN-1|pump"]);
    assert_eq!(fleet.ask("classes-of --product SN-1", "class"), ["pump"]);
}

#[test]
fn a_document_can_be_classified_and_placed() {
    let mut data = Data::default();
    let (file, class) = (data.add("HARDCOPY('DWG-1',$,$)"), data.class("drawing"));
    let archive = data.location("archive");
    data.add(&format!("CLASSIFICATION_ASSIGNMENT({class},({file}),$)"));
    data.add(&format!("LOCATION_ASSIGNMENT($,$,{file},{archive})"));
    let fleet = Fleet::of(&[&data]);
    assert_eq!(items(&fleet, "--class drawing --location archive"), ["DWG-1|drawing|archive"]);
}

#[test]
fn a_rare_class_in_a_crowded_place_gives_the_same_rows() {
    let mut data = inheritance();
    data.relate("world", "contains", "depot");
    for number in 10..310 {
        data.place(&format!("SN-{number}"), "depot", "..");
    }
    data.class("unused");
    data.place("SN-1", "elsewhere", "..");
    data.place("SN-1/repaired", "depot", "2020..");
    data.place("SN-2", "depot", "..2020");
    data.place("SN-3/built/view", "world", "..");
    let fleet = Fleet::of(&[&data]);
    let of_class = |class| items(&fleet, &format!("--class {class} --location world"));
    assert_eq!(of_class(r#""on product""#), ["SN-1|on product|depot", "SN-3|on product|world"]);
    assert_eq!(of_class(r#""on view of B""#), ["SN-3|on view of B|world"]);
    assert_eq!(of_class("own"), ["SN-1|own|depot"]);
    assert_eq!(of_class("unused"), NO_ROWS);
}
