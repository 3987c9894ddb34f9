//! Every search against brute force, with its look-ups counted.

use std::cell::Cell;
use std::ops::Range;

use fastrand::Rng;
use smawk::{Error, Extremum, Matrix, Workspace, from_fn, from_rows, from_slice, is_monge};

/// Sums a sparse density, so that ties abound, and tilts it so that the minima spread out.
fn monge(rng: &mut Rng, rows: usize, columns: usize) -> Vec<Vec<i64>> {
    let sparsity = rng.u32(1..40);
    let mut matrix = vec![vec![0; columns]; rows];
    for i in 1..rows {
        for j in 1..columns {
            let density = i64::from(rng.u32(..sparsity) == 0);
            matrix[i][j] = matrix[i - 1][j] + matrix[i][j - 1] - matrix[i - 1][j - 1] - density;
        }
    }
    let (middle, noise) = (matrix[rng.usize(..rows)].clone(), rng.i64(0..3));
    let tilt: Vec<_> = middle.iter().map(|value| rng.i64(0..=noise) - value).collect();
    matrix.iter().map(|row| row.iter().zip(&tilt).map(|(a, b)| a + b).collect()).collect()
}

fn least<T: PartialOrd>(span: Range<usize>, entry: impl Fn(usize) -> T) -> Extremum<T> {
    let entries = span.map(|index| Extremum { index, value: entry(index) });
    entries.reduce(|best, next| if next.value < best.value { next } else { best }).unwrap()
}

fn side(rng: &mut Rng) -> usize {
    let limit = 1 << rng.u32(0..10);
    rng.usize(1..=limit)
}

fn spans(rng: &mut Rng, rows: usize, columns: usize) -> Vec<Range<usize>> {
    let width = rng.usize(1..=columns);
    let mut starts: Vec<_> = (0..rows).map(|_| rng.usize(..columns)).collect();
    let mut ends: Vec<_> = starts.iter().map(|s| columns.min(s + rng.usize(1..=width))).collect();
    starts.sort_unstable();
    ends.sort_unstable();
    match rng.u8(..4) {
        0 => starts.fill(0),
        1 => ends.fill(columns),
        _ => {}
    }
    starts.into_iter().zip(ends).map(|(start, end)| start..end).collect()
}

#[test]
fn rectangles_match_brute_force_in_linear_look_ups() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..1500 {
        let (m, n) = (side(&mut rng), side(&mut rng));
        let data = monge(&mut rng, m, n);
        let count = Cell::new(0);
        let matrix = from_fn(m, n, |i, j| {
            count.set(count.get() + 1);
            data[i][j]
        });
        let by_row: Vec<_> = (0..m).map(|i| least(0..n, |j| data[i][j])).collect();
        let by_column: Vec<_> = (0..n).map(|j| least(0..m, |i| data[i][j])).collect();
        assert_eq!(smawk::row_minima(&matrix), by_row);
        assert!(count.get() <= 2 * m + 8 * n, "{count:?} look-ups for {m} by {n}");
        assert_eq!(smawk::column_minima(&matrix), by_column);

        let negated = from_fn(m, n, |i, j| -data[i][j]);
        let negate = |found: Vec<Extremum<i64>>| -> Vec<_> {
            found.into_iter().map(|e| Extremum { value: -e.value, ..e }).collect()
        };
        assert_eq!(negate(smawk::row_maxima(&negated)), by_row);
        assert_eq!(negate(smawk::column_maxima(&negated)), by_column);
        assert!(is_monge(&matrix) && is_monge(&negated.mirrored()));
    }
}

#[test]
fn the_bound_holds_on_large_matrices() {
    for (m, n) in [(100_000, 100_000), (100_000, 300), (300, 100_000), (12_500, 100_000)] {
        for (slope, offset) in [(0, 0), (0, n), (1, 0), (n / m + 1, 0), (1, n / 2)] {
            let count = Cell::new(0);
            let matrix = from_fn(m, n, |i, j| {
                count.set(count.get() + 1);
                (i * slope + offset).abs_diff(j)
            });
            for (i, found) in smawk::row_minima(&matrix).iter().enumerate() {
                assert_eq!(found.index, (i * slope + offset).min(n - 1));
            }
            assert!(count.get() <= 2 * m + 8 * n, "{count:?} look-ups for {m} by {n}");
        }
    }
}

#[test]
fn bands_and_staircases_match_brute_force_from_inside() {
    let (mut rng, mut workspace) = (Rng::with_seed(2), Workspace::new());
    for round in 0..3000 {
        let (m, n) = (side(&mut rng), side(&mut rng));
        let (data, mut spans) = (monge(&mut rng, m, n), spans(&mut rng, m, n));
        let mut bound = 2 * m + 8 * n;
        if round % 2 == 1 {
            spans.reverse();
            bound *= 2 * (m.ilog2() as usize + 2);
        }
        let count = Cell::new(0);
        let matrix = from_fn(m, n, |i, j| {
            assert!(spans[i].contains(&j));
            count.set(count.get() + 1);
            data[i][j]
        });
        let expected: Vec<_> = (0..m).map(|i| least(spans[i].clone(), |j| data[i][j])).collect();
        assert_eq!(workspace.banded_row_minima(&matrix, |i| spans[i].clone()).unwrap(), expected);
        assert!(count.get() <= bound, "{count:?} look-ups for {m} by {n}");

        let negated = from_fn(m, n, |i, j| -data[i][j]);
        let maxima = workspace.banded_row_maxima(&negated, |i| spans[i].clone()).unwrap();
        assert!(maxima.iter().map(|e| e.index).eq(expected.iter().map(|e| e.index)));
    }
}

#[test]
fn disordered_entries_stay_inside_the_band() {
    let (mut rng, mut workspace) = (Rng::with_seed(3), Workspace::new());
    for _ in 0..2000 {
        let (m, n) = (side(&mut rng), side(&mut rng));
        let spans = spans(&mut rng, m, n);
        let data: Vec<_> =
            (0..m * n).map(|_| if rng.u8(..9) == 0 { f64::NAN } else { rng.f64() }).collect();
        let matrix = from_slice(m, n, &data).unwrap();
        let found = workspace.banded_row_minima(&matrix, |i| spans[i].clone()).unwrap();
        assert!(found.iter().zip(&spans).all(|(e, span)| span.contains(&e.index)));
    }
}

#[test]
fn online_minima_match_the_quadratic_recurrence() {
    let (mut rng, mut workspace) = (Rng::with_seed(4), Workspace::new());
    for _ in 0..1000 {
        let n = side(&mut rng);
        let (data, toll) = (monge(&mut rng, n, n), rng.i64(0..200));
        let mut expected = vec![Extremum { index: 0, value: 5 }];
        while expected.len() < n {
            let to = expected.len();
            expected.push(least(0..to, |from| expected[from].value + toll + data[from][to]));
        }
        let count = Cell::new(0);
        let cost = |best: &[Extremum<i64>], from: usize, to: usize| {
            assert!(from < to && best.last() == Some(&expected[best.len() - 1]));
            count.set(count.get() + 1);
            best[from].value + toll + data[from][to]
        };
        assert_eq!(smawk::online_minima(5, n, cost), expected);
        assert!(count.get() <= 24 * n);
        assert_eq!(workspace.online_minima(5, n, cost), expected);
    }
}

/// Checks the result against the recurrence, and returns the number of look-ups.
fn check_online<T: Copy + PartialOrd + std::fmt::Debug>(
    initial: T,
    size: usize,
    cost: impl Fn(T, usize, usize) -> T,
) -> usize {
    let mut expected = vec![Extremum { index: 0, value: initial }];
    for to in 1..size {
        expected.push(least(0..to, |from| cost(expected[from].value, from, to)));
    }
    let count = Cell::new(0);
    let found = smawk::online_minima(initial, size, |best, from, to| {
        assert!(from < to && best.last() == Some(&expected[best.len() - 1]));
        count.set(count.get() + 1);
        cost(best[from].value, from, to)
    });
    assert_eq!(found, expected);
    count.get()
}

#[test]
fn a_line_that_is_too_long_costs_infinity() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..1500 {
        let (n, width, power) = (side(&mut rng), 9 + side(&mut rng) as u64, rng.u32(0..4));
        let mut ends = vec![0];
        (0..n).for_each(|word| ends.push(ends[word] + rng.u64(1..10)));
        let line =
            |from: usize, to: usize| Some(width.checked_sub(ends[to] - ends[from])?.pow(power));
        let counts = [
            check_online(0.0, n, |best, from, to| {
                line(from, to).map_or(f64::INFINITY, |line| best + line as f64)
            }),
            check_online(0, n, |best, from, to| {
                line(from, to).map_or(u64::MAX, |line| best + line)
            }),
        ];
        assert!(counts[0].max(counts[1]) <= 24 * n, "{counts:?} look-ups for {n}");
    }
}

#[test]
fn segments_may_be_too_short_and_cuts_forbidden() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..4000 {
        let n = rng.usize(1..150);
        let (data, toll) = (monge(&mut rng, n, n), rng.i64(0..30));
        let (widest, shortest) = (rng.usize(1..12), rng.usize(..20).saturating_sub(5));
        let longest = if rng.u8(..4) == 0 { usize::MAX } else { shortest + rng.usize(..40) };
        let (mut ends, rarity) = (vec![0], [2, 10, u32::MAX][rng.usize(..3)]);
        (0..n).for_each(|item| ends.push(ends[item] + rng.usize(..=widest)));
        let forbidden: Vec<_> = (0..n).map(|_| rng.u32(..rarity) == 0).collect();
        check_online(0.0, n, |best, from, to| {
            let fits = (shortest..=longest).contains(&(ends[to] - ends[from])) && !forbidden[to];
            if fits { best + (toll + data[from][to]) as f64 } else { f64::INFINITY }
        });
    }
}

#[test]
fn online_ties_and_wide_bands_stay_linear() {
    let n = 3000;
    for (shortest, longest) in [(1, 1), (1, 1000), (500, n), (300, 900), (700, 700), (1, n)] {
        for power in 0..3 {
            let count = check_online(0.0, n, |best, from, to| match to - from {
                len if (shortest..=longest).contains(&len) => best + len.pow(power) as f64,
                _ => f64::INFINITY,
            });
            assert!(count <= 24 * n, "{count} look-ups for {shortest} to {longest}");
        }
    }
    assert!(check_online(0, n, |best, _, _| best) <= 24 * n);
    assert!(check_online(0, n, |_, _, _| 1) <= 24 * n);
}

/// A Monge matrix that is infinite outside a band, and below its first `finite` rows.
fn banded(rng: &mut Rng, rows: usize, columns: usize, finite: usize) -> Vec<Vec<f64>> {
    let (data, spans) = (monge(rng, rows, columns), spans(rng, rows, columns));
    let entry = |i: usize, j| match i < finite && spans[i].contains(&j) {
        true => data[i][j] as f64,
        false => f64::INFINITY,
    };
    (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect()
}

#[test]
fn rectangles_may_be_infinite_outside_a_band() {
    let mut rng = Rng::with_seed(8);
    for round in 0..1500 {
        let (m, n) = if round % 50 == 0 { (130, 5000) } else { (side(&mut rng), side(&mut rng)) };
        let finite = if rng.bool() { m } else { rng.usize(..=m) };
        let (data, count) = (banded(&mut rng, m, n, finite), Cell::new(0));
        let matrix = from_fn(m, n, |i, j| {
            count.set(count.get() + 1);
            data[i][j]
        });
        let expected: Vec<_> = (0..m).map(|i| least(0..n, |j| data[i][j])).collect();
        assert_eq!(smawk::row_minima(&matrix), expected);
        assert!(finite < m || count.get() <= 3 * m + 9 * n, "{count:?} look-ups for {m} by {n}");
        let maxima = smawk::column_maxima(&from_fn(n, m, |j, i| -data[i][j]));
        assert!(maxima.iter().map(|e| e.index).eq(expected.iter().map(|e| e.index)));
    }
}

#[test]
fn products_take_infinite_entries() {
    let mut rng = Rng::with_seed(9);
    for _ in 0..300 {
        let [m, k, n] = [(); 3].map(|()| rng.usize(1..30));
        let (a, b) = (banded(&mut rng, m, k, m), banded(&mut rng, k, n, k - k / 9));
        let expected: Vec<_> =
            (0..m * n).map(|e| least(0..k, |via| a[e / n][via] + b[via][e % n])).collect();
        let product = smawk::min_plus_product(&from_rows(&a).unwrap(), &from_rows(&b).unwrap());
        assert_eq!(product.unwrap(), expected);
    }
}

#[test]
fn products_match_the_cubic_definition() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..300 {
        let [m, k, n] = [(); 3].map(|()| rng.usize(1..40));
        let (a, b) = (monge(&mut rng, m, k), monge(&mut rng, k, n));
        let count = Cell::new(0);
        let left = from_fn(m, k, |i, j| {
            count.set(count.get() + 1);
            a[i][j]
        });
        let expected: Vec<_> =
            (0..m * n).map(|e| least(0..k, |via| a[e / n][via] + b[via][e % n])).collect();
        assert_eq!(smawk::min_plus_product(&left, &from_rows(&b).unwrap()).unwrap(), expected);
        assert!(count.get() <= m * n + k * (m + n));
    }
}

#[test]
fn the_monge_check_is_exact() {
    let values = [i8::MIN, -127, -1, 0, 1, 126, i8::MAX];
    for code in 0..7_usize.pow(4) {
        let square = [1, 7, 49, 343].map(|place| values[code / place % 7]);
        let [a, b, c, d] = square.map(i32::from);
        assert_eq!(is_monge(&from_slice(2, 2, &square).unwrap()), a + d <= b + c);
    }
    let check = |square: [f64; 4]| is_monge(&from_slice(2, 2, &square).unwrap());
    let max = f64::MAX;
    assert!(check([max, max, max, max / 2.0]) && !check([max, max, max / 2.0, max]));
    assert!(check([-max, max, max, -max]) && !check([max, -max, -max, max]));
    assert!(check([1e300, 1e300, 1e-300, 0.0]) && !check([1e300, 1e300, 0.0, 1e-300]));
    assert!(!check([0.0, f64::NAN, 0.0, 0.0]) && !check([f64::INFINITY, 0.0, 0.0, 0.0]));
    assert!(check([0.0, f64::INFINITY, 0.0, 0.0]) && !check([0.0, f64::NEG_INFINITY, 0.0, 0.0]));
}

#[test]
fn empty_matrices_give_empty_results() {
    for (m, n) in [(0, 0), (0, 3), (3, 0)] {
        let matrix = from_slice::<i32>(m, n, &[]).unwrap();
        assert!(smawk::row_minima(&matrix).is_empty() && smawk::column_maxima(&matrix).is_empty());
        assert!(is_monge(&matrix));
    }
    assert!(smawk::online_minima(0, 0, |_, _, _| 1).is_empty());
}

#[test]
fn bad_shapes_are_named() {
    assert_eq!(from_slice(2, 2, &[1]).err(), Some(Error::Length { rows: 2, columns: 2, found: 1 }));
    assert_eq!(from_rows(&[vec![1], vec![]]).err(), Some(Error::Ragged { row: 1 }));
    let (matrix, mut workspace) = (from_fn(3, 2, |_, _| 200_u8), Workspace::new());
    assert_eq!(workspace.banded_row_minima(&matrix, |i| i..2), Err(Error::Span { row: 2 }));
    assert_eq!(workspace.banded_row_minima(&matrix, |i| i % 2..2), Err(Error::Zigzag { row: 2 }));
    assert_eq!(
        smawk::min_plus_product(&matrix, &matrix),
        Err(Error::InnerSize { left: 2, right: 3 })
    );
    assert_eq!(smawk::min_plus_product(&matrix, &matrix.transposed()), Err(Error::Overflow));
    for value in [f64::MAX, f64::NEG_INFINITY, f64::NAN] {
        let matrix = from_fn(1, 1, |_, _| value);
        assert_eq!(smawk::min_plus_product(&matrix, &matrix), Err(Error::Overflow));
    }
    let tall = from_fn(usize::MAX / 2 + 2, 1, |_, _| 0);
    assert_eq!(smawk::min_plus_product(&tall, &tall.transposed()), Err(Error::Overflow));
}
