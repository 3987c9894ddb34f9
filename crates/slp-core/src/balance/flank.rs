use super::rebuilt::Rebuilt;
use crate::{Error, VarId};

/// Joins the parts that hang off one side of a path. They are listed from the outside in.
pub(super) struct Flank<'a, 'w> {
    pub(super) builder: &'a mut Rebuilt<'w>,
    pub(super) on_left: bool,
}

impl Flank<'_, '_> {
    /// A variable for `parts[start..]`, for each of the ascending `starts`.
    pub(super) fn tails_from(
        &mut self,
        parts: &[VarId],
        starts: impl Iterator<Item = usize> + Clone,
    ) -> Result<Vec<Option<VarId>>, Error> {
        let mut cuts: Vec<usize> = starts.clone().chain([parts.len()]).collect();
        cuts.dedup();
        let groups = cuts.windows(2).map(|cut| self.tree(&parts[cut[0]..cut[1]]));
        let mut tails = groups.collect::<Result<Vec<_>, _>>()?;
        self.make_tails(&mut tails)?;
        Ok(starts
            .map(|start| tails.get(cuts.partition_point(|&cut| cut < start)).copied())
            .collect())
    }

    /// Replaces each of k parts by a variable for it and all that follow, in at most 3k rules.
    fn make_tails(&mut self, parts: &mut [VarId]) -> Result<(), Error> {
        if parts.len() < 2 {
            return Ok(());
        }
        // What lies before the pivot, and what lies after it, each fit in `half`.
        let total: u64 = parts.iter().map(|&part| self.builder.len_of(part)).sum();
        let half = total.next_power_of_two() / 2;
        let (mut pivot, mut len) = (parts.len(), 0);
        while len <= half {
            pivot -= 1;
            len += self.builder.len_of(parts[pivot]);
        }
        let (outer, inner) = parts.split_at_mut(pivot);
        self.make_tails(&mut inner[1..])?;
        if let [pivot, rest, ..] = inner {
            *pivot = self.pair(*pivot, *rest)?;
        }

        // Every tail of the outer parts costs a rule, so pairing them up keeps the total linear.
        let couples = outer.rchunks(2).rev().map(|couple| self.tree(couple));
        let mut couples = couples.collect::<Result<Vec<_>, _>>()?;
        self.make_tails(&mut couples)?;
        let mut following = inner[0];
        for (couple, &tail) in outer.rchunks_mut(2).zip(couples.iter().rev()) {
            if let [_, second] = couple {
                *second = self.pair(*second, following)?;
            }
            following = self.pair(tail, inner[0])?;
            couple[0] = following;
        }
        Ok(())
    }

    /// One or more `parts` under a tree in which long parts lie high.
    fn tree(&mut self, parts: &[VarId]) -> Result<VarId, Error> {
        match *parts {
            [only] => return Ok(only),
            [outer, inner] => return self.pair(outer, inner),
            _ => {}
        }
        let mut end = 0;
        let doubled_middle = |&part: &VarId| {
            let start = end;
            end += self.builder.len_of(part);
            start + end
        };
        let middles: Vec<u64> = parts.iter().map(doubled_middle).collect();
        self.trie(parts, &middles)
    }

    /// Splits `parts` at the highest bit in which their ascending `keys` differ.
    fn trie(&mut self, parts: &[VarId], keys: &[u64]) -> Result<VarId, Error> {
        let Some(bit) = (keys[0] ^ keys[keys.len() - 1]).checked_ilog2() else {
            return Ok(parts[0]);
        };
        let split = keys.partition_point(|key| key >> bit & 1 == 0);
        let outer = self.trie(&parts[..split], &keys[..split])?;
        let inner = self.trie(&parts[split..], &keys[split..])?;
        self.pair(outer, inner)
    }

    fn pair(&mut self, outer: VarId, inner: VarId) -> Result<VarId, Error> {
        if self.on_left { self.builder.pair(outer, inner) } else { self.builder.pair(inner, outer) }
    }
}
