//! Prints the time that the `smawk` of crates.io takes for a matrix's row minima, and their sum.

mod points;

use std::time::{Duration, Instant};

use smawk::Matrix;

/// A short call is repeated for this long, and the fastest counts.
const ENOUGH: Duration = Duration::from_millis(150);

struct Distances([Vec<i64>; 2]);

impl Matrix<i64> for Distances {
    fn nrows(&self) -> usize {
        self.0[0].len()
    }

    fn ncols(&self) -> usize {
        self.0[1].len()
    }

    fn index(&self, row: usize, column: usize) -> i64 {
        (self.0[0][row] - self.0[1][column]).pow(2)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let matrix = Distances(points::sorted(std::env::args().nth(1).ok_or("give a size")?.parse()?));
    let (start, mut least, mut columns) = (Instant::now(), Duration::MAX, Vec::new());
    while start.elapsed() < ENOUGH {
        let before = Instant::now();
        columns = smawk::row_minima(&matrix);
        least = least.min(before.elapsed());
    }
    let minima = columns.iter().enumerate().map(|(row, &column)| matrix.index(row, column));
    let (seconds, sum) = (least.as_secs_f64(), minima.map(i128::from).sum::<i128>());
    println!(r#"{{"seconds": {seconds}, "peak_bytes": null, "answer": "{sum}", "note": ""}}"#);
    Ok(())
}
