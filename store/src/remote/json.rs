//! Reads the SPARQL 1.1 Query Results JSON Format, to the end of the document.
//!
//! The parser of sparesults fails on any member after the bindings, which the format allows.

use json_event_parser::{JsonEvent, ReaderJsonParser};
use oxrdf::{BlankNode, Literal, NamedNode, Term, Variable};
use spareval::QuerySolution;
use std::error::Error;
use std::io::Read;
use std::sync::Arc;
use xxhash_rust::xxh3::xxh3_128;

pub(super) type Fault = Box<dyn Error>;

/// The longest term that is read.
const LONGEST_TOKEN: usize = 1 << 30;

pub(super) struct JsonRows<R: Read> {
    parser: ReaderJsonParser<R>,
    columns: Arc<[Variable]>,
}

impl<R: Read> JsonRows<R> {
    /// Reads up to the first row. Variables other than `columns` are passed over.
    pub fn open(reader: R, columns: Arc<[Variable]>) -> Result<Self, Fault> {
        let parser = ReaderJsonParser::new(reader).with_max_buffer_size(LONGEST_TOKEN);
        let mut rows = Self { parser, columns };
        for wanted in ["results", "bindings"] {
            rows.expect(&JsonEvent::StartObject)?;
            while !rows.next_key(|key| key == wanted)?.ok_or("it has no rows of results")? {
                rows.skip_value()?;
            }
        }
        rows.expect(&JsonEvent::StartArray)?;
        Ok(rows)
    }

    /// `None` only once the whole document has been read.
    pub fn next_row(&mut self) -> Result<Option<QuerySolution>, Fault> {
        match self.parser.parse_next()? {
            JsonEvent::StartObject => {}
            JsonEvent::EndArray => {
                while self.parser.parse_next()? != JsonEvent::Eof {}
                return Ok(None);
            }
            _ => return Err("a row is not an object".into()),
        }
        let (columns, mut cells) = (Arc::clone(&self.columns), vec![None; self.columns.len()]);
        let place_of = |key: &str| columns.iter().position(|column| column.as_str() == key);
        while let Some(place) = self.next_key(place_of)? {
            match place {
                Some(place) => cells[place] = Some(self.term()?),
                None => self.skip_value()?,
            }
        }
        Ok(Some((columns, cells).into()))
    }

    fn term(&mut self) -> Result<Term, Fault> {
        const MEMBERS: [&str; 4] = ["type", "value", "datatype", "xml:lang"];
        let mut members = [const { None }; MEMBERS.len()];
        self.expect(&JsonEvent::StartObject)?;
        while let Some(place) = self.next_key(|key| MEMBERS.iter().position(|it| *it == key))? {
            match place {
                Some(place) => members[place] = Some(self.text()?),
                None => self.skip_value()?,
            }
        }
        let [Some(kind), Some(value), datatype, language] = members else {
            return Err("a term lacks its type or its value".into());
        };
        Ok(match (kind.as_str(), datatype, language) {
            ("uri", ..) => NamedNode::new(value)?.into(),
            // Virtuoso's labels are not valid ones.
            ("bnode", ..) => BlankNode::new(&value)
                .unwrap_or_else(|_| BlankNode::new_from_unique_id(xxh3_128(value.as_bytes())))
                .into(),
            ("literal", _, Some(language)) if !language.is_empty() => {
                Literal::new_language_tagged_literal(value, language)?.into()
            }
            ("literal" | "typed-literal", Some(datatype), _) => {
                Literal::new_typed_literal(value, NamedNode::new(datatype)?).into()
            }
            ("literal", None, _) => Literal::from(value).into(),
            _ => return Err(format!("a term has the type '{kind}'").into()),
        })
    }

    /// What `read` makes of the next member's name; `None` at the end of the object.
    fn next_key<T>(&mut self, read: impl Fn(&str) -> T) -> Result<Option<T>, Fault> {
        Ok(match self.parser.parse_next()? {
            JsonEvent::ObjectKey(key) => Some(read(&key)),
            _ => None,
        })
    }

    fn text(&mut self) -> Result<String, Fault> {
        match self.parser.parse_next()? {
            JsonEvent::String(text) => Ok(text.into_owned()),
            _ => Err("a part of a term is not a string".into()),
        }
    }

    fn expect(&mut self, expected: &JsonEvent<'_>) -> Result<(), Fault> {
        match self.parser.parse_next()? == *expected {
            true => Ok(()),
            false => Err("it does not have the form of SPARQL results".into()),
        }
    }

    fn skip_value(&mut self) -> Result<(), Fault> {
        let mut depth = 0_i64;
        loop {
            match self.parser.parse_next()? {
                JsonEvent::StartObject | JsonEvent::StartArray => depth += 1,
                JsonEvent::EndObject | JsonEvent::EndArray => depth -= 1,
                JsonEvent::Eof => return Err("it ends too early".into()),
                _ => {}
            }
            if depth <= 0 {
                return Ok(());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use sparesults::{QueryResultsFormat, QueryResultsSerializer};

    fn read(text: &[u8], columns: &Arc<[Variable]>) -> Result<Vec<QuerySolution>, Fault> {
        let mut rows = JsonRows::open(text, Arc::clone(columns))?;
        std::iter::from_fn(|| rows.next_row().transpose()).collect()
    }

    #[test]
    fn what_sparesults_writes_is_read_back_and_no_part_of_it_passes_for_the_whole() {
        let columns: Arc<[_]> = ["bindings", "value"].map(Variable::new_unchecked).into();
        let terms: [Option<Term>; 6] = [
            None,
            Some(NamedNode::new_unchecked("http://example.com/é").into()),
            Some(BlankNode::new_unchecked("b1").into()),
            Some(Literal::from("]}} \" \\ \n 😀").into()),
            Some(Literal::new_language_tagged_literal_unchecked("pompe", "fr").into()),
            Some(Literal::from(0.1).into()),
        ];
        let mut random = fastrand::Rng::with_seed(18);
        for count in (0..40).map(|round| round % 4) {
            let cells = |_| [(); 2].map(|()| terms[random.usize(..terms.len())].clone()).to_vec();
            let rows = (0..count).map(cells).map(|cells| (Arc::clone(&columns), cells).into());
            let rows: Vec<QuerySolution> = rows.collect();
            let mut writer = QueryResultsSerializer::from_format(QueryResultsFormat::Json)
                .serialize_solutions_to_writer(Vec::new(), columns.to_vec())
                .unwrap();
            rows.iter().for_each(|row| writer.serialize(row).unwrap());
            let mut text = writer.finish().unwrap();
            text.pop();
            text.extend(br#","meta":{"results":[{"bindings":[1]}]}}"#);
            assert_eq!(read(&text, &columns).unwrap(), rows);
            assert!((0..text.len()).all(|end| read(&text[..end], &columns).is_err()));
            text.extend(b"\nAn error has occurred");
            assert!(read(&text, &columns).is_err());
        }
    }
}
