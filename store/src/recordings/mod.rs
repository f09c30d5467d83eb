//! Readings by way of SPARQL, for a back end that has them only as triples.
//!
//! They are put into columns in memory, so that the same arithmetic runs on them. Triples do not tell
//! how often a source repeats a reading, nor which of its rows or statements belongs to which log. So
//! each reading comes once, with no origin, and a log has one channel for each unit.

mod channels;
mod queries;

pub(crate) use queries::Asker;

use crate::digits::exact_double;
use crate::{CancellationToken, Error, Sparql};
use channels::Channels;
use oxrdf::NamedNode;
use queries::text;
use rustc_hash::FxHashMap;
use spareval::QuerySolution;
use stepgraph_series::{Period, Reading, Readings, Recording, Value, Writer};

/// Some servers refuse a query with more rows of VALUES.
const LOGS_IN_QUERY: usize = 200;

/// Virtuoso's time for a bundle grows with the square of its size.
const READINGS_IN_BUNDLE: u64 = 400;

/// A log is split by at most so many hexadecimal digits: 4,096 rows are under the usual caps.
const MOST_DIGITS: u32 = 3;

/// Fails unless as many readings arrive as the server counts.
pub(crate) fn by_query(
    asker: &Asker<'_>,
    base: &str,
    logs: &[NamedNode],
    period: Period,
) -> Result<Vec<Recording>, Error> {
    let mut logs: Vec<_> = logs.iter().map(NamedNode::as_str).collect();
    logs.sort_unstable();
    logs.dedup();
    let mut fetch = Fetch::default();
    for logs in logs.chunks(LOGS_IN_QUERY) {
        asker.each(queries::CHANNELS, logs, |row| fetch.channels.describe(base, row))?;
        asker.each(&queries::counts(period), logs, |row| {
            fetch.awaited.insert(text(row, "log")?.into(), text(row, "count")?.parse().ok()?);
            Some(())
        })?;
        for digits in 0..=MOST_DIGITS {
            let of_size = fetch.logs(logs, |count| count > 0 && digits_for(count) == digits);
            for some in of_size.chunks(16_usize.pow(MOST_DIGITS - digits)) {
                fetch.bundles(asker, some, period, digits, "")?;
            }
        }
        let with_text = fetch.logs(logs, |count| count > 0);
        asker.each(&queries::texts(period), &with_text, |row| fetch.text(row))?;
        if let Some(log) = fetch.logs(logs, |count| count > 0).first() {
            return Err(Error::Remote(format!(
                "the server sent {} fewer readings of <{log}> than it counts; raise its limits on \
                 a query's time and rows, or run `stepgraph push` if it has lost data",
                fetch.awaited[*log]
            )));
        }
    }
    Ok(Readings::new(fetch.channels.all, fetch.writer.finish()).recordings().collect())
}

fn digits_for(readings: u64) -> u32 {
    let fits = |digits: &u32| readings <= READINGS_IN_BUNDLE << (4 * digits);
    (0..MOST_DIGITS).find(fits).unwrap_or(MOST_DIGITS)
}

/// The methods that take a row give `None` if it does not fit the rest.
#[derive(Default)]
struct Fetch {
    channels: Channels,
    /// How many readings of each log have yet to come.
    awaited: FxHashMap<String, u64>,
    writer: Writer,
}

impl Fetch {
    /// The logs for which the number of readings that are awaited is as wanted.
    fn logs<'a>(&self, among: &[&'a str], is_wanted: impl Fn(u64) -> bool) -> Vec<&'a str> {
        let awaited = |log: &str| self.awaited.get(log).copied().unwrap_or(0);
        among.iter().copied().filter(|log| is_wanted(awaited(log))).collect()
    }

    /// Virtuoso cannot sort rows so long, as pages need. So where it caps rows, the logs are asked
    /// for in halves, and a single log in sixteenths.
    fn bundles(
        &mut self,
        asker: &Asker<'_>,
        logs: &[&str],
        period: Period,
        digits: u32,
        ending: &str,
    ) -> Result<(), Error> {
        let query = queries::about(&queries::numbers(period, digits, ending), logs)?;
        if let Some(answer) = (asker.ask_at_once)(&query)? {
            queries::read(answer, |row| self.numbers(row))
        } else if logs.len() > 1 {
            let mut halves = logs.chunks(logs.len().div_ceil(2));
            halves.try_for_each(|half| self.bundles(asker, half, period, digits, ending))
        } else if ending.len() < digits as usize {
            let mut endings = (0..16).map(|digit| format!("{digit:x}{ending}"));
            endings.try_for_each(|ending| self.bundles(asker, logs, period, digits, &ending))
        } else {
            Err(Error::Remote("the server's cap on rows is too low to fetch readings".into()))
        }
    }

    fn numbers(&mut self, row: &QuerySolution) -> Option<()> {
        let readings = text(row, "bundle")?.split(',').map(|reading| {
            let (time, digits) = reading.split_once(' ')?;
            Some((time, Value::Number(exact_double(digits)?)))
        });
        self.add(row, readings)
    }

    fn text(&mut self, row: &QuerySolution) -> Option<()> {
        let value = Value::Text(text(row, "value")?.into());
        self.add(row, [Some((text(row, "time").unwrap_or_default(), value))])
    }

    fn add<'a>(
        &mut self,
        row: &QuerySolution,
        readings: impl IntoIterator<Item = Option<(&'a str, Value)>>,
    ) -> Option<()> {
        let (channel, awaited) = (self.channels.of(row)?, self.awaited.get_mut(text(row, "log")?)?);
        for reading in readings {
            let (time, value) = reading?;
            let time = if time.is_empty() { None } else { Some(time.parse().ok()?) };
            *awaited = awaited.checked_sub(1)?;
            self.writer.push(channel, Reading { time, value, origin: 0 });
        }
        Some(())
    }
}

/// [`by_query`], for a back end whose answers are never cut short.
pub(crate) fn in_triples(
    data: &(impl Sparql + ?Sized),
    logs: &[NamedNode],
    period: Period,
    cancel: &CancellationToken,
) -> Result<Vec<Recording>, Error> {
    let asker = Asker {
        ask: &|query| data.query(query, cancel),
        ask_at_once: &|query| data.query(query, cancel).map(Some),
    };
    by_query(&asker, &data.base(), logs, period)
}
