//! A question's query as text for people to copy. What runs is never made from this text.

use crate::algebra::{Values, mentions};
use oxrdf::vocab::xsd;
use spargebra::term::GroundTerm;
use stepgraph_ontology::vocab::PREFIXES;

/// The query under its title, with the predeclared prefixes that it uses spelled out.
pub(crate) fn with_prefixes(title: &str, query: &str) -> String {
    let mut text = format!("# {title}\n");
    for (name, namespace) in PREFIXES {
        let starts_a_word = |at| !query[..at].ends_with(char::is_alphanumeric);
        if query.match_indices(&format!("{name}:")).any(|(at, _)| starts_a_word(at)) {
            text += &format!("PREFIX {name}: <{namespace}>\n");
        }
    }
    text + "\n" + query
}

/// The query with rows in its `VALUES … { UNDEF }` blocks, unless one of the blocks is missing.
pub(crate) fn filled_in(query: &str, all: &[Values]) -> Option<String> {
    let mut places = Vec::new();
    let is_used = |it: &&Values| it.variables.iter().all(|it| mentions(query, it.as_str()));
    for values in all.iter().filter(is_used) {
        let blank = block(&values.blank(), "");
        let found = places.len();
        places.extend(query.match_indices(&blank).map(|(at, _)| (at, at + blank.len(), values)));
        if places.len() == found {
            return None;
        }
    }
    places.sort_by_key(|&(start, ..)| start);
    let (mut text, mut copied) = (String::new(), 0);
    for (start, end, values) in places {
        text += &query[copied..start];
        text += &block(values, &query[query[..start].trim_end_matches(' ').len()..start]);
        copied = end;
    }
    Some(text + &query[copied..])
}

fn block(values: &Values, indent: &str) -> String {
    let tuple = |parts: Vec<String>| match parts.as_slice() {
        [only] => only.clone(),
        _ => format!("({})", parts.join(" ")),
    };
    let variables = tuple(values.variables.iter().map(ToString::to_string).collect());
    let rows: Vec<_> =
        values.rows.iter().map(|row| tuple(row.iter().map(term).collect())).collect();
    if values.variables.len() > 1 && rows.len() > 1 {
        return format!(
            "VALUES {variables} {{\n{indent}  {}\n{indent}}}",
            rows.join(&format!("\n{indent}  "))
        );
    }
    format!("VALUES {variables} {{ {} }}", rows.join(" "))
}

fn term(term: &Option<GroundTerm>) -> String {
    let Some(term) = term else { return "UNDEF".into() };
    let GroundTerm::Literal(literal) = term else { return term.to_string() };
    let text = literal.value();
    match literal.datatype() {
        xsd::INTEGER | xsd::BOOLEAN => text.to_owned(),
        xsd::DOUBLE => format!("\"{text}\"^^xsd:double"),
        xsd::DATE_TIME => format!("\"{text}\"^^xsd:dateTime"),
        _ => literal.to_string(),
    }
}
