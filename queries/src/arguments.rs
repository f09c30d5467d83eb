//! Parameters, and the terms that their values stand for.

use crate::algebra::Values;
use crate::{Error, Kind, duration, parse_time};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};
use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode};
use spargebra::term::GroundTerm;
use stepgraph_series::Period;

/// One input of a question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Parameter {
    /// The name of its flag and of its key in a URL.
    pub name: String,
    /// What it takes.
    pub kind: Kind,
    /// Whether the question cannot be asked without it.
    pub required: bool,
    /// What stands in when it is not given.
    pub default: Option<String>,
    /// What it means.
    pub description: String,
    pub(crate) variable: String,
}

/// A parameter with its value.
pub(crate) struct Argument<'a> {
    pub parameter: &'a Parameter,
    pub text: &'a str,
    pub term: GroundTerm,
}

pub(crate) struct Arguments<'a>(pub Vec<Argument<'a>>);

impl<'a> Arguments<'a> {
    /// All that can be checked without a store. What names a thing is still only text.
    pub fn check(
        parameters: &'a [Parameter],
        given: &'a [(impl AsRef<str>, impl AsRef<str>)],
    ) -> Result<Self, Error> {
        let names: Vec<&str> = parameters.iter().map(|known| known.name.as_str()).collect();
        if let Some((name, _)) = given.iter().find(|(name, _)| !names.contains(&name.as_ref())) {
            let known = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
            let name = name.as_ref();
            return Err(Error::Usage(format!("'{name}' is no parameter; there are: {known}")));
        }
        let mut arguments = Self(Vec::new());
        for parameter in parameters {
            let name = &parameter.name;
            let mut values = given.iter().filter(|(key, _)| key.as_ref() == name);
            let text = values.next().map(|(_, text)| text.as_ref());
            if values.next().is_some() {
                return Err(Error::Usage(format!("the parameter '{name}' is given twice")));
            }
            match text.or(parameter.default.as_deref()) {
                Some(text) => {
                    arguments.0.push(Argument { parameter, text, term: parameter.read(text)? });
                }
                None if parameter.required => {
                    return Err(Error::Usage(format!("the parameter '{name}' is required")));
                }
                None => {}
            }
        }
        if arguments.time("from").zip(arguments.time("to")).is_some_and(|(from, to)| from > to) {
            return Err(Error::Usage("'from' is later than 'to'".into()));
        }
        Ok(arguments)
    }

    pub fn values(&self) -> Vec<Values> {
        self.0.iter().map(|it| Values::one(&it.parameter.variable, it.term.clone())).collect()
    }

    pub fn get(&self, name: &str) -> Option<&Argument<'a>> {
        self.0.iter().find(|argument| argument.parameter.name == name)
    }

    /// The value as it was given; empty if it was not.
    pub fn text(&self, name: &str) -> &str {
        self.get(name).map_or("", |argument| argument.text)
    }

    pub fn iri(&self, name: &str) -> Option<&NamedNode> {
        if let GroundTerm::NamedNode(node) = &self.get(name)?.term { Some(node) } else { None }
    }

    pub fn literal(&self, name: &str) -> Option<&str> {
        if let GroundTerm::Literal(it) = &self.get(name)?.term { Some(it.value()) } else { None }
    }

    pub fn is_on(&self, name: &str) -> bool {
        self.literal(name) == Some("true")
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.literal(name)?.parse().ok()
    }

    pub fn time(&self, name: &str) -> Option<Timestamp> {
        self.literal(name)?.parse().ok()
    }

    pub fn period(&self) -> Period {
        Period { from: self.time("from"), to: self.time("to") }
    }

    /// The day that `to` names, if it is a bare date. People often mean to include it.
    pub fn day_left_out(&self) -> Option<Period> {
        let is_date = self.text("to").trim().chars().all(|it| it.is_ascii_digit() || it == '-');
        let from = self.time("to").filter(|_| is_date)?;
        Some(Period { from: Some(from), to: from.checked_add(SignedDuration::from_hours(24)).ok() })
    }

    pub fn note_on_day(&self) -> String {
        let day = self.text("to").trim();
        format!(
            "the readings of {day} are left out, as 'to' is the start of that day; give the next day to include them"
        )
    }
}

impl Parameter {
    pub(crate) fn read(&self, text: &str) -> Result<GroundTerm, Error> {
        let refuse = |wanted: &str| {
            Error::Usage(format!("the parameter '{}' takes {wanted}, not '{text}'", self.name))
        };
        Ok(match self.kind {
            Kind::Number => {
                let number = text.trim().parse().ok().filter(|it: &f64| it.is_finite());
                Literal::from(number.ok_or_else(|| refuse("a number"))?).into()
            }
            Kind::Time => {
                let time = if text == "now" { Some(now()) } else { parse_time(text.trim()) };
                let time = time.filter(|time| Offset::UTC.to_datetime(*time).year() > 0);
                let wanted = "a date or time such as 2024-06-01 or 2024-06-01T12:00:00Z";
                let time = time.ok_or_else(|| refuse(wanted))?;
                Literal::new_typed_literal(time.to_string(), xsd::DATE_TIME).into()
            }
            Kind::Duration => {
                let length = duration::parse(text)
                    .ok_or_else(|| refuse("a length of time such as 90min or 2h"))?;
                Literal::from(length.as_secs_f64()).into()
            }
            Kind::Switch => match text {
                "true" | "" => Literal::from(true).into(),
                "false" => Literal::from(false).into(),
                _ => return Err(refuse("true or false")),
            },
            Kind::Iri => NamedNode::new(text).map_err(|_| refuse("an IRI"))?.into(),
            _ => Literal::from(text).into(),
        })
    }
}

pub(crate) fn now() -> Timestamp {
    let now = Timestamp::now();
    Timestamp::from_second(now.as_second()).unwrap_or(now)
}
