//! How far two strings agree, from either end.

/// Items that are compared at a time, as vectors.
const BATCH: usize = 16;

#[inline(always)]
fn are_equal<T: Eq>(a: &[T; BATCH], b: &[T; BATCH]) -> bool {
    a.iter().zip(b).fold(true, |all, (a, b)| all & (a == b))
}

#[inline]
pub(crate) fn shared_prefix<T: Eq>(a: &[T], b: &[T]) -> usize {
    let batches = a.as_chunks().0.iter().zip(b.as_chunks().0);
    let whole = BATCH * batches.take_while(|(a, b)| are_equal(a, b)).count();
    whole + a[whole..].iter().zip(&b[whole..]).take_while(|(a, b)| a == b).count()
}

#[inline]
pub(crate) fn shared_suffix<T: Eq>(a: &[T], b: &[T]) -> usize {
    let batches = a.as_rchunks().1.iter().rev().zip(b.as_rchunks().1.iter().rev());
    let whole = BATCH * batches.take_while(|(a, b)| are_equal(a, b)).count();
    let [a, b] = [a, b].map(|items| items[..items.len() - whole].iter().rev());
    whole + a.zip(b).take_while(|(a, b)| a == b).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_is_found_at_every_place() {
        let a = Vec::from_iter(0..70);
        for at in 0..a.len() {
            let mut b = a.clone();
            b[at] = -1;
            assert_eq!([shared_prefix(&a, &b), shared_suffix(&a, &b)], [at, 69 - at]);
            assert_eq!([shared_prefix(&a, &a[..at]), shared_suffix(&a[at..], &a)], [at, 70 - at]);
        }
    }
}
