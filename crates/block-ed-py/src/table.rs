//! All distances of two lists, as a NumPy array.

use std::ops::ControlFlow;

use block_ed::{Comparer, Error, Selection, Value, default_memory};
use pyo3::prelude::*;

use crate::arguments::{Argument, List, numbered, work};
use crate::array::array;
use crate::containers::{self, Sort};
use crate::errors::too_large;
use crate::lists::UNCHECKED_ENTRIES;
use crate::numbers::Kind;
use crate::options::{Keywords, Options};
use crate::running::compare_borrowed;

type Object<'py> = Bound<'py, PyAny>;

/// The distance from each of `queries` to each of `choices`, as a NumPy array.
///
/// Its type is int32 at unit costs, int64 at other whole costs or on giant strings, and otherwise
/// float64. An entry above `max` is the next whole number, or infinity among floats.
/// `dtype` asks for another type, which must hold every entry. It takes the options of `distance`.
#[pyfunction]
#[pyo3(signature = (queries, choices, *, dtype = None, **options))]
pub(crate) fn cdist<'py>(
    queries: &Object<'py>,
    choices: &Object<'py>,
    dtype: Option<&Object<'py>>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Object<'py>> {
    let (options, numpy) = (Options::read(options)?, queries.py().import("numpy")?);
    let arguments = [Argument::new(queries, "queries"), Argument::new(choices, "choices")];
    let table = match List::of_words(&options, &arguments)? {
        Some(words) => block(&numpy, &options, &words)?,
        None => of_any(&numpy, &options, &arguments)?,
    };
    dtype.map_or(Ok(table.clone()), |dtype| {
        containers::rules(table.py())?.call_method1("as_type", (&table, dtype))
    })
}

/// Refuses an array that would not fit.
fn check_size(options: &Options, (rows, columns): (usize, usize)) -> PyResult<()> {
    let entries = rows as u64 * columns as u64;
    if (entries > UNCHECKED_ENTRIES || options.memory.is_some())
        && entries > options.memory.unwrap_or_else(default_memory) / 16
    {
        return Err(too_large("this array", "close_pairs lists only the near ones"));
    }
    Ok(())
}

/// Makes each entry above `max` the next whole number.
fn capped(mut table: Vec<[u8; 4]>, max: Option<Value>) -> Vec<u8> {
    if let Some(over) = max.map(|max| (max.to_f64().floor() + 1.0) as i32) {
        table
            .iter_mut()
            .for_each(|entry| *entry = i32::from_ne_bytes(*entry).min(over).to_ne_bytes());
    }
    table.into_flattened()
}

fn of_any<'py>(
    numpy: &Bound<'py, PyModule>,
    options: &Options,
    [queries, choices]: &[Argument<'_, 'py>; 2],
) -> PyResult<Object<'py>> {
    let [rows, columns] = [queries.strings(options, None)?, choices.strings(options, None)?];
    let shape = (rows.len(), columns.len());
    check_size(options, shape)?;
    let together = |lists| block(numpy, options, &numbered(options, lists)?.map(List::from));
    let [row_groups, column_groups] = [by_sort(&rows)?, by_sort(&columns)?];
    let reads_others = |group: &Group| matches!(group.sort, Sort::Bytes | Sort::Text(_));
    if row_groups.len() * column_groups.len() <= 1
        || !row_groups.iter().chain(&column_groups).any(reads_others)
    {
        return together([rows, columns]);
    }
    // Numbering all these together would make an entry depend on the other strings.
    let mut table = numpy.call_method1("zeros", (shape, "=i4"))?;
    for (across, down) in
        row_groups.iter().flat_map(|across| column_groups.iter().map(move |down| (across, down)))
    {
        let part = together([across.among(&rows), down.among(&columns)])?;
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
    [rows, columns]: &[List<'_>; 2],
) -> PyResult<Object<'py>> {
    let (py, shape) = (numpy.py(), (rows.len(), columns.len()));
    check_size(options, shape)?;
    let is_whole = options.costs.kind == Kind::Whole && options.costs.model.is_whole();
    let is_unit = matches!(options.costs.model.small_uniform(), Some([1, 1, 1..=2, 0]));
    let is_narrow =
        is_whole && is_unit && rows.sizes().chain(columns.sizes()).all(|size| size < 1 << 30);
    let (max, cells) = (options.max, work(options, [rows, columns]));
    let (bytes, kind) = compare_borrowed(py, options, cells, |comparer| {
        let table = Table { comparer, strings: [rows, columns], max };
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
    strings: [&'t List<'t>; 2],
    max: Option<Value>,
}

impl Table<'_> {
    fn of_unit_costs(&self, over: i32) -> Result<Vec<u8>, Error> {
        let (rows, columns) = (Vec::from_iter(self.strings[0].inputs()), self.strings[1].inputs());
        let mut table = vec![[0; 4]; rows.len() * self.strings[1].len()];
        if !self.comparer.short_table(&rows, columns, self.max, &mut table)? {
            drop(table);
            return self.fill(over.to_ne_bytes(), |value| {
                Some((value.as_integer()? as i32).to_ne_bytes())
            });
        }
        Ok(capped(table, self.max))
    }

    fn fill<const BYTES: usize>(
        &self,
        over: [u8; BYTES],
        pack: fn(Value) -> Option<[u8; BYTES]>,
    ) -> Result<Vec<u8>, Error> {
        let [rows, columns] = self.strings.map(List::inputs);
        let (width, mut fits) = (self.strings[1].len(), true);
        let mut table = vec![over; self.strings[0].len() * width];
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
