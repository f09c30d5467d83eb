//! Flat storage for values: nine bytes for each, in the order written.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub(super) enum Kind {
    Unset,
    Derived,
    Integer,
    Real,
    Reference,
    /// A keyword's id.
    Enumeration,
    /// This and the next three hold a start and a length in [`Tape::text`].
    Text,
    Binary,
    Resource,
    Name,
    /// The number of members, which follow, and where the list ends.
    List,
    /// A keyword's id, and where the one value that follows ends. A record is a typed list.
    Typed,
}

#[derive(Clone, Copy, Debug)]
#[repr(C, packed)]
pub(super) struct Node {
    pub kind: Kind,
    pub payload: u64,
}

impl Node {
    pub fn new(kind: Kind, payload: u64) -> Self {
        Self { kind, payload }
    }

    pub fn pair(kind: Kind, first: usize, second: usize) -> Self {
        Self::new(kind, (second as u64) << 32 | first as u64)
    }

    pub fn first(self) -> usize {
        self.payload as u32 as usize
    }

    pub fn second(self) -> usize {
        (self.payload >> 32) as usize
    }
}

#[derive(Debug, Default)]
pub(super) struct Tape {
    pub nodes: Vec<Node>,
    pub text: String,
    /// Names of entities, types and enumeration items, in upper case.
    pub keywords: Vec<Box<str>>,
    keyword_ids: FxHashMap<Box<[u8]>, u32>,
}

impl Tape {
    /// The id of an ASCII keyword, whatever its letter case.
    #[inline]
    pub fn keyword(&mut self, written: &[u8]) -> usize {
        self.known_keyword(written).unwrap_or_else(|| self.add_keyword(written))
    }

    #[inline]
    pub fn known_keyword(&self, written: &[u8]) -> Option<usize> {
        self.keyword_ids.get(written).map(|&id| id as usize)
    }

    #[cold]
    fn add_keyword(&mut self, written: &[u8]) -> usize {
        let folded = written.to_ascii_uppercase();
        let id = if folded == written {
            self.keywords.push(String::from_utf8_lossy(written).into());
            self.keywords.len() - 1
        } else {
            self.keyword(&folded)
        };
        self.keyword_ids.insert(written.into(), id as u32);
        id
    }

    pub fn has_keyword(&self, name: &str) -> bool {
        self.keyword_ids.contains_key(name.as_bytes())
    }

    #[inline]
    pub fn push_ascii(&mut self, kind: Kind, ascii: &[u8]) {
        self.nodes.push(Node::pair(kind, self.text.len(), ascii.len()));
        if !ascii.is_empty() {
            self.text.push_str(str::from_utf8(ascii).unwrap_or_default());
        }
    }

    pub fn text_of(&self, node: Node) -> &str {
        &self.text[node.first()..][..node.second()]
    }

    /// Where the value at `at` ends and the next begins.
    #[inline]
    pub fn end_of(&self, at: usize) -> usize {
        let node = self.nodes[at];
        if matches!(node.kind, Kind::List | Kind::Typed) { node.second() } else { at + 1 }
    }
}
