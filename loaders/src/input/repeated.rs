//! Finds the names that a zip archive has more than once. The zip crate shows only the last of each.

use std::collections::HashSet;
use std::io::{self, Read, Seek, SeekFrom};

const SIGNATURE: &[u8] = b"PK\x01\x02";
const HEADER_BYTES: usize = 46;
/// Where a header of the central directory has the lengths of the name, the extra field and the comment.
const LENGTHS: [usize; 3] = [28, 30, 32];

/// The raw names that come again in the central directory that begins at `start`.
pub(super) fn names(stream: &mut (impl Read + Seek), start: u64) -> io::Result<HashSet<Vec<u8>>> {
    stream.seek(SeekFrom::Start(start))?;
    let (mut seen, mut repeated) = (HashSet::new(), HashSet::new());
    let mut header = [0; HEADER_BYTES];
    while stream.read_exact(&mut header).is_ok() && header.starts_with(SIGNATURE) {
        let [name, extra, comment] =
            LENGTHS.map(|at| usize::from(u16::from_le_bytes([header[at], header[at + 1]])));
        let mut fields = vec![0; name + extra + comment];
        stream.read_exact(&mut fields)?;
        fields.truncate(name);
        repeated.extend(seen.replace(fields));
    }
    Ok(repeated)
}
