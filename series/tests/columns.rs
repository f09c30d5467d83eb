//! What is written comes back in order, whatever order it came in.
#![allow(clippy::unwrap_used, reason = "a failure here is a failed test")]

use fastrand::Rng;
use jiff::{SignedDuration, Timestamp};
use std::sync::Arc;
use stepgraph_series::{Channel, Period, Reading, Readings, Recording, Value, Writer};

const CHANNELS: usize = 3;

fn time(random: &mut Rng, row: i64, order: u8) -> Option<Timestamp> {
    let second = match order {
        0 => 60 * row,
        1 => -60 * row,
        _ => 60 * random.i64(-500..500),
    };
    match random.u16(..if order < 2 { 1 } else { 400 }) {
        1 => None,
        2 => Some(Timestamp::MAX),
        3 => Some(Timestamp::MIN),
        4..20 => Timestamp::new(second, random.i32(0..1_000_000_000)).ok(),
        _ => Timestamp::from_second(second).ok(),
    }
}

fn value(random: &mut Rng) -> Value {
    match random.u8(..50) {
        0 => Value::Text(["", "open", "Tür"][random.usize(..3)].into()),
        1 => Value::Number(f64::MAX),
        _ => Value::Number(f64::from(random.i8(-3..4)) / 10.0),
    }
}

/// Each channel's readings, sorted, and the same after a way through bytes.
fn written(random: &mut Rng) -> (Vec<Vec<Reading>>, Vec<Recording>) {
    let (mut writer, mut stated) = (Writer::default(), vec![Vec::new(); CHANNELS]);
    let (order, rows) = (random.u8(..3), [40, 3000, 60_000][random.usize(..3)]);
    for row in 0..rows {
        let channel =
            if row < CHANNELS { row } else { random.usize(..2 * CHANNELS) % 4 % CHANNELS };
        let (time, origin) = (time(random, row as i64, order), row as u64);
        let reading = Reading { time, value: value(random), origin };
        writer.push(channel as u32, reading.clone());
        stated[channel].push(reading);
    }
    stated.iter_mut().for_each(|readings| readings.sort());
    let readings = Readings::new(vec![Channel::default(); CHANNELS], writer.finish());
    let bytes = Arc::new(readings.columns().bytes().unwrap());
    (stated, Readings::open(&readings.index(), bytes).unwrap().recordings().collect())
}

fn lower_median_step(sorted: &[Reading]) -> SignedDuration {
    let mut times: Vec<_> = sorted.iter().filter_map(|reading| reading.time).collect();
    times.dedup();
    let mut steps: Vec<_> = times.windows(2).map(|pair| pair[1].duration_since(pair[0])).collect();
    steps.sort();
    steps.get(steps.len().saturating_sub(1) / 2).copied().unwrap_or_default()
}

#[test]
fn scans_summaries_and_look_ups_agree_with_a_sorted_list() {
    for seed in 0..24 {
        let mut random = Rng::with_seed(seed);
        let (stated, recordings) = written(&mut random);
        for (stated, recording) in stated.iter().zip(&recordings) {
            let summary = recording.summary();
            assert_eq!(summary.count, stated.len() as u64);
            assert_eq!(summary.last, stated.last().unwrap().time);
            assert_eq!(summary.step, lower_median_step(stated), "seed {seed}");
            let one = random.choice(stated).unwrap();
            assert_eq!(recording.stated_at(one.origin).unwrap(), std::slice::from_ref(one));
        }
        let mut all = stated.concat();
        all.sort();
        let merged = Recording::merge(&recordings);
        for _ in 0..4 {
            let [from, to] = [(); 2].map(|()| random.choice(&all).unwrap().time);
            let [from, to] = [from, to].map(|time| time.filter(|_| random.bool()));
            let period = Period { from, to };
            let found = merged.scan(period, |_, _| true).map(|next| next.unwrap().1);
            let expected = all.iter().filter(|reading| period.contains(reading.time)).cloned();
            assert!(found.eq(expected), "seed {seed}, {period:?}");

            let (one, mut repeats) = (random.choice(&all).unwrap(), 0);
            merged.find(one.time, &one.value, |_, _| repeats += 1).unwrap();
            assert_eq!(repeats, all.iter().filter(|other| other.repeats(one)).count());
        }
    }
}
