//! Makes up queries from the quads that they will run on, so that most of them find something.

use fastrand::Rng;
use oxrdf::vocab::xsd;
use oxrdf::{Quad, Term};
use std::collections::HashMap;

/// Patterns that share no variable multiply, and oxigraph cannot be cancelled while it does that.
const MOST_PATTERNS: usize = 5;

pub struct Generator<'a> {
    quads: &'a [Quad],
    /// Those with a reading in them.
    of_readings: Vec<&'a Quad>,
    random: Rng,
    /// The terms that the query's variables were made from; the n-th is `?vn`.
    terms: Vec<Term>,
    named: HashMap<Term, String>,
    patterns: usize,
}

impl<'a> Generator<'a> {
    /// `None` if there are no readings.
    pub fn new(quads: &'a [Quad], random: Rng) -> Option<Self> {
        let of_readings: Vec<_> =
            quads.iter().filter(|quad| quad.to_string().contains("/reading")).collect();
        let (terms, named, patterns) = Default::default();
        (!of_readings.is_empty()).then_some(Self {
            quads,
            of_readings,
            random,
            terms,
            named,
            patterns,
        })
    }

    pub fn query(&mut self) -> String {
        (self.terms, self.named, self.patterns) = Default::default();
        let body = self.group(2);
        let (one, other) = (self.variable(), self.variable());
        match self.random.u8(..12) {
            0 => format!("ASK {body}"),
            1 => format!("DESCRIBE {one} {body}"),
            2 => format!("DESCRIBE {}", self.quad().subject),
            3 => format!("CONSTRUCT {{ {one} <urn:to> {other} }} {body}"),
            4 => format!("SELECT DISTINCT {one} {body}"),
            5 => format!("SELECT {one} (COUNT(DISTINCT {other}) AS ?n) {body} GROUP BY {one}"),
            // A sum of doubles depends on their order, and that of small whole numbers does not.
            6 => format!(
                "SELECT (COUNT(*) AS ?n) (MAX(?x) AS ?most) (AVG(ROUND(?x)) AS ?mean) {{ {body}
                 BIND({one} * 1e0 AS ?x) FILTER(ABS(?x) < 1000 && ?x != 0) }}"
            ),
            _ => format!("SELECT * {body}"),
        }
    }

    fn group(&mut self, depth: u8) -> String {
        let mut parts = vec![self.triple()];
        for _ in 0..self.random.u8(..4) {
            parts.push(match self.random.u8(..if depth == 0 { 9 } else { 17 }) {
                _ if self.patterns >= MOST_PATTERNS => break,
                0..=4 => self.triple(),
                5..=7 => format!("FILTER({})", self.condition()),
                8 => self.path(),
                9 | 10 => format!("OPTIONAL {}", self.group(depth - 1)),
                11 => format!("{} UNION {}", self.group(depth - 1), self.group(depth - 1)),
                12 => format!("MINUS {}", self.group(depth - 1)),
                13 => {
                    format!("FILTER {} {}", self.one_of(&["EXISTS", "NOT EXISTS"]), self.group(0))
                }
                14 => format!("OPTIONAL {{ GRAPH ?g {} }}", self.group(0)),
                15 => format!("{{ SELECT DISTINCT {} {} }}", self.variable(), self.group(0)),
                _ => {
                    let at = self.random.usize(..self.terms.len().max(1));
                    let term = self.terms.get(at).map_or("1".into(), Term::to_string);
                    format!("VALUES ?v{at} {{ {term} {} }}", self.quad().subject)
                }
            });
        }
        format!("{{ {} }}", parts.join("\n"))
    }

    /// Mostly one that joins with what the query has so far.
    fn quad(&mut self) -> &'a Quad {
        let joins = |quad: &&Quad| {
            self.terms
                .iter()
                .any(|term| *term == quad.subject.clone().into() || *term == quad.object)
        };
        let joining: Vec<_> = self.quads.iter().filter(joins).collect();
        match self.random.choice(joining) {
            Some(quad) => quad,
            None if self.random.u8(..5) == 0 => self.random.choice(self.quads).unwrap(),
            None => self.random.choice(&self.of_readings).unwrap(),
        }
    }

    /// The term itself or a variable, and the same each time.
    fn name(&mut self, term: impl Into<Term>) -> String {
        let term = term.into();
        let name = self.named.entry(term).or_insert_with_key(|term| {
            if self.random.u8(..5) == 0 {
                return term.to_string();
            }
            self.terms.push(term.clone());
            format!("?v{}", self.terms.len() - 1)
        });
        name.clone()
    }

    fn variable(&mut self) -> String {
        format!("?v{}", self.random.usize(..self.terms.len().max(1)))
    }

    fn one_of(&mut self, words: &[&'static str]) -> &'static str {
        self.random.choice(words).unwrap()
    }

    fn triple(&mut self) -> String {
        self.patterns += 1;
        let quad = self.quad();
        let predicate = match self.random.u8(..8) {
            0 => format!("?p{}", self.random.u8(..2)),
            _ => quad.predicate.to_string(),
        };
        let (subject, object) = (self.name(quad.subject.clone()), self.name(quad.object.clone()));
        format!("{subject} {predicate} {object} .")
    }

    fn path(&mut self) -> String {
        self.patterns += 2;
        let (quad, other) = (self.quad(), &self.quad().predicate);
        let own = &quad.predicate;
        let path = match self.random.u8(..6) {
            0 => format!("{own}*"),
            1 => format!("({own}|^{other})+"),
            2 => format!("!{other}"),
            3 => format!("{own}/{other}?"),
            4 => format!("{own}/^{own}/{own}"),
            _ => format!("{own}?"),
        };
        format!("{} {path} {} .", self.name(quad.subject.clone()), self.name(quad.object.clone()))
    }

    fn condition(&mut self) -> String {
        let literals = self.terms.iter().enumerate().filter(|(_, term)| term.is_literal());
        let Some((at, Term::Literal(own))) = self.random.choice(literals.collect::<Vec<_>>())
        else {
            return format!("STR({}) < STR({})", self.variable(), self.quad().subject);
        };
        let own = own.clone();
        let constant = match (own.datatype(), self.random.u8(..3)) {
            (xsd::DOUBLE, 0) => own.value().to_owned(),
            (xsd::DOUBLE, 1) => self.one_of(&["-5.5", "0", "20", "293.15", "1e1"]).to_owned(),
            (xsd::DATE_TIME, 0) => own.to_string().replace("Z\"", self.one_of(&["+00:01\"", "\""])),
            _ => own.to_string(),
        };
        let operator = self.one_of(&["<", "<=", "=", ">=", ">", "!="]);
        match self.random.u8(..7) {
            0 => format!("{constant} {operator} ?v{at}"),
            1 => format!("?v{at} {operator} {constant} && {}", self.condition()),
            2 => format!("?v{at} {operator} {constant} || {}", self.condition()),
            3 => format!("sameTerm(?v{at}, {constant}) || !(?v{at} {operator} {constant})"),
            _ => format!("?v{at} {operator} {constant}"),
        }
    }
}
