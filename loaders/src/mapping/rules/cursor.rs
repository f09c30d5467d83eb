//! A position among the tokens of one declaration.

use super::tokens::{Kind, Token};
use super::{Fault, Place};
use stepgraph_ontology::schema::{Entity, Schema};

pub(super) struct Cursor<'t, 'a> {
    tokens: &'t [Token<'a>],
    /// Where the token taken last stands.
    last: Place,
}

impl<'t, 'a> Cursor<'t, 'a> {
    pub fn new(tokens: &'t [Token<'a>]) -> Self {
        Self { tokens, last: Place { line: 1, column: 1 } }
    }

    pub fn rest(&self) -> &'t [Token<'a>] {
        self.tokens
    }

    pub fn peek(&self, ahead: usize) -> Option<&'t Kind<'a>> {
        self.tokens.get(ahead).map(|token| &token.kind)
    }

    fn advance(&mut self) {
        if let Some((first, rest)) = self.tokens.split_first() {
            (self.last, self.tokens) = (first.place, rest);
        }
    }

    /// Takes the next token if it is this sign.
    pub fn sign(&mut self, sign: &str) -> bool {
        let found = matches!(self.peek(0), Some(Kind::Sign(next)) if *next == sign);
        if found {
            self.advance();
        }
        found
    }

    /// Takes the next token if it is this word, and not an attribute that happens to be called so.
    pub fn keyword(&mut self, word: &str) -> bool {
        let found = matches!(self.peek(0), Some(Kind::Word(next)) if *next == word)
            && self.peek(1) != Some(&Kind::Sign("="));
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, sign: &str) -> Result<(), Fault> {
        if self.sign(sign) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str, Fault> {
        let Some(Kind::Word(word)) = self.peek(0) else { return Err(self.expected(what)) };
        self.advance();
        Ok(word)
    }

    /// Takes the next token if it is a quoted text.
    pub fn text(&mut self) -> Option<String> {
        let Some(Kind::Text(text)) = self.peek(0) else { return None };
        self.advance();
        Some(text.clone())
    }

    /// The entity of the `level` schema that the next token names.
    pub fn entity<'s>(&mut self, schema: &'s Schema, level: &str) -> Result<&'s Entity, Fault> {
        let name = self.word(&format!("an entity of the {level}"))?;
        let entity = schema.find_entity(name);
        entity.ok_or_else(|| self.fault(format!("the {level} has no entity `{name}`")))
    }

    /// One or more of something, with a sign between them.
    pub fn separated<T>(
        &mut self,
        sign: &str,
        mut item: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut items = vec![item(self)?];
        while self.sign(sign) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn finish(&self) -> Result<(), Fault> {
        if self.tokens.is_empty() {
            Ok(())
        } else {
            Err(self.expected("the end of the declaration"))
        }
    }

    /// A fault in the token taken last.
    pub fn fault(&self, cause: String) -> Fault {
        Fault { place: self.last, cause }
    }

    pub fn expected(&self, what: &str) -> Fault {
        let (place, found) = match self.tokens.first() {
            Some(Token { kind: Kind::Word(text) | Kind::Sign(text), place }) => {
                (*place, format!("`{text}`"))
            }
            Some(Token { kind: Kind::Text(text), place }) => (*place, format!("'{text}'")),
            None => (self.last, "nothing more".to_owned()),
        };
        Fault { place, cause: format!("expected {what}, found {found}") }
    }
}
