//! The fixed part at the start of a file.

use super::error::{ReadError, VERSION};
use crate::{Error, MAX_LEN, MAX_RULES, Unit};

/// The first bytes of every file. Like PNG's, they show damage by a transfer in text mode.
pub const MAGIC: [u8; 8] = *b"\x89SLP\r\n\x1a\n";

/// The units, by their code. The last is that of bare numbers.
const UNITS: [Option<Unit>; 5] =
    [Some(Unit::Byte), Some(Unit::Char), Some(Unit::Word), Some(Unit::Line), None];

/// From version 2, this is added to the code of bytes or characters that are the copy of a file.
const FILE_COPY: u16 = 256;

pub(super) struct Header {
    pub(super) is_file_copy: bool,
    pub(super) unit: Option<Unit>,
    pub(super) symbols: u64,
    pub(super) pairs: u64,
    pub(super) len: u64,
    /// The bytes between the header and the checksum.
    pub(super) body: u64,
}

impl Header {
    pub(super) const SIZE: usize = 44;

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        let unit = UNITS.iter().take_while(|&&unit| unit != self.unit).count() as u16;
        let (version, unit) =
            if self.is_file_copy { (VERSION, FILE_COPY + unit) } else { (1, unit) };
        let counts = [self.symbols, self.pairs, self.len, self.body].map(u64::to_le_bytes);
        [&MAGIC[..], &version.to_le_bytes(), &unit.to_le_bytes(), counts.as_flattened()].concat()
    }

    /// Reads the start of a file, and checks its claims against the limits.
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, ReadError> {
        if !bytes.iter().zip(MAGIC).all(|(&byte, magic)| byte == magic) {
            return Err(ReadError::NotAGrammar);
        }
        let field = |at: usize, size: usize| {
            let digits = bytes.get(at..at + size).ok_or(ReadError::CutOff)?;
            Ok::<u64, ReadError>(digits.iter().rfold(0, |high, &low| high << 8 | u64::from(low)))
        };
        let version = field(8, 2)? as u16;
        if !(1..=VERSION).contains(&version) {
            return Err(ReadError::UnknownVersion(version));
        }
        let code = field(10, 2)? as u16;
        let is_file_copy = version >= 2 && matches!(code.checked_sub(FILE_COPY), Some(0 | 1));
        let unit = UNITS.get(usize::from(if is_file_copy { code - FILE_COPY } else { code }));
        let header = Self {
            is_file_copy,
            unit: *unit.ok_or(ReadError::Damaged("an unknown unit"))?,
            symbols: field(12, 8)?,
            pairs: field(20, 8)?,
            len: field(28, 8)?,
            body: field(36, 8)?,
        };
        if header.symbols.saturating_add(header.pairs) > MAX_RULES as u64 {
            Err(Error::TooManyRules.into())
        } else if header.len > MAX_LEN {
            Err(Error::TooLong.into())
        } else {
            Ok(header)
        }
    }
}
