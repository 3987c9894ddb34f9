use std::io::Write;

use bitvec::prelude::*;

use super::header::Header;
use super::reference_bits;
use crate::budget::Watch;
use crate::text::WriteError;
use crate::{Error, Rule, Slp, Symbol, Unit, VarId};

/// The most bytes of a number in the symbol table, for a token of under 32 GiB.
const NUMBER_SIZE: u64 = 5;

/// Writes a binary grammar. The bytes depend only on the parse, the symbols and the mark of a copy.
///
/// # Errors
/// If the writer fails, or the grammar holds a symbol that its own alphabet lacks.
pub fn write(slp: &Slp, mut writer: impl Write) -> Result<(), WriteError> {
    writer.write_all(&Watch::unheard(|watch| watch.encode_binary(slp))?)?;
    Ok(writer.flush()?)
}

impl Watch<'_> {
    /// The bytes that [`binary::write`](write()) writes.
    pub fn encode_binary(&mut self, slp: &Slp) -> Result<Vec<u8>, WriteError> {
        let (watch, mut terminals, mut file) = (&mut self.beside(0), Vec::new(), Vec::new());
        for variable in slp.variables() {
            if let Rule::Terminal(symbol) = slp.rule(variable) {
                watch.reserve(&mut terminals, 1)?;
                terminals.push((symbol, variable));
            }
        }
        terminals.sort_unstable();
        let pairs = slp.rule_count() - terminals.len();
        // There is one reference more than there are pairs. Each of either starts with a bit.
        let program_size = ((pairs + 1) * (2 + reference_bits(slp.rule_count()))).div_ceil(8);
        let token_len = |symbol| slp.alphabet().dictionary()?.token_len(symbol);
        let entry_size = |&(symbol, _): &(Symbol, _)| NUMBER_SIZE + token_len(symbol).unwrap_or(0);
        let table_size = terminals.iter().map(entry_size).fold(0, u64::saturating_add);
        let table_size = table_size.min(isize::MAX as u64 / 2) as usize;
        watch.reserve(&mut file, Header::SIZE + table_size + program_size + size_of::<u32>())?;

        file.resize(Header::SIZE, 0);
        append_symbol_table(slp, &terminals, &mut file)?;
        let mut file = append_program(slp, &terminals, file, watch)?;
        let header = Header {
            is_file_copy: slp.is_file_copy(),
            unit: slp.alphabet().unit(),
            symbols: terminals.len() as u64,
            pairs: pairs as u64,
            len: slp.len(),
            body: (file.len() - Header::SIZE) as u64,
        };
        file[..Header::SIZE].copy_from_slice(&header.to_bytes());
        file.extend(crc32fast::hash(&file).to_le_bytes());
        Ok(file)
    }
}

fn append_symbol_table(
    slp: &Slp,
    terminals: &[(Symbol, VarId)],
    table: &mut Vec<u8>,
) -> Result<(), WriteError> {
    let alphabet = slp.alphabet();
    if alphabet.dictionary().is_some() && !matches!(alphabet.unit(), Some(Unit::Word | Unit::Line))
    {
        return Err(WriteError::UnsupportedAlphabet);
    }
    for &(symbol, _) in terminals {
        if !alphabet.contains(symbol) {
            return Err(WriteError::UnknownSymbol(symbol));
        }
        let tokens = alphabet.dictionary();
        let mut number =
            tokens.and_then(|tokens| tokens.token_len(symbol)).unwrap_or(symbol.0.into());
        while number >= 0x80 {
            table.push(number as u8 | 0x80);
            number >>= 7;
        }
        table.push(number as u8);
        tokens.iter().for_each(|tokens| table.extend(tokens.bytes_of(symbol)));
    }
    Ok(())
}

/// The parse tree in post-order, with a reference for every subtree but the first of its kind.
fn append_program(
    slp: &Slp,
    terminals: &[(Symbol, VarId)],
    file: Vec<u8>,
    watch: &mut Watch<'_>,
) -> Result<Vec<u8>, Error> {
    let (mut numbers, mut pending) = (Vec::<Option<u32>>::new(), Vec::new());
    watch.reserve(&mut numbers, slp.rule_count())?;
    watch.reserve(&mut pending, 2 * slp.depth() + 1)?;
    numbers.resize(slp.rule_count(), None);
    for (number, (_, variable)) in (0..).zip(terminals) {
        numbers[variable.index()] = Some(number);
    }
    let (mut bits, mut defined) = (BitVec::<u8, Lsb0>::from_vec(file), terminals.len());
    pending.extend(slp.root().map(|root| (root, false)));
    while let Some((variable, has_children)) = pending.pop() {
        watch.tick()?;
        match (numbers[variable.index()], slp.rule(variable)) {
            (None, Rule::Pair(left, right)) if !has_children => {
                pending.extend([(variable, true), (right, false), (left, false)]);
            }
            (None, _) => {
                bits.push(true);
                numbers[variable.index()] = Some(defined as u32);
                defined += 1;
            }
            (Some(number), _) => {
                let start = bits.len() + 1;
                bits.resize(start + reference_bits(defined), false);
                bits[start..].store_le(number);
            }
        }
    }
    bits.set_uninitialized(false);
    Ok(bits.into_vec())
}
