//! Tables of a few vertices, applied by adding and comparing whole vectors, without a search.

use std::ops::Add;

use dist_tables::isa::Isa;
use dist_tables::{DenseTable, Weight};

/// The longest pieces whose square blocks have unrolled code.
pub const LARGEST_SIDE: usize = 8;
/// An input's paths are padded to a multiple of this many outputs, to fill whole vectors.
const PADDING: usize = 4;
const WIDEST: usize = (2 * LARGEST_SIDE + 1).next_multiple_of(PADDING);

/// A weight in a vector's lane.
pub trait TableLane: Copy + PartialOrd + Add<Output = Self> + Send + Sync {
    /// Above any path, and safe to add to one.
    const NO_PATH: Self;

    /// Crosses a row of blocks, whose tables are those with the numbers `run`. The inputs of the first block are at the
    /// start of `values`. Returns the columns that it has crossed.
    fn cross_row(isa: Isa, tables: &[SmallTable<Self>], run: &[u32], values: &mut [Self]) -> usize;
}

macro_rules! table_lanes {
    ($($lane:ty: $no_path:expr),*) => {$(
        impl TableLane for $lane {
            const NO_PATH: Self = $no_path;

            fn cross_row(isa: Isa, tables: &[SmallTable<Self>], run: &[u32], values: &mut [Self]) -> usize {
                isa.enter(
                    #[inline(always)]
                    || {
                        let mut offset = 0;
                        for &number in run {
                            let table = &tables[number as usize];
                            table.apply(&mut values[offset..]);
                            offset += table.columns;
                        }
                        offset
                    },
                )
            }
        }
    )*};
}
table_lanes!(f32: f32::INFINITY, i64: <i64 as Weight>::INFINITY, f64: f64::INFINITY);

/// A DIST table, input by input.
#[derive(Debug)]
pub struct SmallTable<L> {
    vertices: usize,
    columns: usize,
    paths: Box<[L]>,
}

impl<L: TableLane> SmallTable<L> {
    /// The same table, with each weight put in a lane by `store`.
    pub fn new<W: Weight>(table: &DenseTable<W>, store: impl Fn(W) -> L) -> Self {
        let vertices = table.vertices();
        let width = vertices.next_multiple_of(PADDING);
        let mut paths = vec![L::NO_PATH; vertices * width].into_boxed_slice();
        for (input, paths) in paths.chunks_exact_mut(width).enumerate() {
            for (output, path) in paths.iter_mut().enumerate() {
                *path = table.get(input, output).map_or(L::NO_PATH, &store);
            }
        }
        Self { vertices, columns: table.columns(), paths }
    }

    /// The memory of a table for a block of this size.
    pub fn bytes_for(rows: usize, columns: usize) -> u64 {
        let vertices = rows + columns + 1;
        (size_of::<Self>() + vertices * vertices.next_multiple_of(PADDING) * size_of::<L>()) as u64
    }

    /// Replaces the inputs at the start of `values` with the outputs.
    #[inline(always)]
    fn apply(&self, values: &mut [L]) {
        match self.vertices {
            3 => self.scan::<3, 4>(values),
            5 => self.scan::<5, 8>(values),
            7 => self.scan::<7, 8>(values),
            9 => self.scan::<9, 12>(values),
            11 => self.scan::<11, 12>(values),
            13 => self.scan::<13, 16>(values),
            15 => self.scan::<15, 16>(values),
            17 => self.scan::<17, 20>(values),
            _ => self.scan_any(values),
        }
    }

    #[inline(always)]
    fn scan<const VERTICES: usize, const WIDTH: usize>(&self, values: &mut [L]) {
        let values = &mut values[..VERTICES];
        let paths = &self.paths.as_chunks::<WIDTH>().0[..VERTICES];
        let mut least = [L::NO_PATH; WIDTH];
        // The first inputs come from the previous block, so they are needed last.
        for input in (0..VERTICES).rev() {
            // Whole arrays by value stay in registers, where updates in place do not.
            let (value, paths, mut next) = (values[input], paths[input], least);
            for output in 0..WIDTH {
                next[output] = lesser(value + paths[output], least[output]);
            }
            least = next;
        }
        values.copy_from_slice(&least[..VERTICES]);
    }

    /// For the blocks of a string's last piece, which may be short.
    #[cold]
    fn scan_any(&self, values: &mut [L]) {
        let (values, mut least) = (&mut values[..self.vertices], [L::NO_PATH; WIDEST]);
        let width = self.vertices.next_multiple_of(PADDING);
        for (&value, paths) in values.iter().zip(self.paths.chunks_exact(width)) {
            for (least, &path) in least.iter_mut().zip(paths) {
                *least = lesser(value + path, *least);
            }
        }
        values.copy_from_slice(&least[..self.vertices]);
    }
}

#[inline(always)]
fn lesser<L: TableLane>(first: L, second: L) -> L {
    if first < second { first } else { second }
}
