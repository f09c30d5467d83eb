//! From an instance's number to its place in the file.

/// Memory follows the count of instances, never the size of their numbers.
#[derive(Debug)]
pub(super) enum Index {
    /// A slot for each number from `lowest` on.
    Dense { lowest: u64, places: Vec<u32> },
    /// Numbers and places, in order.
    Sparse(Vec<(u64, u32)>),
}

const ABSENT: u32 = u32::MAX;
/// Many exporters count in tens.
const MAX_SLOTS_PER_INSTANCE: u64 = 12;

impl Default for Index {
    fn default() -> Self {
        Self::Sparse(Vec::new())
    }
}

impl Index {
    /// Fails with the two places of a number that occurs twice.
    pub fn new(numbers: impl ExactSizeIterator<Item = u64> + Clone) -> Result<Self, [usize; 2]> {
        let (lowest, highest) =
            numbers.clone().fold((u64::MAX, 0), |(low, high), n| (low.min(n), high.max(n)));
        let span = highest.saturating_sub(lowest);
        if span < numbers.len() as u64 * MAX_SLOTS_PER_INSTANCE {
            let mut places = vec![ABSENT; span as usize + 1];
            for (place, number) in numbers.enumerate() {
                match std::mem::replace(&mut places[(number - lowest) as usize], place as u32) {
                    ABSENT => {}
                    earlier => return Err([earlier as usize, place]),
                }
            }
            return Ok(Self::Dense { lowest, places });
        }
        let mut pairs: Vec<(u64, u32)> = numbers.zip(0..).collect();
        pairs.sort_unstable();
        match pairs.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err([pair[0].1 as usize, pair[1].1 as usize]),
            None => Ok(Self::Sparse(pairs)),
        }
    }

    #[inline]
    pub fn place(&self, number: u64) -> Option<usize> {
        match self {
            Self::Dense { lowest, places } => {
                let place = *places.get(usize::try_from(number.checked_sub(*lowest)?).ok()?)?;
                (place != ABSENT).then_some(place as usize)
            }
            Self::Sparse(pairs) => {
                let found = pairs.binary_search_by_key(&number, |pair| pair.0).ok()?;
                Some(pairs[found].1 as usize)
            }
        }
    }
}
