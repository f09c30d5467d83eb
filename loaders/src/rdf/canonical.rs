//! The canonical form, RDFC-1.0, by way of sophia.

use super::Writer;
use oxrdf::{GraphNameRef, Quad, TermRef};
use oxrdfio::{RdfFormat, RdfParser};
use rustc_hash::FxHashSet;
use sophia_api::quad::Spog;
use sophia_api::term::{BnodeId, IriRef, LanguageTag, SimpleTerm};
use std::io::{self, Write};

pub(super) fn write<W: Write>(quads: Vec<Quad>, format: RdfFormat, mut out: W) -> io::Result<W> {
    let dataset: FxHashSet<_> = quads.iter().map(quad).collect();
    let mut nquads = Vec::new();
    sophia_c14n::rdfc10::normalize(&dataset, &mut nquads).map_err(io::Error::other)?;
    drop(dataset);
    drop(quads);
    if matches!(format, RdfFormat::NQuads | RdfFormat::NTriples) {
        return out.write_all(&nquads).map(|()| out);
    }
    let mut writer = Writer::new(format, out);
    for quad in RdfParser::from_format(RdfFormat::NQuads).lenient().for_slice(&nquads) {
        writer.write(&quad?)?;
    }
    writer.finish()
}

fn quad(quad: &Quad) -> Spog<SimpleTerm<'_>> {
    let quad = quad.as_ref();
    let graph = match quad.graph_name {
        GraphNameRef::NamedNode(name) => Some(term(name.into())),
        GraphNameRef::BlankNode(name) => Some(term(name.into())),
        GraphNameRef::DefaultGraph => None,
    };
    ([quad.subject.into(), quad.predicate.into(), quad.object].map(term), graph)
}

fn term(term: TermRef<'_>) -> SimpleTerm<'_> {
    match term {
        TermRef::NamedNode(iri) => SimpleTerm::Iri(IriRef::new_unchecked(iri.as_str().into())),
        TermRef::BlankNode(id) => SimpleTerm::BlankNode(BnodeId::new_unchecked(id.as_str().into())),
        TermRef::Literal(literal) => match literal.language() {
            Some(tag) => {
                let tag = LanguageTag::new_unchecked(tag.into());
                SimpleTerm::LiteralLanguage(literal.value().into(), tag, None)
            }
            None => {
                let datatype = IriRef::new_unchecked(literal.datatype().as_str().into());
                SimpleTerm::LiteralDatatype(literal.value().into(), datatype)
            }
        },
    }
}
