//! Gathers from the store all that bears on the history of some items.

use super::items::{Groups, Kinds, Sort};
use super::moves::Moves;
use crate::Error;
use crate::arguments::{Arguments, now};
use crate::given::{self, Links};
use crate::logs::{self, Log, Needs};
use crate::named::{Named, Numbered};
use crate::rules::Rules;
use crate::session::{Nodes, Session};
use crate::threads::side_by_side;
use oxrdf::NamedNode;
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};
use std::mem::take;
use stepgraph_series::Period;
use stepgraph_series::history::{
    self, Fleet, Life, Micros, Options, Series, Span, Stop, Subject, Time,
};

/// A fleet, what its numbers stand for, and the lives of the items that were asked for.
pub(crate) struct Gathered {
    pub fleet: Fleet,
    pub lives: Vec<Life>,
    /// `None` stands in for the item of a log that has none.
    pub items: Vec<Option<Named>>,
    pub groups: Vec<Named>,
    pub places: Vec<Named>,
    pub places_in_cycles: BTreeSet<usize>,
    pub logs: Vec<Log>,
    /// For each series, the positions of its logs.
    pub logs_of: Vec<Vec<usize>>,
    /// The rules themselves are the fleet's.
    pub rules: Rules,
    /// The logs that count for no product and no place, if all items were asked for.
    pub loose: Vec<usize>,
    terms: Terms,
}

/// The [`Options`] that the arguments give.
#[derive(Clone, Copy)]
struct Terms {
    period: Span,
    quantity: Option<usize>,
    max_gap: Option<Micros>,
    now: Time,
}

/// Whose history is asked for.
pub(crate) enum Whose<'a> {
    All,
    /// Of designs among them, only those that have a history of their own.
    Products(&'a Nodes),
    /// Just this product, if it is an item.
    Item(&'a NamedNode),
    /// The products that its logs count for. Logs that have none stand alone.
    Environment(&'a NamedNode),
}

const EVERYTHING: Needs = Needs { products: true, places: true, definitions: true };

impl Gathered {
    pub fn fetch(
        session: &Session<'_>,
        arguments: &Arguments<'_>,
        whose: &Whose<'_>,
    ) -> Result<Self, Error> {
        let fetch = |iris| logs::fetch(session, iris, EVERYTHING, Period::ALL, |_| true);
        let (asked, mut logs) = match whose {
            Whose::All => (None, Vec::new()),
            Whose::Products(products) => {
                (Some(Vec::from_iter(products.iter().cloned())), Vec::new())
            }
            Whose::Item(item) => (Some(vec![(*item).clone()]), Vec::new()),
            Whose::Environment(environment) => {
                let logs = fetch(logs::of_environment(session, environment)?)?;
                let products: Nodes = logs.iter().flat_map(Log::products).cloned().collect();
                (Some(Vec::from_iter(products)), logs)
            }
        };
        let some = asked.as_deref().filter(|it| !session.reads_all_for(it.len()));
        let (mut moves, (kinds, groups, given)) = facts(session, some)?;
        let products = some.map(|_| moves.products.to_vec());
        let sites = moves.settle(session, &kinds)?;
        let alone: Nodes = logs
            .iter()
            .filter(|log| !log.products().any(|it| kinds.0.contains_key(it)))
            .map(|log| log.iri.clone())
            .collect();
        logs = fetch(match products {
            None => logs::all(session)?,
            Some(products) => {
                let named = logs::of_products(session, &[&products[..], &groups.iris].concat())?;
                &(&named | &logs::at_places(session, &moves.places)?) | &alone
            }
        })?;
        let mut rules = Rules::fetch(session, &logs, given.values().flatten())?;
        let numbers = choose_items(
            asked,
            matches!(whose, Whose::Products(it) if it.len() == 1),
            &mut moves,
            &kinds,
            &groups,
            &given,
            &logs,
        );
        give_rules(&numbers, &mut moves, &groups, &given, &mut rules);

        let terms = Terms {
            period: Span::between(arguments.time("from"), arguments.time("to")),
            quantity: arguments.literal("property").map(|key| rules.properties.get(key).quantity),
            max_gap: arguments.number("max-gap").map(|seconds| (seconds * 1e6).round() as Micros),
            now: now().into(),
        };
        let mut items: Vec<_> = moves.products.iter().map(|it| Some(kinds.named(it))).collect();
        let nobody = (!alone.is_empty()).then(|| {
            items.push(None);
            moves.items.push(history::Item::default());
            items.len() - 1
        });
        let subjects = |log: &Log| {
            let product = |iri| {
                let group = groups.iris.find(iri).map(Subject::Group);
                group.or_else(|| moves.products.find(iri).map(Subject::Item))
            };
            let alone = nobody.filter(|_| alone.contains(&log.iri)).map(Subject::Item);
            let always = log.products().filter_map(product).chain(alone).map(|it| (it, Span::ALL));
            let place =
                |(iri, span): &(_, Span)| Some((Subject::Place(moves.places.find(iri)?), *span));
            always.chain(log.places.iter().filter_map(place)).collect()
        };
        let (series, logs_of) = series(&logs, subjects, &mut rules, terms.max_gap)?;
        let is_loose = |log: &Log| {
            matches!(whose, Whose::All) && log.targets.is_empty() && log.places.is_empty()
        };
        let mut gathered = Self {
            fleet: Fleet::new(moves.items, sites.places, series, take(&mut rules.all)),
            lives: Vec::new(),
            items,
            groups: groups.names,
            places: sites.names,
            places_in_cycles: sites.in_cycles,
            loose: (0..logs.len()).filter(|&it| is_loose(&logs[it])).collect(),
            logs,
            logs_of,
            rules,
            terms,
        };
        let numbers: Vec<usize> = numbers.into_iter().chain(nobody).collect();
        gathered.lives =
            gathered.work(session, |options| gathered.fleet.lives(&numbers, options))?;
        Ok(gathered)
    }

    /// Runs some of the arithmetic, with the options that the arguments gave.
    pub fn work<T>(
        &self,
        session: &Session<'_>,
        work: impl FnOnce(&Options<'_>) -> Result<T, Stop>,
    ) -> Result<T, Error> {
        let (Terms { period, quantity, max_gap, now }, cancel) = (self.terms, session.cancel);
        Ok(work(&Options {
            period,
            quantity,
            max_gap,
            now,
            is_cancelled: &|| cancel.is_cancelled(),
        })?)
    }

    /// Whether the series is of the asked property, if one was asked for.
    pub fn wants(&self, series: usize) -> bool {
        self.terms.quantity.is_none_or(|it| it == self.fleet.series[series].property.quantity)
    }

    /// The log that gives a series its names.
    pub fn log(&self, series: usize) -> &Log {
        &self.logs[self.logs_of[series][0]]
    }

    pub fn item(&self, life: &Life) -> Option<&Named> {
        self.items[life.item].as_ref()
    }

    /// The assembly, group or place through which a series counts for an item.
    pub fn through(&self, series: usize, life: &Life) -> Option<&Named> {
        match self.fleet.series[series].subject {
            Subject::Item(item) => self.items[item].as_ref().filter(|_| item != life.item),
            Subject::Group(group) => Some(&self.groups[group]),
            Subject::Place(place) => Some(&self.places[place]),
        }
    }

    /// What some series of one quantity are called: their own name, if they share one.
    pub fn name_of(&self, series: &[usize]) -> &str {
        let first = series.iter().map(|&it| self.log(it)).min_by_key(|log| &log.name);
        let Some(first) = first else { return "" };
        match series.iter().all(|&it| self.log(it).key == first.key) {
            true => &first.name,
            false => &self.rules.properties.keys[self.fleet.series[series[0]].property.quantity],
        }
    }
}

type Given = FxHashMap<NamedNode, Links>;

/// What the store says of some products, or of all.
fn facts(
    session: &Session<'_>,
    some: Option<&[NamedNode]>,
) -> Result<(Moves, (Kinds, Groups, Given)), Error> {
    let rest = |with_assemblies: Option<&[NamedNode]>| -> Result<_, Error> {
        let groups = Groups::fetch(session, some)?;
        let given = given::fetch(session, some, &groups.iris)?;
        Ok((Kinds::fetch(session, with_assemblies)?, groups, given))
    };
    if some.is_some() {
        let moves = Moves::fetch(session, some)?;
        return rest(Some(&moves.products)).map(|rest| (moves, rest));
    }
    // The stays of a whole fleet take longer to read than all the rest.
    let (moves, rest) = side_by_side(|| Moves::fetch(session, None), || rest(None));
    Ok((moves?, rest?))
}

/// The numbers of the items among the asked products, or among all. The only product that is asked
/// for gets an answer even if it has no history.
fn choose_items(
    asked: Option<Vec<NamedNode>>,
    is_only: bool,
    moves: &mut Moves,
    kinds: &Kinds,
    groups: &Groups,
    given: &Given,
    logs: &[Log],
) -> Vec<usize> {
    let logged: BTreeSet<&NamedNode> = logs.iter().flat_map(Log::products).collect();
    let is_item = |product: &NamedNode| {
        let item = moves.products.find(product).map(|it| &moves.items[it]);
        let has_history = item
            .is_some_and(|it| !it.stays.is_empty() || !it.installations.is_empty())
            || logged.contains(product)
            || groups.of(product).iter().any(|&group| logged.contains(&groups.iris[group]));
        match kinds.sort(product) {
            Sort::Individual => true,
            Sort::Unknown => has_history || is_only || given.contains_key(product),
            Sort::Design => has_history || is_only,
            Sort::Environment => false,
        }
    };
    let mut chosen = asked.unwrap_or_else(|| kinds.0.keys().cloned().collect());
    chosen.retain(|product| kinds.0.contains_key(product) && is_item(product));
    chosen.sort_unstable();
    chosen.iter().map(|product| moves.number(product)).collect()
}

fn give_rules(
    items: &[usize],
    moves: &mut Moves,
    groups: &Groups,
    given: &Given,
    rules: &mut Rules,
) {
    let mut known = FxHashMap::<Links, Vec<usize>>::default();
    for &number in items {
        let (product, item) = (&moves.products[number], &mut moves.items[number]);
        item.groups = groups.of(product);
        let holders = item.groups.iter().map(|&group| &groups.iris[group]).chain([product]);
        let links = holders.filter_map(|it| given.get(it)).flatten().cloned().collect();
        item.rules = known.entry(links).or_insert_with_key(|links| rules.given(links)).clone();
    }
}

/// Joins logs into series, and gives the positions of the logs of each.
fn series(
    logs: &[Log],
    subjects: impl Fn(&Log) -> BTreeSet<(Subject, Span)>,
    rules: &mut Rules,
    max_gap: Option<Micros>,
) -> Result<(Vec<Series>, Vec<Vec<usize>>), Error> {
    let mut parts = BTreeMap::<_, Vec<(usize, Span)>>::new();
    for (number, log) in logs.iter().enumerate().filter(|(_, log)| !log.recordings.is_empty()) {
        for (subject, during) in subjects(log) {
            parts
                .entry((&log.environment, &log.key, &log.sensor, subject))
                .or_default()
                .push((number, during));
        }
    }
    let (mut sources, mut all) = (Numbered::<NamedNode>::default(), (Vec::new(), Vec::new()));
    for ((_, key, _, subject), mut parts) in parts {
        parts.sort_by_key(|(number, _)| &logs[*number].name);
        let part = |&(number, during): &(usize, Span)| history::Log {
            source: sources.number(&logs[number].origin),
            recordings: logs[number].recordings.clone(),
            rules: rules.of_logs[number].clone(),
            during,
        };
        let of_series = parts.iter().map(part).collect();
        all.0.push(Series::new(subject, rules.properties.get(key), of_series, max_gap)?);
        all.1.push(parts.into_iter().map(|(number, _)| number).collect());
    }
    Ok(all)
}
