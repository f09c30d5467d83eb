//! `stepgraph validate`.

use super::load::flags::SchemaFlags;
use crate::context::Context;
use crate::report::counted;
use serde_json::json;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use stepgraph::{Files, Spelling};
use stepgraph_loaders::validation::{self, Verdict};

const NOT_EVALUATED: &str =
    "WHERE rules, global rules, UNIQUE rules and INVERSE bounds are not evaluated.";

#[derive(clap::Args)]
#[command(after_help = format!("{NOT_EVALUATED} The exit status is 1 if anything is found."))]
pub struct Args {
    /// Part 21 files (also .gz and .stpZ), folders and zip archives; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    schemas: SchemaFlags,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        let options = self.schemas.options()?;
        let setup = options.setup()?;
        let mut out = BufWriter::new(io::stdout().lock());
        let (mut files, mut failed) = (0, 0);
        for input in Files::find(&self.paths, &options)?.read() {
            files += 1;
            let input = match input {
                Ok(input) => input,
                Err(unreadable) => {
                    eprintln!(
                        "error: {}: {}",
                        unreadable.file,
                        Spelling::Flag.apply(&unreadable.cause)
                    );
                    failed += 1;
                    continue;
                }
            };
            let mut verdict =
                validation::validate(&input.file, &input.bytes, &options.source, &setup);
            for finding in &mut verdict.findings.listed {
                finding.diagnostic.message = Spelling::Flag.apply(&finding.diagnostic.message);
            }
            failed += u64::from(!verdict.findings.is_empty());
            let write = if self.json { write_json } else { write_text };
            match write(&mut out, &input.file, &verdict).and_then(|()| out.flush()) {
                // The exit status still has to tell whether the files are valid.
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
                written => written?,
            }
        }
        if !self.json {
            let _ = writeln!(out, "{NOT_EVALUATED}").and_then(|()| out.flush());
        }
        anyhow::ensure!(failed == 0, "{failed} of {} did not pass", counted(files, "files"));
        Ok(())
    }
}

fn write_text(out: &mut dyn Write, file: &str, verdict: &Verdict) -> io::Result<()> {
    let findings = &verdict.findings;
    for finding in &findings.listed {
        writeln!(out, "{:#}", finding.diagnostic)?;
    }
    let instances = counted(verdict.instances as u64, "instances");
    let found = counted(findings.len() as u64, "findings");
    match findings.unlisted {
        0 if findings.is_empty() => writeln!(out, "{file}: {instances}, no findings"),
        0 => writeln!(out, "{file}: {instances}, {found}"),
        unlisted => writeln!(out, "{file}: {instances}, {found} ({unlisted} not listed)"),
    }
}

fn write_json(out: &mut dyn Write, file: &str, verdict: &Verdict) -> io::Result<()> {
    let line = json!({
        "file": file,
        "valid": verdict.findings.is_empty(),
        "instances": verdict.instances,
        "findings": verdict.findings.listed,
        "unlisted": verdict.findings.unlisted,
        "note": NOT_EVALUATED,
    });
    writeln!(out, "{line}")
}
