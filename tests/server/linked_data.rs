//! Data IRIs and the vocabulary, dereferenced.

use crate::common::{Sandbox, repository_file};
use crate::running::{BASE, Running, addresses, graph, products};
use oxrdfio::RdfFormat;
use std::collections::HashSet;

#[test]
fn a_record_answers_in_every_format_with_links_and_provenance() {
    let server = Running::fleet(&[]);
    let expected =
        graph(&server.get("product/P-200", "text/turtle").with_status(200), RdfFormat::Turtle);
    let text = expected.to_string();
    assert!(text.contains(&format!("prov#wasDerivedFrom> <{BASE}source/fleet.stp/")));
    assert!(text.contains(&format!("Product_version.of_product> <{BASE}product/P-200>")));
    let mut tags = HashSet::new();
    for media_type in ["application/ld+json", "application/n-triples", "application/rdf+xml"] {
        let response = server.get("product/P-200", media_type);
        let tag = response.header("etag");
        assert!(response.header("vary").contains("Accept"));
        assert_eq!(
            graph(&response.body, RdfFormat::from_media_type(media_type).unwrap()),
            expected
        );
        server
            .send("GET", "product/P-200", &[("accept", media_type), ("if-none-match", &tag)], b"")
            .with_status(304);
        assert!(tags.insert(tag));
    }
    for accept in ["text/html", "text/turtle", "*/*"] {
        server.get("product/P-999", accept).refused(404, "nothing at");
    }
}

#[test]
fn an_iri_of_every_shape_answers() {
    let server = Running::fleet(&[]);
    let samples = "SELECT DISTINCT (MIN(STR(?s)) AS ?iri) { ?s a ?type } GROUP BY ?type";
    let iris = server.select(samples);
    assert!(iris.len() > 40);
    for iri in iris {
        let path = iri.strip_prefix(BASE).unwrap();
        server.page(path);
        assert!(
            server
                .get(path, "application/n-triples")
                .with_status(200)
                .starts_with(&format!("<{iri}>"))
        );
    }
}

#[test]
fn incoming_links_are_paged_without_loss_and_tags_follow_changes() {
    let server = Running::start(Sandbox::new(), &["--token", "secret"]);
    let file = |count| products(&(0..count).map(|n| (format!("P{n}"), "part")).collect::<Vec<_>>());
    server.put("a.stp", file(450)).with_status(201);
    let (mut address, mut seen) = (String::new(), Vec::new());
    loop {
        let response = server.get(&format!("source/a.stp/2{address}"), "application/n-triples");
        seen.extend(
            response
                .body
                .lines()
                .filter(|it| it.contains("#product.frame_of_reference>"))
                .map(String::from),
        );
        let links = response.header("link");
        let Some(next) = links.split(", ").find(|link| link.ends_with("rel=\"next\"")) else {
            break;
        };
        address = next[1..next.find('>').unwrap()].to_owned();
    }
    assert_eq!((seen.len(), seen.iter().collect::<HashSet<_>>().len()), (450, 450));
    server.get("source/a.stp/2?page=4", "*/*").with_status(404);
    server.get("source/a.stp/2?page=0", "*/*").with_status(400);
    let tag = || server.get("source/a.stp/2", "text/turtle").header("etag");
    let before = tag();
    server.put("a.stp", file(1)).with_status(200);
    assert_ne!(tag(), before);
}

#[test]
fn any_spelling_of_an_awkward_id_finds_it() {
    let server = Running::start(Sandbox::new(), &["--token", "secret"]);
    server.put("a.stp", products(&[("M6 nut/A~(x)", "nut"), ("..", "dots")])).with_status(201);
    for path in ["M6%20nut%2FA~%28x%29", "M6%20nut%2fA%7E(x)", "@.."] {
        server.page(&format!("product/{path}"));
    }
    server.get("product/%3E%20%7D%20%FF", "*/*").with_status(404);
}

#[test]
fn behind_a_proxy_the_base_path_may_be_kept_or_stripped() {
    let sandbox = Sandbox::new();
    sandbox.ok(&[
        "load",
        &repository_file("examples/fleet.stp"),
        "--base",
        "https://data.example/plm/",
    ]);
    let server = Running::start(sandbox, &[]);
    let public =
        [("host", "data.example"), ("origin", "https://data.example"), ("accept", "text/turtle")];
    for path in ["plm/product/P-200", "product/P-200"] {
        let turtle = server.send("GET", path, &public, b"").with_status(200);
        assert!(turtle.contains("<https://data.example/plm/product/P-200>"));
        let links = addresses(&server.page(path));
        assert!(links.contains(&"../assets/style.css".to_owned()));
        assert!(
            links.iter().all(|link| !link.starts_with('/') && !link.contains("://")),
            "{links:?}"
        );
    }
    assert_eq!(server.get("plm", "*/*").header("location"), "/plm/");
}

#[test]
fn the_vocabulary_is_served_whole_and_by_term() {
    let server = Running::start(Sandbox::new(), &[]);
    let size =
        |path| graph(&server.get(path, "text/turtle").with_status(200), RdfFormat::Turtle).len();
    assert!(
        size("ontology") > size("ontology/arm")
            && size("ontology/arm") > size("ontology/arm/Location")
    );
    assert!(server.page("ontology/arm/Location").contains("ontology/arm/Location.name"));
    assert!(server.page("ontology/sg").contains("sg:within"));
    server.get("ontology/arm/Unicorn", "*/*").with_status(404);
    server.get("ontology/other", "*/*").with_status(404);
}
