//! Recordings in an answer: for each of their sources a line of JSON, its index and its columns.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::sync::Arc;
use stepgraph_series::{Bytes, Readings, Recording};
use stepgraph_store::Error;

/// The channels that were asked for, and the sizes of the two parts that follow.
type Head = (Vec<u32>, usize, usize);

/// Writes recordings as they are stored. That is a few bytes a reading, and nothing is decoded.
pub fn pack_recordings(recordings: &[Recording]) -> Result<Vec<u8>, Error> {
    let mut sources = BTreeMap::<_, (&Readings, Vec<u32>)>::new();
    for recording in recordings {
        let (readings, number) = recording.place();
        let source = sources.entry(&recording.channel().source);
        source.or_insert((readings, Vec::new())).1.push(number);
    }
    let mut packed = Vec::new();
    for (readings, numbers) in sources.into_values() {
        let (index, columns) = (readings.index(), readings.columns().bytes()?);
        let _ = writeln!(packed, "{}", serde_json::json!((numbers, index.len(), columns.len())));
        packed.extend(index);
        packed.extend_from_slice(&columns);
    }
    Ok(packed)
}

pub(super) fn unpack_recordings(mut packed: Bytes) -> io::Result<Vec<Recording>> {
    let mut recordings = Vec::new();
    while !packed.is_empty() {
        let end = packed.iter().position(|&byte| byte == b'\n').map_or(usize::MAX, |at| at + 1);
        let mut take = |size| match size <= packed.len() {
            true => Ok(packed.split_to(size)),
            false => Err(io::Error::other("the server's readings were cut short")),
        };
        let (numbers, index, columns): Head = serde_json::from_slice(&take(end)?)?;
        let readings = Readings::open(&take(index)?, Arc::new(take(columns)?));
        let all = readings.map_err(io::Error::other)?.recordings();
        recordings.extend(all.filter(|recording| numbers.contains(&recording.place().1)));
    }
    Ok(recordings)
}
