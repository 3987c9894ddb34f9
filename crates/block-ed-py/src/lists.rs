//! The calls on lists of strings.

use std::ops::ControlFlow;

use block_ed::{Comparer, Entry, Error, Selection, Value, default_memory};
use pyo3::prelude::*;

use crate::array::array;
use crate::containers::{self, Sort};
use crate::errors::{invalid, too_large};
use crate::numbers::Kind;
use crate::options::{Keywords, Options};
use crate::results;
use crate::running::compare;
use crate::strings::{Owned, cells, inputs};

type Object<'py> = Bound<'py, PyAny>;

/// What a pair takes as an entry and as a tuple.
const BYTES_PER_PAIR: u64 = 256;

/// Up to this many entries, the memory is not looked at.
const UNCHECKED_ENTRIES: u64 = 1 << 20;

/// The strings of the argument `name`.
pub(crate) fn listed<'py>(
    options: &Options,
    list: &Object<'py>,
    name: &str,
) -> PyResult<Vec<Object<'py>>> {
    containers::strings(list, name, &options.numbering().pace)
}

/// Both lists over one kind of symbol.
pub(crate) fn two_lists(
    options: &Options,
    lists: [Vec<Object<'_>>; 2],
) -> PyResult<[Vec<Owned>; 2]> {
    let count = lists[0].len();
    let mut first = options.numbering().all(&lists.concat())?;
    let second = first.split_off(count);
    Ok([first, second])
}

/// The distance from each of `queries` to each of `choices`, as a NumPy array.
///
/// Its type is int32 at unit costs, int64 at other whole costs or on giant strings, and otherwise
/// float64. An entry above `max` is the next whole number, or infinity among floats.
/// It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (queries, choices, **options))]
pub(crate) fn cdist<'py>(
    queries: &Object<'py>,
    choices: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Object<'py>> {
    let (py, options) = (queries.py(), Options::read(options)?);
    let numpy = py.import("numpy")?;
    let [rows, columns] =
        [listed(&options, queries, "queries")?, listed(&options, choices, "choices")?];
    let (shape, entries) = ((rows.len(), columns.len()), rows.len() as u64 * columns.len() as u64);
    if (entries > UNCHECKED_ENTRIES || options.memory.is_some())
        && entries > options.memory.unwrap_or_else(default_memory) / 16
    {
        return Err(too_large("this array", "close_pairs lists only the near ones"));
    }
    let [row_groups, column_groups] = [by_sort(&rows)?, by_sort(&columns)?];
    let reads_others = |group: &Group| matches!(group.sort, Sort::Bytes | Sort::Text(_));
    if row_groups.len() * column_groups.len() <= 1
        || !row_groups.iter().chain(&column_groups).any(reads_others)
    {
        return block(&numpy, &options, [rows, columns]);
    }
    // Numbering all these together would make an entry depend on the other strings.
    let mut table = numpy.call_method1("zeros", (shape, "=i4"))?;
    for (across, down) in
        row_groups.iter().flat_map(|across| column_groups.iter().map(move |down| (across, down)))
    {
        let part = block(&numpy, &options, [across.among(&rows), down.among(&columns)])?;
        table = numpy.call_method1(
            "asarray",
            (&table, numpy.call_method1("result_type", (&table, &part))?),
        )?;
        table.set_item(numpy.call_method1("ix_", (&across.places, &down.places))?, part)?;
    }
    Ok(table)
}

/// The strings of one sort in a list.
struct Group {
    sort: Sort,
    places: Vec<usize>,
}

impl Group {
    fn among<'py>(&self, strings: &[Object<'py>]) -> Vec<Object<'py>> {
        self.places.iter().map(|&place| strings[place].clone()).collect()
    }
}

fn by_sort(strings: &[Object<'_>]) -> PyResult<Vec<Group>> {
    let mut groups = Vec::<Group>::new();
    for (place, string) in strings.iter().enumerate() {
        let sort = Sort::of(string)?;
        match groups.iter_mut().find(|group| group.sort == sort) {
            Some(group) => group.places.push(place),
            None => groups.push(Group { sort, places: vec![place] }),
        }
    }
    Ok(groups)
}

/// The array of strings that are numbered together.
fn block<'py>(
    numpy: &Bound<'py, PyModule>,
    options: &Options,
    lists: [Vec<Object<'py>>; 2],
) -> PyResult<Object<'py>> {
    let (py, [rows, columns]) = (numpy.py(), two_lists(options, lists)?);
    let shape = (rows.len(), columns.len());
    let is_whole = options.costs.kind == Kind::Whole && options.costs.model.is_whole();
    let is_unit = matches!(options.costs.model.small_uniform(), Some([1, 1, 1..=2, 0]));
    let is_narrow =
        is_whole && is_unit && rows.iter().chain(&columns).all(|string| string.size() < 1 << 30);
    let (max, cells) = (options.max, cells(&rows, &columns));
    let (bytes, kind) = compare(py, options, cells, move |comparer| {
        let table = Table { comparer, strings: [&rows, &columns], max };
        let over = max.map_or(0.0, |max| max.to_f64().floor() + 1.0);
        Ok(if is_narrow {
            (table.of_unit_costs(over as i32)?, "=i4")
        } else if is_whole {
            (
                table.fill((over as i64).to_ne_bytes(), |value| {
                    Some(i64::try_from(value.as_integer()?).ok()?.to_ne_bytes())
                })?,
                "=i8",
            )
        } else {
            (
                table.fill(f64::INFINITY.to_ne_bytes(), |value| {
                    Some(value.to_f64().to_ne_bytes())
                })?,
                "=f8",
            )
        })
    })?;
    array(numpy, bytes, shape, kind)
}

struct Table<'t> {
    comparer: &'t Comparer,
    strings: [&'t [Owned]; 2],
    max: Option<Value>,
}

impl Table<'_> {
    fn of_unit_costs(&self, over: i32) -> Result<Vec<u8>, Error> {
        let [rows, columns] = self.strings.map(inputs);
        let mut table = vec![[0; 4]; rows.len() * columns.len()];
        if !self.comparer.short_table(&rows, &columns, self.max, &mut table)? {
            drop(table);
            return self.fill(over.to_ne_bytes(), |value| {
                Some((value.as_integer()? as i32).to_ne_bytes())
            });
        } else if self.max.is_some() {
            table
                .iter_mut()
                .for_each(|entry| *entry = i32::from_ne_bytes(*entry).min(over).to_ne_bytes());
        }
        Ok(table.into_flattened())
    }

    fn fill<const BYTES: usize>(
        &self,
        over: [u8; BYTES],
        pack: fn(Value) -> Option<[u8; BYTES]>,
    ) -> Result<Vec<u8>, Error> {
        let [rows, columns] = self.strings.map(inputs);
        let (width, mut fits) = (columns.len(), true);
        let mut table = vec![over; rows.len() * width];
        self.comparer.entries(
            rows,
            self.max.into_iter().fold(Selection::against(columns), Selection::within),
            |entry| {
                match pack(entry.value) {
                    Some(bytes) => table[entry.row * width + entry.column] = bytes,
                    None => fits = false,
                }
                ControlFlow::Continue(())
            },
        )?;
        if fits { Ok(table.into_flattened()) } else { Err(Error::Overflow) }
    }
}

/// The pairs within `max`, each as (index, index, distance), in memory that follows their number.
///
/// They are those of `strings` with `others` or, without those, among `strings`. Under costs that are
/// the same both ways, each then comes once. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (strings, others = None, **options))]
pub(crate) fn close_pairs<'py>(
    strings: &Object<'py>,
    others: Option<&Object<'py>>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Vec<(usize, usize, Object<'py>)>> {
    let (py, options, is_square) = (strings.py(), Options::read(options)?, others.is_none());
    let [rows, columns] = two_lists(
        &options,
        [
            listed(&options, strings, "strings")?,
            others
                .map(|others| listed(&options, others, "others"))
                .transpose()?
                .unwrap_or_default(),
        ],
    )?;
    let (max, memory, cells) =
        (options.max, options.memory, cells(&rows, if is_square { &rows } else { &columns }));
    let found = compare(py, &options, cells, move |comparer| {
        let selection =
            if is_square { Selection::all() } else { Selection::against(inputs(&columns)) };
        let (mut entries, mut most) =
            (Vec::<Entry>::new(), memory.map(|memory| memory / BYTES_PER_PAIR));
        let mut fits = true;
        comparer.entries(
            inputs(&rows),
            max.into_iter().fold(selection, Selection::within),
            |entry| {
                entries.push(entry);
                most = most.or_else(|| {
                    (entries.len() as u64 > UNCHECKED_ENTRIES)
                        .then(|| default_memory() / BYTES_PER_PAIR)
                });
                fits = most.is_none_or(|most| entries.len() as u64 <= most);
                if fits { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        )?;
        Ok(fits.then_some(entries))
    })?;
    let entries = found.ok_or_else(|| too_large("these pairs", "give a smaller max"))?.into_iter();
    entries
        .map(|entry| Ok((entry.row, entry.column, options.costs.kind.write(py, entry.value)?)))
        .collect()
}

/// A `Tally` for each string of `a` against the one at its place in `b`.
///
/// On lists of words, the counts and error rates are those of jiwer. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (a, b, **options))]
pub(crate) fn pairs<'py>(
    a: &Object<'py>,
    b: &Object<'py>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Vec<Object<'py>>> {
    let (py, options) = (a.py(), Options::unbounded(options)?);
    let [a, b] = two_lists(&options, [listed(&options, a, "a")?, listed(&options, b, "b")?])?;
    if a.len() != b.len() {
        return Err(invalid(format_args!("the lists have {} and {} strings", a.len(), b.len())));
    }
    let cells =
        a.chunks(1).zip(b.chunks(1)).fold(0, |all: u128, (a, b)| all.saturating_add(cells(a, b)));
    let tallies = compare(py, &options, cells, move |comparer| {
        comparer.pairs(inputs(&a).into_iter().zip(inputs(&b)))
    })?
    .value;
    let (class, counts) = (results::class(py, "Tally")?, results::class(py, "Counts")?);
    let convert = |tally: &block_ed::Tally| {
        class.call1((
            options.costs.kind.write(py, tally.value)?,
            results::counts(&counts, tally.counts)?,
            tally.error_rate(),
            tally.is_proven,
        ))
    };
    tallies.iter().map(convert).collect()
}
