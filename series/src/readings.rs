//! Columns together with what their channels mean.

use crate::cache::Use;
use crate::channel::Channel;
use crate::columns::{Columns, Storage};
use crate::error::Error;
use crate::index::{Block, Index, Summary};
use crate::reading::{Period, Reading};
use crate::scan::Merged;
use std::sync::Arc;

/// All readings of one source. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Readings {
    channels: Arc<[Channel]>,
    columns: Columns,
}

impl Readings {
    /// `channels` describe those of `columns`, in the order of their numbers.
    pub fn new(channels: Vec<Channel>, columns: Columns) -> Self {
        Self { channels: channels.into(), columns }
    }

    /// Readings that were kept as their [`index`](Self::index) and their columns' bytes.
    pub fn open(index: &[u8], storage: Arc<dyn Storage>) -> Result<Self, Error> {
        let (channels, index): (Vec<Channel>, Index) =
            serde_json::from_slice(index).map_err(|cause| Error::new(storage.name(), cause))?;
        Ok(Self::new(channels, Columns::new(index, storage)))
    }

    /// All that is not in the columns' bytes, as JSON.
    pub fn index(&self) -> Vec<u8> {
        serde_json::to_vec(&(&*self.channels, self.columns.index()))
            .expect("plain data should serialize")
    }

    /// The readings themselves.
    pub fn columns(&self) -> &Columns {
        &self.columns
    }

    /// The channels that have readings.
    pub fn recordings(&self) -> impl Iterator<Item = Recording> + use<> {
        let readings = self.clone();
        let all = (0..self.channels.len() as u32)
            .map(move |number| Recording { readings: readings.clone(), number });
        all.filter(|recording| !recording.blocks().is_empty())
    }
}

/// The readings of one channel. It is cheap to clone, and reads nothing until it is scanned.
#[derive(Clone, Debug)]
pub struct Recording {
    readings: Readings,
    number: u32,
}

impl Recording {
    /// What they share.
    pub fn channel(&self) -> &Channel {
        &self.readings.channels[self.number as usize]
    }

    /// The readings of its whole source, and the number of its channel there.
    pub fn place(&self) -> (&Readings, u32) {
        (&self.readings, self.number)
    }

    /// Their number, their first and last times and their step.
    pub fn summary(&self) -> Summary {
        self.readings.columns.summary(self.number)
    }

    /// Their blocks, which may overlap in time.
    pub fn blocks(&self) -> &[Block] {
        self.readings.columns.blocks(self.number)
    }

    /// The different readings in a period, in order of time and value.
    pub fn scan(&self, period: Period) -> impl Iterator<Item = Result<Reading, Error>> + use<> {
        Self::merge([self]).scan(period, |_, _| true).distinct()
    }

    /// The readings that the row or instance with this number states.
    pub fn stated_at(&self, origin: u64) -> Result<Vec<Reading>, Error> {
        let may_have = |block: &&Block| (block.origins[0]..=block.origins[1]).contains(&origin);
        let mut found = Vec::new();
        for block in self.blocks().iter().filter(may_have) {
            let rows = self.readings.columns.rows(block, Use::LookUp)?;
            found.extend(rows[block.rows.clone()].iter().filter(|it| it.origin == origin).cloned());
        }
        Ok(found)
    }

    /// Several recordings, to be read as one.
    pub fn merge<'a>(recordings: impl IntoIterator<Item = &'a Self>) -> Merged {
        Merged::new(recordings.into_iter().map(|it| (&it.readings.columns, it.number)))
    }
}
