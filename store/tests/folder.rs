//! The store's folder: opening, locking, damage, backup and rebuilding.

mod support;

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;
use stepgraph_store::*;
use support::*;
use tempfile::TempDir;

fn store_with(engine: Engine, sources: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().expect("a scratch folder");
    let sources = sources.iter().map(|(name, text)| source(name, text)).collect();
    put_all(&open(&folder, Access::Create, engine), sources);
    folder
}

fn refusal(folder: impl AsRef<Path>, options: &OpenOptions) -> String {
    try_open(folder, options).err().expect("the store should not open").to_string()
}

fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    entries.flat_map(|path| if path.is_dir() { files_in(path) } else { vec![path] }).collect()
}

#[test]
fn a_refused_first_source_creates_no_store() {
    for engine in engines() {
        let parent = tempfile::tempdir().unwrap();
        put(&open(parent.path().join("new/store"), Access::Create, engine), "a", "nonsense");
        assert_eq!(fs::read_dir(&parent).unwrap().count(), 0);
        assert!(
            refusal(parent.path().join("new"), &options(Access::Read, engine)).contains("no store")
        );
    }
}

#[test]
fn a_foreign_folder_and_a_newer_format_are_left_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("draft-letter.txt"), "mine").unwrap();
    assert!(refusal(&folder, &OpenOptions::new(Access::Create)).contains("not a stepgraph store"));
    fs::write(folder.path().join("catalogue.jsonl"), "{\"stepgraph_store_format\":2}\n").unwrap();
    assert!(refusal(&folder, &OpenOptions::new(Access::Create)).contains("format 2, newer"));
    assert_eq!(files_in(&folder).len(), 2);
}

#[test]
fn a_lost_or_edited_catalogue_never_costs_the_sources() {
    let folder = store_with(Engine::Memory, &[("a", "fact s p o")]);
    let catalogue = folder.path().join("catalogue.jsonl");
    let text = fs::read_to_string(&catalogue).unwrap();
    fs::write(&catalogue, text.lines().next().unwrap()).unwrap();
    assert!(refusal(&folder, &OpenOptions::new(Access::Create)).contains("checksum"));
    fs::remove_file(&catalogue).unwrap();
    assert!(refusal(&folder, &OpenOptions::new(Access::Create)).contains("it is missing"));
    assert_eq!(files_in(folder.path().join("sources")).len(), 1);
}

#[test]
fn readers_share_and_a_writer_is_alone() {
    let folder = store_with(OpenOptions::new(Access::Read).engine, &[("a", "fact s p o")]);
    let impatient = |access| {
        let mut options = OpenOptions::new(access);
        (options.wait, options.holder) = (Some(Duration::ZERO), "the importer".into());
        options
    };
    let readers = [(); 2].map(|()| try_open(&folder, &impatient(Access::Read)).unwrap());
    assert!(readers.iter().all(|reader| facts(reader) == ["s p o"]));
    assert!(refusal(&folder, &impatient(Access::Write)).contains("commands that are reading"));
    drop(readers);
    let _writer = try_open(&folder, &impatient(Access::Write)).unwrap();
    assert!(refusal(&folder, &impatient(Access::Write)).contains("the importer (process"));
    let announcement =
        ServerNote::new("http://127.0.0.1:1/", "secret").announce(folder.path()).unwrap();
    let served = try_open(&folder, &OpenOptions::new(Access::Read));
    assert!(matches!(served, Err(Error::Served(note)) if note.token == "secret"));
    drop(announcement);
    assert!(refusal(&folder, &impatient(Access::Read)).contains("the importer"));
}

#[test]
fn graphs_of_another_derivation_are_derived_again() {
    for engine in engines() {
        let folder = store_with(engine, &[("a", "")]);
        let store =
            Embedded::open(&folder, Arc::new(Words("2")), &options(Access::Read, engine)).unwrap();
        assert_eq!(ask(&store, "SELECT ?version { ?source :by ?version }"), ["2"]);
    }
}

#[test]
fn rebuild_moves_to_a_new_base_while_an_old_answer_is_read() {
    for engine in engines() {
        let folder = store_with(engine, &[("a", "fact s p o")]);
        let store = open(&folder, Access::Write, engine);
        let mut old = store.quads(Graphs::Default).unwrap();
        store.rebuild(Some("https://example.com/fleet")).unwrap();
        assert_eq!(old.next().unwrap().unwrap().subject.to_string(), "<http://localhost:10303/s>");
        drop((old, store));
        let store = open(&folder, Access::Read, engine);
        assert_eq!(
            (store.base(), facts(&store)),
            ("https://example.com/fleet/".into(), vec!["s p o".into()])
        );
        assert!(fs::read_dir(folder.path().join("graphs")).into_iter().flatten().count() <= 1);
        let mut other = options(Access::Read, engine);
        other.base = Some("https://example.org/".into());
        assert!(refusal(&folder, &other).contains("rebuild --base"));
    }
}

#[test]
fn a_base_is_a_plain_web_address() {
    assert_eq!(checked_base("https://example.com").unwrap(), "https://example.com/");
    for bad in [
        "",
        "example.com",
        "http://",
        "http:///",
        "https://a/#",
        "https://a/?x",
        "https://a b/",
        "urn:x:",
    ] {
        assert!(checked_base(bad).is_err(), "{bad}");
    }
}

#[test]
fn a_backup_outlives_its_original() {
    for (engine, access) in
        engines().into_iter().flat_map(|engine| [(engine, Access::Read), (engine, Access::Write)])
    {
        let (folder, copy) = (
            store_with(engine, &[("a", "fact s p o; claim k s p c")]),
            tempfile::tempdir().unwrap(),
        );
        let store = open(&folder, access, engine);
        store.backup(copy.path()).unwrap();
        assert!(store.backup(copy.path()).unwrap_err().to_string().contains("not empty"));
        drop(store);
        // Overwriting in place would show through a hard link.
        files_in(&folder).into_iter().for_each(|file| fs::write(file, "spoiled").unwrap());
        let mut quiet = options(Access::Read, engine);
        quiet.notify = Arc::new(|message| panic!("the copy should be ready for use: {message}"));
        let copy = try_open(&copy, &quiet).unwrap();
        assert_eq!(facts(&copy), ["s p c", "s p o"]);
        assert_eq!(copy.check().unwrap(), []);
    }
}

#[test]
fn a_removed_source_leaves_the_pack_that_it_shared() {
    let folder = store_with(Engine::Memory, &[("a", "fact s p public"), ("b", "fact s p secret")]);
    remove(&open(&folder, Access::Write, Engine::Memory), "b");
    let [pack] = &files_in(folder.path().join("sources"))[..] else {
        panic!("one pack is expected")
    };
    assert_eq!(zstd::decode_all(fs::File::open(pack).unwrap()).unwrap(), b"fact s p public");
}

#[test]
fn a_damaged_source_is_found_and_can_be_mended_or_removed() {
    // Graphs on disk outlast the damage, so the same file can simply be loaded again.
    let ways = |engine| [(engine, engine == Engine::Disk), (engine, false)];
    for (engine, mend) in engines().into_iter().flat_map(ways) {
        let folder = store_with(engine, &[("a", "fact s p o")]);
        let pack = files_in(folder.path().join("sources")).remove(0);
        let mut bytes = fs::read(&pack).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        fs::write(&pack, bytes).unwrap();
        let store = open(&folder, Access::Write, engine);
        assert!(store.original("a").unwrap_err().to_string().contains("damaged"));
        assert!(store.check().unwrap()[0].problem.contains("'a'"));
        if mend {
            assert_eq!(
                store.add_one(source("a", "fact s p o"), IfTaken::Refuse).unwrap().status,
                Status::Replaced
            );
        } else {
            remove(&store, "a");
        }
        assert_eq!(facts(&store).len(), usize::from(mend));
        assert_eq!(store.check().unwrap(), []);
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn check_finds_graphs_that_differ_and_rebuild_mends_them() {
    let folder = store_with(Engine::Disk, &[("a", "fact s p o; line s p o")]);
    let raw = oxigraph::store::Store::open(folder.path().join("graphs/1/oxigraph")).unwrap();
    raw.clear_graph(oxrdf::GraphNameRef::DefaultGraph).unwrap();
    drop(raw);
    let store = open(&folder, Access::Write, Engine::Disk);
    let [finding] = &store.check().unwrap()[..] else { panic!("one finding is expected") };
    assert!(
        finding.problem.contains("the ARM layer lacks 1") && finding.remedy.contains("rebuild")
    );
    store.rebuild(None).unwrap();
    assert_eq!(store.check().unwrap(), []);
}

/// The state that a crash leaves just after the journal was written.
#[test]
fn a_journal_is_rolled_forward_by_either_engine() {
    for engine in engines() {
        let default = OpenOptions::new(Access::Read).engine;
        let crashed = store_with(default, &[("a", "fact s p old; line s p old; fact s p both")]);
        let finished = tempfile::tempdir().unwrap();
        open(&crashed, Access::Read, default).backup(finished.path()).unwrap();
        put(&open(&finished, Access::Write, default), "a", "fact s p new; fact s p both");
        fs::copy(finished.path().join("catalogue.jsonl"), crashed.path().join("journal.jsonl"))
            .unwrap();
        for pack in files_in(finished.path().join("sources")) {
            fs::copy(&pack, crashed.path().join("sources").join(pack.file_name().unwrap()))
                .unwrap();
        }
        let expected = all_quads(&open(&finished, Access::Read, default));
        assert_eq!(all_quads(&open(&crashed, Access::Read, engine)), expected);
        assert_eq!(open(&crashed, Access::Write, default).check().unwrap(), []);
        assert_eq!(files_in(crashed.path().join("sources")).len(), 1);
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn the_first_reader_that_is_alone_compacts_what_a_large_load_left() {
    let folder = store_with(Engine::Disk, &[("a", "many 1400000")]);
    let tables = || {
        let is_table = |path: &&PathBuf| path.extension().is_some_and(|it| it == "sst");
        files_in(&folder).iter().filter(is_table).count()
    };
    let scattered = tables();
    let mut as_it_is = options(Access::Read, Engine::Disk);
    as_it_is.compact = false;
    let other_reader = try_open(&folder, &as_it_is).unwrap();
    drop(open(&folder, Access::Read, Engine::Disk));
    assert_eq!(tables(), scattered);

    drop(other_reader);
    let store = open(&folder, Access::Read, Engine::Disk);
    assert!(tables() < scattered * 2 / 3, "{} of {scattered}", tables());
    assert_eq!(ask(&store, "SELECT (COUNT(*) AS ?n) FROM sg:armLayer { ?s ?p ?o }"), ["1400000"]);
}

/// Each source's graph has files of its own, which no compaction merges.
#[cfg(feature = "rocksdb")]
#[test]
fn a_store_that_is_as_compact_as_it_gets_is_not_compacted_again() {
    let folder = tempfile::tempdir().unwrap();
    let store = open(&folder, Access::Create, Engine::Disk);
    (0..40).for_each(|number| drop(put(&store, &format!("{number}"), "line s p o")));
    drop(store);
    drop(open(&folder, Access::Read, Engine::Disk));
    // Opening the database to write would add files.
    let files = files_in(&folder);
    drop(open(&folder, Access::Read, Engine::Disk));
    assert_eq!(files_in(&folder), files);
}
