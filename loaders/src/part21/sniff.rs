//! Says what a file is when it is not Part 21.

use memchr::memmem;

const SIGNATURES: &[(&[u8], &str)] = &[
    (b"version https://git-lfs", "a Git LFS pointer (`git lfs pull` fetches the real file)"),
    (b"/annex/objects/", "a git-annex pointer (`git annex get` fetches the real file)"),
    (b"%PDF", "a PDF document"),
    (b"PK\x03\x04", "a zip archive"),
    (b"\x1F\x8B", "gzip-compressed data"),
    (b"7z\xBC\xAF", "a 7-Zip archive (unpack it first)"),
    (b"Rar!", "a RAR archive (unpack it first)"),
    (b"\xFD7zXZ", "xz-compressed data (unpack it first)"),
    (b"BZh", "bzip2-compressed data (unpack it first)"),
    (b"\x28\xB5\x2F\xFD", "Zstandard-compressed data (unpack it first)"),
    (b"\xD0\xCF\x11\xE0", "a native CAD or Office document"),
    (b"\x89PNG", "a PNG image"),
    (b"\xFF\xD8\xFF", "a JPEG image"),
    (b"solid ", "an STL mesh"),
    (b"STEP;", "a STEP file of the draft format from before 1994"),
    (b"{", "JSON"),
];

/// What a file is, or seems to be.
pub(super) fn format(bytes: &[u8]) -> &'static str {
    known_format(bytes).unwrap_or_else(|| likely_format(bytes))
}

/// Whether what stands before `ISO-10303-21;` is a container or a page, and not a stray line.
pub(super) fn is_wrapping(before: &[u8]) -> bool {
    known_format(before).is_some()
        && [&b"\0"[..], b"</", b"?>", b"\":"]
            .iter()
            .any(|mark| memmem::find(before, mark).is_some())
}

fn known_format(bytes: &[u8]) -> Option<&'static str> {
    let start = bytes.trim_ascii_start();
    if let Some((_, format)) = SIGNATURES.iter().find(|(mark, _)| start.starts_with(mark)) {
        return Some(format);
    }
    if bytes.get(257..262) == Some(b"ustar") && bytes[..100].contains(&0) {
        return Some("a tar archive (unpack it first)");
    }
    let head = start[..start.len().min(4096)].to_ascii_lowercase();
    let mentions = |word: &str| memmem::find(&head, word.as_bytes()).is_some();
    match head[..] {
        [b'<', b'<', ..] => None,
        [b'<', ..] if mentions("<html") || mentions("<!doctype html") || mentions("<body") => {
            Some("an HTML page, perhaps the error page of a failed download")
        }
        [b'<', ..] if ["10303", "ifcxml", "<uos", ":uos"].into_iter().any(mentions) => {
            Some("STEP in XML (ISO 10303-28, Part 28)")
        }
        [b'<', ..] => Some("an XML document"),
        _ => None,
    }
}

fn likely_format(bytes: &[u8]) -> &'static str {
    let head = &bytes[..bytes.len().min(4096)];
    let first_line = head.split(|byte| b"\r\n".contains(byte)).next().unwrap_or_default();
    if bytes.trim_ascii().is_empty() {
        "empty"
    } else if head.contains(&0) {
        "binary data"
    } else if memmem::find(bytes, b"END_SCHEMA").is_some() {
        "an EXPRESS schema (give it with `schema`)"
    } else if first_line.len() == 80 && first_line[72] == b'S' {
        "an IGES file"
    } else if !first_line.starts_with(b"#") && first_line.iter().any(|b| b",;\t".contains(b)) {
        "text, perhaps a table (`stepgraph import` takes those)"
    } else {
        "text that does not begin with ISO-10303-21;"
    }
}
