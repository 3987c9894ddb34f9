//! Runs of whole pieces, which are the sides of the grid's regions.

use std::ops::Range;

use super::pieces::{PieceId, Pieces};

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
