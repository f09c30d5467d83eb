//! Raw bytes beyond ASCII in strings. Edition 3 says UTF-8; older exporters use their code page.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};
use rustc_hash::FxHashSet;
use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

/// The detector has made up its mind long before it has seen this much.
const SAMPLE_BYTES: usize = 64 << 10;

/// A character encoding, parsed from a label such as `windows-1251`, `gbk` or `shift_jis`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let folded = label.trim().to_ascii_lowercase();
        let known = match folded.as_str() {
            "cp932" | "shiftjis" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            "latin-1" => "latin1",
            "utf16" => "utf-16",
            other => other,
        };
        encoding_rs::Encoding::for_label_no_replacement(known.as_bytes()).map(Self).ok_or_else(|| {
            format!(
                "'{label}' is not a known encoding; try utf-8, windows-1252, windows-1251, gbk, \
                 big5, shift_jis or euc-kr"
            )
        })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.name())
    }
}

/// The file without its byte order mark, and as UTF-8 if it was UTF-16. The flag says that it was.
pub(crate) fn ascii_compatible(bytes: &[u8]) -> (Cow<'_, [u8]>, bool) {
    let (encoding, mark) = match (encoding_rs::Encoding::for_bom(bytes), bytes) {
        (Some(marked), _) => marked,
        (None, [1..=127, 0, 1..=127, 0, ..]) => (UTF_16LE, 0),
        (None, [0, 1..=127, 0, 1..=127, ..]) => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    };
    if encoding == UTF_8 {
        return (bytes[mark..].into(), false);
    }
    let (text, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
    (text.into_owned().into_bytes().into(), true)
}

/// How sure one can be of a decoded string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Certain,
    Guessed(Encoding),
    /// Some bytes mean nothing in the encoding and became U+FFFD.
    Damaged(Encoding),
}

/// Decodes the strings of one file, which may mix UTF-8 with one other encoding.
pub(crate) enum Decoder {
    Told(Encoding),
    Guessing(Option<Encoding>),
}

impl Decoder {
    /// `context` is the file's other text: its escapes hint at the language.
    pub fn guess<'a>(strings: impl Iterator<Item = &'a [u8]>, context: &str) -> Self {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        let mut seen = FxHashSet::default();
        let mut sample = Vec::new();
        for string in strings.filter(|string| !is_utf8_but_for_its_end(string)) {
            if sample.len() < SAMPLE_BYTES && seen.insert(string) {
                sample.extend_from_slice(string);
                sample.push(b' ');
            }
        }
        Self::Guessing((!sample.is_empty()).then(|| {
            detector.feed(&sample, true);
            let guess = |region: Option<&str>| {
                detector.guess(region.map(str::as_bytes), Utf8Detection::Deny)
            };
            let region = region(context).or_else(|| looks_western(&sample).then_some("de"));
            Encoding(guess(region.or_else(|| commoner_neighbour(guess(None), &sample))))
        }))
    }

    pub fn decode<'a>(&self, string: &'a [u8]) -> (Cow<'a, str>, Reading) {
        let (encoding, reading) = match *self {
            Self::Told(told) if told.0.is_ascii_compatible() => (told, Reading::Certain),
            Self::Guessing(Some(guess)) if !is_rather_utf8(string, guess) => {
                (guess, Reading::Guessed(guess))
            }
            _ => (Encoding(UTF_8), Reading::Certain),
        };
        let (text, is_damaged) = encoding.0.decode_without_bom_handling(string);
        (text, if is_damaged { Reading::Damaged(encoding) } else { reading })
    }
}

/// Exporters that count bytes as characters cut UTF-8 off in the middle of one.
fn is_utf8_but_for_its_end(string: &[u8]) -> bool {
    let Err(error) = str::from_utf8(string) else { return true };
    let (whole, cut) = string.split_at(error.valid_up_to());
    let is_cut_ideograph = matches!(cut, [0xE3..=0xE9, _]);
    error.error_len().is_none() && (is_cut_ideograph || has_long_sequence(whole))
}

fn has_long_sequence(utf8: &[u8]) -> bool {
    utf8.iter().any(|&byte| byte >= 0xE0)
}

/// Two-byte characters of GBK and the like are often valid UTF-8 by chance; longer ones seldom are.
fn is_rather_utf8(string: &[u8], other: Encoding) -> bool {
    is_utf8_but_for_its_end(string)
        && (other.0.is_single_byte()
            || has_long_sequence(string)
            || other.0.decode_without_bom_handling_and_without_replacement(string).is_none())
}

/// A country whose legacy encoding suits the text, named as the detector wants it.
fn region(text: &str) -> Option<&'static str> {
    text.chars().find_map(|character| match character {
        '\u{0410}'..='\u{044F}' => Some("ru"),
        '\u{3041}'..='\u{30FF}' => Some("jp"),
        '\u{AC00}'..='\u{D7A3}' => Some("kr"),
        _ => None,
    })
}

/// A word or two fit several encodings, so the one that most CAD files use gets a head start.
fn commoner_neighbour(
    guess: &'static encoding_rs::Encoding,
    sample: &[u8],
) -> Option<&'static str> {
    const FEW_BYTES: usize = 6;
    if sample.iter().filter(|byte| !byte.is_ascii()).count() > FEW_BYTES {
        return None;
    }
    match guess.name() {
        "windows-1250" | "windows-1254" | "windows-1257" | "ISO-8859-2" | "ISO-8859-4" => {
            Some("de")
        }
        "windows-1253" | "windows-1255" | "windows-1256" | "ISO-8859-7" => Some("ru"),
        "EUC-KR" | "EUC-JP" | "Big5" => Some("cn"),
        _ => None,
    }
}

/// Whether each byte beyond ASCII is a sign of engineering (`Ø10`, `20 °C`) on its own. The
/// detector knows languages, and takes these for letters of any.
fn looks_western(sample: &[u8]) -> bool {
    const SIGNS: &[u8] = b"\xA7\xA9\xAE\xB0\xB1\xB2\xB3\xB5\xBC\xBD\xBE\xD7\xD8\xF8";
    let mut runs = sample.split(u8::is_ascii);
    runs.all(|run| run.len() < 2 && run.iter().all(|byte| SIGNS.contains(byte)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_names_are_guessed_right() {
        let cases: [(&str, &[&str]); 6] = [
            ("windows-1250", &["Śruba łącząca część"]),
            ("euc-kr", &["펌프 하우징 조립품"]),
            (
                "windows-1252",
                &["Gehäuse", "Größe", "Ø10", "20 °C", "pièce", "5 µm", "Tête", "café"],
            ),
            ("windows-1251", &["Болт", "Деталь", "Сборка", "Корпус насоса", "Гайка М6", "Насос"]),
            ("gbk", &["零件", "装配体1", "个人用户", "螺栓", "水泵外壳"]),
            ("shift_jis", &["標準品", "ポンプ", "部品表", "ボルト", "ソケット"]),
        ];
        let mut wrong = Vec::new();
        for (label, texts) in cases {
            for text in texts {
                let bytes = label.parse::<Encoding>().unwrap().0.encode(text).0;
                let (read, reading) = Decoder::guess([&*bytes].into_iter(), "").decode(&bytes);
                if read != *text {
                    wrong.push(format!("{text} as {read} ({reading:?})"));
                }
            }
        }
        assert_eq!(wrong, [""; 0]);
    }
}
