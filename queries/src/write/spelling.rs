//! Spells the cells of one row after another. Most repeat the cell above, and are not spelled again.

use crate::Cell;

pub(super) struct Spelling<'a, F> {
    spell: F,
    above: &'a [Cell],
    texts: Vec<String>,
}

impl<'a, F: Fn(usize, &Cell) -> String> Spelling<'a, F> {
    /// `spell` is given the position of a cell's column.
    pub fn new(spell: F) -> Self {
        Self { spell, above: &[], texts: Vec::new() }
    }

    pub fn row(&mut self, row: &'a [Cell]) -> &[String] {
        self.texts.resize(row.len(), String::new());
        for (column, cell) in row.iter().enumerate() {
            if self.above.get(column) != Some(cell) {
                self.texts[column] = (self.spell)(column, cell);
            }
        }
        self.above = row;
        &self.texts
    }
}
