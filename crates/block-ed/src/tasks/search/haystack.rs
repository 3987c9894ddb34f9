//! The texts that are searched.

use crate::budget::Budget;
use crate::problem::Text;
use crate::tasks::Options;
use crate::terms::Engine;

/// The texts of one search, and its budgets.
pub(super) struct Haystack<'a> {
    pub(super) texts: &'a [Text<'a>],
    pub(super) options: &'a Options,
    pub(super) budget: &'a Budget,
    pub(super) is_prefix: bool,
}

impl Haystack<'_> {
    /// Whether to work on the rules of `text`, where each costs as much as `price` symbols.
    pub(super) fn goes_by_rules(&self, text: &Text<'_>, price: u64) -> bool {
        let pays = |rules: usize| (rules as u64).saturating_mul(price) < text.len();
        let by_rules = match self.options.engine {
            Engine::Auto => text.rules().is_some_and(pays),
            engine => engine == Engine::Adaptive && text.len() > 0,
        };
        if by_rules && self.options.engine == Engine::Auto {
            let reason = "a text has so few rules that they were searched in its place";
            self.budget.chose(Engine::Adaptive, reason.into());
        }
        by_rules
    }
}
