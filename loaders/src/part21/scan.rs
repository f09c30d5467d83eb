//! Scans runs of bytes, eight at a time where that pays.

const ONES: u64 = 0x0101_0101_0101_0101;

pub(super) const fn is_word(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0_u8;
        while byte < 128 {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    TABLE[byte as usize]
}

/// The length of the run before the first byte below `0`, such as a space or a bracket;
/// 0 if that is not near.
#[inline(always)]
pub(super) fn until_below_digits(bytes: &[u8]) -> usize {
    for (at, &chunk) in bytes.as_chunks::<8>().0.iter().take(16).enumerate() {
        let word = u64::from_le_bytes(chunk);
        let below = word.wrapping_sub(ONES * 0x30) & !word & (ONES * 0x80);
        if below != 0 {
            return at * 8 + below.trailing_zeros() as usize / 8;
        }
    }
    0
}

/// Reads digits from `at` onto `value`, which wraps beyond 19 of them. Gives where they end.
#[inline(always)]
pub(super) fn digits(bytes: &[u8], mut at: usize, value: &mut u64) -> usize {
    const POWERS: [u64; 9] =
        [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    while let Some(&chunk) = bytes[at..].first_chunk::<8>() {
        let word = u64::from_le_bytes(chunk) ^ (ONES * 0x30);
        let others = (word.wrapping_add(ONES * 0x76) | word) & (ONES * 0x80);
        let count = others.trailing_zeros() as usize / 8;
        if count == 0 {
            return at;
        }
        *value =
            value.wrapping_mul(POWERS[count]).wrapping_add(eight_digits(word << (64 - count * 8)));
        at += count;
        if count < 8 {
            return at;
        }
    }
    while let Some(digit) = bytes.get(at).map(|byte| byte.wrapping_sub(b'0')).filter(|&d| d < 10) {
        *value = value.wrapping_mul(10).wrapping_add(digit.into());
        at += 1;
    }
    at
}

/// Joins neighbouring digits into pairs, pairs into fours, and fours into the number.
#[inline(always)]
fn eight_digits(word: u64) -> u64 {
    let pairs = (word.wrapping_mul(10) + (word >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xFFFF_FFFF
}
