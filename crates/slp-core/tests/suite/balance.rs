//! Rebalancing keeps the string, within its bounds on size and depth.

use fastrand::Rng;
use slp_core::{Alphabet, Builder, MAX_LEN, Slp, Symbol, VarId};

/// Asserts a depth of 6 log N, well inside the 17 log N that holds for every grammar.
fn balance(slp: &Slp) -> Slp {
    let balanced = slp.balanced().unwrap();
    let log_len = slp.len().max(1).next_power_of_two().ilog2() as usize;
    assert_eq!(balanced.len(), slp.len());
    assert!(balanced.depth() <= slp.depth().min(6 * log_len), "{slp:?} to {balanced:?}");
    assert!(balanced.rule_count() <= 5 * slp.rule_count(), "{slp:?} to {balanced:?}");
    balanced
}

/// Each rule extends the last, on a random side, by a symbol or now and then an earlier rule.
fn spine(builder: &mut Builder, rules: usize, reuse: f64, limit: u64, rng: &mut Rng) -> Vec<VarId> {
    let mut spine = vec![builder.terminal(Symbol(0))];
    let leftward = *rng.choice(&[0.0, 0.5, 1.0]).unwrap();
    for _ in 0..rules {
        let last = spine[spine.len() - 1];
        let mut other = spine[rng.usize(..spine.len())];
        if rng.f64() >= reuse || builder.len_of(last) > limit {
            other = builder.terminal(Symbol(rng.u32(..50)));
        }
        let (left, right) = if rng.f64() < leftward { (other, last) } else { (last, other) };
        spine.push(builder.pair(left, right).unwrap());
    }
    spine
}

#[test]
fn random_deep_grammars_keep_their_strings() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let mut builder = Builder::new();
        let mut parts = spine(&mut builder, rng.usize(..200), rng.f64() / 4.0, 500, &mut rng);
        // Using inner variables again forces them to survive.
        let reused = rng.f64();
        parts.retain(|_| rng.f64() < reused);
        let root = builder.concat(&parts).unwrap();
        let slp = builder.finish(root, Alphabet::ids());
        assert!(balance(&slp).symbols().eq(slp.symbols()));
    }
}

#[test]
fn huge_strings_are_not_expanded() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..30 {
        let mut builder = Builder::new();
        let root = spine(&mut builder, 5000, rng.f64(), 1 << 61, &mut rng).pop();
        let slp = builder.finish(root, Alphabet::ids());
        let balanced = balance(&slp);
        assert_eq!(balanced.symbol_counts(), slp.symbol_counts());
        for position in (0..100).map(|_| rng.u64(..slp.len())) {
            assert_eq!(balanced.get(position), slp.get(position));
        }
    }
}

#[test]
fn a_chain_with_every_prefix_in_use_stays_linear() {
    let mut builder = Builder::new();
    let prefixes = spine(&mut builder, 100_000, 0.0, 0, &mut Rng::with_seed(3));
    let root = builder.concat(&prefixes).unwrap();
    let slp = builder.finish(root, Alphabet::ids());
    assert_eq!(balance(&slp).symbol_counts(), slp.symbol_counts());
}

#[test]
fn the_longest_string_does_not_overflow() {
    let mut builder = Builder::new();
    let [a, b] = [0, 1].map(|symbol| builder.terminal(Symbol(symbol)));
    let mut root = builder.power(a, MAX_LEN - 1000).unwrap();
    (0..1000).for_each(|_| root = builder.join(root, Some(b)).unwrap());
    let balanced = balance(&builder.finish(root, Alphabet::ids()));
    assert!(
        balanced.slice(MAX_LEN - 1001..).unwrap().eq([0].into_iter().chain([1; 1000]).map(Symbol))
    );
}

#[test]
fn a_depth_of_ten_million_fits_the_default_stack() {
    let mut builder = Builder::with_capacity(10_000_003);
    let letters = [0, 1, 2].map(|symbol| builder.terminal(Symbol(symbol)));
    let text = || (0..=10_000_000_u32).map(|index| index.count_ones() % 3);
    let chain = text().map(|letter| letters[letter as usize]);
    let root = chain.reduce(|left, right| builder.pair(left, right).unwrap());
    let slp = builder.finish(root, Alphabet::ids());
    assert_eq!(slp.depth(), 10_000_000);
    assert!(balance(&slp).symbols().eq(text().map(Symbol)));
}
