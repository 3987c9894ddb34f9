//! The reusable comparer for short strings.

use crate::common::{Table, pair};
use block_ed::{ShortComparer, Symbol};
use fastrand::Rng;
use rstest::rstest;

#[rstest]
#[case(ShortComparer::levenshtein(), Table::uniform(1, 1, 1))]
#[case(ShortComparer::indel(), Table::uniform(1, 1, 2))]
fn one_comparer_serves_pairs_of_any_length(
    #[case] mut comparer: ShortComparer,
    #[case] table: Table,
) {
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let (a, b) = pair(rng, [8, 70, 70, 140, 140, 1300][seed as usize % 6]);
        let symbols = |text: &[u8]| {
            text.iter().map(|&byte| Symbol(u32::from(byte) << 24)).collect::<Vec<_>>()
        };
        let greek = |text: &[u8]| {
            text.iter()
                .map(|&byte| ['α', 'b', 'γ', '😀', 'e'][usize::from(byte - b'a')])
                .collect::<String>()
        };
        let found = [
            comparer.bytes(&a, &b),
            comparer.symbols(&symbols(&a), &symbols(&b)),
            comparer.chars(&greek(&a), &greek(&b)),
        ];
        assert_eq!(found, [table.distance(&a, &b) as u64; 3], "seed {seed}");
    }
}

#[test]
fn the_alphabet_may_be_as_large_as_the_strings() {
    let a: Vec<Symbol> = (0..3000).map(Symbol).collect();
    let b: Vec<Symbol> = (5..3009).map(Symbol).collect();
    let comparer = &mut ShortComparer::levenshtein();
    assert_eq!((comparer.symbols(&a[..100], &b[..100]), comparer.symbols(&a, &b)), (10, 14));
}

#[test]
fn one_call_serves_long_strings_too() {
    assert_eq!(block_ed::distance(&"abc".repeat(9000), &"bcé".repeat(9000)), 9001);
}
