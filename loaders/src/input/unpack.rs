//! Sources that are one compressed file.

use super::archive;
use super::bounded::{bounded, damaged};
use flate2::bufread::MultiGzDecoder;
use std::borrow::Cow;
use std::io::{self, Read};

/// The content of a source that is one gzip or zip compressed file; any other as it is.
pub fn unpack(bytes: &[u8]) -> io::Result<Cow<'_, [u8]>> {
    if bytes.starts_with(b"\x1F\x8B") {
        let read = |limit, out: &mut dyn io::Write| {
            io::copy(&mut MultiGzDecoder::new(bytes).take(limit), out).map_err(damaged)
        };
        bounded(read).map(Cow::Owned)
    } else if archive::is_zip(bytes) {
        archive::only_file(bytes).map(Cow::Owned)
    } else {
        Ok(Cow::Borrowed(bytes))
    }
}
