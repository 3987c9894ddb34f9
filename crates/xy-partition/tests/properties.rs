//! The cover, the piece lengths and the piece counts, on grammars of many shapes.

use std::collections::BTreeMap;

use fastrand::Rng;
use rstest::rstest;
use slp_core::{Alphabet, Builder, MAX_LEN, Rule, Slp, Symbol, VarId};
use xy_partition::{Error, Method, Partition};

/// Each rule extends the last by an earlier variable. A small `reach` allows only the first and
/// shortest of those, which makes the tree lopsided.
fn random_grammar(rng: &mut Rng, rules: usize, max_len: u64) -> Slp {
    let mut builder = Builder::new();
    let mut made: Vec<VarId> = (0..rng.u32(1..4)).map(|id| builder.terminal(Symbol(id))).collect();
    let reach = 1 << rng.u32(0..8);
    for _ in 0..rules {
        let last = made[made.len() - 1];
        let reach = if rng.u32(0..16) == 0 { made.len() } else { made.len().min(reach) };
        let other = made[rng.usize(..reach)];
        if builder.len_of(last) + builder.len_of(other) <= max_len {
            let (left, right) = if rng.bool() { (last, other) } else { (other, last) };
            made.push(builder.pair(left, right).unwrap());
        }
    }
    builder.finish(made.pop(), Alphabet::ids())
}

fn for_small_cases(mut check: impl FnMut(&Slp, u64)) {
    let mut rng = Rng::with_seed(1);
    for rules in 0..300 {
        let slp = random_grammar(&mut rng, rules / 2, 2000);
        let len = slp.len();
        for x in [1, 2, 3, 5, 16, rng.u64(1..=len), len.div_ceil(2), len, len + 1, u64::MAX] {
            check(&slp, x);
        }
    }
}

/// Everything that can be checked without listing the pieces.
fn assert_bounds(slp: &Slp, x: u64, method: Method, partition: &Partition) {
    let lengths = || partition.distinct().iter().map(|&piece| partition.slp().len_of(piece));
    assert!(lengths().all(|len| len <= x.saturating_mul(2)));
    let covered: u64 = lengths().zip(partition.occurrences()).map(|(len, count)| len * count).sum();
    assert_eq!(covered, slp.len());

    let most = match method {
        Method::KeyVertices => slp.len().div_ceil(x).saturating_mul(slp.depth() as u64 + 1),
        Method::Joined => 2 * (slp.len() / x.saturating_add(1)) + 1,
        _ => unreachable!("{method:?} has no bound here"),
    };
    assert!(partition.piece_count() <= most, "{slp:?}, x = {x}");
    assert!(partition.distinct().len() <= slp.rule_count());
    assert!(partition.slp().rule_count() <= 3 * slp.rule_count());
}

#[rstest]
fn pieces_cover_the_string(#[values(Method::KeyVertices, Method::Joined)] method: Method) {
    for_small_cases(|slp, x| {
        let partition = Partition::new(slp, x, method).unwrap();
        let spelled = partition.pieces().flat_map(|piece| partition.slp().symbols_of(piece));
        assert!(spelled.eq(slp.symbols()), "{slp:?}, x = {x}");
        assert_bounds(slp, x, method, &partition);

        let mut tally = BTreeMap::new();
        partition.pieces().for_each(|piece| *tally.entry(piece).or_insert(0_u64) += 1);
        assert!(tally.keys().eq(partition.distinct()));
        assert!(tally.values().eq(partition.occurrences()));
        assert_eq!(partition.pieces().count() as u64, partition.piece_count());
    });
}

#[test]
fn key_vertices_are_those_of_the_definition() {
    fn walk(slp: &Slp, variable: VarId, x: u64, pieces: &mut Vec<VarId>) {
        let is_long = |variable| slp.len_of(variable) > x;
        match slp.rule(variable) {
            Rule::Pair(left, right) if is_long(variable) => {
                if !is_long(left) && !is_long(right) {
                    return pieces.push(variable);
                }
                walk(slp, left, x, pieces);
                walk(slp, right, x, pieces);
            }
            _ => pieces.push(variable),
        }
    }
    for_small_cases(|slp, x| {
        let mut expected = Vec::new();
        walk(slp, slp.root().unwrap(), x, &mut expected);
        assert!(Partition::new(slp, x, Method::KeyVertices).unwrap().pieces().eq(expected));
    });
}

#[rstest]
fn huge_strings_are_counted(#[values(Method::KeyVertices, Method::Joined)] method: Method) {
    let mut rng = Rng::with_seed(2);
    let mut builder = Builder::new();
    let a = builder.terminal(Symbol(0));
    let root = builder.power(a, MAX_LEN).unwrap();
    let longest = builder.finish(root, Alphabet::ids());
    assert_eq!(Partition::new(&longest, 1, method).unwrap().piece_count(), MAX_LEN / 2);

    for _ in 0..20 {
        let slp = random_grammar(&mut rng, 5000, 1 << 60);
        assert!(slp.len() > 1 << 25);
        for x in [1, 100, 1 << 20, 1 << 40] {
            let partition = Partition::new(&slp, x, method).unwrap();
            assert_bounds(&slp, x, method, &partition);
            for position in (0..20).map(|_| rng.u64(..slp.len())) {
                assert_eq!(partition.slp().get(position), slp.get(position));
            }
        }
    }
}

#[rstest]
#[case(Method::KeyVertices, 999_901)]
#[case(Method::Joined, 10_000)]
fn a_chain_of_a_million_fits_the_stack(#[case] method: Method, #[case] pieces: usize) {
    let mut builder = Builder::new();
    let a = builder.terminal(Symbol(0));
    let root = (1..1_000_000).try_fold(a, |chain, _| builder.pair(chain, a)).unwrap();
    let slp = builder.finish(Some(root), Alphabet::ids());
    assert_eq!(Partition::new(&slp, 99, method).unwrap().pieces().count(), pieces);
}

#[rstest]
fn degenerate_input(#[values(Method::KeyVertices, Method::Joined)] method: Method) {
    let empty = Builder::new().finish(None, Alphabet::ids());
    let partition = Partition::new(&empty, 4, method).unwrap();
    assert_eq!((partition.piece_count(), partition.pieces().next()), (0, None));
    assert!(partition.distinct().is_empty());
    assert_eq!(Partition::new(&empty, 0, method).err(), Some(Error::ZeroBlockSize));
}
