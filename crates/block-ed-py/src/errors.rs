//! The libraries' errors as Python's exceptions.

use std::fmt::Display;
use std::io;
use std::path::Path;

use block_ed::Error;
use block_ed_io::Cause;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::numbers::Kind;

pyo3::import_exception!(block_ed._errors, LimitError);
pyo3::import_exception!(block_ed._errors, MemoryLimitError);
pyo3::import_exception!(block_ed._errors, TimeLimitError);

pub(crate) fn invalid(message: impl Display) -> PyErr {
    PyValueError::new_err(message.to_string())
}

pub(crate) fn too_large(what: &str, way_out: &str) -> PyErr {
    MemoryLimitError::new_err(format!("{what} would pass the memory limit; {way_out}"))
}

pub(crate) fn timed_out() -> PyErr {
    TimeLimitError::new_err("the time limit was reached while the strings were read")
}

pub(crate) fn panicked() -> PyErr {
    PyRuntimeError::new_err("block-ed failed inside, which is a bug; standard error says where")
}

/// Its bounds are numbers of this `kind`.
pub(crate) fn of_comparing(py: Python<'_>, error: &Error, kind: Kind) -> PyErr {
    let with = |bounds: &Option<Box<block_ed::Bounds>>| {
        let bounds = bounds.as_ref().and_then(|bounds| kind.bounds(py, **bounds).ok());
        (error.to_string(), bounds.map(|(lower, upper)| (lower.unbind(), upper.unbind())))
    };
    match error {
        Error::Memory { bounds, .. } => MemoryLimitError::new_err(with(bounds)),
        Error::TimedOut { bounds, .. } => TimeLimitError::new_err(with(bounds)),
        Error::Units { .. } => PyTypeError::new_err(error.to_string()),
        Error::Threads(_) => PyOSError::new_err(error.to_string()),
        _ if error.is_limit() => LimitError::new_err(error.to_string()),
        _ => invalid(error),
    }
}

pub(crate) fn of_reading(error: block_ed_io::Error) -> PyErr {
    match &error.cause {
        Cause::Memory { .. } | Cause::PipeMemory { .. } => {
            MemoryLimitError::new_err(error.to_string())
        }
        _ if error.is_limit() => LimitError::new_err(error.to_string()),
        Cause::Io(cause) => of_file(Path::new(&error.file), cause),
        Cause::Doubtful(format) => {
            invalid(format_args!("{error}; say which with format=\"{format}\" or format=\"text\""))
        }
        Cause::Titled => {
            invalid(format_args!("{error}; say which with format=\"fasta\" or format=\"text\""))
        }
        Cause::TextBesideSequences => {
            invalid(format_args!("{error}; read it with format=\"residues\" or format=\"text\""))
        }
        Cause::NulBesideText { .. } | Cause::BinaryBesideSequences => {
            invalid(format_args!("{error}; give its encoding, or read both with unit=\"byte\""))
        }
        Cause::AlreadyUtf8 { .. } => invalid(format_args!("{error}; leave out encoding")),
        _ => invalid(error),
    }
}

/// Python picks the subclass by the number.
pub(crate) fn of_file(path: &Path, error: &io::Error) -> PyErr {
    match error.raw_os_error().filter(|_| cfg!(unix)) {
        Some(number) => {
            PyOSError::new_err((number, error.kind().to_string(), path.as_os_str().to_owned()))
        }
        None => io::Error::new(error.kind(), format!("{}: {error}", path.display())).into(),
    }
}
