//! The commonest options, which go straight to the short doors. Anything else, and any mistake, is for `Options`.

use block_ed::{CostModel, Input, short_alignment, short_distance};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyInt, PyString, PyTuple};

use crate::alignment::Alignment;
use crate::numbering::Numbering;
use crate::numbers::Kind;
use crate::options::MOST_THREADS;
use crate::running::guarded;
use crate::shown::Shown;
use crate::strings::Owned;

type Object<'py> = Bound<'py, PyAny>;

/// Up to this length, releasing the GIL would cost more than a call that needs no engine.
const SHORT: usize = 2048;

/// Up to this maximum the work is linear, so the GIL is held up to this length.
const LOW_MAX: u64 = 32;
const SHORT_UNDER_LOW_MAX: usize = 1 << 15;

/// Past this length, asking a `str` for its length tells ASCII sooner than looking at its bytes.
const LONGEST_SCANNED: usize = 32;

#[derive(Clone, Copy)]
pub(crate) struct Simple {
    /// Those of an insertion, a deletion, a replacement and an opening.
    costs: [u16; 4],
    max: u64,
}

/// The strings if they were read, which an iterator allows only once.
pub(crate) type Read = Option<Box<[Owned; 2]>>;

pub(crate) enum Tried<T> {
    /// It is `None` above the maximum.
    Found(Option<T>),
    TooLong(Read),
}

impl Simple {
    #[inline(always)]
    pub(crate) fn read(
        max: Option<&Object<'_>>,
        costs: Option<&Object<'_>>,
        gap_open: Option<&Object<'_>>,
        threads: Option<&Object<'_>>,
    ) -> Option<Self> {
        threads.map_or(Some(0), whole).filter(|&threads| threads <= MOST_THREADS)?;
        let [insert, delete, replace] = costs.map_or(Some([1; 3]), small_costs)?;
        let costs = [insert, delete, replace, gap_open.map_or(Some(0), small)?];
        Some(Self { costs, max: max.map_or(Some(u64::MAX), whole)? })
    }

    #[inline(always)]
    pub(crate) fn distance<'py>(self, objects: [&Object<'py>; 2]) -> PyResult<Tried<Object<'py>>> {
        let Self { costs, max } = self;
        attempt(
            objects,
            max,
            #[inline(always)]
            |inputs| short_distance(inputs, costs, max),
            |found| (found <= max).then(|| found.into_bound_py_any(objects[0].py())).transpose(),
        )
    }

    #[inline(always)]
    pub(crate) fn align<'py>(
        self,
        objects: [&Object<'py>; 2],
    ) -> PyResult<Tried<Bound<'py, Alignment>>> {
        let Self { costs, max } = self;
        attempt(
            objects,
            max,
            #[inline(always)]
            |inputs| match max {
                _ if max < u64::MAX && short_distance(inputs, costs, max)? > max => Some(None),
                _ => short_alignment(inputs, costs).map(Some),
            },
            #[inline(always)]
            |found| {
                let Some(script) = found else { return Ok(None) };
                let shown = Some(Shown::of(objects, None));
                Bound::new(
                    objects[0].py(),
                    Alignment { script, report: None, kind: Kind::Whole, shown },
                )
                .map(Some)
            },
        )
    }
}

#[inline(always)]
fn attempt<T: Send, U>(
    objects: [&Object<'_>; 2],
    max: u64,
    work: impl FnOnce([&Input<'_>; 2]) -> Option<T> + Send,
    convert: impl FnOnce(T) -> PyResult<Option<U>>,
) -> PyResult<Tried<U>> {
    match borrowed(objects) {
        Some(([a, b], ..=SHORT)) => guarded(
            #[inline(always)]
            || match work([&a, &b]) {
                Some(found) => convert(found).map(Tried::Found),
                None => Ok(Tried::TooLong(None)),
            },
        )?,
        _ => attempt_any(objects, max, work, convert),
    }
}

#[inline(never)]
fn attempt_any<T: Send, U>(
    objects: [&Object<'_>; 2],
    max: u64,
    work: impl FnOnce([&Input<'_>; 2]) -> Option<T> + Send,
    convert: impl FnOnce(T) -> PyResult<Option<U>>,
) -> PyResult<Tried<U>> {
    let mut read = None;
    let ([a, b], size) = match borrowed(objects) {
        Some((inputs, size)) => (inputs, size as u64),
        None => {
            let [a, b] = &*read.insert(Numbering::default().pair(objects)?);
            ([a.input(), b.input()], a.size().max(b.size()))
        }
    };
    let work = || guarded(|| work([&a, &b]));
    let short = if max <= LOW_MAX { SHORT_UNDER_LOW_MAX } else { SHORT };
    match if size <= short as u64 { work() } else { objects[0].py().detach(work) }? {
        Some(found) => convert(found).map(Tried::Found),
        None => Ok(Tried::TooLong(read.map(Box::new))),
    }
}

/// The normalised Levenshtein distance of two short `str` or `bytes`.
#[inline]
pub(crate) fn short_share(objects: [&Object<'_>; 2]) -> Option<f64> {
    let ([a, b], ..=SHORT) = borrowed(objects)? else { return None };
    let distance = guarded(|| short_distance([&a, &b], [1, 1, 1, 0], u64::MAX)).ok()??;
    Some(distance as f64 / objects[0].len().ok()?.max(objects[1].len().ok()?).max(1) as f64)
}

/// Two `str` or two `bytes`, and the size of the larger.
#[inline(always)]
fn borrowed<'a>([a, b]: [&'a Object<'_>; 2]) -> Option<([Input<'a>; 2], usize)> {
    if let (Ok(a), Ok(b)) = (a.cast_exact::<PyString>(), b.cast_exact::<PyString>()) {
        let (first, second) = (a.to_str().ok()?, b.to_str().ok()?);
        let size = first.len().max(second.len());
        let is_ascii =
            size > LONGEST_SCANNED && a.len().ok()? == first.len() && b.len().ok()? == second.len();
        return Some(match is_ascii {
            true => ([first.as_bytes().into(), second.as_bytes().into()], size),
            false => ([first.into(), second.into()], size),
        });
    }
    let (a, b) =
        (a.cast_exact::<PyBytes>().ok()?.as_bytes(), b.cast_exact::<PyBytes>().ok()?.as_bytes());
    Some(([a.into(), b.into()], a.len().max(b.len())))
}

#[inline(always)]
fn whole(number: &Object<'_>) -> Option<u64> {
    number.cast_exact::<PyInt>().ok()?.extract::<i64>().ok()?.try_into().ok()
}

#[inline(always)]
fn small(number: &Object<'_>) -> Option<u16> {
    whole(number)?.try_into().ok()
}

#[inline]
fn small_costs(costs: &Object<'_>) -> Option<[u16; 3]> {
    match costs.cast_exact::<PyTuple>() {
        Ok(three) if three.len() == 3 => {
            let item = |index: usize| small(&*three.get_borrowed_item(index).ok()?);
            Some([item(0)?, item(1)?, item(2)?])
        }
        _ => CostModel::named_costs(costs.cast_exact::<PyString>().ok()?.to_str().ok()?),
    }
}
