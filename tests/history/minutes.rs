//! A slow and obvious model of the four questions, which looks at one minute after another.

use crate::fleet::{
    END, Fleet, ITEMS, Minute, Move, PLACES, Series, Subject, Version, item_id, time,
};
use std::collections::{BTreeMap, BTreeSet};

pub struct Model<'a> {
    pub fleet: &'a Fleet,
    pub from: Option<Minute>,
    pub to: Option<Minute>,
    pub max_gap: Option<Minute>,
}

/// A series that rules in one minute.
struct Ruling {
    series: usize,
    via: &'static str,
    definitions: BTreeSet<usize>,
    /// The times and values of the readings that hold.
    held: Vec<(Minute, i64)>,
}

fn is_inside(inner: usize, outer: usize) -> bool {
    inner == outer || PLACES[inner].1.is_some_and(|parent| is_inside(parent, outer))
}

/// The longest runs of successive minutes, from the first to the one after the last.
fn runs(minutes: impl IntoIterator<Item = Minute>) -> Vec<(Minute, Minute)> {
    let minutes = Vec::from_iter(BTreeSet::from_iter(minutes));
    minutes
        .chunk_by(|one, next| one + 1 == *next)
        .map(|run| (run[0], run[run.len() - 1] + 1))
        .collect()
}

impl Model<'_> {
    /// Each source's readings, with the minute in which each stops holding.
    fn holds(&self, series: &Series) -> Vec<Vec<(Minute, i64, Minute)>> {
        let of_source = |source: &Vec<(Minute, i64)>| {
            let mut intervals: Vec<Minute> =
                source.windows(2).map(|it| it[1].0 - it[0].0).collect();
            intervals.sort_unstable();
            let step = intervals[(intervals.len() - 1) / 2];
            let reach = self.max_gap.unwrap_or(3 * step);
            let hold = |&(at, value): &(Minute, i64)| {
                let next =
                    series.sources.iter().flatten().map(|it| it.0).filter(|it| *it > at).min();
                (at, value, next.filter(|next| next - at <= reach).unwrap_or(at + step.min(reach)))
            };
            source.iter().map(hold).collect()
        };
        series.sources.iter().map(of_source).collect()
    }

    /// When a stay or an installation ends, if ever.
    fn end(&self, this: &Move, is_stay: bool) -> Option<Minute> {
        let is_later = |it: &&Move| it.item == this.item && it.start > this.start;
        let stays = self.fleet.stays.iter().filter(|it| !is_stay || !is_inside(it.to, this.to));
        let next = stays.chain(&self.fleet.installations).filter(is_later).map(|it| it.start).min();
        this.end.or(next)
    }

    fn targets(&self, is_stay: bool, item: usize, minute: Minute) -> Vec<usize> {
        let all = if is_stay { &self.fleet.stays } else { &self.fleet.installations };
        let holds = |it: &&Move| {
            it.item == item
                && it.start <= minute
                && self.end(it, is_stay).is_none_or(|end| minute < end)
        };
        all.iter().filter(holds).map(|it| it.to).collect()
    }

    /// For each minute, the series that rule.
    fn life(&self, item: usize) -> Vec<Vec<Ruling>> {
        let holds: Vec<_> = self.fleet.series.iter().map(|series| self.holds(series)).collect();
        let of =
            |subject| (0..holds.len()).filter(move |&it| self.fleet.series[it].subject == subject);
        let at = |minute: Minute| {
            let mut chain = vec![item];
            while let Some(assembly) = self.targets(false, chain[chain.len() - 1], minute).pop() {
                chain.push(assembly);
            }
            let is_running = |series: &usize| {
                holds[*series].iter().any(|it| it[0].0 <= minute && minute < it[it.len() - 1].2)
            };
            let mut layers: Vec<(&str, Vec<usize>)> = Vec::new();
            for &holder in &chain {
                let via = if holder == item { "own" } else { "assembly" };
                layers.push((via, of(Subject::Item(holder)).filter(is_running).collect()));
            }
            let stays = chain
                .iter()
                .rev()
                .map(|&it| self.targets(true, it, minute))
                .find(|it| !it.is_empty());
            let is_around =
                |&place: &usize| stays.iter().flatten().any(|&stay| is_inside(stay, place));
            let mut logged: Vec<usize> = (0..PLACES.len())
                .filter(is_around)
                .filter(|&it| of(Subject::Place(it)).count() > 0)
                .collect();
            while !logged.is_empty() {
                let is_outer =
                    |place: &usize| logged.iter().any(|it| it != place && is_inside(*it, *place));
                let (outer, innermost): (Vec<usize>, Vec<usize>) =
                    logged.iter().copied().partition(is_outer);
                layers.push((
                    "place",
                    innermost.into_iter().flat_map(|it| of(Subject::Place(it))).collect(),
                ));
                logged = outer;
            }
            layers.retain(|(_, series)| !series.is_empty());
            let named = |all: &[usize]| {
                BTreeSet::from_iter(all.iter().filter_map(|&it| self.fleet.series[it].definition))
            };
            let Some((via, nearest)) = layers.first() else { return Vec::new() };
            let ruling = |&series: &usize| {
                let farther = layers[1..].iter().map(|(_, layer)| named(layer));
                let mut choices =
                    [named(&[series])].into_iter().chain(farther).chain([named(nearest)]);
                let definitions =
                    &choices.find(|it| !it.is_empty()).unwrap_or_default() | &self.given(item);
                let held =
                    holds[series].iter().flatten().filter(|it| it.0 <= minute && minute < it.2);
                Ruling { series, via, definitions, held: held.map(|it| (it.0, it.1)).collect() }
            };
            nearest.iter().map(ruling).collect()
        };
        (0..END).map(at).collect()
    }

    fn given(&self, item: usize) -> BTreeSet<usize> {
        (0..self.fleet.definitions.len())
            .filter(|&it| self.fleet.definitions[it].design == Some(ITEMS[item]))
            .collect()
    }

    fn window(&self, item: usize, life: &[Vec<Ruling>]) -> std::ops::Range<Minute> {
        let moves =
            self.fleet.stays.iter().chain(&self.fleet.installations).filter(|it| it.item == item);
        let held =
            (0..END).filter(|&minute| life[minute as usize].iter().any(|it| !it.held.is_empty()));
        let said: BTreeSet<Minute> = moves
            .flat_map(|it| [it.start, it.end.unwrap_or(it.start)])
            .chain(held.flat_map(|it| [it, it + 1]))
            .collect();
        self.from.unwrap_or(*said.first().unwrap())..self.to.unwrap_or(*said.last().unwrap())
    }

    /// The version that a reading meets, and the side and the bound that it is beyond.
    fn breach(
        &self,
        definition: usize,
        (at, value): (Minute, i64),
    ) -> Option<(&Version, &'static str, i64)> {
        let versions = &self.fleet.definitions[definition].versions;
        let version = versions.iter().rfind(|it| it.start <= at).unwrap_or(&versions[0]);
        let above = (value > version.upper).then_some((version, "above", version.upper));
        above.or((value < version.lower).then_some((version, "below", version.lower)))
    }

    /// The rows of `history`, `excursions`, `compliance` and `dose`.
    pub fn answers(&self) -> [Vec<String>; 4] {
        let mut answers = [const { Vec::new() }; 4];
        for item in 0..ITEMS.len() {
            let life = self.life(item);
            let minutes: Vec<_> =
                self.window(item, &life).map(|it| (it, &life[it as usize][..])).collect();
            let rows = [
                self.history(&minutes),
                self.excursions(&minutes),
                self.compliance(item, &minutes),
                dose(&minutes),
            ];
            for (answer, rows) in answers.iter_mut().zip(rows) {
                answer.extend(rows.into_iter().map(|row| format!("{}|{row}", item_id(item))));
            }
        }
        answers
    }

    fn history(&self, minutes: &[(Minute, &[Ruling])]) -> Vec<String> {
        let mut ruled = BTreeMap::<_, Vec<Minute>>::new();
        for (minute, all) in minutes {
            all.iter().for_each(|it| ruled.entry((it.series, it.via)).or_default().push(*minute));
        }
        let mut rows = Vec::new();
        for ((series, via), minutes) in ruled {
            let readings = BTreeSet::from_iter(self.fleet.series[series].sources.iter().flatten());
            for (from, to) in runs(minutes) {
                let count = readings.iter().filter(|it| (from..to).contains(&it.0)).count();
                rows.push(format!("E{series}|{via}|{}|{}|{count}", time(from), time(to)));
            }
        }
        rows
    }

    fn excursions(&self, minutes: &[(Minute, &[Ruling])]) -> Vec<String> {
        let mut beyond = BTreeMap::<_, Vec<(Minute, i64)>>::new();
        for (minute, ruling) in
            minutes.iter().flat_map(|(minute, all)| all.iter().map(move |it| (*minute, it)))
        {
            for (&definition, &reading) in ruling
                .definitions
                .iter()
                .flat_map(|it| ruling.held.iter().map(move |held| (it, held)))
            {
                if let Some((_, side, bound)) = self.breach(definition, reading) {
                    beyond
                        .entry((ruling.series, definition, side, bound))
                        .or_default()
                        .push((minute, reading.1));
                }
            }
        }
        let mut rows = Vec::new();
        for ((series, definition, side, bound), found) in beyond {
            for (from, to) in runs(found.iter().map(|it| it.0)) {
                let values = found.iter().filter(|it| (from..to).contains(&it.0)).map(|it| it.1);
                let peak = values.max_by_key(|value| (value - bound).abs()).unwrap();
                rows.push(format!(
                    "E{series}|D{definition}|{side}|{}|{}|{}|{peak}|{bound}",
                    time(from),
                    time(to),
                    (to - from) * 60
                ));
            }
        }
        rows
    }

    fn compliance(&self, item: usize, minutes: &[(Minute, &[Ruling])]) -> Vec<String> {
        let met = minutes
            .iter()
            .flat_map(|(_, all)| all.iter().flat_map(|it| it.definitions.iter().copied()));
        let row = |definition: usize| {
            let (mut outside, mut known, mut unknown, mut allowances) =
                (0, 0, Vec::new(), Vec::new());
            for (minute, all) in minutes {
                let meeting: Vec<_> =
                    all.iter().filter(|it| it.definitions.contains(&definition)).collect();
                let held = || meeting.iter().flat_map(|it| &it.held);
                let broken: Vec<_> = held().filter_map(|it| self.breach(definition, *it)).collect();
                outside += i64::from(!broken.is_empty());
                allowances.extend(broken.iter().map(|it| it.0.allowance));
                known += i64::from(held().count() > 0);
                unknown.extend(
                    (held().count() == 0 && (all.is_empty() || !meeting.is_empty()))
                        .then_some(*minute),
                );
            }
            let has_gap = runs(unknown.clone())
                .iter()
                .any(|(from, to)| to - from > self.max_gap.unwrap_or(0));
            let verdict = match allowances.into_iter().min() {
                Some(allowance) if allowance.is_none_or(|it| outside > it) => "exceeded",
                _ if known == 0 => "unchecked",
                _ if has_gap => "incomplete",
                Some(_) => "tolerated",
                None => "within",
            };
            format!("D{definition}|{verdict}|{}|{}", outside * 60, unknown.len() * 60)
        };
        let rows: Vec<String> = (&self.given(item) | &met.collect()).into_iter().map(row).collect();
        if rows.is_empty() { vec!["|unchecked||".into()] } else { rows }
    }
}

fn dose(minutes: &[(Minute, &[Ruling])]) -> Vec<String> {
    let mean = |values: Vec<f64>| {
        (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
    };
    let of_series = |it: &Ruling| {
        mean(BTreeSet::from_iter(&it.held).into_iter().map(|it| it.1 as f64).collect())
    };
    let known: Vec<f64> = minutes
        .iter()
        .filter_map(|(_, all)| mean(all.iter().filter_map(of_series).collect()))
        .collect();
    let all =
        || minutes.iter().flat_map(|(_, all)| all.iter().flat_map(|it| &it.held)).map(|it| it.1);
    let (Some(least), Some(greatest)) = (all().min(), all().max()) else { return Vec::new() };
    let rate =
        mean(known.iter().map(|celsius| (-10_000.0 / (celsius + 273.15)).exp()).collect()).unwrap();
    let kinetic = -10_000.0 / rate.ln() - 273.15;
    vec![format!("{}|{least}|{greatest}|{}|{kinetic}", known.len() * 60, mean(known).unwrap())]
}
