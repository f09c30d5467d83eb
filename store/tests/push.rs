//! Pushing to a server that fails, refuses, and has data of its own.

mod support;

use oxrdf::{NamedNodeRef, QuadRef};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use stepgraph_store::*;
use support::stand_in::{Reply, StandIn};
use support::*;
use tempfile::TempDir;

struct Local {
    store: Embedded,
    folder: TempDir,
    options: RemoteOptions,
    take_over: bool,
}

impl Local {
    fn new() -> Self {
        let folder = tempfile::tempdir().expect("a scratch folder");
        let store = open(&folder, Access::Create, Engine::Memory);
        put(&store, "a", "many 12; line 1 p o");
        put(&store, "b", "fact s p o; line 1 p o");
        let mut options = RemoteOptions::default();
        options.retries = 0;
        Self { store, folder, options, take_over: false }
    }

    fn push(&self, server: &StandIn) -> Result<PushReport, Error> {
        let mut push = Push::new(&self.store, self.folder.path(), "1");
        (push.chunk_bytes, push.take_over) = (400, self.take_over);
        push.run(&server.url, &self.options, &mut |_| ())
    }

    fn connect(&self, server: &StandIn) -> Result<Endpoint, Error> {
        Endpoint::connect(&server.url, None, &self.options)
    }

    fn is_mirrored_on(&self, server: &StandIn) -> bool {
        all_quads(&self.connect(server).expect("our data")) == all_quads(&self.store)
    }
}

fn message<T>(result: Result<T, Error>) -> String {
    result.err().expect("it should fail").to_string()
}

fn plant(server: &StandIn, graph: &str) -> String {
    let node = NamedNodeRef::new_unchecked("http://localhost:10303/s");
    let quad = QuadRef::new(node, node, node, NamedNodeRef::new_unchecked(graph));
    server.store.insert(quad).expect("an insertion");
    quad.to_string()
}

#[test]
fn a_second_push_sends_only_what_changed() {
    let (local, server) = (Local::new(), StandIn::start());
    let theirs = plant(&server, "http://localhost:10303/source/theirs");
    assert_eq!(local.push(&server).unwrap().triples, 17);
    assert_eq!(local.push(&server).unwrap().changed, 0);
    put(&local.store, "c", "fact s p o; fact s p new");
    assert_eq!(local.push(&server).unwrap().triples, 2);
    assert!(local.is_mirrored_on(&server));
    remove(&local.store, "a");
    assert_eq!(local.push(&server).unwrap().removed, 1);
    assert!(local.is_mirrored_on(&server));
    local.store.rebuild(Some("https://example.com/")).unwrap();
    local.push(&server).unwrap();
    assert!(local.is_mirrored_on(&server));
    assert_eq!(
        Vec::from_iter(server.content().into_iter().filter(|quad| quad.contains("localhost"))),
        [theirs]
    );
}

#[test]
fn graphs_of_others_are_never_replaced() {
    for graph in ["source/a", "graph/arm", "graph/manifest", "graph/progress"] {
        let (local, server) = (Local::new(), StandIn::start());
        let theirs = plant(&server, &format!("http://localhost:10303/{graph}"));
        assert!(message(local.push(&server)).contains("no push put there"));
        assert_eq!(Vec::from_iter(server.content()), [theirs]);
    }
}

#[test]
fn another_store_needs_its_own_base_or_leave_to_take_over() {
    let (first, mut second, server) = (Local::new(), Local::new(), StandIn::start());
    remove(&second.store, "a");
    first.push(&server).unwrap();
    assert!(message(second.push(&server)).contains("--take-over"));
    second.take_over = true;
    second.push(&server).unwrap();
    assert!(second.is_mirrored_on(&server));
    first.store.rebuild(Some("https://example.com/")).unwrap();
    first.push(&server).unwrap();
    assert!(message(first.connect(&server)).contains("choose one with --base"));
    let chosen =
        Endpoint::connect(&server.url, Some("http://localhost:10303"), &first.options).unwrap();
    assert_eq!(all_quads(&chosen), all_quads(&second.store));
}

/// Carries out `count` requests, and loses the answer to the last.
fn fail_after(server: &StandIn, mut count: i32) {
    server.behave(move |_, carry_out| {
        count -= 1;
        let reply = (count >= 0).then(carry_out);
        reply.filter(|_| count > 0).unwrap_or(Reply::new(500, ""))
    });
}

#[test]
fn a_push_stopped_at_any_request_ends_in_the_same_state() {
    // A first push, one that only adds, and one that takes away.
    let changes = [None, Some(("c", "many 20")), Some(("a", "many 9"))];
    for (change, changes_again) in
        changes.into_iter().flat_map(|change| [(change, false), (change, true)])
    {
        for count in 1.. {
            let (local, server, fresh) = (Local::new(), StandIn::start(), StandIn::start());
            if let Some((name, text)) = change {
                local.push(&server).unwrap();
                put(&local.store, name, text);
            }
            fail_after(&server, count);
            let was_stopped = local.push(&server).is_err();
            server.behave_well();
            if changes_again {
                remove(&local.store, "b");
            }
            local.push(&server).unwrap();
            local.push(&fresh).unwrap();
            assert_eq!(server.content(), fresh.content(), "stopped after {count}");
            if !was_stopped {
                break;
            }
        }
    }
}

#[test]
fn a_resumed_push_skips_what_arrived_and_half_a_push_is_never_queried() {
    let (local, server) = (Local::new(), StandIn::start());
    local.push(&server).unwrap();
    let endpoint = local.connect(&server).unwrap();
    let snapshot = endpoint.snapshot().unwrap();
    put(&local.store, "a", "many 100");
    remove(&local.store, "b");
    fail_after(&server, 50);
    assert!(local.push(&server).is_err());
    server.behave_well();
    assert!(message(try_ask(&endpoint, "ASK {}")).contains("a push is under way"));
    assert!(local.push(&server).unwrap().triples < 50);
    assert_eq!(facts(&endpoint).len(), 100);
    assert!(try_ask(&*snapshot, "SELECT * { ?s ?p ?o }").is_err());
}

#[test]
fn busy_answers_are_retried_when_the_server_says() {
    let (mut local, server) = (Local::new(), StandIn::start());
    let mut count = 0;
    server.behave(move |_, carry_out| {
        count += 1;
        match count {
            4 => Reply::new(503, "Retry-After: 1\r\n"),
            9 => Reply::new(502, ""),
            12 => Reply::new(429, "Retry-After: Sun, 06 Nov 1994 08:49:37 GMT\r\n"),
            _ => carry_out(),
        }
    });
    local.options.retries = 1;
    let start = Instant::now();
    local.push(&server).unwrap();
    assert!(start.elapsed() >= Duration::from_secs(1));
    assert!(local.is_mirrored_on(&server));
}

#[test]
fn credentials_are_sent_as_asked_and_never_shown() {
    let password = Credentials::Password { user: "ann".into(), password: "hunter2".into() };
    for (credentials, challenge, expected) in [
        (Credentials::Token("hunter2".into()), "Bearer", "Bearer hunter2"),
        (password.clone(), "Basic realm=\"x\"", "Basic YW5uOmh1bnRlcjI="),
        (password, "Digest realm=\"x\", nonce=\"1\", qop=\"auth\"", "Digest username=\"ann\""),
    ] {
        let (mut local, server, seen) =
            (Local::new(), StandIn::start(), Arc::new(Mutex::new(Vec::new())));
        let record = Arc::clone(&seen);
        server.behave(move |request, carry_out| match request.headers.get("authorization") {
            Some(given) => {
                record.lock().unwrap().push(given.clone());
                carry_out()
            }
            None => Reply::new(401, &format!("WWW-Authenticate: {challenge}\r\n")),
        });
        assert!(message(local.push(&server)).contains("STEPGRAPH_REMOTE_USER"));
        local.options.credentials = credentials;
        local.push(&server).unwrap();
        assert!(seen.lock().unwrap().iter().all(|given| given.starts_with(expected)));
        server.behave(|_, _| Reply { body: b"hunter2 is wrong".into(), ..Reply::new(400, "") });
        assert!(message(local.push(&server)).ends_with("*** is wrong"));
    }
    let in_address =
        Endpoint::connect("http://ann:hunter2@127.0.0.1/", None, &RemoteOptions::default());
    assert!(!message(in_address).contains("hunter2"));
}

#[test]
fn an_answer_that_was_cut_short_is_an_error() {
    let (local, server) = (Local::new(), StandIn::start());
    local.push(&server).unwrap();
    let endpoint = local.connect(&server).unwrap();
    let faults: [fn(&mut Reply); 2] = [
        |reply| reply.body.truncate(reply.body.len() - 3),
        |reply| reply.headers += "X-SQL-State: S1TAT\r\n",
    ];
    for fault in faults {
        server.behave(move |request, carry_out| {
            let mut reply = carry_out();
            if !String::from_utf8_lossy(&request.body).contains("mirrorState") {
                fault(&mut reply);
            }
            reply
        });
        assert!(message(try_ask(&endpoint, "SELECT * { ?s ?p ?o }")).contains("short"));
    }
}
