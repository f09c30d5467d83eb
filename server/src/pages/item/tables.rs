//! All that an item's timeline draws, in words and figures.

use crate::html::{Labels, Links, answer_table, count, table, time};
use maud::{Markup, html};
use stepgraph_ontology::units::format_number;
use stepgraph_queries::story::{Named, Span, Stay, Story, Track};
use stepgraph_queries::{Cell, format_duration};

/// A table under its title. One without rows is left out.
type Titled = Vec<(&'static str, Markup)>;

pub(crate) fn excursions(links: &Links, story: &Story, most: usize) -> Titled {
    let mut all: Vec<_> = of_tracks(story, |track| &track.excursions).collect();
    // Where not all fit, the longest matter most.
    all.sort_by_key(|(_, it)| it.span.from.duration_since(it.span.to));
    let total = all.len();
    all.truncate(most);
    all.sort_by_key(|(_, it)| it.span.from);
    let rows = all.into_iter().map(|(track, it)| {
        html! {
            td { (track.property) } (period(it.span))
            td.number { (amount(track, Some(it.peak))) }
            td { (it.status) " " (amount(track, Some(it.limit))) }
            td { (named(links, &it.definition)) }
        }
    });
    let headings = ["Property", "From (UTC)", "To", "#For", "#Peak", "Limit", "Definition"];
    titled("Excursions", &headings, rows, (total, "longest"))
}

pub(crate) fn others(links: &Links, story: &Story, most: usize) -> Titled {
    let list = |title, headings: &[&str], rows: &mut dyn Iterator<Item = Markup>| {
        let shown: Vec<_> = rows.take(most).collect();
        let total = shown.len() + rows.count();
        titled(title, headings, shown.into_iter(), (total, "first"))
    };
    let mut unknown = of_tracks(story, |track| &track.unknown)
        .map(|(track, span)| html! { td { (track.property) } (period(*span)) });
    let mut logs = of_tracks(story, |track| &track.stretches).map(|(track, it)| {
        html! {
            td { (track.property) } (period(it.span))
            td { (named(links, &it.environment)) " " small { (it.sensor) } }
            td {
                @if let Some(through) = &it.through { (it.via) " " (named(links, through)) }
                @else { "the item itself" }
            }
        }
    });
    let mut limits = of_tracks(story, |track| &track.limits).map(|(track, it)| {
        html! {
            td { (track.property) }
            td { (time(it.span.from)) } td { (time(it.span.to)) }
            td.number { (amount(track, it.lower)) } td.number { (amount(track, it.upper)) }
            td.number { (it.allowance.map_or("none".into(), format_duration)) }
            td { (named(links, &it.definition)) " " small { "version " (it.version) } }
        }
    });
    let stay = |it: &Stay| {
        html! {
            td {
                (named(links, &it.at))
                @if let Some(through) = &it.through { " " small { "with " (named(links, through)) } }
            }
            (period(it.span))
            td { @if it.open { "no end is known" } }
        }
    };
    let [from, to, length] = ["From (UTC)", "To", "#For"];
    let limit_headings = ["Property", from, to, "#Lower", "#Upper", "#Allowance", "Definition"];
    [
        list("Unknown time", &["Property", from, to, length], &mut unknown),
        list("Places", &["Place", from, to, length, ""], &mut story.stays.iter().map(stay)),
        list(
            "Installations",
            &["In", from, to, length, ""],
            &mut story.installations.iter().map(stay),
        ),
        list("Logs in effect", &["Property", from, to, length, "Log", "Of"], &mut logs),
        list("Limits in force", &limit_headings, &mut limits),
        dose(links, story),
    ]
    .concat()
}

fn dose(links: &Links, story: &Story) -> Titled {
    let mut dose = story.dose.clone().without_iris();
    if let Some(item) = dose.columns.iter().position(|column| column.name == "item") {
        dose.columns.remove(item);
        dose.rows.iter_mut().for_each(|row| drop(row.remove(item)));
    }
    let averages = dose.columns.iter().map(|column| ["mean", "mkt"].contains(&&*column.name));
    for row in &mut dose.rows {
        for (cell, is_average) in row.iter_mut().zip(averages.clone()) {
            if let (Cell::Number(number), true) = (cell, is_average) {
                *number = format!("{number:.4e}").parse().unwrap_or(*number);
            }
        }
    }
    let content = html! {
        (answer_table(links, &Labels::new(), &dose, 0..usize::MAX))
        p { small { "Over the known time, weighted by time. Mkt is the mean kinetic temperature." } }
        @for note in &dose.notes { p.note { (note) } }
    };
    Vec::from_iter((!dose.rows.is_empty()).then_some(("Dose", content)))
}

fn of_tracks<'a, T: 'a>(
    story: &'a Story,
    part: fn(&Track) -> &Vec<T>,
) -> impl Iterator<Item = (&'a Track, &'a T)> {
    story.tracks.iter().flat_map(move |track| part(track).iter().map(move |it| (track, it)))
}

fn titled(
    title: &'static str,
    headings: &[&str],
    rows: impl ExactSizeIterator<Item = Markup>,
    (total, chosen): (usize, &str),
) -> Titled {
    let shown = rows.len();
    let content = html! {
        (table(headings, html! { @for row in rows { tr { (row) } } }))
        @if shown < total {
            p.note { "Only the " (chosen) " " (count(shown)) " of " (count(total)) " are listed." }
        }
    };
    Vec::from_iter((total > 0).then_some((title, content)))
}

fn period(span: Span) -> Markup {
    html! {
        td { (time(span.from)) } td { (time(span.to)) }
        td.number { (format_duration(span.to.duration_since(span.from).as_secs_f64())) }
    }
}

fn amount(track: &Track, number: Option<f64>) -> Markup {
    html! { @if let Some(number) = number { (format_number(number)) "\u{a0}" (track.unit) } }
}

fn named(links: &Links, thing: &Named) -> Markup {
    html! { a href=[links.about(thing.iri.as_str())] { (thing.name) } }
}
