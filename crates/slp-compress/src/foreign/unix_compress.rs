use slp_core::budget::Watch;
use slp_core::{Alphabet, Slp};

use super::{ReadError, little_endian};
use crate::encoded::Lzw;

const PART: &str = ".Z data";
const MAGIC: [u8; 2] = [0x1f, 0x9d];
const HEADER_SIZE: usize = 3;
const BLOCK_MODE: u8 = 0x80;
const WIDTH_BITS: u8 = 0x1f;
const FIRST_WIDTH: usize = 9;
const CLEAR: u32 = 256;

/// Codes of 9 bits pass for one of 10 half of the time, so this many of 10 are no accident.
const CONVINCING: usize = 24;

/// Reads a `.Z` file of Unix `compress` as a grammar over bytes.
///
/// # Errors
/// If the header is wrong, a code is undefined, the file ends inside a code, or a limit is passed.
pub fn read_unix_compress(file: &[u8]) -> Result<Slp, ReadError> {
    Watch::unheard(|watch| parse(file, watch))
}

pub(crate) fn parse(file: &[u8], watch: &mut Watch<'_>) -> Result<Slp, ReadError> {
    let (header, codes) = file.split_at_checked(HEADER_SIZE).ok_or(ReadError::CutOff(PART))?;
    let (table_bits, clears) = (usize::from(header[2] & WIDTH_BITS), header[2] & BLOCK_MODE != 0);
    if !header.starts_with(&MAGIC) {
        return Err(ReadError::damaged(PART, 0, "it lacks the magic number"));
    }
    if !(FIRST_WIDTH..=16).contains(&table_bits) {
        return Err(ReadError::damaged(
            PART,
            2,
            format!("codes of {table_bits} bits, not 9 to 16"),
        ));
    }
    let mut read =
        |widest, held| decode(codes, table_bits, widest, clears, &mut watch.beside(held));
    if table_bits > FIRST_WIDTH {
        return Ok(read(table_bits, 0)?.0);
    }
    // Old writers go on to 10 bits once the table of 9 is full, and new ones do not.
    let old = read(FIRST_WIDTH + 1, 0);
    let new = read(FIRST_WIDTH, old.as_ref().map_or(0, |(slp, _)| slp.bytes()));
    match (old, new) {
        (Ok((old, 1..CONVINCING)), Ok((new, _))) if !old.symbols().eq(new.symbols()) => {
            Err(ReadError::Ambiguous("its last codes may have 9 bits, or 10"))
        }
        (Ok((slp, _)), _) | (_, Ok((slp, _))) => Ok(slp),
        (_, Err(error)) => Err(error),
    }
}

/// Returns the grammar, and how many codes had over 9 bits.
fn decode(
    bytes: &[u8],
    table_bits: usize,
    widest: usize,
    clears: bool,
    watch: &mut Watch<'_>,
) -> Result<(Slp, usize), ReadError> {
    let mut string = Lzw::new(Alphabet::bytes(), 256, 256 + u32::from(clears)..1 << table_bits)?;
    let bits_at =
        |at: usize| little_endian(&bytes[at / 8..bytes.len().min(at / 8 + 3)]) >> (at % 8);
    let (end, mut at, mut wide_codes) = (8 * bytes.len(), 0, 0);
    let (mut width, mut next_width, mut width_start) = (FIRST_WIDTH, None, 0);
    loop {
        if end - at < 8 && bits_at(at) == 0 {
            return Ok((string.into_grammar(watch)?, wide_codes));
        }
        if let Some(next) = next_width.take() {
            // Writers put out groups of 8 codes, and pad the last of each width.
            at = width_start + (at - width_start).next_multiple_of(8 * width);
            (width, width_start) = (next, at);
            if at == end {
                continue;
            }
        }
        if at + width > end {
            return Err(ReadError::CutOff(PART));
        }
        let code = bits_at(at) as u32 & ((1 << width) - 1);
        if clears && code == CLEAR {
            string.clear();
            next_width = Some(FIRST_WIDTH);
        } else {
            string.reserve(watch)?;
            string
                .push(code)
                .map_err(|error| ReadError::of_item(PART, HEADER_SIZE + at / 8, error))?;
            next_width = (width < widest && string.next_entry() >> width > 0).then_some(width + 1);
        }
        (at, wide_codes) = (at + width, wide_codes + usize::from(width > FIRST_WIDTH));
    }
}
