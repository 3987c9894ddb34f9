//! The calls that make a `Text`.

use std::path::PathBuf;

use block_ed::slp_core::text;
use block_ed::{Scheme, Unit};
use block_ed_io::{
    Attempt, Charset, Choice, Content, Encoding, Format, Loaded, Options, Reader, agree,
};
use pyo3::prelude::*;

use crate::errors::{invalid, of_comparing, of_reading};
use crate::numbering::Numbering;
use crate::numbers::Kind;
use crate::options::{Ignoring, Keywords, for_each, named};
use crate::running::aside;
use crate::text::{Stored, Text};

/// The string in a file: text, sequences or a grammar, packed or not. It is compressed where that pays.
///
/// `unit` is "byte", "char", "word" or "line", and `record` a name or a number from 1. `format`,
/// `encoding`, `keep_case`, `keep_gaps`, `ungap`, `mask`, `ignore_case` and `memory` are as the command's options.
#[pyfunction]
#[pyo3(signature = (path, **options))]
pub(crate) fn read(
    py: Python<'_>,
    path: PathBuf,
    options: Option<&Keywords<'_>>,
) -> PyResult<Text> {
    Ok(load(py, path, options, false)?.swap_remove(0))
}

/// A `Text` for each record of a file or, with `lines=True`, for each line. It takes the options of `read`.
#[pyfunction]
#[pyo3(signature = (path, **options))]
pub(crate) fn read_records(
    py: Python<'_>,
    path: PathBuf,
    options: Option<&Keywords<'_>>,
) -> PyResult<Vec<Text>> {
    load(py, path, options, true)
}

fn load(
    py: Python<'_>,
    path: PathBuf,
    keywords: Option<&Keywords<'_>>,
    is_split: bool,
) -> PyResult<Vec<Text>> {
    // Whether U is T depends on what the string is compared with.
    let (mut options, mut ignoring) = (Options::new().keep_uracil(true), Ignoring::default());
    for_each(keywords, |argument| {
        let known = std::mem::take(&mut options);
        options = match argument.name {
            "unit" => known.unit(named(argument, Unit::ALL, Unit::name)?),
            "format" => known.format(named(argument, Format::ALL, Format::name)?),
            "encoding" => {
                known.charset(Charset::Shared(Encoding::named(argument.word()?).ok_or_else(
                    || invalid(format_args!("{:?} is not an encoding", argument.value)),
                )?))
            }
            "keep_case" => known.keep_case(argument.flag()?),
            "keep_gaps" => known.keep_gaps(argument.flag()?),
            "ungap" => known.ungap(argument.flag()?),
            "memory" => known.memory(argument.count()?),
            "lines" if is_split => known.line_records(argument.flag()?),
            "record" if !is_split => known.record(
                argument
                    .word()
                    .map(|name| Choice::Name(name.into()))
                    .or_else(|_| argument.count().map(Choice::Number))?,
            ),
            _ if ignoring.take(argument)? => known,
            _ => return Ok(false),
        };
        Ok(true)
    })?;
    let (options, Ignoring { is_used, .. }) = (options.ignore(ignoring.ignore.clone()), ignoring);
    let work = move || {
        let attempt =
            if is_split { Attempt::each } else { Attempt::whole }(Reader::open(path, &options)?);
        Ok(strings([attempt])?
            .into_iter()
            .map(|loaded| Stored::Read(loaded, is_used).into())
            .collect())
    };
    aside(py, work)?.map_err(of_reading)
}

pub(crate) fn strings<'a>(
    attempts: impl IntoIterator<Item = Attempt<'a>>,
) -> Result<Vec<Loaded>, block_ed_io::Error> {
    agree(attempts).into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect()
}

/// A string as a grammar, to store it or to compress once for many comparisons.
///
/// A sequence must hold `str`, which become words, or numbers of 32 bits without a sign.
#[pyfunction]
#[pyo3(signature = (string, scheme = "local"))]
pub(crate) fn compress(py: Python<'_>, string: Bound<'_, PyAny>, scheme: &str) -> PyResult<Text> {
    let (scheme, name): (Scheme, _) = (
        scheme.parse().map_err(invalid)?,
        string.cast::<Text>().map(|text| text.get().stored.name().into()),
    );
    let is_residues = string.cast::<Text>().is_ok_and(|text| text.get().is_residues);
    let string = Numbering::default().alone(&string)?;
    let slp = aside(py, move || block_ed::compress(string.input(), scheme))?
        .map_err(|error| of_comparing(py, &error, Kind::Whole))?;
    Ok(Text {
        is_residues,
        ..Stored::Made(name.unwrap_or_default(), Content::Grammar(slp), None).into()
    })
}

/// The string that these rules make, such as `S -> "GATTACA"^1000000`.
#[pyfunction]
pub(crate) fn grammar(py: Python<'_>, rules: &str) -> PyResult<Text> {
    let slp = py.detach(|| text::read(rules.as_bytes())).map_err(invalid)?;
    Ok(Stored::Made(String::new(), Content::Grammar(slp), None).into())
}
