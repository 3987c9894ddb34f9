//! Hits on their way to the caller.

use crate::terms::Error;

/// A hit in the terms of one text and of the model.
#[derive(Clone, Copy, Debug)]
pub(super) struct Found<W> {
    pub(super) weight: W,
    pub(super) start: u64,
    pub(super) end: u64,
}

impl<W> Found<W> {
    /// The same span, counted from the other end of a text of this length.
    pub(super) fn mirrored(self, len: u64) -> Self {
        Self { start: len - self.end, end: len - self.start, ..self }
    }

    pub(super) fn moved(self, by: u64) -> Self {
        Self { start: self.start + by, end: self.end + by, ..self }
    }
}

/// Why hits stopped coming.
pub(super) enum Halt {
    Enough,
    Failed(Error),
}

impl Halt {
    /// A caller that has seen enough is no failure.
    pub(super) fn outcome(ended: Result<(), Self>) -> Result<(), Error> {
        match ended {
            Err(Self::Failed(error)) => Err(error),
            Ok(()) | Err(Self::Enough) => Ok(()),
        }
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

/// Takes a hit, with the number of its text.
pub(super) type Emit<'e, W> = dyn FnMut(usize, Found<W>) -> Result<(), Halt> + 'e;
