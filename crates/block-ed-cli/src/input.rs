//! Reads the inputs that arguments name, and tells the user of their notes.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use block_ed::Unit;
use block_ed_io::{Attempt, Loaded, Note, Options, Reader};

use crate::failure::{Failure, Result};
use crate::hints::explain;
use crate::output;

/// The file at `path`, where `-` is standard input.
pub(crate) fn open(path: impl AsRef<Path>, options: &Options) -> Result<Reader<'static>> {
    if path.as_ref() == Path::new("-") {
        return Ok(Reader::new("standard input", io::stdin(), options));
    }
    Reader::open(path, options).map_err(|error| explain(&error, ""))
}

/// The only input of a command.
pub(crate) fn read(path: &Path, options: &Options) -> Result<Loaded> {
    let loaded = open(path, options)?.read().map_err(|error| explain(&error, "--record"))?;
    tell_notes([&loaded], "it");
    Ok(loaded)
}

/// The strings of several inputs, each beside the option that chooses its record. Where all must be
/// read as bytes, a note calls them `subject`.
pub(crate) fn agree(attempts: Vec<(Attempt<'_>, &str)>, subject: &str) -> Result<Vec<Vec<Loaded>>> {
    let (attempts, flags): (Vec<_>, Vec<_>) = attempts.into_iter().unzip();
    tell_notes(attempts.iter().flat_map(Attempt::strings), subject);
    let files = block_ed_io::agree(attempts).into_iter().zip(flags);
    files.map(|(strings, flag)| strings.map_err(|error| explain(&error, flag))).collect()
}

fn tell_notes<'a>(strings: impl IntoIterator<Item = &'a Loaded>, subject: &str) {
    let mut binary = None;
    for Loaded { file, notes, .. } in strings {
        for note in notes {
            match note {
                Note::HoldsNul => _ = binary.get_or_insert((file, note)),
                _ => output::remark(format_args!("note: {file} {note}")),
            }
        }
    }
    if let Some((file, note)) = binary {
        output::remark(format_args!("note: {file} {note}, so {subject} is read as bytes"));
    }
}

/// A string from the command line, exactly as it is.
pub(crate) fn literal(name: &str, text: &OsStr, unit: Option<Unit>) -> Result<Loaded> {
    if unit != Some(Unit::Byte) && text.to_str().is_none() {
        let failure = Failure::invalid("its encoding is not UTF-8").at(name);
        return Err(failure.hint("compare bytes with --unit byte"));
    }
    Loaded::literal(name, text.as_encoded_bytes(), unit).map_err(|error| explain(&error, ""))
}
