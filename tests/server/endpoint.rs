//! `serve --endpoint`, with another stepgraph as the remote store.

use crate::common::Sandbox;
use crate::running::{Running, products};

#[test]
fn pages_and_linked_data_are_the_same_from_an_endpoint() {
    let origin = Running::fleet(&[]);
    let flags = ["--endpoint", &format!("{}sparql", origin.url), "--token", "secret"];
    let front = Running::start(Sandbox::new(), &flags);
    for path in
        ["", "search?q=pump", "locations", "product/P-200", "product/WINTER-101", "product/ARCTIC"]
    {
        assert_eq!(front.page(path), origin.page(path), "{path}");
    }
    for (path, accept) in
        [("source/fleet.stp/59", "text/turtle"), ("questions/exceedances", "text/csv")]
    {
        assert_eq!(
            front.get(path, accept).with_status(200),
            origin.get(path, accept).with_status(200)
        );
    }
    assert!(front.page("sources").contains("fleet.stp"));
    front.put("a.stp", products(&[("A", "a")])).refused(501, "remote endpoint");
    drop(origin);
    front.get("health", "*/*").with_status(200);
}
