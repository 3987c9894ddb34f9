//! Shortest paths with a given number of links, a layer of SMAWK for each link.
//!
//! As in Hirschberg's method, the two halves of a path are searched towards each other, and meet at its middle
//! vertex. So only one layer of each is held.

use alloc::{vec, vec::Vec};
use core::cell::Cell;

use crate::search::{Problem, RowSearch};
use crate::{Error, Number};

/// A path through numbered vertices.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path<T> {
    /// Its vertices in order, with both of its ends.
    pub vertices: Vec<usize>,
    /// The sum of its links.
    pub weight: T,
}

/// A lightest path of exactly `links` links from vertex 0 to vertex `size - 1`, if there is one.
///
/// A link goes from a vertex to any later one, and `cost(from, to)` must be Monge where `from < to`. It takes
/// `O(links (size - links) + links)` calls of `cost`, and `O(size)` space. Links may be
/// [forbidden](crate#forbidden-entries); a vertex that no link reaches then takes a call for each one before
/// it that is still in range.
///
/// ```
/// // Split sorted points into three clusters, each costing the square of its width.
/// let points = [1, 2, 3, 10, 12, 30, 31_i32];
/// let width = |from: usize, to: usize| (points[to - 1] - points[from]).pow(2);
/// let best = smawk::k_link_path(points.len() + 1, 3, width)?;
/// assert_eq!(best, Some(smawk::Path { vertices: vec![0, 3, 5, 7], weight: 9 }));
/// # Ok::<(), smawk::Error>(())
/// ```
///
/// # Errors
/// [`Error::Overflow`] if a sum that had to be compared does not fit `T`.
pub fn k_link_path<T: Number>(
    size: usize,
    links: usize,
    cost: impl Fn(usize, usize) -> T,
) -> Result<Option<Path<T>>, Error> {
    if links >= size || (links == 0 && size > 1) {
        return Ok(None);
    }
    let (mut search, mut vertices) = (RowSearch::new(), vec![0; links + 1]);
    vertices[links] = size - 1;
    let mut pending = vec![(0, links)];
    while let Some((first, last)) = pending.pop() {
        if last - first < 2 {
            continue;
        }
        let (middle, start, end) = (first.midpoint(last), vertices[first], vertices[last]);
        let spare = end - start - (last - first);
        let ahead = layer(&mut search, middle - first, spare, |u, v| cost(start + u, start + v))?;
        let behind = layer(&mut search, last - middle, spare, |u, v| cost(end - v, end - u))?;
        let (mut behind, mut best) = (behind.into_iter().rev().peekable(), None);
        for (vertex, before) in ahead {
            while behind.next_if(|&(back, _)| end - back < start + vertex).is_some() {}
            if let Some((_, after)) = behind.next_if(|&(back, _)| end - back == start + vertex) {
                let weight = before.checked_sum(after).ok_or(Error::Overflow)?;
                if best.is_none_or(|(_, least)| weight < least) {
                    best = Some((start + vertex, weight));
                }
            }
        }
        let Some((vertex, _)) = best else { return Ok(None) };
        vertices[middle] = vertex;
        pending.extend([(first, middle), (middle, last)]);
    }
    let add = |sum: T, link: &[usize]| sum.checked_sum(cost(link[0], link[1]));
    let weight = vertices.windows(2).try_fold(T::ZERO, add).ok_or(Error::Overflow)?;
    Ok((!weight.is_forbidden()).then_some(Path { vertices, weight }))
}

/// The vertices that so many `links` reach from 0, skipping at most `spare`, each with its lightest path.
fn layer<T: Number>(
    search: &mut RowSearch<T>,
    links: usize,
    spare: usize,
    cost: impl Fn(usize, usize) -> T,
) -> Result<Vec<(usize, T)>, Error> {
    let (mut reached, mut targets, overflows) = (vec![(0, T::ZERO)], Vec::new(), Cell::new(false));
    for link in 1..=links {
        // The sources of a target start at its first finite link, which never moves left.
        let (mut first, mut end) = (0, 0);
        targets.clear();
        for to in link..=link + spare {
            end += usize::from(reached.get(end).is_some_and(|&(from, _)| from < to));
            let is_finite =
                |&at: &usize| T::FORBIDDEN.is_none() || !cost(reached[at].0, to).is_forbidden();
            if let Some(at) = (first..end).find(is_finite) {
                first = at;
                targets.push((to, first..end));
            }
        }
        let entry = |row: usize, column: usize| {
            let (from, before) = reached[column];
            before.checked_sum(cost(from, targets[row].0)).unwrap_or_else(|| {
                overflows.set(true);
                before
            })
        };
        let (rows, columns) = (targets.len(), reached.len());
        let span = |row: usize| targets[row].1.clone();
        search.run(&Problem { rows, columns, entry, span, beats: T::lt });
        if overflows.get() {
            return Err(Error::Overflow);
        }
        reached.clear();
        reached.extend(targets.iter().zip(&search.found).map(|(&(to, _), best)| (to, best.value)));
    }
    Ok(reached)
}
