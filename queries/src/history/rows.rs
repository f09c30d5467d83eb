//! The rows of `history`, `excursions` and `dose`.

use super::gather::Gathered;
use super::notes::{BEYOND_RANGE, listing};
use crate::asking::Asking;
use crate::named::Named;
use crate::text::some_of;
use crate::units::asked_unit;
use crate::{Answer, Cell, Error};
use std::cmp::Ordering;
use std::collections::BTreeSet;
use stepgraph_ontology::units::{Scale, format_number};
use stepgraph_series::history::{self, Excursion, Level, Life, Span, Subject, seconds};

/// ΔH/R in kelvins, as the pharmacopoeias take it when nothing better is known.
const USUAL_ACTIVATION: f64 = 10_000.0;
/// In kJ/(mol·K).
const GAS_CONSTANT: f64 = 8.314_462_618e-3;

pub(crate) fn ends(span: Span) -> [Cell; 2] {
    [span.start, span.end].map(|time| time.timestamp().filter(|_| !span.is_empty()).into())
}

/// Whether a series is of the asked environment, if one was asked for.
pub(crate) fn is_asked(asking: &Asking<'_>, all: &Gathered, series: usize) -> bool {
    asking.arguments.iri("environment").is_none_or(|it| all.log(series).environment.iri == *it)
}

fn note_on_empty<T>(all: &Gathered, found: &[T], is_empty: impl Fn(&T) -> bool) -> Option<String> {
    let empty = all.lives.iter().zip(found).filter(|(_, found)| is_empty(found));
    listing("no readings are in effect for", all.names(empty.map(|(life, _)| life.item)))
}

pub(crate) fn stretches(
    asking: &Asking<'_>,
    all: &Gathered,
    answer: &mut Answer,
) -> Result<(), Error> {
    let found = all.work(&asking.session, |it| history::stretches(&all.fleet, &all.lives, it))?;
    answer.notes.extend(note_on_empty(all, &found, |it| it.iter().all(|it| it.readings == 0)));
    for (life, stretches) in all.lives.iter().zip(found) {
        for history::Stretch { ruling, span, readings } in stretches {
            let (log, [from, to]) = (all.log(ruling.series), ends(span));
            let [item, item_iri] = Named::cells(all.item(life));
            let [environment, environment_iri] = Named::cells(Some(&log.environment));
            let [through, through_iri] = Named::cells(all.through(ruling.series, life));
            let (property, sensor) = (log.name.as_str().into(), log.sensor.as_str().into());
            let (via, readings) = (ruling.via.name().into(), Cell::Integer(readings as i64));
            answer.rows.push(vec![
                item,
                property,
                environment,
                via,
                through,
                from,
                to,
                readings,
                sensor,
                item_iri,
                environment_iri,
                through_iri,
            ]);
        }
    }
    Ok(())
}

/// Also gives the excursions themselves.
pub(crate) fn excursions<'a>(
    asking: &Asking<'_>,
    all: &'a Gathered,
    answer: &mut Answer,
) -> Result<Vec<Excursion<'a>>, Error> {
    let found = all.work(&asking.session, |it| history::excursions(&all.fleet, &all.lives, it))?;
    let leaving_out = all.lives.iter().zip(&found).filter(|(_, found)| found.leaves_out);
    answer.notes.extend(all.notes_on_limits(leaving_out.clone().map(|(life, _)| life.item)));
    if leaving_out.clone().any(|(life, _)| all.item(life).is_none()) {
        answer.notes.push("'from' or 'to' leaves out time outside the limits".into());
    }
    answer.notes.extend(note_on_empty(all, &found, |it| !it.is_measured));
    answer.notes.extend(unchecked(asking, all));
    let gaps = all.lives.iter().zip(&found).filter(|(_, it)| it.is_measured && it.has_gaps);
    answer.notes.extend(listing(
        "some time is unknown, and `compliance` says how much",
        gaps.map(|(life, _)| {
            all.item(life).map_or(asking.arguments.text("environment"), |it| &it.name).to_owned()
        }),
    ));
    let mut kept = Vec::new();
    for (life, found) in all.lives.iter().zip(found) {
        for excursion in found.excursions.into_iter().filter(|it| is_asked(asking, all, it.series))
        {
            answer.rows.push(excursion_row(all, life, &excursion));
            kept.push(excursion);
        }
    }
    Ok(kept)
}

/// No rows must not pass for a clean record where nothing was checked.
fn unchecked(asking: &Asking<'_>, all: &Gathered) -> Vec<String> {
    let mut unlimited = BTreeSet::new();
    for life in &all.lives {
        for (_, phase) in life.in_window() {
            let ruling = phase.ruling.iter().map(|it| it.series);
            let asked = ruling.filter(|&it| all.wants(it) && is_asked(asking, all, it));
            unlimited.extend(
                asked.filter(|&it| phase.rules_of(it).next().is_none()).map(|it| (it, life.item)),
            );
        }
    }
    let title = |(series, item): (usize, usize)| match &all.items[item] {
        Some(item) => format!("{} for {}", all.log(series).title(), item.name),
        None => all.log(series).title(),
    };
    let mut notes = Vec::from_iter(listing(
        "not checked, as nothing limits it",
        unlimited.into_iter().map(title),
    ));
    let is_alone = |series: &usize| matches!(all.fleet.series[*series].subject, Subject::Item(it) if all.items[it].is_none());
    let placed =
        (0..all.fleet.series.len()).filter(is_alone).filter(|&it| !all.log(it).places.is_empty());
    let placed = some_of(placed.map(|it| all.log(it).environment.name.clone()));
    if !placed.is_empty() {
        notes.push(format!("{placed} is judged by its own definitions; ask without 'environment' for the items at its place"));
    }
    notes
}

fn excursion_row(all: &Gathered, life: &Life, excursion: &Excursion<'_>) -> Vec<Cell> {
    let Excursion { series, via, rule, span, status, limit, peak } = excursion;
    let (log, [start, end]) = (all.log(*series), ends(*span));
    let [item, item_iri] = Named::cells(all.item(life));
    let [environment, environment_iri] = Named::cells(Some(&log.environment));
    let [definition, definition_iri] =
        Named::cells(Some(&all.rules.definitions[all.fleet.rules[*rule].definition]));
    vec![
        item,
        log.name.as_str().into(),
        environment,
        all.item(life).map(|_| via.name()).into(),
        definition,
        status.name().into(),
        start,
        end,
        seconds(span.length()).into(),
        level_cell(peak),
        limit.broken(*status).map(|bound| bound.in_unit(&peak.unit)).into(),
        peak.unit.symbol.as_str().into(),
        limit.version.as_str().into(),
        log.sensor.as_str().into(),
        item_iri,
        environment_iri,
        definition_iri,
    ]
}

fn level_cell(level: &Level<'_>) -> Cell {
    match level.truth {
        Ordering::Equal => level.value.into(),
        Ordering::Greater => Cell::Text(format!(">{}", format_number(level.value))),
        Ordering::Less => Cell::Text(format!("<{}", format_number(level.value))),
    }
}

pub(crate) fn doses(asking: &Asking<'_>, all: &Gathered, answer: &mut Answer) -> Result<(), Error> {
    let energy = asking.arguments.number("activation-energy");
    if energy.is_some_and(|energy| !(1e-3..=1e6).contains(&energy)) {
        return Err(Error::Usage(
            "the parameter 'activation-energy' takes a positive number of kJ/mol, such as 83.144"
                .into(),
        ));
    }
    let activation = energy.map_or(USUAL_ACTIVATION, |energy| energy / GAS_CONSTANT);
    let found =
        all.work(&asking.session, |it| history::doses(&all.fleet, &all.lives, activation, it))?;
    answer.notes.extend(note_on_empty(all, &found, Vec::is_empty));
    let (mut unconverted, mut beyond) = (Vec::new(), Vec::new());
    for (life, doses) in all.lives.iter().zip(&found) {
        for dose in doses {
            let property = all.name_of(&dose.series);
            let asked = asking.arguments.literal("unit").map(|symbol| asked_unit(symbol, property));
            let fitting = asked.as_ref().filter(|unit| unit.dimension == dose.unit.dimension);
            unconverted.extend((asked.is_some() && fitting.is_none()).then(|| property.to_owned()));
            beyond
                .extend(dose.has_beyond.then(|| {
                    format!("{property} of {}", all.item(life).map_or("", |it| &it.name))
                }));
            let unit = fitting.unwrap_or(dose.unit);
            let shown = |si: Option<f64>| {
                si.map(|si| rounded(Scale::ONE.convert(si, unit.scale), unit.scale)).into()
            };
            let [item, item_iri] = Named::cells(all.item(life));
            answer.rows.push(vec![
                item,
                property.into(),
                seconds(dose.known).into(),
                shown(Some(dose.least)),
                shown(Some(dose.greatest)),
                shown(dose.mean),
                shown(dose.kinetic),
                unit.symbol.as_str().into(),
                item_iri,
            ]);
        }
    }
    answer.notes.extend(listing(
        &format!("cannot be given in {}", asking.arguments.text("unit")),
        unconverted,
    ));
    answer.notes.extend(listing(BEYOND_RANGE, beyond));
    Ok(())
}

/// To the eleventh digit of the value or of the unit's offset, which hides the noise of long sums.
fn rounded(value: f64, scale: Scale) -> f64 {
    let size = value.abs().max((scale.offset / scale.factor).abs());
    let step = 10_f64.powi(10 - size.log10().floor().clamp(-290.0, 290.0) as i32);
    format_number((value * step).round() / step).parse().unwrap_or(value)
}
