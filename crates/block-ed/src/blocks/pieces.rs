//! A partition's pieces as substrings, so that equal ones share a table whichever variables
//! generate them.

use std::collections::BTreeMap;

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::{Slp, VarId};
use xy_partition::{Method, Partition};

use crate::Error;
use crate::meter::Meter;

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
pub(super) struct Tally {
    pub(super) distinct: u64,
    pub(super) occurrences: u64,
}

pub(super) fn partition(slp: &Slp, x: u64, method: Method) -> Result<Partition, Error> {
    Partition::new(slp, x, method).map_err(|error| match error {
        xy_partition::Error::Grammar(error) => Error::Grammar(error),
        other => unreachable!("block sizes are positive: {other}"),
    })
}

/// The distinct pieces of a string. Finding them does not walk the string.
pub(super) struct Inventory {
    partition: Partition,
    ids: FxHashMap<VarId, PieceId>,
    variables: Vec<VarId>,
    distinct: Vec<Box<[Letter]>>,
    pub(super) by_length: BTreeMap<usize, Tally>,
}

impl Inventory {
    /// Cuts `slp`, whose symbols are letters' numbers, into pieces of at most `2x`.
    pub(super) fn new(slp: &Slp, x: u64, method: Method) -> Result<Self, Error> {
        let partition = partition(slp, x, method)?;
        let mut variables = Vec::new();
        let mut known = FxHashMap::<Box<[Letter]>, PieceId>::default();
        let (mut ids, mut by_length) = (FxHashMap::default(), BTreeMap::<_, Tally>::new());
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
        Ok(Self { partition, ids, variables, distinct, by_length })
    }

    /// The grammar that holds the pieces.
    pub(super) fn slp(&self) -> &Slp {
        self.partition.slp()
    }

    /// A variable for each distinct piece, by id.
    pub(super) fn variables(&self) -> &[VarId] {
        &self.variables
    }

    /// Lists the pieces in order.
    pub(super) fn lay_out(self) -> Pieces {
        Pieces {
            order: self.partition.pieces().map(|variable| self.ids[&variable]).collect(),
            distinct: self.distinct,
            symbols: self.partition.slp().len() as usize,
        }
    }
}

/// A string as a sequence of pieces.
pub(super) struct Pieces {
    order: Vec<PieceId>,
    distinct: Vec<Box<[Letter]>>,
    symbols: usize,
}

impl Pieces {
    /// Cuts after every `x` letters, as the naive grammar does. Equal substrings are one piece.
    pub(super) fn evenly(letters: &[Letter], x: usize) -> Self {
        let (mut known, mut distinct) = (FxHashMap::default(), Vec::new());
        let ids = letters.chunks(x).map(|piece| {
            *known.entry(piece).or_insert_with(|| {
                distinct.push(piece.into());
                PieceId(distinct.len() as u32 - 1)
            })
        });
        Self { order: ids.collect(), distinct, symbols: letters.len() }
    }

    /// Gives the meter the figures of a partition.
    pub(super) fn report(a: &Self, b: &Self, x: u64, meter: &Meter) {
        let (down, across) = (a.order.len() as u64, b.order.len() as u64);
        meter.count("block size", x);
        meter.count("pieces of A", down);
        meter.count("pieces of B", across);
        meter.count("distinct pieces of A", a.distinct.len() as u64);
        meter.count("distinct pieces of B", b.distinct.len() as u64);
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
