//! From a file's bytes to its text.

use crate::part21::encoding::{self, Decoder, Reading};
use crate::tables::error::{Unreadable, refuse};
use crate::tables::options::Options;
use crate::tables::report::{Log, quoted};
use encoding_rs::WINDOWS_1252;
use memchr::memmem;
use std::borrow::Cow;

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
        None => Decoder::guess(pieces(&bytes), ""),
    };
    by_pieces(&bytes, &decoder, log).map(Cow::Owned)
}

fn pieces(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| BREAKS.contains(&char::from(*byte)))
}

/// Cells that were pasted together may differ in their encodings.
fn by_pieces(bytes: &[u8], decoder: &Decoder, log: &mut Log) -> Result<String, Unreadable> {
    let (mut text, mut is_announced) = (String::with_capacity(bytes.len()), false);
    for piece in pieces(bytes) {
        let (decoded, reading) = decoder.decode(piece);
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
    Ok(text)
}

/// Whether this is UTF-8 into which an editor has put a few bytes of a code page.
fn has_only_stray_bytes(bytes: &[u8]) -> bool {
    let beyond_ascii = |text: &str| text.chars().filter(|it| !it.is_ascii()).count();
    let sound: usize = bytes.utf8_chunks().map(|chunk| beyond_ascii(chunk.valid())).sum();
    let stray: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    stray > 0 && sound > 2 * stray
}

fn repair_stray_bytes(bytes: &[u8], log: &mut Log) -> String {
    log.warn("some bytes are not UTF-8, and are read as windows-1252; see `encoding`".to_owned());
    let parts = bytes.utf8_chunks().flat_map(|chunk| {
        [chunk.valid().into(), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0]
    });
    parts.collect()
}
