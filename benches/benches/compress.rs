//! Each scheme's speed, on input that repeats not at all, nearly and exactly.

use benches::{DNA, fibonacci, random_text, tandem_array};
use criterion::{BenchmarkId, Criterion, Throughput};
use slp_compress::{Scheme, compress};
use slp_core::Alphabet;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let inputs = [
        ("random-dna", random_text(1_000_000, DNA, 1)),
        ("tandem-array", tandem_array(1_000_000, 171, 500, 1)),
        ("fibonacci", fibonacci(30).symbols().collect()),
    ];
    let mut group = criterion.benchmark_group("compress");
    for (name, text) in &inputs {
        group.throughput(Throughput::Elements(text.len() as u64));
        for &scheme in Scheme::ALL {
            group.bench_function(BenchmarkId::new(scheme.name(), name), |bencher| {
                bencher.iter(|| compress(text, Alphabet::bytes(), scheme).unwrap());
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
