//! The one traceback through a block, by halving it, after Hirschberg (1975).
//!
//! The block is cut in two, and its first half solved to give the second's side. The path is then
//! followed back through the second half, and on through the first. With a kernel that fills about
//! 1.5 times the block's cells, in linear memory. With tables or a memo it takes far less.

use dist_tables::Letter;

use crate::terms::Both;

/// A row and a column, from a block's first corner.
pub(crate) type Vertex = [u64; 2];

/// Where a block is cut in two.
#[derive(Clone, Copy)]
pub(crate) struct Cut<N> {
    /// 0 cuts the rows, and 1 the columns.
    pub(crate) axis: usize,
    /// The first half's length along the axis.
    pub(crate) at: u64,
    /// What the tracer wants to remember about it.
    pub(crate) note: N,
}

/// What a tracer has done with a block.
pub(crate) enum Visit<N> {
    /// It has followed the path to this vertex of the top or the left side.
    Crossed(Vertex),
    /// It has followed the path to this vertex, and the rest is to be traced through the halves.
    Halved(Vertex, Cut<N>),
}

/// A kind of block, and the way to solve and to cross one. It collects the path's edits.
pub(crate) trait Halving: Sized {
    /// A block, with the sides where paths come in.
    type Block<'b>: Copy;
    type Note: Copy;
    type Stop;

    /// Follows the path back from `exit`, which is past the top and the left side.
    fn visit(
        &mut self,
        block: Self::Block<'_>,
        exit: Vertex,
    ) -> Result<Visit<Self::Note>, Self::Stop>;

    fn first_half<'b>(&self, block: Self::Block<'b>, cut: Cut<Self::Note>) -> Self::Block<'b>;

    /// Solves the first half, at least as far as `exit`, and hands `trace` the second.
    fn through_second_half(
        &mut self,
        block: Self::Block<'_>,
        cut: Cut<Self::Note>,
        exit: Vertex,
        trace: impl FnOnce(&mut Self, Self::Block<'_>) -> Result<Vertex, Self::Stop>,
    ) -> Result<Vertex, Self::Stop>;

    /// Hears of a block that was crossed by its halves, from the first vertex back to the second.
    fn leave(&mut self, _: Self::Block<'_>, _: Cut<Self::Note>, _: [Vertex; 2]) {}
}

/// Follows a best path back from `exit`, and returns where it meets the block's top or left side.
pub(crate) fn trace_back<H: Halving>(
    tracer: &mut H,
    block: H::Block<'_>,
    exit: Vertex,
) -> Result<Vertex, H::Stop> {
    if exit.contains(&0) {
        return Ok(exit);
    }
    let (mut at, cut) = match tracer.visit(block, exit)? {
        Visit::Crossed(entry) => return Ok(entry),
        Visit::Halved(at, cut) => (at, cut),
    };
    if at[cut.axis] > cut.at {
        let mut within = at;
        within[cut.axis] -= cut.at;
        let second = |tracer: &mut H, half: H::Block<'_>| trace_back(tracer, half, within);
        at = tracer.through_second_half(block, cut, at, second)?;
        at[cut.axis] += cut.at;
    }
    at = trace_back(tracer, tracer.first_half(block, cut), at)?;
    tracer.leave(block, cut, [exit, at]);
    Ok(at)
}

/// A block whose rows, columns, left side and top are at hand. Sides may go on past its end.
#[derive(Clone, Copy)]
pub(crate) struct Slices<'l, 's, S> {
    pub(crate) letters: [&'l [Letter]; 2],
    pub(crate) sides: [&'s [S]; 2],
}

impl<'l, 's, S> Slices<'l, 's, S> {
    pub(crate) fn size(&self) -> Vertex {
        self.letters.both(|letters| letters.len() as u64)
    }

    /// The part up to a vertex.
    pub(crate) fn up_to(self, end: Vertex) -> Self {
        Self { letters: [0, 1].both(|axis| &self.letters[axis][..end[axis] as usize]), ..self }
    }

    pub(crate) fn before<N>(mut self, cut: Cut<N>) -> Self {
        self.letters[cut.axis] = &self.letters[cut.axis][..cut.at as usize];
        self
    }

    /// The second half, given the side that it shares with the first.
    pub(crate) fn after<N>(mut self, Cut { axis, at, .. }: Cut<N>, shared: &'s [S]) -> Self {
        self.letters[axis] = &self.letters[axis][at as usize..];
        (self.sides[axis], self.sides[1 - axis]) = (&self.sides[axis][at as usize..], shared);
        self
    }
}

impl Cut<()> {
    /// Halves a block that is larger than `most`, in the direction where it is furthest from that.
    /// The second half is a whole number of `most`, which leaves no last part nearly empty.
    pub(crate) fn towards(most: [usize; 2], size: Vertex) -> Option<Self> {
        let most = most.both(|len| len as u64);
        let axis = usize::from(size[0] * most[1] < size[1] * most[0]);
        let at = || size[axis] - (size[axis] / 2).next_multiple_of(most[axis]);
        (size[axis] > most[axis]).then(|| Self { axis, at: at(), note: () })
    }
}
