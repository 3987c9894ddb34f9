use crate::Symbol;

/// A variable of one grammar. It means nothing in another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct VarId(pub(crate) u32);

impl VarId {
    /// The variable's place among the rules, from 0: an index for tables with an entry for each.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a variable generates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    /// One symbol.
    Terminal(Symbol),
    /// The first variable's string, then the second's. Both have smaller ids than their parent.
    Pair(VarId, VarId),
}

/// A rule and its length, in 16 bytes. Only terminals have length 1, so no tag is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    operands: [u32; 2],
    pub(crate) len: u64,
}

impl Node {
    pub(crate) fn terminal(symbol: Symbol) -> Self {
        Self { operands: [symbol.0, u32::MAX], len: 1 }
    }

    pub(crate) fn pair(left: VarId, right: VarId, len: u64) -> Self {
        Self { operands: [left.0, right.0], len }
    }

    #[inline]
    pub(crate) fn rule(self) -> Rule {
        let [first, second] = self.operands;
        match self.len {
            1 => Rule::Terminal(Symbol(first)),
            _ => Rule::Pair(VarId(first), VarId(second)),
        }
    }

    /// The rule as one word, equal only for equal rules.
    pub(crate) fn key(self) -> u64 {
        u64::from(self.operands[0]) << 32 | u64::from(self.operands[1])
    }
}
