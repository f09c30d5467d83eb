//! `stepgraph publish`.

use crate::context::Context;
use crate::report::{counted, printable};
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A new or empty folder, or one that holds an earlier site
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Only this product, its versions and its individuals (id, name or IRI)
    #[arg(long)]
    product: Option<String>,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let (store, product) = (context.sparql()?, self.product.as_deref());
        let warn = &mut |warning: String| eprintln!("warning: {}", printable(&warning));
        let site = stepgraph_server::publish_and_warn(&*store, &self.folder, product, warn)?;
        eprintln!(
            "published {} with {}, and {}; open {}",
            counted(site.environments as u64, "environments"),
            counted(site.readings as u64, "readings"),
            counted(site.items as u64, "items"),
            self.folder.join("index.html").display()
        );
        Ok(())
    }
}
