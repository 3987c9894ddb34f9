//! All pairs of many strings, in parallel.
//!
//! The strings are lettered together and the costs are bound once, so that what one pair teaches
//! the adaptive engine holds for the next.

mod distances;
mod join;
mod kept;
mod lanes;
mod order;
mod query;
mod rows;
mod solver;
mod strings;
mod workers;

use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};

use dist_tables::{Costs, Letter, Weight};
use rayon::prelude::*;

use super::options::Options;
use crate::Value;
use crate::budget::Budget;
use crate::problem::{Input, Lettering, Text, Weights};
use crate::terms::{Both, Engine, Error, Outcome};
pub use distances::Distances;
use kept::Criteria;
use lanes::{Batch, BatchScratch};
use order::Order;
pub use order::{Entry, Listed, Selection, Shard};
use rows::Rows;
use solver::PairSolver;
use strings::{Parts, Places};
use workers::Workers;

/// With up to so many rows, or fewer than so many columns, a table is faster without packing its columns.
const MOST_ROWS_SCANNED: usize = 12;
const FEWEST_COLUMNS_PACKED: usize = 16;

/// The same where the maximum is [narrow](query::is_narrow). With more rows, a join is faster than the lanes.
const MOST_NARROW_ROWS: usize = 64;

/// The same for a list of entries, in which each row reads all columns from memory. It holds up to so many entries.
const MOST_ROWS_LISTED: usize = 32;
const MOST_PAIRS_HELD: usize = 1 << 16;

/// At most so many columns are packed or scanned at a time, so that they stay in the cache for all rows.
const COLUMNS_PACKED: usize = 1 << 12;

pub(crate) fn run(
    options: &Options,
    inputs: &[Input<'_>],
    shard: Shard,
) -> Result<Outcome<Distances>, Error> {
    let (options, normalizer) =
        (&options.unnormalized()?, options.normalizes.then_some(&options.costs));
    let budget = options.budget();
    let (lettering, texts) = options.letter(inputs, &budget)?;
    let (weights, _costs) = options.bind(&lettering, [&texts, &texts], &budget)?;
    let (is_symmetric, is_free) = properties_of(options, &weights, lettering.len());
    budget.count("inputs", texts.len() as u64);
    budget.count("alphabet", lettering.len() as u64);
    let order = Order::new(texts.iter().map(Text::len).collect(), is_symmetric, shard);
    let _entries = budget.hold("the matrix", Distances::bytes(&order))?;
    let (places, letters) = (
        Places::unpooled(texts.len(), &budget),
        Vec::from_iter((0..lettering.len() as u32).map(Letter)),
    );
    let fingerprint = order::fingerprint(
        (options, normalizer.is_some()),
        (&lettering, &letters),
        (&texts, &places),
        &weights,
    );
    let distances = Distances::new(order, weights, normalizer.cloned(), fingerprint);
    options.on_threads(|| {
        Workers::run(
            PairSolver::new(options, &budget, (&texts, &places), &distances.weights)?,
            &is_free,
            &distances,
        )
    })?;
    Ok(Outcome { value: distances, report: budget.finish() })
}

/// Rows, and perhaps other columns, that are ready to be compared.
struct Lists<'a> {
    solver: &'a PairSolver<'a>,
    parts: &'a Parts<'a>,
    lettering: &'a Lettering,
    /// The inputs that are rows and those that are columns, and their texts.
    inputs: [Range<usize>; 2],
    texts: [&'a [Text<'a>]; 2],
}

/// Letters the inputs, binds the costs, and runs `work` on the threads.
fn with_lists<'a, T: Send>(
    (options, budget): (&Options, &Budget),
    rows: &mut dyn Iterator<Item = Input<'a>>,
    columns: Option<impl Iterator<Item = Input<'a>>>,
    work: impl FnOnce(Lists<'_>) -> Result<T, Error> + Send,
) -> Result<T, Error> {
    let (mut parts, mut places, is_square) =
        (Parts::default(), Places::new(budget), columns.is_none());
    parts.extend(rows, &mut places, budget)?;
    let (rows, row_parts) = (places.len(), parts.len());
    columns.map_or(Ok(()), |mut columns| parts.extend(&mut columns, &mut places, budget))?;
    let (lettering, all) = options.letter(&parts.inputs(), budget)?;
    places.translate(&all);
    let texts = [&all[..row_parts], if is_square { &all } else { &all[row_parts..] }];
    let inputs = [0..rows, if is_square { 0 } else { rows }..places.len()];
    let (weights, _costs) = options.bind(&lettering, texts, budget)?;
    budget.count("inputs", places.len() as u64);
    budget.count("alphabet", lettering.len() as u64);
    options.on_threads(|| {
        let solver = &PairSolver::new(options, budget, (&all, &places), &weights)?;
        work(Lists { solver, parts: &parts, lettering: &lettering, inputs, texts })
    })
}

/// Hands `visit` the selected entries.
pub(crate) fn list<'a>(
    options: &Options,
    inputs: &mut dyn Iterator<Item = Input<'a>>,
    Selection { columns, max, top, shard }: Selection<'a>,
    visit: &mut (dyn FnMut(Entry) -> ControlFlow<()> + Send),
) -> Result<Outcome<Listed>, Error> {
    let (options, normalizer) =
        (&options.unnormalized()?, options.normalizes.then_some(&options.costs));
    let (budget, is_square) = (options.budget(), columns.is_none());
    max.map_or(Ok(()), |max| options.check_max(max))?;
    let few = Vec::from_iter((&mut *inputs).take(MOST_ROWS_LISTED + 1));
    if let (Some(columns), Some(max), None, None, None) = (&columns, max, top, shard, normalizer)
        && let Some(found) = scan_few(options, [&few, columns], max, &budget)?
    {
        let mut entries = 0;
        _ = found.into_iter().try_for_each(|[row, column, distance]| {
            entries += 1;
            visit(Entry { row, column, value: (distance as u64).into() })
        });
        return Ok(Outcome { value: Listed { entries, fingerprint: 0 }, report: budget.finish() });
    }
    let inputs = &mut few.into_iter().chain(inputs);
    let listed = with_lists((options, &budget), inputs, columns.map(Vec::into_iter), |lists| {
        let Lists { solver, parts, lettering, inputs: [rows, columns], texts } = lists;
        let (weights, first, mut entries) = (solver.weights, columns.start, 0);
        let is_triangle =
            is_square && top.is_none() && properties_of(options, weights, lettering.len()).0;
        let criteria = Criteria::new(
            weights,
            (max, top),
            normalizer,
            rows.len().saturating_mul(columns.len()),
        );
        let may_join = max.is_some()
            && options.engine == Engine::Auto
            && !rows.is_empty()
            && !columns.is_empty();
        let sides = may_join.then(|| texts.both(|texts| letters_of(texts, lettering.len())));
        Rows::new(solver, &criteria, [rows, columns], is_triangle, sides)?.list(
            shard.unwrap_or(Shard::WHOLE),
            &mut |row, found| {
                entries += 1;
                visit(Entry { row, column: found.input - first, value: found.value })
            },
        )?;
        let fingerprint = shard.map_or(0, |_| {
            let order = parts.letters_in_order(solver.texts, lettering.len());
            order::fingerprint(
                (options, normalizer.is_some()),
                (lettering, &order),
                (solver.texts, solver.places),
                weights,
            )
        });
        Ok(Listed { entries, fingerprint })
    })?;
    Ok(Outcome { value: listed, report: budget.finish() })
}

/// The row, the column and the distance of each pair within a narrow `max`, in order, with no lettering. It is `None`
/// unless the rows are few, and so are those pairs.
fn scan_few(
    options: &Options,
    [rows, columns]: [&[Input<'_>]; 2],
    max: Value,
    budget: &Budget,
) -> Result<Option<Vec<[usize; 3]>>, Error> {
    let (most, mut all) = (max.to_f64() as u64, Vec::new());
    if !(1..=MOST_ROWS_LISTED).contains(&rows.len())
        || !rows.iter().all(|row| query::is_narrow(row, most))
    {
        return Ok(None);
    }
    for (row, query) in rows.iter().enumerate() {
        let found = &mut |column: usize, distance: u64| {
            // An `f64` may have rounded the maximum up.
            if distance <= most && all.len() <= MOST_PAIRS_HELD && Value::from(distance) <= max {
                all.push([row, column, distance as usize]);
            }
            most
        };
        if !query::scan::<false>(options, (query, columns.iter()), (most, budget), found)?
            || all.len() > MOST_PAIRS_HELD
        {
            return Ok(None);
        }
    }
    budget.chose(Engine::Auto, "the rows are so few that each scanned the columns".into());
    Ok(Some(all))
}

/// Those of so many letters that occur.
fn letters_of(texts: &[Text<'_>], letters: usize) -> Vec<Letter> {
    let mut occurs = vec![false; letters];
    texts.iter().flat_map(Text::histogram).for_each(|(letter, _)| occurs[letter.index()] = true);
    (0..letters as u32).map(Letter).filter(|letter| occurs[letter.index()]).collect()
}

/// As [`Comparer::nearest`](crate::Comparer::nearest).
pub(crate) fn nearest<'a>(
    options: &Options,
    (query, choices): (Input<'a>, impl Iterator<Item = Input<'a>> + Clone),
    (count, max): (usize, Option<Value>),
) -> Result<Outcome<Vec<Entry>>, Error> {
    max.map_or(Ok(()), |max| options.check_max(max))?;
    let (budget, mut best) = (options.budget(), BinaryHeap::new());
    let most = max.map_or(u64::MAX, |max| max.to_f64() as u64);
    let found = &mut |column: usize, distance: u64| {
        if distance <= most {
            best.push((distance, column));
        }
        if best.len() > count {
            best.pop();
        }
        best.peek().filter(|_| best.len() == count).map_or(most, |worst| worst.0)
    };
    if query::scan::<true>(options, (&query, choices.clone()), (most, &budget), found)? {
        let entry =
            |(distance, column): (u64, usize)| Entry { row: 0, column, value: distance.into() };
        // An `f64` may have rounded the maximum up.
        let entries = best
            .into_sorted_vec()
            .into_iter()
            .map(entry)
            .filter(|entry| max.is_none_or(|max| entry.value <= max));
        return Ok(Outcome { value: entries.collect(), report: budget.finish() });
    }
    let (selection, mut entries) =
        (Selection { max, ..Selection::against(choices).top(count) }, Vec::new());
    let listed = list(options, &mut std::iter::once(query), selection, &mut |entry| {
        entries.push(entry);
        ControlFlow::Continue(())
    })?;
    Ok(listed.map(|_| entries))
}

/// As [`Comparer::short_table`](crate::Comparer::short_table).
pub(crate) fn short_table<'a>(
    options: &Options,
    (rows, columns): (&[Input<'a>], impl Iterator<Item = Input<'a>> + Clone),
    max: Option<Value>,
    table: &mut [[u8; 4]],
) -> Result<bool, Error> {
    max.map_or(Ok(()), |max| options.check_max(max))?;
    let costs = query::unit_costs(options).filter(|_| !options.float);
    let (Some(costs), false) = (costs, options.normalizes || table.is_empty()) else {
        return Ok(false);
    };
    let (budget, width) = (options.budget(), table.len() / rows.len());
    let most = max.map_or(u64::MAX, |max| max.to_f64() as u64);
    let is_narrow = rows.iter().all(|row| query::is_narrow(row, most));
    let most_rows = if is_narrow { MOST_NARROW_ROWS } else { MOST_ROWS_SCANNED };
    let mut is_done = rows.len() <= most_rows || width < FEWEST_COLUMNS_PACKED;
    let mut scan = |row: usize, first: usize, columns: &[Input<'a>]| {
        let entries = &mut table[row * width + first..][..columns.len()];
        entries.fill(i32::MAX.to_ne_bytes());
        let found = &mut |column: usize, distance: u64| {
            entries[column] = (distance as u32).to_ne_bytes();
            most
        };
        query::scan::<true>(options, (&rows[row], columns.iter()), (most, &budget), found)
    };
    let (mut rest, mut block) = (columns.clone(), Vec::new());
    for first in (0..width).step_by(COLUMNS_PACKED) {
        let mut row = 0;
        while is_done && row < rows.len() {
            if row == 0 {
                block.clear();
                rest.by_ref().take(COLUMNS_PACKED).for_each(|column| block.push(column));
            } else if row > MOST_ROWS_SCANNED {
                budget.advance(0)?;
            }
            (is_done, row) = (scan(row, first, &block)?, row + 1);
        }
    }
    drop(rest);
    if is_done || is_narrow {
        return Ok(is_done);
    }
    with_lists((options, &budget), &mut rows.iter().cloned(), Some(columns), |lists| {
        let Lists { solver, inputs: [rows, columns], .. } = lists;
        let parts = width.div_ceil(COLUMNS_PACKED);
        budget.phase("pairs", (rows.len() * parts) as u64);
        for part in 0..parts {
            let own = part * width / parts..(part + 1) * width / parts;
            let takes_all = |lanes: &Batch<'_>| {
                lanes.inputs().count() == own.len()
                    && rows.clone().all(|row| lanes.takes(solver, row))
            };
            let inputs = own.clone().map(|column| columns.start + column);
            let Some(lanes) = Batch::new(solver, inputs, false).filter(takes_all) else {
                return Ok(false);
            };
            table.par_chunks_mut(width).enumerate().try_for_each_init(
                BatchScratch::default,
                |scratch, (row, entries)| {
                    lanes.unit_row(
                        costs,
                        (solver.plain(row).unwrap_or_default(), most),
                        scratch,
                        &mut entries[own.clone()],
                    );
                    budget.advance(1)
                },
            )?;
        }
        Ok(true)
    })
}

fn properties_of(options: &Options, weights: &Weights, letters: usize) -> (bool, Vec<bool>) {
    let (is_symmetric, is_free) = match weights {
        Weights::Exact(exact) => properties(&exact.costs, letters),
        Weights::Float(costs) => properties(costs, letters),
    };
    let are_ends_alike = options.ends().iter().all(|end| end.frees(0) == end.frees(1));
    (is_symmetric && are_ends_alike, is_free)
}

/// Whether the costs are the same in both directions, and which letters are free to keep.
fn properties<W: Weight>(costs: &Costs<W>, letters: usize) -> (bool, Vec<bool>) {
    let all = || (0..letters as u32).map(Letter);
    let is_mirrored = |a: Letter| all().all(|b| costs.replace(a, b) == costs.replace(b, a));
    let is_symmetric = all().all(|letter| {
        costs.insert(letter) == costs.delete(letter) && (costs.is_uniform() || is_mirrored(letter))
    });
    (is_symmetric, all().map(|letter| costs.replace(letter, letter) == W::ZERO).collect())
}
