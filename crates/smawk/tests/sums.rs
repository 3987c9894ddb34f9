//! The calls that add entries, against brute force, with forbidden entries and their look-ups counted.

use std::cell::Cell;

use fastrand::Rng;
use smawk::Cost::{Finite, Forbidden};
use smawk::{Cost, Error, Extremum, from_fn, from_rows, is_monge};

type Entry = Cost<i64>;

fn least(entries: impl Iterator<Item = Entry>) -> Extremum<Entry> {
    let best = entries.zip(0..).min().filter(|best| best.0 != Forbidden);
    let (value, index) = best.unwrap_or((Forbidden, 0));
    Extremum { index, value }
}

fn sorted(rng: &mut Rng, len: usize, most: usize) -> Vec<usize> {
    let mut list = Vec::from_iter((0..len).map(|_| rng.usize(..=most)));
    list.sort_unstable();
    list
}

/// A band that moves right, with some whole rows and columns forbidden too if it has `holes`.
fn monge(rng: &mut Rng, [rows, columns]: [usize; 2], holes: bool) -> Vec<Vec<Entry>> {
    let [xs, ys, starts] = [rows, columns, rows].map(|len| sorted(rng, len, columns));
    let (width, is_band, is_square) = (rng.usize(1..=columns), rng.bool(), rng.bool());
    let mut offsets = |len| -> Vec<Entry> {
        (0..len).map(|_| (!holes || rng.u8(..8) > 0).then(|| rng.i64(-5..5)).into()).collect()
    };
    let (by_row, by_column) = (offsets(rows), offsets(columns));
    let entry = |i: usize, j: usize| match j + width / 2 {
        at if is_band && !(starts[i]..starts[i] + width).contains(&at) => Forbidden,
        _ => Finite(xs[i].abs_diff(ys[j]).pow(1 + u32::from(is_square)) as i64),
    };
    let row = |i| (0..columns).map(|j| entry(i, j) + by_row[i] + by_column[j]).collect();
    (0..rows).map(row).collect()
}

fn counted<T>(calls: &Cell<usize>, value: T) -> T {
    calls.set(calls.get() + 1);
    value
}

#[test]
fn the_monge_check_follows_its_definition() {
    let (rng, mut passed) = (&mut Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let size @ [rows, columns] = [rng.usize(1..6), rng.usize(1..6)];
        let mut m = monge(rng, size, true);
        m[rng.usize(..rows)][rng.usize(..columns)] = rng.bool().then(|| rng.i64(0..9)).into();
        let pairs = |len| (0..len).flat_map(move |i| (i + 1..len).map(move |k| (i, k)));
        let holds = pairs(rows)
            .all(|(i, k)| pairs(columns).all(|(j, l)| m[i][j] + m[k][l] <= m[i][l] + m[k][j]));
        assert_eq!(is_monge(&from_rows(&m).unwrap()), holds, "{m:?}");
        passed += usize::from(holds);
    }
    assert!((500..2500).contains(&passed), "{passed}");
}

#[test]
fn products_with_forbidden_entries_stay_quadratic() {
    for seed in 0..300 {
        let (rng, calls) = (&mut Rng::with_seed(seed), Cell::new(0));
        let [m, k, n] = [(); 3].map(|()| rng.usize(1..if seed < 290 { 20 } else { 150 }));
        let (left, right) = (monge(rng, [m, k], seed % 2 == 0), monge(rng, [k, n], seed % 3 == 0));
        let product = smawk::min_plus_product(
            &from_fn(m, k, |i, j| counted(&calls, left[i][j])),
            &from_fn(k, n, |i, j| counted(&calls, right[i][j])),
        );
        let entry = |at: usize| least((0..k).map(|j| left[at / n][j] + right[j][at % n]));
        assert_eq!(product, Ok((0..m * n).map(entry).collect()), "seed {seed}");
        assert!(calls.get() <= 2 * m * n + 6 * (k + 1) * (m + n), "seed {seed}");
    }
    let (n, calls) = (400, Cell::new(0));
    let triangle =
        from_fn(n, n, |i, j| counted(&calls, Cost::from(j.checked_sub(i).map(|len| len * len))));
    assert_eq!(smawk::min_plus_product(&triangle, &triangle).unwrap()[10].value, Finite(50));
    assert!(calls.get() <= 5 * n * n, "{calls:?}");
}

#[test]
fn online_minima_take_forbidden_costs() {
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..40);
        let links = monge(rng, [size; 2], seed % 2 == 0);
        let cost =
            |best: &[Extremum<Entry>], from: usize, to: usize| best[from].value + links[from][to];
        let best = smawk::online_minima(Finite(0), size, cost);
        for to in 1..size {
            assert_eq!(best[to], least((0..to).map(|from| cost(&best, from, to))), "seed {seed}");
        }
    }
}

#[test]
fn concave_online_minima_match_brute_force() {
    for seed in 0..400 {
        let (rng, calls) = (&mut Rng::with_seed(seed), Cell::new(0));
        let size = rng.usize(..if seed < 390 { 40 } else { 1000 });
        let steps = sorted(rng, size, 30);
        let gap = Vec::from_iter((0..size).map(|len| steps.iter().rev().take(len).sum::<usize>()));
        let mut toll = |at| (at == 0 || seed % 2 == 0 || rng.u8(..5) > 0).then(|| rng.i64(-40..40));
        let tolls = Vec::from_iter((0..size).map(|at| [toll(at), toll(at)].map(Cost::from)));
        let cost = |best: &[Extremum<Entry>], from: usize, to: usize| {
            best[from].value + Finite(gap[to - from] as i64) + tolls[from][0] + tolls[to][1]
        };
        let best = smawk::online_minima_concave(Finite(0), size, |best, from, to| {
            counted(&calls, cost(best, from, to))
        });
        assert_eq!(best.len(), size);
        for to in 1..size {
            assert_eq!(best[to], least((0..to).map(|from| cost(&best, from, to))), "seed {seed}");
        }
        assert!(calls.get() <= size * (12 + 2 * (size + 1).ilog2() as usize), "seed {seed}");
    }
}

#[test]
fn paths_of_k_links_match_brute_force() {
    let mut found = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let size = rng.usize(1..if seed < 1480 { 25 } else { 300 });
        let (costs, links) = (monge(rng, [size; 2], seed % 2 == 0), rng.usize(..=size.min(12)));
        let mut layer = Vec::from_iter((0..size).map(|to| Cost::from((to == 0).then_some(0))));
        for _ in 0..links {
            let best = |to: usize| least((0..to).map(|from| layer[from] + costs[from][to])).value;
            layer = (0..size).map(best).collect();
        }
        let path = smawk::k_link_path(size, links, |from, to| costs[from][to]).unwrap();
        assert_eq!(path.as_ref().map_or(Forbidden, |path| path.weight), layer[size - 1], "{seed}");
        if let Some(smawk::Path { vertices, weight }) = path {
            assert_eq!((vertices.len(), vertices[0], vertices[links]), (links + 1, 0, size - 1));
            assert!(vertices.is_sorted_by(|from, to| from < to));
            let each = vertices.windows(2).map(|link| costs[link[0]][link[1]]);
            assert_eq!(each.fold(Finite(0), |sum, link| sum + link), weight);
            found += 1;
        }
    }
    assert!(found > 300, "{found}");
    let calls = Cell::new(0);
    let even = smawk::k_link_path(10_001, 20, |from, to| counted(&calls, (to - from).pow(2)));
    assert_eq!(even.unwrap().unwrap().weight, 20 * 500 * 500);
    assert!(calls.get() <= 20 * 20 * 10_000, "{calls:?}");
    assert_eq!(smawk::k_link_path(4, 3, |_, _| 100_u8), Err(Error::Overflow));
}

#[test]
fn convolutions_match_brute_force() {
    for seed in 0..1000 {
        let rng = &mut Rng::with_seed(seed);
        let [m, n] = [(); 2].map(|()| rng.usize(1..if seed < 950 { 20 } else { 400 }));
        let (holes, steps) = ([0, 2, 9][rng.usize(..3)], sorted(rng, n, 12));
        let mut entry = |_| (rng.u8(..10) >= holes).then(|| rng.i64(0..30)).into();
        let any: Vec<Entry> = (0..m).map(&mut entry).collect();
        let finite = if rng.bool() { 0..n } else { rng.usize(..n)..rng.usize(..=n) };
        let sum = |len| steps[..len].iter().map(|&step| step as i64 - 6).sum();
        let convex: Vec<Entry> =
            (0..n).map(|at| finite.contains(&at).then(|| sum(at)).into()).collect();
        let term = |k: usize, i: usize| {
            any[i] + k.checked_sub(i).and_then(|j| convex.get(j).copied()).unwrap_or(Forbidden)
        };
        let expected = (0..m + n - 1).map(|k| least((0..m).map(|i| term(k, i))));
        assert_eq!(smawk::convex_convolution(&any, &convex), Ok(expected.collect()), "seed {seed}");
    }
    assert_eq!(smawk::convex_convolution(&[0], &[0, 0, 2, 3]), Err(Error::NotConvex { index: 2 }));
    assert_eq!(smawk::convex_convolution(&[200_u8], &[100]), Err(Error::Overflow));
    assert_eq!(smawk::convex_convolution(&[], &[1]), Ok(Vec::new()));
}
