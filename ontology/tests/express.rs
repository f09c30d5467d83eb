//! The EXPRESS compiler.
#![allow(clippy::unwrap_used, clippy::panic, reason = "helpers fail as their tests do")]

mod common;

use common::parameters;
use stepgraph_ontology::express::{self, Error};
use stepgraph_ontology::schema::{Family, Schema, Shape, Type};

fn try_compile(body: &str) -> Result<Schema, Error> {
    express::compile(&[("t.exp", &format!("SCHEMA t;\n{body}\nEND_SCHEMA;"))])
}

fn compile(body: &str) -> Schema {
    try_compile(body).unwrap()
}

/// The items of an enumeration, or the members of a select.
fn choices(schema: &Schema, name: &str) -> String {
    match schema.shape(&Type::Defined(schema.find_type(name).unwrap().id)) {
        Shape::Enumeration(items) => items.join(" "),
        Shape::Select(select) => {
            let entities = select.entities.iter().map(|&id| schema.entity(id).name.as_str());
            let types = select.types.iter().map(|&id| schema.defined_type(id).name.as_str());
            entities.chain(types).collect::<Vec<_>>().join(" ")
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_supertype_reached_twice_counts_once_and_equal_names_both_stay() {
    let schema = compile(
        "ENTITY d SUBTYPE OF (c, b); z : REAL; END_ENTITY;
         ENTITY a; id : STRING; END_ENTITY;
         ENTITY b SUBTYPE OF (a); name, x : OPTIONAL STRING; END_ENTITY;
         ENTITY c SUBTYPE OF (a); name : STRING; END_ENTITY;",
    );
    assert_eq!(parameters(&schema, "D"), "id name name? x? z");
}

#[test]
fn redeclarations_keep_their_place() {
    let schema = compile(
        r"ENTITY a; p : OPTIONAL a; q : NUMBER; r : STRING; DERIVE d : REAL := 1.5E3; END_ENTITY;
          ENTITY b SUBTYPE OF (a); SELF\a.p RENAMED parent : b; own : REAL;
            DERIVE SELF\a.q : INTEGER := SIZEOF(['a;b']); SELF\a.d : REAL := 2.; END_ENTITY;
          ENTITY c SUBTYPE OF (b); SELF\b.parent RENAMED owner : c; END_ENTITY;",
    );
    assert_eq!(parameters(&schema, "a"), "p? q r");
    assert_eq!(parameters(&schema, "c"), "owner *q r own");
    let owner = schema.find_entity("c").unwrap().parameter("parent").unwrap();
    assert_eq!((owner.name.as_str(), owner.renames.len()), ("p", 2));
    assert_eq!(schema.type_name(&owner.ty), "c");
}

#[test]
fn one_part_of_a_complex_instance_derives_an_attribute_of_another() {
    let schema = compile(
        r"ENTITY unit; size : REAL; END_ENTITY; ENTITY length SUBTYPE OF (unit); END_ENTITY;
          ENTITY si SUBTYPE OF (unit); DERIVE SELF\unit.size : REAL := 1.; END_ENTITY;",
    );
    let ids = ["length", "si"].map(|name| schema.find_entity(name).unwrap().id);
    assert!(!schema.parameters_of(&ids[..1])[0].derived);
    assert!(schema.parameters_of(&ids)[0].derived);
}

#[test]
fn abstract_and_oneof_come_from_heads_and_from_constraints() {
    let schema = compile(
        "ENTITY a ABSTRACT SUPERTYPE OF (ONEOF (b, c AND d) ANDOR e); END_ENTITY;
         ENTITY b SUBTYPE OF (a); END_ENTITY; ENTITY c SUBTYPE OF (a); END_ENTITY;
         ENTITY d SUBTYPE OF (a); END_ENTITY; ENTITY e SUBTYPE OF (a); END_ENTITY;
         ENTITY f SUBTYPE OF (e); END_ENTITY; ENTITY g ABSTRACT SUBTYPE OF (e); END_ENTITY;
         SUBTYPE_CONSTRAINT k FOR e; ABSTRACT SUPERTYPE; ONEOF (f, g); END_SUBTYPE_CONSTRAINT;",
    );
    let [a, b, c, d, e, f, g] =
        ["a", "b", "c", "d", "e", "f", "g"].map(|name| schema.find_entity(name).unwrap());
    assert!(a.is_abstract && e.is_abstract && g.is_abstract && !b.is_abstract);
    assert_eq!(a.one_of[0].clash(&[c.id, d.id, e.id]), None);
    assert_eq!(a.one_of[0].clash(&[b.id, d.id]), Some((b.id, d.id)));
    assert!(e.one_of[0].clash(&[f.id, g.id]).is_some());
}

#[test]
fn extensions_reach_their_base_and_not_their_siblings() {
    let schema = compile(
        "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY; TYPE n = REAL; END_TYPE;
         TYPE item = EXTENSIBLE GENERIC_ENTITY SELECT (a); END_TYPE;
         TYPE with_b = EXTENSIBLE SELECT BASED_ON item WITH (b); END_TYPE;
         TYPE with_c = SELECT BASED_ON item WITH (c); END_TYPE;
         TYPE same = with_c; WHERE wr1 : TRUE; END_TYPE;
         TYPE outer = SELECT (same, n, outer); END_TYPE;
         TYPE colour = EXTENSIBLE ENUMERATION OF (Red); END_TYPE;
         TYPE more = ENUMERATION BASED_ON colour WITH (green, red); END_TYPE;",
    );
    assert_eq!(choices(&schema, "item"), "a b c");
    assert_eq!(choices(&schema, "with_b"), "a b");
    assert_eq!(choices(&schema, "outer"), "a c n");
    assert_eq!(choices(&schema, "colour"), "red green");
}

#[test]
fn aggregates_have_their_bounds() {
    let schema = compile(
        "ENTITY a; n : INTEGER; p : ARRAY [-1:1] OF OPTIONAL REAL(6);
           q : LIST [2:f(n, [1:2])] OF UNIQUE SET OF STRING(8) FIXED; r : BAG [0 : 2 * n] OF a;
           INVERSE users : SET [1:3] OF a FOR r; owner : a FOR a.r; END_ENTITY;",
    );
    let entity = schema.find_entity("a").unwrap();
    let types: Vec<_> =
        entity.parameters[1..].iter().map(|one| schema.type_name(&one.ty)).collect();
    let expected = ["ARRAY [3:3] OF REAL", "LIST [2:?] OF SET [0:?] OF STRING", "BAG [0:?] OF a"];
    assert_eq!(types, expected);
    let bounds: Vec<_> = entity.inverses.iter().map(|inverse| (inverse.min, inverse.max)).collect();
    assert_eq!(bounds, [(1, Some(3)), (1, Some(1))]);
}

#[test]
fn algorithms_and_remarks_are_read_past() {
    let schema = compile(
        "CONSTANT k : STRING := 'END_CONSTANT; it''s'; END_CONSTANT;
         (* ENTITY x; (* nested *) it's *) -- ENTITY y; (*
         FUNCTION f (p : GENERIC:t) : REAL; ENTITY local; END_ENTITY;
           FUNCTION g : REAL; RETURN (1); END_FUNCTION; RETURN ('END_FUNCTION (*'); END_FUNCTION;
         PROCEDURE p; END_PROCEDURE; RULE r FOR (a); WHERE w : TRUE; END_RULE;
         --| Its own
         --| words.
         entity a; x : real; unique u : x; where w : x > 0; end_entity;",
    );
    assert_eq!(schema.entities().len(), 1);
    assert_eq!(schema.entities()[0].definition.as_deref(), Some("Its own words."));
}

#[test]
fn schemas_import_from_each_other_under_any_name() {
    let base = "SCHEMA base 'v1'; USE FROM deep; ENTITY item; own : REAL; END_ENTITY;
        FUNCTION f : REAL; RETURN (1); END_FUNCTION; END_SCHEMA;
        SCHEMA deep; USE FROM base; TYPE size = REAL; END_TYPE; END_SCHEMA;";
    let top = "SCHEMA top; USE FROM base (item AS thing); REFERENCE FROM base (size, f);
        ENTITY item SUBTYPE OF (thing); width : size; END_ENTITY; END_SCHEMA;";
    let schema = express::compile(&[("base.exp", base), ("top.exp", top)]).unwrap();
    assert_eq!((schema.name(), schema.family()), ("top", Family::Other));
    assert_eq!(parameters(&schema, "item"), "own width");
    assert_eq!(parameters(&schema, "thing"), "own");
}

#[test]
fn errors_say_where_and_why() {
    for (body, expected) in [
        ("ENTITY a; x : b; END_ENTITY;", "2:15: there is no entity or type `b`"),
        ("ENTITY a; x : REAL END_ENTITY;", "2:20: expected `;`, found `END_ENTITY`"),
        ("ENTITY a; WHERE w : x;\rENTITY b;", "3:1: expected `END_ENTITY`, found `ENTITY`"),
        ("ENTITY a; END_ENTITY; TYPE A = REAL; END_TYPE;", "2:28: `A` is declared twice"),
        ("ENTITY a; x, X : REAL; END_ENTITY;", "2:14: the attribute `X` is declared twice"),
        ("ENTITY a SUBTYPE OF (a); END_ENTITY;", "2:8: `a` is its own supertype"),
        ("TYPE a = LIST OF a; END_TYPE;", "2:6: `a` is defined in terms of itself"),
        ("TYPE a = EXTENSIBLE SELECT BASED_ON a; END_TYPE;", "2:37: `a` is based on itself"),
        ("TYPE a = SELECT BASED_ON a; END_TYPE;", "2:26: `a` is not an extensible select"),
        ("TYPE a = SET [2:1] OF REAL; END_TYPE;", "2:14: the lower bound 2 is above the upper"),
        (r"ENTITY a; SELF\a.x : REAL; END_ENTITY;", "2:16: `a` is not a supertype of `a`"),
        ("ENTITY a; INVERSE i : a FOR x; END_ENTITY;", "2:29: `a` has no attribute `x`"),
        ("USE FROM other;", "2:10: schema `other` is imported, but its text was not given"),
        ("USE FROM t (x);", "2:13: `t` has no `x`"),
        ("(* é *) (* open", "2:9: this remark is never closed"),
        ("FUNCTION f : REAL;", "2:10: `f` has no `END_FUNCTION`"),
        (
            "TYPE a = b; END_TYPE; END_SCHEMA; SCHEMA u; ENTITY b; END_ENTITY;",
            "2:10: `b` is not imported here: add `USE FROM u;`",
        ),
    ] {
        let error = try_compile(body).unwrap_err().to_string();
        assert!(error.starts_with(&format!("t.exp:{expected}")), "{body}: {error}");
    }
}

#[test]
fn input_controls_neither_the_stack_nor_the_memory() {
    let chain = |link: fn(usize) -> String| (0..20_000).map(link).collect::<String>();
    let entities = chain(|n| format!("ENTITY e{} SUBTYPE OF (e{n}); END_ENTITY;", n + 1));
    let aliases = chain(|n| format!("TYPE t{} = t{n}; END_TYPE;", n + 1));
    for (body, expected) in [
        (format!("ENTITY a SUPERTYPE OF {}", "(".repeat(100_000)), "nested more than"),
        (format!("TYPE a = {}", "LIST OF ".repeat(100_000)), "nested more than"),
        (format!("TYPE t0 = REAL; END_TYPE; {aliases}"), "more than 64 types"),
        (format!("ENTITY e0; END_ENTITY; {entities}"), "too large"),
    ] {
        assert!(try_compile(&body).unwrap_err().message.contains(expected), "{expected}");
    }
}

#[test]
fn random_hierarchies_list_parameters_as_a_depth_first_walk_does() {
    fn walk(entity: usize, supertypes: &[Vec<usize>], order: &mut Vec<usize>) {
        if !order.contains(&entity) {
            supertypes[entity].iter().for_each(|&above| walk(above, supertypes, order));
            order.push(entity);
        }
    }
    let mut rng = fastrand::Rng::with_seed(11);
    for _ in 0..50 {
        let mut supertypes = Vec::new();
        let mut declarations = Vec::new();
        for n in 0..12 {
            let mut above: Vec<usize> = (0..n).filter(|_| rng.u8(..4) == 0).collect();
            rng.shuffle(&mut above);
            let names = above.iter().map(|n| format!("e{n}")).collect::<Vec<_>>().join(",");
            let clause = if above.is_empty() { names } else { format!("SUBTYPE OF ({names})") };
            declarations.push(format!("ENTITY e{n} {clause}; a{n} : REAL; END_ENTITY;"));
            supertypes.push(above);
        }
        rng.shuffle(&mut declarations);
        let schema = compile(&declarations.concat());
        let mut order = Vec::new();
        walk(11, &supertypes, &mut order);
        let expected: Vec<_> = order.iter().map(|n| format!("a{n}")).collect();
        assert_eq!(parameters(&schema, "e11"), expected.join(" "));
    }
}

#[test]
fn a_schema_cut_off_anywhere_is_refused() {
    let text = include_str!("../modules/observed_environment/arm.exp").trim_end();
    for end in 0..text.len() {
        let error = express::compile(&[("cut.exp", &text[..end])]).unwrap_err();
        assert!(!error.message.contains("imported"), "{error}");
    }
}
