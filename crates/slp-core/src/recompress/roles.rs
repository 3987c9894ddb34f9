//! Chooses which letters join in a round.

use std::cmp::Reverse;

use crate::VarId;

/// What a letter does in one pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Idle,
    /// It joins the copies of itself on either side.
    Run,
    /// It joins a `Right` letter that follows it.
    Left,
    Right,
}

pub(super) fn key(left: VarId, right: VarId) -> u64 {
    u64::from(left.0) << 32 | u64::from(right.0)
}

/// Two unequal letters, and how often they are neighbours in the strings.
struct Neighbours {
    left: u32,
    right: u32,
    weight: u64,
}

/// Gives idle letters sides, so that at least an eighth of the weight is joined.
pub(super) fn choose_pairs(weights: impl IntoIterator<Item = (u64, u64)>, roles: &mut [Role]) {
    let unpack = |(key, weight)| Neighbours { left: (key >> 32) as u32, right: key as u32, weight };
    let mut pairs: Vec<Neighbours> = weights.into_iter().map(unpack).collect();
    pairs.sort_unstable_by_key(|pair| {
        (Reverse(pair.weight), key(VarId(pair.left), VarId(pair.right)))
    });
    for pair in &pairs {
        let (left, right) = (pair.left as usize, pair.right as usize);
        if roles[left] != Role::Right && roles[right] != Role::Left {
            (roles[left], roles[right]) = (Role::Left, Role::Right);
        }
    }
    // Heaviest first makes the fewest distinct letters, but promises no share.
    let all: u128 = pairs.iter().map(|pair| u128::from(pair.weight)).sum();
    if 8 * weight_between(&pairs, roles, [Role::Left, Role::Right]) < all {
        cut(&mut pairs, roles);
    }
}

fn weight_between(pairs: &[Neighbours], roles: &[Role], sides: [Role; 2]) -> u128 {
    let fits = |pair: &&Neighbours| [pair.left, pair.right].map(|l| roles[l as usize]) == sides;
    pairs.iter().filter(fits).map(|pair| u128::from(pair.weight)).sum()
}

/// Joins a quarter of the weight: each letter goes opposite most of its earlier neighbours, and
/// the better of the two directions is kept.
fn cut(pairs: &mut [Neighbours], roles: &mut [Role]) {
    let later = |pair: &Neighbours| pair.left.max(pair.right);
    pairs.sort_unstable_by_key(later);
    roles.fill(Role::Left);
    for group in pairs.chunk_by(|x, y| later(x) == later(y)) {
        let pull = |pair: &Neighbours| match roles[pair.left.min(pair.right) as usize] {
            Role::Left => i128::from(pair.weight),
            _ => -i128::from(pair.weight),
        };
        if group.iter().map(pull).sum::<i128>() > 0 {
            roles[later(&group[0]) as usize] = Role::Right;
        }
    }
    let forward = weight_between(pairs, roles, [Role::Left, Role::Right]);
    let flip = forward < weight_between(pairs, roles, [Role::Right, Role::Left]);
    let sides = roles.to_vec();
    roles.fill(Role::Idle);
    for pair in pairs {
        let (left, right) = (pair.left as usize, pair.right as usize);
        if sides[left] != sides[right] && (sides[left] == Role::Left) != flip {
            (roles[left], roles[right]) = (Role::Left, Role::Right);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cut_joins_a_quarter() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let mut pairs: Vec<_> = (0..rng.usize(1..40))
                .map(|_| (rng.u32(..9), rng.u32(1..9), rng.u64(1..100)))
                .map(|(left, step, weight)| Neighbours { left, right: (left + step) % 9, weight })
                .collect();
            let mut roles = [Role::Idle; 9];
            cut(&mut pairs, &mut roles);
            let all: u64 = pairs.iter().map(|pair| pair.weight).sum();
            assert!(4 * weight_between(&pairs, &roles, [Role::Left, Role::Right]) >= all.into());
        }
    }
}
