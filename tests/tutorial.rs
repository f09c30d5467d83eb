//! Runs the commands of the tutorial, and compares what they print with what it shows.

mod common;

use common::{Sandbox, repository_file, text};
use std::fs;

/// Each command of the `console` blocks, with the lines shown below it.
fn steps(page: &str) -> Vec<(&str, Vec<&str>)> {
    let blocks = page.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let steps = blocks.flat_map(|block| block.trim_start_matches("$ ").split("\n$ "));
    steps.filter_map(|step| Some((step.lines().next()?, step.lines().skip(1).collect()))).collect()
}

/// As a shell splits it, if its only quotes are double ones.
fn words(command: &str) -> Vec<&str> {
    let parts = command.split('"').enumerate();
    parts
        .flat_map(
            |(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() },
        )
        .collect()
}

/// `...` stands for the rest of a line, and columns may be of any width.
fn matches(shown: &str, printed: &str) -> bool {
    let squeezed = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    match shown.strip_suffix("...") {
        Some(start) => squeezed(printed).starts_with(&squeezed(start)),
        None => squeezed(printed) == squeezed(shown),
    }
}

#[test]
fn the_tutorial_works_as_shown() {
    let sandbox = Sandbox::new();
    let page = fs::read_to_string(repository_file("docs/tutorial.md")).unwrap().replace("\\\n", "");
    let steps = steps(&page);
    assert_eq!(steps.len(), 21);
    for (command, shown) in steps {
        let words = words(command);
        for name in words.iter().filter(|word| word.starts_with("examples/")) {
            sandbox.write(name, fs::read(repository_file(name)).unwrap());
        }
        let printed = match words.as_slice() {
            ["cat", file] => fs::read_to_string(sandbox.path(file)).unwrap(),
            ["stepgraph", args @ ..] => {
                let output = sandbox.run(args);
                assert!(output.status.success(), "{command}: {}", text(&output.stderr));
                text(&output.stdout) + &text(&output.stderr)
            }
            _ => panic!("unknown command: {command}"),
        };
        let mut lines = printed.lines();
        for line in shown.into_iter().filter(|line| *line != "...") {
            assert!(lines.any(|it| matches(line, it)), "{command}\nlacks: {line}\nin:\n{printed}");
        }
    }
}
