//! The items of a body, and their rewriting in one pass.

use super::roles::Role;
use crate::{Builder, Error, VarId};

/// A letter, or with the top bit set the number of a body.
#[derive(Clone, Copy, Debug)]
pub(super) struct Item(pub(super) u32);

impl Item {
    pub(super) const BODY: u32 = 1 << 31;

    pub(super) fn body(self) -> Option<usize> {
        self.0.checked_sub(Self::BODY).map(|index| index as usize)
    }
}

/// Copies of a letter that wait for what comes next. There may be none.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) letter: VarId,
    pub(super) count: u64,
}

const NO_RUN: Run = Run { letter: VarId(u32::MAX), count: 0 };

/// What stands for a body after a pass. Its ends are popped out, as they may join their neighbours.
#[derive(Clone, Copy, Debug)]
pub(super) struct Image {
    pub(super) head: Run,
    pub(super) middle: Option<Item>,
    pub(super) tail: Run,
}

/// Writes one body anew.
pub(super) struct Writer<'a> {
    roles: &'a [Role],
    pub(super) letters: &'a mut Builder,
    out: &'a mut Vec<Item>,
    /// Where the body starts, while its head may still be popped.
    head_at: Option<usize>,
    head: Run,
    waiting: Run,
}

impl<'a> Writer<'a> {
    pub(super) fn new(
        roles: &'a [Role],
        letters: &'a mut Builder,
        out: &'a mut Vec<Item>,
        is_root: bool,
    ) -> Self {
        let head_at = (!is_root).then_some(out.len());
        Self { roles, letters, out, head_at, head: NO_RUN, waiting: NO_RUN }
    }

    /// Only a letter with the role of a run comes more than once at a time.
    #[inline(always)]
    pub(super) fn run(&mut self, run: Run) -> Result<(), Error> {
        match self.roles[run.letter.index()] {
            Role::Run if self.waiting.letter == run.letter => self.waiting.count += run.count,
            Role::Run | Role::Left => {
                self.flush()?;
                self.waiting = run;
            }
            Role::Right if self.waiting.count > 0 => {
                let left = std::mem::replace(&mut self.waiting, NO_RUN).letter;
                self.out.push(Item(self.letters.pair(left, run.letter)?.0));
            }
            Role::Right if self.at_head() => (self.head, self.head_at) = (run, None),
            Role::Right | Role::Idle => {
                self.flush()?;
                self.out.push(Item(run.letter.0));
            }
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn image(&mut self, image: &Image) -> Result<(), Error> {
        if image.head.count > 0 {
            self.run(image.head)?;
        }
        if let Some(middle) = image.middle {
            self.flush()?;
            self.out.push(middle);
        }
        if image.tail.count > 0 {
            self.run(image.tail)?;
        }
        Ok(())
    }

    fn at_head(&self) -> bool {
        self.head_at == Some(self.out.len())
    }

    #[inline(always)]
    fn flush(&mut self) -> Result<(), Error> {
        let run = std::mem::replace(&mut self.waiting, NO_RUN);
        match run.count {
            0 => {}
            _ if self.at_head() && self.roles[run.letter.index()] == Role::Run => {
                (self.head, self.head_at) = (run, None);
            }
            1 => self.out.push(Item(run.letter.0)),
            count => self.out.extend(self.letters.power(run.letter, count)?.map(|l| Item(l.0))),
        }
        Ok(())
    }

    /// The head and the tail that were popped.
    pub(super) fn finish(mut self, is_root: bool) -> Result<(Run, Run), Error> {
        if is_root {
            self.flush()?;
        }
        Ok((self.head, self.waiting))
    }
}
