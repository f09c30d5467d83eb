//! The query parser's guards, and the writer of query text.

mod support;

use stepgraph_store::query::{Limits, QueryError, on_large_stack, parse, to_text};
use stepgraph_store::*;
use support::*;

fn verdict(text: &str) -> Result<(), QueryError> {
    on_large_stack(|| parse(text, &Limits::default()).map(drop))
}

/// Queries that grow with `n`, one for each way of making a long chain.
fn chains(n: usize) -> Vec<String> {
    let filter = |link: &str| format!("ASK {{ ?s ?p ?o FILTER(?o{}) }}", link.repeat(n));
    let body = |link: &str| format!("ASK {{ {{ ?s ?p ?o }} {} }}", link.repeat(n));
    let path = |link: &str| format!("ASK {{ ?s a{} ?o }}", link.repeat(n));
    let binds: String = (0..n).map(|at| format!("BIND(1 AS ?v{at})")).collect();
    let filters = ["+1", "-1", "*?o", "/2", "||?o", "&&?o", "-true", "-?o"].map(filter);
    let bodies =
        ["UNION {}", "OPTIONAL {}", "MINUS {}", "{}", "FILTER(?s)", "VALUES ?x {1}"].map(body);
    [&filters[..], &bodies, &["/a", "|a"].map(path), &[format!("ASK {{ {binds} }}")]].concat()
}

#[test]
fn long_chains_of_any_operator_are_refused() {
    let list = format!("ASK {{ ?s ?p ({}) }}", "1 ".repeat(50_000));
    let negations = format!("ASK {{ FILTER({}?o) }}", "!".repeat(5000));
    for text in chains(5000).into_iter().chain([
        list,
        negations,
        format!("ASK {{ {} }}", "<< ".repeat(5000)),
    ]) {
        assert_eq!(verdict(&text), Err(QueryError::TooComplex(2000)), "{}", &text[..60]);
    }
}

#[test]
fn a_join_that_would_take_hours_to_plan_is_refused() {
    for link in ["?s ?p ?o .", "VALUES ?x {1}", "{ ?s a+ ?o }"] {
        let text = format!("ASK {{ {} }}", link.repeat(300));
        assert_eq!(verdict(&text), Err(QueryError::TooManyJoins(100)));
    }
}

#[test]
fn chains_within_the_limit_run() {
    let folder = tempfile::tempdir().unwrap();
    let store = open(&folder, Access::Create, Engine::Memory);
    put(&store, "a", "fact s p 1");
    for text in chains(60) {
        assert_eq!(on_large_stack(|| ask(&store, &text)).len(), 1);
    }
}

#[test]
fn nesting_is_refused_wherever_it_hides() {
    let deep = "(".repeat(500);
    for text in [
        format!("ASK {}", "{".repeat(50_000)),
        format!("ASK {{ ?s ?p {} }}", "[ a ".repeat(500)),
        format!("ASK {{ FILTER(1<{deep}1>2) }}"),
        format!("ASK {{ FILTER(1<'>'&&{deep}'') }}"),
        format!("ASK {{ ?s ?p (1 <a:#>) FILTER{deep} }}"),
        format!("ASK {{ ?s rdf:a\\# ?o FILTER{deep} }}"),
        format!("ASK {{ FILTER({}", "(')'+".repeat(500)),
    ] {
        assert_eq!(verdict(&text), Err(QueryError::TooDeep(64)), "{}", &text[..40]);
    }
}

#[test]
fn calls_that_take_exponential_time_to_parse_are_refused() {
    for call in [
        "!(",
        "REPLACE(",
        "regex(",
        "SUBSTR(",
        "xsd:string(",
        "<a:f>(",
        "GROUP_CONCAT(",
        "!EXISTS{FILTER(",
    ] {
        let text = format!("ASK {{ FILTER({}?o", call.repeat(30));
        assert_eq!(verdict(&text), Err(QueryError::TooIntricate), "{call}");
    }
}

#[test]
fn ordinary_queries_are_not_mistaken_for_hostile_ones() {
    let brackets = "({[".repeat(3000);
    let rows = "(<http://a/#b> 'x' -1.5)".repeat(5000);
    let replaced = format!("{}?o{}", "REPLACE(".repeat(8), ", 'a', 'b')".repeat(8));
    for text in [
        format!("ASK {{ ?s ?p '{brackets}', \"\"\"{brackets}\"\"\" # {brackets}\n }}"),
        format!("ASK {{ VALUES (?a ?b ?c) {{ {rows} }} }}"),
        format!("ASK {{ FILTER({replaced}) }}"),
        format!("ASK {{ {} }}", "?s arm:Product.id ?o FILTER((?o<1)&&(?o>2)) ".repeat(90)),
    ] {
        assert_eq!(verdict(&text), Ok(()), "{}", &text[..40]);
    }
    assert_eq!(verdict(&" ".repeat(2 << 20)), Err(QueryError::TooLong(1 << 20)));
}

#[test]
fn service_and_updates_are_refused() {
    let service = "SERVICE SILENT <http://example.com/> { ?s ?p ?o }";
    for text in [
        format!("ASK {{ {service} }}"),
        format!("ASK {{ OPTIONAL {{ FILTER NOT EXISTS {{ {service} }} }} }}"),
        format!("SELECT (SUM(IF(EXISTS {{ {service} }}, 1, 0)) AS ?n) {{}}"),
        format!("SELECT * {{}} ORDER BY (EXISTS {{ {service} }})"),
    ] {
        assert_eq!(verdict(&text), Err(QueryError::Service));
    }
    for text in
        ["LOAD <http://example.com/>", "INSERT DATA { sg:a sg:b 1 }", "DELETE WHERE { ?s ?p ?o }"]
    {
        assert_eq!(verdict(text), Err(QueryError::Update));
    }
    assert!(matches!(verdict(""), Err(QueryError::Syntax(_))));
}

fn random_expression(random: &mut fastrand::Rng, depth: u8) -> String {
    if depth == 0 {
        return ["?a", "?b", "?c", "1", "2", "-3"][random.usize(..6)].into();
    }
    let (left, right) =
        (random_expression(random, depth - 1), random_expression(random, depth - 1));
    match random.usize(..10) {
        0 => format!("-({left})"),
        1 => format!("IF(!({left} IN (1, {right})), 1, 0)"),
        2 => format!("IF(EXISTS {{ ?a :p ?c }}, {left}, COALESCE({right}, 0))"),
        operator => {
            format!("({left} {} {right})", ["+", "-", "*", "/", "<", "||", "!="][operator - 3])
        }
    }
}

fn random_group(random: &mut fastrand::Rng, depth: u8) -> String {
    let mut element = || match random.u8(..if depth == 0 { 5 } else { 11 }) {
        0 => "?a :p ?b .".into(),
        1 => "?a :q/:p ?c .".into(),
        2 => "VALUES ?b { 1 2 UNDEF }".into(),
        3 => format!("FILTER({})", random_expression(random, 1)),
        4 => format!("BIND({} AS ?v{})", random_expression(random, 2), random.u16(..)),
        5 => format!("OPTIONAL {}", random_group(random, depth - 1)),
        6 => format!("MINUS {}", random_group(random, depth - 1)),
        7 => {
            format!("{} UNION {}", random_group(random, depth - 1), random_group(random, depth - 1))
        }
        8 => format!("{{ SELECT DISTINCT ?b {} }}", random_group(random, depth - 1)),
        9 => {
            let inner = random_group(random, depth - 1);
            format!(
                "{{ SELECT ?a (SUM(?b) * (COUNT(*) + 1) AS ?c) {inner} GROUP BY ?a HAVING (COUNT(*) > 0) }}"
            )
        }
        _ => random_group(random, depth - 1),
    };
    format!("{{ {} {} }}", element(), element())
}

#[test]
fn written_text_gives_the_same_answers() {
    let folder = tempfile::tempdir().unwrap();
    let store = open(&folder, Access::Create, Engine::Memory);
    put(&store, "a", "fact x p 1; fact x p 2; fact y p 3; fact x q y; fact z q x; line x p 4");
    let mut random = fastrand::Rng::with_seed(7);
    let fixed = [
        "SELECT ?a (MAX(?b) AS ?m) (MIN(?b) + 1 AS ?n) { ?a :p ?b } GROUP BY ?a ORDER BY DESC(COUNT(*)) ?a LIMIT 1",
        "SELECT ?k (GROUP_CONCAT(DISTINCT 'x'; SEPARATOR='\"') AS ?t) { ?a :p ?b } GROUP BY (?b > 1 AS ?k)",
        "SELECT ?b FROM sg:armLayer { ?a ^:q*/(:p|!:q) ?b } ORDER BY ?b OFFSET 2",
        "CONSTRUCT { ?b :r ?a } { ?a :q ?b } ORDER BY ?a LIMIT 1",
        "DESCRIBE :x ?a { ?a :p 3 }",
        "DESCRIBE :z",
        "ASK { GRAPH ?g { [] :p 4 } }",
    ];
    let random = (0..400).map(|_| format!("SELECT * {}", random_group(&mut random, 2)));
    for text in random.chain(fixed.map(String::from)) {
        let query =
            parse(&format!("PREFIX : <{}> {text}", store.base()), &Limits::default()).unwrap();
        let (mut expected, mut found) = (ask(&store, &text), ask(&store, &to_text(&query)));
        expected.sort();
        found.sort();
        assert_eq!(found, expected, "{text}\n{}", to_text(&query));
    }
}
