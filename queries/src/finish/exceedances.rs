//! Readings against the limits that rule them.

use super::judge::{Check, Checks};
use super::period;
use crate::algebra::Values;
use crate::asking::{Asking, Finisher, UNBOUNDED, double, instant};
use crate::history::{self, family};
use crate::logs::{self, Log, Member, Needs, Stream, Taken};
use crate::named::Named;
use crate::text::some_of;
use crate::{Answer, Cell, Error};
use oxrdf::{Literal, NamedNode};
use spargebra::term::GroundTerm;
use stepgraph_ontology::quantity::is_signed;
use stepgraph_series::history::{Bound, Level, Limit, Status};
use stepgraph_series::{Block, Period};

pub(crate) struct Exceedances;

impl Finisher for Exceedances {
    fn values(&self, asking: &Asking<'_>) -> Result<Vec<Values>, Error> {
        let (logs, _) = asked_logs(asking)?;
        let checks = Checks::fetch(&asking.session, &logs)?;
        let row = |log: &Log, Check { definition, span, limit }: &Check| {
            let terms: [GroundTerm; 8] = [
                log.iri.clone().into(),
                definition.iri.clone().into(),
                Literal::from(limit.version.as_str()).into(),
                instant(span.start),
                instant(span.end),
                Literal::from(limit.dimension.as_str()).into(),
                double(limit.lower.map_or(-UNBOUNDED, Bound::in_si)),
                double(limit.upper.map_or(UNBOUNDED, Bound::in_si)),
            ];
            terms.map(Some).to_vec()
        };
        let rows = logs.iter().zip(&checks.of_logs);
        let rows = rows.flat_map(|(log, checks)| checks.iter().map(move |check| row(log, check)));
        let variables = "log definition_iri definition_version since until dimension least most";
        Ok(vec![Values::table(&variables.split(' ').collect::<Vec<_>>(), rows.collect())])
    }

    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Asking { session, arguments, .. } = asking;
        let (logs, products) = asked_logs(asking)?;
        let checks = Checks::fetch(session, &logs)?;
        let (streams, mut untimed) = (Stream::all(&logs, |_, _| ()), Vec::new());
        let may_exceed = |member: &Member<'_>, block: &Block| {
            !checks.of_logs[member.number].iter().all(|it| it.limit.passes(block, member.unit))
        };
        for stream in &streams {
            let add = |rows: &mut _, reading: &Taken<'_>| add_rows(stream, &checks, reading, rows);
            stream.each(session, arguments.period(), may_exceed, |it| add(&mut answer.rows, it))?;
            if arguments.period() != Period::ALL {
                let has_no_time = |_: &Member<'_>, block: &Block| block.first.is_none();
                stream.each(session, Period::ALL, has_no_time, |it| add(&mut untimed, it))?;
            }
        }
        answer.notes.extend(notes(&logs, &checks));
        answer.notes.extend(period::notes(arguments, &streams, untimed.len())?);
        answer.notes.extend(history::note_on_more(asking, &products, true)?);
        Ok(())
    }
}

/// With the asked product and its individuals.
fn asked_logs(asking: &Asking<'_>) -> Result<(Vec<Log>, Vec<NamedNode>), Error> {
    let Asking { session, arguments, .. } = asking;
    let products = arguments.iri("product").map(|it| family(session, it)).transpose()?;
    let list = Vec::from_iter(products.iter().flatten().cloned());
    let iris = match (&products, arguments.iri("environment")) {
        (_, Some(environment)) => logs::of_environment(session, environment)?,
        (Some(_), None) => logs::of_products(session, &list)?,
        (None, None) => logs::all(session)?,
    };
    let needs = Needs { products: products.is_some(), definitions: true, places: false };
    let counts =
        |log: &Log| products.as_ref().is_none_or(|all| log.products().any(|it| all.contains(it)));
    Ok((logs::fetch(session, iris, needs, period::to_fetch(arguments), counts)?, list))
}

/// An empty answer must not pass for a clean record when nothing was checked.
fn notes(logs: &[Log], checks: &Checks) -> Vec<String> {
    if logs.is_empty() {
        return vec!["there are no observed environments with readings to check".into()];
    }
    let titles = |test: fn(&Log, &[Check]) -> bool| {
        let found = logs.iter().zip(&checks.of_logs).filter(|(log, checks)| test(log, checks));
        some_of(found.map(|(log, _)| log.title()))
    };
    let notes = [
        ("not checked, as no linked definition limits it", titles(|_, checks| checks.is_empty())),
        ("checked by a usual name", some_of(checks.by_other_names.iter().cloned())),
        (
            history::ONE_DIRECTION,
            titles(|log, checks| checks.iter().any(|it| goes_the_other_way(log, &it.limit))),
        ),
    ];
    let notes = notes.into_iter().filter(|(_, names)| !names.is_empty());
    notes.map(|(what, names)| format!("{what}: {names}")).collect()
}

fn goes_the_other_way(log: &Log, limit: &Limit) -> bool {
    is_signed(&log.key) && limit.is_passed_in_reverse(&log.recordings)
}

#[inline]
fn add_rows(stream: &Stream<'_>, checks: &Checks, reading: &Taken<'_>, rows: &mut Vec<Vec<Cell>>) {
    let level = reading.level();
    // Each source that states it has its own definitions. Equal rows are dropped later.
    for (member, _) in reading.statements {
        for check in &checks.of_logs[stream.members[*member].number] {
            let status = check.limit.status(level.as_ref());
            if status != Status::Within && check.applies(reading.time) {
                rows.push(row(reading, level.as_ref(), check, status));
            }
        }
    }
}

fn row(reading: &Taken<'_>, level: Option<&Level<'_>>, check: &Check, status: Status) -> Vec<Cell> {
    let unit = level.map_or(reading.unit(), |level| &level.unit);
    let is_comparable = level.is_some() && unit.dimension == check.limit.dimension;
    let shown =
        |bound: Option<Bound>| bound.filter(|_| is_comparable).map(|it| it.in_unit(unit)).into();
    let log = reading.member.log;
    let [environment, environment_iri] = Named::cells(Some(&log.environment));
    let [definition, definition_iri] = Named::cells(Some(&check.definition));
    vec![
        environment,
        log.name.as_str().into(),
        reading.time.into(),
        reading.cell(),
        unit.symbol.as_str().into(),
        shown(check.limit.lower),
        shown(check.limit.upper),
        definition,
        status.name().into(),
        environment_iri,
        definition_iri,
        reading.iri(),
        check.limit.version.as_str().into(),
        log.sensor.as_str().into(),
    ]
}
