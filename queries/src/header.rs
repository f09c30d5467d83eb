//! The comment at the top of a question's file.

use crate::kind::KINDS;
use crate::{Column, ColumnKind, Kind, Parameter};

/// Flags of the command line and keys of the server's URLs.
const RESERVED: &[&str] = &[
    "base",
    "credentials",
    "endpoint",
    "format",
    "help",
    "iris",
    "questions",
    "show-sparql",
    "store",
    "wait",
];

const COLUMN_KINDS: &[(&str, ColumnKind)] = &[
    ("text", ColumnKind::Text),
    ("name", ColumnKind::Name),
    ("integer", ColumnKind::Integer),
    ("number", ColumnKind::Number),
    ("time", ColumnKind::Time),
    ("iri", ColumnKind::Iri),
    ("value", ColumnKind::Value),
    ("duration", ColumnKind::Duration),
];

#[derive(Clone, Debug, Default)]
pub(crate) struct Header {
    pub title: String,
    pub description: String,
    pub parameters: Vec<Parameter>,
    pub columns: Vec<Column>,
    pub order: Vec<String>,
    pub example: Vec<(String, String)>,
    /// Where the query begins in the file.
    pub end: usize,
}

impl Header {
    /// An error names its line.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut header = Self::default();
        for (at, line) in lines(text).into_iter().enumerate() {
            header.end += line.len();
            let line = line.trim_start_matches('#').trim();
            header.read(line).map_err(|cause| format!("line {}: {cause}", at + 1))?;
        }
        let known = |name: &String| header.parameters.iter().any(|it| it.name == *name);
        if let Some((name, _)) = header.example.iter().find(|(name, _)| !known(name)) {
            return Err(format!("the example gives '{name}', which is no parameter"));
        }
        header.description = header.description.trim().to_owned();
        Ok(header)
    }

    /// Lets a built-in question choose among the products that have one id.
    pub fn add_source_parameter(&mut self) {
        if self.parameters.iter().any(|parameter| parameter.kind == Kind::Product) {
            let line = "source? text The product as this source has it, where several have the id";
            self.parameters.extend(self.parameter(line));
        }
    }

    fn read(&mut self, line: &str) -> Result<(), String> {
        match word(line) {
            ("@title", title) => title.clone_into(&mut self.title),
            ("@parameter", rest) => self.parameters.push(self.parameter(rest)?),
            ("@column", rest) => self.columns.push(self.column(rest)?),
            ("@order", names) => self.order = names.split_whitespace().map(Into::into).collect(),
            ("@example", pairs) => self.example = example(pairs)?,
            (tag, _) if tag.starts_with('@') => {
                return Err(format!(
                    "'{tag}' is not one of @title, @parameter, @column, @order and @example"
                ));
            }
            ("", _) => {}
            _ => self.description += &format!(" {line}"),
        }
        Ok(())
    }

    fn parameter(&self, line: &str) -> Result<Parameter, String> {
        let (marked, rest) = word(line);
        let (kind, description) = word(rest);
        let name = marked.strip_suffix('?').unwrap_or(marked);
        let (kind, default) = kind.split_once('=').map_or((kind, None), |(k, d)| (k, Some(d)));
        check_name(name)?;
        if RESERVED.contains(&name) || self.parameters.iter().any(|other| other.name == name) {
            return Err(format!("the name '{name}' is taken"));
        }
        let parameter = Parameter {
            name: name.to_owned(),
            kind: look_up(KINDS, kind)?,
            required: name == marked && default.is_none(),
            default: default.map(Into::into),
            description: description.to_owned(),
            variable: format!("asked_{}", name.replace('-', "_")),
        };
        let has_product = self.parameters.iter().any(|it| it.kind == Kind::Product && it.required);
        if parameter.kind == Kind::Version && !has_product {
            return Err("a version needs a required product parameter before it".into());
        }
        default.map(|text| parameter.read(text)).transpose().map_err(|it| it.to_string())?;
        Ok(parameter)
    }

    fn column(&self, line: &str) -> Result<Column, String> {
        let (name, rest) = word(line);
        let (kind, description) = word(rest);
        if self.columns.iter().any(|other| other.name == name) {
            return Err(format!("the name '{name}' is taken"));
        }
        let kind = look_up(COLUMN_KINDS, kind)?;
        Ok(Column { name: name.to_owned(), kind, description: description.to_owned() })
    }
}

/// The leading comments, but for a last paragraph without tags: that one is about the query.
fn lines(text: &str) -> Vec<&str> {
    let is_blank = |line: &str| line.trim().is_empty();
    let lines = text.split_inclusive('\n');
    let mut lines: Vec<_> = lines.take_while(|it| it.starts_with('#') || is_blank(it)).collect();
    let has_tag = |line: &&str| line.trim_start_matches(['#', ' ', '\t']).starts_with('@');
    if let Some(blank) = lines.iter().rposition(|line| is_blank(line))
        && !lines[blank..].iter().any(has_tag)
    {
        lines.truncate(blank + 1);
    }
    lines
}

/// A name must do as a flag, and as a part of a URL.
pub(crate) fn check_name(name: &str) -> Result<(), String> {
    let allowed = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
    if name.starts_with(|first: char| first.is_ascii_alphanumeric()) && name.chars().all(allowed) {
        return Ok(());
    }
    Err(format!("'{name}' will not do as a name: use letters, digits, - and _"))
}

fn look_up<T: Copy>(kinds: &[(&str, T)], name: &str) -> Result<T, String> {
    kinds.iter().find(|(known, _)| *known == name).map(|&(_, kind)| kind).ok_or_else(|| {
        let known: Vec<&str> = kinds.iter().map(|&(known, _)| known).collect();
        format!("'{name}' is not one of the types {}", known.join(", "))
    })
}

fn word(text: &str) -> (&str, &str) {
    let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
    (word, rest.trim_start())
}

fn example(mut text: &str) -> Result<Vec<(String, String)>, String> {
    const FORM: &str = "an example is written NAME=VALUE NAME=\"TWO WORDS\"";
    let mut pairs = Vec::new();
    while !text.is_empty() {
        let (name, rest) = text.split_once('=').ok_or(FORM)?;
        let (value, rest) = match rest.strip_prefix('"') {
            Some(quoted) => quoted.split_once('"').ok_or(FORM)?,
            None => word(rest),
        };
        pairs.push((name.to_owned(), value.to_owned()));
        text = rest.trim_start();
    }
    Ok(pairs)
}

#[cfg(test)]
mod tests {
    use super::Header;

    const TEXT: &str = "# @title Stays\n# One\n# two.\n#\n# @parameter at time=now When\r\n\
        # @parameter place? location\n# @example place=\"Bay 2\" at=2024-01-01\n\nSELECT * {}";

    #[test]
    fn reads_each_tag() {
        let header = Header::parse(TEXT).unwrap();
        assert_eq!((&*header.title, &*header.description), ("Stays", "One two."));
        assert_eq!(header.parameters[0].default.as_deref(), Some("now"));
        assert!(header.parameters.iter().all(|parameter| !parameter.required));
        assert_eq!(header.example[0], ("place".into(), "Bay 2".into()));
        assert_eq!(&TEXT[header.end..], "SELECT * {}");
    }

    #[test]
    fn a_damaged_header_is_read_or_refused() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..2000 {
            let mut text: Vec<char> = TEXT.chars().collect();
            for _ in 0..3 {
                text[random.usize(..TEXT.len())] =
                    random.choice("é\"=?@# \n".chars().collect::<Vec<_>>()).unwrap();
            }
            let text: String = text.into_iter().collect();
            match Header::parse(&text) {
                Ok(header) => assert!(text.is_char_boundary(header.end)),
                Err(cause) => assert!(cause.starts_with("line ") || cause.contains("example")),
            }
        }
    }
}
