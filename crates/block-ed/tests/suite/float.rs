//! The `direct` engine in `f64`, on strings long enough for its band to matter.

use crate::common::*;
use block_ed::{Comparer, CostModel, Engine};

fn direct(model: CostModel) -> Comparer {
    Comparer::new().costs(model).float(true).engine(Engine::Direct)
}

#[test]
fn every_level_agrees_with_the_recurrence() {
    let mut rng = fastrand::Rng::with_seed(1);
    for most in [[20; 30], [600; 30], [4500; 30]].concat() {
        let (a, b) = pair(&mut rng, most);
        let (table, model) = if rng.bool() {
            let table = Table::random(&mut rng, 9);
            (table.clone(), table.model())
        } else {
            let [insert, delete, replace] = [(); 3].map(|()| rng.i64(0..5));
            let model = CostModel::uniform(insert, delete, replace).unwrap();
            (Table::uniform(insert, delete, replace), model)
        };
        let expected = table.distance(&a, &b) as f64;
        for level in levels() {
            let found = direct(model.clone()).simd(level).distance(&a[..], &b[..]).unwrap();
            assert_close(found.value, expected);
        }
    }
}

#[test]
fn tiny_distances_keep_their_digits_and_a_narrow_band() {
    let a = random_text(&mut fastrand::Rng::with_seed(2), 20_000, 4);
    let comparer = direct(CostModel::uniform(1e9 / 7.0, 1e9 / 3.0, 1e-12).unwrap());
    let mut b = a.clone();
    assert_close(comparer.distance(&a[..], &b[..]).unwrap().value, 0.0);
    for at in [0, 256, 19_999] {
        b[at] = b'e';
    }
    let found = comparer.distance(&a[..], &b[..]).unwrap();
    assert_close(found.value, 3e-12);
    assert!(found.report.figure("cells").unwrap() < 20_000 * 1500);
}
