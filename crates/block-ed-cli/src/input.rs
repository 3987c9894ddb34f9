//! Reads the inputs that arguments name, and tells the user of their notes.

use std::ffi::OsStr;
use std::io;
use std::path::Path;

use block_ed::Unit;
use block_ed_io::{Attempt, Loaded, Note, Notes, Options, Reader};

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

/// The strings of several inputs, each beside the option that chooses its record.
pub(crate) fn agree(
    attempts: Vec<(Attempt<'_>, &str)>,
    teller: &mut Teller,
) -> Result<Vec<Vec<Loaded>>> {
    let (attempts, flags): (Vec<_>, Vec<_>) = attempts.into_iter().unzip();
    let files = block_ed_io::agree(attempts).into_iter().zip(flags);
    let files: Vec<Vec<Loaded>> = files
        .map(|(strings, flag)| strings.map_err(|error| explain(&error, flag)))
        .collect::<Result<_>>()?;
    files.iter().flatten().for_each(|loaded| teller.tell(loaded));
    Ok(files)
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
        for (file, note) in self.notes.about(loaded) {
            let ending = match note {
                Note::HoldsNul => match self.subject.take() {
                    Some(subject) => &format!(", so {subject} is read as bytes"),
                    None => continue,
                },
                Note::Gaps => "; --ungap drops them",
                Note::Rna => "; a --cost-matrix can make them equal",
                Note::StrayBytes { .. } => "; if all of it is in another encoding, give --encoding",
                Note::Foreign(kind) => &format!("; for those, {}", kind.way_out()),
                _ => "",
            };
            output::remark(format_args!("note: {file} {note}{ending}"));
        }
    }
}

/// A string from the command line, exactly as it is but for the gaps that it is told to drop.
pub(crate) fn literal(name: &str, text: &OsStr, unit: Option<Unit>, ungap: bool) -> Result<Loaded> {
    if unit != Some(Unit::Byte) && text.to_str().is_none() {
        let failure = Failure::invalid("its encoding is not UTF-8").at(name);
        return Err(failure.hint("compare bytes with --unit byte"));
    }
    let mut text = text.as_encoded_bytes().to_vec();
    text.retain(|byte| !(ungap && b"-.".contains(byte)));
    Loaded::literal(name, &text, unit).map_err(|error| explain(&error, ""))
}
