//! Every kernel against the recurrence on absolute gains, from arbitrary incoming sides.

use dist_tables::isa::Isa;
use dist_tables::{CostModel, Gains, Letter, Letters, Matrix, Simd, Value};
use rstest::rstest;

use super::*;
use crate::bits::{BitParallel, Indel, Levenshtein};
use crate::simd::Portable;

fn gains(model: &str) -> Gains {
    Gains::new(&model.parse::<CostModel>().unwrap().exact(&Letters::named(&[])).unwrap())
}

fn oracle(gains: &Gains, rows: &[Letter], columns: &[Letter], left: &mut [u64], top: &mut [u64]) {
    let mut row = vec![0];
    for step in top.iter() {
        row.push(row[row.len() - 1] + step);
    }
    for (&a, side) in rows.iter().zip(left) {
        let mut next = vec![row[0] + *side];
        for (j, &b) in columns.iter().enumerate() {
            next.push((row[j] + gains.gain(a, b)).max(row[j + 1]).max(next[j]));
        }
        *side = next[columns.len()] - row[columns.len()];
        row = next;
    }
    for (j, step) in top.iter_mut().enumerate() {
        *step = row[j + 1] - row[j];
    }
}

fn check<S: Step>(kernel: &mut dyn Kernel<S>, gains: &Gains, letters: u32) {
    let heights =
        [0, 1, 2, 63, 64, 65, 128, 200, 256, 257, 511, 512, 513, 768, 1024, 1100, 2048, 2100];
    let shapes = heights.into_iter().flat_map(|m| [0, 1, 3, 15, 31, 32, 90].map(|n| (m, n)));
    check_shapes(kernel, gains, letters, shapes.chain([(70, 4200), (1030, 700)]));
}

fn check_shapes<S: Step>(
    kernel: &mut dyn Kernel<S>,
    gains: &Gains,
    letters: u32,
    shapes: impl IntoIterator<Item = (usize, usize)>,
) {
    let mut rng = fastrand::Rng::with_seed(letters.into());
    for (m, n) in shapes {
        let [rows, columns] =
            [m, n].map(|len| (0..len).map(|_| Letter(rng.u32(..letters))).collect::<Vec<_>>());
        // Long flat runs make the carries travel.
        let sparse = rng.bool();
        let [mut left, mut top] = [m, n].map(|len| {
            let step = |_| if sparse && rng.u8(..) > 3 { 0 } else { rng.u64(..=gains.largest()) };
            (0..len).map(step).collect::<Vec<_>>()
        });
        let narrow = |side: &[u64]| side.iter().map(|&step| S::narrow(step)).collect::<Vec<_>>();
        let (mut right, mut bottom) = (narrow(&left), narrow(&top));
        kernel.fill(&rows, &columns, &mut right, &mut bottom);
        oracle(gains, &rows, &columns, &mut left, &mut top);
        assert_eq!((right, bottom), (narrow(&left), narrow(&top)), "{m} by {n}");
    }
}

#[rstest]
fn every_level_fills_blocks(
    #[values("levenshtein", "indel", "2,2,3", "1000,999,1777", "1e9,1,77")] model: &str,
    #[values(1, 4, 6, 90, 3000)] letters: u32,
) {
    let gains = gains(model);
    for isa in Simd::ALL.iter().filter_map(|&level| Isa::new(level)) {
        let kernels = Kernels { gains: &gains, letters: letters as usize, isa };
        with_step!(gains, |S| check(&mut *kernels.make::<S>(), &gains, letters));
    }
}

#[rstest]
fn eight_lanes_fill_blocks_on_any_processor(#[values(4, 90)] letters: u32) {
    let size = letters as usize;
    check(&mut BitParallel::new(Portable::<8>, Levenshtein, size), &gains("levenshtein"), letters);
    check(&mut BitParallel::new(Portable::<8>, Indel, size), &gains("indel"), letters);
}

/// Gains up to exactly `largest`, which most equal letters reach.
fn matrix_gains(letters: u32, largest: i64) -> Gains {
    let mut rng = fastrand::Rng::with_seed(largest as u64);
    let names: Vec<String> = (0..letters).map(|letter| letter.to_string()).collect();
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    let mut costs = Vec::new();
    for (a, b) in (0..letters).flat_map(|a| (0..letters).map(move |b| (a, b))) {
        let gain = match (a, b) {
            (0, 1) => 1,
            (1, 0) => 0,
            _ if a == b => largest,
            _ => rng.i64(0..=largest),
        };
        costs.push(Value::from(2 * largest - gain));
    }
    let matrix = Matrix::new(names.clone(), names.clone(), costs).unwrap();
    let model = CostModel::from_costs(matrix, Some(largest.into())).unwrap();
    let gains = Gains::new(&model.exact(&Letters::named(&names)).unwrap());
    assert_eq!((gains.largest(), gains.uniform()), (largest as u64, None));
    gains
}

/// Checks each level, and AVX-512's numbers of lanes on any processor. The strings use the first
/// `used` letters.
fn check_weighted(gains: &Gains, letters: u32, used: u32) {
    let letters = letters as usize;
    let kernels = |isa| Kernels { gains, letters, isa };
    let shapes =
        [(513, 140), (1, 1), (7, 4200), (65, 63), (129, 64), (192, 3), (255, 31), (384, 9)];
    with_step!(gains, |S| {
        for isa in Simd::ALL.iter().filter_map(|&level| Isa::new(level)) {
            check_shapes(&mut *kernels(isa).make::<S>(), gains, used, shapes);
        }
        let wide = (Portable::<64>, Portable::<32>, Portable::<16>, Portable::<8>);
        let choice = kernels(Isa::best()).weighted();
        check_shapes(&mut *choice.make_with::<S, _>(wide, gains, letters), gains, used, shapes);
    });
}

#[rstest]
fn uniform_gains_fit_their_lanes(
    #[values(255, 256, 65_535, 65_536, (1 << 32) - 1, 1 << 32)] largest: u64,
    #[values(3, 256)] letters: u32,
) {
    let gains = gains(&format!("1,{},1", largest - 1));
    assert_eq!(gains.largest(), largest);
    check_weighted(&gains, letters, letters);
}

#[rstest]
fn letters_beyond_a_lane_stay_distinct(
    #[values(("2,2,3", 255), ("2,2,3", 257), ("200,200,3", 70_000))] case: (&str, u32),
) {
    let (gains, letters) = (gains(case.0), case.1);
    check_weighted(&gains, letters, letters);
    // Cut to a lane, the last letter could pass for an early one or for padding.
    let kernels = Kernels { gains: &gains, letters: letters as usize, isa: Isa::best() };
    with_step!(gains, |S| {
        let (mut kernel, zero) = (kernels.make::<S>(), S::default());
        for letter in [254, 255, 256, 65_535, 65_536].into_iter().filter(|&letter| letter < letters)
        {
            let (mut left, mut top) = ([zero], [zero; 2]);
            kernel.fill(&[Letter(0)], &[Letter(letter); 2], &mut left, &mut top);
            let unequal = S::narrow(gains.gain(Letter(0), Letter(1)));
            assert_eq!((left, top), ([unequal], [unequal, zero]));
        }
    });
}

#[rstest]
fn matrices_fit_their_lanes(
    #[values(3, 124, 255, 455, 456, 29_826_161, 1 << 40)] largest: i64,
    #[values(4, 24)] letters: u32,
) {
    let gains = matrix_gains(letters, largest);
    check_weighted(&gains, letters, letters);
    // With one letter, every cell gains the most.
    check_weighted(&gains, letters, 1);
}

#[rstest]
fn matrices_of_any_size_fill_blocks(#[values(2, 5, 16, 17, 96, 97, 300)] letters: u32) {
    check_weighted(&matrix_gains(letters, 9), letters, letters);
}

#[test]
fn gains_too_large_for_any_stripe_are_filled_a_cell_at_a_time() {
    let gains = matrix_gains(2, 1 << 58);
    let mut kernel = Kernels { gains: &gains, letters: 2, isa: Isa::best() }.make::<u64>();
    let (mut left, mut top) = ([0; 200], [0; 200]);
    kernel.fill(&[Letter(0); 200], &[Letter(0); 200], &mut left, &mut top);
    assert_eq!((kernel.name(), left, top), ("scalar", [1 << 58; 200], [1 << 58; 200]));
}

#[rstest]
fn lanes_of_pairs_are_exact_in_any_band(
    #[values("levenshtein", "indel")] model: &str,
    #[values(65, 128, 150, 390, 800)] len: usize,
) {
    let (gains, rng) = (gains(model), &mut fastrand::Rng::with_seed(len as u64));
    let costs = UnitCosts::of(&gains).unwrap();
    let base = Vec::from_iter((0..len).map(|_| Letter(rng.u32(..20))));
    // A stretch that moves takes the best path to the edge of a band, or just past it.
    let mut copy = |moved: usize, is_later: bool, cut: usize| {
        let mut letters = base.clone();
        if is_later {
            letters.rotate_right(moved % len)
        } else {
            letters.rotate_left(moved % len)
        }
        letters.drain(..cut.min(len));
        (0..rng.usize(..3)).for_each(|_| letters.insert(rng.usize(..=letters.len()), Letter(20)));
        letters
    };
    let rows = Vec::from_iter((0..19).map(|lane| copy(lane % 3, lane % 2 == 0, lane % 5)));
    let strings = Vec::from_iter(rows.iter().map(Vec::as_slice));
    let moves = [0, 0, 61, 0, 125, 0, 253, 0].into_iter().chain(26..36).chain([60, 62, 64, 3, 0]);
    let mut others =
        Vec::from_iter(moves.enumerate().map(|(at, moved)| copy(moved, at % 2 == 0, 0)));
    others.extend([20, 50, 63, 130, len].map(|cut| copy(0, true, cut)));
    others.extend([20, 61, 200].map(|more| [&base[..more.min(len)], &base].concat()));
    let best_gain = |rows: &[Letter], columns: &[Letter]| {
        let mut left = vec![0; rows.len()];
        oracle(&gains, rows, columns, &mut left, &mut vec![0; columns.len()]);
        left.iter().sum::<u64>()
    };
    let best = Vec::from_iter(
        others
            .iter()
            .map(|columns| Vec::from_iter(rows.iter().map(|rows| best_gain(rows, columns)))),
    );
    for isa in Simd::ALL.iter().filter_map(|&level| Isa::new(level)) {
        let (lanes, scratch) =
            (PairLanes::new(&strings, 21, costs, isa), &mut PairScratch::default());
        for most in [u64::MAX, 3, 56, 61, 62, 63, 125] {
            for (columns, best) in others.iter().zip(&best) {
                // Near pairs first, so that the narrowest band is tried.
                lanes.gains(&base, most, scratch);
                for ((found, &best), rows) in
                    lanes.gains(columns, most, scratch).into_iter().zip(best).zip(&rows)
                {
                    let is_past = costs.distance(rows.len() + columns.len(), best) > most;
                    assert!(found == best || is_past && found < best, "{found} for {best}");
                }
            }
        }
    }
}
