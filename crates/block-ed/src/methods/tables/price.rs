//! The cost of tables, in rough nanoseconds. Only ratios matter.

use dist_tables::DenseTable;
use slp_core::{Rule, Slp};

use crate::problem::Settings;
use crate::terms::Both;

/// Fitted to the table benchmarks.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Prices {
    /// With its ν.
    Succinct(f64),
    /// With the most that a gap weighs, where weights are exact.
    Dense(Option<i64>),
}

/// The cost of all tables at one scale, and of a sweep with them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TableEstimate {
    /// Blocks with no side above this are built from their letters, and larger ones merged.
    pub(crate) whole_side: u64,
    pub(crate) build: f64,
    pub(crate) sweep: f64,
    /// The most that the tables and one thread's scratch memory take at a time.
    pub(crate) bytes: f64,
}

/// The fixed cost of a table: its allocations and its place in the plan.
const PER_TABLE: f64 = 400.0;

/// Applying a succinct table costs the first for each of so many seaweeds, and the second for the others, which it
/// settles a word at a time.
const APPLY: [f64; 2] = [6.0, 1.5];
const SMALL_TABLE: f64 = 64_000.0;
const PER_APPLICATION: f64 = 60.0;

impl Prices {
    /// Those of succinct tables.
    pub(crate) fn new(blow_up: usize) -> Self {
        Self::Succinct(blow_up as f64)
    }

    /// Building a table from the letters of its block.
    pub(crate) fn whole(self, rows: f64, columns: f64) -> f64 {
        let size = self.size(rows, columns);
        match self {
            Self::Succinct(blow_up) => {
                // Each column waits for the stores of the one before.
                let cells = rows * columns + 100.0 * (rows + columns);
                PER_TABLE + cells * (0.02 + 0.025 * blow_up * blow_up) + 4.0 * size
            }
            Self::Dense(_) => 100.0 + size * (6.0 + 0.11 * (rows + columns)).min(2.5 * size.log2()),
        }
    }

    /// A merge across a side of `shared` symbols into a block of this size.
    pub(crate) fn merge(self, shared: f64, rows: f64, columns: f64) -> f64 {
        let size = self.size(rows, columns);
        match self {
            Self::Succinct(blow_up) => {
                let crossing = shared * blow_up;
                let product = 20.0 + 10.0 * (crossing / 256.0).max(1.0).log2();
                PER_TABLE + crossing * product + 3.0 * size
            }
            Self::Dense(_) => PER_TABLE + 7.0 * size,
        }
    }

    pub(crate) fn apply(self, rows: f64, columns: f64) -> f64 {
        let (size, vertices) = (self.size(rows, columns), rows + columns + 1.0);
        match self {
            Self::Succinct(_) => {
                PER_APPLICATION + APPLY[1] * size + (APPLY[0] - APPLY[1]) * size.min(SMALL_TABLE)
            }
            Self::Dense(_) if vertices <= DenseTable::<f64>::LARGEST_UNSEARCHED as f64 => {
                10.0 + 0.6 * size
            }
            // Floats are never stored in 16 bits.
            Self::Dense(gap) => 30.0 + vertices * gap.map_or(11.0, |_| 6.5),
        }
    }

    /// The same as the memo weighs it. A table keeps it from learning the block's parts, which on long arrays
    /// costs more than large tables save, so those get no lower price.
    pub(crate) fn apply_in_memo(self, rows: f64, columns: f64) -> f64 {
        PER_APPLICATION + APPLY[0] * self.size(rows, columns)
    }

    pub(crate) fn bytes(self, rows: f64, columns: f64) -> f64 {
        match self {
            Self::Succinct(_) => 200.0 + 5.0 * self.size(rows, columns),
            Self::Dense(gap) => {
                let all_gaps = gap.map_or(f64::INFINITY, |gap| gap as f64 * (rows + columns));
                DenseTable::bytes_with(rows as usize, columns as usize, all_gaps as i64) as f64
            }
        }
    }

    /// The scratch memory of a thread that merges blocks with sides up to `side`.
    pub(crate) fn scratch(self, side: f64) -> f64 {
        match self {
            // On two threads, both halves of a product have an arena.
            Self::Succinct(blow_up) if Settings::merges_take_two_threads() => 72.0 * side * blow_up,
            Self::Succinct(blow_up) => 56.0 * side * blow_up,
            Self::Dense(_) => 2.0 * Self::Dense(None).bytes(side, side),
        }
    }

    /// The side up to which combing a block is cheaper than merging halves that are shared.
    pub(crate) fn whole_side(self) -> u64 {
        (512.0 / self.size(1.0, 0.0)) as u64
    }

    /// The work of making a table, as `--explain` gives it: a cell combed or a seaweed at one level of a product,
    /// or an entry of a merged dense table. Dense tables that are built whole count their own.
    pub(crate) fn operations(self, rows: f64, columns: f64, is_whole: bool) -> f64 {
        match (self, is_whole) {
            (Self::Succinct(_), true) => rows * columns,
            (Self::Succinct(blow_up), false) => {
                let crossing = rows.min(columns) * blow_up;
                rows + columns + crossing * crossing.log2()
            }
            (Self::Dense(_), true) => 0.0,
            (Self::Dense(_), false) => self.size(rows, columns),
        }
    }

    /// A table's seaweeds or entries.
    fn size(self, rows: f64, columns: f64) -> f64 {
        match self {
            Self::Succinct(blow_up) => (rows + columns) * blow_up,
            Self::Dense(_) => (rows + columns + 1.0).powi(2),
        }
    }

    /// An estimate for each scale, from the smallest.
    ///
    /// The tables at a scale are either built afresh, or merged from those at the scale before:
    /// each new variable of one string costs a merge with each piece of the other.
    pub(crate) fn estimates(self, a: &GrammarProfile, b: &GrammarProfile) -> Vec<TableEstimate> {
        let mut all: Vec<TableEstimate> = Vec::new();
        for (index, (down, across)) in a.cuts.iter().zip(&b.cuts).enumerate() {
            let side = scale(index) as f64;
            let tables = down.distinct * across.distinct;
            let [rows, columns] =
                [down, across].both(|cut| cut.distinct_len / cut.distinct.max(1.0));
            let (mean_rows, mean_columns) =
                (a.len as f64 / down.pieces, b.len as f64 / across.pieces);
            let sweep = down.pieces * across.pieces * self.apply(mean_rows, mean_columns);
            let held = tables * self.bytes(rows, columns);
            let build = tables * self.whole(rows, columns);
            let mut best = TableEstimate { whole_side: scale(index), build, sweep, bytes: held };
            if let Some(before) = all.last() {
                let stacked = down.new_variables * across.distinct;
                let beside = across.new_variables * down.distinct;
                let build = before.build
                    + stacked * self.merge(columns, side, columns)
                    + beside * self.merge(rows, rows, side);
                if build < best.build {
                    let scratch = self.scratch(side.min(a.len.max(b.len) as f64));
                    best = TableEstimate {
                        build,
                        sweep,
                        bytes: before.bytes.max(3.0 * held + scratch),
                        ..*before
                    };
                }
            }
            all.push(best);
        }
        all
    }
}

/// Scales grow by half and by a third in turn: 1, 2, 3, 4, 6, 8, 12, ...
pub(crate) const SCALES: usize = 126;

/// The length at which scale `index` cuts.
pub(crate) fn scale(index: usize) -> u64 {
    match index {
        0 => 1,
        _ if index % 2 == 1 => 1 << index.div_ceil(2),
        _ => 3 << (index / 2 - 1),
    }
}

/// The first scale that holds `len`.
pub(crate) fn scale_holding(len: u64) -> usize {
    let octave = (len - 1).max(1).ilog2() as usize;
    ((2 * octave).saturating_sub(1)..SCALES)
        .find(|&index| scale(index) >= len)
        .unwrap_or(SCALES - 1)
}

/// The pieces at one scale: the variables that fit it and have a parent that does not.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ScaleCut {
    /// How many there are along the string.
    pub(crate) pieces: f64,
    pub(crate) distinct: f64,
    /// The length of the distinct ones together.
    pub(crate) distinct_len: f64,
    /// The variables that fit this scale and not the one before.
    pub(crate) new_variables: f64,
}

/// A [`ScaleCut`] for each scale, found in one pass over the rules.
#[derive(Clone, Debug)]
pub(crate) struct GrammarProfile {
    pub(crate) len: u64,
    pub(crate) cuts: Vec<ScaleCut>,
}

impl GrammarProfile {
    pub(crate) fn new(slp: &Slp) -> Self {
        let mut cuts = vec![ScaleCut { pieces: 1.0, ..ScaleCut::default() }; SCALES];
        let mut occurrences = vec![0_u64; slp.rule_count()];
        let mut parent_scale = vec![0_u8; slp.rule_count()];
        let mut splits = [0.0; SCALES + 1];
        if let Some(root) = slp.root() {
            (occurrences[root.index()], parent_scale[root.index()]) = (1, SCALES as u8);
        }
        for variable in slp.variables().rev() {
            let (len, count) = (slp.len_of(variable), occurrences[variable.index()]);
            let own = scale_holding(len);
            for cut in &mut cuts[own..parent_scale[variable.index()].into()] {
                cut.distinct += 1.0;
                cut.distinct_len += len as f64;
            }
            if let Rule::Pair(left, right) = slp.rule(variable) {
                cuts[own].new_variables += 1.0;
                splits[own] += count as f64;
                for child in [left.index(), right.index()] {
                    occurrences[child] += count;
                    parent_scale[child] = parent_scale[child].max(own as u8);
                }
            }
        }
        for index in (0..SCALES - 1).rev() {
            cuts[index].pieces = cuts[index + 1].pieces + splits[index + 1];
        }
        Self { len: slp.len(), cuts }
    }
}
