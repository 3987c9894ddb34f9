//! The arguments that say what each edit costs.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use block_ed::{CostError, CostModel, Matrix, Value};
use block_ed_io::{Compress, Content, Format, Options, Reader, prices_uracil};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyString, PyTuple};
use rustc_hash::FxHashMap;

use crate::errors::{invalid, of_reading};
use crate::numbering::label;
use crate::numbers::Kind;
use crate::witness::Witness;

type Object<'py> = Bound<'py, PyAny>;

/// The costs that were read last, since a matrix takes hundreds of times as long to read as a short pair to
/// compare. Only a thread that is attached to Python takes the lock, so no fork finds it held.
static LAST: Mutex<Option<Arc<(Witness, Costs)>>> = Mutex::new(None);

#[derive(Default)]
pub(crate) struct CostArguments<'py> {
    pub(crate) costs: Option<Object<'py>>,
    /// For what a matrix of costs leaves out.
    pub(crate) others: Option<Object<'py>>,
    pub(crate) scores: Option<Object<'py>>,
    pub(crate) gap: Option<Object<'py>>,
    pub(crate) gap_open: Option<Object<'py>>,
    pub(crate) iupac: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Costs {
    pub(crate) model: CostModel,
    pub(crate) kind: Kind,
    /// Whether it knows symbols by their spelling.
    pub(crate) has_labels: bool,
    /// Whether it has a U of its own, which is then not T.
    pub(crate) has_uracil: bool,
}

impl CostArguments<'_> {
    /// It is `None` if there are no arguments.
    pub(crate) fn read(&self) -> PyResult<Option<Costs>> {
        let given = [&self.costs, &self.scores, &self.gap, &self.gap_open, &self.others];
        let Some(py) = given.into_iter().flatten().next().map(Bound::py) else {
            return self.iupac.then(|| self.read_anew()).transpose();
        };
        let arguments = given.map(|own| own.clone().unwrap_or_else(|| py.None().into_bound(py)));
        // Python code may run when a witness is asked or dropped, so the lock is not held then.
        let kept = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
        let last = kept().clone();
        if let Some((witness, costs)) = last.as_deref()
            && costs.model.is_iupac() == self.iupac
            && witness.holds(py, &arguments)
        {
            return Ok(Some(costs.clone()));
        }
        let is_file = self.scores.as_ref().is_some_and(Bound::is_instance_of::<PyString>);
        let witness = Witness::of(&arguments).filter(|_| !is_file);
        let costs = self.read_anew()?;
        // Another thread may have changed a matrix meanwhile.
        if let Some(witness) = witness.filter(|witness| witness.holds(py, &arguments)) {
            let _replaced = kept().replace(Arc::new((witness, costs.clone())));
        }
        Ok(Some(costs))
    }

    fn read_anew(&self) -> PyResult<Costs> {
        let kind = &mut Kind::default();
        let [gap, opening] = [&self.gap, &self.gap_open]
            .map(|number| number.as_ref().map(|number| kind.read(number)).transpose());
        let (gap, opening, mut has_labels) = (gap?, opening?, self.iupac);
        let mut has_uracil = false;
        let model = match (&self.costs, &self.scores) {
            (costs, scores) if self.others.is_some() => {
                let is_matrix =
                    |costs: &&Object<'_>| !is_uniform(costs) && scores.is_none() && gap.is_none();
                let (table, others) =
                    costs.as_ref().filter(is_matrix).zip(self.others.as_ref()).ok_or_else(
                        || invalid("other_costs goes with a matrix of costs, and no gap"),
                    )?;
                let (matrix, _) = matrix(table, kind)?;
                (has_labels, has_uracil) = (true, prices_uracil(&matrix));
                uniform(others, kind)?.and_then(|others| others.except(matrix))
            }
            (Some(_), Some(_)) => return Err(invalid("give costs or scores, not both")),
            (_, Some(scores)) if is_list(scores) => {
                let [equal, unequal] = numbers(scores, kind, "scores are (match, mismatch)")?;
                CostModel::uniform_scores(
                    equal,
                    unequal,
                    gap.ok_or_else(|| invalid("scores need a gap cost"))?,
                )
            }
            (Some(costs), _) if is_uniform(costs) && gap.is_some() => {
                return Err(invalid("gap goes with a matrix or with scores"));
            }
            (Some(costs), _) if is_uniform(costs) => uniform(costs, kind)?,
            (Some(table), _) | (_, Some(table)) => {
                let (matrix, is_negative) = matrix(table, kind)?;
                (has_labels, has_uracil) = (true, prices_uracil(&matrix));
                match (self.scores.is_some() || is_negative && table.hasattr("alphabet")?, gap) {
                    (true, Some(gap)) => CostModel::from_scores(matrix, gap),
                    (true, None) => CostModel::from_scores_with_gaps(matrix),
                    (false, gap) => CostModel::from_costs(matrix, gap),
                }
            }
            (None, None) if gap.is_some() => {
                return Err(invalid("gap goes with a matrix or with scores"));
            }
            (None, None) => Ok(CostModel::levenshtein()),
        };
        let model = model.and_then(|model| if self.iupac { model.iupac() } else { Ok(model) });
        let model = model.and_then(|model| model.gap_open(opening.unwrap_or(0.into()))).map_err(
            |error| match error {
                CostError::GapConflict => {
                    invalid(format_args!("{error}; leave out gap, or take `-` out of the matrix"))
                }
                _ => invalid(error),
            },
        )?;
        Ok(Costs { model, kind: *kind, has_labels, has_uracil })
    }
}

fn is_uniform(costs: &Object<'_>) -> bool {
    is_list(costs) || costs.is_instance_of::<PyString>()
}

fn uniform(costs: &Object<'_>, kind: &mut Kind) -> PyResult<Result<CostModel, CostError>> {
    if let Ok(name) = costs.cast::<PyString>() {
        return Ok(name.to_str()?.parse());
    }
    let [insert, delete, replace] = numbers(costs, kind, "costs are (insert, delete, replace)")?;
    Ok(CostModel::uniform(insert, delete, replace))
}

fn is_list(object: &Object<'_>) -> bool {
    object.is_instance_of::<PyTuple>() || object.is_instance_of::<PyList>()
}

fn numbers<const COUNT: usize>(
    list: &Object<'_>,
    kind: &mut Kind,
    complaint: &str,
) -> PyResult<[Value; COUNT]> {
    let numbers: Vec<Value> =
        list.try_iter()?.map(|number| kind.read(&number?)).collect::<PyResult<_>>()?;
    numbers.try_into().map_err(|_| invalid(complaint))
}

/// Also says whether it has a negative entry.
fn matrix(table: &Object<'_>, kind: &mut Kind) -> PyResult<(Matrix, bool)> {
    let name = table.extract::<&str>().ok().filter(|name| !Path::new(name).exists());
    if let Some(matrix) = name.and_then(Matrix::named) {
        return Ok((matrix, true));
    } else if table.hasattr("__fspath__")? || table.is_instance_of::<PyString>() {
        let options = Options::new().format(Format::Text).compress(Compress::Never);
        let file = Reader::open(table.extract::<PathBuf>()?, &options)
            .and_then(Reader::read)
            .map_err(of_reading)?;
        let Content::Chars(text) = &file.content else { return Err(invalid("a matrix is text")) };
        return Ok((
            text.parse().map_err(|error| invalid(format_args!("{}: {error}", file.file)))?,
            false,
        ));
    } else if !table.hasattr("items")? {
        return Err(PyTypeError::new_err(format!(
            "costs are a name, a tuple or a matrix, not {}",
            table.get_type().name()?
        )));
    }
    let (mut labels, mut entries) = ([Vec::new(), Vec::new()], FxHashMap::default());
    let mut places: [FxHashMap<String, usize>; 2] = Default::default();
    let mut enter = |pair: [Object<'_>; 2], number: &Object<'_>| -> PyResult<()> {
        let mut place = [0; 2];
        for (side, symbol) in pair.iter().enumerate() {
            let name = String::from_utf8_lossy(&label(symbol)?).into_owned();
            place[side] = *places[side].entry(name).or_insert_with_key(|name| {
                labels[side].push(name.clone());
                labels[side].len() - 1
            });
        }
        let (row, column) = (&labels[0][place[0]], &labels[1][place[1]]);
        // Nothing pairs a gap with a gap, so that cell may be empty.
        let value = if row == "-" && column == "-" {
            0.into()
        } else {
            kind.read(number).map_err(|error| {
                let (py, place) = (number.py(), format!("row {row:?}, column {column:?}"));
                PyErr::from_type(error.get_type(py), format!("{place}: {}", error.value(py)))
            })?
        };
        match entries.insert(place, value) {
            Some(_) => {
                Err(invalid(format_args!("the matrix has two entries for ({row:?}, {column:?})")))
            }
            None => Ok(()),
        }
    };
    // The items of a `DataFrame` are its columns.
    let is_by_columns = table.hasattr("columns")?;
    for item in table.call_method0("items")?.try_iter()? {
        let (key, value): (Object<'_>, Object<'_>) = item?.extract()?;
        if !value.hasattr("items")? {
            let pair = key
                .extract::<(Object<'_>, Object<'_>)>()
                .map_err(|_| PyTypeError::new_err(format!("{key:?} is not a pair of symbols")))?;
            enter(pair.into(), &value)?;
            continue;
        }
        for item in value.call_method0("items")?.try_iter()? {
            let (inner, number): (Object<'_>, Object<'_>) = item?.extract()?;
            enter(
                if is_by_columns { [inner, key.clone()] } else { [key.clone(), inner] },
                &number,
            )?;
        }
    }
    let [rows, columns] = &labels;
    let entry = |at: usize| {
        let [row, column] = [at / columns.len(), at % columns.len()];
        let unused = (rows[row] == "-" && columns[column] == "-").then_some(0.into());
        entries.get(&[row, column]).copied().or(unused).ok_or_else(|| {
            invalid(format_args!(
                "the matrix has no entry for ({:?}, {:?})",
                rows[row], columns[column]
            ))
        })
    };
    let values: Vec<Value> = (0..rows.len() * columns.len()).map(entry).collect::<PyResult<_>>()?;
    let is_negative = values.iter().any(|value| value.to_f64() < 0.0);
    Ok((Matrix::new(rows, columns, values).map_err(invalid)?, is_negative))
}
