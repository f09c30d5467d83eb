//! What a reader should know that the rows do not say.

use super::gather::{Gathered, Whose};
use crate::Error;
use crate::arguments::Arguments;
use crate::asking::Asking;
use crate::session::step;
use crate::text::some_of;
use oxrdf::NamedNode;
use std::collections::BTreeSet;
use stepgraph_ontology::quantity::is_signed;
use stepgraph_series::history::{Life, Span, Via};

pub(crate) const BEYOND_RANGE: &str =
    "readings beyond the probe's range are in no minimum, maximum or mean";
pub(crate) const ONE_DIRECTION: &str = "limited only upwards, but it has negative readings of a greater size; give it a lower limit too";

/// `what: a, b`, unless there are no names.
pub(super) fn listing(what: &str, names: impl IntoIterator<Item = String>) -> Option<String> {
    let names = some_of(names);
    (!names.is_empty()).then(|| format!("{what}: {names}"))
}

/// For the questions that see only a product's own environments: whether its history has more.
pub(crate) fn note_on_more(
    asking: &Asking<'_>,
    products: &[NamedNode],
    with_limits: bool,
) -> Result<Option<String>, Error> {
    let Asking { session, arguments, .. } = asking;
    if products.is_empty() {
        return Ok(None);
    }
    let may_have_more = session.has_any(step!("indirect-readings"))?
        || (with_limits && session.has_any(step!("all-given"))?);
    if !may_have_more {
        return Ok(None);
    }
    let all =
        Gathered::fetch(session, arguments, &Whose::Products(&products.iter().cloned().collect()))?;
    let has_more_readings = |life: &Life| {
        let mut phases = life.in_window();
        phases.any(|(span, phase)| {
            let mut farther =
                phase.ruling.iter().filter(|it| it.via != Via::Own && all.wants(it.series));
            farther.any(|it| all.fleet.series[it.series].extent().within(span).is_some())
        })
    };
    let has_more_limits = |life: &Life| {
        life.in_window().any(|(_, phase)| {
            phase.ruling.iter().any(|ruling| {
                let logs = &all.fleet.series[ruling.series].logs;
                phase
                    .rules_of(ruling.series)
                    .any(|rule| logs.iter().any(|log| !log.rules.contains(&rule)))
            })
        })
    };
    Ok(if all.lives.iter().any(has_more_readings) {
        Some("readings of places, assemblies or groups are left out; `excursions` and `history` follow an item through those".into())
    } else if with_limits && all.lives.iter().any(has_more_limits) {
        Some("limits that the item is given or that its surroundings have are left out; `excursions` applies those".into())
    } else {
        None
    })
}

impl Gathered {
    /// The asked series that rule for any item in its window.
    pub fn ruling(&self) -> BTreeSet<usize> {
        let phases = self.lives.iter().flat_map(Life::in_window);
        phases
            .flat_map(|(_, phase)| &phase.ruling)
            .map(|it| it.series)
            .filter(|it| self.wants(*it))
            .collect()
    }

    pub fn names(&self, items: impl Iterator<Item = usize>) -> impl Iterator<Item = String> {
        items.filter_map(|item| Some(self.items[item].as_ref()?.name.clone()))
    }

    /// The notes that all four questions give.
    pub fn notes(&self, arguments: &Arguments<'_>) -> Result<Vec<String>, Error> {
        let asked = || self.lives.iter().map(|life| life.item);
        let mut involved: BTreeSet<usize> = asked().collect();
        let mut waiting: Vec<usize> = asked().collect();
        while let Some(item) = waiting.pop() {
            let assemblies = self.fleet.items[item].installations.iter().map(|it| it.assembly);
            waiting.extend(assemblies.filter(|it| involved.insert(*it)));
        }
        let is_backwards =
            |item: &usize| self.fleet.items[*item].spans().any(|it| it.end < it.start);
        let stays = involved.iter().flat_map(|&item| &self.fleet.items[item].stays);
        let places: BTreeSet<usize> = stays.map(|stay| stay.place).collect();
        let is_around =
            |outer: &&usize| places.iter().any(|&it| self.fleet.places.is_inside(it, **outer));
        let untimed =
            asked().flat_map(|item| self.fleet.untimed(item)).filter(|it| self.wants(**it));
        let no_items = self.lives.is_empty().then(|| "there are no items to answer for".to_owned());
        let notes = [
            no_items,
            listing(
                "places form a cycle, each inside the other, and are taken as one",
                self.places_in_cycles
                    .iter()
                    .filter(is_around)
                    .map(|&it| self.places[it].name.clone()),
            ),
            listing(
                "installations form a cycle, which is cut where an item is installed in itself",
                self.names(self.lives.iter().flat_map(|life| life.cycles.iter().copied())),
            ),
            listing(
                "a stay or an installation ends before its start, and is left out",
                self.names(involved.iter().copied().filter(is_backwards)),
            ),
            listing(
                "logs that count for no item and no place are left out (`excursions` takes their 'environment')",
                self.loose.iter().map(|&log| self.logs[log].environment.name.clone()),
            ),
            listing(
                "readings with no time are in no stretch (`exceedances` lists those that are outside)",
                untimed.map(|&series| self.log(series).title()),
            ),
            self.goes_on_that_day(arguments)?.then(|| arguments.note_on_day()),
        ];
        Ok(notes.into_iter().flatten().collect())
    }

    /// The notes of the questions that apply limits.
    pub fn notes_on_limits(&self, leaving_out: impl Iterator<Item = usize>) -> Vec<String> {
        let phases = self.lives.iter().flat_map(Life::in_window).map(|(_, phase)| phase);
        let met = phases.flat_map(|it| {
            it.ruling
                .iter()
                .flat_map(|ruling| it.rules_of(ruling.series).map(|rule| (ruling.series, rule)))
        });
        let met: BTreeSet<(usize, usize)> = met.filter(|(series, _)| self.wants(*series)).collect();
        let (mut renamed, mut reversed) = (Vec::new(), Vec::new());
        for (number, rule) in met {
            let (series, rule, log) =
                (&self.fleet.series[number], &self.fleet.rules[rule], self.log(number));
            if series.property != rule.property {
                renamed.push(format!(
                    "{} as {}",
                    log.name,
                    self.rules.spellings[&(rule.definition, rule.property)]
                ));
            }
            let mut limits = rule.during(Span::ALL).flat_map(|(_, limits)| limits);
            if is_signed(&log.key)
                && limits.any(|limit| {
                    series.logs.iter().any(|it| limit.is_passed_in_reverse(&it.recordings))
                })
            {
                reversed.push(log.title());
            }
        }
        let notes = [
            listing("'from' or 'to' leaves out time outside the limits", self.names(leaving_out)),
            listing("checked by a usual name", renamed),
            listing(ONE_DIRECTION, reversed),
        ];
        notes.into_iter().flatten().collect()
    }

    /// Whether a reading is taken, for any item, on the day that a bare date as `to` leaves out.
    fn goes_on_that_day(&self, arguments: &Arguments<'_>) -> Result<bool, Error> {
        let Some(day) = arguments.day_left_out() else { return Ok(false) };
        let mut stretches = BTreeSet::new();
        for (span, phase) in self.lives.iter().flat_map(|life| &life.phases) {
            let span = span.within(Span::between(day.from, day.to));
            let asked = phase.ruling.iter().filter(|it| self.wants(it.series));
            stretches.extend(asked.filter_map(|it| Some((it.series, span?))));
        }
        for (series, span) in stretches {
            for hold in self.fleet.series[series].holds(span) {
                if span.contains(hold?.time) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
