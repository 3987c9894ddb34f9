//! Seeded strings and costs, and a recurrence that shares no code with the library.
#![allow(dead_code, unreachable_pub)]

use block_ed::{Alignment, CostModel, Edit, Engine, Matrix, Simd, Slp, Value};
use fastrand::Rng;

pub const LETTERS: &[u8] = b"abcde";

/// Whole costs over `LETTERS`, with the gap last.
#[derive(Clone, Debug)]
pub struct Table(pub [[i64; 6]; 6]);

impl Table {
    pub fn uniform(insert: i64, delete: i64, replace: i64) -> Self {
        Self(std::array::from_fn(|a| {
            std::array::from_fn(|b| match (a, b) {
                _ if a == b => 0,
                (5, _) => insert,
                (_, 5) => delete,
                _ => replace,
            })
        }))
    }

    /// Unit costs, other uniform ones, or any matrix at all, with costs up to `most`.
    pub fn random(rng: &mut Rng, most: i64) -> Self {
        match rng.u8(..6) {
            0 => Self::uniform(1, 1, 1),
            1 => Self::uniform(1, 1, 2),
            2 => Self::uniform(rng.i64(0..=most), rng.i64(0..=most), rng.i64(0..=most)),
            kind => Self(std::array::from_fn(|a| {
                std::array::from_fn(|b| if a == b && kind > 3 { 0 } else { rng.i64(0..=most) })
            })),
        }
    }

    pub fn model(&self) -> CostModel {
        self.model_with(|cost| cost)
    }

    /// The model in which each cost is `scale` of the table's.
    pub fn model_with<V: Into<Value>>(&self, scale: impl Fn(i64) -> V) -> CostModel {
        let labels = ["a", "b", "c", "d", "e", "-"];
        let matrix = Matrix::new(labels, labels, self.0.concat().into_iter().map(scale)).unwrap();
        CostModel::from_costs(matrix, None).unwrap()
    }

    pub fn cost(&self, a: Option<u8>, b: Option<u8>) -> i64 {
        let at = |letter: Option<u8>| letter.map_or(5, |letter| usize::from(letter - b'a'));
        self.0[at(a)][at(b)]
    }

    /// Checks that the script turns `a` into `b`, and adds up its cost.
    pub fn replay(&self, alignment: &Alignment, a: &[u8], b: &[u8]) -> i64 {
        let (mut i, mut j, mut cost, mut before) = (0, 0, 0, None);
        for run in alignment.runs() {
            assert!(run.count > 0 && before.replace(run.edit) != Some(run.edit));
            assert_eq!((run.a.start, run.b.start), (i as u64, j as u64));
            for _ in 0..run.count {
                let x = (run.edit != Edit::Insert).then(|| a[i]);
                let y = (run.edit != Edit::Delete).then(|| b[j]);
                assert_eq!(run.edit == Edit::Match, x == y);
                cost += self.cost(x, y);
                (i, j) = (i + usize::from(x.is_some()), j + usize::from(y.is_some()));
            }
            assert_eq!((run.a.end, run.b.end), (i as u64, j as u64));
        }
        assert_eq!((i, j), (a.len(), b.len()));
        cost
    }

    pub fn distance(&self, a: &[u8], b: &[u8]) -> i64 {
        let mut row = vec![0];
        for &y in b {
            row.push(row[row.len() - 1] + self.cost(None, Some(y)));
        }
        for &x in a {
            let delete = self.cost(Some(x), None);
            let mut next = vec![row[0] + delete];
            for (j, &y) in b.iter().enumerate() {
                let gap = (row[j + 1] + delete).min(next[j] + self.cost(None, Some(y)));
                next.push(gap.min(row[j] + self.cost(Some(x), Some(y))));
            }
            row = next;
        }
        row[b.len()]
    }
}

pub fn random_text(rng: &mut Rng, len: usize, letters: usize) -> Vec<u8> {
    (0..len).map(|_| LETTERS[rng.usize(..letters)]).collect()
}

/// Random text, or text built from copies of its own earlier parts.
pub fn text(rng: &mut Rng, len: usize) -> Vec<u8> {
    let letters = rng.usize(1..=LETTERS.len());
    let seed = if rng.bool() { len } else { rng.usize(1..20) };
    let mut text = random_text(rng, seed, letters);
    while text.len() < len {
        let from = rng.usize(..text.len());
        for at in from..from + rng.usize(1..=len / 2 + 1) {
            text.push(text[at]);
        }
    }
    text.truncate(len);
    text
}

/// A copy with point edits, and sometimes long insertions and deletions.
pub fn mutated(rng: &mut Rng, text: &[u8], edits: usize) -> Vec<u8> {
    let mut copy = text.to_vec();
    for _ in 0..edits {
        let at = rng.usize(..=copy.len());
        let most = if rng.usize(..edits) == 0 { text.len() / 4 + 1 } else { 1 };
        let (cut, added) = (rng.usize(..=most), rng.usize(..=most));
        copy.splice(at..copy.len().min(at + cut), random_text(rng, added, LETTERS.len()));
    }
    copy
}

/// Two strings of up to about `most` letters, related or not.
pub fn pair(rng: &mut Rng, most: usize) -> (Vec<u8>, Vec<u8>) {
    let (len, other_len) = (rng.usize(..=most), rng.usize(..=most));
    let a = text(rng, len);
    let edits = rng.usize(..=len) >> rng.u8(1..8);
    let b = if rng.u8(..3) == 0 { text(rng, other_len) } else { mutated(rng, &a, edits) };
    if rng.bool() { (a, b) } else { (b, a) }
}

pub fn assert_close(found: Value, expected: f64) {
    assert!(matches!(found, Value::Float(_)));
    assert!((found.to_f64() - expected).abs() <= 1e-9 * expected.abs(), "{found} for {expected}");
}

pub fn grammar(text: &str) -> Slp {
    slp_core::text::read(text.as_bytes()).unwrap()
}

pub fn fibonacci(order: u32) -> Slp {
    let rules = (3..=order).map(|k| format!("F{k} -> F{} F{}\n", k - 1, k - 2));
    grammar(&format!("F1 -> \"b\"\nF2 -> \"a\"\n{}", rules.collect::<String>()))
}

pub fn thue_morse(order: u32) -> Slp {
    let rules = (0..order).map(|k| format!("Q{0} -> Q{k} P{k}\nP{0} -> P{k} Q{k}\n", k + 1));
    grammar(&format!("Q0 -> \"b\"\nP0 -> \"a\"\n{}", rules.collect::<String>()))
}

pub fn expanded(slp: &Slp) -> Vec<u8> {
    slp.symbols().map(|symbol| symbol.0 as u8).collect()
}

/// The instruction sets that this processor has.
pub fn levels() -> Vec<Simd> {
    Simd::ALL.iter().copied().filter(|level| level.is_available()).collect()
}

/// Whether the engine may refuse small whole costs. The tests of `diagonal` check which it does.
pub fn may_refuse(engine: Engine, float: bool) -> bool {
    match engine {
        Engine::Diagonal => true,
        Engine::Adaptive | Engine::Succinct | Engine::MasekPaterson => float,
        _ => false,
    }
}

/// Costs over `a` and `b` whose gaps dwarf the replacements.
pub fn huge_gaps() -> CostModel {
    let labels = ["a", "b", "-"];
    let costs = [0.0, 0.25, 1e18, 0.5, 0.0, 1e18, 1e18, 1e18, 0.0];
    CostModel::from_costs(Matrix::new(labels, labels, costs).unwrap(), None).unwrap()
}

/// Noise of twenty letters from a generator of its own, for tests that need the very strings that showed a fault.
pub fn pinned_noise(mut seed: u64, len: usize) -> Vec<u8> {
    let mut next = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        b'a' + ((seed >> 33) % 20) as u8
    };
    (0..len).map(|_| next()).collect()
}
