//! Reading and decompression that cannot be made to fill the memory.

use crate::part21::MAX_BYTES;
use std::io::{self, BufReader, Read, Seek};

/// Anything larger is measured before it is given memory.
const UNMEASURED_BYTES: u64 = 16 << 20;

/// Reads a stream to its end, unless that lies beyond the limit on a source's size.
pub(super) fn read_stream(mut stream: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if stream.by_ref().take(UNMEASURED_BYTES).read_to_end(&mut bytes)? as u64 != UNMEASURED_BYTES {
        return Ok(bytes);
    }
    let mut spool = tempfile::tempfile()?;
    let rest = io::copy(&mut stream.take(MAX_BYTES + 1 - UNMEASURED_BYTES), &mut spool)?;
    reserve(&mut bytes, UNMEASURED_BYTES + rest)?;
    spool.rewind()?;
    spool.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// `read` copies at most so many bytes from the start of the content, and says how many it did.
pub(super) fn bounded(
    mut read: impl FnMut(u64, &mut dyn io::Write) -> io::Result<u64>,
) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if read(UNMEASURED_BYTES, &mut bytes)? == UNMEASURED_BYTES {
        bytes = Vec::new();
        let size = read(MAX_BYTES + 1, &mut io::sink())?;
        reserve(&mut bytes, size)?;
        read(size + 1, &mut bytes)?;
    }
    Ok(bytes)
}

pub(super) fn read_file(mut file: std::fs::File) -> io::Result<Vec<u8>> {
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return read_stream(BufReader::new(file));
    }
    let mut bytes = Vec::new();
    reserve(&mut bytes, metadata.len())?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub(super) fn check_size(size: u64) -> io::Result<()> {
    match size {
        ..=MAX_BYTES => Ok(()),
        _ => Err(io::Error::other(format!(
            "its unpacked size is beyond the limit of {} GiB",
            MAX_BYTES >> 30
        ))),
    }
}

fn reserve(bytes: &mut Vec<u8>, size: u64) -> io::Result<()> {
    check_size(size)?;
    bytes.try_reserve_exact(size as usize - bytes.len()).map_err(|_| {
        io::Error::other(format!("there is not enough memory for its {} MiB", size >> 20))
    })
}

pub(super) fn damaged(error: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("the compressed data is truncated or damaged ({error})"))
}
