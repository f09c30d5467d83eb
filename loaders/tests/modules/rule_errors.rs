//! What the author of a module is told about a faulty rule file.

use stepgraph_loaders::mapping::Modules;

fn error(rules: &str) -> String {
    Modules::with(&[("x.rules", rules)]).unwrap_err().to_string()
}

#[test]
fn errors_name_the_file_the_place_and_the_cause() {
    assert_eq!(error("entity Nut = product"), "x.rules:1:8: the ARM has no entity `Nut`");
    assert_eq!(
        error("entity Part = product\n  name = title"),
        "x.rules:2:10: product has no attribute `title`"
    );
    assert_eq!(
        error("entity Part = product\n  title = name"),
        "x.rules:2:3: Part has no attribute `title`"
    );
    assert_eq!(
        error("entity Part = product {name = 'x}"),
        "x.rules:1:31: the text is not closed on its line"
    );
    assert_eq!(
        error("entity Part = product {@nothing}"),
        "x.rules:1:25: no path `nothing` is declared before this"
    );
    assert_eq!(
        error("Part = product"),
        "x.rules:1:1: expected `entity`, `value`, `path` or `notice`, found `Part`"
    );
}

#[test]
fn endless_paths_are_refused() {
    assert!(
        error("path a = @a\nentity Part = product {@a}").ends_with("nested too deeply or too long")
    );
    let deep = format!("entity Part = product {}", "{".repeat(100_000));
    assert!(error(&deep).ends_with("nested too deeply or too long"));
}

#[test]
fn a_damaged_rule_file_is_compiled_or_refused_at_a_place_inside_it() {
    let original = include_str!("../../rules/location.rules");
    let mut random = fastrand::Rng::with_seed(1276);
    for _ in 0..40 {
        let mut words: Vec<&str> = original.split(' ').collect();
        for _ in 0..3 {
            let (from, to) = (random.usize(..words.len()), random.usize(..words.len()));
            words[to] = words[from];
        }
        let text = words.join(" ");
        if let Err(error) = Modules::with(&[("x.rules", &text)]) {
            let line: usize = error.to_string().split(':').nth(1).unwrap().parse().unwrap();
            assert!((1..=text.lines().count()).contains(&line), "{error}");
        }
    }
}
