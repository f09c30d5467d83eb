//! The period that `from` and `to` ask for, and what it leaves out.

use crate::Error;
use crate::arguments::Arguments;
use crate::logs::Stream;
use stepgraph_series::Period;

/// The asked period, with the day that a bare date as `to` leaves out.
pub(super) fn to_fetch(arguments: &Arguments<'_>) -> Period {
    let period = arguments.period();
    Period { to: arguments.day_left_out().map_or(period.to, |day| day.to), ..period }
}

/// An empty answer must not pass for a clean record. `untimed` readings would have given rows.
pub(super) fn notes(
    arguments: &Arguments<'_>,
    streams: &[Stream<'_>],
    untimed: usize,
) -> Result<Vec<String>, Error> {
    let has_any = |period| {
        streams.iter().try_fold(false, |any, it| Ok::<_, Error>(any || it.has_any(period)?))
    };
    let mut notes = Vec::new();
    if arguments.period() != Period::ALL && !has_any(arguments.period())? {
        notes.push("there are no readings in this period".to_owned());
    }
    if untimed > 0 {
        notes.push(format!(
            "readings with no time are left out ({untimed}); ask without 'from' and 'to' for them"
        ));
    }
    if arguments.day_left_out().map_or(Ok(false), has_any)? {
        notes.push(arguments.note_on_day());
    }
    Ok(notes)
}
