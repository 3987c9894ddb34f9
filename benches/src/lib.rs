//! Inputs for the benchmarks. The same arguments always give the same input.
//!
//! ```
//! use benches::{DNA, fibonacci, mutated, random_text};
//!
//! let genome = random_text(1000, DNA, 1);
//! assert_ne!(mutated(&genome, 10, DNA, 2), genome);
//! assert_eq!(fibonacci(7).len(), 13);
//! ```

use fastrand::Rng;
use slp_core::{Alphabet, Builder, Slp, Symbol};

/// The four bases.
pub const DNA: &[u8] = b"ACGT";

/// `len` symbols drawn uniformly from `letters`.
pub fn random_text(len: usize, letters: &[u8], seed: u64) -> Vec<Symbol> {
    let mut rng = Rng::with_seed(seed);
    (0..len).map(|_| draw(letters, &mut rng)).collect()
}

/// A copy of `text` with `edits` edits at random places, each as likely to insert, delete or
/// replace. Edits can cancel, so the Levenshtein distance is at most `edits`.
pub fn mutated(text: &[Symbol], edits: usize, letters: &[u8], seed: u64) -> Vec<Symbol> {
    let mut rng = Rng::with_seed(seed);
    let mut places: Vec<usize> = (0..edits).map(|_| rng.usize(0..=text.len())).collect();
    places.sort_unstable();

    let mut copy = Vec::with_capacity(text.len() + edits);
    let mut copied = 0;
    for place in places {
        let place = place.max(copied);
        copy.extend_from_slice(&text[copied..place]);
        let (removed, added) = [(0, 1), (1, 0), (1, 1)][rng.usize(0..3)];
        copy.extend((0..added).map(|_| draw(letters, &mut rng)));
        copied = text.len().min(place + removed);
    }
    copy.extend_from_slice(&text[copied..]);
    copy
}

/// Copies of one random DNA unit of `period` symbols, cut to `len` and then given `edits` edits.
pub fn tandem_array(len: usize, period: usize, edits: usize, seed: u64) -> Vec<Symbol> {
    let array: Vec<Symbol> = random_text(period, DNA, seed).into_iter().cycle().take(len).collect();
    mutated(&array, edits, DNA, !seed)
}

/// The Fibonacci word of `order`: `b`, `a`, `ab`, `aba`, `abaab` for 1 to 5.
///
/// # Panics
/// If `order` is above 92, where the word passes the limit on length.
pub fn fibonacci(order: u32) -> Slp {
    let mut builder = Builder::new();
    let [mut word, mut next] = [b'b', b'a'].map(|byte| builder.terminal(byte.into()));
    for _ in 2..order {
        (word, next) = (next, builder.pair(next, word).expect("an order of at most 92"));
    }
    builder.finish(Some(if order < 2 { word } else { next }), Alphabet::bytes())
}

/// The Thue-Morse word of 2^`order` symbols: `a`, `ab`, `abba` for 0 to 2.
///
/// # Panics
/// If `order` is above 63, where the word passes the limit on length.
pub fn thue_morse(order: u32) -> Slp {
    let mut builder = Builder::new();
    let [mut word, mut complement] = [b'a', b'b'].map(|byte| builder.terminal(byte.into()));
    for _ in 0..order {
        [word, complement] = [(word, complement), (complement, word)]
            .map(|(left, right)| builder.pair(left, right).expect("an order of at most 63"));
    }
    builder.finish(Some(word), Alphabet::bytes())
}

fn draw(letters: &[u8], rng: &mut Rng) -> Symbol {
    letters[rng.usize(0..letters.len())].into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(slp: &Slp) -> String {
        slp.symbols().map(|symbol| symbol.0 as u8 as char).collect()
    }

    #[test]
    fn words_are_the_classic_ones() {
        assert_eq!([1, 2, 3, 6].map(|k| spelled(&fibonacci(k))), ["b", "a", "ab", "abaababa"]);
        assert_eq!([0, 3].map(|k| spelled(&thue_morse(k))), ["a", "abbabaab"]);
    }

    #[test]
    fn an_array_without_edits_is_periodic() {
        let array = tandem_array(100, 7, 0, 1);
        assert_eq!(array.len(), 100);
        assert_eq!(array[7..], array[..93]);
    }

    #[test]
    fn edits_are_few_and_repeatable() {
        let text = random_text(1000, DNA, 1);
        let copy = mutated(&text, 30, b"x", 2);
        let added = copy.iter().filter(|&&symbol| symbol == b'x'.into()).count();
        let removed = text.len() + added - copy.len();
        assert!(added <= 30 && removed <= 30 && added + removed >= 30);
        assert_eq!(copy, mutated(&text, 30, b"x", 2));
    }
}
