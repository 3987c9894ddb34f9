//! What Python can ask of a `Text`.

use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::Arc;

use block_ed::slp_core::{MAX_LINE, binary, text};
use block_ed::{Search, Slp, Symbol, Unit, default_memory};
use block_ed_io::{Content, Reader};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PySlice, PyType};

use crate::containers::{self, is_native};
use crate::errors::{invalid, of_comparing, of_file, of_reading, too_large};
use crate::numbering::Numbering;
use crate::numbers::Kind;
use crate::options::Ignoring;
use crate::options::{Keywords, Options, for_each};
use crate::running::{aside, compare};
use crate::strings::Owned;
use crate::text::{Stored, Text, decoded};

/// The most bytes that a symbol takes on its way into Python.
const BYTES_PER_SYMBOL: u64 = 16;

#[pymethods]
impl Text {
    /// The name of its record, or else of its file.
    #[getter]
    fn name(&self) -> &str {
        self.stored.name()
    }

    /// "byte", "char", "word" or "line", or None for numbers.
    #[getter]
    fn unit(&self) -> Option<&'static str> {
        self.stored.content().alphabet().unit().map(Unit::name)
    }

    /// The size of its grammar, or None if it is not compressed.
    #[getter]
    fn rules(&self) -> Option<usize> {
        if let Content::Grammar(slp) = self.stored.content() {
            Some(slp.rule_count())
        } else {
            None
        }
    }

    /// The same text by "byte", "char", "word" or "line". A grammar is not expanded.
    ///
    /// It takes the options `mask`, `ignore_case` and `memory` of `read`, and drops any that this `Text` was read with.
    #[pyo3(signature = (unit, **options))]
    fn to_unit(
        &self,
        py: Python<'_>,
        unit: &str,
        options: Option<&Keywords<'_>>,
    ) -> PyResult<Self> {
        let (mut reading, mut ignoring) = (block_ed_io::Options::new(), Ignoring::default());
        let found = Unit::ALL.iter().find(|known| known.name() == unit);
        reading =
            reading.unit(*found.ok_or_else(|| invalid(format_args!("{unit:?} is not a unit")))?);
        for_each(options, |argument| {
            if argument.name != "memory" {
                return ignoring.take(argument);
            }
            reading = reading.clone().memory(argument.count()?);
            Ok(true)
        })?;
        let (stored, slp) = (Arc::clone(&self.stored), self.grammars(py)?.swap_remove(0));
        let (reading, is_used) = (reading.ignore(ignoring.ignore), ignoring.is_used);
        let loaded = aside(py, move || Reader::of_grammar(stored.name(), &slp, &reading).read())?;
        Ok(Stored::Read(loaded.map_err(of_reading)?, is_used).into())
    }

    /// Writes it as a grammar, to a name that ends in `.slp` or `.grammar`.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let is_binary = match path.extension().and_then(|extension| extension.to_str()) {
            Some("slp") => true,
            Some("grammar") => false,
            _ => return Err(invalid("the name must end in .slp or .grammar")),
        };
        let slp = self.grammars(py)?.swap_remove(0);
        py.detach(|| {
            let mut bytes = Vec::new();
            if is_binary { binary::write(&slp, &mut bytes) } else { text::write(&slp, &mut bytes) }
                .map_err(invalid)?;
            block_ed_io::replace(&path, |out| out.write_all(&bytes))
                .map_err(|error| of_file(&path, &error))
        })
    }

    fn __len__(&self) -> PyResult<usize> {
        self.len.try_into().map_err(invalid)
    }

    fn __getitem__<'py>(&self, key: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let len = isize::try_from(self.len).unwrap_or(isize::MAX);
        let Ok(slice) = key.cast::<PySlice>() else {
            let at = key.extract::<i128>()?;
            let at = u64::try_from(if at < 0 { at + i128::from(self.len) } else { at })
                .ok()
                .filter(|&at| at < self.len);
            let at = at.ok_or_else(|| PyIndexError::new_err("Text index out of range"))?;
            return self.part(key.py(), at, 1, 1)?.get_item(0);
        };
        let indices = slice.indices(len)?;
        let lowest = if indices.step < 0 {
            indices.start + indices.step * (indices.slicelength as isize - 1)
        } else {
            indices.start
        };
        self.part(
            key.py(),
            if indices.slicelength == 0 { 0 } else { lowest as u64 },
            indices.slicelength as u64,
            indices.step,
        )
    }

    /// As in a `str`. Among words, lines or numbers it takes one of those, or a list of them in a row.
    fn __contains__(&self, part: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, unit) = (part.py(), self.stored.content().alphabet().unit());
        let is_token = !matches!(unit, Some(Unit::Byte | Unit::Char))
            && is_native(part)
            && !part.is_instance_of::<Self>();
        let part = match is_token || part.extract::<i128>().is_ok() {
            true => PyList::new(py, [part])?.into_any(),
            false => containers::string(part)?,
        };
        let part = Numbering::default().in_unit(&[part], unit)?.swap_remove(0);
        if part.size() == 0 {
            return Ok(true);
        }
        let (stored, cells) =
            (Arc::clone(&self.stored), u128::from(self.len) * u128::from(part.size()));
        compare(py, &Options::default(), cells, move |comparer| {
            let pattern = match &part {
                Owned::Text(own, _) => own.content().input(),
                _ => part.input(),
            };
            let (texts, exactly) = ([stored.content().input()], Search::within(0));
            Ok(comparer.search(pattern, texts, exactly, |_| ControlFlow::Break(()))?.value > 0)
        })
    }

    fn __repr__(&self) -> String {
        format!(
            "<block_ed.Text {:?} of {} {}s>",
            self.name(),
            self.len,
            self.unit().unwrap_or("number")
        )
    }

    fn __reduce__<'py>(this: &Bound<'py, Self>) -> PyResult<Bound<'py, PyAny>> {
        let pack = |slp: &Slp| {
            let mut bytes = Vec::new();
            binary::write(slp, &mut bytes).map(|()| PyBytes::new(this.py(), &bytes))
        };
        let files: Vec<_> = this
            .get()
            .grammars(this.py())?
            .iter()
            .map(pack)
            .collect::<Result<_, _>>()
            .map_err(io::Error::other)?;
        (
            this.get_type().getattr("_from_slp")?,
            (this.get().name(), files.first(), files.get(1), this.get().is_residues),
        )
            .into_bound_py_any(this.py())
    }

    /// Pickles name this.
    #[classmethod]
    #[pyo3(signature = (name, shown, compared, is_residues = false))]
    fn _from_slp(
        _class: &Bound<'_, PyType>,
        name: String,
        shown: &[u8],
        compared: Option<&[u8]>,
        is_residues: bool,
    ) -> PyResult<Self> {
        let unpack = |bytes: &[u8]| binary::read(bytes).map(Content::Grammar).map_err(invalid);
        let stored = Stored::Made(name, unpack(shown)?, compared.map(unpack).transpose()?);
        Ok(Self { is_residues, ..stored.into() })
    }
}

impl Text {
    pub(crate) fn grammars(&self, py: Python<'_>) -> PyResult<Vec<Slp>> {
        let stored = Arc::clone(&self.stored);
        aside(py, move || stored.grammars())?.map_err(|error| of_comparing(py, &error, Kind::Whole))
    }

    /// So many symbols from `lowest` on, a `step` apart, and in reverse if that is negative.
    fn part<'py>(
        &self,
        py: Python<'py>,
        lowest: u64,
        count: u64,
        step: isize,
    ) -> PyResult<Bound<'py, PyAny>> {
        if count > 1 << 20 && count > default_memory() / BYTES_PER_SYMBOL {
            return Err(too_large("this slice", "take a shorter one"));
        }
        let (content, stride, mut symbols) =
            (self.stored.content(), step.unsigned_abs(), Vec::new());
        let all: Box<dyn Iterator<Item = Symbol>> = match content {
            Content::Grammar(slp) if stride > 1 => {
                Box::new((0..count).filter_map(|at| slp.get(lowest + at * stride as u64)))
            }
            Content::Chars(text) if text.len() as u64 == self.len => Box::new(
                text.as_bytes()[lowest as usize..].iter().step_by(stride).map(|&byte| byte.into()),
            ),
            _ => Box::new(content.slice(lowest..self.len).map_err(invalid)?.step_by(stride)),
        };
        for symbol in all.take(count as usize) {
            symbols.push(symbol);
            if symbols.len().is_multiple_of(1 << 16) {
                py.check_signals()?;
            }
        }
        if step < 0 {
            symbols.reverse();
        }
        let alphabet = content.alphabet();
        let token_len = |&symbol: &Symbol| alphabet.dictionary()?.token_len(symbol);
        let (longest, all) = symbols
            .iter()
            .filter_map(token_len)
            .fold((0, 0_u64), |(most, all), len| (len.max(most), all.saturating_add(len)));
        if longest > MAX_LINE as u64 || all > 1 << 20 && all > default_memory() / 2 {
            return Err(too_large("this slice", "take a shorter one, or one of its characters"));
        }
        let spelled = |symbols: &[Symbol]| {
            let mut bytes = Vec::new();
            symbols.iter().for_each(|&symbol| alphabet.spell(symbol, &mut bytes));
            bytes
        };
        match alphabet.unit() {
            Some(Unit::Byte) => PyBytes::new(py, &spelled(&symbols)).into_bound_py_any(py),
            Some(Unit::Char) => decoded(py, &spelled(&symbols)),
            Some(_) => symbols
                .chunks(1)
                .map(|token| decoded(py, &spelled(token)))
                .collect::<PyResult<Vec<_>>>()?
                .into_bound_py_any(py),
            None => PyList::new(py, symbols.iter().map(|symbol| symbol.0))?.into_bound_py_any(py),
        }
    }
}
