//! Circular comparisons against the plain recurrence on every rotation.

use std::time::Duration;

use block_ed::{Comparer, CostModel, Engine, Error, FreeEnds, Scheme, Search, Value, compress};
use fastrand::Rng;

use crate::common::{Table, assert_close, pair, random_text};

fn rotated(text: &[u8], rotation: u64) -> Vec<u8> {
    let (head, tail) = text.split_at(rotation as usize);
    [tail, head].concat()
}

fn rings(rng: &mut Rng, most: usize) -> (Vec<u8>, Vec<u8>) {
    let (a, b) = pair(rng, most);
    let b = rotated(&b, rng.u64(..=b.len() as u64));
    (a, b)
}

#[test]
fn the_best_rotation_is_found_under_any_costs() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let ((a, b), most) = (rings(rng, 60), [1, 3, 30, 1000][seed as usize % 4]);
        let prices = Table::random(rng, most);
        let each =
            Vec::from_iter((0..=b.len() as u64).map(|by| prices.distance(&a, &rotated(&b, by))));
        let best = *each.iter().min().unwrap();
        let comparer = Comparer::new().costs(prices.model()).circular(true).threads(1);

        let found = comparer.align(&a, &b).unwrap();
        let rotation = found.report.rotation.unwrap();
        assert_eq!(prices.replay(&found.value, &a, &rotated(&b, rotation)), best, "seed {seed}");
        assert!(rotation == 0 || each[0] > best, "seed {seed}");
        let stored = compress(&b, Scheme::RePair).unwrap();
        assert_eq!(comparer.distance(&a, &stored).unwrap().value, best.into(), "seed {seed}");
        assert_eq!(comparer.distance_within(&a, &b, best).unwrap().value, Some(best.into()));
        assert!(best == 0 || comparer.distance_within(&a, &b, best - 1).unwrap().value.is_none());
        assert_close(comparer.float(true).distance(&a, &b).unwrap().value, best as f64);
    }
}

#[test]
fn no_rotation_is_ruled_out_wrongly_under_affine_gaps_or_scores() {
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let ((a, b), is_score) = (rings(rng, 50), rng.bool());
        let model = match is_score {
            true => {
                CostModel::uniform_scores(rng.i64(1..4), -rng.i64(0..4), rng.i64(1..4)).unwrap()
            }
            false => Table::random(rng, 4).model(),
        };
        let comparer =
            Comparer::new().costs(model.gap_open(rng.i64(0..4).pow(2)).unwrap()).threads(1);
        let plain = comparer.clone().engine(Engine::Reference);
        let each =
            (0..=b.len() as u64).map(|by| plain.distance(&a, &rotated(&b, by)).unwrap().value);
        let better = |x: Value, y: Value| if (y > x) == is_score { y } else { x };
        let found = comparer.circular(true).distance(&a, &b).unwrap().value;
        assert_eq!(Some(found), each.reduce(better), "seed {seed}");
    }
}

#[test]
fn close_rings_take_few_rotations() {
    let rng = &mut Rng::with_seed(1);
    let a = random_text(rng, 5000, 4);
    let mut b = a.clone();
    (0..50).for_each(|_| b[rng.usize(..5000)] = b'a');
    for opening in [0, 3] {
        let comparer = Comparer::new().costs(CostModel::levenshtein().gap_open(opening).unwrap());
        let found = comparer.clone().circular(true).distance(&a, &rotated(&b, 1234)).unwrap();
        assert!(found.value <= comparer.distance(&a, &b).unwrap().value);
        let tried = found.report.figure("rotations tried");
        assert!(tried.is_some_and(|tried| tried < 24), "{tried:?}");
    }
}

#[test]
fn unrelated_rings_take_a_table() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let [a, b] = [rng.usize(150..250), 250].map(|len| random_text(rng, len, 4));
        let models = [
            CostModel::indel(),
            CostModel::uniform_scores(1, -1, 1).unwrap(),
            "1,2,2".parse().unwrap(),
        ];
        let comparer = Comparer::new().costs(models[seed as usize % 3].clone()).circular(true);
        let found = comparer.distance(&a, &b).unwrap();
        let each = comparer.engine(Engine::Reference).distance(&a, &b).unwrap();
        assert_eq!(each.report.figure("rotations tried"), Some(250));
        assert_eq!(found.value, each.value, "seed {seed}");
        assert!(found.report.figure("tables built").is_some(), "seed {seed}");
    }
}

#[test]
fn budgets_hold_and_other_tasks_refuse() {
    let rng = &mut Rng::with_seed(2);
    let [a, b] = [(); 2].map(|()| random_text(rng, 1 << 20, 4));
    let comparer = Comparer::new().circular(true);
    for opening in [0, 3] {
        let timed = comparer.clone().costs(CostModel::indel().gap_open(opening).unwrap());
        let late = timed.timeout(Duration::from_millis(300)).distance(&a, &b);
        assert!(matches!(late, Err(Error::TimedOut { bounds: None, .. })), "{late:?}");
    }
    assert!(matches!(comparer.clone().memory(1 << 24).distance(&a, &b), Err(Error::Memory { .. })));

    let refusals = [
        comparer.clone().free_ends(FreeEnds::A).distance("ab", "ba").err(),
        comparer.matrix(["ab", "ba"]).err(),
        comparer.pairs([("ab", "ba")]).err(),
        comparer.search("ab", ["ba"], Search::best(), |_| unreachable!()).err(),
    ];
    assert!(refusals.iter().all(|error| matches!(error, Some(Error::Circular))), "{refusals:?}");
    assert_eq!(comparer.diff("ab", "ba").unwrap().value.value(), 2.into());
}
