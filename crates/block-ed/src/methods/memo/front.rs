//! The live part of one row of the grid, as hash-consed sides along nodes of B.

use std::collections::VecDeque;
use std::ops::Range;

use super::cache::{Axis, Piece};
use super::grid::Grid;
use super::leaves::SideId;
use super::shape::{NodeId, Shape};
use super::sides::Cursor;
use crate::methods::band::{Mark, Place, Reach};
use crate::terms::Both;

/// The ends of a front are judged in pieces of at most this share of its width, or the second where
/// the memo has no use for large pieces.
const GRAIN_SHARES: [u64; 2] = [32, 256];

/// One string of a grid, and the sides along it.
#[derive(Clone, Copy)]
pub(super) struct Ruler<'g, 'a> {
    grid: &'g Grid<'a>,
    shape: &'g Shape,
    root: NodeId,
}

impl<'g, 'a> Ruler<'g, 'a> {
    pub(super) fn along(grid: &'g Grid<'a>, axis: Axis) -> Self {
        Self { grid, shape: &grid.shapes[axis], root: grid.root[axis] }
    }

    /// The whole string, with a side of zeros.
    pub(super) fn whole(self) -> Piece {
        Piece { node: self.root, start: Place::default(), side: SideId::ZERO }
    }

    /// The first piece of B, with its side of the grid's first row.
    pub(super) fn at_origin(self, piece: Piece, cursor: &mut Cursor) -> Piece {
        Piece { side: self.grid.stepping.origin(self.grid, piece.node, cursor), ..piece }
    }

    pub(super) fn len(self, piece: Piece) -> u64 {
        self.shape.node(piece.node).len
    }

    pub(super) fn end(self, piece: Piece) -> Place {
        piece.start + self.shape.node(piece.node).span()
    }

    /// What a mark changes by along a piece.
    pub(super) fn rise(self, Piece { node, side, .. }: Piece) -> Mark {
        let gain = self.grid.memo.sides.total(self.shape, node, side, self.grid.leaf_total);
        Mark { place: self.shape.node(node).span(), gain }
    }

    /// Its halves, unless it is a leaf or has at most `len` letters.
    pub(super) fn halves(self, piece: Piece, len: u64) -> Option<[Piece; 2]> {
        let nodes = self.shape.node(piece.node).children.filter(|_| self.len(piece) > len)?;
        let sides = self.grid.memo.sides.split(piece.side);
        let first = Piece { node: nodes[0], side: sides[0], ..piece };
        Some([first, Piece { node: nodes[1], start: self.end(first), side: sides[1] }])
    }

    /// The largest nodes of up to `len` letters that cover `range`, which starts between two leaves.
    /// Only a leaf goes past `limit`. Their sides are zeros.
    pub(super) fn cover(self, range: Range<u64>, len: u64, limit: u64) -> Vec<Piece> {
        let (mut pieces, mut pending) = (Vec::new(), vec![self.whole()]);
        while let Some(piece) = pending.pop().filter(|piece| piece.start.at < range.end) {
            let end = self.end(piece).at;
            let fits = piece.start.at >= range.start && end <= limit;
            if end > range.start {
                match self.halves(piece, if fits { len } else { 0 }) {
                    Some([first, second]) => pending.extend([second, first]),
                    None => pieces.push(piece),
                }
            }
        }
        pieces
    }

    /// Takes the side along `piece` from the start of `old`. Past those it is zeros.
    pub(super) fn gather(
        self,
        piece: Piece,
        old: &mut VecDeque<Piece>,
        cursor: &mut Cursor,
    ) -> SideId {
        while let Some(next) = old.pop_front() {
            if let Some([first, second]) = self.halves(next, self.len(piece)) {
                old.push_front(second);
                old.push_front(first);
            } else if let Some(halves) = self.halves(piece, self.len(next)) {
                old.push_front(next);
                let sides = halves.both(|half| self.gather(half, old, cursor));
                return self.grid.memo.sides.join(sides, cursor);
            } else {
                return next.side;
            }
        }
        SideId::ZERO
    }

    /// As [`Backend::trim`](crate::methods::band::Backend::trim).
    pub(super) fn trim(
        self,
        pieces: &mut VecDeque<Piece>,
        reach: &mut Reach,
        is_fine: bool,
        keep: impl Fn([Mark; 2]) -> bool,
    ) -> bool {
        let (mut judged, share) = (u64::MAX, GRAIN_SHARES[usize::from(is_fine)]);
        // The grain follows the width, which may shrink by any factor.
        while reach.width() < judged / 2 {
            judged = reach.width();
            while let Some(piece) = pieces.pop_front() {
                let next = reach.first + self.rise(piece);
                if !keep([reach.first, next]) {
                    reach.first = next;
                } else if let Some([first, second]) = self.halves(piece, judged / share) {
                    pieces.push_front(second);
                    pieces.push_front(first);
                } else {
                    pieces.push_front(piece);
                    break;
                }
            }
            while let Some(piece) = pieces.pop_back() {
                let before = reach.last - self.rise(piece);
                if !keep([before, reach.last]) {
                    reach.last = before;
                } else if let Some(halves) = self.halves(piece, judged / share) {
                    pieces.extend(halves);
                } else {
                    pieces.push_back(piece);
                    break;
                }
            }
        }
        !pieces.is_empty()
    }

    /// The mark after each part of `pieces`, from `first` on. A part is split while `is_coarse` says so.
    pub(super) fn marks(
        self,
        first: Mark,
        pieces: &VecDeque<Piece>,
        is_coarse: impl Fn(Piece) -> bool,
    ) -> impl Iterator<Item = Mark> {
        let (mut pending, mut mark) = (Vec::from_iter(pieces.iter().rev().copied()), first);
        std::iter::from_fn(move || {
            let mut piece = pending.pop()?;
            while let Some([first, second]) = self.halves(piece, 0).filter(|_| is_coarse(piece)) {
                pending.push(second);
                piece = first;
            }
            mark = mark + self.rise(piece);
            Some(mark)
        })
    }
}
