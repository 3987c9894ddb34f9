//! The fixed part at the start of a file.

use super::{MAGIC, ReadError, VERSION};
use crate::{Error, MAX_LEN, MAX_RULES, Unit};

/// The units, by their code. The last is that of bare numbers.
const UNITS: [Option<Unit>; 5] =
    [Some(Unit::Byte), Some(Unit::Char), Some(Unit::Word), Some(Unit::Line), None];

pub(super) struct Header {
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
        let counts = [self.symbols, self.pairs, self.len, self.body].map(u64::to_le_bytes);
        [&MAGIC[..], &VERSION.to_le_bytes(), &unit.to_le_bytes(), counts.as_flattened()].concat()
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
        if version != VERSION {
            return Err(ReadError::UnknownVersion(version));
        }
        let header = Self {
            unit: *UNITS
                .get(field(10, 2)? as usize)
                .ok_or(ReadError::Damaged("an unknown unit"))?,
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
