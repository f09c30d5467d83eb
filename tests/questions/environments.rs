//! `environments-for-version`.

use crate::data::Data;
use crate::fleet::Fleet;

fn of_version(fleet: &Fleet, version: &str) -> Vec<String> {
    let line = format!("environments-for-version --product pump --version {version}");
    fleet.rows(&line, "environment item via")
}

#[test]
fn each_way_of_assignment_counts_and_no_sibling_version_does() {
    let mut data = Data::default();
    let items = ["pump/A", "pump/A/design", "pump", "pump/B", "pump/B/design", "valve/A"];
    for (number, item) in (1..).zip(items) {
        data.assign(&format!("ENV-{number}/1/log"), item);
    }
    data.assign("ENV-2/1/log", "pump/A/support");
    // One environment in two ways is two rows; in one way through two views, one.
    data.assign("ENV-1/1/second", "pump");
    let fleet = Fleet::of(&[&data, &data]);
    assert_eq!(
        of_version(&fleet, "A"),
        ["ENV-1|pump|product", "ENV-1|pump|version", "ENV-2|pump|view", "ENV-3|pump|product"]
    );
    assert_eq!(
        of_version(&fleet, "B"),
        ["ENV-1|pump|product", "ENV-3|pump|product", "ENV-4|pump|version", "ENV-5|pump|view"]
    );
}

#[test]
fn individuals_count_for_the_version_that_they_were_made_from() {
    let (mut made, mut seen) = (Data::default(), Data::default());
    made.made_from("SN-1/built", "pump/A");
    made.made_from("SN-1/rebuilt", "pump/B");
    made.made_from("SN-2/built/view", "pump/A/design");
    made.made_from("SN-3/planned", "pump/A");
    made.made_from("SN-3/built", "SN-3/planned");
    made.made_from("SN-4", "pump");
    let items = [
        "SN-1",
        "SN-1/built",
        "SN-1/built/view",
        "SN-1/rebuilt",
        "SN-2/built",
        "SN-3/built",
        "SN-4",
    ];
    for (number, item) in (1..).zip(items) {
        seen.assign(&format!("ENV-{number}/1/log"), item);
    }
    let fleet = Fleet::of(&[&seen, &made]);
    let individuals = |rows: &[&str]| -> Vec<String> {
        rows.iter().map(|row| format!("{row}|individual")).collect()
    };
    assert_eq!(
        of_version(&fleet, "A"),
        individuals(&["ENV-1|SN-1", "ENV-2|SN-1", "ENV-3|SN-1", "ENV-5|SN-2", "ENV-6|SN-3"])
    );
    assert_eq!(of_version(&fleet, "B"), individuals(&["ENV-1|SN-1", "ENV-4|SN-1"]));
}
