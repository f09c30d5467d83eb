//! Gzipped N-Quads in numbered files of a bounded size, as bulk loaders take them.

use super::shard::Shard;
use crate::report::counted;
use anyhow::Context as _;
use flate2::Compression;
use flate2::write::GzEncoder;
use oxrdf::QuadRef;
use oxrdfio::{RdfFormat, RdfSerializer};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

const DEFAULT_BYTES: u64 = 256 << 20;

pub struct Parts {
    folder: PathBuf,
    /// Shards can share a folder.
    prefix: String,
    limit: u64,
    count: u64,
    quads: u64,
    /// The part being written, and its size so far.
    open: Option<(BufWriter<GzEncoder<File>>, u64)>,
    line: Vec<u8>,
}

impl Parts {
    pub fn new(folder: PathBuf, shard: Option<Shard>, limit: Option<u64>) -> anyhow::Result<Self> {
        let prefix =
            shard.map_or("part".into(), |it| format!("shard-{}-of-{}", it.number, it.count));
        fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
        let limit = limit.unwrap_or(DEFAULT_BYTES);
        let parts = Self { folder, prefix, limit, count: 0, quads: 0, open: None, line: vec![] };
        // Left-over parts would be loaded along with the new ones.
        let first = parts.path(1);
        anyhow::ensure!(
            !first.exists(),
            "{} is there from an earlier conversion; remove its parts or choose another folder",
            first.display()
        );
        Ok(parts)
    }

    pub fn write(&mut self, quad: QuadRef<'_>) -> io::Result<()> {
        self.line.clear();
        RdfSerializer::from_format(RdfFormat::NQuads)
            .for_writer(&mut self.line)
            .serialize_quad(quad)?;
        let length = self.line.len() as u64;
        if self.open.as_ref().is_some_and(|(_, size)| size + length > self.limit) {
            self.close()?;
        }
        let (out, size) = match &mut self.open {
            Some(open) => open,
            None => {
                let encoder = GzEncoder::new(File::create(self.draft())?, Compression::new(3));
                self.open.insert((BufWriter::with_capacity(1 << 18, encoder), 0))
            }
        };
        *size += length;
        self.quads += 1;
        out.write_all(&self.line)
    }

    /// Says what was written.
    pub fn finish(mut self) -> io::Result<String> {
        self.close()?;
        let (quads, parts) = (counted(self.quads, "quads"), counted(self.count, "parts"));
        Ok(format!("wrote {quads} in {parts} to {}", self.folder.display()))
    }

    /// A part has its name only when it is whole.
    fn close(&mut self) -> io::Result<()> {
        if let Some((out, _)) = self.open.take() {
            out.into_inner()?.finish()?;
            self.count += 1;
            fs::rename(self.draft(), self.path(self.count))?;
        }
        Ok(())
    }

    fn path(&self, number: u64) -> PathBuf {
        self.folder.join(format!("{}-{number:05}.nq.gz", self.prefix))
    }

    fn draft(&self) -> PathBuf {
        self.folder.join(format!(".{}.unfinished", self.prefix))
    }
}

/// `5000`, `64K`, `256M`, `1GB` or `1GiB`.
pub fn size(text: &str) -> Result<u64, &'static str> {
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let shift = match unit.trim().to_ascii_uppercase().trim_end_matches(['I', 'B']) {
        "" => Some(0),
        "K" => Some(10),
        "M" => Some(20),
        "G" => Some(30),
        _ => None,
    };
    let number = text[..text.len() - unit.len()].parse::<u64>().ok().filter(|&number| number > 0);
    let bytes = number.zip(shift).and_then(|(number, shift)| number.checked_mul(1 << shift));
    bytes.ok_or("a size is a whole number above 0, with or without K, M or G")
}
