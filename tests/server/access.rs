//! Hosts, origins, tokens, and the life of the process.

use crate::common::Sandbox;
use crate::running::{Running, TOKEN, products};

const ASK: &str = "sparql?query=ASK%7B%7D";

fn empty(flags: &[&str]) -> Running {
    Running::start(Sandbox::new(), flags)
}

#[test]
fn a_foreign_page_can_neither_read_nor_write() {
    let server = empty(&["--token", "secret", "--allow-host", "plm.example"]);
    let with = |header: (&str, &str)| server.send("GET", ASK, &[header], b"");
    for host in ["foreign.example", "localhost.foreign.example", "foreign.example@localhost"] {
        with(("host", host)).refused(403, "--allow-host");
    }
    for origin in ["http://foreign.example", "null", "http://127.0.0.1:1"] {
        with(("origin", origin)).refused(403, "--cors");
    }
    with(("sec-fetch-site", "cross-site")).refused(403, "other sites");
    let foreign_write = [TOKEN, ("origin", "http://foreign.example")];
    server
        .send("PUT", "sources/a.stp", &foreign_write, products(&[("A", "a")]).as_bytes())
        .with_status(403);
    assert_eq!(server.get("sources", "*/*").with_status(200).trim(), "[]");

    let own = with(("origin", server.url.trim_end_matches('/')));
    assert_eq!((own.status, own.header("access-control-allow-origin").as_str()), (200, ""));
    assert!(own.header("content-security-policy").starts_with("default-src 'none'"));
    with(("host", "PLM.example:8080")).with_status(200);
    let followed_link = [("sec-fetch-site", "cross-site"), ("sec-fetch-mode", "navigate")];
    server.send("GET", "", &followed_link, b"").with_status(200);
}

#[test]
fn cors_lets_in_the_named_origin_alone() {
    let server = empty(&["--cors", "https://app.example/", "--read-token", "look"]);
    let ours = ("origin", "https://app.example");
    let preflight =
        server.send("OPTIONS", "sparql", &[ours, ("access-control-request-method", "POST")], b"");
    assert!(preflight.header("access-control-allow-headers").contains("authorization"));
    assert!(preflight.header("access-control-allow-headers").contains("if-match"));
    let token = ("authorization", "Bearer look");
    let answer = server.send("GET", ASK, &[ours, token], b"");
    assert!(answer.header("access-control-expose-headers").contains("stepgraph-note"));
    assert_eq!(
        (answer.status, answer.header("access-control-allow-origin").as_str()),
        (200, ours.1)
    );
    server.send("GET", ASK, &[("origin", "https://other.example"), token], b"").with_status(403);
}

#[test]
fn writes_are_off_until_a_token_is_set() {
    let file = products(&[("A", "a")]);
    empty(&[]).put("a.stp", &file).refused(403, "--token");
    let sandbox = Sandbox::new();
    sandbox.write("token", "secret\n");
    let server = Running::start(sandbox, &["--token-file", "token"]);
    for wrong in ["", "Bearer ", "Bearer secre", "Bearer secrets", "secret"] {
        let response =
            server.send("PUT", "sources/a.stp", &[("authorization", wrong)], file.as_bytes());
        assert!(response.header("www-authenticate").starts_with("Bearer"));
        response.with_status(401);
    }
    server.put("a.stp", &file).with_status(201);
    server.send("DELETE", "sources/a.stp", &[], b"").with_status(401);
    server.send("POST", "_local/backup", &[TOKEN], b"\"copy\"").with_status(403);
}

#[test]
fn a_private_server_shows_nothing_without_a_token() {
    let server = Running::fleet(&["--token", "secret", "--read-token", "look"]);
    for path in [
        "",
        ASK,
        "product/P-200",
        "product/none",
        "sources/fleet.stp",
        "graphs",
        "questions/products",
        "search?q=P",
    ] {
        server.get(path, "*/*").refused(401, "private");
    }
    server.get("health", "*/*").with_status(200);
    let as_password = "Basic dTpzZWNyZXQ=";
    for credentials in ["Bearer look", "Bearer secret", as_password] {
        server
            .send("GET", "product/P-200", &[("authorization", credentials)], b"")
            .with_status(200);
    }
    for credentials in ["Bearer look", as_password] {
        server
            .send("DELETE", "sources/fleet.stp", &[("authorization", credentials)], b"")
            .refused(403, "only read");
    }
    assert!(server.sandbox.ok(&["sources", "list"]).contains("fleet.stp"));
    assert_eq!(Sandbox::new().run(&["serve", "--private"]).status.code(), Some(2));
}

#[test]
fn a_taken_port_or_store_is_explained() {
    let server = empty(&[]);
    let address = server.url.trim_start_matches("http://").trim_end_matches('/');
    assert!(Sandbox::new().refused(&["serve", "--bind", address]).contains("--bind"));
    assert!(server.sandbox.refused(&["serve", "--bind", "127.0.0.1:0"]).contains(address));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_the_server_cleanly_even_during_a_query() {
    let mut server = Running::fleet(&["--timeout", "600"]);
    let _waiting = server.connect(&crate::limits::endless_request());
    server.get("product/none?secret=1", "*/*").with_status(404);
    let id = server.process.id().to_string();
    assert!(std::process::Command::new("kill").args(["-TERM", &id]).status().unwrap().success());
    assert!(server.process.wait().unwrap().success());
    assert!(server.log().contains("127.0.0.1 GET /product/none 404"), "{}", server.log());
    assert!(!server.sandbox.path("store/server.json").exists());
    assert!(server.sandbox.ok(&["sources", "list"]).contains("fleet.stp"));
}
