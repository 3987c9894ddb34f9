//! Makes the inputs of one command agree on what a symbol is.

use block_ed::Alphabet;

use super::{Content, Format, Loaded, Reader, Record};
use crate::failure::Result;

/// A reader, and what came of reading in the format that it detected.
pub(crate) type Attempt = (Reader, Result<Vec<Record>>);

/// The records of each reader. Where one file turns out to be binary, all are read as bytes, with a
/// note that calls them `subject`.
pub(crate) fn agree(attempts: Vec<Attempt>, subject: &str) -> Result<Vec<Vec<Record>>> {
    let mut records = attempts.iter().filter_map(|attempt| attempt.1.as_ref().ok()).flatten();
    let any_binary = records.any(|record| record.loaded.remark_if_binary(subject));
    let settle = |(reader, records): Attempt| match records {
        Ok(records) if records.iter().any(|record| record.loaded.holds_nul) => Ok(records),
        _ if any_binary => Ok(vec![reader.load_bytes()?.into()]),
        records => records,
    };
    let mut files: Vec<Vec<Record>> = attempts.into_iter().map(settle).collect::<Result<_>>()?;
    agree_on_numbers(files.iter_mut().flatten().map(|record| &mut record.loaded));
    Ok(files)
}

/// RePair and LZ77 files say only how large their symbols are. So if some input holds numbers above
/// 255, the others in those formats hold numbers too, and not bytes.
fn agree_on_numbers<'a>(inputs: impl Iterator<Item = &'a mut Loaded>) {
    let is_foreign = |format: Format| format.is_binary_grammar() && format != Format::Slp;
    let mut foreign: Vec<&mut Loaded> =
        inputs.filter(|input| is_foreign(input.layout.format)).collect();
    if foreign.iter().any(|input| input.content.alphabet().unit().is_none()) {
        for input in &mut foreign {
            if let Content::Grammar(slp) = &mut input.content {
                *slp = slp.map_symbols(|symbol| symbol, Alphabet::ids());
            }
        }
    }
}

impl Reader {
    /// Reads the input as one string.
    pub(crate) fn attempt(self) -> Attempt {
        let records = self.load().map(|loaded| vec![loaded.into()]);
        (self, records)
    }

    /// Reads each of its records as a string.
    pub(crate) fn attempt_each(self) -> Attempt {
        let records = self.load_each();
        (self, records)
    }
}
