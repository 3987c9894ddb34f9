//! Strings without the ends that they share. Under uniform costs, a best path pairs those.

use crate::problem::{shared_byte_prefix, shared_byte_suffix};

/// The length of the common start, and what lies between that and the common end.
#[inline(always)]
pub(super) fn middles([a, b]: [&[u8]; 2]) -> (usize, [&[u8]; 2]) {
    let prefix = shared_byte_prefix(a, b);
    let suffix = shared_byte_suffix(&a[prefix..], &b[prefix..]);
    (prefix, [&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix]])
}

/// The same middles of UTF-8, in which characters stay whole.
#[inline]
pub(super) fn middles_of_text<'t>(a: &'t str, b: &'t str) -> [&'t str; 2] {
    let (mut prefix, [inner, _]) = middles([a.as_bytes(), b.as_bytes()]);
    let mut suffix = a.len() - prefix - inner.len();
    while !a.is_char_boundary(prefix) {
        prefix -= 1;
    }
    while !a.is_char_boundary(a.len() - suffix) {
        suffix -= 1;
    }
    [&a[prefix..a.len() - suffix], &b[prefix..b.len() - suffix]]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_that_share_bytes_stay_whole() {
        assert_eq!(middles_of_text("aéxéb", "aèxũb"), ["éxé", "èxũ"]);
        assert_eq!(middles_of_text("éé", "é"), ["é", ""]);
        assert_eq!(middles_of_text("é", "Ã©"), ["é", "Ã©"]);
        assert_eq!(middles_of_text("€", "₫¬"), ["€", "₫¬"]);
    }
}
