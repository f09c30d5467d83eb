//! Expressions, statements and built-in functions, as the WHERE rules of one global rule.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

mod common;

use fastrand::Rng;
use stepgraph_ontology::evaluate::{self, Instances, STACK_BYTES};
use stepgraph_ontology::express;

const DECLARATIONS: &str = "
CONSTANT origin : point := item('o') || point([0, 0]); twice : INTEGER := 2 * half; half : INTEGER := 3;
END_CONSTANT;
TYPE size = REAL; END_TYPE;
TYPE width = size; END_TYPE;
TYPE grade = ENUMERATION OF (low, middle, high); END_TYPE;
TYPE thing = SELECT (item, size); END_TYPE;
ENTITY item; name : STRING; END_ENTITY;
ENTITY point SUBTYPE OF (item); at : LIST [2:3] OF size; DERIVE dim : INTEGER := SIZEOF(at); END_ENTITY;
ENTITY named; name : STRING; END_ENTITY;
ENTITY fixed SUBTYPE OF (item); DERIVE SELF\\item.name : STRING := 'fixed'; END_ENTITY;
FUNCTION as_set(a : SET OF GENERIC) : SET OF GENERIC; RETURN (a); END_FUNCTION;
FUNCTION as_bag(a : BAG OF GENERIC) : BAG OF GENERIC; RETURN (a); END_FUNCTION;
FUNCTION as_list(a : LIST [1:9] OF GENERIC) : LIST OF GENERIC; RETURN (a); END_FUNCTION;
FUNCTION as_width(a : width) : width; RETURN (a); END_FUNCTION;
FUNCTION as_array(a : ARRAY [first:first + 2] OF GENERIC:t; first : INTEGER) : GENERIC; RETURN (a); END_FUNCTION;";

/// `TRUE`, `FALSE` or `UNKNOWN`, or why there is no result.
fn outcome(declarations: &str, expression: &str) -> String {
    let text = format!(
        "SCHEMA s; {DECLARATIONS} {declarations} RULE r FOR (item); WHERE w : {expression}; END_RULE; END_SCHEMA;"
    );
    let check = move || {
        let rules = express::compile_rules(&[("s.exp", &text)]).unwrap();
        let report = evaluate::check(&rules, Instances::default());
        match (report.held, report.unknown, report.broken.len(), &report.unevaluated[..]) {
            (1, 0, 0, []) => "TRUE".into(),
            (0, 1, 0, []) => "UNKNOWN".into(),
            (0, 0, 1, []) => "FALSE".into(),
            (0, 0, 0, [stopped]) => stopped.message.clone(),
            _ => format!("{report:?}"),
        }
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(check).unwrap().join().unwrap()
}

/// Each line is an expression that is TRUE, or one with `=>` and the end of another outcome.
#[track_caller]
fn assert_outcomes(declarations: &str, lines: &str) {
    let wrong = lines.lines().filter(|line| !line.trim().is_empty()).filter_map(|line| {
        let (expression, expected) = line.split_once(" => ").unwrap_or((line, "TRUE"));
        let found = outcome(declarations, expression);
        (!found.ends_with(expected)).then(|| format!("{} gave {found}", line.trim()))
    });
    assert_eq!(wrong.collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn logic_has_three_values_and_indeterminate_spreads() {
    assert_outcomes(
        "",
        "
        UNKNOWN AND FALSE => FALSE
        UNKNOWN OR TRUE
        UNKNOWN XOR TRUE => UNKNOWN
        NOT UNKNOWN => UNKNOWN
        (FALSE < UNKNOWN) AND (UNKNOWN < TRUE) AND (UNKNOWN = UNKNOWN)
        ? => UNKNOWN
        ? = ? => UNKNOWN
        1 + ? > 0 => UNKNOWN
        {1 <= ? < 0} => UNKNOWN
        ? IN [1] => UNKNOWN
        NOT EXISTS(SIZEOF(?)) AND NOT EXISTS(origin.at[3]) AND NOT EXISTS(origin\\fixed.name)
        NVL(?, 2) + NVL(1, 1 / 0) = 3",
    );
}

#[test]
fn numbers_and_strings() {
    assert_outcomes(
        "",
        r#"
        (7 / 2 = 3.5) AND (7 DIV 2 = 3) AND (-7 MOD 2 = 1) AND (-7 DIV 2 = -4) AND (7 MOD -2 = -1)
        (-2 ** 2 = 4) AND (2 ** -1 = 0.5) AND (1.5E+2 = 150) AND (1.e-1 = 0.1) AND (twice = 6)
        9223372036854775807 + 1 > 0
        {1 < 2 <= 2} AND NOT {1 < 1 <= 2}
        (ABS(-2) = 2) AND (SQRT(9) = 3) AND (LOG(CONST_E) = 1) AND (LOG2(8) = 3) AND (LOG10(100) = 2)
        (SIN(0) = 0) AND (COS(PI) = -1) AND (TAN(0) = 0) AND (EXP(0) = 1) AND ODD(-3)
        (ACOS(1) = 0) AND (ASIN(1) = PI / 2) AND (ATAN(-1, 0) = -PI / 2) AND (ATAN(1, 1) = PI / 4)
        ('it''s' = "00000069" + 't' + '''s') AND ('a' < 'ab') AND (LENGTH('größe') = 5)
        'a' IN ['A'] => FALSE
        (origin.name[1] = 'o') AND (as_list(['größe'])[1][3:4] = 'öß') AND NOT EXISTS(origin.name[2])
        (BLENGTH(%101 + %0) = 4) AND (%10 > %01)
        (VALUE('1.5') = 1.5) AND ('INTEGER' IN TYPEOF(VALUE('-2'))) AND NOT EXISTS(VALUE('inf'))
        ('Ab 12' LIKE '^@ ##') AND ('a.b' LIKE '*.?') AND ('the end' LIKE '$ e&') AND ('#' LIKE '\#')
        ('a' LIKE '!a') OR ('ab' LIKE '@') OR ('a b c' LIKE '$ c') => FALSE
        (FORMAT(10, '+7I') = '    +10') AND (FORMAT(10, '+07I') = '+000010')
        (FORMAT(123.456789, '8.2F') = '  123.46') AND (FORMAT(10, '10.3E') = ' 1.000E+01')
        (FORMAT(7123.456, '###,###.##') = '  7,123.46') AND (FORMAT(-10, '(###)') = '( 10)')
        (low < high) AND (grade.middle = middle) AND (middle <> low)"#,
    );
}

#[test]
fn aggregates_follow_their_kind() {
    assert_outcomes("", "
        as_set([1, 2, 2]) + [2, 3] = [3, 2, 1]
        as_bag([1, 2, 2]) - 2 + 3 = [3, 2, 1]
        as_bag([1, 1, 2]) = as_bag([1, 2, 2]) => FALSE
        as_bag([1, 1, 1, 2]) * as_bag([1, 1, 3]) = [1, 1]
        as_set([1, 2]) * [2.0, 2, 3] = [2]
        (as_bag([1, 1]) <= as_bag([1, 2, 1])) AND NOT (as_bag([1, 2, 3]) >= as_bag([1, 1]))
        0 + as_list([1]) + [2:2] = [0, 1, 2, 2]
        as_list([1, 2]) = [2, 1] => FALSE
        as_list([[1], [2]]) + [3] = [[1], [2], [3]]
        QUERY(x <* [1, 2, 3] | SIZEOF(QUERY(y <* [2, 3] | y > x)) > 0) = [1, 2]
        SIZEOF(QUERY(x <* [1, 2] | x > ?)) = 0
        (as_array([5, 6, 7], -1)[0] = 6) AND (LOINDEX(as_array([5, 6, 7], 4)) = 4)
        (HIINDEX(as_array([5, 6, 7], 4)) = 6) AND (HIBOUND(as_array([5, 6, 7], 4)) = 6)
        (LOBOUND(as_list([1])) = 1) AND (HIBOUND(as_list([1])) = 9) AND (HIINDEX([4, 5]) = 2)
        SIZEOF(as_set([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]) + [10.0, 11, 'a', 'A']) = 13
        VALUE_IN([item('a')], item('a')) AND NOT (item('a') IN [item('a')])
        VALUE_UNIQUE([1, 2]) AND NOT VALUE_UNIQUE([1, 1.0]) AND NOT VALUE_UNIQUE([item('a'), item('a')])");
}

#[test]
fn constructors_types_and_derived_attributes() {
    assert_outcomes(
        "",
        "
        (origin.dim = 2) AND (origin\\item.name = 'o') AND ((item('x') || fixed()).name = 'fixed')
        (item('a') = item('a')) AND (item('a') :<>: item('a')) AND (origin :=: origin)
        origin = item('o') => FALSE
        (item('a') || named('b'))\\named.name + (item('a') || named('b'))\\item.name = 'ba'
        TYPEOF(origin) = ['S.POINT', 'S.ITEM', 's.thing']
        TYPEOF(as_width(1)) = ['S.WIDTH', 'S.SIZE', 'S.THING', 'REAL', 'NUMBER']
        ('S.SIZE' IN TYPEOF(origin.at[1])) AND (TYPEOF(origin.at) = ['LIST']) AND (TYPEOF(?) = [])
        SIZEOF(USEDIN(origin, '')) + SIZEOF(ROLESOF(origin)) + SIZEOF(item) = 0",
    );
}

#[test]
fn statements_change_only_their_own_copies() {
    let algorithms = "
        FUNCTION steps(first, last, step : INTEGER) : LIST OF INTEGER;
          LOCAL all : LIST OF INTEGER := []; END_LOCAL;
          REPEAT i := first TO last BY step WHILE i <> 50 UNTIL i = 40;
            CASE i OF 2, 3 : SKIP; 30 : ESCAPE; OTHERWISE : ; END_CASE;
            all := all + i;
          END_REPEAT;
          RETURN (all);
        END_FUNCTION;
        FUNCTION branch(test : LOGICAL) : STRING;
          IF test THEN RETURN ('then'); ELSE BEGIN RETURN ('else'); END; END_IF;
        END_FUNCTION;
        PROCEDURE rotate(VAR all : LIST OF INTEGER; spare : INTEGER);
          INSERT(all, all[1], SIZEOF(all)); REMOVE(all, 1); spare := 0;
        END_PROCEDURE;
        FUNCTION rotated(all : LIST OF INTEGER; spare : INTEGER) : LIST OF INTEGER;
          rotate(all, spare); RETURN (all + spare);
        END_FUNCTION;
        FUNCTION moved(p : point) : point;
          ALIAS a FOR p.at; a[2] := 5; END_ALIAS; p\\item.name := 'm'; RETURN (p);
        END_FUNCTION;
        FUNCTION grid : ARRAY [0:1] OF ARRAY [3:4] OF INTEGER;
          LOCAL g : ARRAY [0:1] OF ARRAY [3:4] OF INTEGER; END_LOCAL;
          g[0] := [1:2]; g[1][4] := 9; RETURN (g);
        END_FUNCTION;
        FUNCTION scaled(n : INTEGER) : INTEGER;
          FUNCTION factorial(m : INTEGER) : INTEGER;
            IF m = 0 THEN RETURN (scale); END_IF; RETURN (m * factorial(m - 1));
          END_FUNCTION;
          CONSTANT scale : INTEGER := 10; END_CONSTANT;
          RETURN (factorial(n));
        END_FUNCTION;
        FUNCTION gather(n : INTEGER) : INTEGER;
          LOCAL all : SET OF INTEGER := []; END_LOCAL;
          REPEAT i := 1 TO n; IF NOT (i IN all) THEN all := all + i + 1; END_IF; END_REPEAT;
          RETURN (SIZEOF(all));
        END_FUNCTION;";
    assert_outcomes(
        algorithms,
        "
        (steps(1, 5, 1) = [1, 4, 5]) AND (steps(5, 1, -2) = [5, 1]) AND (steps(1, ?, 1) = [])
        (steps(29, 99, 1) = [29]) AND (steps(39, 99, 1) = [39, 40]) AND (steps(49, 99, 1) = [49])
        branch(TRUE) + branch(UNKNOWN) + branch(?) = 'thenelseelse'
        rotated([1, 2, 3], 7) = [2, 3, 1, 7]
        (moved(origin).at = [0, 5]) AND (moved(origin).name = 'm') AND (origin.at = [0, 0])
        (grid[0][3] = 1) AND (grid[1][4] = 9) AND NOT EXISTS(grid[1][3])
        scaled(4) = 240
        gather(50000) = 50000",
    );
}

#[test]
fn what_has_no_result_says_why_and_does_not_pass() {
    let algorithms = "
        FUNCTION endless : BOOLEAN; REPEAT WHILE TRUE; END_REPEAT; END_FUNCTION;
        FUNCTION bottomless(n : INTEGER) : BOOLEAN; RETURN (bottomless(n + 1)); END_FUNCTION;
        FUNCTION wrapped(a : GENERIC) : BOOLEAN; REPEAT WHILE TRUE; a := [a]; END_REPEAT; END_FUNCTION;
        FUNCTION doubled(s : STRING) : BOOLEAN; REPEAT WHILE TRUE; s := s + s; END_REPEAT; END_FUNCTION;
        FUNCTION faulty : BOOLEAN; RETURN (1 +); END_FUNCTION;";
    assert_outcomes(
        algorithms,
        "
        endless => steps
        bottomless(0) => levels of depth
        wrapped(0) => levels of depth
        doubled('a') => members or characters
        SIZEOF([0:99999999999]) > 0 => members or characters
        faulty => expected an expression, found `)`
        TRUE OR faulty
        nowhere > 0 => `nowhere` is not declared
        1 / 0 > 0 => undefined or too large
        SQRT(-1) > 0 => undefined or too large
        SIZEOF('a') = 1 => SIZEOF is given a string
        1 + 1 => where there is an integer
        as_set(1, 2) => takes 1, not 2 arguments",
    );
    let deep = format!("{}TRUE{}", "(".repeat(100_000), ")".repeat(100_000));
    assert!(outcome("", &deep).ends_with("nested more than 100 deep"));
    assert_eq!(outcome("", &format!("{}0 = 100000", "1 + ".repeat(100_000))), "TRUE");
}

/// Text, the precedence of its last operator, and its value. FALSE, UNKNOWN and TRUE are 0, 1 and 2.
type Sample = (String, u8, i64);

/// An operand with no more brackets than precedence needs, and now and then a remark.
fn operand(rng: &mut Rng, (text, precedence, _): &Sample, least: u8) -> String {
    let space = [" ", "\n", " (* ( *) ", " -- )\n"][rng.usize(..4)];
    if *precedence < least { format!("({space}{text})") } else { format!("{text}{space}") }
}

fn binary(
    rng: &mut Rng,
    left: &Sample,
    (operator, precedence): (&str, u8),
    right: &Sample,
    value: i64,
) -> Sample {
    // Comparisons do not associate, and the others do so to the left.
    let left = operand(rng, left, precedence.max(1));
    (format!("{left} {operator} {}", operand(rng, right, precedence + 1)), precedence, value)
}

fn random_number(rng: &mut Rng, depth: u8) -> Sample {
    if depth == 0 {
        let value = rng.i64(0..9);
        return (value.to_string(), 5, value);
    }
    let (a, b) = (random_number(rng, depth - 1), random_number(rng, depth - 1));
    match rng.u8(..6) {
        0 => binary(rng, &a, ("+", 1), &b, a.2 + b.2),
        1 => binary(rng, &a, ("-", 1), &b, a.2 - b.2),
        2 => binary(rng, &a, ("*", 2), &b, a.2 * b.2),
        3 if b.2 > 0 => binary(rng, &a, ("div", 2), &b, a.2.div_euclid(b.2)),
        4 if b.2 > 0 => binary(rng, &a, ("MOD", 2), &b, a.2.rem_euclid(b.2)),
        _ => (format!("- {}", operand(rng, &a, 5)), 4, -a.2),
    }
}

fn random_logical(rng: &mut Rng, depth: u8) -> Sample {
    if depth == 0 {
        let (a, b, value) = (random_number(rng, 3), random_number(rng, 2), rng.usize(..3));
        return match rng.u8(..3) {
            0 => binary(rng, &a, ("<=", 0), &b, 2 * i64::from(a.2 <= b.2)),
            1 => binary(rng, &a, ("<>", 0), &b, 2 * i64::from(a.2 != b.2)),
            _ => (["FALSE", "unknown", "True"][value].into(), 5, value as i64),
        };
    }
    let (a, b) = (random_logical(rng, depth - 1), random_logical(rng, depth - 1));
    match rng.u8(..4) {
        0 => binary(rng, &a, ("AND", 2), &b, a.2.min(b.2)),
        1 => binary(rng, &a, ("OR", 1), &b, a.2.max(b.2)),
        2 => binary(
            rng,
            &a,
            ("XOR", 1),
            &b,
            if a.2 == 1 || b.2 == 1 { 1 } else { (a.2 - b.2).abs() },
        ),
        _ => (format!("NOT {}", operand(rng, &a, 5)), 4, 2 - a.2),
    }
}

#[test]
fn random_expressions_have_the_value_of_the_tree_that_they_were_written_from() {
    let mut rng = Rng::with_seed(21);
    for _ in 0..300 {
        let (text, _, value) = random_logical(&mut rng, 3);
        assert_eq!(outcome("", &text), ["FALSE", "UNKNOWN", "TRUE"][value as usize], "{text}");
        let (text, _, value) = random_number(&mut rng, 4);
        assert_eq!(outcome("", &format!("{text} = {value}")), "TRUE", "{text}");
    }
}

#[test]
fn random_tokens_never_panic_and_never_have_a_schema_refused() {
    let tokens = "( ) [ ] { } , : . \\ | <* || ** := :=: < <= = + - * / ? % 0 1 2.5 1.e 'é' \"0\" '' é \
        x x origin item point at name grade low SELF QUERY NOT AND IN LIKE SIZEOF TYPEOF FORMAT as_set \
        IF THEN ELSE END_IF REPEAT TO END_REPEAT RETURN ALIAS FOR INSERT CASE OF ; ;";
    let (tokens, mut rng) = (tokens.split(' ').collect::<Vec<_>>(), Rng::with_seed(22));
    let samples = [
        "x := [ origin , point ( [ 1 , 0 ] ) ] ; x [ 1 ] . at [ 1 ] := 2.5 ; RETURN ( x [ 1 ] \\ item . name [ 1 : 1 ] LIKE 'é' ) ;",
        "IF { 0 < x <= 1 } THEN RETURN ( SIZEOF ( QUERY ( x <* [ 1 : x ] | x IN TYPEOF ( x ) ) ) = 0 ) ; END_IF ;",
    ];
    let mut results = 0;
    for round in 0..1000 {
        let mut words: Vec<&str> = samples[round % 2].split(' ').collect();
        for _ in 0..rng.usize(1..3) {
            let at = rng.usize(..words.len());
            words.splice(at..at + rng.usize(..2), rng.choice(tokens.iter().copied()));
        }
        let function =
            format!("FUNCTION f(x : GENERIC) : LOGICAL; {} END_FUNCTION;", words.join(" "));
        results +=
            usize::from(["TRUE", "FALSE", "UNKNOWN"].contains(&&*outcome(&function, "f(1)")));
    }
    assert!((10..900).contains(&results), "{results}");
}

#[test]
#[ignore = "reads ../shared"]
fn every_expression_of_the_published_schemas_compiles() {
    let folder =
        std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/corpus/express");
    let mut faults = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let file = entry.unwrap().file_name().into_string().unwrap();
        let rules = express::compile_rules(&[(&file, &common::long_form(&file).1)]).unwrap();
        faults.extend_from_slice(rules.faults());
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
