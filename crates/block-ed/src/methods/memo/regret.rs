//! Decides whether a stripe goes through the memo or is filled whole, from what the memo has cost before.
//!
//! Filling whole stripes makes some recorded traces 1.1 to 1.16 times faster.

use super::front::Piece;
use super::shape::Shape;

/// The memo may cost this many times the filling of a stripe, since it also learns.
const TOLERANCE: f64 = 1.15;

/// Beyond that, it may lose this share of what filling the next stripe would cost, or the second of all the rest.
const PATIENCE: f64 = 0.4;
const VENTURE: f64 = 0.004;

/// Filling pays off this share of its work, so that the memo gets another try.
const RETRY_SHARE: f64 = 0.05;

/// Rows fall into classes at these novelties. How a program's start-up fared says nothing of its loops.
const NOVELTIES: [f32; 3] = [0.2, 0.04, 0.008];

/// Rows that repeat about equally often.
#[derive(Clone, Copy)]
pub(super) struct Class(usize);

impl Class {
    pub(super) fn of(rows: &[Piece], shape: &Shape) -> Self {
        let nodes = || rows.iter().map(|piece| shape.node(piece.node));
        let own: f32 = nodes().map(|node| node.novelty * node.len as f32).sum();
        let all: f32 = nodes().map(|node| node.len as f32).sum();
        Self(NOVELTIES.partition_point(|&novelty| own < novelty * all))
    }
}

/// What the memo has lately cost beyond filling, and what it is allowed to.
#[derive(Clone, Copy, Default)]
struct Regret {
    owed: f64,
    allowed: f64,
}

#[derive(Default)]
pub(super) struct Regrets([Regret; NOVELTIES.len() + 1]);

impl Regrets {
    /// Whether to fill the next stripe, given the prices of filling it and all the rest.
    pub(super) fn should_fill(&mut self, class: Class, [next, rest]: [f64; 2]) -> bool {
        let regret = &mut self.0[class.0];
        regret.allowed = regret.allowed.max(PATIENCE * next).max(VENTURE * rest);
        // A loss in a wider stripe must not put off the next try for long.
        regret.owed = regret.owed.min(regret.allowed + next);
        regret.owed > regret.allowed
    }

    pub(super) fn note_memo(&mut self, class: Class, work: f64, price_of_filling: f64) {
        let regret = &mut self.0[class.0];
        regret.owed = (regret.owed + work - TOLERANCE * price_of_filling).max(0.0);
    }

    pub(super) fn note_filling(&mut self, class: Class, work: f64) {
        self.0[class.0].owed -= RETRY_SHARE * work;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of so many stripes go through the memo, where that costs `ratio` times their filling.
    fn tried(regrets: &mut Regrets, class: Class, ratio: f64, stripes: u32) -> u32 {
        let mut tried = 0;
        for left in (1..=stripes).rev() {
            if regrets.should_fill(class, [1.0, left.into()]) {
                regrets.note_filling(class, 1.0);
            } else {
                regrets.note_memo(class, ratio, 1.0);
                tried += 1;
            }
        }
        tried
    }

    #[test]
    fn a_memo_that_loses_is_tried_now_and_then_and_comes_back_once_it_pays() {
        let regrets = &mut Regrets::default();
        assert!((40..80).contains(&tried(regrets, Class(0), 2.0, 1000)));
        assert_eq!(tried(regrets, Class(1), 0.5, 100), 100);
        assert!(tried(regrets, Class(0), 0.5, 100) >= 80);
    }
}
