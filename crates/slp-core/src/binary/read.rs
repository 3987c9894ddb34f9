use std::io::Read;

use super::header::Header;
use super::{ReadError, reference_bits};
use crate::budget::Watch;
use crate::{Alphabet, Builder, Dictionary, Slp, Symbol, Unit, VarId};

const CHECKSUM_SIZE: u64 = 4;
const BAD_TABLE: ReadError = ReadError::Damaged("a bad symbol table");
const BAD_RULES: ReadError = ReadError::Damaged("rules that do not make the string");

/// Reads a binary grammar. Time and memory follow the bytes that are there, whatever the header says.
///
/// # Errors
/// If the reader fails, or the file is of another kind or a later version, is cut off or damaged, or
/// passes a limit.
pub fn read(reader: impl Read) -> Result<Slp, ReadError> {
    Watch::unheard(|watch| watch.read_binary(reader))
}

impl Watch<'_> {
    /// [`binary::read`](read).
    pub fn read_binary(&mut self, mut reader: impl Read) -> Result<Slp, ReadError> {
        let parsing = &mut self.beside(0);
        let (header, file) = checked_file(&mut reader, parsing)?;
        let mut body = &file[Header::SIZE..];
        let (symbols, alphabet) = symbol_table(&header, &mut body, parsing)?;
        let tokens = alphabet.dictionary().map_or(0, Dictionary::bytes);
        parsing.tell(tokens)?;

        let building = &mut parsing.beside(tokens);
        let rules = symbols.len() + body.len().min(header.pairs as usize);
        let (mut builder, mut variables) = (building.builder(rules)?, Vec::new());
        building.reserve(&mut variables, rules)?;
        variables.extend(symbols.into_iter().map(|symbol| builder.terminal(symbol)));
        let root = run_program(&header, body, variables, &mut builder, building)?;
        drop(file);

        let slp = self.beside(tokens).finish(builder, root, alphabet)?;
        let slp = if header.is_file_copy { slp.into_file_copy() } else { slp };
        Some(slp).filter(|slp| slp.len() == header.len).ok_or(BAD_RULES)
    }
}

/// The header, and all that the checksum covers.
fn checked_file(
    reader: &mut dyn Read,
    watch: &mut Watch<'_>,
) -> Result<(Header, Vec<u8>), ReadError> {
    let mut file = Vec::new();
    watch.reserve(&mut file, Header::SIZE + 1)?;
    reader.take(Header::SIZE as u64).read_to_end(&mut file)?;
    let header = Header::parse(&file)?;
    let (expected, mut found) = (header.body.saturating_add(CHECKSUM_SIZE), 0);
    while found <= expected {
        watch.reserve(&mut file, 1)?;
        let room =
            ((file.capacity() - file.len()) as u64).min((expected - found).saturating_add(1));
        match reader.take(room).read_to_end(&mut file)? {
            0 => break,
            count => found += count as u64,
        }
    }
    let Some((checked, checksum)) = file.split_last_chunk().filter(|_| found >= expected) else {
        return Err(ReadError::CutOff);
    };
    if found > expected {
        return Err(ReadError::Damaged("bytes after its end"));
    }
    if crc32fast::hash(checked) != u32::from_le_bytes(*checksum) {
        return Err(ReadError::Damaged("a wrong checksum"));
    }
    file.truncate(checked.len());
    Ok((header, file))
}

fn symbol_table(
    header: &Header,
    body: &mut &[u8],
    watch: &mut Watch<'_>,
) -> Result<(Vec<Symbol>, Alphabet), ReadError> {
    let (mut symbols, mut dictionary) = (Vec::new(), Dictionary::new());
    watch.reserve(&mut symbols, body.len().min(header.symbols as usize))?;
    for _ in 0..header.symbols {
        watch.tick()?;
        let number = number(body).ok_or(BAD_TABLE)?;
        symbols.push(match header.unit {
            Some(Unit::Word | Unit::Line) => {
                let token = usize::try_from(number).ok().and_then(|len| body.split_off(..len));
                watch.intern(&mut dictionary, token.ok_or(BAD_TABLE)?)?
            }
            _ => Symbol(number.try_into().map_err(|_| BAD_TABLE)?),
        });
    }
    let alphabet = match header.unit {
        None => Alphabet::ids(),
        Some(Unit::Byte) => Alphabet::bytes(),
        Some(Unit::Char) => Alphabet::chars(),
        Some(unit) => Alphabet::tokens(unit, dictionary),
    };
    let is_valid =
        symbols.is_sorted_by(|a, b| a < b) && symbols.iter().all(|&s| alphabet.contains(s));
    is_valid.then_some((symbols, alphabet)).ok_or(BAD_TABLE)
}

/// A number in base 128, its lowest digit first.
fn number(body: &mut &[u8]) -> Option<u64> {
    let last = body.iter().take(9).position(|&byte| byte < 0x80)?;
    Some(body.split_off(..=last)?.iter().rfold(0, |high, &low| high << 7 | u64::from(low & 0x7f)))
}

/// Returns the root.
fn run_program(
    header: &Header,
    program: &[u8],
    mut variables: Vec<VarId>,
    builder: &mut Builder,
    watch: &mut Watch<'_>,
) -> Result<Option<VarId>, ReadError> {
    // The bits that have been read. Each field is loaded with the word around it.
    let mut done = 0;
    let mut take = |count: usize| {
        let rest = program.get(done / 8..).filter(|_| done + count <= 8 * program.len())?;
        let word = rest.first_chunk().map_or_else(
            || rest.iter().rfold(0, |high, &low| high << 8 | u64::from(low)),
            |&bytes| u64::from_le_bytes(bytes),
        );
        let field = word >> (done % 8) & ((1 << count) - 1);
        done += count;
        Some(field as usize)
    };
    let mut stack: Vec<VarId> = Vec::new();
    for _ in 0..2 * header.pairs + u64::from(header.len > 0) {
        let variable = if take(1) == Some(1) {
            let Some((right, left)) = stack.pop().zip(stack.pop()) else { return Err(BAD_RULES) };
            builder.keep_room(1, 0, watch)?;
            watch.reserve(&mut variables, 1)?;
            let pair = builder.pair(left, right)?;
            variables.push(pair);
            pair
        } else {
            let known =
                take(reference_bits(variables.len())).and_then(|number| variables.get(number));
            let Some(&known) = known else { return Err(BAD_RULES) };
            known
        };
        watch.reserve(&mut stack, 1)?;
        stack.push(variable);
    }
    let padding = program[done / 8..].iter().map(|byte| byte >> (done % 8));
    let is_padded = done.div_ceil(8) == program.len() && padding.max().unwrap_or(0) == 0;
    if stack.len() > 1 || !is_padded { Err(BAD_RULES) } else { Ok(stack.pop()) }
}
