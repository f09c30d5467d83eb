//! Pushing to a server that fails, loses graphs, and has data of its own.

mod support;

use oxrdf::{NamedNode, NamedNodeRef, Quad, QuadRef};
use stepgraph_store::*;
use support::local::{Local, fail_after, message};
use support::stand_in::{Reply, StandIn};
use support::*;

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

fn graph(name: &str) -> NamedNode {
    NamedNode::new_unchecked(format!("http://localhost:10303/{name}"))
}

fn quads_in(server: &StandIn, name: &str) -> Vec<Quad> {
    let name = graph(name);
    server.store.quads_for_pattern(None, None, None, Some(name.as_ref().into())).flatten().collect()
}

fn restore(server: &StandIn, name: &str, backup: Vec<Quad>) {
    server.store.clear_graph(&graph(name)).expect("a deletion");
    server.store.extend(backup).expect("an insertion");
}

/// One whose query address follows from that of its graph store, and one whose graphs must be fetched.
fn both_kinds() -> [StandIn; 2] {
    let mut known = StandIn::start();
    known.url += "store";
    [known, StandIn::start()]
}

#[test]
fn a_graph_that_is_lost_or_of_another_push_is_an_error_until_the_next_push() {
    let names = ["graph/arm", "source/b", "graph/manifest", "graph/vocabulary"];
    for (name, is_restored) in names.into_iter().flat_map(|name| [(name, false), (name, true)]) {
        for server in both_kinds().iter().filter(|_| !(is_restored && name.ends_with("vocabulary")))
        {
            let local = Local::new();
            local.push(server).unwrap();
            let backup = if is_restored { quads_in(server, name) } else { Vec::new() };
            // As many triples as before in the source's graph, and more in the ARM layer.
            put(&local.store, "b", "fact s p o; fact s p more; line 1 p other");
            local.push(server).unwrap();
            let endpoint = local.connect(server).unwrap();
            let snapshot = endpoint.snapshot().unwrap();
            restore(server, name, backup);
            let connect = Endpoint::connect(&server.url, Some(&local.store.base()), &local.options);
            assert!(message(connect).contains("`stepgraph push`"), "{name}");
            for earlier in [&endpoint, &*snapshot] {
                assert!(message(try_ask(earlier, "ASK { ?s ?p ?o }")).contains("`stepgraph push`"));
            }
            put(&local.store, "c", "fact s p new");
            local.push(server).unwrap();
            assert!(local.is_mirrored_on(server), "{name}");
            assert_eq!(facts(&endpoint), facts(&local.store));
            assert_eq!(local.push(server).unwrap().changed, 0);
        }
    }
}

#[test]
fn a_push_counts_and_sends_again_only_the_graph_that_differs() {
    for server in both_kinds() {
        let local = Local::new();
        local.push(&server).unwrap();
        let is_data = |quad: &&Quad| quad.predicate == graph("is");
        server.store.remove(quads_in(&server, "graph/arm").iter().find(is_data).unwrap()).unwrap();
        let report = local.push(&server).unwrap();
        assert_eq!((report.changed, report.triples), (1, 13));
        plant(&server, graph("source/a").as_str());
        assert_eq!(local.push(&server).unwrap().triples, 2);
        assert!(local.is_mirrored_on(&server));
    }
}

#[test]
fn a_server_that_can_count_is_not_asked_for_its_graphs() {
    let (local, [server, _]) = (Local::new(), both_kinds());
    local.push(&server).unwrap();
    server.behave(|request, carry_out| match request.graph.as_deref() {
        Some(name) if name.contains("source/") || name.ends_with("arm") => Reply::new(500, ""),
        _ => carry_out(),
    });
    assert_eq!(local.push(&server).unwrap().unchanged, 4);
}

#[test]
fn a_graph_that_is_lost_between_a_push_and_its_resumption_is_sent_whole() {
    for count in 8..30 {
        let (local, server) = (Local::new(), StandIn::start());
        fail_after(&server, count);
        let _ = local.push(&server);
        server.behave_well();
        ["graph/arm", "source/a"].into_iter().for_each(|name| restore(&server, name, Vec::new()));
        local.push(&server).unwrap();
        assert!(local.is_mirrored_on(&server), "stopped after {count}");
    }
}

#[test]
fn without_the_manifest_another_store_still_needs_leave_to_take_over() {
    let (first, second, server) = (Local::new(), Local::new(), StandIn::start());
    first.push(&server).unwrap();
    restore(&server, "graph/manifest", Vec::new());
    assert!(message(second.push(&server)).contains("--take-over"));
}
