//! Loading, replacing and removing, on each engine.

mod support;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use stepgraph_store::*;
use support::*;

fn on_each_engine(test: impl Fn(&Embedded)) {
    for engine in engines() {
        let folder = tempfile::tempdir().expect("a scratch folder");
        let store = open(&folder, Access::Create, engine);
        test(&store);
        assert_eq!(store.check().expect("a check"), []);
    }
}

#[test]
fn a_fact_stated_twice_counts_once_and_goes_with_the_last_source() {
    on_each_engine(|store| {
        put(store, "a", "fact pump mass 1.50; fact pump maker acme");
        put(store, "b", "fact pump mass 15e-1");
        assert_eq!(ask(store, "SELECT (COUNT(*) AS ?n) { ?s :mass ?o }"), ["1"]);
        remove(store, "a");
        assert_eq!(facts(store), ["pump mass 1.5"]);
        remove(store, "b");
        assert!(all_quads(store).is_empty());
        assert!(ask(store, "SELECT ?g { GRAPH ?g {} }").is_empty());
    });
}

#[test]
fn the_last_claim_rules_and_the_one_before_returns() {
    on_each_engine(|store| {
        put(store, "first", "claim pump pump has bolt; claim pump pump has nut");
        put(store, "second", "claim pump pump has nut; claim pump pump has seal");
        assert_eq!(facts(store), ["pump has nut", "pump has seal"]);
        put(store, "third", "claim pump");
        assert!(facts(store).is_empty());
        store.remove(&["second".into(), "third".into()]).unwrap();
        assert_eq!(facts(store), ["pump has bolt", "pump has nut"]);
    });
}

#[test]
fn a_name_is_taken_by_other_bytes_options_or_attachments() {
    on_each_engine(|store| {
        let add = |source| store.add_one(source, IfTaken::Refuse).unwrap().status;
        let original = source("a", "fact s p o");
        let (mut with_option, mut with_attachment) = (original.clone(), original.clone());
        with_option.options = serde_json::json!({ "namespace": "n" });
        with_attachment.attachments.push(Attachment::new("more", &b"fact s p more"[..]));
        assert_eq!(add(original.clone()), Status::Added);
        assert_eq!(add(original), Status::Unchanged);
        for other in [source("a", "fact s p x"), with_option, with_attachment] {
            assert!(matches!(add(other), Status::NameTaken(_)));
        }
        assert!(matches!(put(store, "a", "nonsense").status, Status::Refused(_)));
        assert!(matches!(add(source("two\nlines", "")), Status::Refused(_)));
        assert_eq!(facts(store), ["s p o"]);
    });
}

#[test]
fn a_batch_reports_in_order_and_names_joined_products() {
    on_each_engine(|store| {
        put(store, "old", "product nut; product pump");
        let batch = [
            ("a", "product nut; product bolt"),
            ("bad", "?"),
            ("b", "product bolt"),
            ("b", "product seal"),
        ];
        let outcomes = put_all(store, batch.map(|(name, text)| source(name, text)).into());
        let told = |outcome: &Outcome| {
            format!("{} {} {:?}", outcome.name, outcome.info.is_some(), outcome.joined)
        };
        let told: Vec<_> = outcomes.iter().map(told).collect();
        assert_eq!(told, [r#"a true ["nut"]"#, "bad false []", r#"b true ["bolt"]"#, "b true []"]);
        assert_eq!(outcomes[3].status, Status::Replaced);
        assert_eq!(put(store, "old", "product pump; product nut").joined, ["nut"]);
    });
}

#[test]
fn an_unknown_name_stops_the_whole_removal() {
    on_each_engine(|store| {
        put(store, "a", "fact s p o");
        let error = store.remove(&["a".into(), "b".into()]).unwrap_err();
        assert!(matches!(error, Error::UnknownSource(name) if name == "b"));
        assert_eq!(facts(store), ["s p o"]);
    });
}

#[test]
fn a_few_facts_are_found_in_a_long_run() {
    on_each_engine(|store| {
        put(store, "large", "many 9000");
        put(store, "small", "fact n7 is 7; fact n7 is 8");
        remove(store, "small");
        assert_eq!(ask(store, "SELECT ?o { :n7 :is ?o }"), ["7"]);
    });
}

#[test]
fn readers_see_the_old_source_or_the_new() {
    let edition = |number: u32| {
        (0..40)
            .map(|at| format!("fact s{at} edition {number}\nline s{at} edition {number}\n"))
            .collect::<String>()
    };
    on_each_engine(|store| {
        put(store, "a", &edition(0));
        let done = AtomicBool::new(false);
        thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(|| {
                    while !done.load(Ordering::Relaxed) {
                        let counts =
                            "SELECT (COUNT(*) AS ?n) (COUNT(DISTINCT ?o) AS ?m) { ?s :edition ?o }";
                        assert_eq!(ask(store, counts), ["80 1"]);
                        let snapshot = store.snapshot().unwrap();
                        assert_eq!(facts(&*snapshot), facts(&*snapshot));
                    }
                });
            }
            for number in 1..6 {
                put(store, "a", &edition(number));
            }
            store.rebuild(None).unwrap();
            done.store(true, Ordering::Relaxed);
        });
    });
}

fn random_source(random: &mut fastrand::Rng) -> Source {
    let mut line = || {
        let triple = format!("s{} p o{}", random.u8(..3), random.u8(..3));
        match random.u8(..7) {
            0 | 1 => format!("fact {triple}"),
            2 => format!("line {triple}"),
            3 => format!("claim k{}", random.u8(..3)),
            _ => format!("claim k{} {triple}", random.u8(..3)),
        }
    };
    let lines: Vec<_> = (0..4).map(|_| line()).collect();
    let mut source = source(&format!("name{}", random.u8(..5)), &lines.join("\n"));
    if random.bool() {
        source.attachments.push(Attachment::new("shared", &b"line attached p o"[..]));
    }
    source
}

/// What the ARM layer must be, worked out from the words alone.
fn expected_facts(sources: &[Source]) -> Vec<String> {
    let (mut facts, mut ruling) = (BTreeSet::new(), BTreeMap::new());
    for source in sources {
        let mut claims = BTreeMap::<String, Vec<String>>::new();
        for line in String::from_utf8_lossy(&source.bytes).lines() {
            facts.extend(line.strip_prefix("fact ").map(String::from));
            if let Some(claim) = line.strip_prefix("claim ") {
                claims
                    .entry(claim[..2].into())
                    .or_default()
                    .extend(claim.get(3..).map(String::from));
            }
        }
        ruling.extend(claims);
    }
    facts.extend(ruling.into_values().flatten());
    facts.into_iter().collect()
}

#[test]
fn any_sequence_of_changes_equals_a_fresh_load() {
    for seed in 0..6 {
        let mut random = fastrand::Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let mut remaining = Vec::<Source>::new();
        for _ in 0..4 {
            let engine = if random.u8(..4) == 0 {
                Engine::Memory
            } else {
                OpenOptions::new(Access::Read).engine
            };
            let store = open(&folder, Access::Create, engine);
            for _ in 0..6 {
                if !remaining.is_empty() && random.u8(..3) == 0 {
                    remove(&store, &remaining.remove(random.usize(..remaining.len())).name);
                } else {
                    let batch: Vec<_> =
                        (0..random.u8(1..4)).map(|_| random_source(&mut random)).collect();
                    for (source, outcome) in batch.iter().zip(put_all(&store, batch.clone())) {
                        if outcome.status != Status::Unchanged {
                            remaining.retain(|other| other.name != source.name);
                            remaining.push(source.clone());
                        }
                    }
                }
                assert_eq!(facts(&store), expected_facts(&remaining), "seed {seed}");
            }
            let scratch = tempfile::tempdir().unwrap();
            let fresh = open(&scratch, Access::Create, Engine::Memory);
            put_all(&fresh, remaining.clone());
            assert_eq!(all_quads(&store), all_quads(&fresh), "seed {seed}");
            assert_eq!(store.check().unwrap(), [], "seed {seed}");
            assert!(
                remaining
                    .iter()
                    .all(|source| store.original(&source.name).unwrap() == source.bytes)
            );
        }
    }
}
