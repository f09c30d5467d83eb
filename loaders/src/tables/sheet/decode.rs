//! From a file's bytes to its text.

use crate::part21::encoding::{self, Decoder, Reading};
use crate::tables::error::{Unreadable, refuse};
use crate::tables::options::Options;
use crate::tables::report::{Log, quoted};
use encoding_rs::{Encoding, WINDOWS_1252};
use memchr::memmem;
use std::borrow::Cow;
use std::iter::successors;
use std::ops::Range;

/// No code page uses these bytes within a character.
const BREAKS: [char; 5] = ['\n', '\r', '\t', ',', ';'];
/// °C and (℃) in GBK. Where a header has nothing else beyond ASCII, a detector cannot tell.
const GBK_DEGREES: [&[u8]; 2] = [b"\xA1\xE3C", b"(\xA1\xE6)"];

pub fn text<'a>(
    bytes: &'a [u8],
    options: &Options,
    log: &mut Log,
) -> Result<Cow<'a, str>, Unreadable> {
    let (bytes, was_utf16) = encoding::ascii_compatible(bytes);
    let told = options.encoding.as_deref().filter(|_| !was_utf16).map(str::parse);
    let told = told.transpose().map_err(Unreadable)?;
    if let (None, Cow::Borrowed(bytes)) = (told, &bytes)
        && let Ok(text) = str::from_utf8(bytes)
    {
        return Ok(text.into());
    }
    let decoder = match told {
        Some(told) => Decoder::Told(told),
        None if GBK_DEGREES.iter().any(|it| memmem::find(&bytes, it).is_some()) => {
            Decoder::Guessing("gbk".parse().ok())
        }
        None if has_only_stray_bytes(&bytes) => return Ok(repair_stray_bytes(&bytes, log).into()),
        None => Decoder::guess(pieces(&bytes).map(|piece| &bytes[piece]), ""),
    };
    by_pieces(&bytes, &decoder, log).map(Cow::Owned)
}

/// The cells that have bytes beyond ASCII. In most logs, these are in the header alone.
fn pieces(bytes: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let is_break = |byte: &u8| BREAKS.contains(&char::from(*byte));
    let next = move |from: usize| {
        let at = from + Encoding::ascii_valid_up_to(&bytes[from..]);
        let start = bytes[from..at].iter().rposition(is_break).map_or(from, |it| from + it + 1);
        let end = bytes[at..].iter().position(is_break).map_or(bytes.len(), |it| at + it + 1);
        (at < bytes.len()).then_some(start..end)
    };
    successors(next(0), move |last| next(last.end))
}

/// Cells that were pasted together may differ in their encodings.
fn by_pieces(bytes: &[u8], decoder: &Decoder, log: &mut Log) -> Result<String, Unreadable> {
    let (mut text, mut is_announced) = (String::with_capacity(bytes.len() + 1024), false);
    let ascii = |range: Range<usize>| str::from_utf8(&bytes[range]).unwrap_or_default();
    let mut done = 0;
    for piece in pieces(bytes) {
        text += ascii(done..piece.start);
        done = piece.end;
        let (decoded, reading) = decoder.decode(&bytes[piece]);
        let sample = || quoted(decoded.trim_end_matches(BREAKS));
        match reading {
            Reading::Damaged(encoding) => {
                let (line, sample) = (text.matches('\n').count() + 1, sample());
                refuse!("line {line}: {sample} is not {encoding}; give `encoding`");
            }
            Reading::Guessed(encoding) if !is_announced => {
                is_announced = true;
                log.warn(format!(
                    "guessed the encoding {encoding}, which gives {}; see `encoding`",
                    sample()
                ));
            }
            _ => {}
        }
        text.push_str(&decoded);
    }
    Ok(text + ascii(done..bytes.len()))
}

/// Whether this is UTF-8 into which an editor has put a few bytes of a code page.
fn has_only_stray_bytes(bytes: &[u8]) -> bool {
    let beyond_ascii = |text: &str| text.chars().filter(|it| !it.is_ascii()).count();
    let chunks = || pieces(bytes).flat_map(|piece| bytes[piece].utf8_chunks());
    let sound: usize = chunks().map(|chunk| beyond_ascii(chunk.valid())).sum();
    let stray: usize = chunks().map(|chunk| chunk.invalid().len()).sum();
    stray > 0 && sound > 2 * stray
}

fn repair_stray_bytes(bytes: &[u8], log: &mut Log) -> String {
    log.warn("some bytes are not UTF-8, and are read as windows-1252; see `encoding`".to_owned());
    let parts = bytes.utf8_chunks().flat_map(|chunk| {
        [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
    });
    parts.collect()
}
