//! Divides files among machines that do not talk to each other.

use std::str::FromStr;

/// Share `number` of `count`.
#[derive(Clone, Copy)]
pub struct Shard {
    pub number: u64,
    pub count: u64,
}

impl Shard {
    /// Goes by the name alone, so a file's share does not depend on what else is listed.
    pub fn has(self, source_name: &str) -> bool {
        let mut checksum = flate2::Crc::new();
        checksum.update(source_name.as_bytes());
        // A checksum's low bits follow patterns in the names; the product's high bits do not.
        let mixed = u64::from(checksum.sum()).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        mixed % self.count == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(k, n)| k.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            _ => Err("a shard is K/N with K from 1 to N, such as 2/3"),
        }
    }
}
