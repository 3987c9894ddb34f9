use slp_core::budget::Watch;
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
    Watch::unheard(|watch| parse(rules, sequence, watch))
}

pub(crate) fn parse(
    rules: &[u8],
    sequence: &[u8],
    watch: &mut Watch<'_>,
) -> Result<Slp, ReadError> {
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

    let (building, mut defined, mut phrases) = (&mut watch.beside(0), Vec::new(), Vec::new());
    building.reserve(&mut defined, pairs.len() / (2 * ID))?;
    building.reserve(&mut phrases, sequence.len() / ID)?;
    let mut builder = building.builder(pairs.len() / (2 * ID))?;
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
        builder.keep_room(3, 0, building)?;
        let left = look_up(&mut builder, &defined, &pair[..ID], RULES, offset)?;
        let right = look_up(&mut builder, &defined, &pair[ID..], RULES, offset + ID)?;
        defined.push(builder.pair(left, right)?);
    }
    for (offset, id) in (0..).step_by(ID).zip(sequence.chunks(ID)) {
        builder.keep_room(1, 0, building)?;
        phrases.push(look_up(&mut builder, &defined, id, SEQUENCE, offset)?);
    }
    if phrases.is_empty() && !defined.is_empty() {
        return Err(ReadError::CutOff(SEQUENCE));
    }
    let root = building.concat(&mut builder, &phrases, 0)?;
    drop((defined, phrases));
    Ok(watch.finish(builder, root, alphabet_below(terminals as u64))?)
}

fn is_distinct(bytes: &[u8]) -> bool {
    let mut seen = [false; 256];
    bytes.iter().all(|&byte| !std::mem::replace(&mut seen[usize::from(byte)], true))
}
