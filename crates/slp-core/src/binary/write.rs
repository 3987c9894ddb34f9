use std::io::Write;

use bitvec::prelude::*;

use super::header::Header;
use super::reference_bits;
use crate::text::WriteError;
use crate::{Rule, Slp, Symbol, Unit, VarId};

/// Writes a binary grammar. The bytes depend only on the parse, the symbols and the mark of a copy.
///
/// # Errors
/// If the writer fails, or the grammar holds a symbol that its own alphabet lacks.
pub fn write(slp: &Slp, mut writer: impl Write) -> Result<(), WriteError> {
    let mut terminals: Vec<(Symbol, VarId)> = slp
        .variables()
        .filter_map(|variable| match slp.rule(variable) {
            Rule::Terminal(symbol) => Some((symbol, variable)),
            Rule::Pair(..) => None,
        })
        .collect();
    terminals.sort_unstable();
    let mut body = symbol_table(slp, &terminals)?;
    body.extend(program(slp, &terminals));
    let header = Header {
        is_file_copy: slp.is_file_copy(),
        unit: slp.alphabet().unit(),
        symbols: terminals.len() as u64,
        pairs: (slp.rule_count() - terminals.len()) as u64,
        len: slp.len(),
        body: body.len() as u64,
    };
    let mut checksum = crc32fast::Hasher::new();
    for part in [header.to_bytes(), body] {
        checksum.update(&part);
        writer.write_all(&part)?;
    }
    writer.write_all(&checksum.finalize().to_le_bytes())?;
    Ok(writer.flush()?)
}

fn symbol_table(slp: &Slp, terminals: &[(Symbol, VarId)]) -> Result<Vec<u8>, WriteError> {
    let (alphabet, mut table) = (slp.alphabet(), Vec::new());
    if alphabet.dictionary().is_some() && !matches!(alphabet.unit(), Some(Unit::Word | Unit::Line))
    {
        return Err(WriteError::UnsupportedAlphabet);
    }
    for &(symbol, _) in terminals {
        if !alphabet.contains(symbol) {
            return Err(WriteError::UnknownSymbol(symbol));
        }
        let token = alphabet.dictionary().and_then(|dictionary| dictionary.token(symbol));
        let mut number = token.map_or(u64::from(symbol.0), |token| token.len() as u64);
        while number >= 0x80 {
            table.push(number as u8 | 0x80);
            number >>= 7;
        }
        table.push(number as u8);
        table.extend(token.unwrap_or_default());
    }
    Ok(table)
}

/// The parse tree in post-order, with a reference for every subtree but the first of its kind.
fn program(slp: &Slp, terminals: &[(Symbol, VarId)]) -> Vec<u8> {
    let mut numbers: Vec<Option<u32>> = vec![None; slp.rule_count()];
    for (number, (_, variable)) in (0..).zip(terminals) {
        numbers[variable.index()] = Some(number);
    }
    let (mut bits, mut defined) = (BitVec::<u8, Lsb0>::new(), terminals.len());
    let mut pending = Vec::from_iter(slp.root().map(|root| (root, false)));
    while let Some((variable, has_children)) = pending.pop() {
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
    bits.into_vec()
}
