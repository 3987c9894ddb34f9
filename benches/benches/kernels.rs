//! Cells a second for each kernel at each level, through the `direct` engine on unrelated strings.

use std::error::Error;

use block_ed::{Alphabet, Comparer, CostModel, Engine, Input, Matrix, Simd, Symbol};
use criterion::{BenchmarkId, Criterion, Throughput};

const LENGTH: usize = 20_000;

/// Random costs between the symbols below `letters`, whose gains reach `largest`.
fn matrix(letters: u32, largest: i64) -> Result<CostModel, Box<dyn Error>> {
    let mut rng = fastrand::Rng::with_seed(1);
    let labels = || (0..letters).map(|letter| letter.to_string());
    let cost = |at| if at % (letters + 1) == 0 { 0 } else { rng.i64(1..=largest) };
    let matrix = Matrix::new(labels(), labels(), (0..letters * letters).map(cost))?;
    Ok(CostModel::from_costs(matrix, Some((largest / 2).into()))?)
}

fn main() -> Result<(), Box<dyn Error>> {
    let exact = |model| Comparer::new().costs(model).engine(Engine::Direct);
    let mut cases = Vec::new();
    for (alphabet, letters) in [("dna", 4), ("bytes", 200), ("tokens", 1_000_000)] {
        for costs in ["levenshtein", "indel", "2,2,3"] {
            cases.push((format!("{costs}-{alphabet}"), letters, exact(costs.parse()?)));
        }
    }
    for (name, letters, model) in [
        ("uniform-16-bit", 4, "1000,999,1777".parse()?),
        ("uniform-32-bit", 4, "1000000,999999,1777777".parse()?),
        ("uniform-64-bit", 4, "1e10,1e10,17777777777".parse()?),
        ("matrix-dna", 4, matrix(4, 10)?),
        ("matrix-protein", 20, matrix(20, 20)?),
        ("matrix-32-bit", 20, matrix(20, 100_000)?),
        ("matrix-64-bit", 20, matrix(20, 1 << 36)?),
    ] {
        cases.push((name.into(), letters, exact(model)));
    }
    cases.push(("float-uniform".into(), 4, exact("2,2,3".parse()?).float(true)));
    cases.push(("float-protein".into(), 20, exact(matrix(20, 20)?).float(true)));

    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("kernels");
    let mut rng = fastrand::Rng::with_seed(2);
    for (name, letters, comparer) in cases {
        let [a, b] =
            [(); 2].map(|()| (0..LENGTH).map(|_| Symbol(rng.u32(..letters))).collect::<Vec<_>>());
        let input = |symbols| Input::symbols(symbols, Alphabet::ids());
        for &level in Simd::ALL.iter().filter(|level| level.is_available()) {
            let comparer = comparer.clone().simd(level);
            let run = || comparer.distance(input(&a), input(&b));
            let cells = run()?.report.figure("cells").ok_or("the report counts no cells")?;
            group.throughput(Throughput::Elements(cells));
            group.bench_function(BenchmarkId::new(&name, format!("{level:?}")), |bencher| {
                bencher.iter(run);
            });
        }
    }
    group.finish();
    criterion.final_summary();
    Ok(())
}
