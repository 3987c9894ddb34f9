use crate::budget::Watch;
use crate::{Alphabet, Builder, Error, Slp, Symbol, VarId};

/// The balanced grammar so far, and the watch on its making.
pub(super) struct Rebuilt<'w> {
    builder: Builder,
    watch: Watch<'w>,
    /// The most that the lists of one path may take.
    scratch: u64,
}

impl<'w> Rebuilt<'w> {
    pub(super) fn new(rules: usize, mut watch: Watch<'w>) -> Result<Self, Error> {
        let mut builder = Builder::new();
        builder.make_room(rules, 0, &mut watch)?;
        Ok(Self { builder, watch, scratch: 0 })
    }

    /// Takes a step down a path, whose lists may then take `bytes`.
    #[inline]
    pub(super) fn allow(&mut self, bytes: u64) -> Result<(), Error> {
        if bytes <= self.scratch {
            return self.watch.tick();
        }
        self.scratch = bytes + bytes / 8;
        self.watch.tell(self.scratch + self.builder.bytes())
    }

    pub(super) fn terminal(&mut self, symbol: Symbol) -> Result<VarId, Error> {
        self.builder.keep_room(1, self.scratch, &mut self.watch)?;
        Ok(self.builder.terminal(symbol))
    }

    #[inline]
    pub(super) fn pair(&mut self, left: VarId, right: VarId) -> Result<VarId, Error> {
        self.builder.keep_room(1, self.scratch, &mut self.watch)?;
        self.builder.pair(left, right)
    }

    pub(super) fn len_of(&self, variable: VarId) -> u64 {
        self.builder.len_of(variable)
    }

    pub(super) fn finish(mut self, root: Option<VarId>, alphabet: Alphabet) -> Result<Slp, Error> {
        self.watch.finish(self.builder, root, alphabet)
    }
}
