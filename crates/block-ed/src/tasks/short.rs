//! Unit costs on short strings, where setting up a problem would cost more than the answer.

use std::fmt;

use dist_tables::Letter;
use rustc_hash::FxHashMap;

use crate::Symbol;
use crate::kernel::Step;
use crate::kernel::simd::Isa;
use crate::kernel::{AnyKernel, UnitCosts};

/// Compares many pairs of short strings under Levenshtein or indel costs.
///
/// A call starts no threads and plans nothing, and allocates only if its strings are longer than
/// any before. It fills the whole grid, so past some thousands of symbols a [`Comparer`](crate::Comparer) is faster.
///
/// ```
/// let mut comparer = block_ed::ShortComparer::levenshtein();
/// let nearest = ["mitten", "sitting", "kit"].map(|word| comparer.chars("kitten", word));
/// assert_eq!(nearest, [1, 3, 3]);
/// ```
pub struct ShortComparer {
    costs: UnitCosts,
    /// For each letter, the rows of a single word where it occurs. It is all zeros between calls.
    masks: [u64; 256],
    /// The kernel for longer strings, and the size of its alphabet.
    kernel: Option<(AnyKernel<'static, u8>, usize)>,
    numbers: FxHashMap<Symbol, Letter>,
    letters: [Vec<Letter>; 2],
    steps: Vec<u8>,
}

impl ShortComparer {
    /// Every edit costs 1.
    pub fn levenshtein() -> Self {
        Self::new(UnitCosts::Levenshtein)
    }

    /// Insertions and deletions cost 1, so that a replacement costs 2.
    pub fn indel() -> Self {
        Self::new(UnitCosts::Indel)
    }

    fn new(costs: UnitCosts) -> Self {
        let (numbers, letters, steps) = Default::default();
        Self { costs, masks: [0; 256], kernel: None, numbers, letters, steps }
    }

    /// The distance between two strings of bytes.
    pub fn bytes(&mut self, a: &[u8], b: &[u8]) -> u64 {
        let (rows, columns) = differing(a, b);
        if rows.len() <= 64 {
            return self.costs.one_word(&mut self.masks, rows, columns, |byte| byte);
        }
        for (letters, bytes) in self.letters.iter_mut().zip([rows, columns]) {
            letters.clear();
            letters.extend(bytes.iter().map(|&byte| Letter(byte.into())));
        }
        self.fill(256)
    }

    /// The distance between two strings of Unicode characters.
    pub fn chars(&mut self, a: &str, b: &str) -> u64 {
        if a.is_ascii() && b.is_ascii() {
            self.bytes(a.as_bytes(), b.as_bytes())
        } else {
            let (rows, columns) = if a.len() <= b.len() { (a, b) } else { (b, a) };
            self.numbered(rows.chars().map(Symbol::from), columns.chars().map(Symbol::from))
        }
    }

    /// The distance between two strings of symbols from one alphabet.
    pub fn symbols(&mut self, a: &[Symbol], b: &[Symbol]) -> u64 {
        let (rows, columns) = differing(a, b);
        self.numbered(rows.iter().copied(), columns.iter().copied())
    }

    /// Letter 0 stands for every symbol that the rows lack.
    fn numbered(
        &mut self,
        rows: impl Iterator<Item = Symbol>,
        columns: impl Iterator<Item = Symbol>,
    ) -> u64 {
        let Self { numbers, letters: [row_letters, column_letters], .. } = self;
        numbers.clear();
        row_letters.clear();
        row_letters.extend(rows.map(|symbol| {
            let next = Letter(numbers.len() as u32 + 1);
            *numbers.entry(symbol).or_insert(next)
        }));
        column_letters.clear();
        column_letters
            .extend(columns.map(|symbol| numbers.get(&symbol).copied().unwrap_or_default()));
        if row_letters.len() <= 64 {
            return self
                .costs
                .one_word(&mut self.masks, row_letters, column_letters, |letter| letter.0 as u8);
        }
        let alphabet = (row_letters.len() + 1).next_power_of_two();
        self.fill(alphabet)
    }

    fn fill(&mut self, alphabet: usize) -> u64 {
        self.kernel.take_if(|(_, size)| *size < alphabet);
        let (kernel, _) =
            self.kernel.get_or_insert_with(|| (self.costs.kernel(Isa::best(), alphabet), alphabet));
        let [rows, columns] = &self.letters;
        self.steps.clear();
        self.steps.resize(rows.len() + columns.len(), 0);
        let (left, top) = self.steps.split_at_mut(rows.len());
        kernel.fill(rows, columns, left, top);
        self.costs.distance(rows.len() + columns.len(), u8::total(left))
    }
}

impl fmt::Debug for ShortComparer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ShortComparer").field("costs", &self.costs).finish_non_exhaustive()
    }
}

/// The strings without their common ends, the shorter first.
#[inline]
fn differing<'s, T: PartialEq>(a: &'s [T], b: &'s [T]) -> (&'s [T], &'s [T]) {
    let prefix = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[prefix..], &b[prefix..]);
    let suffix = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[..a.len() - suffix], &b[..b.len() - suffix]);
    if a.len() <= b.len() { (a, b) } else { (b, a) }
}
