//! The graph depends on which files are stored, and not on how they came.

use crate::common::Sandbox;
use crate::export::{Export, load};

/// Files that share made-up ids, names and part numbers in all ways.
fn random_file(random: &mut fastrand::Rng, name: &str) -> Export {
    const IDS: [&str; 7] = ["Assembly1", "Housing", "P-100", "Assem2", "P-200", "Part1", "Bolt"];
    let mut file = Export::new(name).written(&format!("202{}-01-01T00:00:00", random.u8(..3)));
    for _ in 0..random.usize(1..4) {
        let whole = random.usize(..IDS.len() - 1);
        let part = IDS[random.usize(whole + 1..IDS.len())];
        file = file
            .uses(IDS[whole], random.usize(1..3), part)
            .material(part, ["Steel", "Oak"][random.usize(..2)]);
    }
    file
}

fn graph(sandbox: &Sandbox) -> String {
    sandbox.ok(&["export", "--layer", "arm", "--format", "ntriples", "--canonical"])
}

#[test]
fn loading_in_any_order_and_removing_give_the_store_of_the_files_that_are_left() {
    for seed in 0..4 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut files: Vec<_> =
            (0..6).map(|at| random_file(&mut random, &format!("{at}.stp"))).collect();
        random.shuffle(&mut files);
        let changed = Sandbox::new();
        files.iter().for_each(|file| drop(load(&changed, file)));
        while files.len() > 1 {
            let gone = files.swap_remove(random.usize(..files.len()));
            changed.ok(&["sources", "remove", gone.name()]);
            let fresh = Sandbox::new();
            files
                .iter()
                .for_each(|file| drop(fresh.write(&format!("all/{}", file.name()), file.text())));
            fresh.ok(&["load", "all"]);
            assert!(graph(&changed) == graph(&fresh), "seed {seed}, without {}", gone.name());
            changed.ok(&["check"]);
        }
    }
}
