//! The keyword arguments that all comparisons share.

use std::fmt::Display;
use std::str::FromStr;
use std::time::{Duration, Instant};

use block_ed::{Comparer, Engine, FreeEnds, Scheme, Simd, Unit, Value};
use block_ed_io::{Ignore, Mask};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::costs::{CostArguments, Costs};
use crate::errors::invalid;
use crate::numbering::Numbering;
use crate::numbers::Kind;
use crate::pace::Pace;
use crate::units::Units;

/// More threads than this are a slip.
pub(crate) const MOST_THREADS: u64 = 4096;

pub(crate) type Keywords<'py> = Bound<'py, PyDict>;

/// One keyword argument that is not `None`.
pub(crate) struct Argument<'a, 'py> {
    pub(crate) name: &'a str,
    pub(crate) value: Bound<'py, PyAny>,
}

impl Argument<'_, '_> {
    pub(crate) fn flag(&self) -> PyResult<bool> {
        self.value.is_truthy()
    }

    pub(crate) fn count(&self) -> PyResult<u64> {
        let count: i128 = self.value.extract().map_err(|_| self.mistyped("an integer"))?;
        count.try_into().map_err(|_| invalid(format_args!("{} cannot be {count}", self.name)))
    }

    pub(crate) fn word(&self) -> PyResult<&str> {
        self.value.cast::<PyString>().map_err(|_| self.mistyped("a str"))?.to_str()
    }

    pub(crate) fn parsed<T: FromStr<Err: Display>>(&self) -> PyResult<T> {
        self.word()?.parse().map_err(invalid)
    }

    /// One regular expression, or several.
    pub(crate) fn masks(&self) -> PyResult<Vec<Mask>> {
        let texts: Vec<String> =
            self.word().map(|mask| vec![mask.into()]).or_else(|_| self.value.extract())?;
        texts.iter().map(|text| text.parse().map_err(invalid)).collect()
    }

    pub(crate) fn mistyped(&self, wanted: &str) -> PyErr {
        PyTypeError::new_err(format!("{} must be {wanted}, not {:?}", self.name, self.value))
    }
}

/// Hands `take` each argument. It says whether it knows the name.
pub(crate) fn for_each<'py>(
    keywords: Option<&Keywords<'py>>,
    mut take: impl FnMut(&Argument<'_, 'py>) -> PyResult<bool>,
) -> PyResult<()> {
    for (name, value) in keywords.into_iter().flatten().filter(|(_, value)| !value.is_none()) {
        let name = name.cast::<PyString>()?.to_str()?;
        if !take(&Argument { name, value })? {
            return Err(PyTypeError::new_err(format!("unexpected keyword argument '{name}'")));
        }
    }
    Ok(())
}

/// What does not count in comparing.
#[derive(Default)]
pub(crate) struct Ignoring {
    pub(crate) ignore: Ignore,
    pub(crate) is_used: bool,
}

impl Ignoring {
    /// Says whether the argument is its own.
    pub(crate) fn take(&mut self, argument: &Argument<'_, '_>) -> PyResult<bool> {
        self.ignore = match argument.name {
            "ignore_case" => self.ignore.clone().case(argument.flag()?),
            "mask_common" if argument.flag()? => self.ignore.clone().mask_common(),
            "mask_common" => return Ok(true),
            "mask" => argument.masks()?.into_iter().fold(self.ignore.clone(), Ignore::mask),
            _ => return Ok(false),
        };
        self.is_used = true;
        Ok(true)
    }
}

pub(crate) fn named<T: Copy>(
    argument: &Argument<'_, '_>,
    all: &[T],
    name: fn(T) -> &'static str,
) -> PyResult<T> {
    let (word, names) = (argument.word()?, Vec::from_iter(all.iter().map(|&one| name(one))));
    let at = names.iter().position(|&name| name == word);
    at.map(|at| all[at]).ok_or_else(|| {
        invalid(format_args!("{} is one of {}, not {word:?}", argument.name, names.join(", ")))
    })
}

#[derive(Default)]
pub(crate) struct Options {
    pub(crate) costs: Costs,
    pub(crate) max: Option<Value>,
    pub(crate) engine: Engine,
    /// With 0, there is one for each core.
    pub(crate) threads: usize,
    pub(crate) memory: Option<u64>,
    pub(crate) progress: Option<Py<PyAny>>,
    pub(crate) has_tried_short: bool,
    pub(crate) units: Option<Box<Units>>,
    pub(crate) normalizes: bool,
    free_ends: FreeEnds,
    is_local: bool,
    is_circular: bool,
    wants_both_strands: bool,
    is_approximate: bool,
    scheme: Scheme,
    block_size: u64,
    simd: Option<Simd>,
    /// The timeout counts from the start of the call.
    deadline: Option<Instant>,
}

impl Options {
    pub(crate) fn read(keywords: Option<&Keywords<'_>>) -> PyResult<Self> {
        Self::read_with(keywords, |_| Ok(false))
    }

    /// The same for a call that takes no maximum.
    pub(crate) fn unbounded(keywords: Option<&Keywords<'_>>) -> PyResult<Self> {
        Some(Self::read(keywords)?)
            .filter(|options| options.max.is_none())
            .ok_or_else(|| PyTypeError::new_err("unexpected keyword argument 'max'"))
    }

    /// `take` is offered each argument first.
    pub(crate) fn read_with<'py>(
        keywords: Option<&Keywords<'py>>,
        mut take: impl FnMut(&Argument<'_, 'py>) -> PyResult<bool>,
    ) -> PyResult<Self> {
        let mut draft = Draft::default();
        for_each(keywords, |argument| Ok(take(argument)? || draft.take(argument)?))?;
        draft.finish()
    }

    /// Those that a signature has spelled out, each with its name.
    pub(crate) fn of(arguments: &[(&str, Option<&Bound<'_, PyAny>>)]) -> PyResult<Self> {
        let mut draft = Draft::default();
        for &(name, value) in arguments {
            if let Some(value) = value.cloned() {
                draft.take(&Argument { name, value })?;
            }
        }
        draft.finish()
    }

    /// `base` has the threads.
    pub(crate) fn comparer(&self, base: Comparer) -> Comparer {
        let mut comparer = base
            .costs(self.costs.model.clone())
            .float(self.costs.kind == Kind::Float)
            .free_ends(self.free_ends)
            .local(self.is_local)
            .normalize(self.normalizes)
            .circular(self.is_circular)
            .both_strands(self.wants_both_strands)
            .approximate(self.is_approximate)
            .past_short(self.has_tried_short)
            .engine(self.engine)
            .schemes(self.scheme, self.scheme)
            .block_size(self.block_size);
        comparer = self.simd.into_iter().fold(comparer, Comparer::simd);
        comparer = self.memory.into_iter().fold(comparer, Comparer::memory);
        let left = self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        left.into_iter().fold(comparer, Comparer::timeout)
    }

    /// Whether the bit-parallel kernels take its pairs.
    pub(crate) fn has_unit_costs(&self) -> bool {
        matches!(self.costs.model.small_uniform(), Some([1, 1, 1..=2, 0]))
            && self.costs.kind == Kind::Whole
            && self.free_ends == FreeEnds::NONE
    }

    pub(crate) fn numbering(&self) -> Numbering {
        Numbering {
            has_labels: self.costs.has_labels,
            has_uracil: self.costs.has_uracil,
            pace: Pace::until(self.deadline),
            units: (self.units.as_deref().cloned())
                .map(|units| Units { memory: self.memory, ..units }.into()),
        }
    }
}

/// Options that are being read.
#[derive(Default)]
struct Draft<'py> {
    options: Options,
    costs: CostArguments<'py>,
    wants_floats: bool,
    unit: Option<Unit>,
    ignoring: Ignoring,
}

impl<'py> Draft<'py> {
    /// Says whether it knows the name.
    fn take(&mut self, argument: &Argument<'_, 'py>) -> PyResult<bool> {
        let Self { options, costs, wants_floats, unit, ignoring } = self;
        let value = &argument.value;
        match argument.name {
            "costs" => costs.costs = Some(value.clone()),
            "scores" => costs.scores = Some(value.clone()),
            "other_costs" => costs.others = Some(value.clone()),
            "unit" => *unit = Some(named(argument, Unit::ALL, Unit::name)?),
            "normalize" => options.normalizes = argument.flag()?,
            "gap" => costs.gap = Some(value.clone()),
            "gap_open" => costs.gap_open = Some(value.clone()),
            "iupac" => costs.iupac = argument.flag()?,
            "floats" => *wants_floats = argument.flag()?,
            "max" => {
                options.max =
                    Some(Kind::default().read(value)?).filter(|max| max.to_f64() != f64::INFINITY)
            }
            "free_ends" => options.free_ends = argument.parsed()?,
            "local" => options.is_local = argument.flag()?,
            "circular" => options.is_circular = argument.flag()?,
            "both_strands" => options.wants_both_strands = argument.flag()?,
            "approximate" => options.is_approximate = argument.flag()?,
            "engine" => options.engine = argument.parsed()?,
            "scheme" => options.scheme = argument.parsed()?,
            "simd" => options.simd = Some(argument.parsed()?),
            "block_size" => options.block_size = argument.count()?,
            "memory" => options.memory = Some(argument.count()?),
            "threads" if argument.count()? > MOST_THREADS => {
                return Err(invalid(format_args!("threads must be at most {MOST_THREADS}")));
            }
            "threads" => options.threads = argument.count()? as usize,
            "timeout" => {
                let seconds: f64 = value.extract().map_err(|_| argument.mistyped("a number"))?;
                let timeout =
                    (seconds != f64::INFINITY).then(|| Duration::try_from_secs_f64(seconds));
                options.deadline = timeout
                    .transpose()
                    .map_err(|_| invalid(format_args!("timeout cannot be {seconds}")))?
                    .and_then(|timeout| Instant::now().checked_add(timeout));
            }
            "progress" if !value.is_callable() => return Err(argument.mistyped("callable")),
            "progress" => options.progress = Some(value.clone().unbind()),
            _ => return ignoring.take(argument),
        }
        Ok(true)
    }

    #[inline]
    fn finish(mut self) -> PyResult<Options> {
        if let Some(costs) = self.costs.read()? {
            self.options.costs = costs;
        }
        if self.wants_floats {
            self.options.costs.kind = Kind::Float;
        }
        if self.options.normalizes {
            self.options.costs.kind = self.options.costs.kind.max(Kind::Decimal);
        }
        if self.unit.is_some() || !self.ignoring.ignore.is_nothing() {
            self.options.units = Some(Box::new(Units {
                unit: self.unit,
                ignore: self.ignoring.ignore,
                memory: None,
            }));
        }
        Ok(self.options)
    }
}
