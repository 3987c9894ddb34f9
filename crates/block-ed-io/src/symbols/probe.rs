//! Guesses whether a string is worth a grammar, far faster than making one.

use std::collections::HashMap;

/// A repeat shorter than this saves no rules.
const GRAM: usize = 32;
const SAMPLES: usize = 256;
const FILTER_BITS: u32 = 16;

/// Whether seven in eight samples from the later half of `text` also occur earlier.
pub(crate) fn is_repetitive<T: Copy>(text: &[T], number: impl Fn(T) -> u32) -> bool {
    let stride = text.len() / 2 / SAMPLES;
    if stride < GRAM {
        return false;
    }
    // A symbol is shifted out of the hash after `GRAM` steps.
    let roll = |hash: u64, &symbol: &T| {
        let spread = (u64::from(number(symbol)) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (hash << (64 / GRAM)).wrapping_add(spread)
    };
    let slot =
        |hash: u64| (hash.wrapping_mul(0xD1B5_4A32_D192_ED03) >> (64 - FILTER_BITS)) as usize;
    let mut filter = vec![0_u16; 1 << FILTER_BITS];
    let mut ends: HashMap<u64, Vec<usize>> = HashMap::new();
    for end in (0..SAMPLES).map(|sample| text.len() - sample * stride) {
        let hash = text[end - GRAM..end].iter().fold(0, roll);
        filter[slot(hash)] += 1;
        ends.entry(hash).or_default().push(end);
    }
    let (mut hash, mut repeats) = (0, 0);
    for (at, symbol) in text.iter().enumerate() {
        hash = roll(hash, symbol);
        if filter[slot(hash)] != 0
            && let Some(ends) = ends.remove(&hash)
        {
            filter[slot(hash)] -= ends.len() as u16;
            repeats += ends.iter().filter(|&&end| end > at + 1).count();
            if 8 * repeats >= 7 * SAMPLES {
                return true;
            }
        }
    }
    false
}
