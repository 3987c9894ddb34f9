use std::io::Read;

use bitvec::prelude::*;

use super::header::Header;
use super::{ReadError, reference_bits};
use crate::{Alphabet, Builder, Dictionary, Slp, Symbol, Unit, VarId};

const CHECKSUM_SIZE: u64 = 4;
const BAD_TABLE: ReadError = ReadError::Damaged("a bad symbol table");
const BAD_RULES: ReadError = ReadError::Damaged("rules that do not make the string");

/// Reads a binary grammar. Time and memory follow the bytes that are there, whatever the header says.
///
/// # Errors
/// If the reader fails, or the file is of another kind or a later version, is cut off or damaged, or
/// passes a limit.
pub fn read(mut reader: impl Read) -> Result<Slp, ReadError> {
    let mut file = Vec::new();
    reader.by_ref().take(Header::SIZE as u64).read_to_end(&mut file)?;
    let header = Header::parse(&file)?;
    let expected = header.body.saturating_add(CHECKSUM_SIZE);
    let found = reader.take(expected.saturating_add(1)).read_to_end(&mut file)? as u64;
    let Some((checked, checksum)) = file.split_last_chunk().filter(|_| found >= expected) else {
        return Err(ReadError::CutOff);
    };
    if found > expected {
        return Err(ReadError::Damaged("bytes after its end"));
    }
    if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
        return Err(ReadError::Damaged("a wrong checksum"));
    }
    let mut body = &checked[Header::SIZE..];
    let (symbols, alphabet) = symbol_table(&header, &mut body).ok_or(BAD_TABLE)?;
    let mut builder = Builder::with_capacity(symbols.len() + body.len().min(header.pairs as usize));
    let terminals = symbols.into_iter().map(|symbol| builder.terminal(symbol)).collect();
    let root = run_program(&header, body.view_bits(), terminals, &mut builder)?;
    let slp = builder.finish(root, alphabet);
    let slp = if header.is_file_copy { slp.into_file_copy() } else { slp };
    Some(slp).filter(|slp| slp.len() == header.len).ok_or(BAD_RULES)
}

fn symbol_table(header: &Header, body: &mut &[u8]) -> Option<(Vec<Symbol>, Alphabet)> {
    let (mut symbols, mut dictionary) = (Vec::new(), Dictionary::new());
    for _ in 0..header.symbols {
        let number = number(body)?;
        let symbol = match header.unit {
            Some(Unit::Word | Unit::Line) => {
                dictionary.intern(body.split_off(..usize::try_from(number).ok()?)?).ok()?
            }
            _ => Symbol(number.try_into().ok()?),
        };
        symbols.push(symbol);
    }
    let alphabet = match header.unit {
        None => Alphabet::ids(),
        Some(Unit::Byte) => Alphabet::bytes(),
        Some(Unit::Char) => Alphabet::chars(),
        Some(unit) => Alphabet::tokens(unit, dictionary),
    };
    let is_valid =
        symbols.is_sorted_by(|a, b| a < b) && symbols.iter().all(|&s| alphabet.contains(s));
    is_valid.then_some((symbols, alphabet))
}

/// A number in base 128, its lowest digit first.
fn number(body: &mut &[u8]) -> Option<u64> {
    let last = body.iter().take(9).position(|&byte| byte < 0x80)?;
    Some(body.split_off(..=last)?.iter().rfold(0, |high, &low| high << 7 | u64::from(low & 0x7f)))
}

/// Returns the root.
fn run_program(
    header: &Header,
    mut bits: &BitSlice<u8, Lsb0>,
    mut variables: Vec<VarId>,
    builder: &mut Builder,
) -> Result<Option<VarId>, ReadError> {
    let mut take = |count: usize| {
        let field = bits.get(..count).ok_or(BAD_RULES)?;
        bits = &bits[count..];
        Ok::<usize, ReadError>(field.load_le())
    };
    let mut stack: Vec<VarId> = Vec::new();
    for _ in 0..2 * header.pairs + u64::from(header.len > 0) {
        let variable = if take(1)? == 1 {
            let (right, left) = stack.pop().zip(stack.pop()).ok_or(BAD_RULES)?;
            let pair = builder.pair(left, right)?;
            variables.push(pair);
            pair
        } else {
            *variables.get(take(reference_bits(variables.len()))?).ok_or(BAD_RULES)?
        };
        stack.push(variable);
    }
    if stack.len() > 1 || bits.len() >= 8 || bits.any() { Err(BAD_RULES) } else { Ok(stack.pop()) }
}
