//! Random grammars whose length and size can be set apart.

use anyhow::Result;
use benches::DNA;
use fastrand::Rng;
use slp_core::{Alphabet, Builder, Slp, VarId};

/// Layers of variables, in which each joins two of the layer below.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Family {
    pub(super) name: &'static str,
    /// The lowest variables have 2^this symbols, and grow by one symbol a rule.
    chain_order: u32,
}

/// The two partitions agree on balanced grammars, and differ on chains.
pub(super) const FAMILIES: [Family; 2] =
    [Family { name: "balanced", chain_order: 1 }, Family { name: "chains", chain_order: 6 }];

impl Family {
    /// A grammar of 2^`order` symbols, with up to `width` variables in a layer.
    pub(super) fn grammar(self, order: u32, width: usize, seed: u64) -> Result<Slp> {
        let (mut builder, mut rng) = (Builder::new(), Rng::with_seed(seed));
        let letters: Vec<VarId> = DNA.iter().map(|&base| builder.terminal(base.into())).collect();
        let mut chain = || {
            let mut draw = || letters[rng.usize(..letters.len())];
            (1..1 << self.chain_order).try_fold(draw(), |chain, _| builder.pair(chain, draw()))
        };
        let mut layer = (0..width).map(|_| chain()).collect::<Result<Vec<_>, _>>()?;
        for _ in self.chain_order..order {
            // Every variable is used twice, so that few drop out of the grammar.
            let mut children = layer.repeat(2);
            rng.shuffle(&mut children);
            let pairs = children.chunks(2).map(|pair| builder.pair(pair[0], pair[1]));
            layer = pairs.collect::<Result<_, _>>()?;
        }
        Ok(builder.finish(Some(layer[0]), Alphabet::bytes()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn width_sets_the_size_and_not_the_length() {
        for family in FAMILIES {
            let [narrow, wide] = [4, 32].map(|width| family.grammar(16, width, 1).unwrap());
            assert_eq!([narrow.len(), wide.len()], [1 << 16; 2]);
            assert!(wide.rule_count() > 4 * narrow.rule_count());
        }
    }
}
