//! IUPAC's codes for sets of bases.

/// Each code at the number whose bits are its bases: A is 1, C is 2, G is 4 and T is 8.
const CODES: &[u8; 16] = b"-ACMGRSVTWYHKDBN";

fn bases(code: u8) -> Option<usize> {
    let upper = if code.eq_ignore_ascii_case(&b'U') { b'T' } else { code.to_ascii_uppercase() };
    CODES.iter().position(|&known| known == upper)
}

/// Whether two symbols are equal, or are codes in one case that share a base.
pub fn may_be_equal(a: u8, b: u8) -> bool {
    a == b
        || a.is_ascii_lowercase() == b.is_ascii_lowercase()
            && bases(a).zip(bases(b)).is_some_and(|(a, b)| a & b != 0)
}

/// The code of the opposite strand, in the same case, if it is a code.
pub fn complement(code: u8) -> Option<u8> {
    let opposite = CODES[(bases(code)? as u8).reverse_bits() as usize >> 4];
    Some(if code.is_ascii_lowercase() { opposite.to_ascii_lowercase() } else { opposite })
}
