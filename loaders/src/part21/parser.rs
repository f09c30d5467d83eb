//! Reads a file from end to end, and settles what only the whole file can tell.

use super::encoding::{self, Decoder, Reading};
use super::index::Index;
use super::lexer::{Lexer, STRAY_BACKSLASH};
use super::limits::{MAX_BYTES, MAX_INSTANCES};
use super::locate::{Finding, Locator};
use super::output::Output;
use super::sections::{Sections, too_many_instances};
use super::statement::end_of_statement;
use super::string::{self, Backslashes};
use super::tape::{Kind, Node};
use super::{Diagnostic, Encoding, Exchange, Severity, Value};
use std::mem;

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of raw bytes beyond ASCII. Without it they are UTF-8, or else guessed.
    pub encoding: Option<Encoding>,
    /// Leaves out broken instances and text before the first keyword, in place of refusing the file.
    pub skip_invalid: bool,
}

impl Exchange {
    /// Reads a file. `name` is what diagnostics call it.
    pub fn read(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Self, Diagnostic> {
        read(name, bytes, options)
    }
}

fn read(name: &str, bytes: &[u8], options: &ReadOptions) -> Result<Exchange, Diagnostic> {
    if bytes.len() as u64 > MAX_BYTES {
        let message = format!("the file is larger than the limit of {} GiB", MAX_BYTES >> 30);
        return Err(Diagnostic::error(name, message));
    }
    let (bytes, was_utf16) = encoding::ascii_compatible(bytes);
    if is_past_instance_limit(&bytes) {
        return Err(Diagnostic::error(name, too_many_instances()));
    }
    let mut exchange = Exchange { name: name.to_owned(), ..Exchange::default() };
    let mut out = Output::default();
    // About what CAD files need. Growing would copy; what is never touched costs nothing.
    let expected = bytes.len().min(128 << 20);
    _ = out.tape.nodes.try_reserve(expected / 6);
    _ = exchange.entries.try_reserve(expected / 40);
    let mut sections = Sections {
        lexer: Lexer { bytes: &bytes, at: 0, backslashes: Backslashes::Escape, out: &mut out },
        exchange: &mut exchange,
        skipped: options.skip_invalid.then(Vec::new),
    };
    let error = |finding| Locator::new(&bytes).diagnostic(name, Severity::Error, finding);
    sections.read().map_err(error)?;
    let skipped = sections.skipped.unwrap_or_default();
    decode_raw_strings(&mut out, options.encoding.filter(|_| !was_utf16));
    if u32::try_from(out.tape.text.len()).is_err() {
        return Err(Diagnostic::error(name, "the strings of the file come to more than 4 GiB"));
    }
    exchange.index = index(&exchange, &bytes).map_err(error)?;
    let mut locator = Locator::new(&bytes);
    exchange.entries.iter_mut().for_each(|entry| entry.line = locator.line(entry.line as usize));
    exchange.unlisted_warnings = out.warning_count - out.warnings.len();
    exchange.warnings = locate(name, &bytes, out.warnings);
    exchange.skipped = locate(name, &bytes, skipped);
    exchange.tape = out.tape;
    exchange.external = external_numbers(&exchange);
    Ok(exchange)
}

/// Counts before anything is stored, so that refusing takes no memory.
fn is_past_instance_limit(bytes: &[u8]) -> bool {
    const SHORTEST_INSTANCE: usize = "#1=A();".len();
    if bytes.len() / SHORTEST_INSTANCE <= MAX_INSTANCES
        || memchr::memchr_iter(b';', bytes).count() <= MAX_INSTANCES
    {
        return false;
    }
    let next = |&at: &usize| Some(end_of_statement(bytes, at)).filter(|&end| end < bytes.len());
    let starts = std::iter::successors(Some(0), next);
    starts.filter(|&at| bytes[at..].trim_ascii_start().starts_with(b"#")).count() > MAX_INSTANCES
}

fn decode_raw_strings(out: &mut Output, told: Option<Encoding>) {
    let (strings, bytes) = (mem::take(&mut out.raw_strings), mem::take(&mut out.raw_bytes));
    if strings.is_empty() {
        return;
    }
    let contents = strings.iter().map(|string| &bytes[string.content.clone()]);
    let decoder = told.map_or_else(|| Decoder::guess(contents, &out.tape.text), Decoder::Told);
    let mut has_named_guess = false;
    for raw in &strings {
        let (content, reading) = decoder.decode(&bytes[raw.content.clone()]);
        let start = out.tape.text.len();
        let is_regular = string::decode(&content, raw.backslashes, &mut out.tape.text);
        out.tape.nodes[raw.node] = Node::pair(Kind::Text, start, out.tape.text.len() - start);
        out.instance = raw.instance;
        let sample = || content.chars().filter(|c| !c.is_control()).take(40).collect::<String>();
        match reading {
            Reading::Guessed(guess) if !mem::replace(&mut has_named_guess, true) => {
                let message = format!(
                    "the text is not UTF-8; it is read as {guess}, which gives '{}'. If that is \
                     wrong, name the encoding with `encoding`",
                    sample()
                );
                out.warnings.insert(0, finding(raw.offset, raw.instance, message));
                out.warning_count += 1;
            }
            Reading::Damaged(encoding) => out.warn(
                raw.offset,
                format!(
                    "'{}' is cut off or is not {encoding}; U+FFFD stands for the bytes that could \
                     not be read (`encoding` names another encoding)",
                    sample()
                ),
            ),
            _ => {}
        }
        if !is_regular {
            out.warn(raw.offset, STRAY_BACKSLASH);
        }
    }
}

fn finding(offset: usize, instance: Option<u64>, message: String) -> Finding {
    Finding { offset, instance, message: message.into() }
}

fn index(exchange: &Exchange, bytes: &[u8]) -> Result<Index, Finding> {
    Index::new(exchange.entries.iter().map(|entry| entry.number)).map_err(|places| {
        let entries = places.map(|place| exchange.entries[place]);
        let mut locator = Locator::new(bytes);
        let [first, second] = entries.map(|entry| locator.line(entry.line as usize));
        let message = format!("this number is used twice, on line {first} and on line {second}");
        finding(entries[1].line as usize, Some(entries[1].number), message)
    })
}

fn locate(name: &str, bytes: &[u8], mut findings: Vec<Finding>) -> Vec<Diagnostic> {
    findings.sort_by_key(|finding| finding.offset);
    let mut locator = Locator::new(bytes);
    findings.into_iter().map(|found| locator.diagnostic(name, Severity::Warning, found)).collect()
}

fn external_numbers(exchange: &Exchange) -> Vec<u64> {
    let number = |name| if let Value::Reference(number) = name { Some(number) } else { None };
    let mut numbers: Vec<u64> = exchange.references().filter_map(|r| number(r.name)).collect();
    numbers.sort_unstable();
    numbers
}
