//! Generated pairs with what makes real ones hard: long gaps, bursts of edits and irregular loops.

use benches::{DNA, mutated, random_text};
use block_ed::Symbol;
use fastrand::Rng;

/// A genome has a copy of its mobile element, and a tandem repeat, in each stretch of this length.
const STRETCH: usize = 100_000;

/// Two strains. They differ by `edits` scattered edits, by `gaps` stretches of 100 to 50,000 bases that
/// only one has, and by `bursts` stretches of 5,000 with an edit in every four bases.
pub(super) fn strains(length: usize, edits: usize, gaps: usize, bursts: usize) -> [Vec<Symbol>; 2] {
    let (mut rng, element) = (Rng::with_seed(1), random_text(1500, DNA, 2));
    let mut genome = Vec::new();
    while genome.len() < length {
        genome.extend(random_text(STRETCH, DNA, rng.u64(..)));
        genome.extend(mutated(&element, 5, DNA, rng.u64(..)));
        genome.extend(random_text(rng.usize(2..200), DNA, rng.u64(..)).repeat(rng.usize(5..30)));
    }
    genome.truncate(length);
    let mut both = [mutated(&genome, edits, DNA, 3), genome];
    for _ in 0..gaps {
        let (strain, len) = (&mut both[rng.usize(..2)], 100.0 * 500_f64.powf(rng.f64()));
        let at = rng.usize(..=strain.len());
        strain.splice(at..at, random_text(len as usize, DNA, rng.u64(..)));
    }
    for _ in 0..bursts {
        let start = rng.usize(..=both[0].len());
        let burst = start..both[0].len().min(start + 5000);
        let diverged = mutated(&both[0][burst.clone()], burst.len() / 4, DNA, rng.u64(..));
        both[0].splice(burst, diverged);
    }
    both
}

/// The basic blocks of two runs of a made-up program that counts the words of a text. The second text
/// has one word in 200 replaced, and three passages more.
pub(super) fn word_counts(words: usize) -> [Vec<Symbol>; 2] {
    let mut rng = Rng::with_seed(1);
    // Low numbers are common words.
    let mut passage =
        |len: usize| Vec::from_iter((0..len).map(|_| 5000_f64.powf(rng.f64()) as u64));
    let (first, additions) = (passage(words), [(); 3].map(|()| passage(words / 60)));
    let mut second = first.clone();
    for _ in 0..words / 200 {
        second[rng.usize(..words)] = rng.u64(1..5000);
    }
    for addition in additions {
        let at = rng.usize(..=second.len());
        second.splice(at..at, addition);
    }
    [first, second].map(|text| count_words(&text))
}

fn count_words(text: &[u64]) -> Vec<Symbol> {
    let letters = Vec::from_iter(b'!'..=b'Z');
    let mut seeds = 1..;
    let [start, letter, vowel, probe, insert, rehash, found, refill] =
        [20_000, 5, 8, 4, 45, 6, 14, 300]
            .map(|len| random_text(len, &letters, seeds.next().unwrap_or(0)));
    let (mut events, mut buckets, mut known, mut buffered) = (start, vec![Vec::new(); 16], 0, 0);
    for &word in text {
        let mut spelling = Rng::with_seed(word);
        let (len, hash) = (spelling.usize(2..11), spelling.usize(..));
        (0..len).for_each(|_| events.extend(if spelling.u8(..3) == 0 { &vowel } else { &letter }));
        let size = buckets.len();
        let chain = &mut buckets[hash % size];
        let place = chain.iter().position(|&other| other == hash);
        events.extend(probe.repeat(place.unwrap_or(chain.len())));
        events.extend(if place.is_some() { &found } else { &insert });
        chain.extend(place.is_none().then_some(hash));
        known += usize::from(place.is_none());
        if known > 2 * size {
            for hash in std::mem::replace(&mut buckets, vec![Vec::new(); 2 * size]).concat() {
                buckets[hash % (2 * size)].push(hash);
                events.extend(&rehash);
            }
        }
        buffered += len + 1;
        if buffered >= 4096 {
            events.extend(&refill);
            buffered -= 4096;
        }
    }
    events
}
