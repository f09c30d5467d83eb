//! Which series rule for an item, and which limits they meet.

use super::items::{Item, Moves, Whereabouts};
use super::life::{Life, Phase, Ruling, Scope, Test, Via};
use super::limits::Rule;
use super::places::Places;
use super::series::{Log, Series, Subject};
use super::time::{Span, Time, Timeline, states};
use super::work::{Options, Stop};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// All that bears on the history of some items.
pub struct Fleet {
    /// The items, and the assemblies that they are in.
    pub items: Vec<Item>,
    /// The places where they stay, and those around.
    pub places: Places,
    /// The series of all those.
    pub series: Vec<Series>,
    /// The rules that items and logs refer to.
    pub rules: Vec<Rule>,
    moves: Vec<Moves>,
    /// The series of each subject that can rule at each time.
    running: FxHashMap<Subject, Timeline<usize>>,
    untimed: FxHashMap<Subject, Vec<usize>>,
}

/// A series around an item. The order is by quantity, and then from the nearest outwards.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Near {
    quantity: usize,
    distance: (Via, usize),
    series: usize,
}

impl Fleet {
    /// Each list is referred to by positions in it.
    pub fn new(items: Vec<Item>, places: Places, series: Vec<Series>, rules: Vec<Rule>) -> Self {
        let mut spans = FxHashMap::<Subject, Vec<(Span, usize)>>::default();
        for (number, Series { subject, coverage, .. }) in series.iter().enumerate() {
            // A gap in a place's readings is not filled from farther out, however long it is.
            let always = matches!(subject, Subject::Place(_)) && !coverage.is_empty();
            let ruling = if always { &[Span::ALL][..] } else { coverage };
            spans.entry(*subject).or_default().extend(ruling.iter().map(|span| (*span, number)));
        }
        let running = spans.into_iter().map(|(subject, it)| (subject, Timeline::new(it))).collect();
        let mut untimed = FxHashMap::<Subject, Vec<usize>>::default();
        for (number, series) in series.iter().enumerate().filter(|(_, it)| it.has_untimed()) {
            untimed.entry(series.subject).or_default().push(number);
        }
        let moves = items.iter().map(Moves::of).collect();
        Self { items, places, series, rules, moves, running, untimed }
    }

    /// Where an item is, for all time.
    pub fn whereabouts(&self, item: usize) -> Vec<(Span, Whereabouts)> {
        states(|span| Whereabouts::at(&self.moves, item, span))
    }

    /// What is in effect for each of some items.
    pub fn lives(&self, items: &[usize], options: &Options<'_>) -> Result<Vec<Life>, Stop> {
        options.each(items, |&item| Ok(self.life(item, options)))
    }

    fn life(&self, item: usize, options: &Options<'_>) -> Life {
        let mut cycles = Vec::new();
        let phases = states(|span| {
            let whereabouts = Whereabouts::at(&self.moves, item, span);
            cycles.extend(whereabouts.in_cycle.filter(|it| !cycles.contains(it)));
            let near = self.near(item, &whereabouts, span);
            self.phase(&self.items[item].rules, &near, span)
        });
        let mut said = Span::NONE;
        for (span, Phase { ruling, .. }) in &phases {
            let held = ruling.iter().filter_map(|it| self.series[it.series].extent().within(*span));
            said = held.fold(said, Span::hull);
        }
        let is_open = self.items[item].spans().any(|span| span.end == Time::MAX);
        let ends = self.items[item].spans().flat_map(|span| [span.start, span.end]);
        for time in ends.chain(is_open.then_some(options.now)) {
            if Time::MIN < time && time < Time::MAX {
                said = said.hull(Span { start: time, end: time });
            }
        }
        let Span { start: from, end: to } = options.period;
        let window = Span {
            start: if from == Time::MIN { said.start } else { from },
            end: if to == Time::MAX { said.end } else { to },
        };
        Life { item, phases, window, is_open: is_open && to == Time::MAX, cycles }
    }

    fn running(&self, subject: Subject, span: &mut Span) -> &[usize] {
        self.running.get(&subject).map_or(&[], |timeline| timeline.at(span))
    }

    /// All series around an item at the start of `span`, in order.
    fn near(&self, item: usize, whereabouts: &Whereabouts, span: &mut Span) -> Vec<Near> {
        let assemblies = whereabouts.assemblies.iter();
        let subjects = [((Via::Own, 0), Subject::Item(item))]
            .into_iter()
            .chain(assemblies.map(|&(depth, it)| ((Via::Assembly, depth), Subject::Item(it))))
            .chain(self.items[item].groups.iter().map(|&it| ((Via::Group, 0), Subject::Group(it))));
        let quantity = |series: usize| self.series[series].property.quantity;
        let mut near = Vec::new();
        for (distance, subject) in subjects {
            let all = self.running(subject, span).iter();
            near.extend(all.map(|&series| Near { quantity: quantity(series), distance, series }));
        }
        let mut logged = BTreeMap::<usize, BTreeSet<usize>>::new();
        for &place in whereabouts.places.iter().flat_map(|(place, _)| self.places.around(*place)) {
            for &series in self.running(Subject::Place(place), span) {
                logged.entry(quantity(series)).or_default().insert(place);
            }
        }
        for (wanted, places) in logged {
            for (depth, layer) in self.places.layers(Vec::from_iter(places)).into_iter().enumerate()
            {
                let all = layer.into_iter().flat_map(|it| self.running(Subject::Place(it), span));
                let distance = (Via::Place, depth);
                let of_quantity = all.filter(|&&series| quantity(series) == wanted);
                near.extend(of_quantity.map(|&series| Near { quantity: wanted, distance, series }));
            }
        }
        near.sort_unstable();
        near
    }

    fn phase(&self, given: &[usize], near: &[Near], span: &mut Span) -> Phase {
        let mut phase = Phase { in_force: given.to_vec(), ..Phase::default() };
        let (mut brought, mut for_others, mut without_limits) =
            (Vec::new(), Vec::<usize>::new(), Vec::new());
        for of_quantity in near.chunk_by(|one, other| one.quantity == other.quantity) {
            let mut layers = of_quantity.chunk_by(|one, other| one.distance == other.distance);
            for &Near { series: number, distance: (via, _), .. } in
                layers.next().unwrap_or_default()
            {
                let series = &self.series[number];
                phase.ruling.push(Ruling { series: number, via });
                phase.tests.extend(self.tests(number, given, Scope::All));
                let mut unlimited = false;
                for log in series.different_logs() {
                    unlimited |= !self.is_limited(series, log);
                    phase.tests.extend(self.tests(number, &log.rules, Scope::Checked));
                }
                let current = series.current.at(span).iter().map(|&log| &series.logs[log]);
                let mut rules: Vec<_> =
                    current.clone().flat_map(|log| &log.rules).copied().collect();
                if unlimited {
                    let farther = self.farther_rules(series, layers.clone(), span);
                    phase.tests.extend(self.tests(number, &farther, Scope::Unlimited));
                    without_limits.extend(farther.is_empty().then_some(number));
                    if current.clone().any(|log| !self.is_limited(series, log)) {
                        rules.extend(farther);
                    }
                }
                let (own, other): (Vec<usize>, Vec<usize>) = rules.iter().partition(|&&rule| {
                    self.rules[rule].property.quantity == series.property.quantity
                });
                phase.in_force.extend(own);
                for_others.extend(other);
                brought.extend(rules);
            }
        }
        // As a last resort, readings meet the definitions that other ruling series bring.
        for series in without_limits {
            phase.tests.extend(self.tests(series, &brought, Scope::Unlimited));
        }
        // A cool box's own thermometer, with limits of its own, is not held to those of the hall
        // whose humidity rules.
        for_others.retain(|&rule| {
            let Rule { definition, property, .. } = self.rules[rule];
            let is_of_it =
                |series: usize| self.series[series].property.quantity == property.quantity;
            let meets = |test: &Test| {
                is_of_it(test.series) && self.rules[test.rule].definition == definition
            };
            !phase.ruling.iter().any(|it| is_of_it(it.series)) || phase.tests.iter().any(meets)
        });
        phase.in_force.extend(for_others);
        phase.in_force.sort_unstable();
        phase.in_force.dedup();
        phase.tests.sort_unstable();
        phase.tests.dedup();
        phase
    }

    fn tests(&self, number: usize, rules: &[usize], scope: Scope) -> impl Iterator<Item = Test> {
        let series = &self.series[number];
        let scope = if series.different_logs().count() == 1 { Scope::All } else { scope };
        Rule::met(&self.rules, rules, series.property).map(move |rule| Test {
            series: number,
            rule,
            scope,
        })
    }

    /// The rules of the definitions that limit a series' property, in the nearest layer with any.
    fn farther_rules<'n>(
        &self,
        series: &Series,
        layers: impl Iterator<Item = &'n [Near]>,
        span: &mut Span,
    ) -> Vec<usize> {
        let mut rules = Vec::new();
        for layer in layers {
            for farther in layer.iter().map(|it| &self.series[it.series]) {
                let logs = farther.current.at(span).iter().map(|&log| &farther.logs[log]);
                rules.extend(logs.flat_map(|log| &log.rules));
            }
            let met = Rule::met(&self.rules, &rules, series.property);
            let definitions: Vec<usize> = met.map(|rule| self.rules[rule].definition).collect();
            rules.retain(|&rule| definitions.contains(&self.rules[rule].definition));
            if !rules.is_empty() {
                break;
            }
        }
        rules
    }

    fn is_limited(&self, series: &Series, log: &Log) -> bool {
        Rule::met(&self.rules, &log.rules, series.property).next().is_some()
    }

    /// Whether the readings of one of its series' logs meet a test.
    pub(super) fn meets(&self, test: Test, log: &Log) -> bool {
        let series = &self.series[test.series];
        match test.scope {
            Scope::All => true,
            Scope::Checked => {
                Rule::met(&self.rules, &log.rules, series.property).any(|it| it == test.rule)
            }
            Scope::Unlimited => !self.is_limited(series, log),
        }
    }

    /// The numbers of an item's own series that have readings with no time.
    pub fn untimed(&self, item: usize) -> &[usize] {
        self.untimed.get(&Subject::Item(item)).map_or(&[], Vec::as_slice)
    }
}
