//! What the tests of schemas share.
#![allow(dead_code, clippy::unwrap_used, reason = "each test binary uses a part")]

use std::path::Path;
use stepgraph_ontology::express;
use stepgraph_ontology::schema::Schema;

/// The parameters of an entity: `?` marks an optional one and `*` a derived one.
pub fn parameters(schema: &Schema, entity: &str) -> String {
    let parameters = schema.find_entity(entity).unwrap().parameters.iter();
    let marked = parameters.map(|parameter| match (parameter.derived, parameter.optional) {
        (true, _) => format!("*{}", parameter.current_name()),
        (_, true) => format!("{}?", parameter.current_name()),
        _ => parameter.current_name().to_owned(),
    });
    marked.collect::<Vec<_>>().join(" ")
}

/// A long form of the shared corpus, and its text.
pub fn long_form(file: &str) -> (Schema, String) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus/express");
    let text = std::fs::read_to_string(folder.join(file)).unwrap();
    (express::compile(&[(file, &text)]).unwrap(), text)
}
