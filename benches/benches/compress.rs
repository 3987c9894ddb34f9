//! Each scheme's speed, on input that repeats not at all, nearly and exactly; and the speed of
//! building from LZ77 factors and of rebalancing.

use benches::{DNA, fibonacci, random_text, tandem_array};
use criterion::{BenchmarkId, Criterion, Throughput};
use slp_compress::encoded::Lz77;
use slp_compress::{Scheme, compress, lz77_factors};
use slp_core::{Alphabet, Builder, Slp, Symbol};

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

    let mut group = criterion.benchmark_group("from-lz77-factors");
    for (name, text) in &inputs {
        let factors: Vec<_> = lz77_factors(text).unwrap().collect();
        group.throughput(Throughput::Elements(factors.len() as u64));
        group.bench_function(*name, |bencher| {
            bencher.iter(|| {
                let mut form = Lz77::new(Alphabet::bytes());
                factors.iter().for_each(|&factor| form.push(factor).unwrap());
                form.finish().unwrap()
            });
        });
    }
    group.finish();

    let mut group = criterion.benchmark_group("balance-chain");
    for (name, text) in &inputs {
        let deep = chain(text);
        group.throughput(Throughput::Elements(deep.rule_count() as u64));
        group.bench_function(*name, |bencher| bencher.iter(|| deep.balanced().unwrap()));
    }
    group.finish();
    criterion.final_summary();
}

/// The deepest grammar of `text`: each rule adds one symbol.
fn chain(text: &[Symbol]) -> Slp {
    let mut builder = Builder::new();
    let root = text.iter().fold(None, |prefix, &symbol| {
        let last = builder.terminal(symbol);
        builder.join(prefix, Some(last)).unwrap()
    });
    builder.finish(root, Alphabet::bytes())
}
