//! Which sheet, delimiter and row hold the header.

use super::columns::{Column, Layout, Purpose};
use super::header;
use crate::tables::cells::is_value;
use crate::tables::choices::Kind;
use crate::tables::error::{Unreadable, refuse};
use crate::tables::makers::Maker;
use crate::tables::options::Options;
use crate::tables::report::{Log, counted, listed, quoted};
use crate::tables::sheet::{Line, MOST_COLUMNS, Mark, Sheet};
use rustc_hash::FxHashSet;

/// Loggers put a page or so of settings above their data.
pub const SEARCHED_ROWS: usize = 150;
/// The rows of a very wide table are not all kept for the search.
const SEARCHED_CELLS: usize = 8 * MOST_COLUMNS;

struct Candidate<'a> {
    sheet: Sheet<'a>,
    layout: Layout,
    score: Score,
    rows_above: usize,
}

/// How much a row looks like the header. Fields are compared in order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    has_needed_fields: bool,
    understood: usize,
    /// It has no numbers or times of its own, and some follow.
    heads_values: bool,
    is_split: bool,
}

pub fn find<'a>(
    bytes: &'a [u8],
    options: &Options,
    log: &mut Log,
) -> Result<(Sheet<'a>, Layout), Unreadable> {
    let mut candidates: Vec<Candidate<'_>> = Vec::new();
    for sheet in Sheet::candidates(bytes, options, log)? {
        let is_last_resort = sheet.delimiter() == Some(b' ') && !candidates.is_empty();
        if !is_last_resort || !candidates.iter().any(|it| it.score.is_split) {
            candidates.extend(search(sheet, options)?);
        }
    }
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
    let form = sheet.form();
    if !layout.maker.name.is_empty() {
        log.note(format!("read in the layout {}", quoted(&layout.maker.name)));
        log.report.layout = Some(layout.maker.name.clone());
    }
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
    let fits = |it: &Candidate<'_>| {
        it.layout.problem.is_none()
            && it.score.has_needed_fields
            && (it.score.understood > 0 || it.layout.header_row == 0 || kind != Kind::Readings)
    };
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

/// The rows among which the header is, and how many before them are left out.
fn top<'a>(sheet: &'a Sheet<'_>, options: &Options) -> Result<(Vec<Line<'a>>, usize), Unreadable> {
    let earliest = options.header_row.unwrap_or(0).saturating_sub(SEARCHED_ROWS as u64 / 2);
    let (mut lines, mut cells, mut left_out) = (Vec::new(), 0, 0);
    for line in sheet.lines(Mark::default()) {
        if line.cells.len() > MOST_COLUMNS && !options.is_first_edition() {
            refuse!("row {} has more than {MOST_COLUMNS} columns, which is the limit", line.number);
        }
        if line.number < earliest {
            left_out += 1;
            continue;
        }
        cells += if Some(line.number) < options.header_row { 0 } else { line.cells.len() };
        lines.push(line);
        if lines.len() == SEARCHED_ROWS || cells > SEARCHED_CELLS {
            break;
        }
    }
    sheet.check()?;
    Ok((lines, left_out))
}

fn search<'a>(sheet: Sheet<'a>, options: &Options) -> Result<Option<Candidate<'a>>, Unreadable> {
    let (lines, left_out) = top(&sheet, options)?;
    let texts: Vec<_> =
        lines.iter().map(|line| format!("\n{}", line.text().to_lowercase())).collect();
    let maker = options
        .reads_loggers()
        .then(|| Maker::recognize(&texts.concat(), options.layout.as_deref()));
    let maker = maker.flatten().cloned().unwrap_or_default();
    let stated = maker.header.as_ref().map(|header| header.to_lowercase());
    let stated = stated.and_then(|header| texts.iter().position(|text| text.contains(&header)));
    let rows = match (options.header_row, stated) {
        (Some(row), _) => Vec::from_iter(lines.iter().position(|line| line.number == row)),
        (None, Some(at)) => vec![at],
        (None, None) => possible_headers(&lines, options.kind),
    };
    let judged = rows.into_iter().map(|at| {
        let layout = header::read(&lines, at, &maker, options);
        (score(&layout, &lines[at], lines.get(at + 1), options.kind), layout, left_out + at)
    });
    let mut best = choose(judged.collect(), &lines, options);
    if options.header_row == Some(0) {
        best = lines.iter().map(|line| line.cells.len()).max().map(|width| {
            let layout = header::none(width, &maker, options);
            let has_needed_fields = layout.problem.is_none();
            (Score { has_needed_fields, is_split: width > 1, ..Score::default() }, layout, 0)
        });
    }
    drop(lines);
    Ok(best.map(|(score, layout, rows_above)| Candidate {
        sheet,
        layout: Layout { maker, ..layout },
        score,
        rows_above,
    }))
}

/// The first among the best. In a log, the best may head a second download, and taking it would
/// lose the first: so an earlier header counts if it has one of the same columns, and data.
fn choose(
    mut judged: Vec<(Score, Layout, usize)>,
    lines: &[Line<'_>],
    options: &Options,
) -> Option<(Score, Layout, usize)> {
    let best = (0..judged.len()).rev().max_by_key(|at| judged[*at].0)?;
    let names = |layout: &Layout| -> FxHashSet<String> {
        let columns = layout.columns.iter().filter(|it| it.unit.is_some() && !it.is_time());
        columns.map(|it| it.heading.name.clone()).collect()
    };
    let wanted = names(&judged[best].1);
    let is_download = |(score, layout, _): &(Score, Layout, usize)| {
        let has_time = |line: &Line<'_>| {
            let mut cells = layout.columns.iter().zip(&line.cells);
            cells.any(|(column, cell)| column.is_time() && is_value(&cell.text))
        };
        score.has_needed_fields
            && layout.problem.is_none()
            && !names(layout).is_disjoint(&wanted)
            && lines.iter().filter(|line| line.number > layout.data.row).take(2).any(has_time)
    };
    let first = judged[..best].iter().position(is_download).filter(|_| options.reads_loggers());
    let score = judged[best].0;
    let (_, layout, rows_above) = judged.swap_remove(first.unwrap_or(best));
    Some((score, layout, rows_above))
}

/// Reading a row as a header is slow. One with values just where the row above has them is data,
/// and one cell cannot head both times and readings.
fn possible_headers(lines: &[Line<'_>], kind: Kind) -> Vec<usize> {
    let mut above = Vec::new();
    let is_possible = |at: &usize| {
        if *at > 0 && kind == Kind::Readings && lines[*at].cells.len() == 1 {
            return false;
        }
        let values: Vec<bool> = lines[*at].cells.iter().map(|cell| is_value(&cell.text)).collect();
        let is_data = values == above && values.contains(&true);
        above = values;
        !is_data
    };
    (0..lines.len()).filter(is_possible).collect()
}

fn score(layout: &Layout, line: &Line<'_>, below: Option<&Line<'_>>, kind: Kind) -> Score {
    let is_understood = |column: &&Column| match column.purpose {
        Purpose::Open => kind == Kind::Readings && column.has_known_unit(),
        _ => !column.heading.text.is_empty() && !column.is_inferred,
    };
    let count_values = |line: &Line<'_>| line.cells.iter().filter(|it| is_value(&it.text)).count();
    let (values, is_split) = (count_values(line), line.cells.len() > 1);
    let has_time = layout.columns.iter().any(Column::is_time)
        || layout.place_of("elapsed").or(layout.place_of("year")).is_some();
    let has_fields =
        if kind == Kind::Readings { has_time && is_split } else { layout.problem.is_none() };
    Score {
        // A line of settings such as `Date,2024-03-04` has a field too, but it is half values.
        has_needed_fields: has_fields && values * 2 < line.cells.len(),
        understood: layout.columns.iter().filter(is_understood).count().saturating_sub(values),
        heads_values: values == 0 && is_split && below.is_some_and(|it| count_values(it) > 0),
        is_split,
    }
}
