//! `stepgraph validate --rules`.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use common::{Sandbox, part21, text};
use serde_json::Value;

const SHOP: &str = "SCHEMA shop;
TYPE size = REAL; WHERE positive : SELF > 0; END_TYPE;
TYPE bore = size; WHERE SELF < 100; END_TYPE;
TYPE measure = SELECT (size, item); END_TYPE;
TYPE loose = measure; WHERE no_kit : NOT ('SHOP.KIT' IN TYPEOF(SELF)); END_TYPE;
TYPE anything = SELECT (loose, label); END_TYPE;
ENTITY item; code : STRING; mass : OPTIONAL REAL;
INVERSE labels : SET [0:1] OF label FOR on;
UNIQUE ur1 : code;
WHERE wr1 : mass >= 0;
END_ENTITY;
ENTITY bolt SUBTYPE OF (item); sizes : ARRAY [0:1] OF size; metric : BOOLEAN;
DERIVE slimness : REAL := sizes[1] / sizes[0];
WHERE slim : NOT metric OR (slimness > 1);
END_ENTITY;
ENTITY kit SUBTYPE OF (item); parts : LIST OF item;
WHERE acyclic : NOT holds(SELF, SELF, []);
END_ENTITY;
ENTITY label; on : item; END_ENTITY;
ENTITY note; about : anything; END_ENTITY;
FUNCTION holds(whole, part : item; seen : SET OF item) : BOOLEAN;
  IF whole IN seen THEN RETURN (FALSE); END_IF;
  RETURN (SIZEOF(QUERY(p <* NVL(whole.parts, []) | (p :=: part) OR holds(p, part, seen + whole))) > 0);
END_FUNCTION;
RULE packed FOR (bolt, kit);
WHERE
  wr1 : SIZEOF(QUERY(b <* bolt | SIZEOF(USEDIN(b, 'SHOP.KIT.PARTS')) = 0)) = 0;
  few : SIZEOF(kit) < 3;
END_RULE;
END_SCHEMA;";

const ARGS: [&str; 5] = ["validate", "f.stp", "--rules", "--schema", "shop.exp"];

fn sandbox(schema: &str, instances: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    // Each instance's number is that of its line.
    let lines = instances.iter().zip(8..).map(|(instance, n)| format!("#{n}={instance};"));
    sandbox.write("f.stp", part21("SHOP", &lines.collect::<Vec<_>>().join("\n")));
    sandbox.write("shop.exp", schema);
    sandbox
}

/// The broken rules as `kind rule #instance`, and those not evaluated as `rule: why`.
fn check(schema: &str, instances: &[&str]) -> (Vec<String>, Vec<String>) {
    let output = sandbox(schema, instances).run(&[&ARGS[..], &["--json"]].concat());
    let verdict: Value = serde_json::from_slice(&output.stdout).unwrap();
    let list = |name: &str| verdict[name].as_array().unwrap().iter();
    let word = |one: &Value, name: &str| one[name].as_str().unwrap().to_owned();
    assert!(list("broken_rules").all(|one| one["line"] == one["instance"]));
    let broken = list("broken_rules")
        .map(|it| format!("{} {} #{}", word(it, "kind"), word(it, "rule"), it["instance"]));
    let stopped = list("unevaluated_rules")
        .map(|it| format!("{}: {}", word(it, "rule"), word(it, "message")));
    let found: (Vec<_>, Vec<_>) = (broken.collect(), stopped.collect());
    let is_valid = found.0.is_empty() && found.1.is_empty() && list("findings").len() == 0;
    assert_eq!((&verdict["valid"], output.status.success()), (&is_valid.into(), is_valid));
    found
}

#[test]
fn a_file_that_keeps_the_rules_passes_even_where_one_is_unknown() {
    let instances =
        ["BOLT('b',$,(2.,30),.T.)", "KIT('k',1.,(#8,#8))", "LABEL(#8)", "NOTE(BORE(9.))"];
    assert_eq!(check(SHOP, &instances), (vec![], vec![]));
    assert_eq!(
        sandbox(SHOP, &instances).ok(&ARGS),
        "f.stp: 4 instances, no findings, no broken rules\n"
    );
}

#[test]
fn each_kind_of_rule_is_reported_with_its_instance_and_line() {
    let instances = [
        "ITEM('a',-1.)",
        "BOLT('a',$,(3.,2.),.T.)",
        "(BOLT((-1.,-2.),.F.)ITEM('c',$))",
        "KIT('d',$,(#10,#12))",
        "KIT('e',$,(#11))",
        "KIT('f',$,(#11))",
        "LABEL(#13)",
        "LABEL(#13)",
        "NOTE(BORE(200.))",
        "NOTE(#13)",
    ];
    let expected = [
        "global packed.few #null",
        "where item.wr1 #8",
        "global packed.wr1 #9",
        "unique item.ur1 #9",
        "where bolt.slim #9",
        "where size.positive #10",
        "where kit.acyclic #11",
        "where kit.acyclic #12",
        "inverse item.labels #13",
        "where bore.1 #16",
        "where loose.no_kit #17",
    ];
    let (broken, stopped) = check(SHOP, &instances);
    assert_eq!((broken, stopped), (expected.map(String::from).into(), vec![]));
    let sandbox = sandbox(SHOP, &instances);
    let printed = text(&sandbox.run(&ARGS).stdout);
    assert!(printed.contains("f.stp:8: #8: breaks item.wr1: mass >= 0\n"), "{printed}");
    assert!(printed.contains("f.stp:9: #9: breaks item.ur1: #8 has the same code\n"), "{printed}");
    assert!(printed.ends_with("no findings, 11 broken rules\n"), "{printed}");
    assert!(
        sandbox
            .ok(&["validate", "f.stp", "--schema", "shop.exp"])
            .ends_with("are not evaluated.\n")
    );
}

#[test]
fn a_rule_that_cannot_read_what_it_needs_neither_passes_nor_fails() {
    for (instances, expected) in [
        (&["KIT('k',$,(#99))"][..], "kit.acyclic: #8 has #99, which is not in the file"),
        (&["ITEM('a')"], "item.wr1: #8 gives no `mass` that can be read"),
        (
            &["BOLT('b',$,(1.,2.),.T.)", "CRATE((#8))"],
            "packed.wr1: #9 refers to #8, and does not fit",
        ),
        (&["CRATE(())"], "CRATE.*: the schema has no rules"),
    ] {
        let (broken, stopped) = check(SHOP, instances);
        assert!(
            broken.is_empty() && stopped.iter().any(|it| it.starts_with(expected)),
            "{broken:?} {stopped:?}"
        );
    }
}

#[test]
fn a_fault_in_one_rule_leaves_the_schema_and_the_other_rules_in_use() {
    let schema = SHOP.replace("WHERE wr1 : mass >= 0;", "WHERE wr0 : mass >> 0; wr1 : mass >= 0;");
    let (broken, stopped) = check(&schema, &["ITEM('a',-1.)"]);
    assert_eq!(broken, ["where item.wr1 #8"]);
    assert_eq!(
        stopped,
        [
            "item.wr0: the schema does not compile at shop.exp:10:19: expected an expression, found `>`"
        ]
    );
    sandbox(&schema, &["ITEM('a',-1.)"]).ok(&["load", "f.stp", "--schema", "shop.exp"]);
}

#[test]
fn a_rule_that_never_ends_is_stopped_and_listed_once() {
    let schema = "SCHEMA shop; ENTITY item; next : item; DERIVE last : item := next.last;
        WHERE deep : EXISTS(last); long : SIZEOF([0:15000000]) = SIZEOF([0:15000000]); END_ENTITY; END_SCHEMA;";
    let (broken, stopped) = check(schema, &["ITEM(#8)"; 50]);
    assert!(broken.is_empty() && stopped.len() == 2, "{stopped:?}");
    assert!(
        stopped[0].ends_with("levels of depth") && stopped[1].ends_with("steps"),
        "{stopped:?}"
    );
}

#[test]
fn instances_in_a_circle_are_compared_by_value() {
    let schema = "SCHEMA shop; ENTITY item; next : item; code : BINARY;
        WHERE twin : (SELF = next) AND (SELF :<>: next); bits : code = %101;
        role : ROLESOF(SELF) = ['SHOP.ITEM.NEXT']; END_ENTITY; END_SCHEMA;";
    let instances = ["ITEM(#9,\"15\")", "ITEM(#8,\"15\")", "ITEM(#9,\"05\")"];
    let expected = ["twin", "bits", "role"].map(|rule| format!("where item.{rule} #10"));
    assert_eq!(check(schema, &instances).0, expected);
}

#[test]
fn only_ifc_looks_for_a_string_in_a_list_without_regard_to_case() {
    let schema =
        "SCHEMA shop; ENTITY item; side : STRING; WHERE side IN ['left']; END_ENTITY; END_SCHEMA;";
    assert_eq!(check(schema, &["ITEM('LEFT')"]).0, ["where item.1 #8"]);
    assert_eq!(check(&schema.replace("shop", "IFC4"), &["ITEM('LEFT')"]), (vec![], vec![]));
}

#[test]
fn rules_need_a_long_form() {
    let said = sandbox(SHOP, &[]).refused(&["validate", "f.stp", "--rules"]);
    assert!(said.contains("--schema") && said.contains("https://standards.iso.org/"), "{said}");
}
