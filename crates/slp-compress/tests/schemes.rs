//! Every scheme gives its input back, and is as small as it promises.

use fastrand::Rng;
use slp_compress::{Error, Scheme, compress};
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
    assert_eq!(message, "unknown scheme \"zip\"; choose one of repair, lz78, rle");
}
