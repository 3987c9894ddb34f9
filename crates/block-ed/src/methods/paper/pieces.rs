//! A partition's pieces as substrings, and one table for each distinct pair of them, whichever variables generate them.

use std::collections::BTreeMap;
use std::ops::Range;

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::{Slp, VarId};
use xy_partition::{Method, Partition};

use crate::budget::{Budget, Charged, Held, map_in_parallel};
use crate::terms::Error;

/// A distinct substring among one string's pieces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PieceId(u32);

impl PieceId {
    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// How many pieces there are of some length.
#[derive(Clone, Copy, Default)]
pub(super) struct PieceTally {
    pub(super) distinct: u64,
    pub(super) occurrences: u64,
}

const TASK: &str = "cutting the strings into pieces";

/// The most that a rule takes while a grammar is cut, with the rules that are added beside it.
const BYTES_TO_CUT_A_RULE: u128 = 160;

/// What a distinct piece takes beside its letters: its allocation, and its places in lists and maps.
const BYTES_PER_PIECE: usize = 96;

pub(super) fn partition(
    slp: &Slp,
    x: u64,
    method: Method,
    budget: &Budget,
) -> Result<Charged<Partition>, Error> {
    let held = budget.hold(TASK, BYTES_TO_CUT_A_RULE * slp.rule_count() as u128)?;
    let partition = Partition::new(slp, x, method).map_err(|error| match error {
        xy_partition::Error::Grammar(error) => Error::Grammar(error),
        other => unreachable!("block sizes are positive: {other}"),
    })?;
    held.set(2 * partition.slp().bytes() as u128)?;
    Ok(held.by(partition))
}

/// The distinct pieces of a string. Finding them does not walk the string.
pub(super) struct Inventory {
    partition: Charged<Partition>,
    held: Held,
    ids: FxHashMap<VarId, PieceId>,
    variables: Vec<VarId>,
    distinct: Vec<Box<[Letter]>>,
    pub(super) by_length: BTreeMap<usize, PieceTally>,
}

impl Inventory {
    /// Cuts `slp`, whose symbols are letters' numbers, into pieces of at most `2x`.
    pub(super) fn new(slp: &Slp, x: u64, method: Method, budget: &Budget) -> Result<Self, Error> {
        let partition = partition(slp, x, method, budget)?;
        let bytes = |&piece: &VarId| {
            u128::from(partition.slp().len_of(piece)) * size_of::<Letter>() as u128
                + BYTES_PER_PIECE as u128
        };
        let held = budget.hold(TASK, partition.distinct().iter().map(bytes).sum())?;
        let mut variables = Vec::new();
        let mut known = FxHashMap::<Box<[Letter]>, PieceId>::default();
        let (mut ids, mut by_length) = (FxHashMap::default(), BTreeMap::<_, PieceTally>::new());
        for (&variable, &occurrences) in partition.distinct().iter().zip(partition.occurrences()) {
            let letters: Box<[_]> =
                partition.slp().symbols_of(variable).map(|symbol| Letter(symbol.0)).collect();
            let (tally, fresh) =
                (by_length.entry(letters.len()).or_default(), PieceId(known.len() as u32));
            let id = *known.entry(letters).or_insert(fresh);
            tally.distinct += u64::from(id == fresh);
            tally.occurrences += occurrences;
            ids.insert(variable, id);
            variables.extend((id == fresh).then_some(variable));
        }
        let mut distinct = vec![Box::default(); known.len()];
        for (letters, id) in known {
            distinct[id.index()] = letters;
        }
        Ok(Self { partition, held, ids, variables, distinct, by_length })
    }

    /// The grammar that holds the pieces.
    pub(super) fn slp(&self) -> &Slp {
        self.partition.slp()
    }

    /// A pair of variables for each block that has a table of its own, by this string's piece and then by `b`'s.
    pub(super) fn pairs_with(&self, b: &Self) -> Vec<(VarId, VarId)> {
        self.variables.iter().flat_map(|&x| b.variables.iter().map(move |&y| (x, y))).collect()
    }

    /// Lists the pieces in order.
    pub(super) fn lay_out(self) -> Result<Pieces, Error> {
        let count: u64 = self.partition.occurrences().iter().sum();
        self.held.add(u128::from(count) * size_of::<PieceId>() as u128)?;
        let mut order = Vec::with_capacity(count as usize);
        order.extend(self.partition.pieces().map(|variable| self.ids[&variable]));
        let symbols = self.partition.slp().len() as usize;
        Ok(Pieces { order, distinct: self.distinct, symbols, _held: self.held })
    }
}

/// A string as a sequence of pieces.
pub(super) struct Pieces {
    order: Vec<PieceId>,
    distinct: Vec<Box<[Letter]>>,
    symbols: usize,
    _held: Held,
}

impl Pieces {
    /// Cuts after every `x` letters, as the naive grammar does. Equal substrings are one piece.
    pub(super) fn evenly(letters: &[Letter], x: usize, budget: &Budget) -> Result<Self, Error> {
        let (mut known, mut distinct, count) =
            (FxHashMap::default(), Vec::new(), letters.len().div_ceil(x));
        let held = budget.hold(TASK, (count * size_of::<PieceId>()) as u128)?;
        let mut order = Vec::with_capacity(count);
        for piece in letters.chunks(x) {
            let id = *known.entry(piece).or_insert(PieceId(distinct.len() as u32));
            if id.index() == distinct.len() {
                held.add((size_of_val(piece) + BYTES_PER_PIECE) as u128)?;
                distinct.push(piece.into());
            }
            order.push(id);
        }
        Ok(Self { order, distinct, symbols: letters.len(), _held: held })
    }

    /// Gives the budget the figures of a partition.
    pub(super) fn report(a: &Self, b: &Self, x: u64, budget: &Budget) {
        let (down, across) = (a.order.len() as u64, b.order.len() as u64);
        budget.count("block size", x);
        budget.count("pieces of A", down);
        budget.count("pieces of B", across);
        budget.count("distinct pieces of A", a.distinct.len() as u64);
        budget.count("distinct pieces of B", b.distinct.len() as u64);
    }

    pub(super) fn order(&self) -> &[PieceId] {
        &self.order
    }

    /// The letters of each distinct piece, by id.
    pub(super) fn distinct(&self) -> &[Box<[Letter]>] {
        &self.distinct
    }

    #[inline]
    pub(super) fn letters(&self, piece: PieceId) -> &[Letter] {
        &self.distinct[piece.index()]
    }

    /// The letters of a run of pieces.
    pub(super) fn letters_of(&self, run: &[PieceId]) -> impl Iterator<Item = Letter> + Clone {
        run.iter().flat_map(|&piece| self.letters(piece)).copied()
    }

    /// The length of the string.
    pub(super) fn symbols(&self) -> usize {
        self.symbols
    }
}

#[derive(Clone, Debug)]
pub(super) struct Span {
    /// Its places in the order of the pieces.
    pub(super) pieces: Range<usize>,
    /// Its rows or columns of the grid.
    pub(super) symbols: Range<usize>,
}

impl Span {
    pub(super) fn whole(string: &Pieces) -> Self {
        Self { pieces: 0..string.order().len(), symbols: 0..string.symbols() }
    }

    pub(super) fn run<'a>(&self, string: &'a Pieces) -> &'a [PieceId] {
        &string.order()[self.pieces.clone()]
    }

    /// Its pieces that start before the symbol `end`. There must be one.
    pub(super) fn up_to(&self, string: &Pieces, end: usize) -> Self {
        let last = self.each(string).find(|piece| piece.symbols.end >= end);
        self.through(&last.expect("the symbol is in the span"))
    }

    /// Cuts before each piece whose place is a multiple of `width`.
    pub(super) fn tiles(&self, string: &Pieces, width: usize) -> Vec<Self> {
        self.group(string, |piece| piece.pieces.start / width)
    }

    /// Cuts into at most `parts` spans of about one length, and into at least two if it can.
    pub(super) fn cut(&self, string: &Pieces, parts: usize) -> Vec<Self> {
        let scale = parts as f64 / self.symbols.len() as f64;
        self.group(string, |piece| {
            let start = piece.symbols.start - self.symbols.start;
            ((start as f64 + piece.symbols.len() as f64 / 2.0) * scale) as usize
        })
    }

    /// Joins neighbouring pieces that have the same key.
    fn group(&self, string: &Pieces, key: impl Fn(&Self) -> usize) -> Vec<Self> {
        let (mut groups, mut before) = (Vec::<Self>::new(), None);
        for piece in self.each(string) {
            let key = Some(key(&piece));
            match groups.last_mut() {
                Some(group) if key == before => *group = group.through(&piece),
                _ => groups.push(piece),
            }
            before = key;
        }
        groups
    }

    fn through(&self, last: &Self) -> Self {
        let pieces = self.pieces.start..last.pieces.end;
        Self { pieces, symbols: self.symbols.start..last.symbols.end }
    }

    fn each<'a>(&self, string: &'a Pieces) -> impl Iterator<Item = Self> + use<'a> {
        self.pieces.clone().scan(self.symbols.start, |end, place| {
            let start = *end;
            *end += string.letters(string.order()[place]).len();
            Some(Self { pieces: place..place + 1, symbols: start..*end })
        })
    }
}

/// The share of look-ups that miss the processor's caches, in a repository of this many bytes.
pub(super) fn miss_share(bytes: f64) -> f64 {
    const CACHE_BYTES: f64 = 8e6;
    1.0 - CACHE_BYTES / bytes.max(CACHE_BYTES)
}

/// The tables of all blocks. Every piece of A meets every piece of B, so no pair is built in vain.
pub(super) struct Repository<T> {
    /// By piece of A, then by piece of B.
    tables: Vec<Vec<T>>,
}

impl<T: Send> Repository<T> {
    /// Builds the tables in parallel, and stops at the first failure.
    pub(super) fn build(
        a: &Pieces,
        b: &Pieces,
        budget: &Budget,
        table: impl Fn(&[Letter], &[Letter]) -> Result<T, Error> + Sync,
    ) -> Result<Self, Error> {
        let tables = a.distinct().len() as u64 * b.distinct().len() as u64;
        budget.add("tables built", tables);
        budget.phase("build tables", tables);
        let table = |a: &[Letter], b: &[Letter]| budget.advance(1).and_then(|()| table(a, b));
        let tables =
            map_in_parallel(a.distinct(), |a| map_in_parallel(b.distinct(), |b| table(a, b)))?;
        Ok(Self { tables })
    }

    /// Takes tables by piece of A and then by piece of B, of which there are `width`.
    pub(super) fn of(tables: Vec<T>, width: usize) -> Self {
        let (rows, mut tables) = (tables.len() / width, tables.into_iter());
        Self { tables: (0..rows).map(|_| tables.by_ref().take(width).collect()).collect() }
    }

    /// The tables of a piece of A, by piece of B.
    pub(super) fn row(&self, a: PieceId) -> &[T] {
        &self.tables[a.index()]
    }

    #[inline]
    pub(super) fn get(&self, a: PieceId, b: PieceId) -> &T {
        &self.tables[a.index()][b.index()]
    }
}
