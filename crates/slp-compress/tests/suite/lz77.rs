//! The factorisation is greedy, and its grammar is an AVL grammar of O(z log N) rules.

use fastrand::Rng;
use slp_compress::encoded::{Factor, Lz77};
use slp_compress::{Error, Scheme, compress, lz77_factors};
use slp_core::{Alphabet, MAX_LEN, Rule, Slp, Symbol};

fn grammar(factors: &[Factor]) -> Result<Slp, Error> {
    let mut form = Lz77::new(Alphabet::bytes());
    factors.iter().try_for_each(|&factor| form.push(factor))?;
    form.finish()
}

fn len_of(factor: Factor) -> u64 {
    match factor {
        Factor::Literal(_) => 1,
        Factor::Copy { len, .. } => len,
    }
}

fn random_factors(count: usize, len_bits: u32, rng: &mut Rng) -> Vec<Factor> {
    let (mut factors, mut decoded) = (Vec::new(), 0_u64);
    for _ in 0..count {
        let factor = if decoded == 0 || rng.u8(..4) == 0 {
            Factor::Literal(Symbol(rng.u32(..3)))
        } else {
            let [reach, longest] = [(); 2].map(|()| 1 << rng.u32(..=len_bits));
            Factor::Copy {
                start: decoded - rng.u64(1..=decoded.min(reach * 8)),
                len: rng.u64(..=longest),
            }
        };
        decoded += len_of(factor);
        factors.push(factor);
    }
    factors
}

/// Follows copies back from `position` to a literal.
fn symbol_at(factors: &[Factor], mut position: u64) -> Symbol {
    let mut begin: u64 = factors.iter().copied().map(len_of).sum();
    for &factor in factors.iter().rev() {
        begin -= len_of(factor);
        match factor {
            _ if position < begin => {}
            Factor::Literal(symbol) => return symbol,
            Factor::Copy { start, .. } => position = start + (position - begin) % (begin - start),
        }
    }
    panic!("the first factor is a literal")
}

fn assert_small_and_avl(slp: &Slp, factors: usize) {
    let mut heights: Vec<u32> = Vec::new();
    for variable in slp.variables() {
        heights.push(match slp.rule(variable) {
            Rule::Terminal(_) => 0,
            Rule::Pair(left, right) => {
                let (left, right) = (heights[left.index()], heights[right.index()]);
                assert!(left.abs_diff(right) <= 1);
                1 + left.max(right)
            }
        });
    }
    let log_len = (slp.len() as f64).log2();
    assert!(slp.depth() as f64 <= 1.45 * log_len, "{slp:?}");
    assert!(slp.rule_count() as f64 <= 2.0 * factors as f64 * (1.0 + log_len), "{slp:?}");
}

#[test]
fn every_factor_is_as_long_as_it_can_be() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..500 {
        let source = grammar(&random_factors(rng.usize(1..60), 4, &mut rng)).unwrap();
        let text: Vec<_> = source.symbols().map(|symbol| Symbol(u32::MAX - symbol.0)).collect();
        let (mut at, mut count) = (0, 0);
        for factor in lz77_factors(&text).unwrap() {
            let shared = |start: usize| {
                text[start..].iter().zip(&text[at..]).take_while(|(a, b)| a == b).count()
            };
            let longest = (0..at).map(shared).max().unwrap_or(0);
            match factor {
                Factor::Literal(symbol) => assert_eq!((symbol, longest), (text[at], 0)),
                Factor::Copy { start, len } => {
                    assert!(start < at as u64);
                    assert_eq!([len as usize, shared(start as usize)], [longest; 2]);
                }
            }
            at += len_of(factor) as usize;
            count += 1;
        }
        assert_eq!(at, text.len());
        assert_small_and_avl(&compress(&text, Alphabet::ids(), Scheme::Lz77).unwrap(), count);
    }
}

#[test]
fn any_factors_decode_within_the_bounds() {
    let mut rng = Rng::with_seed(2);
    for len_bits in [3, 8, 40].repeat(100) {
        let factors = random_factors(rng.usize(1..100), len_bits, &mut rng);
        let slp = grammar(&factors).unwrap();
        assert_eq!(slp.len(), factors.iter().copied().map(len_of).sum::<u64>());
        assert_small_and_avl(&slp, factors.len());
        for position in (0..300).map(|_| rng.u64(..slp.len())) {
            assert_eq!(slp.get(position), Some(symbol_at(&factors, position)));
        }
    }
}

#[test]
fn an_overlapping_copy_may_reach_the_limit_but_not_pass_it() {
    let periodic = |len| {
        let [a, b, c] = [0, 1, 2].map(|symbol| Factor::Literal(Symbol(symbol)));
        grammar(&[a, b, c, Factor::Copy { start: 0, len }])
    };
    for len in [1_000_000_000_000, MAX_LEN - 3] {
        let slp = periodic(len).unwrap();
        assert_small_and_avl(&slp, 4);
        assert!(
            slp.slice(len - 9..).unwrap().eq((len - 9..len + 3).map(|at| Symbol((at % 3) as u32)))
        );
    }
    for len in [MAX_LEN - 2, u64::MAX] {
        assert_eq!(periodic(len).err(), Some(slp_core::Error::TooLong.into()));
    }
}

#[test]
fn malformed_factors_are_refused() {
    let ahead = [Factor::Literal(Symbol(0)), Factor::Copy { start: 1, len: 1 }];
    assert_eq!(grammar(&ahead).err(), Some(Error::CopyAhead { start: 1, decoded: 1 }));
    assert_eq!(
        grammar(&[Factor::Literal(Symbol(256))]).err(),
        Some(Error::UnknownLiteral(Symbol(256)))
    );
}
