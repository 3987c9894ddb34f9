//! Reads the inputs that arguments name, and tells the user of their notes.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use block_ed::Unit;
use block_ed_io::{Attempt, Cause, Loaded, Note, Notes, Options, Reader, Records};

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
    let files =
        agree(vec![(Attempt::whole(open(path, options)?), "--record")], &mut Teller::new("it"))?;
    Ok(files.into_iter().flatten().next().expect("an input is at least one string"))
}

/// Reads A and B as one string each.
pub(crate) fn both(
    sides: [(&OsStr, &Options); 2],
    is_parallel: bool,
) -> Result<[Attempt<'static>; 2]> {
    Ok(Attempt::pair(open_both(sides)?, is_parallel))
}

pub(crate) fn open_both([a, b]: [(&OsStr, &Options); 2]) -> Result<[Reader<'static>; 2]> {
    check_one_stdin([a.0, b.0], "standard input can be only one of A and B")?;
    Ok([open(a.0, a.1)?, open(b.0, b.1)?])
}

pub(crate) fn check_one_stdin(
    paths: impl IntoIterator<Item = impl AsRef<Path>>,
    complaint: &str,
) -> Result<()> {
    match paths.into_iter().filter(|path| path.as_ref() == Path::new("-")).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::invalid(complaint)),
    }
}

/// The strings of several inputs, each beside the option that chooses its record.
pub(crate) fn agree(
    attempts: Vec<(Attempt<'_>, &'static str)>,
    teller: &mut Teller,
) -> Result<Vec<Vec<Loaded>>> {
    let files: Vec<Vec<Loaded>> =
        streams(attempts)?.into_iter().map(Iterator::collect).collect::<Result<_>>()?;
    files.iter().flatten().for_each(|loaded| teller.tell(loaded));
    Ok(files)
}

/// The same as streams, whose notes are still to be told.
pub(crate) fn streams<'a>(
    attempts: Vec<(Attempt<'a>, &'static str)>,
) -> Result<Vec<impl Iterator<Item = Result<Loaded>> + use<'a>>> {
    let flags = Vec::from_iter(attempts.iter().map(|attempt| attempt.1));
    let stream = |(records, flag): (Records<'a>, &'static str)| {
        records.map(move |record| record.map_err(|error| explain(&error, flag)))
    };
    Ok(records(attempts)?.into_iter().zip(flags).map(stream).collect())
}

/// The same, with errors that are still to be explained.
pub(crate) fn records<'a>(attempts: Vec<(Attempt<'a>, &'static str)>) -> Result<Vec<Records<'a>>> {
    let (attempts, flags): (Vec<_>, Vec<_>) = attempts.into_iter().unzip();
    let agreed = block_ed_io::agree(attempts).into_iter().zip(flags);
    agreed.map(|(records, flag)| records.map_err(|error| explain(&error, flag))).collect()
}

/// Whether a batch of records should end, given the bytes that were free of the budget before it.
pub(crate) fn is_full(records: usize, free_before: u64, options: &Options) -> bool {
    is_full_at(1, records, free_before, options)
}

/// The same for a batch of `scale` times the usual size, as far as the budget has room for an index of it.
pub(crate) fn is_full_at(scale: u64, records: usize, free_before: u64, options: &Options) -> bool {
    const RECORDS: u64 = 1 << 12;
    const BYTES: u64 = 16 << 20;
    const INDEXED: u64 = 96;
    let bytes =
        BYTES.saturating_mul(scale).min(free_before / INDEXED).max(BYTES).min(free_before / 4);
    records as u64 >= RECORDS.saturating_mul(scale)
        || free_before.saturating_sub(options.account().free()) > bytes
}

/// Prints the notes on the strings of one comparison.
pub(crate) struct Teller {
    notes: Notes,
    /// What to call the inputs where all must be read as bytes, until that has been said.
    subject: Option<&'static str>,
}

impl Teller {
    pub(crate) fn new(subject: &'static str) -> Self {
        Self { notes: Notes::new(), subject: Some(subject) }
    }

    pub(crate) fn tell(&mut self, loaded: &Loaded) {
        const MAY_BE_UTF16: &str = "; if it is UTF-16 without a mark, give --encoding";
        for (file, note) in self.notes.about(loaded) {
            let ending = match note {
                Note::HoldsNul => match self.subject.take() {
                    Some(subject) if loaded.content.alphabet().unit() == Some(Unit::Byte) => {
                        &format!(", so {subject} is read as bytes{MAY_BE_UTF16}")
                    }
                    Some(_) => MAY_BE_UTF16,
                    None => continue,
                },
                Note::Gaps => "; --ungap drops them",
                Note::StrayBytes { .. } => "; if all of it is in another encoding, give --encoding",
                Note::Foreign(kind) => &format!("; for those, {}", kind.way_out()),
                _ => "",
            };
            output::remark(format_args!("note: {file} {note}{ending}"));
        }
    }
}

/// A string from the command line.
pub(crate) fn literal(name: &str, text: &OsStr, options: &Options) -> Result<Loaded> {
    Loaded::literal(name, text.as_encoded_bytes(), options).map_err(|error| match error.cause {
        Cause::BytesNotUtf8 { .. } => Failure::invalid("its encoding is not UTF-8")
            .at(name)
            .hint("compare bytes with --unit byte"),
        _ => explain(&error, ""),
    })
}
