//! `stepgraph validate`.

use super::load::flags::SchemaFlags;
use crate::context::Context;
use crate::report::counted;
use serde_json::json;
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use stepgraph::{Files, Spelling};
use stepgraph_loaders::part21::Diagnostic;
use stepgraph_loaders::validation::{self, RuleFinding, RuleFindings, RulesError, Verdict};

const NOT_EVALUATED: &str =
    "WHERE rules, global rules, UNIQUE rules and INVERSE bounds are not evaluated.";

#[derive(clap::Args)]
#[command(
    after_help = "The exit status is 1 if anything is found, or if a rule cannot be evaluated."
)]
pub struct Args {
    /// Part 21 files (also .gz and .stpZ), folders and zip archives; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    schemas: SchemaFlags,
    /// Also evaluate the WHERE, global and UNIQUE rules and the INVERSE bounds of the --schema
    #[arg(long)]
    rules: bool,
    /// Print a line of JSON for each file
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self, _context: &Context) -> anyhow::Result<()> {
        let options = self.schemas.options()?;
        let setup = options.setup()?;
        if self.rules && setup.schemas(None).given.is_none() {
            anyhow::bail!(Spelling::Flag.apply(&RulesError::NoSchema.to_string()));
        }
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
            let (file, bytes) = (&input.file, &input.bytes);
            let mut verdict = match self.rules {
                true => validation::validate_with_rules(file, bytes, &options.source, &setup)?,
                false => validation::validate(file, bytes, &options.source, &setup),
            };
            for finding in &mut verdict.findings.listed {
                finding.diagnostic.message = Spelling::Flag.apply(&finding.diagnostic.message);
            }
            failed += u64::from(!verdict.is_valid());
            let written = match self.json {
                true => write_json(&mut out, file, &verdict, self.rules),
                false => write_text(&mut out, file, &verdict),
            };
            match written.and_then(|()| out.flush()) {
                // The exit status still has to tell whether the files are valid.
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => {}
                written => written?,
            }
        }
        if !self.json && !self.rules {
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
    let mut summary = counted(verdict.instances as u64, "instances");
    summary += &format!(", {}", tally(findings.listed.len(), findings.unlisted, "findings"));
    if let Some(rules) = &verdict.rules {
        for RuleFinding { rule, diagnostic, .. } in &rules.broken {
            write_rule(out, diagnostic, format!("breaks {rule}"))?;
        }
        for RuleFinding { rule, diagnostic, count, .. } in &rules.unevaluated {
            let others =
                if *count > 1 { format!(" (here and {} more)", count - 1) } else { String::new() };
            write_rule(out, diagnostic, format!("{rule} could not be evaluated{others}"))?;
        }
        summary += &format!(", {}", tally(rules.broken.len(), rules.unlisted, "broken rules"));
        if !rules.unevaluated.is_empty() {
            summary +=
                &format!(", {} not evaluated", counted(rules.unevaluated.len() as u64, "rules"));
        }
    }
    writeln!(out, "{file}: {summary}")
}

fn write_rule(out: &mut dyn Write, diagnostic: &Diagnostic, heading: String) -> io::Result<()> {
    let mut line = diagnostic.clone();
    line.message = heading + ": " + &diagnostic.message;
    writeln!(out, "{line}")
}

/// `no findings`, `2 findings` or `10,002 findings (2 not listed)`.
fn tally(listed: usize, unlisted: usize, things: &str) -> String {
    let all = counted((listed + unlisted) as u64, things);
    match (listed, unlisted) {
        (0, 0) => format!("no {things}"),
        (_, 0) => all,
        _ => format!("{all} ({unlisted} not listed)"),
    }
}

fn write_json(
    out: &mut dyn Write,
    file: &str,
    verdict: &Verdict,
    has_rules: bool,
) -> io::Result<()> {
    let mut line = json!({
        "file": file,
        "valid": verdict.is_valid(),
        "instances": verdict.instances,
        "findings": verdict.findings.listed,
        "unlisted": verdict.findings.unlisted,
    });
    // A file that cannot be read has the lists too, empty, and the note.
    if has_rules {
        let none = RuleFindings::default();
        let rules = verdict.rules.as_ref().unwrap_or(&none);
        line["broken_rules"] = json!(rules.broken);
        line["unlisted_broken_rules"] = json!(rules.unlisted);
        line["unevaluated_rules"] = json!(rules.unevaluated);
        line["rule_results"] = json!({ "true": rules.held, "unknown": rules.unknown });
    }
    if verdict.rules.is_none() {
        line["note"] = json!(NOT_EVALUATED);
    }
    writeln!(out, "{line}")
}
