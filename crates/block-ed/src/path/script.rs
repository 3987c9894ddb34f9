//! An edit script as a grammar over runs, so that a path through a repeated block is stored once.

use std::ops::Range;

use super::{Edit, Trail};

/// The edits, by their code in a packed run.
pub(crate) const EDITS: [Edit; 4] = [Edit::Match, Edit::Replace, Edit::Insert, Edit::Delete];

/// A stretch of a script.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece {
    Run(Edit, u64),
    Part(PartId),
}

impl Default for Piece {
    fn default() -> Self {
        Self::Run(Edit::Match, 0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PartId(usize);

#[derive(Clone, Debug)]
struct Part {
    /// How far it goes in A and in B.
    span: [u64; 2],
    body: Body,
}

#[derive(Clone, Debug)]
enum Body {
    Packed(Range<usize>),
    Pair([Piece; 2]),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Script {
    /// Runs, each a number in base 128 whose two lowest bits are the edit.
    packed: Vec<u8>,
    parts: Vec<Part>,
    /// The script so far.
    whole: Piece,
}

impl From<Trail> for Script {
    fn from(mut trail: Trail) -> Self {
        let mut script = Self::default();
        script.take(&mut trail);
        script
    }
}

impl Script {
    /// Empties `trail` into a piece.
    pub(crate) fn store(&mut self, trail: &mut Trail) -> Piece {
        let mut runs = trail.drain();
        if runs.len() <= 1 {
            return runs.next().map_or(Piece::default(), |(edit, count)| Piece::Run(edit, count));
        }
        let (start, mut span) = (self.packed.len(), [0; 2]);
        for (edit, count) in runs {
            span = add(span, edit.span(count));
            let (mut byte, mut rest) = ((count as u8 & 0x1f) << 2 | edit as u8, count >> 5);
            while rest > 0 {
                self.packed.push(byte | 0x80);
                (byte, rest) = (rest as u8 & 0x7f, rest >> 7);
            }
            self.packed.push(byte);
        }
        self.part(span, Body::Packed(start..self.packed.len()))
    }

    pub(crate) fn join(&mut self, first: Piece, second: Piece) -> Piece {
        match (first, second) {
            (Piece::Run(_, 0), only) | (only, Piece::Run(_, 0)) => only,
            (Piece::Run(edit, count), Piece::Run(same, more)) if edit == same => {
                Piece::Run(edit, count + more)
            }
            _ => self.part(add(self.span(first), self.span(second)), Body::Pair([first, second])),
        }
    }

    /// Puts `piece` before the script so far.
    pub(crate) fn prepend(&mut self, piece: Piece) {
        self.whole = self.join(piece, self.whole);
    }

    /// Puts `piece` after the script so far.
    pub(crate) fn append(&mut self, piece: Piece) {
        self.whole = self.join(self.whole, piece);
    }

    /// Empties `trail`, and puts it before the script so far.
    pub(crate) fn take(&mut self, trail: &mut Trail) {
        let piece = self.store(trail);
        self.prepend(piece);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.packed.len() + size_of_val(&*self.parts)
    }

    /// The runs, in order. Neighbours may have the same edit.
    pub(crate) fn stretches(&self) -> Stretches<'_> {
        Stretches { script: self, packed: &[], ahead: vec![self.whole] }
    }

    /// Vertices of the path, from the first to the last. What is left out between two of them is
    /// straight, or spans less than twice `grain` in each string.
    pub(crate) fn outline(&self, grain: [u64; 2]) -> Vec<[u64; 2]> {
        let is_small = |span: [u64; 2]| span[0] < grain[0] && span[1] < grain[1];
        let (mut points, mut at, mut since) = (vec![[0; 2]], [0; 2], [0; 2]);
        let mut stretches = self.stretches();
        while let Some(piece) = stretches.next_piece(is_small) {
            let span = self.span(piece);
            if !is_small(since) || !is_small(span) && since != [0; 2] {
                points.push(at);
                since = [0; 2];
            }
            (at, since) = (add(at, span), add(since, span));
        }
        points.push(at);
        points
    }

    fn part(&mut self, span: [u64; 2], body: Body) -> Piece {
        self.parts.push(Part { span, body });
        Piece::Part(PartId(self.parts.len() - 1))
    }

    fn span(&self, piece: Piece) -> [u64; 2] {
        match piece {
            Piece::Run(edit, count) => edit.span(count),
            Piece::Part(PartId(part)) => self.parts[part].span,
        }
    }
}

fn add(first: [u64; 2], second: [u64; 2]) -> [u64; 2] {
    [first[0] + second[0], first[1] + second[1]]
}

#[derive(Clone, Debug)]
pub(crate) struct Stretches<'a> {
    script: &'a Script,
    packed: &'a [u8],
    /// The pieces after those runs, the nearest last.
    ahead: Vec<Piece>,
}

impl Stretches<'_> {
    /// The next run, or the next part whose span `keep_whole` accepts.
    #[inline]
    fn next_piece(&mut self, keep_whole: impl Fn([u64; 2]) -> bool) -> Option<Piece> {
        while self.packed.is_empty() {
            match self.ahead.pop()? {
                Piece::Run(_, 0) => {}
                Piece::Part(PartId(part)) if !keep_whole(self.script.parts[part].span) => {
                    match &self.script.parts[part].body {
                        Body::Packed(range) => self.packed = &self.script.packed[range.clone()],
                        Body::Pair([first, second]) => self.ahead.extend([*second, *first]),
                    }
                }
                piece => return Some(piece),
            }
        }
        let mut byte = *self.packed.split_off_first()?;
        let (edit, mut count, mut shift) =
            (EDITS[usize::from(byte & 3)], u64::from(byte >> 2 & 0x1f), 5);
        while byte >= 0x80 {
            byte = *self.packed.split_off_first()?;
            (count, shift) = (count | u64::from(byte & 0x7f) << shift, shift + 7);
        }
        Some(Piece::Run(edit, count))
    }
}

impl Iterator for Stretches<'_> {
    type Item = (Edit, u64);

    #[inline]
    fn next(&mut self) -> Option<(Edit, u64)> {
        match self.next_piece(|_| false)? {
            Piece::Run(edit, count) => Some((edit, count)),
            Piece::Part(_) => unreachable!("no part is kept whole"),
        }
    }
}
