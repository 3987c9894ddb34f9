//! Building, applying and reading DIST tables of random DNA.

use criterion::{BatchSize, BenchmarkId, Criterion, Throughput};
use dist_tables::isa::Isa;
use dist_tables::{
    CostModel, Costs, DenseTable, DenseWorkspace, Gains, Letter, Letters, SemiLocal, SuccinctTable,
    SuccinctWorkspace, Weight,
};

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

/// The baseline for combing under indel costs: one loop for each anti-diagonal, on 16-bit letters and seaweeds.
#[inline(always)]
fn comb_plainly(upwards: &[i16], b: &[i16]) -> [Vec<i16>; 2] {
    let (rows, columns) = (upwards.len(), b.len());
    let mut lefts = Vec::from_iter(0..rows as i16);
    let mut tops = Vec::from_iter(rows as i16..(rows + columns) as i16);
    for diagonal in 1..rows + columns {
        let (row, column) = (rows.saturating_sub(diagonal), diagonal.saturating_sub(rows));
        let letters = upwards[row..].iter().zip(&b[column..]);
        for ((left, top), (a, b)) in lefts[row..].iter_mut().zip(&mut tops[column..]).zip(letters) {
            let change = (*left ^ *top) & -i16::from((a == b) | (*left > *top));
            (*left, *top) = (*left ^ change, *top ^ change);
        }
    }
    [tops, lefts]
}

fn combing(criterion: &mut Criterion) -> Result<(), Box<dyn std::error::Error>> {
    let (mut rng, mut group) = (fastrand::Rng::with_seed(1), criterion.benchmark_group("comb"));
    let workspace = &mut SuccinctWorkspace::new();
    let [indel, levenshtein] = [2, 1].map(|replace| Gains::new(&Costs::whole([1, 1, replace, 0])));
    for side in [100, 1000, 16_000] {
        let [a, b] = [(); 2].map(|()| Vec::from_iter((0..side).map(|_| Letter(rng.u32(..4)))));
        let upwards = Vec::from_iter(a.iter().rev().map(|letter| letter.0 as i16));
        let along = Vec::from_iter(b.iter().map(|letter| letter.0 as i16));
        let plain = || {
            Isa::best().enter(
                #[inline(always)]
                || comb_plainly(&upwards, &along),
            )
        };
        let seaweeds = SuccinctTable::build(&a, &b, &indel, workspace)?.seaweeds();
        let ends = plain().concat().into_iter().map(|start| seaweeds.ends()[start as usize]);
        assert!(ends.eq(0..2 * side), "the baseline must comb the same seaweeds");

        group.throughput(Throughput::Elements(u64::from(side).pow(2)));
        group.bench_function(BenchmarkId::new("plain loop", side), |bencher| bencher.iter(plain));
        for (name, gains) in [("indel", &indel), ("levenshtein", &levenshtein)] {
            group.bench_function(BenchmarkId::new(name, side), |bencher| {
                bencher.iter(|| SuccinctTable::build(&a, &b, gains, workspace));
            });
        }
    }
    Ok(())
}

/// A pattern of 100 letters against a million.
fn semi_local(criterion: &mut Criterion) -> Result<(), Box<dyn std::error::Error>> {
    let (mut rng, mut group) =
        (fastrand::Rng::with_seed(1), criterion.benchmark_group("semi-local"));
    let [a, b] = [100, 1_000_000].map(|len| Vec::from_iter((0..len).map(|_| Letter(rng.u32(..4)))));
    let costs = Costs::whole([1, 1, 1, 0]);
    let gains = Gains::new(&costs);
    let table = SuccinctTable::build(&a, &b, &gains, &mut SuccinctWorkspace::new())?;
    let all = SemiLocal::new(&table, &a, &b, &costs)?;
    group.bench_function("windows", |bencher| {
        bencher.iter(|| all.windows(100).map(std::hint::black_box).count())
    });
    group.bench_function("substring", |bencher| {
        bencher.iter(|| all.string_substring(rng.usize(..500_000)..rng.usize(500_000..1_000_000)));
    });
    group.bench_function("add a row", |bencher| {
        let mut table = table.clone();
        bencher.iter(|| table.push_row(Letter(0), &b, &gains));
    });
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut criterion = Criterion::default().configure_from_args();
    let (model, letters) =
        ("0.9,0.9,1.4".parse::<CostModel>()?, Letters::named(&["A", "C", "G", "T"]));
    tables(&mut criterion, "dense-exact", &model.exact(&letters)?);
    tables(&mut criterion, "dense-float", &model.float(&letters)?);
    combing(&mut criterion)?;
    semi_local(&mut criterion)?;
    criterion.final_summary();
    Ok(())
}
