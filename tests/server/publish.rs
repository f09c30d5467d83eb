//! `publish`.

use crate::common::{Sandbox, part21};
use crate::running::{Running, addresses, fleet, graph, resolve};
use oxrdf::Graph;
use oxrdfio::RdfFormat;
use std::collections::BTreeMap;
use std::fs;

/// Each file's text by its path, after a check of every link.
fn site(sandbox: &Sandbox) -> BTreeMap<String, String> {
    let (mut files, mut folders) = (BTreeMap::new(), vec![sandbox.path("site")]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let name = path
                .strip_prefix(sandbox.path("site"))
                .unwrap()
                .to_str()
                .unwrap()
                .replace('\\', "/");
            if path.is_dir() {
                folders.push(path);
            } else {
                files.insert(name, fs::read_to_string(path).unwrap());
            }
        }
    }
    for (name, page) in files.iter().filter(|(name, _)| name.ends_with(".html")) {
        for address in addresses(page) {
            assert!(files.contains_key(&resolve(name, &address)), "{name} links to {address}");
        }
    }
    files
}

fn mentions(site: &BTreeMap<String, String>, text: &str) -> bool {
    site.iter().any(|(name, content)| name.contains(text) || content.contains(text))
}

#[test]
fn every_environment_is_published_in_three_forms_and_in_the_dump() {
    let sandbox = fleet();
    assert!(sandbox.report(&["publish", "site"]).contains("5 environments"));
    let files = site(&sandbox);
    let mut all = Graph::new();
    for id in ["TRIAL-A", "WINTER-101", "SUMMER-102", "WINTER-103", "TRANSIT"] {
        let file = |name: &str| &files[&format!("product/{id}/{name}")];
        let record = graph(file("index.ttl"), RdfFormat::Turtle);
        assert_eq!(
            graph(file("index.jsonld"), RdfFormat::from_extension("jsonld").unwrap()),
            record
        );
        let readings = sandbox.ask(&["readings", "--environment", id], &["time"]).len();
        assert_eq!(record.to_string().matches("sosa/hasSimpleResult>").count(), readings);
        assert_eq!(file("readings.csv").lines().count(), readings + 1);
        assert!(file("index.html").contains("<svg") && files["index.html"].contains(id));
        all.extend(&record);
    }
    for id in ["SN-101", "SN-102", "SN-103", "P-200"] {
        all.extend(&graph(&files[&format!("product/{id}/index.ttl")], RdfFormat::Turtle));
    }
    assert_eq!(graph(&files["dump.nt"], RdfFormat::NTriples), all);
    assert_eq!(files["dump.nt"].lines().count(), all.len());
    assert!(files["product/WINTER-101/index.ttl"].contains("sg:upper"));
    for foreign in ["bronze", "Impeller", "SN-301", "fleet.stp"] {
        assert!(!mentions(&files, foreign), "{foreign}");
    }
    assert!(!files["product/WINTER-101/index.ttl"].contains("SUMMER-102"));
    let item = &files["product/SN-101/index.html"];
    for shown in ["It went outside its limits", "Stavanger", "class=\"excursion\" x="] {
        assert!(item.contains(shown), "{shown}");
    }
    assert!(!files["dump.nt"].contains("Stavanger"));
}

#[test]
fn a_products_site_holds_nothing_of_others_even_after_a_wider_one() {
    let sandbox = fleet();
    let log = "environment,product,time,temperature (degC)\n\
        HALL,SN-101,2024-01-01T00:00Z,5\nHALL,SN-301,2024-01-02T00:00Z,6\n";
    sandbox.write("shared.csv", log);
    sandbox.ok(&["import", "readings", "shared.csv"]);
    sandbox.ok(&["publish", "site"]);
    assert!(mentions(&site(&sandbox), "SN-301"));
    sandbox.write("site/CNAME", "mine");
    let server = Running::start(sandbox, &[]);
    server.sandbox.ok(&["publish", "site", "--product", "Unit 101"]);
    let files = site(&server.sandbox);
    assert!(["WINTER-101", "HALL", "CNAME"].iter().all(|kept| mentions(&files, kept)));
    assert!(!files["product/HALL/readings.csv"].contains("2024-01-02"));
    assert_eq!(files["product/HALL/index.ttl"].matches("hasSimpleResult").count(), 1);
    for foreign in ["SUMMER-102", "WINTER-103", "SN-102", "SN-301", "ARCTIC"] {
        assert!(!mentions(&files, foreign), "{foreign}");
    }
}

#[test]
fn an_id_is_never_a_path_or_markup() {
    let sandbox = Sandbox::new();
    let ids = ["../../escape", "<script>x</script>", "log", "LOG", ""];
    let environment = |(n, id)| format!("#{}=OBSERVED_ENVIRONMENT('{id}','{id}',$,(#2));\n", n + 3);
    let instances: String = ids.iter().enumerate().map(environment).collect();
    let text = format!("#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');\n{instances}");
    sandbox.write("odd.stp", part21("AP239_PRODUCT_LIFE_CYCLE_SUPPORT_MIM_LF", &text));
    sandbox.ok(&["load", "odd.stp"]);
    sandbox.ok(&["publish", "site"]);
    let files = site(&sandbox);
    assert_eq!(
        files.keys().filter(|name| name.starts_with("record/") && name.ends_with(".html")).count(),
        5
    );
    assert!(
        files.iter().all(|(name, text)| !name.ends_with(".html") || !text.contains("<script>x"))
    );
}

#[test]
fn a_wrong_product_or_an_occupied_folder_is_refused() {
    let sandbox = fleet();
    assert!(sandbox.refused(&["publish", "site", "--product", "SN-10"]).contains("SN-101"));
    assert!(!sandbox.path("site").exists());
    sandbox.write("site/thesis.tex", "years of work");
    assert!(sandbox.refused(&["publish", "site"]).contains("not empty"));
}
