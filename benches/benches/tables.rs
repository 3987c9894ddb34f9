//! Building and applying dense DIST tables of random DNA.

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use dist_tables::{CostModel, Costs, DenseTable, DenseWorkspace, Letter, Letters, Weight};

fn tables<W: Weight>(criterion: &mut Criterion, name: &str, costs: &Costs<W>) {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut group = criterion.benchmark_group(name);
    for side in [4, 32, 128, 512] {
        let [a, b] = [(); 2].map(|()| (0..side).map(|_| Letter(rng.u32(..4))).collect::<Vec<_>>());
        let (table, mut workspace) = (DenseTable::build(&a, &b, costs), DenseWorkspace::new());
        group.throughput(Throughput::Elements(table.vertices().pow(2) as u64));
        group.bench_function(BenchmarkId::new("build", side), |bencher| {
            bencher.iter(|| DenseTable::build(&a, &b, costs));
        });

        // Fresh inputs each time, or the branch predictor would learn the search by heart.
        let mut inputs = || -> Vec<W> {
            let walk = (0..table.vertices()).scan(W::ZERO, |value, _| {
                let step = costs.insert(Letter(0));
                *value = if rng.bool() { *value + step } else { *value - step };
                Some(*value)
            });
            walk.collect()
        };
        group.throughput(Throughput::Elements(table.vertices() as u64));
        group.bench_function(BenchmarkId::new("apply", side), |bencher| {
            let apply = |boundary: &mut Vec<W>| table.apply(boundary, &mut workspace);
            bencher.iter_batched_ref(&mut inputs, apply, BatchSize::LargeInput);
        });
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut criterion = Criterion::default().configure_from_args();
    let (model, letters) =
        ("0.9,0.9,1.4".parse::<CostModel>()?, Letters::named(&["A", "C", "G", "T"]));
    tables(&mut criterion, "dense-exact", &model.exact(&letters)?);
    tables(&mut criterion, "dense-float", &model.float(&letters)?);
    criterion.final_summary();
    Ok(())
}
