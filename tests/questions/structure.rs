//! `products`, `bom` and `where-used`.

use crate::data::Data;
use crate::fleet::{Fleet, NO_ROWS};

fn structure(uses: &[(&str, &str, &str)]) -> Data {
    let mut data = Data::default();
    let view =
        |path: &str| if path.contains('/') { path.to_owned() } else { format!("{path}/1/v") };
    for (assembly, quantity, component) in uses {
        data.uses(&view(assembly), quantity, &view(component));
    }
    data
}

fn bom(fleet: &Fleet, product: &str) -> Vec<String> {
    fleet.rows(&format!("bom --product {product}"), "level product quantity")
}

fn used(fleet: &Fleet, product: &str) -> Vec<String> {
    fleet.rows(&format!("where-used --product {product}"), "level product")
}

#[test]
fn quantities_multiply_down_and_add_within_a_level() {
    let data = structure(&[
        ("cart", "2", "axle"),
        ("cart", "1", "handle"),
        ("cart", "1", "nut"),
        ("cart", "1", "nut"),
        ("axle", "2", "wheel"),
        ("axle", "4", "nut"),
        ("handle", "3", "nut/2/v"),
        ("wheel", "5", "nut"),
    ]);
    let fleet = Fleet::of(&[&data, &data]);
    assert_eq!(
        bom(&fleet, "cart"),
        ["1|axle|2", "1|handle|1", "1|nut|2", "2|nut|11", "2|wheel|4", "3|nut|20"]
    );
    assert_eq!(bom(&fleet, "nut"), NO_ROWS);
    assert_eq!(
        used(&fleet, "nut"),
        ["1|axle", "1|cart", "1|handle", "1|wheel", "2|axle", "2|cart", "3|cart"]
    );
    assert_eq!(used(&fleet, "cart"), NO_ROWS);
}

#[test]
fn quantities_are_not_added_across_versions_or_views() {
    let mut data = structure(&[
        ("pump/A/design", "4", "bolt"),
        ("pump/A/support", "4", "bolt"),
        ("pump/B/design", "6", "bolt"),
        ("pump/A/design", "1", "seal"),
        ("pump/B/design", "1", "seal"),
        ("skid", "2", "pump/A/design"),
        ("rig", "1", "pump/C/design"),
        ("SN-2/built/view", "5", "bolt"),
    ]);
    data.made_from("SN-1/built", "pump/A");
    data.made_from("SN-2/built", "pump/A");
    data.state("VIEW_DEFINITION_USAGE('m','make from',$,{bolt/1/v},{bar/1/v})");
    let fleet = Fleet::of(&[&data]);
    assert_eq!(
        fleet.rows("bom --product pump", "product quantity versions"),
        ["bolt|6|B", "seal|1|A, B"]
    );
    assert_eq!(bom(&fleet, "pump --version A"), ["1|bolt|4", "1|seal|1"]);
    assert_eq!(bom(&fleet, "skid"), ["1|pump|2", "2|bolt|8", "2|seal|2"]);
    assert_eq!(bom(&fleet, "SN-1"), ["1|bolt|4", "1|seal|1"]);
    assert_eq!(bom(&fleet, "SN-2"), ["1|bolt|5"]);
    assert_eq!(used(&fleet, "seal"), ["1|pump", "2|skid"]);
    assert_eq!(used(&fleet, "bar"), NO_ROWS);
}

#[test]
fn the_source_loaded_last_gives_the_components_of_a_view() {
    let old = structure(&[("cart", "4", "wheel"), ("cart", "1", "bell"), ("wheel", "5", "nut")]);
    let fleet = Fleet::of(&[&old, &structure(&[("cart", "3", "wheel")])]);
    assert_eq!(bom(&fleet, "cart"), ["1|wheel|3", "2|nut|15"]);
    assert_eq!(used(&fleet, "bell"), NO_ROWS);
}

#[test]
fn lengths_are_converted_before_they_are_added() {
    let data = structure(&[
        ("rack", "2", "loom"),
        ("loom", "1.5 m", "cable/1/v"),
        ("loom", "250 mm", "cable/2/v"),
    ]);
    assert_eq!(
        Fleet::of(&[&data]).rows("bom --product rack", "product quantity unit"),
        ["loom|2|", "cable|3.5|m"]
    );
}

#[test]
fn a_cycle_is_cut_and_named() {
    let data = structure(&[("a", "2", "b"), ("b", "3", "c"), ("c", "1", "b"), ("c", "5", "d")]);
    let fleet = Fleet::of(&[&data]);
    assert_eq!(bom(&fleet, "a"), ["1|b|2", "2|c|6", "3|d|30"]);
    assert_eq!(used(&fleet, "d"), ["1|c", "2|b", "3|a"]);
    assert!(fleet.notes("bom --product a").contains("contains itself: b"));
}

#[test]
fn shared_subassemblies_are_not_walked_path_by_path() {
    let mut data = Data::default();
    for level in 0..40 {
        for (assembly, component) in [("a", "a"), ("a", "b"), ("b", "a"), ("b", "b")] {
            data.uses(
                &format!("{assembly}{level}/1/v"),
                "1",
                &format!("{component}{}/1/v", level + 1),
            );
        }
    }
    let fleet = Fleet::of(&[&data]);
    assert_eq!(bom(&fleet, "a0").pop().unwrap(), format!("40|b40|{}", 1_u64 << 39));
    assert_eq!(used(&fleet, "a40").len(), 80);
}

#[test]
fn each_product_is_listed_once_with_its_kind() {
    let (mut one, mut other) = (Data::default(), Data::default());
    for path in ["SN-10", "SN-9", "ENV", "DEF"] {
        one.item(path);
    }
    one.add("PART('P-1','Pump',$)");
    other.add("PART('P-1','Water pump',$)");
    other.add("PART('','Nameless',$)");
    assert_eq!(
        Fleet::of(&[&one, &other]).rows("products", "product name kind"),
        [
            "|Nameless|product",
            "DEF||environment definition",
            "ENV||observed environment",
            "P-1|Pump|product",
            "SN-9||individual",
            "SN-10||individual",
        ]
    );
}
