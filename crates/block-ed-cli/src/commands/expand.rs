//! `block-ed expand`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use block_ed::{Alphabet, Scheme, Symbol, Unit};
use block_ed_io::Choice;

use crate::failure::{Failure, Result};
use crate::options::{FileArgs, parse};
use crate::output;

const BATCH: usize = 1 << 16;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Only these symbols, counted from 0 with END excluded. Either may be left out
    #[arg(long, value_name = "START..END", value_parser = parse::range)]
    range: Option<(u64, Option<u64>)>,
    /// The file to write; `-` is standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    input: FileArgs,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    output::check(&args.output, [&args.input.file])?;
    // A range counts the symbols that comparisons see. Without one, the copy of a file comes back exactly.
    let options = args.input.options(Choice::Only, Scheme::Local).keep_copies(args.range.is_none());
    let loaded = args.input.load(&options)?;
    let (start, end) = args.range.unwrap_or_default();
    let symbols = loaded.content.slice(start..end.unwrap_or(loaded.content.len()));
    let symbols = symbols.map_err(|error| Failure::invalid(error).at(&loaded.file))?;
    // Files and pipes get the symbols and nothing else.
    let end_line = args.output == Path::new("-") && io::stdout().is_terminal();
    output::write(&args.output, |out| spell(symbols, &loaded.content.alphabet(), end_line, out))
}

fn spell(
    symbols: impl Iterator<Item = Symbol>,
    alphabet: &Alphabet,
    end_line: bool,
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut batch = Vec::new();
    let (unit, dictionary) = (alphabet.unit(), alphabet.dictionary());
    for (index, symbol) in symbols.enumerate() {
        if batch.len() >= BATCH {
            out.write_all(&batch)?;
            batch.clear();
        }
        if matches!(unit, Some(Unit::Word) | None) && index > 0 {
            batch.push(b' ');
        }
        match dictionary.map(|dictionary| dictionary.token(symbol)) {
            Some(Some(token)) if token.len() <= BATCH => batch.extend_from_slice(token),
            // A word or a line may be too long to copy.
            Some(_) => {
                out.write_all(&std::mem::take(&mut batch))?;
                block_ed_io::in_parts(alphabet, symbol, &mut |part| out.write_all(part))?;
            }
            None => alphabet.spell(symbol, &mut batch),
        }
        if unit == Some(Unit::Line) {
            batch.push(b'\n');
        }
    }
    if end_line && !batch.ends_with(b"\n") {
        batch.push(b'\n');
    }
    out.write_all(&batch)
}
