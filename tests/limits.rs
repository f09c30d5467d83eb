//! Input beyond each stated limit is refused, with 1 GB of memory at most.
#![cfg(unix)]

mod common;

use common::{Sandbox, part21, text};
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::{self, Write};
use std::process::Command;

/// What a shell command prints that must fail with status 1. `$0` is the binary.
fn refused_within_1_gb(sandbox: &Sandbox, script: &str) -> io::Result<String> {
    let output = Command::new("sh")
        .args(["-c", &format!("ulimit -v 1000000; {script}"), env!("CARGO_BIN_EXE_stepgraph")])
        .current_dir(sandbox.path(""))
        .env("STEPGRAPH_STORE", "store")
        .output()?;
    assert_eq!(output.status.code(), Some(1), "{}", text(&output.stderr));
    Ok(text(&output.stderr))
}

fn refusal(bytes: impl AsRef<[u8]>) -> io::Result<String> {
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", bytes);
    refused_within_1_gb(&sandbox, "exec \"$0\" load a.stp --skip-invalid")
}

fn gzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
    encoder.write_all(bytes)?;
    encoder.finish()
}

#[test]
fn nesting() -> io::Result<()> {
    let nested = |open: &str, depth| {
        part21("S", &format!("#1=A({}1{});", open.repeat(depth), ")".repeat(depth)))
    };
    for open in ["(", "T("] {
        assert!(refusal(nested(open, 1_000_000))?.contains("limit of 64 levels"));
        assert!(refusal(nested(open, 65))?.contains("limit of 64 levels"));
        let sandbox = Sandbox::new();
        sandbox.write("a.stp", nested(open, 64));
        sandbox.ok(&["load", "a.stp"]);
    }
    Ok(())
}

#[test]
fn string_length() -> io::Result<()> {
    let message = refusal(part21("S", &format!("#1=A('{}');", "x".repeat((16 << 20) + 1))))?;
    assert!(message.contains("a.stp:8:6: #1") && message.contains("limit of 16 MiB"), "{message}");
    assert!(message.len() < 500);
    Ok(())
}

#[test]
fn instance_count() -> io::Result<()> {
    let file = part21("S", "@");
    let (head, tail) = file.split_once('@').unwrap_or_default();
    let instances = gzip("#1=A();".repeat(100_001).as_bytes())?.repeat(200);
    let packed = [gzip(head.as_bytes())?, instances, gzip(tail.as_bytes())?].concat();
    assert!(refusal(packed)?.contains("limit of 20 million"));
    Ok(())
}

#[test]
fn unpacked_size() -> io::Result<()> {
    let bomb = gzip(&vec![b' '; 1 << 20])?.repeat(2100);
    assert!(refusal(bomb)?.contains("limit of 2 GiB"));
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("a.stp"))?.set_len(3 << 30)?;
    assert!(refused_within_1_gb(&sandbox, "exec \"$0\" load a.stp")?.contains("limit of 2 GiB"));
    Ok(())
}
