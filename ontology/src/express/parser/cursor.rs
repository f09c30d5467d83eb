//! One token of lookahead, and the small phrases that every declaration uses.

use crate::express::ast::Name;
use crate::express::error::{Fault, Place};
use crate::express::lexer::{Kind, Lexer, Token};

/// Words that open or close a declaration. Meeting one inside another means that an end is missing.
const BOUNDARIES: &[&str] =
    &["ENTITY", "END_ENTITY", "TYPE", "END_TYPE", "SCHEMA", "END_SCHEMA", "FUNCTION", "RULE"];

pub(in crate::express) struct Cursor<'a> {
    pub lexer: Lexer<'a>,
    pub token: Token<'a>,
}

impl<'a> Cursor<'a> {
    pub fn new(source: usize, text: &'a str) -> Result<Self, Fault> {
        let mut lexer = Lexer::new(source, text);
        Ok(Self { token: lexer.next()?, lexer })
    }

    /// A cursor for the expressions and statements at a place.
    pub fn in_code(place: Place, text: &'a str) -> Result<Self, Fault> {
        let mut lexer = Lexer::in_code(place, text);
        Ok(Self { token: lexer.next()?, lexer })
    }

    pub fn advance(&mut self) -> Result<Token<'a>, Fault> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    /// Moves past that keyword or symbol if it is next.
    pub fn accept(&mut self, text: &str) -> Result<bool, Fault> {
        let found = self.token.is(text);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Result<(), Fault> {
        if self.accept(text)? { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    pub fn unexpected(&self, wanted: &str) -> Fault {
        let found = match self.token.kind {
            Kind::End => "the end of the file".into(),
            Kind::String => "a string".into(),
            Kind::Symbol if self.token.text.starts_with(char::is_control) => {
                "a control character".into()
            }
            _ => format!("`{:.60}`", self.token.text),
        };
        self.token.place.fault(format!("expected {wanted}, found {found}"))
    }

    pub fn at_boundary(&self) -> bool {
        self.token.kind == Kind::End || self.token.is_any(BOUNDARIES)
    }

    pub fn name(&mut self) -> Result<Name<'a>, Fault> {
        if self.token.kind != Kind::Word || self.at_boundary() {
            return Err(self.unexpected("a name"));
        }
        let Token { text, place, .. } = self.advance()?;
        Ok(Name { text, place })
    }

    /// The name after that keyword, if the keyword is next.
    pub fn name_after(&mut self, keyword: &str) -> Result<Option<Name<'a>>, Fault> {
        if self.accept(keyword)? { self.name().map(Some) } else { Ok(None) }
    }

    /// `item, item, ...`
    pub fn separated<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut items = vec![item(self)?];
        while self.accept(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// `(item, item, ...)`
    pub fn list<T>(
        &mut self,
        item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        self.expect("(")?;
        let items = self.separated(item)?;
        self.expect(")")?;
        Ok(items)
    }

    /// Moves past `end`, and all before it within the current declaration.
    pub fn skip_past(&mut self, end: &str) -> Result<(), Fault> {
        while !self.token.is(end) && !self.at_boundary() {
            self.advance()?;
        }
        self.expect(end)
    }

    /// The definition written before the current token.
    pub fn definition(&self) -> Option<String> {
        (!self.lexer.definition.is_empty()).then(|| self.lexer.definition.join(" "))
    }
}
