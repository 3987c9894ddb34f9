//! From a block's inputs to its outputs.

use std::cell::Cell;

use super::range::{DenseError, or_panic};
use super::square::sources;
use super::table::{DenseTable, Entries, GROUP, last_of, widened};
use crate::isa::Isa;
use crate::{Simd, Weight};

const SPANS: &str = "every output has sources, and they only move right";

/// Buffers for [`DenseTable::apply`], which allocates only to make them grow.
#[derive(Clone, Debug, Default)]
pub struct DenseWorkspace<W> {
    search: smawk::Workspace<W>,
    inputs: Vec<W>,
    operations: u64,
    /// `None` stands for the best, until a search first asks.
    isa: Option<Isa>,
}

impl<W> DenseWorkspace<W> {
    /// An empty workspace.
    pub const fn new() -> Self {
        Self { search: smawk::Workspace::new(), inputs: Vec::new(), operations: 0, isa: None }
    }

    /// A workspace that never has to grow for tables of up to this many [`DenseTable::vertices`].
    pub fn with_capacity(vertices: usize) -> Self {
        Self {
            search: smawk::Workspace::with_capacity(vertices.div_ceil(GROUP)),
            inputs: Vec::with_capacity(vertices),
            ..Self::new()
        }
    }

    /// An empty workspace that uses `level`, if the processor has it. The default is the best level.
    ///
    /// ```
    /// assert!(dist_tables::DenseWorkspace::<f64>::with_simd(dist_tables::Simd::Portable).is_some());
    /// ```
    pub fn with_simd(level: Simd) -> Option<Self> {
        Some(Self { isa: Some(Isa::new(level)?), ..Self::new() })
    }

    /// The entries that [`DenseTable::apply`] has read with this workspace since the last call.
    ///
    /// ```
    /// use dist_tables::{Costs, DenseTable, DenseWorkspace, Letter};
    ///
    /// let table = DenseTable::build(&[Letter(0)], &[Letter(1)], &Costs::whole([1, 1, 1, 0]));
    /// let mut workspace = DenseWorkspace::new();
    /// table.apply(&mut [1, 0, 1], &mut workspace);
    /// assert!(workspace.take_operations() > 0 && workspace.take_operations() == 0);
    /// ```
    pub fn take_operations(&mut self) -> u64 {
        std::mem::take(&mut self.operations)
    }
}

impl<W: Weight> DenseTable<W> {
    /// Replaces the values at the inputs with those at the outputs, in O(x) time:
    /// `output[j] = min over i of input[i] + DIST[i][j]`.
    ///
    /// With `f64`, rounding in one output can steer the search for another. An output's error is
    /// therefore relative to the largest output, not to itself.
    ///
    /// No path starts at an input of [`Weight::INFINITY`] or more, and an output that no path reaches
    /// gets that value, as does an `f64` that overflows. With such an input, or with weights from 2^60
    /// in `i64`, it takes O(x²) time.
    ///
    /// # Panics
    /// Unless `boundary` has [`Self::vertices`] values, or if an output in `i64` would overflow.
    #[inline]
    pub fn apply(&self, boundary: &mut [W], workspace: &mut DenseWorkspace<W>) {
        or_panic(self.checked_apply(boundary, workspace));
    }

    /// Like [`apply`](Self::apply), with a typed error.
    ///
    /// # Errors
    /// If an output in `i64` would overflow. `boundary` then stays as it was.
    ///
    /// # Panics
    /// Unless `boundary` has [`Self::vertices`] values.
    #[inline]
    pub fn checked_apply(
        &self,
        boundary: &mut [W],
        workspace: &mut DenseWorkspace<W>,
    ) -> Result<(), DenseError> {
        assert_eq!(boundary.len(), self.vertices(), "a boundary has a value for each input");
        if !self.is_moderate(boundary) {
            return self.apply_to_extremes(boundary, workspace).map(drop);
        }
        macro_rules! by_size {
            ($($size:literal)*) => {
                match (&self.entries, boundary.len()) {
                    $((Entries::Wide(entries), $size) => scan::<W, $size>(entries, boundary, workspace),)*
                    (Entries::Wide(entries), _) => self.search(entries, |path| path, boundary, workspace),
                    (Entries::Narrow(entries), _) => self.search(entries, widened, boundary, workspace),
                }
            };
        }
        // Every size up to `TINY`.
        by_size!(1 2 3 4 5 6 7 8 9 10 11 12 13);
        Ok(())
    }

    /// Like [`checked_apply`](Self::checked_apply), and gives each output's argmin: the first input from which
    /// a best path comes, or `None` if no path does.
    ///
    /// ```
    /// use dist_tables::{Costs, DenseTable, DenseWorkspace, Letter};
    ///
    /// let table = DenseTable::build(&[Letter(0)], &[Letter(0)], &Costs::whole([1, 1, 1, 0]));
    /// let mut boundary = [5, 0, 5];
    /// let argmins = table.apply_with_argmins(&mut boundary, &mut DenseWorkspace::new())?;
    /// assert_eq!((boundary, argmins), ([1, 0, 1], vec![Some(1); 3]));
    /// # Ok::<(), dist_tables::DenseError>(())
    /// ```
    ///
    /// # Errors
    /// If an output in `i64` would overflow. `boundary` then stays as it was.
    ///
    /// # Panics
    /// Unless `boundary` has [`Self::vertices`] values.
    pub fn apply_with_argmins(
        &self,
        boundary: &mut [W],
        workspace: &mut DenseWorkspace<W>,
    ) -> Result<Vec<Option<usize>>, DenseError> {
        assert_eq!(boundary.len(), self.vertices(), "a boundary has a value for each input");
        if !self.is_moderate(boundary) {
            return self.apply_to_extremes(boundary, workspace);
        }
        let (inputs, read) = (&*boundary, Cell::new(0));
        let totals = smawk::from_fn(inputs.len(), inputs.len(), |output, input| {
            read.set(read.get() + 1);
            inputs[input] + self.entry(input, output)
        });
        let span = |output| sources(self.rows, self.columns, output);
        let minima = workspace.search.banded_row_minima(&totals, span).expect(SPANS);
        drop(totals);
        workspace.operations += read.get();
        boundary.iter_mut().zip(minima).for_each(|(output, best)| *output = best.value);
        Ok(minima.iter().map(|best| Some(best.index)).collect())
    }

    /// Whether no sum of an input and an entry can overflow, or pass for the weight of no path.
    #[inline]
    fn is_moderate(&self, inputs: &[W]) -> bool {
        W::are_moderate(inputs) && W::are_moderate(&[self.all_deleted() + self.all_inserted()])
    }

    /// Tries every path, since the other ways add inputs to the entries that stand for no path.
    #[cold]
    fn apply_to_extremes(
        &self,
        boundary: &mut [W],
        workspace: &mut DenseWorkspace<W>,
    ) -> Result<Vec<Option<usize>>, DenseError> {
        let (inputs, mut argmins) = (&mut workspace.inputs, vec![None; boundary.len()]);
        inputs.clear();
        inputs.extend_from_slice(boundary);
        for output in 0..boundary.len() {
            let sources = sources(self.rows, self.columns, output);
            workspace.operations += sources.len() as u64;
            let finite = sources.filter(|&input| inputs[input] < W::INFINITY);
            let totals = finite.map(|input| (input, inputs[input] + self.entry(input, output)));
            let best = totals.reduce(|best, next| if next.1 < best.1 { next } else { best });
            boundary[output] = match best {
                Some((input, least)) if least < W::INFINITY => {
                    argmins[output] = Some(input);
                    least
                }
                Some(_) if !W::SATURATES => {
                    boundary.copy_from_slice(inputs);
                    return Err(DenseError::Overflow);
                }
                _ => W::INFINITY,
            };
        }
        Ok(argmins)
    }

    /// SMAWK finds the best input for the last output of each group. It is kept inside the band of
    /// reachable entries, outside which the table is not Monge. The other outputs have their best
    /// inputs between two of those, so each group scans one stretch, all its outputs at once.
    fn search<E: Copy + Into<W>>(
        &self,
        entries: &[E],
        load: impl Fn(E) -> W + Copy,
        boundary: &mut [W],
        workspace: &mut DenseWorkspace<W>,
    ) {
        workspace.inputs.clear();
        workspace.inputs.extend_from_slice(boundary);
        let (inputs, vertices) = (&workspace.inputs[..], boundary.len());
        let groups = vertices.div_ceil(GROUP);
        let (grouped, lasts) = entries.split_at(groups * vertices * GROUP);
        let read = &Cell::new(0);
        let totals = smawk::from_fn(groups, vertices, move |group, input| {
            read.set(read.get() + 1);
            inputs[input] + lasts[group * vertices + input].into()
        });
        let span = |group| sources(self.rows, self.columns, last_of(group).min(vertices - 1));
        let minima = workspace.search.banded_row_minima(&totals, span);
        let minima = minima.expect(SPANS);

        let mut first = 0;
        let tables = grouped.as_chunks::<GROUP>().0.chunks_exact(vertices);
        workspace.isa.get_or_insert_with(Isa::best).enter(
            #[inline(always)]
            || {
                for ((outputs, table), last) in boundary.chunks_mut(GROUP).zip(tables).zip(minima) {
                    let stretch = first..last.index + 1;
                    let least = least_totals(&inputs[stretch.clone()], &table[stretch], load);
                    // A whole group is stored from registers, without a call.
                    match outputs.first_chunk_mut() {
                        Some(group) => *group = least,
                        None => outputs.copy_from_slice(&least[..outputs.len()]),
                    }
                    first = last.index;
                }
            },
        );
        // Each stretch starts on the last input of the one before.
        workspace.operations += read.get() + ((first + groups) * GROUP) as u64;
    }
}

/// For tiny tables, reading every entry without a branch beats any search.
fn scan<W: Weight, const N: usize>(
    entries: &[W],
    boundary: &mut [W],
    workspace: &mut DenseWorkspace<W>,
) {
    workspace.operations += (N * N) as u64;
    let inputs: [W; N] = std::array::from_fn(|input| boundary[input]);
    for (output, paths) in boundary.iter_mut().zip(entries.as_chunks::<N>().0) {
        *output = (1..N).fold(inputs[0] + paths[0], |least, i| least.lesser(inputs[i] + paths[i]));
    }
}

#[inline(always)]
fn least_totals<W: Weight, E: Copy>(
    inputs: &[W],
    paths: &[[E; GROUP]],
    load: impl Fn(E) -> W,
) -> [W; GROUP] {
    let mut least = [W::INFINITY; GROUP];
    for (&input, paths) in inputs.iter().zip(paths) {
        for (least, &path) in least.iter_mut().zip(paths) {
            *least = least.lesser(input + load(path));
        }
    }
    least
}
