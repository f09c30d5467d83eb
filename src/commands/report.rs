//! `stepgraph report`.

use crate::context::Context;
use crate::report::{printable, usage};
use anyhow::Context as _;
use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use stepgraph_server::Report;
use stepgraph_store::CancellationToken;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  stepgraph report --product SN-101 --output SN-101.html")]
pub struct Args {
    /// The item, or a design for all its individuals (id, name or IRI)
    #[arg(long)]
    product: String,
    /// The page to write; FILE.svg gives the timeline as a picture [default: standard output]
    #[arg(long, short, value_name = "FILE.html")]
    output: Option<PathBuf>,
    /// Judge from this time on
    #[arg(long, value_name = "TIME")]
    from: Option<String>,
    /// Judge up to this time
    #[arg(long, value_name = "TIME")]
    to: Option<String>,
    /// Judge only this property
    #[arg(long)]
    property: Option<String>,
    /// The longest pause between readings that does not count as unknown time, such as `2 h`
    #[arg(long, value_name = "DURATION")]
    max_gap: Option<String>,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let ending = self.output.as_ref().and_then(|path| path.extension());
        let ending = ending.map(|it| it.to_string_lossy().to_lowercase());
        if ending.as_deref() == Some("pdf") {
            return Err(usage("a report is HTML, which a browser prints as PDF").into());
        }
        let flags = [&self.from, &self.to, &self.property, &self.max_gap];
        let flags = ["from", "to", "property", "max-gap"].into_iter().zip(flags);
        let arguments: Vec<_> =
            flags.filter_map(|(name, it)| Some((name, it.as_deref()?))).collect();
        let repository = context.data()?;
        let cancel = CancellationToken::new();
        let report = Report::read(&**repository.sparql(), &self.product, &arguments, &cancel)?;
        let text = match ending.as_deref() {
            Some("svg") => report.picture()?,
            _ => {
                let stored = repository.store().ok().map(|store| store.sources()).transpose()?;
                report.page(stored.as_deref())
            }
        };
        let Some(path) = &self.output else { return Ok(io::stdout().write_all(text.as_bytes())?) };
        fs::write(path, text).with_context(|| path.display().to_string())?;
        eprintln!("wrote {}", path.display());
        for (item, verdict) in report.verdicts() {
            eprintln!("  {}: {verdict}", printable(item));
        }
        Ok(())
    }
}
