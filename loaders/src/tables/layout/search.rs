//! Which sheet, delimiter and row hold the header.

use super::columns::{Column, Layout, Purpose};
use crate::tables::cells::is_value;
use crate::tables::choices::Kind;
use crate::tables::error::{Unreadable, refuse};
use crate::tables::fields::Content;
use crate::tables::options::Options;
use crate::tables::report::{Log, counted, listed};
use crate::tables::sheet::{Cell, Sheet};

/// Loggers put a page or so of settings above their data.
const SEARCHED_ROWS: usize = 150;

struct Candidate<'a> {
    sheet: Sheet<'a>,
    layout: Layout,
    score: Score,
    rows_above: usize,
}

/// How much a row looks like the header. Fields are compared in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    has_needed_fields: bool,
    understood: isize,
    /// It has no numbers or times of its own, and some follow.
    heads_values: bool,
    is_split: bool,
}

pub fn find<'a>(
    bytes: &'a [u8],
    options: &Options,
    log: &mut Log,
) -> Result<(Sheet<'a>, Layout), Unreadable> {
    let sheets = Sheet::candidates(bytes, options, log)?;
    let mut candidates: Vec<_> = sheets.into_iter().filter_map(|it| search(it, options)).collect();
    let sheet_count = candidates.iter().filter_map(|it| it.sheet.name()).count();
    if sheet_count > 1 {
        choose_sheet(&mut candidates, options.kind)?;
    }
    // The first among equals wins.
    let best = candidates.into_iter().rev().max_by_key(|candidate| candidate.score);
    let Candidate { sheet, mut layout, rows_above, .. } = match (best, options.header_row) {
        (Some(best), _) => best,
        (None, Some(row)) => refuse!("`header-row`: row {row} is empty"),
        (None, None) => refuse!("the file is empty"),
    };
    if options.header_row.is_none() && is_data(&layout) {
        refuse!(
            "row {} holds values, not a header; give `header-row`, with 0 if there is none, and \
             name the columns by number, as in `column: '#1=time'`",
            layout.header_row
        );
    }
    if let Some(problem) = layout.problem.take() {
        refuse!("{problem}");
    }
    let form = match (sheet.name(), sheet.delimiter()) {
        (Some(name), _) => format!("sheet '{name}'"),
        (_, Some(b'\t')) => "text separated by tabs".to_owned(),
        (_, delimiter) => format!("text separated by '{}'", char::from(delimiter.unwrap_or(b','))),
    };
    if sheet_count > 1 {
        log.note(format!("only {form} was read; `sheet` names another"));
    }
    if layout.header_row > 0 && options.columns.iter().any(|it| it.header.starts_with('#')) {
        log.note(format!("row {} is taken as the header; see `header-row`", layout.header_row));
    }
    if rows_above > 0 {
        let rows = counted(rows_above, "row", "rows");
        log.note(format!("passed over {rows} above the header in row {}", layout.header_row));
    }
    log.report.form = match layout.header_row {
        0 => format!("{form}, with no header"),
        row => format!("{form}, with the header in row {row}"),
    };
    Ok((sheet, layout))
}

/// Taking a row of data for the header would lose it.
fn is_data(layout: &Layout) -> bool {
    let is_field = |it: &&Column| matches!(it.purpose, Purpose::Field(..));
    let holds_value = |it: &Column| is_value(&it.heading.text);
    layout.columns.iter().all(holds_value)
        || layout.columns.iter().filter(is_field).any(holds_value)
}

fn choose_sheet(candidates: &mut Vec<Candidate<'_>>, kind: Kind) -> Result<(), Unreadable> {
    let is_named =
        |it: &Candidate<'_>| it.sheet.name().is_some_and(|name| name.parse() == Ok(kind));
    let fits = |it: &Candidate<'_>| it.layout.problem.is_none() && it.score.has_needed_fields;
    let names: Vec<_> =
        candidates.iter().filter(|it| fits(it)).filter_map(|it| it.sheet.name()).collect();
    if candidates.iter().any(is_named) {
        candidates.retain(is_named);
    } else if names.len() > 1 {
        refuse!("several sheets could hold {kind}: {}; give `sheet`", listed(names));
    } else if names.len() == 1 {
        candidates.retain(fits);
    }
    Ok(())
}

fn search<'a>(sheet: Sheet<'a>, options: &Options) -> Option<Candidate<'a>> {
    let (mut cursor, mut cells) = (sheet.rows(), Vec::new());
    let rows = std::iter::from_fn(|| Some((cursor.next(&mut cells)?, cells.clone())));
    let mut rows = rows.enumerate().skip_while(|(_, (row, _))| Some(*row) < options.header_row);
    let top: Vec<_> = rows.by_ref().take(SEARCHED_ROWS).collect();
    if options.header_row == Some(0) {
        let width = top.iter().map(|(_, (_, cells))| cells.len()).max()?;
        let blanks = vec![Cell::default(); width];
        let layout = Layout::new(0, &blanks, options);
        let score = score(&layout, &blanks, &[], options.kind);
        return Some(Candidate { sheet, layout, score, rows_above: 0 });
    }
    let judged = top.iter().enumerate().filter_map(|(at, (rows_above, (row, cells)))| {
        if options.header_row.is_some_and(|wanted| wanted != *row) {
            return None;
        }

        let mut layout = Layout::new(*row, cells, options);
        let below = top.get(at + 1).map(|(_, row)| row);
        if let Some((row, cells)) = below {
            layout.take_units(*row, cells, options.kind);
        }
        let score = score(&layout, cells, below.map_or(&[], |(_, cells)| cells), options.kind);
        Some((score, layout, *rows_above))
    });
    let (score, layout, rows_above) = judged.rev().max_by_key(|(score, ..)| *score)?;
    Some(Candidate { sheet, layout, score, rows_above })
}

fn score(layout: &Layout, cells: &[Cell<'_>], below: &[Cell<'_>], kind: Kind) -> Score {
    let is_understood = |column: &&Column| match column.purpose {
        Purpose::Open => kind == Kind::Readings && column.heading.has_known_unit(),
        _ => !column.heading.text.is_empty(),
    };
    let understood = layout.columns.iter().filter(is_understood).count() as isize;
    let values = cells.iter().filter(|cell| is_value(&cell.text)).count() as isize;
    let has_time =
        layout.columns.iter().any(|it| matches!(it.purpose, Purpose::Field(_, Content::Time)));
    Score {
        // A line of settings such as `Date,2024-03-04` has a field too, but it is half values.
        has_needed_fields: values * 2 < cells.len() as isize
            && if kind == Kind::Readings {
                has_time && cells.len() > 1
            } else {
                layout.problem.is_none()
            },
        understood: (understood - values).max(0),
        heads_values: values == 0
            && cells.len() > 1
            && below.iter().any(|cell| is_value(&cell.text)),
        is_split: cells.len() > 1,
    }
}
