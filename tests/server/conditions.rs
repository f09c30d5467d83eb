//! Conditional requests on `/sources`.

use crate::common::Sandbox;
use crate::running::{Response, Running, TOKEN, products};
use std::thread;

const PAST: &str = "Sun, 06 Nov 1994 08:49:37 GMT";

fn file(id: &str) -> String {
    products(&[(id, "part")])
}

/// A server with the source `a.stp`, and its tag.
fn started() -> (Running, String) {
    let server = Running::start(Sandbox::new(), &["--token", "secret"]);
    let tag = server.put("a.stp", file("A")).header("etag");
    (server, tag)
}

fn send(server: &Running, method: &str, headers: &[(&str, &str)], id: &str) -> Response {
    server.send(method, "sources/a.stp", &[&[TOKEN], headers].concat(), file(id).as_bytes())
}

#[test]
fn a_download_is_conditional() {
    let (server, tag) = started();
    let download = send(&server, "GET", &[("accept-encoding", "gzip")], "");
    assert!(tag.starts_with('"') && download.header("etag") == tag);
    let (modified, weak) = (download.header("last-modified"), format!("\"x\", W/{tag}"));
    for (headers, status) in [
        (&[("if-none-match", &*weak)][..], 304),
        (&[("if-none-match", "\"x\""), ("if-none-match", &tag)], 304),
        (&[("if-none-match", "\"x,*,\""), ("if-modified-since", &modified)], 200),
        (&[("if-modified-since", &modified)], 304),
        (&[("if-modified-since", PAST)], 200),
        (&[("if-match", &tag), ("if-unmodified-since", PAST)], 200),
        (&[("if-match", &weak)], 412),
        (&[("if-unmodified-since", "Sun Nov  6 08:49:37 1994")], 412),
        (&[("if-unmodified-since", "yesterday")], 200),
        (&[("if-range", "\"x\""), ("range", "bytes=0-9")], 200),
    ] {
        for method in ["GET", "HEAD"] {
            let response = send(&server, method, headers, "");
            assert_eq!(response.status, status, "{headers:?}");
            assert_eq!(response.header("etag") == tag, status != 412);
        }
    }
}

#[test]
fn a_change_is_made_only_if_its_conditions_hold() {
    let (server, tag) = started();
    let weak = format!("W/{tag}");
    for header in [
        ("if-match", "\"stale\""),
        ("if-match", &weak),
        ("if-match", ""),
        ("if-none-match", "*"),
        ("if-none-match", &weak),
        ("if-unmodified-since", PAST),
    ] {
        for method in ["PUT", "POST", "DELETE"] {
            send(&server, method, &[header], "B").refused(412, header.0);
        }
    }
    send(&server, "PUT", &[("content-range", "bytes 0-9/500")], "B").refused(400, "whole file");
    assert_eq!(server.get("sources/a.stp", "*/*").with_status(200), file("A"));

    let next = send(&server, "PUT", &[("if-match", &format!("\"x\", {tag}"))], "B").header("etag");
    assert_eq!(server.get("sources/a.stp", "*/*").header("etag"), next);
    send(&server, "DELETE", &[("if-match", &tag)], "").with_status(412);
    let with_option = server.put("a.stp?namespace=acme", file("B")).header("etag");
    send(&server, "DELETE", &[("if-match", &next)], "").with_status(412);
    send(&server, "DELETE", &[("if-match", &with_option)], "").with_status(204);
    send(&server, "DELETE", &[("if-match", &with_option)], "").with_status(404);
    send(&server, "PUT", &[("if-match", "*")], "A").refused(412, "no source");
    send(&server, "PUT", &[("if-none-match", "*")], "A").with_status(201);
}

#[test]
fn of_many_who_saw_the_same_source_one_replaces_it() {
    let (server, mut tag) = started();
    for round in 0..5 {
        let upload = |n| send(&server, "PUT", &[("if-match", &tag)], &format!("{round}-{n}"));
        let mut responses = thread::scope(|scope| {
            let clients = [0, 1, 2, 3, 4, 5].map(|n| scope.spawn(move || upload(n)));
            clients.map(|client| client.join().unwrap())
        });
        responses.sort_by_key(|response| response.status);
        assert_eq!(responses.each_ref().map(|it| it.status), [200, 412, 412, 412, 412, 412]);
        tag = responses[0].header("etag");
        assert_eq!(server.get("sources/a.stp", "*/*").header("etag"), tag);
    }
}
