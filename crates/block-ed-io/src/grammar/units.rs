//! What a grammar's symbols can stand for.

use block_ed::{Slp, Unit};

use crate::error::{Cause, Result};
use crate::terminals::terminals;

/// The longest grammar that is expanded, as a stream, to read its text.
pub(crate) const LONGEST_SPLIT: u64 = 1 << 34;

/// Whether the grammar's symbols are those of `unit`. If not, its text must be split into them.
pub(crate) fn has_unit(slp: &Slp, unit: Option<Unit>) -> Result<bool> {
    let (Some(wanted), found) = (unit, slp.alphabet().unit()) else { return Ok(true) };
    let is_spelled = matches!(found, Some(Unit::Byte | Unit::Char));
    match wanted {
        _ if found == Some(wanted) || slp.is_empty() => Ok(true),
        // ASCII is the same in bytes and in characters.
        Unit::Byte | Unit::Char if is_spelled && is_ascii(slp) => Ok(true),
        Unit::Word | Unit::Line if is_spelled && slp.len() <= LONGEST_SPLIT => Ok(false),
        Unit::Word | Unit::Line if is_spelled => Err(Cause::TooLongToSplit),
        _ => Err(Cause::WrongUnit { found, wanted }),
    }
}

pub(crate) fn is_ascii(slp: &Slp) -> bool {
    terminals(slp).all(|symbol| symbol.0 < 0x80)
}

/// Whether reading its bytes as text would change nothing.
pub(crate) fn is_plain_text(slp: &Slp) -> bool {
    terminals(slp).all(|symbol| matches!(symbol.0, 1..=0x0c | 0x0e..0x80))
}
