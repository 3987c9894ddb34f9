//! A partition's pieces as substrings, so that equal ones share a table whichever variables
//! generate them.

use std::collections::BTreeMap;

use dist_tables::Letter;
use rustc_hash::FxHashMap;
use slp_core::{Slp, VarId};
use xy_partition::{Method, Partition};

use crate::Error;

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

/// The distinct pieces of a string. Finding them does not walk the string.
pub(super) struct Inventory {
    partition: Partition,
    ids: FxHashMap<VarId, PieceId>,
    distinct: Vec<Box<[Letter]>>,
    pub(super) by_length: BTreeMap<usize, Tally>,
}

impl Inventory {
    /// Cuts `slp`, whose symbols are letters' numbers, into pieces of at most `2x`.
    pub(super) fn new(slp: &Slp, x: u64) -> Result<Self, Error> {
        let partition = Partition::new(slp, x, Method::default()).map_err(|error| match error {
            xy_partition::Error::Grammar(error) => Error::Grammar(error),
            other => unreachable!("block sizes are positive: {other}"),
        })?;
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
        }
        let mut distinct = vec![Box::default(); known.len()];
        for (letters, id) in known {
            distinct[id.index()] = letters;
        }
        Ok(Self { partition, ids, distinct, by_length })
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

    /// The length of the string.
    pub(super) fn symbols(&self) -> usize {
        self.symbols
    }
}
