use std::io::{self, BufWriter, Write};

use super::{BYTES_DIRECTIVE, FILE_DIRECTIVE, WriteError};
use crate::{Alphabet, Rule, Slp};

/// Writes `slp` as a text grammar, one line for each rule. It buffers, and flushes at the end.
///
/// Reading the file gives back the same rules. Bytes that are all ASCII come back as characters,
/// which have the same numbers and the same spelling, except in the copy of a file.
///
/// # Errors
/// If the writer fails, or the symbols are not characters or bytes. In that case nothing is
/// written.
pub fn write(slp: &Slp, writer: impl Write) -> Result<(), WriteError> {
    let is_bytes = *slp.alphabet() == Alphabet::bytes();
    if !is_bytes && *slp.alphabet() != Alphabet::chars() {
        return Err(WriteError::UnsupportedAlphabet);
    }
    let mut is_ascii = true;
    for variable in slp.variables() {
        if let Rule::Terminal(symbol) = slp.rule(variable) {
            if !slp.alphabet().contains(symbol) {
                return Err(WriteError::UnknownSymbol(symbol));
            }
            is_ascii &= symbol.0 < 0x80;
        }
    }

    let mut out = BufWriter::new(writer);
    if slp.is_file_copy() {
        writeln!(out, "{FILE_DIRECTIVE}")?;
    }
    if is_bytes && (!is_ascii || slp.is_file_copy()) {
        writeln!(out, "{BYTES_DIRECTIVE}")?;
    }
    if slp.is_empty() {
        writeln!(out, "S -> \"\"")?;
    }
    for variable in slp.variables() {
        write!(out, "X{} -> ", variable.index())?;
        match slp.rule(variable) {
            Rule::Terminal(symbol) => write_terminal(&mut out, symbol.0)?,
            Rule::Pair(left, right) => writeln!(out, "X{} X{}", left.index(), right.index())?,
        }
    }
    Ok(out.flush()?)
}

fn write_terminal(out: &mut impl Write, code: u32) -> io::Result<()> {
    match char::from_u32(code) {
        Some(c @ ('"' | '\\')) => writeln!(out, "\"\\{c}\""),
        Some('\n') => writeln!(out, "\"\\n\""),
        Some(c) if c == ' ' || !(c.is_control() || c.is_whitespace()) => writeln!(out, "\"{c}\""),
        // Every control and white-space character fits four digits.
        _ => writeln!(out, "\"\\u{code:04x}\""),
    }
}
