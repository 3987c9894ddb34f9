//! Unified diffs.

use std::io::{self, Cursor, Write};
use std::path::PathBuf;

use block_ed::{Comparer, Error, Slp, default_memory};
use block_ed_io::{Attempt, Format, Loaded, Note, Reader, Spaces, Unified};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyString;

use crate::containers;
use crate::errors::{of_comparing, of_reading, too_large};
use crate::numbers::Kind;
use crate::options::{Ignoring, Keywords, Options, named};
use crate::reading::strings;
use crate::running::run;
use crate::text::{Text, decoded, encoded};

const SPACES: [(&str, Spaces); 4] = [
    ("all", Spaces::All),
    ("amount", Spaces::Amount),
    ("trailing", Spaces::Trailing),
    ("return", Spaces::TrailingReturn),
];

enum Document {
    Text(Vec<u8>),
    File(PathBuf),
    Stored(String, Slp),
}

enum Failure {
    Reading(block_ed_io::Error),
    Comparing(Error),
    TooLarge,
}

/// A minimal unified diff of lines, which is empty if there is no difference.
///
/// `a` and `b` are each a `str` or `bytes` with the text itself, a `Text`, or the `Path` of a file. It takes
/// `context`, `labels`, `mask`, `ignore_case`, `spaces` ("all", "amount", "trailing" or "return"), the budgets, and these options of
/// the command: `mask_common`, `first`, `fold`, `word_diff`, `show_function`, `ignore_blank_lines` and `ignore_matching_lines`.
/// Bytes that are not UTF-8 come back as under "surrogateescape".
#[pyfunction]
#[pyo3(signature = (a, b, *, context = 3, labels = None, **options))]
pub(crate) fn diff<'py>(
    a: &Bound<'py, PyAny>,
    b: &Bound<'py, PyAny>,
    context: u64,
    labels: Option<(String, String)>,
    options: Option<&Keywords<'py>>,
) -> PyResult<Bound<'py, PyAny>> {
    let (mut ignoring, mut spaces, documents) =
        (Ignoring::default(), Spaces::Kept, [Document::of(a)?, Document::of(b)?]);
    let mut style = Unified::new().context(context);
    let options = Options::read_with(options, |argument| match argument.name {
        "first" | "fold" | "word_diff" | "show_function" | "ignore_blank_lines" => {
            let set = match argument.name {
                "first" => Unified::first,
                "fold" => Unified::fold,
                "word_diff" => Unified::word_diff,
                "show_function" => Unified::show_function,
                _ => Unified::ignore_blank_lines,
            };
            style = set(style.clone(), argument.flag()?);
            Ok(true)
        }
        "ignore_matching_lines" => {
            style =
                argument.masks()?.into_iter().fold(style.clone(), Unified::ignore_matching_lines);
            Ok(true)
        }
        "spaces" => {
            named(argument, &SPACES, |spaces| spaces.0).map(|named| spaces = named.1).map(|()| true)
        }
        "costs" | "other_costs" | "unit" | "normalize" | "scores" | "gap" | "gap_open"
        | "iupac" | "floats" | "max" | "free_ends" | "local" | "circular" | "both_strands" => {
            Err(PyTypeError::new_err(format!("a diff takes no {}", argument.name)))
        }
        _ => ignoring.take(argument),
    })?;
    let ignore = ignoring.ignore.spaces(spaces);
    let style = style.ignore(ignore.clone());
    let reading = options
        .memory
        .into_iter()
        .fold(block_ed_io::Options::new(), block_ed_io::Options::memory)
        .exact_lines()
        .ignore(ignore);
    let labels = labels.map_or_else(
        || [documents[0].label("a"), documents[1].label("b")],
        |(a, b)| [a.into(), b.into()],
    );
    let size = |document: &Document| {
        if let Document::Text(text) = document { text.len() as u128 + 32 } else { u64::MAX.into() }
    };
    let (cells, memory) = (size(&documents[0]) * size(&documents[1]), options.memory);
    let work = move |comparer: &Comparer| {
        let [a, b] = documents.map(|document| document.reader(&reading));
        let sides =
            a.and_then(|a| strings(Attempt::pair([a, b?], false))).map_err(Failure::Reading)?;
        write(comparer, [&sides[0], &sides[1]], &labels, &style, memory)
    };
    match run(a.py(), &options, cells, work)? {
        Ok(bytes) => decoded(a.py(), &bytes),
        Err(Failure::Reading(error)) => Err(of_reading(error)),
        Err(Failure::Comparing(error)) => Err(of_comparing(a.py(), &error, Kind::Whole)),
        Err(Failure::TooLarge) => Err(too_large("this diff", "the command streams it")),
    }
}

impl Document {
    fn of(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(text) = object.cast::<Text>().map(Bound::get) {
            return Ok(Self::Stored(
                text.stored.name().into(),
                text.grammars(object.py())?.swap_remove(0),
            ));
        }
        let object = containers::string(object)?;
        match (object.cast::<PyString>(), object.extract::<PyBackedBytes>()) {
            (Ok(text), _) => encoded(text).map(Self::Text),
            (_, Ok(bytes)) => Ok(Self::Text(bytes.to_vec())),
            _ => object.extract().map(Self::File),
        }
    }

    fn label(&self, side: &str) -> Vec<u8> {
        match self {
            Self::Stored(name, _) if !name.is_empty() => Unified::label(name.as_bytes()),
            Self::Text(_) | Self::Stored(..) => side.into(),
            Self::File(path) => Unified::label(path.as_os_str().as_encoded_bytes()),
        }
    }

    fn reader(self, options: &block_ed_io::Options) -> Result<Reader<'static>, block_ed_io::Error> {
        Ok(match self {
            Self::Text(text) => {
                Reader::new("the text", Cursor::new(text), &options.clone().format(Format::Text))
            }
            Self::File(path) => Reader::open(path, options)?,
            Self::Stored(name, slp) => Reader::of_grammar(&name, &slp, options),
        })
    }
}

fn write(
    comparer: &Comparer,
    sides @ [a, b]: [&Loaded; 2],
    labels: &[Vec<u8>; 2],
    style: &Unified,
    memory: Option<u64>,
) -> Result<Vec<u8>, Failure> {
    let binary = sides.iter().filter(|side| side.notes.contains(&Note::HoldsNul)).count();
    if binary > 0 {
        let differ = binary == 1
            || comparer
                .distance_within(a.input(), b.input(), 0)
                .map_err(Failure::Comparing)?
                .value
                .is_none();
        return Ok(if differ {
            [b"Binary files ", &labels[0][..], b" and ", &labels[1], b" differ\n"].concat()
        } else {
            Vec::new()
        });
    }
    let (script, mut out) = (
        style.compare(comparer, sides).map_err(Failure::Comparing)?.value,
        Capped { bytes: Vec::new(), memory },
    );
    style
        .write_loaded(&mut out, [&labels[0], &labels[1]], sides, &script)
        .map_err(|_| Failure::TooLarge)?;
    Ok(out.bytes)
}

/// The diff of two grammars may be longer than any memory.
struct Capped {
    bytes: Vec<u8>,
    memory: Option<u64>,
}

impl Write for Capped {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        let len = (self.bytes.len() + more.len()) as u64;
        if len > 1 << 20 && len > *self.memory.get_or_insert_with(default_memory) / 4 {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
