//! Query strings and form bodies.

use super::Failure;
use percent_encoding::percent_decode;

/// Named values, in the order given.
#[derive(Clone, Debug, Default)]
pub(crate) struct Params(Vec<(String, String)>);

impl Params {
    /// Refuses what is not UTF-8, where a lenient reader would quietly change the text.
    pub fn parse(encoded: &[u8]) -> Result<Self, Failure> {
        if percent_decode(encoded).decode_utf8().is_err() {
            return Err(Failure::bad_request("the parameters are not UTF-8"));
        }
        Ok(Self(form_urlencoded::parse(encoded).into_owned().collect()))
    }

    pub fn push(&mut self, name: &str, value: String) {
        self.0.push((name.to_owned(), value));
    }

    pub fn extend(&mut self, more: Self) {
        self.0.extend(more.0);
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    pub fn all<'a>(&'a self, wanted: &'a str) -> impl Iterator<Item = &'a str> {
        self.iter().filter(move |(name, _)| *name == wanted).map(|(_, value)| value)
    }

    /// Those of some names that have a value. A form sends its empty fields too.
    pub fn filled(&self, names: &[&str]) -> Vec<(&str, &str)> {
        self.iter().filter(|(name, value)| names.contains(name) && !value.is_empty()).collect()
    }

    pub fn has(&self, name: &str) -> bool {
        self.all(name).next().is_some()
    }

    /// The value of a parameter that may be given once. A form's empty field counts as absent.
    pub fn get<'a>(&'a self, name: &'a str) -> Result<Option<&'a str>, Failure> {
        let mut values = self.all(name);
        match (values.next(), values.next()) {
            (first, None) => Ok(first.filter(|value| !value.is_empty())),
            _ => Err(Failure::bad_request(format!("the parameter '{name}' is given twice"))),
        }
    }

    /// The page asked for, counted from 1.
    pub fn page(&self) -> Result<usize, Failure> {
        let number = self.get("page")?.map_or(Some(1), |text| text.parse::<u32>().ok());
        let number = number.filter(|&number| number > 0).map(|number| number as usize);
        number.ok_or_else(|| Failure::bad_request("'page' takes a whole number from 1 up"))
    }

    /// The query string with one parameter set, for a link to a variant of the same page.
    pub fn with(&self, name: &str, value: &str) -> String {
        let others = self.iter().filter(|(other, value)| *other != name && !value.is_empty());
        query_string(others.chain([(name, value)]))
    }
}

/// `?name=value&…`
pub(crate) fn query_string<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    format!("?{}", form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish())
}
