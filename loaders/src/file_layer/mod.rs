//! The file layer: every instance as written, as triples. `docs/file-layer.md` has the encoding.

mod frame;
mod geometry;
mod layout;
mod terms;
mod values;

#[cfg(test)]
mod tests;

pub(crate) use frame::describe_source;
pub(crate) use geometry::is_geometry;

use crate::population::Population;
use layout::Layouts;
use oxrdf::vocab::rdf;
use oxrdf::{Literal, NamedNode, Term};
use terms::{Iris, sg};
use values::Statements;

/// Takes the subject, property and value of each triple.
pub(crate) type Sink<'a> = dyn FnMut(NamedNode, NamedNode, Term) + 'a;

/// States the frame and the instances of a source.
pub(crate) fn emit(
    population: &Population<'_>,
    base: &str,
    with_geometry: bool,
    sink: &mut Sink<'_>,
) {
    let exchange = population.exchange();
    let iris = Iris::new(base, exchange);
    let layouts = Layouts::new(population, with_geometry);
    frame::emit(exchange, &iris, sink);
    sink(iris.source(), sg("layouts"), terms::json(layouts.to_json()));
    let mut statements = Statements::new(population, &iris, sink);
    for (position, section) in exchange.sections().enumerate() {
        for index in section.instances {
            let Some((number, layout)) = layouts.of(population.combination_id(index)) else {
                continue;
            };
            let instance = exchange.instance(index);
            statements.begin(iris.instance(instance.number()), population.combination_id(index));
            for (part, record) in layout.parts.iter().zip(instance.records()) {
                statements.state(rdf::TYPE.into(), part.class.clone());
                for (slot, value) in part.slots.iter().zip(record.parameters()) {
                    statements.parameter(slot, value);
                }
            }
            if !layout.is_default {
                statements.state(sg("layout"), Literal::from(number as i64));
            }
            if position > 0 {
                statements.state(sg("section"), iris.section(position));
            }
        }
    }
}
