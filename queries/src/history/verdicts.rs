//! The rows of `compliance`, each with its reason in words.

use super::gather::Gathered;
use super::rows::ends;
use crate::asking::Asking;
use crate::duration::format_duration;
use crate::named::Named;
use crate::text::natural;
use crate::{Answer, Cell, Error};
use stepgraph_series::history::{self, Judgement, Life, Micros, Verdict, seconds};

/// The status for scripts: 3 if any row of `compliance` is `exceeded`, else 4 if any is `unchecked`
/// or `incomplete` or there is none, else 0.
pub fn compliance_status(answer: &Answer) -> u8 {
    let column = answer.columns.iter().position(|column| column.name == "verdict");
    let verdicts = || answer.rows.iter().map(|row| column.and_then(|column| row.get(column)));
    let is = |cell: Option<&Cell>, verdict: Verdict| matches!(cell, Some(Cell::Text(it)) if it == verdict.name());
    if verdicts().any(|it| is(it, Verdict::Exceeded)) {
        return 3;
    }
    let is_clear = verdicts().all(|it| is(it, Verdict::Within) || is(it, Verdict::Tolerated));
    if is_clear && !answer.rows.is_empty() { 0 } else { 4 }
}

pub(super) fn fill(asking: &Asking<'_>, all: &Gathered, answer: &mut Answer) -> Result<(), Error> {
    let found = all.work(&asking.session, |it| history::compliance(&all.fleet, &all.lives, it))?;
    let leaving_out = all.lives.iter().zip(&found).filter(|(_, (_, leaves_out))| *leaves_out);
    answer.notes.extend(all.notes_on_limits(leaving_out.map(|(life, _)| life.item)));
    for (life, (judgements, _)) in all.lives.iter().zip(&found) {
        answer.rows.extend(judgements.iter().map(|judgement| row(all, life, judgement)));
        if judgements.is_empty() {
            answer.rows.push(row_without_limits(asking, all, life));
        }
    }
    Ok(())
}

fn row(all: &Gathered, life: &Life, judgement: &Judgement<'_>) -> Vec<Cell> {
    let ([item, item_iri], [from, to]) = (Named::cells(all.item(life)), ends(judgement.span));
    let [definition, definition_iri] =
        Named::cells(Some(&all.rules.definitions[judgement.definition]));
    let mut versions = Vec::from_iter(judgement.versions.iter().copied());
    versions.sort_by(|one, other| natural(one, other));
    vec![
        item,
        all.rules.spellings[&(judgement.definition, judgement.property)].as_str().into(),
        definition,
        judgement.verdict.name().into(),
        from,
        to,
        seconds(judgement.outside).into(),
        seconds(judgement.unknown.iter().map(|span| span.length()).sum()).into(),
        Cell::Text(reason(life, judgement)),
        versions.join(", ").as_str().into(),
        item_iri,
        definition_iri,
    ]
}

fn row_without_limits(asking: &Asking<'_>, all: &Gathered, life: &Life) -> Vec<Cell> {
    let ([item, item_iri], [from, to]) = (Named::cells(all.item(life)), ends(life.window));
    let is_measured =
        life.in_window().any(|(_, it)| it.ruling.iter().any(|it| all.wants(it.series)));
    let reason = if is_measured {
        "no limits apply"
    } else {
        "no limits apply, and no readings are in effect"
    };
    let (property, verdict) =
        (asking.arguments.literal("property").into(), Verdict::Unchecked.name().into());
    let none = || Cell::Empty;
    vec![
        item,
        property,
        none(),
        verdict,
        from,
        to,
        none(),
        none(),
        reason.into(),
        none(),
        item_iri,
        none(),
    ]
}

fn reason(life: &Life, judgement: &Judgement<'_>) -> String {
    let Judgement { verdict, worst, unknown, span, .. } = judgement;
    let length = |length: Micros| format_duration(seconds(length));
    let mut parts = Vec::new();
    match *worst {
        Some((0, _)) if judgement.untimed_outside => {
            parts.push("a reading with no time is outside".into())
        }
        Some((0, _)) => parts.push("a reading that holds for no time is outside".into()),
        Some((outside, None)) => {
            parts.push(format!("{} outside, with no allowance", length(outside)))
        }
        Some((outside, Some(allowed))) => {
            parts.push(format!("{} outside, with {} allowed", length(outside), length(allowed)))
        }
        None if *verdict == Verdict::Within && unknown.is_empty() => {
            parts.push("measured throughout, and never outside".into())
        }
        None if *verdict != Verdict::Unchecked => parts.push("no reading is outside".into()),
        None => {}
    }
    let total: Micros = unknown.iter().map(|span| span.length()).sum();
    match verdict {
        Verdict::Unchecked => parts.push("no readings can be compared with a limit".into()),
        Verdict::Tolerated | Verdict::Within if total > 0 => {
            parts.push(format!("{} unknown, in gaps no longer than max-gap", length(total)));
        }
        _ if total > 0 => parts.push(format!("{} unknown", length(total))),
        Verdict::Incomplete if span.length() == 0 => parts.push("no time is known".into()),
        _ => {}
    }
    let last = unknown.last().filter(|last| life.is_open && last.end == life.window.end);
    if let Some(since) = last.and_then(|last| last.start.timestamp()) {
        parts.push(format!("nothing is known since {since}"));
    }
    parts.join("; ")
}
