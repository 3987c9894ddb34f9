//! The bytes that stand for bases and amino acids.

pub(crate) fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || b"*-.".contains(&byte)
}

pub(crate) fn is_gap(byte: u8) -> bool {
    matches!(byte, b'-' | b'.')
}

/// A line without its blanks, and perhaps in upper case and without gaps.
pub(crate) fn as_residues(line: &[u8], is_folded: bool, ungap: bool) -> Vec<u8> {
    let kept = line.iter().filter(|byte| !(byte.is_ascii_whitespace() || ungap && is_gap(**byte)));
    kept.map(|byte| if is_folded { byte.to_ascii_uppercase() } else { *byte }).collect()
}

pub(crate) fn is_base(byte: u8) -> bool {
    matches!(byte.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T' | b'U' | b'N')
}
