//! The readings of an environment.

use super::period;
use crate::asking::{Asking, Finisher};
use crate::logs::{self, Log, Needs, Stream};
use crate::{Answer, Error};
use stepgraph_ontology::text::nfc;
use stepgraph_series::Period;

pub(crate) struct Readings;

impl Finisher for Readings {
    fn finish(&self, asking: &Asking<'_>, answer: &mut Answer) -> Result<(), Error> {
        let Asking { session, arguments, .. } = asking;
        let Some(environment) = arguments.iri("environment") else { return Ok(()) };
        let (iris, fetched) =
            (logs::of_environment(session, environment)?, period::to_fetch(arguments));
        let is_asked =
            |log: &Log| arguments.literal("property").is_none_or(|key| log.key == nfc(key));
        let logs = logs::fetch(session, iris, Needs::default(), fetched, is_asked)?;
        let (streams, mut untimed) = (Stream::all(&logs, |_, _| ()), 0);
        for stream in &streams {
            stream.each(
                session,
                arguments.period(),
                |_, _| true,
                |reading| {
                    answer.rows.push(vec![
                        reading.member.log.name.as_str().into(),
                        reading.time.into(),
                        reading.cell(),
                        reading.unit().symbol.as_str().into(),
                        reading.iri(),
                        reading.member.log.sensor.as_str().into(),
                    ]);
                },
            )?;
            if arguments.period() != Period::ALL {
                stream.each(
                    session,
                    Period::ALL,
                    |_, block| block.first.is_none(),
                    |_| untimed += 1,
                )?;
            }
        }
        answer.notes.extend(period::notes(arguments, &streams, untimed)?);
        Ok(())
    }
}
