//! Prints a pattern's Levenshtein distance to each window of its length in a text, one a line.
//!
//! Run it with two files, whose bytes are the letters: `windows PATTERN TEXT`. With none, it takes a short sample.

use std::error::Error;
use std::io::{BufWriter, Write};

use dist_tables::{Costs, Letter, SemiLocal};

fn main() -> Result<(), Box<dyn Error>> {
    let [pattern, text] = match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [] => [b"needle".to_vec(), b"a nedle in hay".to_vec()],
        [pattern, text] => [std::fs::read(pattern)?, std::fs::read(text)?],
        _ => return Err("usage: windows [PATTERN TEXT]".into()),
    }
    .map(|bytes| Vec::from_iter(bytes.into_iter().map(|byte| Letter(byte.into()))));

    let table = SemiLocal::build(&pattern, &text, &Costs::whole([1, 1, 1, 0]))?;
    let mut out = BufWriter::new(std::io::stdout().lock());
    for distance in table.windows(pattern.len()) {
        writeln!(out, "{distance}")?;
    }
    Ok(out.flush()?)
}
