//! The finished table, laid out for applying.

use super::range::{DenseError, check_block, check_sum, or_panic};
use super::square::{Square, sources};
use crate::{Costs, Letter, Weight};

/// Outputs are stored, and computed, in groups of this many.
pub(super) const GROUP: usize = 16;
/// Tables with no more vertices than this are not grouped.
const TINY: usize = 13;

/// The cheapest path from each input of a block to each of its outputs.
///
/// Inputs and outputs are both numbered from the bottom left corner to the top right one, as in the
/// paper but from zero. A vertex's number is thus its diagonal. For 2 rows and 3 columns:
///
/// ```text
/// inputs   2 3 4 5      outputs  . . . 5
///          1 . . .               . . . 4
///          0 . . .               0 1 2 3
/// ```
///
/// A table takes O(x²) space for a block of side x. It pays only if it is applied many times.
///
/// Deleting all of a block's rows and inserting all its columns must weigh less than
/// [`Weight::INFINITY`]. A method that would pass that limit panics, in a release build too, and its
/// `checked_` form returns [`DenseError::Overflow`].
///
/// ```
/// use dist_tables::{CostModel, DenseTable, DenseWorkspace, Letter, Letters};
///
/// let costs = CostModel::levenshtein().exact(&Letters::named(&["a", "b"]))?;
/// let (a, b) = (Letter(0), Letter(1));
/// let table = DenseTable::build(&[a, b], &[b, a, b], &costs);
/// assert_eq!(table.get(2, 3), Some(1)); // From corner to corner: "ab" to "bab".
/// assert_eq!(table.get(5, 0), None); // Paths never go left.
///
/// let mut boundary = [2, 1, 0, 1, 2, 3];
/// table.apply(&mut boundary, &mut DenseWorkspace::new());
/// assert_eq!(boundary, [2, 1, 2, 1, 2, 3]);
/// # Ok::<(), dist_tables::CostError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct DenseTable<W> {
    pub(super) rows: usize,
    pub(super) columns: usize,
    pub(super) entries: Entries<W>,
}

/// A tiny table is wide, and laid out as a [`Square`]. A larger one has, for each group and then each input,
/// the paths to the group's outputs. After those comes a compact copy of the paths to each group's last output.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Entries<W> {
    /// `W::INFINITY` stands for no path.
    Wide(Box<[W]>),
    /// For light paths, since applying a table mostly waits for memory. `u16::MAX` stands for no path.
    Narrow(Box<[u16]>),
}

#[inline(always)]
pub(super) fn widened<W: Weight>(narrow: u16) -> W {
    if narrow == u16::MAX { W::INFINITY } else { narrow.into() }
}

impl<W: Weight> DenseTable<W> {
    /// Tables of up to this many [`Self::vertices`] are built and applied by comparing every path. With
    /// `f64`, the error of each of their outputs is relative to that output alone.
    pub const LARGEST_UNSEARCHED: usize = TINY;

    /// The table of the block with `a` down its side and `b` along its top, in O(x² log x) time.
    /// Either may be empty.
    ///
    /// # Panics
    /// If a path's weight would overflow, or if `costs` has no weight for one of the letters, or has
    /// one for opening a gap.
    pub fn build(a: &[Letter], b: &[Letter], costs: &Costs<W>) -> Self {
        or_panic(Self::checked_build(a, b, costs))
    }

    /// Like [`build`](Self::build), with a typed error.
    ///
    /// ```
    /// use dist_tables::{CostModel, DenseError, DenseTable, Letter, Letters};
    ///
    /// // As a decimal, this third has 16 digits, so a gap weighs 10^16.
    /// let costs = CostModel::uniform(1, 1, 1.0 / 3.0)?.exact(&Letters::named(&["a", "b"]))?;
    /// let table = DenseTable::checked_build(&[Letter(0)], &[Letter(1); 1000], &costs);
    /// assert_eq!(table, Err(DenseError::Overflow));
    /// # Ok::<(), dist_tables::CostError>(())
    /// ```
    ///
    /// # Errors
    /// If a path's weight would overflow, or a gap costs something to open.
    ///
    /// # Panics
    /// If `costs` has no weight for one of the letters.
    pub fn checked_build(a: &[Letter], b: &[Letter], costs: &Costs<W>) -> Result<Self, DenseError> {
        check_block(a, b, costs)?;
        Self::try_build(a, b, costs, |_| Ok(()))
    }

    /// Like [`build`](Self::build), but calls `proceed` before each merge and at the end, and stops
    /// if that fails. Each call tells the operations done since the last: entries written, and paths
    /// tried in merging. In `f64` the caller checks the range.
    ///
    /// ```
    /// use dist_tables::{Costs, DenseTable, Letter};
    ///
    /// let (side, costs) = ([Letter(0); 100], Costs::whole([1, 1, 1, 0]));
    /// assert_eq!(DenseTable::try_build(&side, &side, &costs, |_| Err("cancelled")), Err("cancelled"));
    /// ```
    pub fn try_build<E>(
        a: &[Letter],
        b: &[Letter],
        costs: &Costs<W>,
        proceed: impl Fn(u64) -> Result<(), E>,
    ) -> Result<Self, E> {
        match check_block(a, b, costs) {
            Err(DenseError::Overflow) if W::SATURATES => {}
            checked => or_panic(checked),
        }
        let square = Square::build(a, b, costs, &proceed)?;
        let (operations, table) = (square.operations, Self::pack(square));
        let packed =
            if table.vertices() <= TINY { 0 } else { grouped_len(table.vertices() as u128) };
        proceed(operations + packed as u64).map(|()| table)
    }

    /// The table of this block with `right` beside it, in O(x²) time. Both must be of the same
    /// substring of A, under the same costs.
    ///
    /// # Panics
    /// If the two differ in height, or a path's weight would overflow.
    #[must_use]
    pub fn merge_horizontal(&self, right: &Self) -> Self {
        or_panic(self.checked_merge_horizontal(right))
    }

    /// Like [`merge_horizontal`](Self::merge_horizontal), with a typed error.
    ///
    /// # Errors
    /// If a path's weight would overflow.
    ///
    /// # Panics
    /// If the two differ in height.
    pub fn checked_merge_horizontal(&self, right: &Self) -> Result<Self, DenseError> {
        assert_eq!(self.rows, right.rows, "blocks side by side need one height");
        check_sum([self.all_deleted(), self.all_inserted(), right.all_inserted()])?;
        Ok(Self::pack(self.unpack().beside(&right.unpack())))
    }

    /// The table of this block with `below` under it, in O(x²) time. Both must be of the same
    /// substring of B, under the same costs.
    ///
    /// # Panics
    /// If the two differ in width, or a path's weight would overflow.
    #[must_use]
    pub fn merge_vertical(&self, below: &Self) -> Self {
        or_panic(self.checked_merge_vertical(below))
    }

    /// Like [`merge_vertical`](Self::merge_vertical), with a typed error.
    ///
    /// # Errors
    /// If a path's weight would overflow.
    ///
    /// # Panics
    /// If the two differ in width.
    pub fn checked_merge_vertical(&self, below: &Self) -> Result<Self, DenseError> {
        assert_eq!(self.columns, below.columns, "stacked blocks need one width");
        check_sum([self.all_deleted(), below.all_deleted(), self.all_inserted()])?;
        Ok(Self::pack(self.unpack().above(&below.unpack())))
    }

    /// The most bytes that the table of a block of this size occupies, up to `u64::MAX`. Building it
    /// takes up to twice as many more for a moment.
    pub fn bytes_for(rows: usize, columns: usize) -> u64 {
        Self::bytes_with(rows, columns, W::INFINITY)
    }

    /// The bytes of the table itself, where deleting all its rows and inserting all its columns weighs at most
    /// `all_gaps`. Exact weights below 2^16 - 1 take two bytes each.
    ///
    /// ```
    /// use dist_tables::DenseTable;
    ///
    /// assert!(3 * DenseTable::bytes_with(100, 100, 200_i64) < DenseTable::<i64>::bytes_for(100, 100));
    /// ```
    pub fn bytes_with(rows: usize, columns: usize, all_gaps: W) -> u64 {
        let bytes = match rows as u128 + columns as u128 + 1 {
            vertices if vertices <= TINY as u128 => vertices * vertices * size_of::<W>() as u128,
            vertices if all_gaps.narrowed().is_some() => grouped_len(vertices).saturating_mul(2),
            vertices => grouped_len(vertices).saturating_mul(size_of::<W>() as u128),
        };
        bytes.saturating_add(size_of::<Self>() as u128).try_into().unwrap_or(u64::MAX)
    }

    /// The block's height: the length of its substring of A.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The block's width: the length of its substring of B.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The number of inputs, which is also the number of outputs: `rows + columns + 1`.
    pub fn vertices(&self) -> usize {
        self.rows + self.columns + 1
    }

    /// The weight of the cheapest path from `input` to `output`, or `None` if there is no path or
    /// no such vertex.
    pub fn get(&self, input: usize, output: usize) -> Option<W> {
        let exists =
            output < self.vertices() && sources(self.rows, self.columns, output).contains(&input);
        exists.then(|| self.entry(input, output))
    }

    /// The weight of the path down the left side.
    #[inline]
    pub(super) fn all_deleted(&self) -> W {
        self.entry(self.rows, 0)
    }

    /// The weight of the path along the bottom.
    #[inline]
    pub(super) fn all_inserted(&self) -> W {
        self.entry(0, self.columns)
    }

    #[inline]
    pub(super) fn entry(&self, input: usize, output: usize) -> W {
        let at = match self.vertices() {
            vertices @ ..=TINY => output * vertices + input,
            vertices => (output / GROUP * vertices + input) * GROUP + output % GROUP,
        };
        match &self.entries {
            Entries::Wide(entries) => entries[at],
            Entries::Narrow(entries) => widened(entries[at]),
        }
    }

    /// Asks `entry` for each input and each output that it reaches.
    pub(crate) fn from_fn(rows: usize, columns: usize, entry: impl Fn(usize, usize) -> W) -> Self {
        let mut square = Square::unreachable(rows, columns);
        for output in 0..square.vertices() {
            for input in sources(rows, columns, output) {
                square.paths_to_mut(output)[input] = entry(input, output);
            }
        }
        Self::pack(square)
    }

    fn pack(square: Square<W>) -> Self {
        let (rows, columns) = (square.rows, square.columns);
        let all_gaps = square.paths_to(0)[rows] + square.paths_to(columns)[0];
        let entries = if square.vertices() <= TINY {
            Entries::Wide(square.entries)
        } else if all_gaps.narrowed().is_some() {
            Entries::Narrow(grouped(&square, |path| path.narrowed().unwrap_or(u16::MAX)))
        } else {
            Entries::Wide(grouped(&square, |path| path))
        };
        Self { rows, columns, entries }
    }

    fn unpack(&self) -> Square<W> {
        let (rows, columns, vertices) = (self.rows, self.columns, self.vertices());
        let entries = match &self.entries {
            Entries::Wide(entries) if vertices <= TINY => entries.clone(),
            Entries::Wide(entries) => ungrouped(entries, vertices, |path| path),
            Entries::Narrow(entries) => ungrouped(entries, vertices, widened),
        };
        Square { rows, columns, entries, operations: 0 }
    }
}

/// The entries of a table that is not tiny.
fn grouped_len(vertices: u128) -> u128 {
    vertices.saturating_mul(vertices.div_ceil(GROUP as u128) * (GROUP as u128 + 1))
}

fn grouped<W: Weight, E>(square: &Square<W>, store: impl Fn(W) -> E) -> Box<[E]> {
    let (vertices, groups) = (square.vertices(), square.vertices().div_ceil(GROUP));
    // The last group is filled up with copies of the last output.
    let paths_to = |output: usize| square.paths_to(output.min(vertices - 1));
    let mut entries = Vec::with_capacity(grouped_len(vertices as u128) as usize);
    for group in 0..groups {
        let outputs: [_; GROUP] = std::array::from_fn(|lane| paths_to(group * GROUP + lane));
        for input in 0..vertices {
            entries.extend(outputs.iter().map(|paths| store(paths[input])));
        }
    }
    for group in 0..groups {
        entries.extend(paths_to(last_of(group)).iter().map(|&path| store(path)));
    }
    entries.into()
}

fn ungrouped<W, E: Copy>(entries: &[E], vertices: usize, load: impl Fn(E) -> W) -> Box<[W]> {
    let (groups, mut square) =
        (entries.as_chunks::<GROUP>().0, Vec::with_capacity(vertices * vertices));
    for output in 0..vertices {
        let group = &groups[output / GROUP * vertices..][..vertices];
        square.extend(group.iter().map(|paths| load(paths[output % GROUP])));
    }
    square.into()
}

/// The last output of a group.
#[inline]
pub(super) fn last_of(group: usize) -> usize {
    group * GROUP + GROUP - 1
}
