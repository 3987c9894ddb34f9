//! The checks that several targets share.

pub mod costs;

use block_ed::{Comparer, CostModel, Engine, Error};
use slp_core::{Slp, binary};

/// How many symbols are compared at each end of a string.
pub const WINDOW: usize = 300;

/// The spelling of the symbols at both ends.
fn ends(slp: &Slp) -> Vec<Vec<u8>> {
    let last = slp.slice(slp.len().saturating_sub(WINDOW as u64)..).unwrap();
    let spell = |symbol| {
        assert!(slp.alphabet().contains(symbol));
        let mut spelling = Vec::new();
        slp.alphabet().spell(symbol, &mut spelling);
        spelling
    };
    slp.symbols().take(WINDOW).chain(last).map(spell).collect()
}

/// Checks that two grammars have the same length and the same ends.
pub fn assert_alike(a: &Slp, b: &Slp) {
    assert_eq!((a.len(), ends(a)), (b.len(), ends(b)));
}

/// Checks that a grammar is consistent, and survives a `.slp` file.
pub fn check_grammar(slp: &Slp) {
    assert_eq!(slp.symbol_counts().iter().map(|count| count.1).sum::<u64>(), slp.len());
    let mut file = Vec::new();
    binary::write(slp, &mut file).unwrap();
    assert_alike(slp, &binary::read(&file[..]).unwrap());
}

/// Checks that `auto` agrees with `reference` under these costs, unless it refuses them.
pub fn check_model(model: CostModel) {
    for (a, b, float) in [("AAC", "CA", false), ("A", "AA", false), ("AAC", "CA", true)] {
        let comparer = Comparer::new().threads(1).memory(1 << 28).costs(model.clone()).float(float);
        let Ok(found) = comparer.distance(a, b) else { continue };
        let expected = match comparer.engine(Engine::Reference).distance(a, b) {
            // Its totals have fewer bits than those of the other engines.
            Err(Error::Overflow) => continue,
            outcome => outcome.unwrap().value,
        };
        if float {
            let (found, expected) = (found.value.to_f64(), expected.to_f64());
            assert!(found.is_finite());
            assert!(model.is_score() || (found - expected).abs() <= 1e-9 * expected);
        } else {
            assert_eq!(found.value, expected);
        }
    }
}
