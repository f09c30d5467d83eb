//! A whole exchange structure in memory.

use super::index::Index;
use super::tape::{Kind, Tape};
use super::{Diagnostic, List, Record, Value};
use std::fmt;
use std::ops::Range;

/// The header, sections and instances of one Part 21 file, with strings decoded.
///
/// ```
/// use stepgraph_loaders::part21::{Exchange, ReadOptions, Value};
/// let file = br"ISO-10303-21; HEADER; FILE_SCHEMA(('DEMO')); ENDSEC;
///     DATA; #7=PUMP('caf\X\E9',(#7)); ENDSEC; END-ISO-10303-21;";
/// let exchange = Exchange::read("demo.stp", file, &ReadOptions::default())?;
/// let pump = exchange.get(7).and_then(|instance| instance.records().next()).unwrap();
/// assert_eq!(pump.parameters().get(0), Some(Value::Text("café")));
/// # Ok::<(), stepgraph_loaders::part21::Diagnostic>(())
/// ```
#[derive(Debug, Default)]
pub struct Exchange {
    pub(super) name: String,
    pub(super) tape: Tape,
    pub(super) entries: Vec<Entry>,
    pub(super) index: Index,
    /// This and the next two hold places on the tape.
    pub(super) header: Vec<usize>,
    pub(super) anchors: Vec<Range<usize>>,
    pub(super) references: Vec<usize>,
    pub(super) sections: Vec<SectionEntry>,
    pub(super) signatures: Vec<String>,
    /// The numbers that the REFERENCE section defines, in order.
    pub(super) external: Vec<u64>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) unlisted_warnings: usize,
    pub(super) skipped: Vec<Diagnostic>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub number: u64,
    pub node: u32,
    /// A byte offset until the whole file has been read.
    pub line: u32,
}

#[derive(Debug)]
pub(super) struct SectionEntry {
    pub parameters: Option<usize>,
    pub instances: Range<usize>,
}

impl Exchange {
    /// The name that it was read under.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of instances in all DATA sections.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether it has no instance.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The instances in the order written.
    pub fn instances(&self) -> impl ExactSizeIterator<Item = Instance<'_>> {
        (0..self.len()).map(|index| self.instance(index))
    }

    /// The instance at an index below [`len`](Self::len).
    #[inline]
    pub fn instance(&self, index: usize) -> Instance<'_> {
        Instance { exchange: self, index }
    }

    /// The instance with a number.
    #[inline]
    pub fn get(&self, number: u64) -> Option<Instance<'_>> {
        self.index.place(number).map(|index| self.instance(index))
    }

    /// Whether the REFERENCE section says that this number stands for something in another file.
    pub fn is_external(&self, number: u64) -> bool {
        self.external.binary_search(&number).is_ok()
    }

    /// The entries of the HEADER section.
    pub fn header(&self) -> impl Iterator<Item = Record<'_>> {
        self.header.iter().map(|&at| Record { tape: &self.tape, at })
    }

    /// The names in FILE_SCHEMA, without object identifiers.
    pub fn schemas(&self) -> Vec<&str> {
        let entry = self.header().find(|record| record.name() == "FILE_SCHEMA");
        schema_names(entry.and_then(|record| record.parameters().get(0)))
    }

    /// The DATA sections.
    pub fn sections(&self) -> impl ExactSizeIterator<Item = Section<'_>> {
        self.sections.iter().map(|section| Section {
            parameters: section.parameters.map(|at| List { tape: &self.tape, at }),
            instances: section.instances.clone(),
        })
    }

    /// The entries of the ANCHOR section.
    pub fn anchors(&self) -> impl Iterator<Item = Anchor<'_>> {
        let tape = &self.tape;
        self.anchors.iter().map(move |nodes| {
            let first_tag = tape.end_of(nodes.start + 1);
            let within = |at: usize| (at < nodes.end).then_some(at);
            let tags = std::iter::successors(within(first_tag), |at| within(tape.end_of(at + 1)));
            let tag = |at: usize| (tape.text_of(tape.nodes[at]), Value::at(tape, at + 1));
            let (name, value) = tag(nodes.start);
            Anchor { name, value, tags: tags.map(tag).collect() }
        })
    }

    /// The entries of the REFERENCE section. Nothing is fetched.
    pub fn references(&self) -> impl Iterator<Item = ExternalReference<'_>> {
        self.references.iter().map(|&at| ExternalReference {
            name: Value::at(&self.tape, at),
            resource: self.tape.text_of(self.tape.nodes[at + 1]),
        })
    }

    /// The Base64 text of each SIGNATURE section. Nothing is verified.
    pub fn signatures(&self) -> &[String] {
        &self.signatures
    }

    /// What was irregular, in the order of the file: at most 10,000 findings.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// How many more warnings there were.
    pub fn unlisted_warnings(&self) -> usize {
        self.unlisted_warnings
    }

    /// The errors that [`ReadOptions::skip_invalid`] passed over: one for each thing left out.
    pub fn skipped(&self) -> &[Diagnostic] {
        &self.skipped
    }

    /// Whether an entity, a type or an enumeration item of this upper-case name occurs.
    pub(crate) fn has_keyword(&self, name: &str) -> bool {
        self.tape.has_keyword(name)
    }
}

fn schema_names(list: Option<Value<'_>>) -> Vec<&str> {
    let texts = list.into_iter().flat_map(Value::members).filter_map(Value::text);
    texts.filter_map(|text| text.split('{').next()).map(str::trim).collect()
}

/// One instance of a DATA section. Two are equal when their numbers and values are.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    exchange: &'a Exchange,
    index: usize,
}

impl<'a> Instance<'a> {
    /// Its place among the instances of the file, counted from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// The number after `#`.
    pub fn number(self) -> u64 {
        self.exchange.entries[self.index].number
    }

    /// The line on which it starts.
    pub fn line(self) -> u32 {
        self.exchange.entries[self.index].line
    }

    /// Whether it is written as a list of records, each with its entity's own attributes only.
    pub fn is_complex(self) -> bool {
        self.exchange.tape.nodes[self.node()].kind == Kind::List
    }

    /// Its records in the order written: one, unless it is complex.
    #[inline]
    pub fn records(self) -> impl Iterator<Item = Record<'a>> + Clone {
        let tape = &self.exchange.tape;
        let end = tape.end_of(self.node());
        let first = self.node() + usize::from(self.is_complex());
        let next = move |&at: &usize| Some(tape.end_of(at)).filter(|&next| next < end);
        std::iter::successors(Some(first), next).map(move |at| Record { tape, at })
    }

    /// Calls `visit` with each instance number in its parameters, at any depth.
    pub fn for_each_reference(self, visit: impl FnMut(u64)) {
        Value::at(&self.exchange.tape, self.node()).for_each_reference(visit);
    }

    /// A warning placed at this instance.
    pub fn warning(self, message: impl Into<String>) -> Diagnostic {
        let warning = Diagnostic::warning(&self.exchange.name, message);
        warning.on_line(self.line()).of_instance(self.number())
    }

    fn node(self) -> usize {
        self.exchange.entries[self.index].node as usize
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.number() == other.number()
            && self.is_complex() == other.is_complex()
            && self.records().eq(other.records())
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A DATA section.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section<'a> {
    /// What follows `DATA`, if anything: a name and a list with the schema.
    pub parameters: Option<List<'a>>,
    /// The indexes of its instances.
    pub instances: Range<usize>,
}

impl<'a> Section<'a> {
    /// The schemas that it names, without object identifiers.
    pub fn schemas(&self) -> Vec<&'a str> {
        schema_names(self.parameters.and_then(|list| list.get(1)))
    }
}

/// A name by which other files may refer to a value of this one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Anchor<'a> {
    /// What stands between the brackets.
    pub name: &'a str,
    /// What it names.
    pub value: Value<'a>,
    /// Its `{name:value}` tags.
    pub tags: Vec<(&'a str, Value<'a>)>,
}

/// A name in this file that stands for something in another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ExternalReference<'a> {
    /// A [`Value::Reference`], or a [`Value::Name`] such as `@12`.
    pub name: Value<'a>,
    /// The URI.
    pub resource: &'a str,
}
