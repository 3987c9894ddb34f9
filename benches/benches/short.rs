//! Short pairs through `ShortComparer`, beside the `rapidfuzz` crate.

use std::hint::black_box;

use benches::{mutated, random_text};
use block_ed::{ShortComparer, Symbol};
use criterion::{BenchmarkId, Criterion, Throughput};
use rapidfuzz::distance::levenshtein;

const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyz";
const PAIRS: u64 = 256;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("short");
    group.throughput(Throughput::Elements(PAIRS));
    let bytes = |text: &[Symbol]| text.iter().map(|symbol| symbol.0 as u8).collect::<Vec<u8>>();
    for len in [10, 30, 64, 100, 300, 1000] {
        let pair = |seed: u64| {
            let text = random_text(len, LETTERS, seed);
            (bytes(&text), bytes(&mutated(&text, len / 3, LETTERS, seed + PAIRS)))
        };
        let pairs: Vec<(Vec<u8>, Vec<u8>)> = (0..PAIRS).map(pair).collect();
        let mut comparer = ShortComparer::levenshtein();
        let mut ours = || black_box(&pairs).iter().map(|(a, b)| comparer.bytes(a, b)).sum::<u64>();
        let theirs = || {
            black_box(&pairs)
                .iter()
                .map(|(a, b)| levenshtein::distance(a.iter().copied(), b.iter().copied()) as u64)
                .sum::<u64>()
        };
        assert_eq!(ours(), theirs());
        group.bench_function(BenchmarkId::new("block-ed", len), |bencher| bencher.iter(&mut ours));
        group.bench_function(BenchmarkId::new("rapidfuzz", len), |bencher| bencher.iter(theirs));
    }
    group.finish();
    criterion.final_summary();
}
