//! `stepgraph publish`.

use crate::context::Context;
use crate::report::counted;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Args {
    /// A new or empty folder, or one that holds an earlier site
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Only the environments of this product, its versions and its individuals (id, name or IRI)
    #[arg(long)]
    product: Option<String>,
}

impl Args {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        let site =
            stepgraph_server::publish(&*context.sparql()?, &self.folder, self.product.as_deref())?;
        eprintln!(
            "published {} with {}; open {}",
            counted(site.environments as u64, "environments"),
            counted(site.readings as u64, "readings"),
            self.folder.join("index.html").display()
        );
        Ok(())
    }
}
