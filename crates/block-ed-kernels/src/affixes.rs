//! How far two strings agree, from either end.

/// Items that are compared at a time, as vectors.
const BATCH: usize = 16;

#[inline(always)]
fn are_equal<T: Eq>(a: &[T; BATCH], b: &[T; BATCH]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a == b))
}

/// The length of the longest common prefix.
#[inline]
pub fn shared_prefix<T: Eq>(a: &[T], b: &[T]) -> usize {
    let batches = a.as_chunks().0.iter().zip(b.as_chunks().0);
    let whole = BATCH * batches.take_while(|(a, b)| are_equal(a, b)).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

/// The length of the longest common suffix.
#[inline]
pub fn shared_suffix<T: Eq>(a: &[T], b: &[T]) -> usize {
    let batches = a.as_rchunks().1.iter().rev().zip(b.as_rchunks().1.iter().rev());
    let whole = BATCH * batches.take_while(|(a, b)| are_equal(a, b)).count();
    let [a, b] = [a, b].map(|items| items[..items.len() - whole].iter().rev());
    whole + a.zip(b).take_while(|(a, b)| a == b).count()
}

#[inline(always)]
fn differences(a: &[u8; 8], b: &[u8; 8]) -> u64 {
    u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b)
}

/// [`shared_prefix`] by words, which on short strings takes under half the time.
#[inline]
pub fn shared_byte_prefix(a: &[u8], b: &[u8]) -> usize {
    let words = a.as_chunks().0.iter().zip(b.as_chunks().0).map(|(a, b)| differences(a, b));
    let whole = a.len().min(b.len()) / 8 * 8;
    let rest = || whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count();
    words
        .enumerate()
        .find(|word| word.1 != 0)
        .map_or_else(rest, |(at, bits)| 8 * at + bits.trailing_zeros() as usize / 8)
}

/// [`shared_suffix`] by words.
#[inline]
pub fn shared_byte_suffix(a: &[u8], b: &[u8]) -> usize {
    let len = a.len().min(b.len());
    let ((head_a, a), (head_b, b)) =
        (a[a.len() - len..].as_rchunks(), b[b.len() - len..].as_rchunks());
    let rest = || 8 * a.len() + head_a.iter().zip(head_b).rev().take_while(|(a, b)| a == b).count();
    let words = a.iter().zip(b).rev().map(|(a, b)| differences(a, b));
    words
        .enumerate()
        .find(|word| word.1 != 0)
        .map_or_else(rest, |(at, bits)| 8 * at + bits.leading_zeros() as usize / 8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_found_at_every_place() {
        let a = Vec::from_iter(0..70_u8);
        for at in 0..a.len() {
            let mut b = a.clone();
            b[at] = u8::MAX;
            assert_eq!([shared_byte_prefix(&a, &b), shared_byte_suffix(&a, &b)], [at, 69 - at]);
            assert_eq!(
                [shared_byte_prefix(&a, &a[..at]), shared_byte_suffix(&a[at..], &a)],
                [at, 70 - at]
            );
            assert_eq!([shared_prefix(&a, &b), shared_suffix(&a, &b)], [at, 69 - at]);
            assert_eq!([shared_prefix(&a, &a[..at]), shared_suffix(&a[at..], &a)], [at, 70 - at]);
        }
    }
}
