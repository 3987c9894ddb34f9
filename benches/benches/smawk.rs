//! SMAWK on computed matrices, so that memory does not hide the search.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput};
use smawk::{Matrix, Workspace};

/// Squared distances between two sorted sets of random points.
fn distances(size: usize) -> impl Matrix<Item = i64> {
    let mut rng = fastrand::Rng::with_seed(1);
    let [rows, columns] = [(); 2].map(|()| {
        let mut points: Vec<_> = (0..size).map(|_| rng.i64(0..1 << 30)).collect();
        points.sort_unstable();
        points
    });
    smawk::from_fn(size, size, move |row, column| (rows[row] - columns[column]).pow(2))
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("smawk");
    for size in [100, 10_000, 1_000_000] {
        let (matrix, mut workspace) = (distances(size), Workspace::with_capacity(size));
        group.throughput(Throughput::Elements(size as u64));
        group.bench_function(BenchmarkId::new("rows", size), |bencher| {
            bencher.iter(|| black_box(workspace.row_minima(&matrix)).len());
        });
        group.bench_function(BenchmarkId::new("band", size), |bencher| {
            let span = |row: usize| row.saturating_sub(size / 4)..size.min(row + size / 4);
            bencher.iter(|| black_box(workspace.banded_row_minima(&matrix, span)).is_ok());
        });
        group.bench_function(BenchmarkId::new("online", size), |bencher| {
            bencher.iter(|| {
                smawk::online_minima(0, size, |best, from, to| {
                    best[from].value + 900 + (to - from).pow(2)
                })
            });
        });
    }
    let matrix = distances(500);
    group.throughput(Throughput::Elements(500 * 500));
    group.bench_function("product/500", |bencher| {
        bencher.iter(|| smawk::min_plus_product(&matrix, &matrix))
    });
    group.finish();
    criterion.final_summary();
}
