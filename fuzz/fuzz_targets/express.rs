//! Any text is refused with a place, or compiles to a schema that has a vocabulary.
#![no_main]

use stepgraph_ontology::{express, owl};

libfuzzer_sys::fuzz_target!(|text: &str| {
    match express::compile(&[("fuzz.exp", text)]) {
        Ok(schema) => {
            for entity in schema.entities() {
                assert_eq!(entity.ancestors.last(), Some(&entity.id));
                for parameter in &entity.parameters {
                    assert_eq!(schema.attribute(parameter.attribute).name, parameter.name);
                }
            }
            assert!(owl::of_schema(&schema).len() > schema.entities().len());
        }
        Err(error) => assert!(error.line <= text.len() + 1 && error.column <= text.len() + 1),
    }
});
