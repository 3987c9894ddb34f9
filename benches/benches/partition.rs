//! The cost of a partition for each rule, and of listing it for each piece.

use std::hint::black_box;

use benches::{DNA, fibonacci, random_text, tandem_array};
use criterion::{BenchmarkId, Criterion, Throughput};
use slp_compress::{Scheme, compress};
use slp_core::{Alphabet, Slp};
use xy_partition::{Method, Partition};

const METHODS: [(&str, Method); 2] =
    [("key-vertices", Method::KeyVertices), ("joined", Method::Joined)];
const X: u64 = 64;

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let random = random_text(1_000_000, DNA, 1);
    let tandem = tandem_array(1_000_000, 171, 500, 1);
    let grammars = [
        ("random-repair", compress(&random, Alphabet::bytes(), Scheme::RePair).unwrap()),
        ("tandem-repair", compress(&tandem, Alphabet::bytes(), Scheme::RePair).unwrap()),
        ("tandem-lz78", compress(&tandem, Alphabet::bytes(), Scheme::Lz78).unwrap()),
        ("fibonacci", fibonacci(35)),
    ];
    for (name, slp) in &grammars {
        build_and_list(&mut criterion, name, slp);
    }
    criterion.final_summary();
}

fn build_and_list(criterion: &mut Criterion, name: &str, slp: &Slp) {
    let mut group = criterion.benchmark_group(format!("partition/{name}"));
    for (label, method) in METHODS {
        group.throughput(Throughput::Elements(slp.rule_count() as u64));
        group.bench_function(BenchmarkId::new("build", label), |bencher| {
            bencher.iter(|| Partition::new(slp, black_box(X), method).unwrap());
        });

        let partition = Partition::new(slp, X, method).unwrap();
        group.throughput(Throughput::Elements(partition.piece_count()));
        group.bench_function(BenchmarkId::new("list", label), |bencher| {
            bencher.iter(|| partition.pieces().map(black_box).count());
        });
    }
    group.finish();
}
