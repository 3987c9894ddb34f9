//! Online minima under concave costs, by a stack of candidates (Galil and Giancarlo 1989).

use alloc::vec::Vec;

use crate::{Extremum, Number};

/// Like [`online_minima`](crate::online_minima), for costs that are inverse Monge where `from < to`, with
/// `O(size log size)` calls of `cost`.
///
/// That is so for `best[from].value` plus a concave function of a segment's size, such as a logarithmic gap
/// penalty. Costs may be [forbidden](crate#forbidden-entries) for all segments that start at some place
/// after 0, or for all that end at some place. Such an end gets index 0, and no segment starts there.
///
/// ```
/// // A trip of 12 stops costs the root of its length, and every fourth stop pays a bonus.
/// let best = smawk::online_minima_concave(0.0, 13, |best, from, to| {
///     best[from].value + ((to - from) as f64).sqrt() - if to % 4 == 0 { 1.5 } else { 0.0 }
/// });
/// assert_eq!((best[12].index, best[12].value), (8, 1.5));
/// ```
pub fn online_minima_concave<T: Number>(
    initial: T,
    size: usize,
    cost: impl Fn(&[Extremum<T>], usize, usize) -> T,
) -> Vec<Extremum<T>> {
    let mut best = Vec::with_capacity(size);
    best.extend((size > 0).then_some(Extremum { index: 0, value: initial }));
    let is_allowed = |&to: &usize| T::FORBIDDEN.is_none() || !cost(&best, 0, to).is_forbidden();
    let targets = Vec::from_iter((1..size).filter(is_allowed));
    let skip_to = |best: &mut Vec<Extremum<T>>, end: usize| {
        T::FORBIDDEN.inspect(|&value| best.resize(end, Extremum { index: 0, value }));
    };
    // A newer source wins the nearer targets. Each candidate is the best up to a place in `targets`.
    let (mut candidates, mut newest) = (Vec::<(usize, usize)>::new(), 0);
    for (place, &to) in targets.iter().enumerate() {
        skip_to(&mut best, to);
        candidates.pop_if(|&mut (_, end)| end == place);
        let mut won = if candidates.is_empty() { targets.len() } else { place };
        while let Some(&(rival, end)) = candidates.last() {
            let wins = |&to: &usize| cost(&best, newest, to) < cost(&best, rival, to);
            if !wins(&targets[won]) {
                break;
            } else if !wins(&targets[end - 1]) {
                won += targets[won..end - 1].partition_point(wins);
                break;
            }
            won = end;
            candidates.pop();
        }
        candidates.extend((won > place).then_some((newest, won)));
        let (index, _) = candidates[candidates.len() - 1];
        best.push(Extremum { index, value: cost(&best, index, to) });
        newest = to;
    }
    skip_to(&mut best, size);
    best
}
