//! What a temperature logger writes.

use jiff::{SignedDuration, Timestamp};
use std::fmt::Write;
use std::ops::Range;

/// The limits of the definition that readings are judged by.
pub const LIMITS: &str =
    "definition,property,lower,upper,unit\nTEMPERATE,temperature,-20,40,degC\n";
pub const UPPER_LIMIT: f64 = 40.0;

/// The time of a log's row. Logs have one each minute, from the start of 2000.
pub fn minute(row: usize) -> Timestamp {
    Timestamp::constant(946_684_800, 0) + SignedDuration::from_mins(row as i64)
}

#[derive(Clone, Copy)]
pub enum Layout {
    /// The columns `time` and `temp`.
    Plain,
    /// The same, with the rows in no order.
    Shuffled,
    Hobo,
    Campbell,
}

pub struct Log {
    pub text: String,
    /// How many rows are above the limits: about one in a hundred.
    pub too_hot: usize,
}

/// The values are noise, which is the worst case for compression and for skipping blocks.
pub fn log(seed: u64, rows: Range<usize>, layout: Layout) -> Log {
    let mut rng = fastrand::Rng::with_seed(seed + rows.start as u64);
    let mut rows: Vec<usize> = rows.collect();
    if matches!(layout, Layout::Shuffled) {
        rng.shuffle(&mut rows);
    }
    let mut log = Log { text: head(layout).to_owned(), too_hot: 0 };
    for row in rows {
        let (time, value) = (minute(row), f64::from(rng.i16(-950..4050)) / 100.0);
        log.too_hot += usize::from(value > UPPER_LIMIT);
        let _ = match layout {
            Layout::Plain | Layout::Shuffled => writeln!(log.text, "{time},{value:.2}"),
            Layout::Hobo => {
                let time = time.strftime("%m/%d/%y %I:%M:%S %p");
                writeln!(log.text, "{},{time},{value:.2}", row + 1)
            }
            Layout::Campbell => {
                writeln!(log.text, "\"{}\",{row},{value:.2}", time.strftime("%F %T"))
            }
        };
    }
    log
}

fn head(layout: Layout) -> &'static str {
    match layout {
        Layout::Plain | Layout::Shuffled => "time,temp\n",
        Layout::Hobo => {
            "\"Plot Title: store\"\n\
             \"#\",\"Date Time, GMT+00:00\",\"Temp, °C (LGR S/N: 1, SEN S/N: 1)\"\n"
        }
        Layout::Campbell => {
            "\"TOA5\",\"Store\",\"CR300\",\"1\",\"CR300.Std.10\",\"CPU:a.CR300\",\"1\",\"Minute\"\n\
             \"TIMESTAMP\",\"RECORD\",\"Temp\"\n\"TS\",\"RN\",\"Deg C\"\n\"\",\"\",\"Smp\"\n"
        }
    }
}
