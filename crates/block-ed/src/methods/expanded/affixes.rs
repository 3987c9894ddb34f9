//! The ends that two strings share, which need no sweep.
//!
//! A path that does not pair two equal first letters pairs at most one of them, as two pairs would cross. If
//! neither letter has a better partner, trading that pair for theirs gains no less, and opens no more gaps.

use dist_tables::Letter;

use super::context::Context;
use crate::script::{Edit, Piece, Script};
use crate::terms::Both;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Affixes {
    pub(crate) prefix: usize,
    pub(crate) suffix: usize,
    pub(crate) gain: u64,
}

impl Affixes {
    pub(crate) fn of<S>([a, b]: [&[Letter]; 2], context: &Context<'_, S>) -> Self {
        let (exact, mut gain) = (context.exact, 0);
        let mut is_safe = |&(&a, &b): &(&Letter, &Letter)| {
            let own = if a == b { exact.gain(a, a) } else { return false };
            let is_safe = context.ceilings.iter().all(|ceilings| ceilings.of(a) as i64 == own)
                && (own > 0 || exact.is_pair(a, a));
            gain += if is_safe { own as u64 } else { 0 };
            is_safe
        };
        let prefix = a.iter().zip(b).take_while(&mut is_safe).count();
        let (a, b) = (&a[prefix..], &b[prefix..]);
        let suffix = a.iter().rev().zip(b.iter().rev()).take_while(&mut is_safe).count();
        Self { prefix, suffix, gain }
    }

    /// What lies between them.
    pub(crate) fn strip(self, strings: [&[Letter]; 2]) -> [&[Letter]; 2] {
        strings.both(|letters| &letters[self.prefix..letters.len() - self.suffix])
    }

    /// Puts them around the script of what lies between.
    pub(crate) fn frame(self, mut script: Script) -> Script {
        script.prepend(Piece::Run(Edit::Match, self.prefix as u64));
        script.append(Piece::Run(Edit::Match, self.suffix as u64));
        script
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::audit::{Kind, Truth, audit};

    #[test]
    fn audit_common_ends() {
        audit(Kind::ALL, |case, verdict| {
            let context = Context::<u64>::of(case.problem, case.budget, case.exact);
            let affixes = Affixes::of(case.strings, &context);
            let middle = Truth::new(case.exact, affixes.strip(case.strings));
            verdict.equal(
                middle.best_gain() + affixes.gain as i64,
                case.truth.best_gain(),
                affixes,
            );
            verdict.saves(affixes.gain > 0);
        });
    }
}
