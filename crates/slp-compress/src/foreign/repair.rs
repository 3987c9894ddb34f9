use slp_core::{Builder, MAX_RULES, Slp, Symbol, VarId};

use super::{ReadError, alphabet_below, little_endian};

const RULES: &str = "file of RePair rules (.R)";
const SEQUENCE: &str = "RePair sequence (.C)";

/// The bytes of an id.
const ID: usize = 4;

/// Reads the `.R` and `.C` files of Navarro's RePair, for characters or integers, or of BigRePair.
///
/// The symbols are bytes or, where the alphabet has more than 256, bare numbers.
///
/// # Errors
/// If a file is cut off, an id is used before it is defined, or a limit is passed.
pub fn read_repair(rules: &[u8], sequence: &[u8]) -> Result<Slp, ReadError> {
    let (size, rest) = rules.split_at_checked(ID).ok_or(ReadError::CutOff(RULES))?;
    let terminals = little_endian(size) as usize;
    if terminals > MAX_RULES {
        return Err(slp_core::Error::TooManyRules.into());
    }
    // Only the variant for characters has a map. Rules cannot pass for one: their high bytes repeat.
    let map = rest.get(..terminals).filter(|map| is_distinct(map)).unwrap_or_default();
    let pairs = &rest[map.len()..];
    if !pairs.len().is_multiple_of(2 * ID) {
        return Err(ReadError::CutOff(RULES));
    }
    if !sequence.len().is_multiple_of(ID) {
        return Err(ReadError::CutOff(SEQUENCE));
    }

    let (mut builder, mut defined) = (Builder::with_capacity(pairs.len() / (2 * ID)), Vec::new());
    let look_up = |builder: &mut Builder, defined: &[VarId], id: &[u8], part, offset: usize| {
        let id = little_endian(id) as usize;
        let Some(rule) = id.checked_sub(terminals) else {
            return Ok(builder.terminal(map.get(id).map_or(Symbol(id as u32), |&byte| byte.into())));
        };
        let undefined =
            || ReadError::damaged(part, offset, format!("id {id} is not defined before it"));
        defined.get(rule).copied().ok_or_else(undefined)
    };
    for (offset, pair) in (ID + map.len()..).step_by(2 * ID).zip(pairs.chunks(2 * ID)) {
        let left = look_up(&mut builder, &defined, &pair[..ID], RULES, offset)?;
        let right = look_up(&mut builder, &defined, &pair[ID..], RULES, offset + ID)?;
        defined.push(builder.pair(left, right)?);
    }
    let ids = (0..).step_by(ID).zip(sequence.chunks(ID));
    let phrases: Vec<VarId> = ids
        .map(|(offset, id)| look_up(&mut builder, &defined, id, SEQUENCE, offset))
        .collect::<Result<_, _>>()?;
    if phrases.is_empty() && !defined.is_empty() {
        return Err(ReadError::CutOff(SEQUENCE));
    }
    let root = builder.concat(&phrases).map_err(crate::Error::from)?;
    Ok(builder.finish(root, alphabet_below(terminals as u64)))
}

fn is_distinct(bytes: &[u8]) -> bool {
    let mut seen = [false; 256];
    bytes.iter().all(|&byte| !std::mem::replace(&mut seen[usize::from(byte)], true))
}
