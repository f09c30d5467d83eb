//! Writes exchange structures, an instance at a time, in printable ASCII.

use super::{Anchor, Exchange, ExternalReference, Instance, Record, Value, string};
use std::fmt::{self, Write as _};
use std::io::{self, Write};

/// A value to write. It prints as Part 21 spells it.
#[derive(Clone, Debug, PartialEq)]
pub enum Parameter {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// `12`
    Integer(i64),
    /// `1.5`. Part 21 has no infinity and no NaN: they are written as `$`.
    Real(f64),
    /// Any text.
    Text(String),
    /// An item's name, in any letter case and without the dots.
    Enumeration(String),
    /// Hexadecimal digits.
    Binary(String),
    /// An instance's number.
    Reference(u64),
    /// An aggregate.
    List(Vec<Parameter>),
    /// A type's name, in any letter case, and its value.
    Typed(String, Box<Parameter>),
    /// A URI (edition 3).
    Resource(String),
    /// An external value or a constant, with its `@` or `#` (edition 3).
    Name(String),
}

impl Parameter {
    /// `NAME(value)`
    pub fn typed(name: &str, value: impl Into<Self>) -> Self {
        Self::Typed(name.to_owned(), Box::new(value.into()))
    }
}

impl From<&str> for Parameter {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<f64> for Parameter {
    fn from(real: f64) -> Self {
        Self::Real(real)
    }
}

impl From<Value<'_>> for Parameter {
    fn from(value: Value<'_>) -> Self {
        match value {
            Value::Unset => Self::Unset,
            Value::Derived => Self::Derived,
            Value::Integer(integer) => Self::Integer(integer),
            Value::Real(real) => Self::Real(real),
            Value::Text(text) => Self::Text(text.into()),
            Value::Enumeration(item) => Self::Enumeration(item.into()),
            Value::Binary(digits) => Self::Binary(digits.into()),
            Value::Reference(number) => Self::Reference(number),
            Value::List(list) => Self::List(list.iter().map(Self::from).collect()),
            Value::Typed(typed) => Self::typed(typed.name(), typed.value()),
            Value::Resource(uri) => Self::Resource(uri.into()),
            Value::Name(name) => Self::Name(name.into()),
        }
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Real(real) if real.is_finite() => write_real(*real, f),
            Self::Unset | Self::Real(_) => f.write_char('$'),
            Self::Derived => f.write_char('*'),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Text(text) => string::encode(text, f),
            Self::Enumeration(item) => write!(f, ".{}.", item.to_ascii_uppercase()),
            Self::Binary(digits) => write!(f, "\"{digits}\""),
            Self::Reference(number) => write!(f, "#{number}"),
            Self::List(members) => Parenthesised(members).fmt(f),
            Self::Typed(name, value) => write!(f, "{}({value})", name.to_ascii_uppercase()),
            Self::Resource(uri) => write!(f, "<{uri}>"),
            Self::Name(name) => f.write_str(name),
        }
    }
}

/// The shortest digits that read back as the same double, always with a point.
fn write_real(real: f64, out: &mut impl fmt::Write) -> fmt::Result {
    if real == 0.0 || (1e-5..1e16).contains(&real.abs()) {
        return write!(out, "{real}{}", if real.fract() == 0.0 { "." } else { "" });
    }
    let text = format!("{real:E}");
    out.write_str(&if text.contains('.') { text } else { text.replace('E', ".E") })
}

struct Parenthesised<'a>(&'a [Parameter]);

impl fmt::Display for Parenthesised<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('(')?;
        for (position, member) in self.0.iter().enumerate() {
            write!(f, "{}{member}", if position > 0 { "," } else { "" })?;
        }
        f.write_char(')')
    }
}

/// Writes a file with one DATA section. Give it a buffered stream.
///
/// ```
/// use stepgraph_loaders::part21::{Parameter, Writer};
/// let mut writer = Writer::new(Vec::new(), "DEMO", "pumps.stp", "2024-06-01T00:00:00Z")?;
/// writer.instance(1, "pump", &["café".into(), Parameter::typed("mass_measure", 2.0)])?;
/// let file = String::from_utf8(writer.finish()?).unwrap();
/// assert!(file.contains(r"#1=PUMP('caf\X2\00E9\X0\',MASS_MEASURE(2.));"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Writer<W> {
    out: W,
}

impl<W: Write> Writer<W> {
    /// Writes the header and opens the DATA section.
    pub fn new(mut out: W, schema: &str, name: &str, time_stamp: &str) -> io::Result<Self> {
        let [schema, name, time_stamp] = [schema, name, time_stamp].map(Parameter::from);
        let system = concat!("'stepgraph ", env!("CARGO_PKG_VERSION"), "'");
        write!(
            out,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
             FILE_NAME({name},{time_stamp},(''),(''),{system},{system},'');\n\
             FILE_SCHEMA(({schema}));\nENDSEC;\nDATA;\n"
        )?;
        Ok(Self { out })
    }

    /// Writes a simple instance. The entity's name may be in any letter case.
    pub fn instance(&mut self, number: u64, entity: &str, values: &[Parameter]) -> io::Result<()> {
        writeln!(self.out, "#{number}={}{};", entity.to_ascii_uppercase(), Parenthesised(values))
    }

    /// Writes a complex instance, with its parts in the alphabetical order that Part 21 asks for.
    pub fn complex(
        &mut self,
        number: u64,
        parts: &[(impl AsRef<str>, Vec<Parameter>)],
    ) -> io::Result<()> {
        let mut parts: Vec<_> = parts
            .iter()
            .map(|(name, values)| (name.as_ref().to_ascii_uppercase(), values))
            .collect();
        parts.sort_by(|a, b| a.0.cmp(&b.0));
        write!(self.out, "#{number}=(")?;
        for (name, values) in parts {
            write!(self.out, "{name}{}", Parenthesised(values))?;
        }
        writeln!(self.out, ");")
    }

    /// Ends the file and gives the stream back, flushed.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.write_all(b"ENDSEC;\nEND-ISO-10303-21;\n")?;
        self.out.flush()?;
        Ok(self.out)
    }
}

impl Exchange {
    /// Writes all that was read, in its order. Comments are gone, numbers and escapes take their
    /// standard form, and signatures are left out because they would no longer match.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(b"ISO-10303-21;\nHEADER;\n")?;
        self.header().try_for_each(|record| writeln!(out, "{record};"))?;
        out.write_all(b"ENDSEC;\n")?;
        if self.anchors().next().is_some() {
            out.write_all(b"ANCHOR;\n")?;
            self.anchors().try_for_each(|anchor| writeln!(out, "{anchor}"))?;
            out.write_all(b"ENDSEC;\n")?;
        }
        if self.references().next().is_some() {
            out.write_all(b"REFERENCE;\n")?;
            self.references().try_for_each(|reference| writeln!(out, "{reference}"))?;
            out.write_all(b"ENDSEC;\n")?;
        }
        for section in self.sections() {
            match section.parameters {
                Some(list) => writeln!(out, "DATA{};", Value::List(list))?,
                None => writeln!(out, "DATA;")?,
            }
            section
                .instances
                .into_iter()
                .try_for_each(|at| writeln!(out, "{}", self.instance(at)))?;
            out.write_all(b"ENDSEC;\n")?;
        }
        out.write_all(b"END-ISO-10303-21;\n")?;
        out.flush()
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Parameter::from(*self).fmt(f)
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name(), Value::List(self.parameters()))
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (open, close) = if self.is_complex() { ("(", ")") } else { ("", "") };
        write!(f, "#{}={open}", self.number())?;
        self.records().try_for_each(|record| record.fmt(f))?;
        write!(f, "{close};")
    }
}

impl fmt::Display for Anchor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>={}", self.name, self.value)?;
        self.tags.iter().try_for_each(|(tag, value)| write!(f, "{{{tag}:{value}}}"))?;
        f.write_char(';')
    }
}

impl fmt::Display for ExternalReference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}=<{}>;", self.name, self.resource)
    }
}
