//! UNIQUE and WHERE clauses: labelled rules, each of which compiles or fails by itself.

use super::reader::Reader;
use crate::express::error::{Fault, Place};
use crate::express::lexer::Kind;
use crate::express::program::{Node, Rule};

/// How much of a rule is quoted in a finding.
const QUOTED_CHARACTERS: usize = 200;

impl Reader<'_> {
    /// The rules of the declaration `owner`, if a WHERE clause is next.
    pub fn where_clause(&mut self, owner: &str) -> Vec<Rule<Node>> {
        self.clause("WHERE", owner, Self::expression)
    }

    pub fn unique_clause(&mut self, owner: &str) -> Vec<Rule<Vec<Node>>> {
        self.clause("UNIQUE", owner, |reader| reader.separated(Self::expression))
    }

    fn clause<T>(
        &mut self,
        keyword: &str,
        owner: &str,
        read: fn(&mut Self) -> Result<T, Fault>,
    ) -> Vec<Rule<T>> {
        let mut rules = Vec::new();
        if !matches!(self.cursor.accept(keyword), Ok(true)) {
            return rules;
        }
        while !self.at_end_of_clause(keyword) {
            let first = self.cursor.token;
            // The first pass has read these tokens, so reading them again cannot fail.
            let Ok((start, end)) = self.extent_of_rule() else { break };
            let name = match start.offset == first.place.offset {
                true => format!("{owner}.{}", rules.len() + 1),
                false => format!("{owner}.{}", first.text),
            };
            let code = self.read_at(start, |reader| {
                let code = read(reader)?;
                reader.cursor.expect(";").map(|()| code)
            });
            let text = quote(&self.sources[start.source].1[start.offset..end.offset]);
            rules.push(Rule { name, text, code });
            if self.go_to(end).and_then(|()| self.cursor.accept(";")).is_err() {
                break;
            }
        }
        rules
    }

    fn at_end_of_clause(&self, keyword: &str) -> bool {
        let token = self.cursor.token;
        self.cursor.at_boundary()
            || token.is("END_RULE")
            || keyword == "UNIQUE" && token.is("WHERE")
    }

    /// Where the next rule starts, after its label, and where it ends.
    fn extent_of_rule(&mut self) -> Result<(Place, Place), Fault> {
        let first = self.cursor.token;
        let is_labelled = first.kind == Kind::Word
            && self.cursor.advance().and_then(|_| self.cursor.accept(":"))?;
        let start = if is_labelled { self.cursor.token.place } else { first.place };
        while !self.cursor.token.is(";") && !self.at_end_of_clause("WHERE") {
            self.cursor.advance()?;
        }
        Ok((start, self.cursor.token.place))
    }
}

fn quote(text: &str) -> String {
    let mut line =
        text.split_whitespace().collect::<Vec<_>>().join(" ").replace(char::is_control, " ");
    if let Some((end, _)) = line.char_indices().nth(QUOTED_CHARACTERS) {
        line.replace_range(end.., "...");
    }
    line
}
