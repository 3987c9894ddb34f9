use slp_core::budget::Watch;
use slp_core::{MAX_LEN, Slp, Symbol};

use super::{ReadError, alphabet_below, little_endian};
use crate::Error;
use crate::avl::AvlString;

const PART: &str = "list of LZ77 factors";

/// The size of a position, and of a length, in a list of factors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FieldWidth {
    /// Five bytes.
    Bits40,
    /// Eight bytes.
    Bits64,
}

/// Reads little-endian pairs of a position and a length, as Kempa's LZ77 tools write them. A length
/// of 0 makes the position a literal. Without a `width`, the one that fits is taken.
///
/// The symbols are bytes or, where a literal is above 255, bare numbers.
///
/// # Errors
/// If the list is cut off, a copy starts outside the string, both widths fit, or a limit is passed.
pub fn read_lz77(file: &[u8], width: Option<FieldWidth>) -> Result<Slp, ReadError> {
    Watch::unheard(|watch| parse(file, width, watch))
}

pub(crate) fn parse(
    file: &[u8],
    width: Option<FieldWidth>,
    watch: &mut Watch<'_>,
) -> Result<Slp, ReadError> {
    let size = match width {
        Some(FieldWidth::Bits40) => 5,
        Some(FieldWidth::Bits64) => 8,
        None => match [5, 8].map(|size| check(file, size)) {
            [Ok(_), Ok(_)] if !file.is_empty() => {
                return Err(ReadError::Ambiguous("with fields of 40 bits, or of 64"));
            }
            [Ok(_), Err(_)] => 5,
            // Read as 40 bits, a list of 64 fails at its second item, if not before.
            [Err(fault), Err(ReadError::Damaged { offset: 0, .. })] => return Err(fault),
            _ => 8,
        },
    };
    let (alphabet, mut string) = (alphabet_below(check(file, size)?), AvlString::default());
    let most = AvlString::rules_a_push(usize::MAX);
    for (_, [start, len]) in fields(file, size) {
        string.make_room(most, watch)?;
        match len {
            0 => string.push_symbol(Symbol(start as u32))?,
            _ => string.push_copy(start, len)?,
        }
    }
    string.make_room(most, watch)?;
    Ok(string.finish(alphabet, watch)?)
}

fn fields(file: &[u8], size: usize) -> impl Iterator<Item = (usize, [u64; 2])> {
    let pairs = file
        .chunks_exact(2 * size)
        .map(move |pair| [&pair[..size], &pair[size..]].map(little_endian));
    (0..).step_by(2 * size).zip(pairs)
}

/// Checks a list without building anything, and returns one more than its largest literal.
fn check(file: &[u8], size: usize) -> Result<u64, ReadError> {
    let (mut decoded, mut end) = (0_u64, 0);
    for (offset, [start, len]) in fields(file, size) {
        if len > 0 && start >= decoded {
            return Err(ReadError::damaged(PART, offset, Error::CopyAhead { start, decoded }));
        } else if len == 0 && start > u32::MAX.into() {
            return Err(ReadError::damaged(PART, offset, "a literal has more than 32 bits"));
        } else if len == 0 {
            end = end.max(start + 1);
        }
        decoded = decoded.saturating_add(len.max(1));
        if decoded > MAX_LEN {
            return Err(slp_core::Error::TooLong.into());
        }
    }
    if file.len().is_multiple_of(2 * size) { Ok(end) } else { Err(ReadError::CutOff(PART)) }
}
