//! Every scheme gives its input back, and is as small as it promises.

use std::collections::HashSet;

use fastrand::Rng;
use slp_compress::{Error, Scheme, compress, compress_bpe};
use slp_core::{Alphabet, Slp, Symbol};

fn round_trip(text: &[Symbol], scheme: Scheme) -> Slp {
    let slp = compress(text, Alphabet::ids(), scheme).unwrap();
    assert!(slp.symbols().eq(text.iter().copied()), "{scheme} on {text:?}");
    slp
}

#[test]
fn every_short_binary_string_comes_back() {
    for len in 0..=11 {
        for bits in 0..1_u32 << len {
            let text: Vec<_> = (0..len).map(|bit| Symbol(bits >> bit & 1)).collect();
            Scheme::ALL.iter().for_each(|&scheme| drop(round_trip(&text, scheme)));
        }
    }
}

#[test]
fn runs_and_overlapping_copies_come_back() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..200 {
        let letters = 1 << rng.u32(0..12);
        let mut text = Vec::new();
        for _ in 0..rng.usize(1..100) {
            text.push(Symbol(u32::MAX - rng.u32(..letters)));
            let source = rng.usize(..text.len());
            for offset in 0..rng.usize(..50) {
                text.push(text[source + offset]);
            }
        }
        Scheme::ALL.iter().for_each(|&scheme| drop(round_trip(&text, scheme)));
    }
}

#[test]
fn one_run_takes_the_known_number_of_rules() {
    let run = vec![Symbol(7); 1 << 16];
    assert_eq!(round_trip(&run, Scheme::RunLength).rule_count(), 17);
    assert_eq!(round_trip(&run, Scheme::RePair).rule_count(), 17);
    // Phrases of 1 to 100 symbols, and 99 pairs to join them.
    assert!((100..=199).contains(&round_trip(&run[..5050], Scheme::Lz78).rule_count()));
}

#[test]
fn repair_stores_a_long_repeat_once_and_shallow() {
    let unit: Vec<_> = (0..1 << 12).map(Symbol).collect();
    let slp = round_trip(&unit.repeat(4), Scheme::RePair);
    assert_eq!(slp.rule_count(), 2 * unit.len() + 1);
    assert!(slp.depth() <= 28, "{slp:?}");
}

#[test]
fn a_symbol_outside_the_alphabet_is_refused() {
    let error = compress(&[Symbol(1), Symbol(256)], Alphabet::bytes(), Scheme::default()).err();
    assert_eq!(error, Some(Error::UnknownSymbol { symbol: Symbol(256), position: 1 }));
}

#[test]
fn names_parse_and_print() {
    for &scheme in Scheme::ALL {
        assert_eq!(scheme.to_string().parse(), Ok(scheme));
    }
    let message = "zip".parse::<Scheme>().unwrap_err().to_string();
    assert_eq!(
        message,
        "unknown scheme \"zip\"; choose one of local, repair, bpe, lz77, lz78, lzw, rle, naive"
    );
}

#[test]
fn naive_has_one_variable_for_equal_aligned_substrings() {
    let mut rng = Rng::with_seed(2);
    for len in [1 << 12, 3000, 4095, 4097] {
        let text: Vec<_> = (0..len).map(|_| Symbol(rng.u32(..2))).collect();
        let slp = round_trip(&text, Scheme::Naive);
        for size in (0..=12).map(|level| 1 << level) {
            let blocks: HashSet<_> = text.chunks_exact(size).map(<[Symbol]>::to_vec).collect();
            let variables = slp.variables().filter(|&variable| slp.len_of(variable) == size as u64);
            let strings: Vec<Vec<_>> = variables.map(|v| slp.symbols_of(v).collect()).collect();
            assert_eq!(strings.len(), blocks.len());
            assert_eq!(HashSet::from_iter(strings), blocks);
        }
    }
}

#[test]
fn bpe_stops_at_its_number_of_merges() {
    // An odd period, so that the tree over the tokens shares little.
    let text = [1, 2, 3].map(Symbol).repeat(1 << 10);
    let rules = |merges| {
        let slp = compress_bpe(&text, Alphabet::ids(), merges).unwrap();
        assert!(slp.symbols().eq(text.iter().copied()));
        slp.rule_count()
    };
    assert_eq!(rules(0), round_trip(&text, Scheme::Naive).rule_count());
    assert!(rules(0) > 30);
    assert_eq!(rules(2), 3 + 2 + 10);
}
